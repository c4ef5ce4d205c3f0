package funcs

import (
	"errors"

	"sigpost/internal/scheme/document"
	"sigpost/internal/secret/taint"
)

func bodyFuncs() []*Func {
	return []*Func{
		onBody("field", "member", fieldOf((*document.Document).Value)).taking(1, 1).with(Selects | TakesPath),
		onBody("raw_field", "member as written", fieldOf((*document.Document).Raw)).taking(1, 1).with(Selects | TakesPath),
		onBody("members", "list the members", members(false)).taking(0, 1).with(TakesPath),
		onBody("simple_members", "list the members that are not nested", members(true)).taking(0, 1).with(Selects | TakesPath | Filters),
		onBody("flat_members", "list the members at any depth, with names joined by", flatMembers).taking(1, 2),
	}
}

func onBody(name, does string, read func(*document.Document, []taint.Text) (taint.Text, error)) *Func {
	f := define(name, Editing, does, func(in taint.Text, args []taint.Text) (taint.Text, error) {
		body, err := document.Parse(in)
		if err != nil {
			return taint.Text{}, err
		}
		return read(body, args)
	})
	f.ReadBody = read
	return f.with(CanFail | Extracts)
}

func fieldOf(read func(*document.Document, *document.Node) taint.Text) func(*document.Document, []taint.Text) (taint.Text, error) {
	return func(body *document.Document, args []taint.Text) (taint.Text, error) {
		node, err := body.Root.Find(args[0].Reveal())
		if node == nil {
			return taint.Text{}, err
		}
		return read(body, node), nil
	}
}

// top is what holds a body's members: in XML, the root element.
func top(body *document.Document) *document.Node {
	if body.Format == document.XML {
		return body.Root.Members()[0]
	}
	return body.Root
}

func members(onlySimple bool) func(*document.Document, []taint.Text) (taint.Text, error) {
	return func(body *document.Document, args []taint.Text) (taint.Text, error) {
		parent := top(body)
		if path := optional(args, 0); path != "" {
			node, err := body.Root.Find(path)
			if node == nil {
				return taint.Text{}, err
			}
			parent = node
		}
		var pairs []Pair
		for _, member := range parent.Members() {
			if !onlySimple || !member.Nested() {
				pairs = append(pairs, Pair{body.Name(member), body.Value(member)})
			}
		}
		return listOf(pairs), nil
	}
}

// flattener lists the values of a body under the names that lead to them.
type flattener struct {
	body             *document.Document
	opening, closing taint.Text
	pairs            []Pair
	// room bounds the names, in which each level is repeated for all below it.
	room int
}

func flatMembers(body *document.Document, args []taint.Text) (taint.Text, error) {
	f := flattener{body: body, opening: args[0], room: 1<<20 + 64*taint.Len(body.Source())}
	if len(args) > 1 {
		f.closing = args[1]
	}
	for _, member := range top(body).Members() {
		f.add(member, body.Name(member))
	}
	if f.room < 0 {
		return taint.Text{}, errors.New("has names too long and too deep to list")
	}
	return listOf(f.pairs), nil
}

func (f *flattener) add(node *document.Node, name taint.Text) {
	f.room -= Weight(name)
	if f.room < 0 {
		return
	}
	if !node.Nested() {
		f.pairs = append(f.pairs, Pair{name, f.body.Value(node)})
		return
	}
	for _, member := range node.Members() {
		inner := taint.Concat(name, f.opening, f.body.Name(member), f.closing)
		f.add(member, taint.Derive(inner, inner.Reveal()))
	}
}
