package codegen

import (
	"slices"
	"strings"

	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
)

// Limits that keep a scheme from a stranger from filling memory: on a literal that
// is worked on in advance, and on the nodes of a folded scheme.
const (
	maxFolded = 4096
	maxNodes  = 50_000
)

const never = syntax.Literal("")

type folder struct {
	*Folded
	options map[string]string
	// known holds the steps whose value is fixed.
	known map[syntax.StepRef]syntax.Literal
	nodes int
}

// when returns nil for a condition that always holds.
func (f *folder) when(e syntax.Expr) syntax.Expr {
	if e == nil {
		return nil
	}
	e = f.condition(f.value(e))
	if literal, is := e.(syntax.Literal); is && literal != never {
		return nil
	}
	return e
}

// condition can drop more than value does, since only emptiness matters.
func (f *folder) condition(e syntax.Expr) syntax.Expr {
	if both := asCall(e, "and"); both != nil {
		if _, holds := both.Args[1].(syntax.Literal); holds {
			return both.Args[0]
		}
	}
	// Text that is always there is found whatever comes beside it.
	if test := asCall(e, "contains"); test != nil && len(test.Args) == 2 {
		return f.search(test)
	}
	return e
}

// search decides whether a list of fixed names has one of them.
func (f *folder) search(test *syntax.Call) syntax.Expr {
	wanted, known := test.Args[1].(syntax.Literal)
	items, listed := f.items(test.Args[0], " ")
	if !known || !listed || wanted == never || strings.Contains(string(wanted), " ") {
		return test
	}
	var found syntax.Expr = never
	for _, item := range items {
		if strings.Contains(item.name, string(wanted)) {
			if item.when == nil {
				return syntax.Literal("true")
			}
			found = choose(&syntax.Call{Func: funcs.Lookup("or"), Args: []syntax.Expr{found, item.when}})
		}
	}
	return found
}

func (f *folder) value(e syntax.Expr) syntax.Expr {
	f.nodes++
	if f.nodes > maxNodes {
		return never
	}
	switch e := e.(type) {
	case syntax.OptionRef:
		return syntax.Literal(f.options[string(e)])
	case syntax.StepRef:
		if literal, known := f.known[e]; known {
			return literal
		}
	case *syntax.Template:
		return Concat(f.values(e.Pieces)...)
	case *syntax.Join:
		return f.join(*e)
	case *syntax.Loop:
		return f.loop(*e)
	case *syntax.Call:
		return f.simplify(&syntax.Call{Func: e.Func, Args: f.values(e.Args)})
	}
	return e
}

func (f *folder) values(list []syntax.Expr) []syntax.Expr {
	folded := make([]syntax.Expr, len(list))
	for i, e := range list {
		folded[i] = f.value(e)
	}
	return folded
}

// parts keeps an optional one that never applies, since a sender may still have it.
func (f *folder) parts(parts []syntax.Part) []syntax.Part {
	var kept []syntax.Part
	for _, part := range parts {
		part.Value = f.value(part.Value)
		part.When = f.when(part.When)
		if part.When != never || part.Optional {
			kept = append(kept, part)
		}
	}
	return kept
}

func (f *folder) join(join syntax.Join) syntax.Expr {
	join.Parts = f.parts(join.Parts)
	if join.Order != nil {
		join.Order = f.value(join.Order)
	}
	switch {
	case len(join.Parts) > 0:
		return &join
	case join.Form == syntax.JSON:
		return syntax.Literal("{}")
	}
	return never
}

// loop writes out the turns, if the list is known.
func (f *folder) loop(loop syntax.Loop) syntax.Expr {
	loop.List = f.value(loop.List)
	items, listed := f.items(loop.List, loop.Split)
	if !listed {
		loop.Body = f.value(loop.Body)
		return &loop
	}
	join := syntax.Join{Separator: loop.Separator, End: loop.End}
	for _, item := range items {
		join.Parts = append(join.Parts, syntax.Part{Label: item.name, Value: loop.For(syntax.Literal(item.name), never), When: item.when})
	}
	return f.join(join)
}

// listItem is one name of a list, and when it is there; nil means always.
type listItem struct {
	name string
	when syntax.Expr
}

// items reads a list that is fixed text, or has stretches of it under conditions.
func (f *Folded) items(list syntax.Expr, mark string) (items []listItem, listed bool) {
	if ref, isRef := list.(syntax.StepRef); mark == "" || isRef && f.Step(string(ref)).AsSent {
		return nil, false
	}
	for i, piece := range Pieces(resolve(&f.Definition, list)) {
		var when syntax.Expr
		if both := asCall(piece, "and"); both != nil {
			when = both.Args[0]
			piece = both.Args[1]
		}
		text, known := piece.(syntax.Literal)
		if !known || i > 0 && !strings.HasPrefix(string(text), mark) {
			return nil, false
		}
		for name := range strings.SplitSeq(string(text), mark) {
			if name = strings.Trim(name, " "); name != "" {
				items = append(items, listItem{name, when})
			}
		}
	}
	return items, true
}

// simplify works out a call whose result is known before the program runs.
func (f *folder) simplify(call *syntax.Call) syntax.Expr {
	subject := call.Args[0]
	isBody := subject == syntax.PlainBody || subject == syntax.Body && len(f.WrapOutputs) == 0
	switch name := call.Func.Name; {
	case call.Func.Kind == funcs.Special:
		return choose(call)
	case isBody && name == "is_xml":
		return syntax.Literal(funcs.Truth(f.plain == document.XML).Reveal())
	case isBody && name == "is_json" && f.plain == document.JSON:
		return Call("and", subject, syntax.Literal("true"))
	case isBody && name == "is_json":
		return never
	case name == "replace" && call.Args[1] == never:
		return subject
	case call.Func.Kind != funcs.Testing && call.Func.Kind != funcs.Editing || call.Func.Growth != nil && name != "replace":
		return call
	}
	var args []taint.Text
	for _, arg := range call.Args {
		literal, known := arg.(syntax.Literal)
		if !known || len(literal) > maxFolded {
			return call
		}
		args = append(args, taint.Plain(string(literal)))
	}
	result, err := call.Func.Apply(args[0], args[1:])
	if err != nil || call.Func.Has(funcs.Binary) || taint.Len(result) > maxFolded {
		return call
	}
	return syntax.Literal(result.Reveal())
}

func choose(call *syntax.Call) syntax.Expr {
	first, known := call.Args[0].(syntax.Literal)
	holds := first != never
	switch name := call.Func.Name; {
	case name == "and" && slices.Contains(call.Args, syntax.Expr(never)):
		return never
	case name == "or" && call.Args[1] == never:
		return call.Args[0]
	case !known || readsHeaders(call) || name == "fail":
		return call
	case name == "not":
		return syntax.Literal(funcs.Truth(!holds).Reveal())
	case name == "or" && holds:
		return first
	case name == "if" && !holds:
		return call.Args[2]
	}
	return call.Args[1]
}
