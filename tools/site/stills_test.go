package site

import (
	"strings"
	"testing"
)

func lessonWith(attributes string) Site {
	return Site{lessonName: []byte(`<asianmc-lab label="A path" ` + attributes + `></asianmc-lab>`)}
}

func TestALabGetsAPictureOfItsOwnRun(t *testing.T) {
	site := lessonWith(`view="how" level="3"`)
	if err := site.addStills(); err != nil {
		t.Fatal(err)
	}
	for _, part := range []string{`{"label":"A path","level":"3","view":"how"}`, "<p>Level 3 keeps", "<path", "var(--ink)"} {
		if script := string(site[stillsName]); !strings.Contains(script, part) {
			t.Errorf("%s is not in %.500s", part, script)
		}
	}
}

func TestALabThatCannotRunFailsTheBuild(t *testing.T) {
	if err := lessonWith(`preset="none"`).addStills(); err == nil || !strings.Contains(err.Error(), "figure 1") {
		t.Errorf("got %v", err)
	}
}
