package funcs

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"sigpost/internal/scheme/document"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/jsondoc"
)

var errNotJSON = errors.New("is not JSON")

func jsonFuncs() []*Func {
	field := define("json_field", Editing, "JSON field", jsonField).taking(1, 1).with(CanFail | Extracts | Selects | TakesPath)
	field.Caution = func(in taint.Text, args []taint.Text) string {
		value, _ := jsonAt(in.Reveal(), args[0].Reveal()) // Apply reports the error
		if value.Kind() != jsondoc.Object && value.Kind() != jsondoc.Array {
			return ""
		}
		return "has an object or a list at " + args[0].String() + ", which json_field takes as empty; use field or members"
	}
	joinPhrase := func(args []string) string {
		return "names and values, with " + args[0] + " after a name and " + args[1] + " between members"
	}
	joinGrowth := func(in taint.Text, args []taint.Text) int {
		text := in.Reveal()
		return strings.Count(text, ":")*Weight(args[0]) + strings.Count(text, ",")*Weight(args[1])
	}
	return []*Func{
		field,
		onJSON("minify_json", "minify JSON", minifyJSON),
		onJSON("sort_json", "sort and minify JSON", sortJSON),
		onJSON("join_json", "join JSON", joinJSON).taking(2, 2).phrased(joinPhrase).growing(joinGrowth),
	}
}

// jsonAt returns nil for a path that leads nowhere. No text at all has no
// fields, so that a GET can be signed too.
func jsonAt(text, path string) (*jsondoc.Value, error) {
	if text == "" {
		return nil, nil
	}
	value, err := jsondoc.Parse(text)
	if err != nil || !utf8.ValidString(text) {
		return nil, errNotJSON
	}
	for name := range strings.SplitSeq(path, ".") {
		value = jsonMember(value, name)
	}
	return value, nil
}

func jsonMember(parent *jsondoc.Value, name string) *jsondoc.Value {
	if parent.Kind() != jsondoc.Array {
		return parent.Member(name)
	}
	i, err := strconv.Atoi(name)
	if err != nil || strconv.Itoa(i) != name || i < 0 || i >= len(parent.Members()) {
		return nil
	}
	return parent.Members()[i]
}

// jsonField gives a string without its quotes and escapes, and a number as it is written.
func jsonField(in taint.Text, args []taint.Text) (taint.Text, error) {
	value, err := jsonAt(in.Reveal(), args[0].Reveal())
	switch value.Kind() {
	case jsondoc.String, jsondoc.Number, jsondoc.Boolean:
		return taint.Derive(in, value.Text()), nil
	}
	return taint.Text{}, err
}

// onJSON makes a function of a JSON object or list, which leaves no text as it is.
func onJSON(name, does string, write func(*document.Document, []taint.Text) taint.Text) *Func {
	f := onBody(name, does, func(body *document.Document, args []taint.Text) (taint.Text, error) {
		if taint.Len(body.Source()) == 0 {
			return taint.Text{}, nil
		}
		if body.Format != document.JSON {
			return taint.Text{}, errNotJSON
		}
		return write(body, args), nil
	})
	f.Traits &^= Extracts
	return f
}

func minifyJSON(body *document.Document, _ []taint.Text) taint.Text { return body.Value(body.Root) }

func sortJSON(body *document.Document, _ []taint.Text) taint.Text {
	var b strings.Builder
	writeSorted(&b, body, body.Root)
	return taint.Derive(body.Source(), b.String())
}

func writeSorted(b *strings.Builder, body *document.Document, node *document.Node) {
	if !node.Nested() {
		b.WriteString(body.Raw(node).Reveal())
		return
	}
	brackets := "[]"
	members := node.Members()
	if node.Kind == document.Object {
		brackets = "{}"
		members = slices.Clone(members)
		slices.SortStableFunc(members, func(a, b *document.Node) int { return strings.Compare(a.Name, b.Name) })
	}
	b.WriteByte(brackets[0])
	for i, member := range members {
		if i > 0 {
			b.WriteByte(',')
		}
		if node.Kind == document.Object {
			b.WriteString(jsondoc.Quote(member.Name) + ":")
		}
		writeSorted(b, body, member)
	}
	b.WriteByte(brackets[1])
}

func joinJSON(body *document.Document, marks []taint.Text) taint.Text {
	var pieces []taint.Text
	var add func(node *document.Node)
	add = func(node *document.Node) {
		if !node.Nested() {
			pieces = append(pieces, body.Value(node))
		}
		for i, member := range node.Members() {
			if i > 0 {
				pieces = append(pieces, marks[1])
			}
			if node.Kind == document.Object {
				pieces = append(pieces, body.Name(member), marks[0])
			}
			add(member)
		}
	}
	add(body.Root)
	return taint.Concat(pieces...)
}
