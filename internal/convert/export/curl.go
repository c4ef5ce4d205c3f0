package export

import (
	"net/http"
	"strings"

	"sigpost/internal/scheme/codegen"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

const (
	// maxArgument is well under the system's limit on one argument.
	maxArgument = 30_000
	// expectAbove is the size of body from which some curls send Expect.
	expectAbove = 1024
)

// curlCommand writes a command for bash or zsh that sends the very same bytes.
func curlCommand(request eval.Request, refs *references) string {
	var sh shell
	method := "-X " + sh.word(syntax.Literal(request.Method))
	size := taint.Len(request.Body)
	if request.Method == http.MethodHead && size == 0 {
		method = "--head" // with -X HEAD, curl waits for a body
	}
	lines := []string{"curl --http1.1 --path-as-is --globoff " + method + " " + sh.word(refs.hide(request.URL, "URL"))}
	for _, header := range curlHeaders(request, refs) {
		lines = append(lines, "-H "+sh.word(header))
	}
	body := refs.hide(request.Body, "body")
	switch text := request.Body.Reveal(); {
	case size == 0:
	case size > maxArgument || text[0] == '@' || strings.Contains(text, "\x00"):
		lines[0] = sh.printf(body) + " |\n" + lines[0]
		lines = append(lines, "--data-binary @-")
	default:
		lines = append(lines, "--data-binary "+sh.word(body))
	}
	return sh.preamble(refs.names) + strings.Join(lines, " \\\n  ") + "\n"
}

// curlHeaders leaves out what curl would send anyway, and turns off what it would add.
func curlHeaders(request eval.Request, refs *references) []syntax.Expr {
	url, _ := weburl.Split(request.URL) // the pipeline has checked it
	size := taint.Len(request.Body)
	var headers []syntax.Expr
	for _, h := range request.Headers {
		switch {
		case h.Name == "Host" && h.Value.Reveal() == url.Host.Reveal() && !hasDefaultPort(url):
		case h.Name == "Content-Length" && size > 0:
		case taint.Len(h.Value) == 0:
			headers = append(headers, syntax.Literal(h.Name+";"))
		default:
			headers = append(headers, codegen.Concat(syntax.Literal(h.Name+": "), refs.hide(h.Value, h.Name)))
		}
	}
	for _, added := range []struct {
		name    string
		applies bool
	}{{"Accept", true}, {"User-Agent", true}, {"Content-Type", size > 0}, {"Expect", size > expectAbove}} {
		if _, wanted := request.Header(added.name); added.applies && !wanted {
			headers = append(headers, syntax.Literal(added.name+":"))
		}
	}
	return headers
}
