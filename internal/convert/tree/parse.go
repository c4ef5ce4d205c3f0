package tree

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"

	"sigpost/internal/store/yamldoc"
)

const maxDepth = 200

// ParseJSON reads a JSON document. Its errors quote none of the text.
func ParseJSON(data []byte) (*Node, error) {
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(data, new(json.RawMessage))); ok {
		line := 1 + bytes.Count(data[:syntax.Offset], []byte("\n"))
		if strings.Contains(syntax.Error(), "unexpected end") {
			return nil, fmt.Errorf("line %d: the JSON ends too soon; is the file cut short?", line)
		}
		return nil, fmt.Errorf("line %d: not valid JSON: %w", line, syntax)
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	return readJSON(decoder, 0)
}

func readJSON(decoder *json.Decoder, depth int) (*Node, error) {
	if depth > maxDepth {
		return nil, fmt.Errorf("the JSON is nested more than %d deep", maxDepth)
	}
	token, err := decoder.Token()
	switch token := token.(type) {
	case string:
		return NewScalar(String, token), nil
	case json.Number:
		return NewScalar(Literal, token.String()), nil
	case bool:
		return NewScalar(Literal, strconv.FormatBool(token)), nil
	case json.Delim:
		return readContainer(decoder, token, depth)
	}
	return nil, err
}

func readContainer(decoder *json.Decoder, opening json.Delim, depth int) (*Node, error) {
	var items []*Node
	for decoder.More() {
		item, err := readJSON(decoder, depth+1)
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	_, err := decoder.Token()
	if opening == '[' {
		return NewList(items...), err
	}
	node := NewMap()
	for i := 0; i+1 < len(items); i += 2 {
		node.Set(items[i].Text(), items[i+1])
	}
	return node, err
}

// ParseYAML reads a UTF-8 YAML document. The control characters that YAML
// forbids, which vendors' descriptions do hold, become spaces.
func ParseYAML(data []byte) (*Node, error) {
	document, err := yamldoc.Parse(bytes.Map(func(r rune) rune {
		if unicode.IsControl(r) && !strings.ContainsRune("\t\r\n", r) || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, data))
	if err != nil {
		return nil, err
	}
	return fromYAML(document.Content[0]), nil
}

func fromYAML(source *yaml.Node) *Node {
	switch source.Kind {
	case yaml.AliasNode:
		return fromYAML(source.Alias)
	case yaml.SequenceNode:
		node := NewList()
		for _, item := range source.Content {
			node.items = append(node.items, fromYAML(item))
		}
		return node
	case yaml.MappingNode:
		return fromMapping(source.Content)
	}
	switch tag := source.ShortTag(); {
	case tag == "!!null":
		return nil
	case tag == "!!bool":
		return NewScalar(Literal, strconv.FormatBool(strings.EqualFold(source.Value, "true")))
	case (tag == "!!int" || tag == "!!float") && json.Valid([]byte(source.Value)):
		return NewScalar(Literal, source.Value)
	}
	return NewScalar(String, source.Value)
}

func fromMapping(content []*yaml.Node) *Node {
	node := NewMap()
	for i := 0; i+1 < len(content); i += 2 {
		value := fromYAML(content[i+1])
		if content[i].ShortTag() != "!!merge" {
			node.Set(content[i].Value, value)
			continue
		}
		for _, merged := range value.Items() {
			for key, inherited := range merged.Entries() {
				if node.Get(key) == nil {
					node.Set(key, inherited)
				}
			}
		}
	}
	return node
}
