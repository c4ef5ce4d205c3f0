package yamldoc

import (
	"encoding/base64"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"sigpost/internal/text/suggest"
)

// Value is a place in a document, which may be absent. Reading it as the wrong
// type gives the zero value and records an error, so that a decoder can read
// straight through and call Err once.
type Value struct {
	node  *yaml.Node // nil if absent
	name  string
	line  int
	fault **Error
}

// Entry is a key of a mapping and its value.
type Entry struct {
	Key string
	Value
}

// Root returns the top of a document from [Parse].
func Root(document *yaml.Node) Value {
	return Value{fault: new(*Error)}.child("the file", document.Content[0])
}

func (v Value) child(name string, node *yaml.Node) Value {
	line := node.Line
	if node.Alias != nil {
		node = node.Alias
	}
	if isNull(node) {
		node = nil
	}
	return Value{node, name, line, v.fault}
}

func isNull(node *yaml.Node) bool { return node.Kind == yaml.ScalarNode && node.ShortTag() == "!!null" }

// Err returns the first error recorded anywhere in the document, an [*Error].
func (v Value) Err() error {
	if *v.fault == nil {
		return nil
	}
	return *v.fault
}

// Fail records an error at this value's line.
func (v Value) Fail(format string, args ...any) {
	if *v.fault == nil {
		*v.fault = &Error{v.line, fmt.Sprintf(format, args...)}
	}
}

// Line returns the value's line, or its parent's if it is absent.
func (v Value) Line() int { return v.line }

// Present reports whether the value is there and is not null.
func (v Value) Present() bool { return v.node != nil }

// IsMap reports whether the value is a mapping.
func (v Value) IsMap() bool { return v.node != nil && v.node.Kind == yaml.MappingNode }

// IsList reports whether the value is a sequence.
func (v Value) IsList() bool { return v.node != nil && v.node.Kind == yaml.SequenceNode }

// Text returns a scalar as it is written, so that 10.00 stays "10.00".
func (v Value) Text() string {
	switch {
	case v.node == nil:
		return ""
	case v.node.Kind != yaml.ScalarNode:
		v.Fail("%s must be text; put it in quotes if it starts with { or [", v.name)
		return ""
	case v.node.Tag == "!!binary":
		data, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(v.node.Value), ""))
		if err != nil {
			v.Fail("%s is marked !!binary but is not Base64", v.name)
		}
		return string(data)
	}
	return v.node.Value
}

// OneOf returns a scalar that must be absent or among the choices, in any case.
func (v Value) OneOf(choices ...string) string {
	text := strings.ToLower(v.Text())
	if text != "" && !slices.Contains(choices, text) {
		v.Fail("%s is %q; use one of %s", v.name, v.Text(), strings.Join(choices, ", "))
		return ""
	}
	return text
}

// Bool returns a scalar such as true, no or "False".
func (v Value) Bool() bool {
	switch strings.ToLower(v.Text()) {
	case "true", "yes", "on":
		return true
	case "", "false", "no", "off":
	default:
		v.Fail("%s must be true or false, not %q", v.name, v.Text())
	}
	return false
}

// Int returns a whole number.
func (v Value) Int() int {
	n, err := strconv.Atoi(v.Text())
	if err != nil && v.Present() {
		v.Fail("%s must be a whole number, not %q", v.name, v.Text())
	}
	return n
}

// Duration returns a scalar such as 30s or 5m.
func (v Value) Duration() time.Duration {
	d, err := time.ParseDuration(v.Text())
	if v.Present() && (err != nil || d < 0) {
		v.Fail("%s must be a duration such as 500ms, 30s or 5m, not %q", v.name, v.Text())
	}
	return d
}

// List returns the items of a sequence.
func (v Value) List() []Value {
	if !v.IsList() {
		if v.Present() {
			v.Fail("%s must be a list", v.name)
		}
		return nil
	}
	items := make([]Value, len(v.node.Content))
	for i, node := range v.node.Content {
		items[i] = v.child("an item of "+v.name, node)
	}
	return items
}

// Texts returns a sequence of scalars; a lone scalar counts as a list of one.
func (v Value) Texts() []string {
	if v.Present() && !v.IsList() {
		return []string{v.Text()}
	}
	var texts []string
	for _, item := range v.List() {
		texts = append(texts, item.Text())
	}
	return texts
}

// Entries returns a mapping's keys and values in the order they are written.
func (v Value) Entries() []Entry {
	if !v.IsMap() {
		if v.Present() {
			v.Fail("%s must be a mapping of keys to values", v.name)
		}
		return nil
	}
	entries := make([]Entry, 0, len(v.node.Content)/2)
	seen := make(map[string]bool, cap(entries))
	for pair := range slices.Chunk(v.node.Content, 2) {
		key := v.child("a key of "+v.name, pair[0])
		name := pair[0].Value
		if key.Present() {
			name = key.Text()
		}
		switch {
		case pair[0].Tag == "!!merge":
			key.Fail("merge keys (<<) are not supported; write the values out")
		case seen[name]:
			key.Fail("%q appears twice", name)
		}
		seen[name] = true
		value := v.child(name, pair[1])
		value.line = key.line
		entries = append(entries, Entry{name, value})
	}
	return entries
}

// Object is a mapping with a fixed set of keys.
type Object struct {
	Value
	entries []Entry
}

// Object reads a mapping, and records an error for a key that is not allowed.
func (v Value) Object(allowed ...string) Object {
	entries := v.Entries()
	for _, entry := range entries {
		if slices.Contains(allowed, entry.Key) {
			continue
		}
		hint := suggest.Hint(entry.Key, allowed)
		if hint == "" {
			hint = "; the keys here are " + strings.Join(allowed, ", ")
		}
		entry.Fail("unknown key %q%s", entry.Key, hint)
	}
	return Object{v, entries}
}

// Get returns the value of a key, which may be absent.
func (o Object) Get(key string) Value {
	for _, entry := range o.entries {
		if entry.Key == key {
			return entry.Value
		}
	}
	return Value{nil, key, o.line, o.fault}
}

// Need is Get for a key that must be there.
func (o Object) Need(key string) Value {
	value := o.Get(key)
	if !value.Present() {
		value.Fail("%s needs %q", o.name, key)
	}
	return value
}
