package codegen

import (
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
)

const envPrefix = "$env "

// Env stands for a variable of the program's environment.
func Env(name string) syntax.Expr { return syntax.VariableRef(envPrefix + name) }

// EnvName undoes [Env].
func EnvName(e syntax.Expr) (name string, ok bool) {
	ref, _ := e.(syntax.VariableRef)
	return strings.CutPrefix(string(ref), envPrefix)
}

// Drawn stands for a dynamic value, such as "$uuid", that the program draws
// once. Values with different ids are drawn apart.
func Drawn(dynamic string, id int) syntax.Expr {
	return syntax.VariableRef(fmt.Sprintf("%s %d", dynamic, id))
}

// Call applies the language's function of that name.
func Call(name string, args ...syntax.Expr) syntax.Expr {
	return &syntax.Call{Func: funcs.Lookup(name), Args: args}
}

// Concat joins expressions, and runs neighbouring literals together.
func Concat(pieces ...syntax.Expr) syntax.Expr {
	var flat []syntax.Expr
	for _, piece := range pieces {
		for _, piece := range Pieces(piece) {
			literal, isLiteral := piece.(syntax.Literal)
			if isLiteral && len(flat) > 0 {
				if before, follows := flat[len(flat)-1].(syntax.Literal); follows {
					flat[len(flat)-1] = before + literal
					continue
				}
			}
			if !isLiteral || literal != "" {
				flat = append(flat, piece)
			}
		}
	}
	switch len(flat) {
	case 0:
		return syntax.Literal("")
	case 1:
		return flat[0]
	}
	return &syntax.Template{Pieces: flat}
}

// Pieces undoes [Concat].
func Pieces(e syntax.Expr) []syntax.Expr {
	if template, is := e.(*syntax.Template); is {
		return template.Pieces
	}
	return []syntax.Expr{e}
}

// Contains reports whether match accepts e or any node under it.
func Contains(e syntax.Expr, match func(syntax.Expr) bool) bool {
	return e != nil && (match(e) || slices.ContainsFunc(syntax.Children(e), func(child syntax.Expr) bool { return Contains(child, match) }))
}

// asCall returns e if it calls one of the named functions, and otherwise nil.
func asCall(e syntax.Expr, names ...string) *syntax.Call {
	if call, is := e.(*syntax.Call); is && slices.Contains(names, call.Func.Name) {
		return call
	}
	return nil
}

func isKind(e syntax.Expr, kind funcs.Kind) bool {
	call, is := e.(*syntax.Call)
	return is && call.Func.Kind == kind
}

func readsHeaders(e syntax.Expr) bool {
	call, is := e.(*syntax.Call)
	return is && call.Func.Has(funcs.ReadsHeaders)
}

func isClock(e syntax.Expr) bool {
	_, is := e.(syntax.Clock)
	return is
}

// among makes a test for any of the nodes.
func among(nodes ...syntax.Expr) func(syntax.Expr) bool {
	return func(e syntax.Expr) bool { return slices.Contains(nodes, e) }
}

// reaches is Contains, and follows references to steps. Unlike the definition's
// own walk, it looks in conditions too.
func reaches(def *syntax.Definition, e syntax.Expr, match func(syntax.Expr) bool) bool {
	seen := map[syntax.StepRef]bool{}
	var visit func(syntax.Expr) bool
	visit = func(e syntax.Expr) bool {
		ref, isRef := e.(syntax.StepRef)
		if found := match(e); found || !isRef || seen[ref] {
			return found
		}
		seen[ref] = true
		step := def.Step(string(ref))
		return Contains(step.When, visit) || Contains(step.Value, visit)
	}
	return Contains(e, visit)
}

// uses reports whether match accepts anything that signing may compute.
func uses(def *syntax.Definition, match func(syntax.Expr) bool) bool {
	inRule := func(r syntax.Rule) bool { return reaches(def, r.When, match) }
	inOutput := func(o syntax.Output) bool { return reaches(def, o.When, match) || reaches(def, o.Value, match) }
	return slices.ContainsFunc(def.Rules, inRule) || slices.ContainsFunc(def.AllOutputs(), inOutput)
}

// resolve follows references to steps that always apply.
func resolve(def *syntax.Definition, e syntax.Expr) syntax.Expr {
	for {
		ref, isRef := e.(syntax.StepRef)
		if !isRef || def.Step(string(ref)).When != nil {
			return e
		}
		e = def.Step(string(ref)).Value
	}
}

// mayName reports whether a call that reads headers could read this one.
func mayName(def *syntax.Definition, call syntax.Expr, header string) bool {
	header = strings.ToLower(header)
	fits := func(pattern string) bool {
		prefix, wild := strings.CutSuffix(pattern, "*")
		return header == pattern || wild && strings.HasPrefix(header, prefix)
	}
	return slices.ContainsFunc(syntax.Children(call), func(arg syntax.Expr) bool {
		if ref, isRef := arg.(syntax.StepRef); isRef && !def.Step(string(ref)).AsSent {
			arg = def.Step(string(ref)).Value
		}
		if asCall(arg, "header_names") != nil {
			return mayName(def, arg, header)
		}
		list, known := arg.(syntax.Literal)
		return !known || slices.ContainsFunc(strings.Split(strings.ToLower(string(list)), ";"), fits)
	})
}

// Reads reports whether the scheme may read the named header.
func Reads(def *syntax.Definition, header string) bool {
	return uses(def, func(e syntax.Expr) bool { return readsHeaders(e) && mayName(def, e, header) })
}

// Varies reports whether an output is made from the time, the nonce or the
// request, so that a value typed for one request is wrong for the next.
func Varies(def *syntax.Definition, output syntax.Output) bool {
	return def.CarriesSignature(output.Value) || def.Reaches(output.Value, func(e syntax.Expr) bool {
		_, isInput := e.(syntax.Input)
		return isInput || isClock(e) || readsHeaders(e)
	})
}

// KeyedSteps names the steps that only a key can give a value, since they ask for
// its type. [Settings] takes their values.
func KeyedSteps(def *syntax.Definition) []string {
	var names []string
	for _, step := range def.Steps {
		if Contains(step.Value, func(e syntax.Expr) bool { return asCall(e, "key_type") != nil }) {
			names = append(names, step.Name)
		}
	}
	return names
}
