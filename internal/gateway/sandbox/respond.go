package sandbox

import (
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"sigpost/internal/exchange/wire"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/text/printable"
)

const (
	jsonType     = "application/json; charset=utf-8"
	maxDiagnosis = 2000
)

// respond puts a reply in the form that goes on the wire.
func (v *visit) respond(out reply) *wire.Response {
	v.Status = out.status
	response := &wire.Response{
		Proto:  "HTTP/1.1",
		Status: out.status,
		Reason: http.StatusText(out.status),
		Body:   out.body,
		Headers: []wire.Header{
			{Name: "Content-Type", Value: jsonType},
			{Name: "Date", Value: v.Time.UTC().Format(http.TimeFormat)},
		},
	}
	notes := v.Notes
	if v.sender != nil && (v.account.def.SignedResponses || v.account.encryptsAnswerTo(v.Request)) {
		if err := v.seal(response); err != nil {
			notes = append(slices.Clip(notes), "this response is not signed or encrypted: "+err.Error())
		}
	}
	setHeader(response, "Content-Length", strconv.Itoa(len(response.Body)))
	setHeader(response, SimulationHeader, "simulation; no real gateway saw this request")
	if v.Diagnosis != "" {
		setHeader(response, DiagnosisHeader, headerText(v.Diagnosis))
	}
	if len(notes) > 0 {
		setHeader(response, NoteHeader, headerText(strings.Join(notes, ", ")))
	}
	return response
}

func setHeader(response *wire.Response, name, value string) {
	response.Headers = slices.DeleteFunc(response.Headers, func(h wire.Header) bool { return strings.EqualFold(h.Name, name) })
	response.Headers = append(response.Headers, wire.Header{Name: name, Value: value})
}

// seal signs or encrypts a response, which goes with the request's method and target.
func (v *visit) seal(response *wire.Response) error {
	message := eval.Request{Method: v.Request.Method, URL: v.Request.URL, Body: eval.Plain(response.Body)}
	for _, h := range response.Headers {
		message.Headers = append(message.Headers, eval.Header{Name: h.Name, Value: eval.Plain(h.Value)})
	}
	params := v.asVendor()
	params.Response = true
	signed, err := v.account.Scheme.Sign(message, params)
	if err != nil {
		return err
	}
	for _, added := range signed.Added {
		setHeader(response, added.Name, added.Value.String()) // masked, lest a scheme echo a secret
	}
	response.Body = signed.Request.Body.String()
	return nil
}

// callback signs a notice in the form that the request was signed in.
func (v *visit) callback(n *notice) Event {
	event := Event{Time: v.Time, Callback: true, Scheme: v.Scheme, Notes: v.Notes, Request: eval.Request{
		Method:  http.MethodPost,
		URL:     eval.Plain(n.url),
		Headers: []eval.Header{{Name: "Content-Type", Value: eval.Plain(jsonType)}},
		Body:    eval.Plain(n.body),
	}}
	if v.sender == nil {
		event.Diagnosis = "Not sent: only a signed request gets a callback."
		return event
	}
	params := v.asVendor()
	params.Callback = true
	signed, err := v.account.Scheme.Sign(event.Request, params)
	if err != nil {
		event.Diagnosis = printable.Line("Not sent: " + err.Error())
		return event
	}
	event.Request = signed.Request
	return event
}

// asVendor returns the parameters for what the sandbox sends. Where a scheme signs
// that with the key variable of its requests, the key is the sandbox's own.
func (v *visit) asVendor() eval.Params {
	params := *v.sender
	def := v.account.def
	key := merchantKey(def)
	encrypts := def.ResponseSide != nil && def.ResponseSide.Encrypt != nil
	if key != "" && !encrypts && has(params.Variables, syntax.PublicKeyVariable) {
		params.Variables = maps.Clone(params.Variables)
		params.Variables[key] = params.Variables[syntax.PublicKeyVariable]
	}
	return params
}

// headerText makes text short and ASCII, which every client can read in a header.
func headerText(text string) string {
	var b strings.Builder
	for _, r := range text {
		switch {
		case b.Len() >= maxDiagnosis:
			return b.String() + "..."
		case r == '•':
			b.WriteByte('*')
		case r == '…':
			b.WriteString("...")
		case r < ' ' || r > '~':
			fmt.Fprintf(&b, `\u%04x`, r)
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}
