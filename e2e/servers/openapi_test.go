//go:build e2e

package servers

import (
	"bytes"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/santhosh-tekuri/jsonschema/v6"
)

const documentURL = "urn:asianmc:openapi"

// A description is a server's OpenAPI document, ready to check calls and replies against.
type description struct {
	paths *openapi3.Paths

	mu       sync.Mutex
	compiler *jsonschema.Compiler
}

func describe(t testing.TB, text []byte) *description {
	t.Helper()
	document, err := openapi3.NewLoader().LoadFromData(text)
	if err == nil {
		err = document.Validate(t.Context())
	}
	if err != nil || !strings.HasPrefix(document.OpenAPI, "3.1.") {
		t.Fatalf("not a valid OpenAPI 3.1 document: %v\n%.300s", err, text)
	}
	tree, err := jsonschema.UnmarshalJSON(bytes.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	// The document leaves room for later keys; today's replies must have none that it lacks.
	components := tree.(map[string]any)["components"].(map[string]any)
	for _, schema := range components["schemas"].(map[string]any) {
		schema.(map[string]any)["additionalProperties"] = false
	}
	d := &description{paths: document.Paths, compiler: jsonschema.NewCompiler()}
	d.compiler.AssertFormat()
	if err := d.compiler.AddResource(documentURL, tree); err != nil {
		t.Fatal(err)
	}
	return d
}

// check wants the status listed, the reply to fit its schema, and an accepted request to fit its own.
func (d *description) check(call call, got reply) error {
	path, _, _ := strings.Cut(call.target, "?")
	item := d.paths.Value(path)
	if item == nil || item.GetOperation(call.method) == nil {
		if got.status >= http.StatusBadRequest && call.method != http.MethodHead {
			return d.validate(got.body, "components", "schemas", "Problem")
		}
		return nil
	}
	status, method := strconv.Itoa(got.status), strings.ToLower(call.method)
	if got.status == http.StatusInternalServerError {
		status = "default"
	}
	if item.GetOperation(call.method).Responses.Value(status) == nil {
		return fmt.Errorf("the OpenAPI document does not list status %s: %.300s", status, got.body)
	}
	if got.status == http.StatusNotModified {
		return nil
	}
	mediaType, _, _ := strings.Cut(got.header.Get("Content-Type"), ";")
	if !strings.HasSuffix(mediaType, "json") {
		if item.GetOperation(call.method).Responses.Value(status).Value.Content[mediaType] == nil {
			return fmt.Errorf("the OpenAPI document does not list %s for status %s", mediaType, status)
		}
		return nil
	}
	if got.status == http.StatusOK && call.method == http.MethodPost {
		if err := d.validate([]byte(call.body), "paths", path, method, "requestBody", "content", "application/json", "schema"); err != nil {
			return err
		}
	}
	return d.validate(got.body, "paths", path, method, "responses", status, "content", mediaType, "schema")
}

func (d *description) validate(text []byte, pointer ...string) error {
	location := documentURL + "#"
	for _, step := range pointer {
		location += "/" + strings.ReplaceAll(step, "/", "~1")
	}
	d.mu.Lock()
	schema, err := d.compiler.Compile(location)
	d.mu.Unlock()
	if err != nil {
		return err
	}
	value, err := jsonschema.UnmarshalJSON(bytes.NewReader(text))
	if err != nil {
		return fmt.Errorf("%w: %.300s", err, text)
	}
	return schema.Validate(value)
}
