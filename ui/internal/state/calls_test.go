package state

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/asianmc/asianmc/ui/internal/hosttest"
)

// replies returns the messages about one id.
func replies(t *testing.T, host *hosttest.Host, id string) (messages []message) {
	t.Helper()
	for _, text := range host.Posted {
		var m message
		if err := json.Unmarshal([]byte(text), &m); err != nil {
			t.Fatal(err)
		}
		if string(m.ID) == id {
			messages = append(messages, m)
		}
	}
	return messages
}

func TestEveryCallGetsProgressAndThenOneResult(t *testing.T) {
	p, host := open("embed=1")
	if !slices.Equal(host.Posted, []string{`{"type":"asianmc:ready"}`}) {
		t.Errorf("the page opened with %q", host.Posted)
	}
	requests := []string{strings.Replace(quick, "0.5", "0", 1)}
	for i := range 2 * mostCalls {
		requests = append(requests, paperCase("rmlmc", fmt.Sprintf(`"replications":%d`, 10_000*(i+1))))
	}
	for id, request := range requests {
		p.Receive("asianmc:price", fmt.Sprint(id), request)
	}
	// The reader's edits must not cost the parent its answers.
	p.Form.Set("model.sigma", "nonsense")
	host.Settle()
	for id, request := range requests {
		got := replies(t, host, fmt.Sprint(id))
		answer := slices.IndexFunc(got, func(m message) bool { return m.Type != "asianmc:progress" })
		if answer < 1 || answer != len(got)-1 || got[answer].Type != "asianmc:result" || got[answer].Result.Price != libraryResult(t, request).Price {
			t.Errorf("%s got %+v", request, got)
		}
	}
}

func TestBadCallsGetAnErrorThatNamesTheField(t *testing.T) {
	p, host := open("embed=1")
	for id, bad := range []struct{ kind, request, field string }{
		{"asianmc:price", strings.Replace(quick, "0.5", "-1", 1), "model.sigma"},
		{"asianmc:price", "", "request"},
		{"asianmc:price", "7", "request"},
		{"asianmc:prize", quick, "type"},
	} {
		p.Receive(bad.kind, fmt.Sprint(id), bad.request)
		if got := replies(t, host, fmt.Sprint(id)); len(got) != 1 || got[0].Type != "asianmc:error" || got[0].Field != bad.field {
			t.Errorf("%+v got %+v", bad, got)
		}
	}
	posted := len(host.Posted)
	for _, kind := range []string{"", "another:app", "asianmc:error"} {
		if p.Receive(kind, "9", quick); len(host.Posted) != posted {
			t.Errorf("a message of type %q was answered", kind)
		}
	}
}

func TestResetAnswersACallWithItsEstimateSoFar(t *testing.T) {
	p, host := open("embed=1")
	p.Receive("asianmc:price", `"long"`, paperCase("rmlmc", `"cost":1e15`))
	host.Steps(10)
	p.Reset()
	host.Settle()
	got := replies(t, host, `"long"`)
	if last := got[len(got)-1]; last.Type != "asianmc:result" || last.Result.StoppedBy != "cancelled" || last.Result.Price == 0 {
		t.Errorf("got %+v", last)
	}
}
