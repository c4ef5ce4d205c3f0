// Package document reads and changes the members of a JSON, form or XML body.
//
// A change is a splice: every other byte stays as it was, and so does the mark
// on each secret. A path is names joined by dots, such as "params.Data.0.id". In
// XML it starts at the root element, ignores prefixes, and names an attribute as
// "@name". A form has no levels, so its paths are plain names.
package document

import (
	"errors"
	"fmt"
	"strings"

	"sigpost/internal/secret/taint"
	"sigpost/internal/text/jsondoc"
)

// maxDepth bounds the nesting of a body, and with it every recursion here.
const maxDepth = 100

var errTooDeep = errors.New("is nested more than 100 levels deep")

const byteOrderMark = "\ufeff"

// Format is the syntax of a body, spelt as in a scheme file.
type Format string

// The formats.
const (
	JSON Format = "json"
	Form Format = "form"
	XML  Format = "xml"
)

// FormatOf tells the format from the first byte that is not white space.
func FormatOf(text string) Format {
	text = strings.TrimLeft(strings.TrimPrefix(text, byteOrderMark), " \t\r\n")
	switch {
	case strings.HasPrefix(text, "{"), strings.HasPrefix(text, "["):
		return JSON
	case strings.HasPrefix(text, "<"):
		return XML
	}
	return Form
}

// Kind is what a [Node] holds.
type Kind uint8

// The kinds of node. An XML element with elements in it is an Object.
const (
	Text Kind = iota
	// Bare is a JSON number, true or false.
	Bare
	Null
	Object
	List
)

// Node is a member, an item of a list, an element or an attribute.
type Node struct {
	// Name is decoded. That of a list's item is its index.
	Name string
	Kind Kind

	parent  *Node
	members []*Node
	// whole includes the name, and value is what a new value takes the place of.
	whole, value span
	// json is set in JSON, whose members are read when they are first asked for.
	json *jsondoc.Value
	// text is the decoded value, in a form and in XML.
	text string
	// tag is an element's name with its prefix.
	tag        string
	attributes []*Node
}

type span struct{ start, end int }

// Nested reports whether the node has members in place of a value.
func (n *Node) Nested() bool { return n.Kind == Object || n.Kind == List }

// Members returns what the node holds, in order. Attributes are not among them.
func (n *Node) Members() []*Node {
	if n.json != nil && n.members == nil {
		n.members = jsonMembers(n)
	}
	return n.members
}

// Path returns the names that lead to the node.
func (n *Node) Path() string {
	if n.parent == nil || n.parent.parent == nil {
		return n.Name
	}
	return n.parent.Path() + "." + n.Name
}

// Document is a parsed body. It must not be shared between goroutines.
type Document struct {
	Format Format
	// Root is the JSON value, the whole form, or what holds XML's root element.
	Root *Node
	// HasAttributes is set for XML with an attribute, which no list of members shows.
	HasAttributes bool
	// Hazard, if set, is markup that makes XML parsers disagree about the values.
	// It completes a sentence about the body.
	Hazard string

	text taint.Text
	raw  string
}

// Parse reads a body. No text at all is a form with no members. The error
// completes a sentence about the body, and quotes none of it.
func Parse(text taint.Text) (*Document, error) {
	d := &Document{text: text, raw: text.Reveal()}
	d.Format = FormatOf(d.raw)
	var err error
	switch d.Format {
	case JSON:
		d.Root, err = parseJSON(d.raw)
	case XML:
		d.Root, err = d.parseXML()
	default:
		d.Root, err = parseForm(d.raw)
	}
	if err != nil {
		return nil, err
	}
	return d, nil
}

// Empty returns a document with no members.
func Empty(format Format) *Document {
	if format == JSON {
		d, _ := Parse(taint.Plain("{}")) // that is JSON
		return d
	}
	return &Document{Format: format, Root: &Node{Kind: Object}}
}

// Source returns the whole text.
func (d *Document) Source() taint.Text { return d.text }

func (d *Document) slice(s span) taint.Text { return taint.Slice(d.text, s.start, s.end) }

// Raw returns a node as it is written: a JSON value with its quotes and spacing,
// an XML element with its tags, or a form's value still encoded.
func (d *Document) Raw(n *Node) taint.Text {
	if n.tag != "" {
		return d.slice(n.whole)
	}
	return d.slice(n.value)
}

// Value returns a node's value, decoded. Null is empty, a JSON object or list is
// compact JSON, and an element with elements in it is its content as written.
func (d *Document) Value(n *Node) taint.Text {
	written := d.slice(n.value)
	switch {
	case n.Kind == Null:
		return taint.Text{}
	case d.Format == JSON && n.Nested():
		return rewritten(written, n.json.Compact())
	case n.Nested(), n.Kind == Bare:
		return written
	case d.Format == JSON:
		return rewritten(taint.Slice(written, 1, len(n.json.Raw)-1), n.json.Text())
	}
	return rewritten(written, n.text)
}

// rewritten keeps the exact marks of secrets if decoding changed nothing.
func rewritten(written taint.Text, text string) taint.Text {
	if written.Reveal() == text {
		return written
	}
	return taint.Derive(written, text)
}

// Name returns a node's name, masked if it is written with a secret.
func (d *Document) Name(n *Node) taint.Text {
	return taint.Derive(d.slice(span{n.whole.start, n.value.start}), n.Name)
}

func syntaxError(format, raw string, offset int) error {
	line := 1 + strings.Count(raw[:min(offset, len(raw))], "\n")
	return fmt.Errorf("is not %s (line %d)", format, line)
}
