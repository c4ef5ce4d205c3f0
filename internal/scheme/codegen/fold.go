package codegen

import (
	"cmp"
	"errors"
	"slices"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
)

// Limits that keep a scheme from a stranger from filling memory: on a literal
// that is worked on in advance, and on the nodes of a program.
const (
	maxFolded = 4096
	maxSize   = 50_000
)

type folder struct {
	options map[string]string
	// skipped holds the steps that never apply.
	skipped map[syntax.StepRef]bool
}

const never = syntax.Literal("")

// Fold returns a copy of a scheme with its options decided. Whatever they rule
// out is gone, and so are the rules that do not change what is sent.
func Fold(def *syntax.Definition, options map[string]string) (*syntax.Definition, error) {
	if tooLarge(def) {
		return nil, errors.New("the scheme has an expression that is too deeply nested to write as code; split it into steps")
	}
	f := folder{map[string]string{}, map[syntax.StepRef]bool{}}
	for _, option := range def.Options {
		f.options[option.Name] = cmp.Or(options[option.Name], option.Default)
	}
	folded := *def
	folded.Steps, folded.Outputs, folded.Rules = nil, nil, nil
	for _, step := range def.Steps {
		step.Value, step.When = f.value(step.Value), f.when(step.When)
		f.skipped[syntax.StepRef(step.Name)] = step.When == never
		folded.Steps = append(folded.Steps, step)
	}
	for _, output := range def.Outputs {
		if output.Value, output.When = f.value(output.Value), f.when(output.When); output.When != never {
			folded.Outputs = append(folded.Outputs, output)
		}
	}
	for _, rule := range def.Rules {
		if rule.When = f.condition(rule.When); rule.When != never && (rule.Effect == syntax.Refuse || rule.Effect == syntax.Unsigned) {
			folded.Rules = append(folded.Rules, rule)
		}
	}
	return &folded, nil
}

func tooLarge(def *syntax.Definition) bool {
	var all []syntax.Expr
	for _, step := range def.Steps {
		all = append(all, step.When, step.Value)
	}
	for _, output := range def.Outputs {
		all = append(all, output.When, output.Value)
	}
	for _, rule := range def.Rules {
		all = append(all, rule.When)
	}
	return size(&syntax.Template{Pieces: all}) > maxSize
}

// size counts the nodes that translating e may write. Some calls repeat their
// arguments, so a chain of them grows by doubling.
func size(e syntax.Expr) int {
	args, total := Children(e), 1
	for _, arg := range args {
		total += size(arg)
	}
	switch {
	case isKind(e, funcs.Testing):
		total *= max(1, len(args)-1)
	case isCall(e, "or") && mayFail(args[1]):
		total *= 2
	case isCall(e, "replace"):
		if old, known := args[1].(syntax.Literal); !known || old == never {
			total *= 2
		}
	}
	return min(total, maxSize+1)
}

// when returns nil for a condition that always holds.
func (f folder) when(e syntax.Expr) syntax.Expr {
	if e == nil {
		return nil
	}
	e = f.condition(e)
	if literal, is := e.(syntax.Literal); is && literal != never {
		return nil
	}
	return e
}

// condition can drop more than value, since only emptiness matters.
func (f folder) condition(e syntax.Expr) syntax.Expr {
	e = f.value(e)
	if isCall(e, "and") {
		if _, holds := Children(e)[1].(syntax.Literal); holds {
			return Children(e)[0]
		}
	}
	return e
}

func (f folder) value(e syntax.Expr) syntax.Expr {
	switch e := e.(type) {
	case syntax.OptionRef:
		return syntax.Literal(f.options[string(e)])
	case syntax.StepRef:
		if f.skipped[e] {
			return never
		}
	case *syntax.Template:
		return Concat(f.values(e.Pieces)...)
	case *syntax.Join:
		return f.join(*e)
	case *syntax.Call:
		return simplify(&syntax.Call{Func: e.Func, Args: f.values(e.Args)})
	}
	return e
}

func (f folder) values(list []syntax.Expr) []syntax.Expr {
	folded := make([]syntax.Expr, len(list))
	for i, e := range list {
		folded[i] = f.value(e)
	}
	return folded
}

func (f folder) join(join syntax.Join) syntax.Expr {
	var parts []syntax.Part
	for _, part := range join.Parts {
		if part.Value, part.When = f.value(part.Value), f.when(part.When); part.When != never {
			parts = append(parts, part)
		}
	}
	switch join.Parts = parts; {
	case len(parts) > 0:
		return &join
	case join.Form == syntax.JSON:
		return syntax.Literal("{}")
	}
	return never
}

// simplify works out a call whose result is known before the program runs.
func simplify(call *syntax.Call) syntax.Expr {
	if call.Func.Kind == funcs.Special {
		return choose(call)
	}
	if call.Func.Name == "replace" {
		// Languages disagree about replacing the empty text; the scheme does nothing.
		if old, known := call.Args[1].(syntax.Literal); !known || old == never {
			return choose(&syntax.Call{Func: funcs.Lookup("if"), Args: []syntax.Expr{call.Args[1], call, call.Args[0]}})
		}
	}
	if call.Func.Kind != funcs.Testing && call.Func.Kind != funcs.Editing {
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
	if err != nil {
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
	case !known || readsHeaders(call):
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
