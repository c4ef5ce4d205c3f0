package document

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"sigpost/internal/secret/taint"
	"sigpost/internal/text/jsondoc"
	"sigpost/internal/text/syntaxerror"
)

func parseJSON(raw string) (*Node, error) {
	if rest, marked := strings.CutPrefix(raw, byteOrderMark); marked {
		raw = strings.Repeat(" ", len(byteOrderMark)) + rest // so that the offsets hold
	}
	if !utf8.ValidString(raw) {
		return nil, errors.New("is not JSON in UTF-8")
	}
	values, err := jsondoc.Dialect{MaxDepth: maxDepth}.Parse(raw)
	fault, failed := errors.AsType[*syntaxerror.Error](err)
	switch {
	case failed && jsondoc.Valid(raw):
		return nil, errTooDeep
	case failed:
		return nil, syntaxError("JSON", raw, fault.Offset)
	}
	return jsonNode(values[0], nil), nil
}

func jsonNode(value *jsondoc.Value, parent *Node) *Node {
	n := &Node{
		Name:   value.Name,
		parent: parent,
		whole:  span{value.NameStart, value.End()},
		value:  span{value.Start, value.End()},
		json:   value,
	}
	switch value.Kind() {
	case jsondoc.Object:
		n.Kind = Object
	case jsondoc.Array:
		n.Kind = List
	case jsondoc.Null:
		n.Kind = Null
	case jsondoc.Number, jsondoc.Boolean:
		n.Kind = Bare
	}
	return n
}

func jsonMembers(n *Node) []*Node {
	var members []*Node
	for i, value := range n.json.Members() {
		member := jsonNode(value, n)
		if n.Kind == List {
			member.Name = strconv.Itoa(i)
		}
		members = append(members, member)
	}
	return members
}

func jsonValue(value taint.Text, style Style) taint.Text {
	if style != Quoted {
		return value
	}
	quote := taint.Plain(`"`)
	return taint.Concat(quote, taint.Map(value, jsondoc.Escape), quote)
}

// addJSON appends a member, laid out like the one before it.
func (d *Document) addJSON(parent *Node, path string, value taint.Text) (edit, error) {
	if parent.Kind != Object {
		return edit{}, fmt.Errorf("has no object to put %s in", path)
	}
	at := parent.value.start + 1
	lead := ""
	colon := ":"
	if members := parent.Members(); len(members) > 0 {
		last := members[len(members)-1]
		at = last.whole.end
		lead = "," + spaceBefore(d.raw, last.whole.start)
		colon += spaceBefore(d.raw, last.value.start)
	}
	names := strings.Split(path, ".")
	for i, name := range names {
		names[i] = jsondoc.Quote(name) + colon
	}
	before := taint.Plain(lead + strings.Join(names, "{"))
	after := taint.Plain(strings.Repeat("}", len(names)-1))
	return edit{span{at, at}, taint.Concat(before, value, after)}, nil
}

// spaceBefore returns the white space that ends at an offset.
func spaceBefore(raw string, offset int) string {
	return raw[len(strings.TrimRight(raw[:offset], " \t\r\n")):offset]
}
