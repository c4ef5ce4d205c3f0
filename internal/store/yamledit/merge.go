package yamledit

import (
	"strings"

	"go.yaml.in/yaml/v3"
)

// merge returns a node with the data of after and the comments and styles of user.
func (e *editor) merge(user, before, after *yaml.Node) *yaml.Node {
	switch {
	case Equal(before, after):
		return user
	case user.Kind != after.Kind || len(user.Content) == 0:
		return replace(user, after)
	}
	merged := *user
	merged.Content = nil
	for _, s := range e.plan(user, before, after) {
		merged.Content = append(merged.Content, e.entry(user, s)...)
	}
	return &merged
}

// entry returns a step's nodes: a sequence's item, or a mapping's key and value.
func (e *editor) entry(user *yaml.Node, s step) []*yaml.Node {
	switch {
	case s.from < 0 && s.key != nil:
		return []*yaml.Node{s.key, s.after}
	case s.from < 0:
		item := *s.after
		if last := len(user.Content) - 1; last >= 0 && item.Kind == yaml.MappingNode && user.Content[last].Kind == item.Kind {
			item.Style = user.Content[last].Style
		}
		return []*yaml.Node{&item}
	case user.Kind == yaml.SequenceNode:
		return []*yaml.Node{e.merge(user.Content[s.from], s.before, s.after)}
	}
	key, old := *user.Content[2*s.from], user.Content[2*s.from+1]
	if s.key != nil {
		key = *replace(&key, s.key)
	}
	value := *e.merge(old, s.before, s.after)
	// The encoder writes a comment only from where the parser would have put it.
	key.HeadComment, value.HeadComment = joinComments(key.HeadComment, value.HeadComment), ""
	if isBlock(&value) && key.LineComment == "" {
		key.LineComment, value.LineComment = value.LineComment, ""
	} else if !isBlock(&value) && value.LineComment == "" {
		key.LineComment, value.LineComment = "", key.LineComment
	}
	return []*yaml.Node{&key, &value}
}

// isBlock reports whether node is a mapping or sequence with an entry to a line.
func isBlock(node *yaml.Node) bool { return len(node.Content) > 0 && node.Style&yaml.FlowStyle == 0 }

func replace(user, after *yaml.Node) *yaml.Node {
	node := *after
	node.HeadComment, node.LineComment, node.FootComment = user.HeadComment, user.LineComment, user.FootComment
	for _, child := range user.Content {
		node.HeadComment = joinComments(node.HeadComment, comments(child))
	}
	if user.Kind != yaml.ScalarNode || node.Tag != "!!str" {
		return &node
	}
	oneLine := !strings.ContainsAny(node.Value, "\n"+otherBreaks)
	switch user.Style {
	case yaml.SingleQuotedStyle, yaml.DoubleQuotedStyle:
		if oneLine {
			node.Style = user.Style
		}
	case yaml.LiteralStyle, yaml.FoldedStyle:
		if fitsBlock(node.Value) && oneLine {
			node.Style = user.Style
		}
	case 0:
		if tag := Bare(node.Value).ShortTag(); node.Style == 0 && tag == user.Tag && tag != "!!null" {
			node.Tag = tag // a bare number stays bare
		}
	}
	return &node
}
