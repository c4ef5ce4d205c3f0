package yamldoc

import (
	"strings"

	"go.yaml.in/yaml/v3"
)

// inline reads a value that ends on this line. inFlow is set between brackets.
func (r *quickReader) inline(inFlow bool) *yaml.Node {
	switch {
	case r.take("'"):
		return r.singleQuoted()
	case r.take(`"`):
		return r.doubleQuoted()
	case r.take("{"):
		return r.flow(r.node(yaml.MappingNode, "!!map", ""), "}")
	case r.take("["):
		return r.flow(r.node(yaml.SequenceNode, "!!seq", ""), "]")
	}
	return r.plain(inFlow)
}

func (r *quickReader) word(text string) *yaml.Node {
	switch text {
	case "", "~", "null", "Null", "NULL":
		return r.node(yaml.ScalarNode, "!!null", text)
	}
	return r.node(yaml.ScalarNode, "!!str", text)
}

func (r *quickReader) plain(inFlow bool) *yaml.Node {
	text, _, _ := strings.Cut(r.line, " #")
	if end := strings.IndexAny(text, ",?[]{}"); inFlow && end >= 0 {
		text = text[:end]
	}
	text = strings.TrimRight(text, " ")
	special := strings.IndexAny(text, "-?:,[]{}#&*!|<>%@`") == 0
	if text == "" || special || strings.Contains(text, ": ") || strings.HasSuffix(text, ":") {
		return nil
	}
	r.line = r.line[len(text):]
	return r.word(text)
}

func (r *quickReader) singleQuoted() *yaml.Node {
	whole := r.line
	for {
		var closed bool
		_, r.line, closed = strings.Cut(r.line, "'")
		if !closed {
			return nil
		}
		if !r.take("'") {
			text := whole[:len(whole)-len(r.line)-1]
			return r.node(yaml.ScalarNode, "!!str", strings.ReplaceAll(text, "''", "'"))
		}
	}
}

// doubleQuoted leaves escapes to the library.
func (r *quickReader) doubleQuoted() *yaml.Node {
	text, rest, closed := strings.Cut(r.line, `"`)
	if !closed || strings.Contains(text, `\`) {
		return nil
	}
	r.line = rest
	return r.node(yaml.ScalarNode, "!!str", text)
}

// flow fills a mapping or a list whose opening bracket has been taken.
func (r *quickReader) flow(collection *yaml.Node, closing string) *yaml.Node {
	defer r.leave()
	if !r.enter() {
		return nil
	}
	for {
		r.skipSpaces()
		if len(collection.Content) == 0 && r.take(closing) {
			return collection
		}
		if collection.Kind == yaml.MappingNode {
			key := r.key()
			if key == nil {
				return nil
			}
			collection.Content = append(collection.Content, key)
			r.skipSpaces()
		}
		value := r.inline(true)
		if value == nil {
			return nil
		}
		collection.Content = append(collection.Content, value)
		r.skipSpaces()
		if r.take(closing) {
			return collection
		}
		if !r.take(",") {
			return nil
		}
	}
}
