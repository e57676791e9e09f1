package main

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"github.com/asianmc/asianmc/pricing"
)

// A cache keeps truths by request, in a file that only grows. The zero value keeps them in memory.
type cache struct {
	truths sync.Map
	file   *os.File
}

type cacheLine struct {
	Key string `json:"key"`
	truth
}

// defaultCachePath has a number, which a change to how truths are found must raise.
func defaultCachePath() string {
	directory, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	return filepath.Join(directory, "asianmc", "truths-3.jsonl")
}

func openCache(path string) (*cache, error) {
	c := &cache{}
	if path == "" {
		return c, nil
	}
	err := os.MkdirAll(filepath.Dir(path), 0o755)
	if err == nil {
		c.file, err = os.OpenFile(path, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o644)
	}
	data, readErr := os.ReadFile(path)
	for text := range bytes.Lines(data) {
		// A line that an interrupted run left unfinished is only a truth to find again.
		if line := (cacheLine{}); json.Unmarshal(text, &line) == nil && line.Figures != nil {
			c.truths.Store(line.Key, line.truth)
		}
	}
	return c, errors.Join(err, readErr)
}

// truth returns that of a request, whatever its method, stop rule and seed.
func (c *cache) truth(r pricing.Request, e effort) (truth, error) {
	r.Method, r.Stop, r.Seed = "", pricing.Stop{}, nil
	text, err := json.Marshal(r)
	if err != nil {
		return truth{}, err
	}
	key := fmt.Sprintf("%.12x", sha256.Sum256(text))
	known, _ := c.truths.Load(key)
	if t, ok := known.(truth); ok && t.suffices(e) {
		return t, nil
	}
	t, err := findTruth(r, e)
	if err != nil {
		return t, err
	}
	if c.truths.Store(key, t); c.file != nil {
		err = json.NewEncoder(c.file).Encode(cacheLine{key, t})
	}
	return t, err
}
