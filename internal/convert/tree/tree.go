// Package tree holds a JSON or YAML document whose shape is not certain. It
// keeps key order and the spelling of numbers, and a missing node reads as empty.
package tree

import (
	"iter"
	"slices"
	"strings"

	"sigpost/internal/text/jsondoc"
)

// Kind is a node's type.
type Kind int

// The kinds of node. A missing node is Null.
const (
	Null Kind = iota
	String
	Literal // a number or a boolean
	List
	Map
)

// Node is a value in a document. Every method accepts a nil node.
type Node struct {
	kind  Kind
	text  string
	items []*Node
	keys  []string
	byKey map[string]*Node
}

// NewScalar returns a String or a Literal.
func NewScalar(kind Kind, text string) *Node { return &Node{kind: kind, text: text} }

// NewList returns a list of the items.
func NewList(items ...*Node) *Node { return &Node{kind: List, items: items} }

// NewMap returns an empty mapping.
func NewMap() *Node { return &Node{kind: Map, byKey: map[string]*Node{}} }

// Set adds a key to a mapping, or replaces its value.
func (n *Node) Set(key string, value *Node) {
	if _, ok := n.byKey[key]; !ok {
		n.keys = append(n.keys, key)
	}
	n.byKey[key] = value
}

// Kind returns the node's type.
func (n *Node) Kind() Kind {
	if n == nil {
		return Null
	}
	return n.kind
}

// Get follows keys down through mappings.
func (n *Node) Get(keys ...string) *Node {
	for _, key := range keys {
		if n == nil {
			break
		}
		n = n.byKey[key]
	}
	return n
}

// Text returns the scalar that keys lead to.
func (n *Node) Text(keys ...string) string {
	if n = n.Get(keys...); n == nil {
		return ""
	}
	return n.text
}

// Is reports whether the value that keys lead to is true.
func (n *Node) Is(keys ...string) bool { return strings.EqualFold(n.Text(keys...), "true") }

// Items returns the list that keys lead to. Any other value is a list of one.
func (n *Node) Items(keys ...string) []*Node {
	switch n = n.Get(keys...); n.Kind() {
	case Null:
		return nil
	case List:
		return slices.Clip(n.items)
	}
	return []*Node{n}
}

// First returns the first of [Node.Items].
func (n *Node) First(keys ...string) *Node {
	if items := n.Items(keys...); len(items) > 0 {
		return items[0]
	}
	return nil
}

// Texts returns the text of each of [Node.Items].
func (n *Node) Texts(keys ...string) []string {
	var texts []string
	for _, item := range n.Items(keys...) {
		texts = append(texts, item.Text())
	}
	return texts
}

// Entries yields a mapping's keys and values in order.
func (n *Node) Entries() iter.Seq2[string, *Node] {
	return func(yield func(string, *Node) bool) {
		if n == nil {
			return
		}
		for _, key := range n.keys {
			if !yield(key, n.byKey[key]) {
				return
			}
		}
	}
}

// JSON returns the node as compact JSON.
func (n *Node) JSON() string {
	var parts []string
	switch n.Kind() {
	case Null:
		return "null"
	case Literal:
		return n.text
	case String:
		return jsondoc.Quote(n.text)
	case List:
		for _, item := range n.items {
			parts = append(parts, item.JSON())
		}
		return "[" + strings.Join(parts, ",") + "]"
	}
	for key, value := range n.Entries() {
		parts = append(parts, jsondoc.Quote(key)+":"+value.JSON())
	}
	return "{" + strings.Join(parts, ",") + "}"
}

// Keys returns a mapping's keys in order.
func (n *Node) Keys() []string {
	if n == nil {
		return nil
	}
	return slices.Clip(n.keys)
}
