package schemefile

import (
	"strings"

	"go.yaml.in/yaml/v3"

	"sigpost/internal/store/yamledit"
)

// object is a YAML mapping that leaves out whatever is empty.
type object struct{ *yaml.Node }

func mapping() object { return object{&yaml.Node{Kind: yaml.MappingNode}} }

func (o object) inline() object {
	o.Style = yaml.FlowStyle
	return o
}

func (o object) put(key string, value *yaml.Node) object {
	o.Content = append(o.Content, yamledit.Text(key), value)
	return o
}

func (o object) text(key, value string) object {
	if value == "" {
		return o
	}
	return o.put(key, yamledit.Text(value))
}

// code writes an expression or a template on one line, where every blank shows.
func (o object) code(key, value string) object {
	if value == "" {
		return o
	}
	node := yamledit.Text(value)
	needsQuotes := o.Style == yaml.FlowStyle && strings.ContainsAny(value, ",{}[]:?") || strings.ContainsAny(value[:1], "{'")
	if node.Tag == "!!str" && (needsQuotes || strings.Contains(value, "\n") || strings.Contains(value, ": ")) {
		node.Style = yaml.DoubleQuotedStyle
	}
	return o.put(key, node)
}

func (o object) flag(key string, on bool) {
	if on {
		o.put(key, yamledit.Bare("true"))
	}
}

func (o object) list(key string, items []*yaml.Node) object {
	if len(items) == 0 {
		return o
	}
	return o.put(key, &yaml.Node{Kind: yaml.SequenceNode, Content: items})
}

func (o object) pairs(key string, pairs []Pair) {
	if len(pairs) == 0 {
		return
	}
	inner := mapping()
	for _, pair := range pairs {
		inner.put(pair.Name, yamledit.Text(pair.Value))
	}
	o.put(key, inner.Node)
}
