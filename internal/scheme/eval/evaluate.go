package eval

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/suggest"
	"sigpost/internal/text/weburl"
)

// workLimit bounds the bytes that one evaluation may handle, beyond a multiple
// of the body: a scheme file from a stranger can double a value at every step.
const workLimit = 16 << 20

// evaluator computes a scheme's values for one request. It does not stop at a
// missing variable or a failed function: it leaves a hole, so that the rest of
// the trace can still be shown.
type evaluator struct {
	def     *syntax.Definition
	request Request
	url     weburl.URL
	params  Params
	// now is zero if the time of signing is not known.
	now time.Time
	// signing lets header() see the headers that are about to be added.
	signing bool
	// sent holds values read back from the request. They win over computed ones.
	sent map[syntax.Expr]Text
	// required holds optional variables that a rule has made necessary.
	required []string

	steps   []stepResult
	reading []string // the headers being computed, to catch a cycle
	budget  int
	missing []string
	err     error
}

type stepResult struct {
	started, done bool
	parts         []Part
	input, value  Text
}

func newEvaluator(def *syntax.Definition, request Request, url weburl.URL, params Params) *evaluator {
	return &evaluator{
		def: def, request: request, url: url, params: params,
		sent: map[syntax.Expr]Text{}, steps: make([]stepResult, len(def.Steps)),
		budget: workLimit + 128*taint.Len(request.Body),
	}
}

func checkOptions(def *syntax.Definition, options map[string]string) error {
	for name, value := range options {
		i := slices.IndexFunc(def.Options, func(o syntax.Option) bool { return o.Name == name })
		if i < 0 {
			var names []string
			for _, o := range def.Options {
				names = append(names, o.Name)
			}
			return fmt.Errorf("%s has no option %q%s; its options: %s", def.Name, name, suggest.Hint(name, names), cmp.Or(strings.Join(names, ", "), "none"))
		}
		if values := def.Options[i].Values; len(values) > 0 && value != "" && !slices.Contains(values, value) {
			return fmt.Errorf("option %s is %q; use one of %s", name, value, strings.Join(values, ", "))
		}
	}
	return nil
}

// forget drops what was computed, after something it may rest on has changed.
func (e *evaluator) forget() {
	clear(e.steps)
	e.missing = nil
}

func (e *evaluator) fail(name string, err error) Text {
	e.err = cmp.Or(e.err, err)
	return taint.Unknown(name)
}

// failure returns what stops the result from being used.
func (e *evaluator) failure() error {
	if e.err != nil || len(e.missing) == 0 {
		return e.err
	}
	var names []string
	for _, v := range e.def.Variables {
		if slices.Contains(e.missing, v.Name) {
			names = append(names, v.Name)
		}
	}
	return &MissingError{Names: names}
}

// applies reports whether a condition holds, or might once its holes are filled.
func (e *evaluator) applies(condition syntax.Expr) bool {
	return condition == nil || taint.Len(e.value(condition)) > 0
}

func (e *evaluator) value(x syntax.Expr) Text {
	if value, found := e.sent[x]; found {
		return value
	}
	switch x := x.(type) {
	case syntax.Literal:
		return Plain(string(x))
	case syntax.Input:
		return e.input(x)
	case syntax.VariableRef:
		return e.variable(string(x))
	case syntax.OptionRef:
		return Plain(e.option(string(x)))
	case syntax.StepRef:
		return e.step(e.def.StepIndex(string(x))).value
	case syntax.Clock:
		if e.now.IsZero() {
			return e.absent("time", "the scheme signs the time, and none was given")
		}
		return Plain(x.Format(e.now))
	case *syntax.Template:
		pieces := e.values(x.Pieces)
		for i := range pieces {
			pieces[i] = e.spend(pieces[i])
		}
		return taint.Concat(pieces...)
	case *syntax.Join:
		value, _ := e.join(x)
		return value
	case *syntax.Call:
		if x.Func.Kind == funcs.Special {
			return e.special(x)
		}
		return e.apply(x, e.value(x.Args[0]))
	}
	panic(fmt.Sprintf("eval: unknown expression %T", x))
}

// absent is the hole for a time or nonce. A verifier reads those from the
// request, and has already reported it if they are not there.
func (e *evaluator) absent(name, message string) Text {
	if e.signing {
		return e.fail(name, errors.New(message))
	}
	return taint.Unknown(name)
}

func (e *evaluator) values(list []syntax.Expr) []Text {
	values := make([]Text, len(list))
	for i, x := range list {
		values[i] = e.value(x)
	}
	return values
}

// spend charges for a value before it is copied or read, and returns a hole in its
// place once the budget is gone.
func (e *evaluator) spend(value Text) Text {
	if e.budget >= 0 {
		e.budget -= funcs.Weight(value)
	}
	if e.budget < 0 {
		return e.fail("too large", fmt.Errorf("the scheme's steps grow more than %d MiB beyond the request; look for ones that repeat one another", workLimit>>20))
	}
	return value
}

func (e *evaluator) input(input syntax.Input) Text {
	switch input {
	case syntax.Method:
		return Plain(e.request.Method)
	case syntax.URL:
		return e.url.Text()
	case syntax.Host:
		return e.header("host")
	case syntax.Path:
		return e.url.Path
	case syntax.Query:
		return e.url.Query
	case syntax.Target:
		return e.url.Target()
	case syntax.Body:
		return e.request.Body
	}
	if !e.signing || e.params.Nonce == "" {
		return e.absent("nonce", "the scheme signs a nonce, and none was given")
	}
	return Plain(e.params.Nonce)
}

