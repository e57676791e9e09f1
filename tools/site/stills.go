package site

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/url"
	"strings"

	"github.com/asianmc/asianmc/ui/still"
	"golang.org/x/net/html"
)

const lessonName, stillsName = "lesson.html", "stills.js"

// A labStill is the picture of the lab that has these attributes.
type labStill struct {
	Attributes map[string]string `json:"attributes"`
	HTML       string            `json:"html"`
}

// addStills runs each of the lesson's labs, and completes stills.js with their pictures.
func (s Site) addStills() error {
	document, err := html.Parse(bytes.NewReader(s[lessonName]))
	if err != nil {
		return err
	}
	var stills []labStill
	for node := range document.Descendants() {
		if node.Type == html.ElementNode && node.Data == "asianmc-lab" {
			taken, err := stillOf(node)
			if err != nil {
				return fmt.Errorf("%s, figure %d: %w", lessonName, len(stills)+1, err)
			}
			stills = append(stills, taken)
		}
	}
	script := bytes.NewBuffer(fmt.Appendf(nil, "(() => {\n%s\nreturn offerStills;\n})()(", s[stillsName]))
	encoder := json.NewEncoder(script)
	encoder.SetEscapeHTML(false)
	err = encoder.Encode(stills)
	s[stillsName] = append(script.Bytes(), ");\n"...)
	return err
}

func stillOf(lab *html.Node) (taken labStill, err error) {
	taken.Attributes = map[string]string{}
	parameters := []string{"run=1"}
	for _, a := range lab.Attr {
		if taken.Attributes[a.Key] = a.Val; a.Key != "label" && a.Key != "height" {
			parameters = append(parameters, a.Key+"="+strings.ReplaceAll(url.QueryEscape(a.Val), "+", "%20"))
		}
	}
	taken.HTML, err = still.Take(strings.Join(parameters, "&"))
	return taken, err
}
