// Package literal reads data as programming languages write and print it: JSON,
// JavaScript, Python, Ruby, PHP and PowerShell. It runs nothing, and takes what
// it cannot work out, such as a variable, as a [Word].
package literal

import (
	"strings"

	"sigpost/internal/text/jsondoc"
)

const maxDepth = 64

// Kind is the type of a [Value].
type Kind int

// The kinds of value.
const (
	// Text is a string, with its escapes undone.
	Text Kind = iota
	// Word is anything written without quotes: a number, a name or an expression.
	Word
	// List is an array, a tuple or a map. The members of a map have names.
	List
	// Call is a function, whose name is in Text, with its arguments as members.
	Call
)

// Value is one piece of data.
type Value struct {
	Kind    Kind
	Text    string
	Members []Member
	// Source is the value as it was written.
	Source string
}

// Member is an item of a list, an entry of a map or an argument of a call.
type Member struct {
	Name  string
	Value *Value
}

// Read returns the value that text starts with, or nil. size is how far it read,
// with success or without.
func Read(text string) (value *Value, size int) {
	if startsDump(text) {
		return readDump(text)
	}
	p := parser{text: text}
	return p.value(false), p.at
}

// ReadPowerShell is [Read] with PowerShell's strings and hash tables.
func ReadPowerShell(text string) (value *Value, size int) {
	p := parser{text: text, powerShell: true}
	return p.value(false), p.at
}

// Get returns the member with this name, in any case, or nil.
func (v *Value) Get(name string) *Value {
	if v == nil {
		return nil
	}
	for _, m := range v.Members {
		if strings.EqualFold(m.Name, name) {
			return m.Value
		}
	}
	return nil
}

// Scalar returns the text of a string or a word, and "" for anything else.
func (v *Value) Scalar() string {
	if v == nil || v.Kind != Text && v.Kind != Word {
		return ""
	}
	return v.Text
}

// IsNull reports whether v is absent, or some language's word for nothing.
func (v *Value) IsNull() bool {
	if v == nil {
		return true
	}
	switch strings.ToLower(v.Text) {
	case "null", "none", "nil", "undefined", "$null":
		return v.Kind == Word
	}
	return false
}

// JSON writes v compactly. whole is false if v holds a variable or a call.
func (v *Value) JSON() (text string, whole bool) {
	switch {
	case v.Kind == Text:
		return jsondoc.Quote(v.Text), true
	case v.Kind == List:
		return v.listJSON()
	case v.IsNull():
		return "null", true
	}
	word := strings.ToLower(strings.TrimPrefix(v.Text, "$"))
	return word, v.Kind == Word && (word == "true" || word == "false" || jsondoc.IsNumber(word))
}

func (v *Value) listJSON() (string, bool) {
	isObject := strings.HasSuffix(v.Source, "}")
	if len(v.Members) > 0 {
		isObject = v.Members[0].Name != ""
	}
	items := make([]string, len(v.Members))
	for i, m := range v.Members {
		item, whole := m.Value.JSON()
		if !whole {
			return "", false
		}
		if isObject {
			item = jsondoc.Quote(m.Name) + ":" + item
		}
		items[i] = item
	}
	if isObject {
		return "{" + strings.Join(items, ",") + "}", true
	}
	return "[" + strings.Join(items, ",") + "]", true
}