func (e *evaluator) supplied(variable string) bool {
	return taint.Len(e.params.Variables[variable]) > 0
}

func (e *evaluator) variable(name string) Text {
	declared, _ := e.def.Variable(name)
	value := e.params.Variables[name]
	_, hole := taint.FirstUnknown(value)
	switch {
	case hole:
		e.missing = append(e.missing, name)
	case !e.supplied(name) && (!declared.Optional || slices.Contains(e.required, name)):
		e.missing = append(e.missing, name)
		return taint.Unknown(name)
	}
	if declared.Secret {
		return taint.Conceal(value)
	}
	return value
}

func (e *evaluator) option(name string) string {
	i := slices.IndexFunc(e.def.Options, func(o syntax.Option) bool { return o.Name == name })
	return cmp.Or(e.params.Options[name], e.def.Options[i].Default)
}

func (e *evaluator) step(i int) stepResult {
	definition := &e.def.Steps[i]
	switch known := e.steps[i]; {
	case known.done:
		return known
	case known.started:
		return stepResult{value: e.fail(definition.Name, fmt.Errorf("step %s reads a header that is made from it", definition.Name))}
	}
	e.steps[i].started = true
	result := stepResult{done: true}
	if value, found := e.sent[syntax.StepRef(definition.Name)]; found {
		result.value = value
	} else if e.applies(definition.When) {
		head, calls := syntax.Pipeline(definition.Value)
		if join, isJoin := head.(*syntax.Join); isJoin {
			result.value, result.parts = e.join(join)
		} else if result.value = e.value(head); len(calls) > 0 {
			result.input = result.value
		}
		for _, call := range calls {
			result.value = e.apply(call, result.value)
		}
	}
	if definition.Secret {
		result.value = taint.Conceal(result.value)
	}
	e.steps[i] = result
	return result
}

func (e *evaluator) activeParts(join *syntax.Join) []syntax.Part {
	if !slices.ContainsFunc(join.Parts, func(p syntax.Part) bool { return p.When != nil }) {
		return join.Parts
	}
	return slices.DeleteFunc(slices.Clone(join.Parts), func(p syntax.Part) bool { return !e.applies(p.When) })
}

// join labels each part together with the separator that follows it.
func (e *evaluator) join(join *syntax.Join) (Text, []Part) {
	active := e.activeParts(join)
	if join.Form == syntax.JSON && len(active) == 0 {
		return Plain("{}"), nil
	}
	parts, pieces := make([]Part, len(active)), make([]Text, len(active))
	for i, part := range active {
		value := e.spend(e.value(part.Value))
		parts[i] = Part{part.Label, part.Source, value}
		after := join.Separator
		if i == len(active)-1 {
			after = join.End
		}
		if join.Form == syntax.JSON {
			value, after = jsonMember(part, value, i == 0, i == len(active)-1)
		}
		pieces[i] = taint.Label(taint.Concat(value, e.spend(Plain(after))), part.Label)
	}
	return taint.Concat(pieces...), parts
}

func jsonMember(part syntax.Part, value Text, first, last bool) (member Text, after string) {
	before, after := `"`+funcs.JSONEscape(part.Label)+`":`, ","
	if first {
		before = "{" + before
	}
	if last {
		after = "}"
	}
	if part.Bare {
		return taint.Concat(Plain(before), value), after
	}
	return taint.Concat(Plain(before+`"`), taint.Map(value, funcs.JSONEscape)), `"` + after
}

func (e *evaluator) apply(call *syntax.Call, in Text) Text {
	args := e.values(call.Args[1:])
	for i := range args {
		args[i] = e.spend(args[i])
	}
	// The functions that multiply their input pay before they do it.
	if call.Func.Growth != nil && e.budget >= 0 {
		e.budget -= call.Func.Growth(in, args)
	}
	in = e.spend(in)
	if name, hole := taint.FirstUnknown(in); hole && !call.Func.Has(funcs.KeepsHoles) {
		return taint.Unknown(name)
	}
	for _, arg := range args {
		if name, hole := taint.FirstUnknown(arg); hole {
			return taint.Unknown(name)
		}
	}
	out, err := call.Func.Apply(in, args)
	if err != nil {
		name := syntax.Name(call.Args[0])
		return e.fail(name, fmt.Errorf("%s %w", name, err))
	}
	return e.spend(out)
}

func (e *evaluator) special(call *syntax.Call) Text {
	first := e.value(call.Args[0])
	_, hole := taint.FirstUnknown(first)
	holds := taint.Len(first) > 0
	switch name := call.Func.Name; {
	case hole, name == "or" && holds, name == "and" && !holds:
		return first
	case name == "or", name == "and", name == "if" && holds:
		return e.value(call.Args[1])
	case name == "if":
		return e.value(call.Args[2])
	case name == "not":
		return funcs.Truth(!holds)
	case name == "header":
		return e.header(first.Reveal())
	}
	names := e.headerNames(append(e.values(call.Args[1:]), first))
	if call.Func.Name == "header_names" {
		return Plain(strings.Join(names, ";"))
	}
	return e.headerLines(names)
}
