package exchange

import (
	"net/http"
	"slices"
	"strconv"
	"strings"

	"sigpost/internal/exchange/wire"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/taint"
)

func plainHeader(name, value string) eval.Header {
	return eval.Header{Name: name, Value: taint.Plain(value)}
}

func named(names ...string) func(eval.Header) bool {
	return func(h eval.Header) bool {
		return slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(h.Name, name) })
	}
}

func indexOf(headers []eval.Header, name string) int {
	return slices.IndexFunc(headers, named(name))
}

func without(headers []eval.Header, names ...string) []eval.Header {
	return slices.DeleteFunc(slices.Clone(headers), named(names...))
}

func checkHeader(h eval.Header) *Problem {
	value := h.Value.Reveal()
	switch {
	case h.Name == "":
		return newProblem(BadHeader, "", "a header has a value but no name; name it or remove it")
	case !wire.IsToken(h.Name):
		// What follows a colon or space is likely a pasted value, and may be a credential.
		shown := h.Name
		if i := strings.IndexAny(shown, ": "); i >= 0 && i < len(shown)-1 {
			shown = shown[:i+1] + "…"
		}
		return newProblem(BadHeader, shown, "%q is not a header name; use only letters, digits and hyphens", shown)
	case strings.ContainsAny(value, "\r\n"):
		return newProblem(BadHeader, h.Name, "the header %s holds a line break; remove it from the value, or from the variable that gives it", h.Name)
	case !wire.IsHeaderValue(value):
		return newProblem(BadHeader, h.Name, "the header %s holds a control character; remove it from the value, or from the variable that gives it", h.Name)
	}
	return nil
}

func lengthOf(body taint.Text) taint.Text {
	if hasHole(body) {
		return taint.Unknown("length")
	}
	return taint.Plain(strconv.Itoa(taint.Len(body)))
}

// checkFraming warns of typed headers that [framed] will overrule.
func (x *expander) checkFraming(request *eval.Request) {
	length := lengthOf(request.Body)
	if typed, found := request.Header("Content-Length"); found && typed.Reveal() != length.Reveal() && !hasHole(length) {
		x.warn("Content-Length is typed as %s, but the body has %s bytes; the true length is sent", typed, length)
	}
	if indexOf(request.Headers, "Transfer-Encoding") >= 0 {
		x.warn("Transfer-Encoding is not sent: the body goes whole, with a Content-Length")
	}
}

// framed returns the headers of a request with one Content-Length that is true,
// in the place and spelling of any that it had, and no Transfer-Encoding. A
// server would otherwise read part of the body as another request.
func framed(request eval.Request) []eval.Header {
	headers := without(request.Headers, "Transfer-Encoding")
	length := eval.Header{Name: "Content-Length", Value: lengthOf(request.Body)}
	if i := indexOf(headers, length.Name); i >= 0 {
		length.Name = headers[i].Name
		return slices.Insert(without(headers, length.Name), i, length)
	}
	if taint.Len(request.Body) > 0 || slices.Contains([]string{http.MethodPost, http.MethodPut, http.MethodPatch}, request.Method) {
		return append(headers, length)
	}
	return headers
}
