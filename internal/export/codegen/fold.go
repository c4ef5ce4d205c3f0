package codegen

import (
	"cmp"
	"errors"
	"slices"

	"sigpost/internal/lang"
	"sigpost/internal/taint"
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
	skipped map[lang.StepRef]bool
}

const never = lang.Literal("")

// Fold returns a copy of a scheme with its options decided. Whatever they rule
// out is gone, and so are the rules that do not change what is sent.
func Fold(def *lang.Definition, options map[string]string) (*lang.Definition, error) {
	if tooLarge(def) {
		return nil, errors.New("the scheme has an expression that is too deeply nested to write as code; split it into steps")
	}
	f := folder{map[string]string{}, map[lang.StepRef]bool{}}
	for _, option := range def.Options {
		f.options[option.Name] = cmp.Or(options[option.Name], option.Default)
	}
	folded := *def
	folded.Steps, folded.Outputs, folded.Rules = nil, nil, nil
	for _, step := range def.Steps {
		step.Value, step.When = f.value(step.Value), f.when(step.When)
		f.skipped[lang.StepRef(step.Name)] = step.When == never
		folded.Steps = append(folded.Steps, step)
	}
	for _, output := range def.Outputs {
		if output.Value, output.When = f.value(output.Value), f.when(output.When); output.When != never {
			folded.Outputs = append(folded.Outputs, output)
		}
	}
	for _, rule := range def.Rules {
		if rule.When = f.condition(rule.When); rule.When != never && (rule.Effect == lang.Refuse || rule.Effect == lang.Unsigned) {
			folded.Rules = append(folded.Rules, rule)
		}
	}
	return &folded, nil
}

func tooLarge(def *lang.Definition) bool {
	var all []lang.Expr
	for _, step := range def.Steps {
		all = append(all, step.When, step.Value)
	}
	for _, output := range def.Outputs {
		all = append(all, output.When, output.Value)
	}
	for _, rule := range def.Rules {
		all = append(all, rule.When)
	}
	return size(&lang.Template{Pieces: all}) > maxSize
}

// size counts the nodes that translating e may write. Some calls repeat their
// arguments, so a chain of them grows by doubling.
func size(e lang.Expr) int {
	args, total := Children(e), 1
	for _, arg := range args {
		total += size(arg)
	}
	switch {
	case isKind(e, lang.Testing):
		total *= max(1, len(args)-1)
	case isCall(e, "or") && mayFail(args[1]):
		total *= 2
	case isCall(e, "replace"):
		if old, known := args[1].(lang.Literal); !known || old == never {
			total *= 2
		}
	}
	return min(total, maxSize+1)
}

// when returns nil for a condition that always holds.
func (f folder) when(e lang.Expr) lang.Expr {
	if e == nil {
		return nil
	}
	e = f.condition(e)
	if literal, is := e.(lang.Literal); is && literal != never {
		return nil
	}
	return e
}

// condition can drop more than value, since only emptiness matters.
func (f folder) condition(e lang.Expr) lang.Expr {
	e = f.value(e)
	if isCall(e, "and") {
		if _, holds := Children(e)[1].(lang.Literal); holds {
			return Children(e)[0]
		}
	}
	return e
}

func (f folder) value(e lang.Expr) lang.Expr {
	switch e := e.(type) {
	case lang.OptionRef:
		return lang.Literal(f.options[string(e)])
	case lang.StepRef:
		if f.skipped[e] {
			return never
		}
	case *lang.Template:
		return Concat(f.values(e.Pieces)...)
	case *lang.Join:
		return f.join(*e)
	case *lang.Call:
		return simplify(&lang.Call{Func: e.Func, Args: f.values(e.Args)})
	}
	return e
}

func (f folder) values(list []lang.Expr) []lang.Expr {
	folded := make([]lang.Expr, len(list))
	for i, e := range list {
		folded[i] = f.value(e)
	}
	return folded
}

func (f folder) join(join lang.Join) lang.Expr {
	var parts []lang.Part
	for _, part := range join.Parts {
		if part.Value, part.When = f.value(part.Value), f.when(part.When); part.When != never {
			parts = append(parts, part)
		}
	}
	switch join.Parts = parts; {
	case len(parts) > 0:
		return &join
	case join.Form == lang.JSON:
		return lang.Literal("{}")
	}
	return never
}

// simplify works out a call whose result is known before the program runs.
func simplify(call *lang.Call) lang.Expr {
	if call.Func.Kind == lang.Special {
		return choose(call)
	}
	if call.Func.Name == "replace" {
		// Languages disagree about replacing the empty text; the scheme does nothing.
		if old, known := call.Args[1].(lang.Literal); !known || old == never {
			return choose(&lang.Call{Func: lang.Lookup("if"), Args: []lang.Expr{call.Args[1], call, call.Args[0]}})
		}
	}
	if call.Func.Kind != lang.Testing && call.Func.Kind != lang.Editing {
		return call
	}
	var args []taint.Text
	for _, arg := range call.Args {
		literal, known := arg.(lang.Literal)
		if !known || len(literal) > maxFolded {
			return call
		}
		args = append(args, taint.Plain(string(literal)))
	}
	result, _ := call.Func.Apply(args[0], args[1:]) // these kinds cannot fail
	return lang.Literal(result.Reveal())
}

func choose(call *lang.Call) lang.Expr {
	first, known := call.Args[0].(lang.Literal)
	holds := first != never
	switch name := call.Func.Name; {
	case name == "and" && slices.Contains(call.Args, lang.Expr(never)):
		return never
	case name == "or" && call.Args[1] == never:
		return call.Args[0]
	case !known || readsHeaders(call):
		return call
	case name == "not":
		return lang.Literal(lang.Truth(!holds).Reveal())
	case name == "or" && holds:
		return first
	case name == "if" && !holds:
		return call.Args[2]
	}
	return call.Args[1]
}
