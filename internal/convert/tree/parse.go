package tree

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"

	"sigpost/internal/store/yamldoc"
	"sigpost/internal/text/jsondoc"
	"sigpost/internal/text/syntaxerror"
)

const maxDepth = 200

// ParseJSON reads a JSON document. Its errors quote at most one character.
func ParseJSON(data []byte) (*Node, error) {
	values, err := jsondoc.Dialect{MaxDepth: maxDepth}.Parse(string(data))
	fault, invalid := errors.AsType[*syntaxerror.Error](err)
	switch {
	case !invalid:
		return fromJSON(values[0]), nil
	case fault.CutShort:
		return nil, fmt.Errorf("line %d: the JSON ends too soon; is the file cut short?", fault.Line)
	}
	return nil, fmt.Errorf("line %d: not valid JSON: %s", fault.Line, fault.Message)
}

func fromJSON(value *jsondoc.Value) *Node {
	switch value.Kind() {
	case jsondoc.Null:
		return nil
	case jsondoc.String:
		return NewScalar(String, strings.ToValidUTF8(value.Text(), "\ufffd"))
	case jsondoc.Array:
		node := NewList()
		for _, item := range value.Members() {
			node.items = append(node.items, fromJSON(item))
		}
		return node
	case jsondoc.Object:
		node := NewMap()
		for _, member := range value.Members() {
			node.Set(member.Name, fromJSON(member))
		}
		return node
	}
	return NewScalar(Literal, value.Raw)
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
	case (tag == "!!int" || tag == "!!float") && jsondoc.IsNumber(source.Value):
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
