package yamledit

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"sigpost/internal/store/yamldoc"
)

// Text returns a scalar that reads back as exactly the given bytes, in the most
// readable style that is safe for them.
func Text(text string) *yaml.Node {
	node := &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: text}
	switch {
	case !utf8.ValidString(text):
		node.Tag, node.Value = "!!binary", base64.StdEncoding.EncodeToString([]byte(text))
	case strings.Contains(text, "\n") && fitsBlock(text):
		node.Style = yaml.LiteralStyle
	case strings.ContainsAny(text, "\n"+otherBreaks), text == "<<", strings.Contains(text, "{{") && !strings.Contains(text, `"`):
		node.Style = yaml.DoubleQuotedStyle
	}
	return node
}

// otherBreaks are line breaks to YAML, which only escapes keep as they are.
const otherBreaks = "\r\u0085\u2028\u2029"

// fitsBlock rules out text whose meaning would hang on an indentation
// indicator, or on the blank lines after it.
func fitsBlock(text string) bool {
	return text != "" && !strings.ContainsAny(text[:1], " \t\n") &&
		!strings.HasSuffix(text, "\n\n") && !strings.ContainsAny(text, otherBreaks)
}

// Bare returns a number or a boolean, written without quotes.
func Bare(text string) *yaml.Node { return &yaml.Node{Kind: yaml.ScalarNode, Value: text} }

// Render returns a new file that holds node.
func Render(node *yaml.Node) ([]byte, error) {
	data, err := emit(node, 2)
	if err != nil {
		return nil, err
	}
	document, err := yamldoc.Parse(data)
	if err != nil {
		return nil, err
	}
	if !Equal(document.Content[0], node) {
		return nil, errors.New("some text would not survive being written as YAML")
	}
	return data, nil
}

func emit(node *yaml.Node, indent int) ([]byte, error) {
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(indent)
	err := errors.Join(encoder.Encode(node), encoder.Close())
	return out.Bytes(), err
}

// Equal reports whether two nodes hold the same data, whatever their style.
// Nil equals only nil.
func Equal(a, b *yaml.Node) bool { return fingerprint(a) == fingerprint(b) }

func fingerprint(node *yaml.Node) string {
	var out strings.Builder
	var write func(*yaml.Node)
	write = func(node *yaml.Node) {
		fmt.Fprintf(&out, "%d %t %d %d:%s", node.Kind, node.Tag == "!!binary", len(node.Content), len(node.Value), node.Value)
		for _, child := range node.Content {
			write(child)
		}
	}
	if node != nil {
		write(node)
	}
	return out.String()
}

// comments returns every comment in and around node.
func comments(node *yaml.Node) string {
	found := []string{node.HeadComment, node.LineComment}
	for _, child := range node.Content {
		found = append(found, comments(child))
	}
	return joinComments(append(found, node.FootComment)...)
}

func joinComments(parts ...string) string {
	var kept []string
	for _, part := range parts {
		if part != "" {
			kept = append(kept, part)
		}
	}
	return strings.Join(kept, "\n")
}

// expand returns a copy of node with each alias replaced by what it stands for.
func expand(node *yaml.Node) *yaml.Node {
	clone := *node
	if node.Alias != nil {
		clone = *node.Alias
		clone.HeadComment, clone.LineComment, clone.FootComment = node.HeadComment, node.LineComment, node.FootComment
	}
	children := clone.Content
	clone.Anchor, clone.Content = "", make([]*yaml.Node, len(children))
	for i, child := range children {
		clone.Content[i] = expand(child)
	}
	return &clone
}
