package shard

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
)

func gather(text string) (*Set, error) {
	return Gather([]File{{"file", io.NewSectionReader(strings.NewReader(text), 0, int64(len(text)))}})
}

// shardOf writes a part of the numbers from 0 to 4.
func shardOf(t testing.TB, part Part, setup any) string {
	var text strings.Builder
	w := newWriter(&text)
	err := w.begin(Header{Kind: Price, Part: part}, setup)
	for i := range 5 {
		if part.Takes(i) {
			err = errors.Join(err, w.record(i))
		}
	}
	if err = errors.Join(err, w.end()); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestPilotsMayDifferOnlyByRounding(t *testing.T) {
	pilot := func(beta float64) any { return map[string]any{"betas": []float64{1, beta}} }
	first := shardOf(t, Part{1, 2}, pilot(0.5))
	if _, err := gather(first + shardOf(t, Part{2, 2}, pilot(0.5+1e-14))); err != nil {
		t.Error(err)
	}
	if _, err := gather(first + shardOf(t, Part{2, 2}, pilot(0.5001))); err == nil || !strings.Contains(err.Error(), "another pilot") {
		t.Errorf("got %v", err)
	}
}

// FuzzGather demands that any change to two shards is refused, or else leaves their items as they were.
func FuzzGather(f *testing.F) {
	whole := shardOf(f, Part{2, 2}, nil) + shardOf(f, Part{1, 2}, nil)
	for length := 0; length <= len(whole); length += 9 {
		f.Add(whole[:length])
	}
	f.Add(whole)
	f.Fuzz(func(t *testing.T, text string) {
		set, err := gather(text)
		if errors.As(err, new(*Error)) && text != whole {
			return
		}
		if err != nil {
			t.Fatal(err)
		}
		var items []int
		err = each(t.Context(), set, func(i int) error {
			items = append(items, i)
			return nil
		})
		if err != nil || !slices.Equal(items, []int{0, 1, 2, 3, 4}) {
			t.Fatalf("got %v, %v", items, err)
		}
	})
}
