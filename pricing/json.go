package pricing

import (
	"encoding/json"
	"maps"
	"slices"

	"github.com/asianmc/asianmc/pricing/internal/schema"
)

// MaxRequestBytes bounds the text that [Parse] reads. [Keys] gives the limits of each value.
const MaxRequestBytes = schema.MaxRequestBytes

// Parse reads a request from JSON, in UTF-8 or UTF-16. It refuses unknown and repeated keys, and
// values of the wrong type or out of range. Whether the request is complete and its keys fit
// together is for [NewPlan] to say.
func Parse(data []byte) (Request, error) {
	var request Request
	if err := requestSchema().Parse(data, &request); err != nil {
		return Request{}, publicError(err)
	}
	return request, nil
}

// UnmarshalJSON reads a request as strictly as [Parse].
func (r *Request) UnmarshalJSON(data []byte) error {
	parsed, err := Parse(data)
	if err == nil {
		*r = parsed
	}
	return err
}

// UnmarshalJSON reads a model as strictly as [Parse].
func (m *Model) UnmarshalJSON(data []byte) error {
	parsed, err := Parse(slices.Concat([]byte(`{"model":`), data, []byte("}")))
	if err == nil {
		*m = parsed.Model
	}
	return err
}

// MarshalJSON writes Params and Values after the other fields, in alphabetical order.
func (m Model) MarshalJSON() ([]byte, error) {
	type fields Model
	out, err := json.Marshal(fields(m))
	if err != nil || len(m.Params)+len(m.Values) == 0 {
		return out, err
	}
	further := map[string]any{}
	maps.Copy(further, m.Values)
	for name, x := range m.Params {
		further[name] = x
	}
	rest, err := json.Marshal(further)
	if err != nil || string(out) == "{}" {
		return rest, err
	}
	return slices.Concat(out[:len(out)-1], []byte(","), rest[1:]), nil
}
