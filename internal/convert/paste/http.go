package paste

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"golang.org/x/net/http/httpguts"

	"sigpost/internal/exchange/wire"
	"sigpost/internal/scheme/eval"
)

const (
	maxHeaderLines = 1000
	// unknownHost stands in when the paste names none.
	unknownHost = "unknown.invalid"
)

// findRequestLine returns the offset of the first line that starts a request, or
// -1. A log may have any amount of other text before it.
func findRequestLine(text string) int {
	at := 0
	for line := range strings.Lines(text) {
		if _, _, ok := splitRequestLine(line); ok {
			return at
		}
		at += len(line)
	}
	return -1
}

func splitRequestLine(line string) (method, target string, ok bool) {
	line = strings.TrimSpace(strings.TrimLeft(line, "> \t"))
	gap := strings.IndexAny(line, " \t")
	if gap < 0 {
		return "", "", false
	}
	method, target = strings.ToUpper(line[:gap]), strings.TrimSpace(line[gap:])
	last := strings.LastIndexAny(target, " \t")
	hasVersion := last >= 0 && strings.HasPrefix(strings.ToUpper(target[last+1:]), "HTTP/")
	if hasVersion {
		target = strings.TrimSpace(target[:last])
	}
	// Without a version, only a well-known method tells this line from prose.
	known := slices.Contains([]string{
		http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete, http.MethodOptions,
	}, method)
	ok = (known || hasVersion && httpguts.ValidHeaderFieldName(method)) && (strings.HasPrefix(target, "/") || isAbsolute(target))
	return method, target, ok
}

func isAbsolute(target string) bool {
	start := strings.ToLower(target[:min(len(target), len("https://"))])
	return strings.HasPrefix(start, "http://") || start == "https://"
}

// readHTTP reads text that starts with a request line.
func (p *Paste) readHTTP(text string) error {
	if !strings.Contains(text, "\n") {
		text = strings.ReplaceAll(text, "\r", "\n")
	}
	first, rest, _ := strings.Cut(text, "\n")
	method, target, _ := splitRequestLine(first)
	// The margin is an indent, or the "> " of curl -v and of a quoted mail.
	margin := first[:len(first)-len(strings.TrimLeft(first, "> \t"))]
	rest, err := p.readHeaders(rest, margin)
	if err != nil {
		return err
	}
	p.Request.Method, p.Request.URL = method, eval.Plain(p.absolute(target))
	if margin != "" {
		rest = dropMargin(rest, margin)
	}
	return p.readBody(rest)
}

// readHeaders returns what follows the headers.
func (p *Paste) readHeaders(text, margin string) (string, error) {
	for number := 1; text != ""; number++ {
		if number > maxHeaderLines {
			return "", fmt.Errorf("the request has more than %d lines of headers; is the empty line before the body missing?", maxHeaderLines)
		}
		line, rest, _ := strings.Cut(text, "\n")
		line = cutMargin(strings.TrimRight(line, " \t\r"), margin)
		name, value, hasColon := strings.Cut(line, ":")
		name = strings.TrimSpace(name)
		switch last := len(p.Request.Headers) - 1; {
		case line == "":
			return rest, nil
		case isVerbose(margin) && strings.HasPrefix(line, "* "):
		case last >= 0 && (line[0] == ' ' || line[0] == '\t'):
			h := &p.Request.Headers[last]
			h.Value = eval.Plain(strings.TrimLeft(h.Value.Reveal()+" "+strings.Trim(line, " \t"), " "))
		case hasColon && httpguts.ValidHeaderFieldName(name):
			p.addHeader(name, strings.Trim(value, " \t"))
		case strings.IndexByte("{[<", line[0]) >= 0:
			p.note("There is no empty line after the headers; the body was taken to start at the first %c.", line[0])
			return text, nil
		default:
			return "", fmt.Errorf("line %d of the request is not a header (Name: value); join it to the line above, or put an empty line before the body", number+1)
		}
		text = rest
	}
	return "", nil
}

func isVerbose(margin string) bool { return strings.Contains(margin, ">") }

func cutMargin(line, margin string) string {
	if rest, found := strings.CutPrefix(line, margin); found {
		return rest
	}
	if bare := strings.TrimRight(margin, " \t"); strings.TrimRight(line, "\r\n") == bare {
		return line[len(bare):]
	}
	return line
}

// dropMargin takes the margin off a body, and ends it where curl -v goes on to
// its own remarks and the response.
func dropMargin(text, margin string) string {
	var body strings.Builder
	for line := range strings.Lines(text) {
		isRemark := slices.ContainsFunc([]string{"* ", "< ", "} [", "{ ["}, func(mark string) bool { return strings.HasPrefix(line, mark) })
		if isRemark && isVerbose(margin) {
			break
		}
		body.WriteString(cutMargin(line, margin))
	}
	return body.String()
}

func (p *Paste) absolute(target string) string {
	if isAbsolute(target) {
		return target
	}
	host, _, _ := strings.Cut(p.header("Host"), ",")
	if host == "" {
		p.note("There is no Host header; add one if the scheme signs the host.")
	}
	scheme := "https://"
	if wire.IsLoopback(host) {
		scheme = "http://"
	}
	return scheme + cmp.Or(host, unknownHost) + target
}
