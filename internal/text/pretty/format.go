package pretty

import (
	"errors"
	"fmt"
	"strings"

	"sigpost/internal/text/jsondoc"
	"sigpost/internal/text/phrase"
	"sigpost/internal/text/syntaxerror"
)

// maxDepth is the deepest nesting that is accepted.
const maxDepth = 1000

// Indenting deep nesting multiplies a text's size, so growth has a limit.
const (
	maxGrowthFactor = 4
	maxGrowthBytes  = 32 << 20
	growthSample    = 256 << 10
)

// SyntaxError says where and why a text is not JSON or XML.
type SyntaxError = syntaxerror.Error

// Check returns the first syntax error in text, or nil. Only JSON and XML have
// a syntax, and a blank text has no error.
func Check(kind Kind, text string) *SyntaxError {
	switch kind {
	case JSON:
		return scanJSON(text, func(jsondoc.Token) bool { return true })
	case XML:
		return scanXML(text, func(token) bool { return true })
	}
	return nil
}

// Indent lays text out with two spaces a level, in the style of its first line
// break. XML elements that hold text are left exactly as they are. For a text
// that does not parse, the error is a *SyntaxError.
func Indent(kind Kind, text string) (string, error) {
	newline := "\n"
	if i := strings.IndexByte(text, '\n'); i > 0 && text[i-1] == '\r' {
		newline = "\r\n"
	}
	return reformat(kind, text, newline)
}

// Minify removes the white space that Indent would replace.
func Minify(kind Kind, text string) (string, error) { return reformat(kind, text, "") }

func reformat(kind Kind, text, newline string) (string, error) {
	write := writeJSON
	if kind == XML {
		spaced, err := findSpacedElements(text)
		if err != nil {
			return "", err
		}
		write = func(out *output, text string) *SyntaxError { return writeXML(out, text, spaced) }
	} else if kind != JSON {
		return "", errors.New("only JSON and XML can be formatted")
	}
	out := output{newline: newline, limit: maxGrowthFactor*len(text) + maxGrowthBytes}
	if len(text) > growthSample {
		// Sizing the result from how a sample grows saves copying megabytes.
		trial := output{newline: newline, limit: out.limit}
		_ = write(&trial, text[:growthSample])
		growth := 1.1 * float64(trial.text.Len()) / growthSample
		out.text.Grow(min(int(growth*float64(len(text))), out.limit))
	}
	out.text.WriteString(text[:contentStart(text)])
	if err := write(&out, text); err != nil {
		return "", err
	}
	if !out.hasRoom() {
		return "", fmt.Errorf("the %s is nested too deeply to indent: it would take over %d MB", kind, out.limit>>20)
	}
	return out.text.String(), nil
}

func contentStart(text string) int { return len(text) - len(strings.TrimPrefix(text, byteOrderMark)) }

// output collects formatted text.
type output struct {
	text  strings.Builder
	limit int
	// newline is empty when minifying.
	newline string
	started bool
}

func (o *output) hasRoom() bool { return o.text.Len() <= o.limit }

func (o *output) write(s string) {
	o.text.WriteString(s)
	o.started = o.started || s != ""
}

func (o *output) startLine(depth int) {
	if o.newline == "" || !o.started {
		return
	}
	o.write(o.newline)
	const spaces = "                                                                "
	for n := 2 * depth; n > 0; n -= len(spaces) {
		o.write(spaces[:min(n, len(spaces))])
	}
}

type tokenKind uint8

const (
	// opening and closing are tags. An empty element is both,
	// and its closing has no bytes.
	opening tokenKind = iota
	closing
	// scalar is text or CDATA.
	scalar
	// aside is a comment, declaration or processing instruction.
	aside
)

// token is the XML at text[start:end], with depth elements around it.
type token struct {
	kind              tokenKind
	start, end, depth int
}

func skipSpace(text string, at int) int {
	for at < len(text) && (text[at] == ' ' || text[at] == '\n' || text[at] == '\t' || text[at] == '\r') {
		at++
	}
	return at
}

// excerpt shortens a name for a message.
func excerpt(text string) string { return phrase.Clip(text, 40) }
