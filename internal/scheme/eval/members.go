package eval

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sigpost/internal/scheme/document"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/jsondoc"
)

const formType = "x-www-form-urlencoded"

func (e *evaluator) failBody(err error) {
	// A missing variable may be what spoils the body, and it has its own error.
	if !hasHole(e.request.Body) {
		e.fail("body", messageError{fmt.Errorf("the body %w", err)})
	}
}

// node finds a member of the body as it stands. It returns nil if there is none.
func (e *evaluator) node(path string) (*document.Document, *document.Node) {
	body, err := e.parse(e.request.Body)
	if err != nil {
		e.failBody(err)
		return nil, nil
	}
	node, err := body.Root.Find(path)
	if err != nil {
		e.failBody(err)
	}
	return body, node
}

// member returns the body's own value for an output. For a signer, an empty one
// only marks the place.
func (e *evaluator) member(o *output, path string) (value Text, found bool) {
	if path == "" {
		return taint.Trim(e.request.Body, " \r\n"), taint.Len(e.request.Body) > 0
	}
	body, node := e.node(path)
	if node == nil {
		return Text{}, false
	}
	value = body.Value(node)
	return value, !e.signing || o.Markup || taint.Len(value) > 0
}

// setBody keeps Content-Length true, since a scheme may sign it.
func (e *evaluator) setBody(body Text) {
	if body == e.request.Body {
		return
	}
	e.request.Body = body
	e.budget += 8 * taint.Len(body)
	clear(e.steps)
	i := slices.IndexFunc(e.request.Headers, func(h Header) bool { return strings.EqualFold(h.Name, "Content-Length") })
	if e.signing && i >= 0 {
		e.request.Headers = slices.Clone(e.request.Headers)
		e.request.Headers[i].Value = Plain(strconv.Itoa(taint.Len(body)))
	}
}

// newFormat is the format of a body that the scheme makes.
func (e *evaluator) newFormat(o *output) document.Format {
	contentType := strings.ToLower(e.header("Content-Type").Reveal())
	switch {
	case e.def.BodyFormat != "":
		return e.def.BodyFormat
	case strings.Contains(contentType, formType):
		return document.Form
	case o.Markup:
		return document.XML
	}
	return document.JSON
}

// withMember returns a body with an output set in it. On a fault it records the
// error and returns the body as it is.
func (e *evaluator) withMember(body Text, o *output, path string, value Text) Text {
	if path == "" {
		return value
	}
	parsed, err := e.parse(body)
	if err != nil {
		e.failBody(err)
		return body
	}
	if strings.TrimSpace(body.Reveal()) == "" {
		parsed = document.Empty(e.newFormat(o))
	}
	style := document.Quoted
	switch {
	case o.Markup:
		style = document.Markup
	case o.Bare && !hasHole(value):
		style = document.Unquoted
		if parsed.Format == document.JSON && !jsondoc.Valid(value.Reveal()) {
			e.fail(path, fmt.Errorf("%s is written without quotes, and its value is not a JSON number or other JSON", path))
		}
	}
	changed, err := parsed.Set(path, value, style)
	if err != nil {
		e.failBody(err)
		return body
	}
	return changed
}

// dropMembers takes whatever carries a signature out of the body.
func (e *evaluator) dropMembers(outputs []*output) {
	for _, o := range outputs {
		for _, path := range o.names {
			if path == "" {
				continue
			}
			if body, node := e.node(path); node != nil {
				e.setBody(body.Remove(node))
			}
		}
	}
}

// signatureOutputs returns those of a stage that carry this message's signature.
func (e *evaluator) signatureOutputs(at stage) []*output {
	return slices.DeleteFunc(slices.Clone(e.outputs[at]), func(o *output) bool { return !o.carries || !e.wanted(o) })
}
