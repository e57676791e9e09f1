package browser

import (
	"encoding/json"
	"fmt"
)

// addFrame appends a sandboxed iframe that keeps the messages which it sends.
const addFrame = `{
	const frame = Object.assign(document.createElement("iframe"), {src: args[0], title: "asianmc", messages: []});
	frame.sandbox = "allow-scripts";
	frame.style = "width: 100%; height: 800px; border: 0";
	addEventListener("message", event => event.source === frame.contentWindow && frame.messages.push(event.data));
	document.body.append(frame);
	return $$("iframe").length - 1;
}`

// An Embed is the page in a sandboxed iframe, with the messages that it has posted to its parent.
type Embed struct {
	Frame
	parent Frame
	index  int
	posted int
}

// A Message is what the page posts to its parent.
type Message struct {
	Type   string          `json:"type"`
	ID     any             `json:"id"`
	Result json.RawMessage `json:"result"`
	Error  string          `json:"error"`
	Field  string          `json:"field"`
}

// Embed adds the page at address to the tab's document, and waits until it is ready.
func (t *Tab) Embed(address string) (*Embed, error) {
	index, err := Eval[int](t.Frame, "(() => "+addFrame+")()", address)
	if err != nil {
		return nil, err
	}
	if err := t.Wait(`$$("iframe")[args[0]].messages.some(m => m.type === "asianmc:ready")`, index); err != nil {
		return nil, err
	}
	frame, err := t.Child(`$$("iframe")[args[0]]`, index)
	return &Embed{Frame: frame, parent: t.Frame, index: index}, err
}

// Post sends the page any message.
func (e *Embed) Post(message any) error {
	return e.parent.Do(`$$("iframe")[args[0]].contentWindow.postMessage(args[1], "*")`, e.index, message)
}

// Ask posts a request without waiting for its answer, and returns its id.
func (e *Embed) Ask(request any) (string, error) {
	e.posted++
	id := fmt.Sprint("request-", e.posted)
	return id, e.Post(map[string]any{"type": "asianmc:price", "id": id, "request": request})
}

// Await returns the first message about the request id that has one of the types.
func (e *Embed) Await(id string, types ...string) (Message, error) {
	const find = `$$("iframe")[args[0]].messages.find(m => m.id === args[1] && args[2].includes(m.type))`
	if err := e.parent.Wait(find, e.index, id, types); err != nil {
		return Message{}, err
	}
	return Eval[Message](e.parent, find, e.index, id, types)
}

// Price posts a request and returns the result. An asianmc:error becomes the error.
func (e *Embed) Price(request any) (json.RawMessage, error) {
	id, err := e.Ask(request)
	if err != nil {
		return nil, err
	}
	answer, err := e.Await(id, "asianmc:result", "asianmc:error")
	if answer.Type == "asianmc:error" {
		err = fmt.Errorf("the page refused the request: %s", answer.Error)
	}
	return answer.Result, err
}
