package eval

import (
	"slices"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
)

const visitCost = 32

// walk visits what x is made from for this message: only the branches that are
// taken, and no conditions. It goes below a node if visit returns true.
func (e *evaluator) walk(x syntax.Expr, visit func(syntax.Expr) bool) {
	// Loops within loops multiply, so each visit is paid for.
	e.budget -= visitCost
	if hasHole(e.spend(Text{})) || !visit(x) {
		return
	}
	switch x := x.(type) {
	case syntax.StepRef:
		step := e.def.Step(string(x))
		_, stated := e.fixed(x)
		if (!stated || !step.AsSent) && e.applies(step.When) {
			e.walk(step.Value, visit)
		}
	case *syntax.Template:
		e.walkAll(x.Pieces, visit)
	case *syntax.Join:
		for _, part := range e.activeParts(x) {
			if !part.Default {
				e.walk(part.Value, visit)
			}
		}
	case *syntax.Loop:
		e.walk(x.List, visit)
		items, _ := e.items(x)
		e.forEach(items, func(string) { e.walk(x.Body, visit) })
	case *syntax.Call:
		e.walkAll(e.takenArguments(x), visit)
	}
}

func (e *evaluator) walkAll(list []syntax.Expr, visit func(syntax.Expr) bool) {
	for _, x := range list {
		e.walk(x, visit)
	}
}

func (e *evaluator) takenArguments(call *syntax.Call) []syntax.Expr {
	switch name := call.Func.Name; {
	case call.Func.Kind == funcs.Testing, name == "not":
		return nil
	case name == "if":
		if branch := e.chosen(call); branch != syntax.Expr(call) {
			return []syntax.Expr{branch}
		}
		return call.Args[1:]
	case name == "and" && e.applies(call.Args[0]):
		return call.Args[1:]
	case name == "and":
		return nil
	case name == "or" && e.applies(call.Args[0]):
		return call.Args[:1]
	}
	return call.Args
}

// needs reports whether the signature cannot be computed without part.
func (e *evaluator) needs(part syntax.Expr) bool {
	seen := map[syntax.StepRef]bool{}
	var reaches func(x syntax.Expr) bool
	reaches = func(x syntax.Expr) bool {
		ref, isRef := x.(syntax.StepRef)
		if _, stated := e.fixed(x); stated || isRef && seen[ref] {
			return false
		}
		if isRef {
			seen[ref] = true
			return reaches(e.def.Step(string(ref)).Value)
		}
		return x == part || slices.ContainsFunc(syntax.Children(x), reaches)
	}
	return e.signed && reaches(syntax.StepRef(syntax.SignatureStep))
}
