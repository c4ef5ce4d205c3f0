// Package viewer is a read-only scrolling view of a response or other long
// text. NewDocument does the slow work, in a command; a Model then shows the
// Document at a cost that depends only on the size of the screen.
package viewer

import (
	"slices"
	"strings"

	"sigpost/internal/text/pretty"
	"sigpost/tui/internal/typeset"
)

// Format is a way to show a body.
type Format uint8

// The formats.
const (
	// Plain has no colours, and wraps between words.
	Plain Format = iota
	// Raw is the body as it came, coloured if it looks like JSON or XML.
	Raw
	PrettyJSON
	PrettyXML
	Hex
	// Diff colours the lines of a unified diff.
	Diff
	// HTTP colours the names of headers.
	HTTP
	// Braces is source code in Go, Java or JavaScript.
	Braces
	Python
	Shell
	Markdown
)

// FormatFor returns the most readable format for a kind of body.
func FormatFor(kind pretty.Kind) Format {
	return [...]Format{pretty.Text: Plain, pretty.JSON: PrettyJSON, pretty.XML: PrettyXML, pretty.Binary: Hex}[kind]
}

// wrapsAtSpaces is false where a line break has meaning, since a row that ends
// early would pass for one.
func (f Format) wrapsAtSpaces() bool { return f != Raw && f != HTTP && f != Shell && f != Diff }

// lineIndexEvery is the distance in bytes between the offsets whose line is noted.
const lineIndexEvery = 64 << 10

// Document is a body made ready to show. It never changes, so any goroutine may use it.
type Document struct {
	text    string
	format  Format
	problem error
	lexer   typeset.Lexer
	tokens  []token
	// breaksBefore counts the line breaks before each multiple of lineIndexEvery.
	breaksBefore []int
	lines        int
}

// NewDocument prepares a body. One that cannot be indented is shown Raw.
func NewDocument(body string, format Format) *Document {
	d := &Document{text: body, format: format}
	switch format {
	case Raw:
		d.lexer.Kind = pretty.Detect("", d.text)
	case PrettyJSON:
		d.indent(pretty.JSON)
	case PrettyXML:
		d.indent(pretty.XML)
	case Braces, Python, Shell, Markdown:
		d.tokens = tokenise(d.text, format)
	}
	d.lexer.Prepare(d.text)
	breaks := 0
	for at := 0; at <= len(d.text); at += lineIndexEvery {
		d.breaksBefore = append(d.breaksBefore, breaks)
		breaks += strings.Count(d.text[at:min(at+lineIndexEvery, len(d.text))], "\n")
	}
	d.lines = d.lineNumber(len(d.shown()))
	return d
}

func (d *Document) indent(kind pretty.Kind) {
	d.lexer.Kind = kind
	indented, err := pretty.Indent(kind, d.text)
	if err != nil {
		d.format, d.problem = Raw, err
		return
	}
	d.text = indented
}

// Text returns the text, indented if the format is a pretty one. Nothing in it is hidden.
func (d *Document) Text() string { return d.text }

// Format returns the format in use, which is Raw if the one asked for failed.
func (d *Document) Format() Format { return d.format }

// Problem says why the body could not be indented, or is nil.
func (d *Document) Problem() error { return d.problem }

// shown leaves out a final line break, which would be an empty last row.
func (d *Document) shown() string {
	if d.format != Hex && strings.HasSuffix(d.text, "\n") {
		return strings.TrimSuffix(d.text[:len(d.text)-1], "\r")
	}
	return d.text
}

// lineStart skips the stretches that the index shows to hold no line break.
func (d *Document) lineStart(offset int) int {
	index := offset / lineIndexEvery
	if !strings.Contains(d.text[index*lineIndexEvery:offset], "\n") {
		first, _ := slices.BinarySearch(d.breaksBefore, d.breaksBefore[index])
		offset = first * lineIndexEvery
	}
	return typeset.LineStart(d.text, offset)
}

func (d *Document) lineNumber(offset int) int {
	index := offset / lineIndexEvery
	return d.breaksBefore[index] + strings.Count(d.text[index*lineIndexEvery:offset], "\n") + 1
}
