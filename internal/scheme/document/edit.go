package document

import (
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/secret/taint"
)

// Style says how a value is written.
type Style uint8

const (
	// Quoted is text, escaped as the format needs.
	Quoted Style = iota
	// Unquoted is written without quotes in JSON, and like Quoted elsewhere.
	Unquoted
	// Markup is a JSON value or a whole XML element, written as it is.
	Markup
)

// edit puts text in the place of a span.
type edit struct {
	at   span
	text taint.Text
}

// apply takes edits in the body's order.
func (d *Document) apply(edits ...edit) taint.Text {
	pieces := make([]taint.Text, 0, 2*len(edits)+1)
	done := 0
	for _, e := range edits {
		pieces = append(pieces, d.slice(span{done, e.at.start}), e.text)
		done = e.at.end
	}
	return taint.Concat(append(pieces, d.slice(span{done, len(d.raw)}))...)
}

// Change is a new value for a node.
type Change struct {
	Node  *Node
	Value taint.Text
	Style Style
}

// Replace returns the body with new values. The nodes must be in the body's
// order, with none inside another.
func (d *Document) Replace(changes ...Change) taint.Text {
	edits := make([]edit, len(changes))
	for i, change := range changes {
		edits[i] = d.replacement(change)
	}
	return d.apply(edits...)
}

func (d *Document) replacement(c Change) edit {
	switch {
	case d.Format == JSON:
		return edit{c.Node.value, jsonValue(c.Value, c.Style)}
	case d.Format == Form:
		return d.setForm(c.Node, c.Value)
	case c.Style == Markup && c.Node.tag != "":
		return edit{c.Node.whole, c.Value}
	}
	return inside(c.Node, c.Node.value, xmlValue(c.Value, Quoted))
}

// Set returns the body with a value at a path. A new member goes last in its
// parent, and missing parents are made. The error completes a sentence about the body.
func (d *Document) Set(path string, value taint.Text, style Style) (taint.Text, error) {
	existing, err := d.Root.Find(path)
	if err != nil {
		return taint.Text{}, err
	}
	if existing != nil {
		return d.Replace(Change{existing, value, style}), nil
	}
	if d.Format == Form {
		return d.apply(d.addForm(path, value)), nil
	}
	parent, rest := d.deepest(path)
	if strings.Contains(rest, "*") {
		return taint.Text{}, fmt.Errorf("has nothing that fits %s", path)
	}
	var addition edit
	if d.Format == JSON {
		addition, err = d.addJSON(parent, rest, jsonValue(value, style))
	} else {
		addition, err = d.addXML(parent, rest, xmlValue(value, style), style)
	}
	if err != nil {
		return taint.Text{}, err
	}
	return d.apply(addition), nil
}

// deepest follows a path as far as it goes, and returns the rest.
func (d *Document) deepest(path string) (*Node, string) {
	n := d.Root
	for {
		found, rest := n.step(path)
		if len(found) == 0 || rest == "" {
			return n, path
		}
		n = found[0]
		path = rest
	}
}

// Remove returns the body without a node. It undoes the adding of one exactly.
func (d *Document) Remove(n *Node) taint.Text {
	if n.parent == nil {
		return taint.Text{}
	}
	gone := n.whole
	siblings := n.parent.Members()
	i := slices.Index(siblings, n)
	switch {
	case d.Format == XML:
		gone.start -= len(spaceBefore(d.raw, gone.start))
	case i > 0:
		gone.start = siblings[i-1].whole.end
	case len(siblings) > 1:
		gone.end = siblings[1].whole.start
	}
	return d.apply(edit{at: gone})
}

// Conceal returns the body with a node's value marked secret.
func (d *Document) Conceal(n *Node) taint.Text {
	return d.apply(edit{n.value, taint.Conceal(d.slice(n.value))})
}
