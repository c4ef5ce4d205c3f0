package eval

import (
	"slices"
	"strings"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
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

// extent is how much of an input a signature covers.
type extent int

const (
	none extent = iota
	some
	all
)

// coverage finds which inputs go into the signature, also by way of a header such
// as a digest.
type coverage struct {
	*evaluator
	inputs  map[syntax.Input]extent
	visited []*output
}

func (c *coverage) add(x syntax.Expr, how extent) {
	c.walk(x, func(x syntax.Expr) bool {
		switch x := x.(type) {
		case syntax.Input:
			c.inputs[x] = max(c.inputs[x], how)
		case *syntax.Call:
			if x.Func.Has(funcs.ReadsHeaders) {
				c.addHeaders(x, how)
				return false
			}
			// A function of a body that is given a path reads only what is there.
			if how == all && (x.Func.Has(funcs.Selects) || x.Func.ReadBody != nil && len(x.Args) > x.Func.MinArgs) {
				c.add(x, some)
				return false
			}
		}
		return true
	})
}

func (c *coverage) addHeaders(call *syntax.Call, how extent) {
	if call.Func.Name == "header_names" {
		return
	}
	names := c.headerNames(c.values(call.Args))
	for _, o := range c.outputs[inHead] {
		if o.InQuery || o.Default || slices.Contains(c.visited, o) || !slices.Contains(names, strings.ToLower(o.Name)) {
			continue
		}
		if o.Optional || c.wanted(o) {
			c.visited = append(c.visited, o)
			c.add(o.Value, how)
		}
	}
}

// uncovered names what the message has and its signature leaves open to change.
func (e *evaluator) uncovered() []string {
	c := coverage{evaluator: e, inputs: map[syntax.Input]extent{}}
	c.add(syntax.StepRef(syntax.SignatureStep), all)
	whole := max(c.inputs[syntax.URL], c.inputs[syntax.Target])
	var names []string
	for _, part := range []struct {
		name    string
		present bool
		covered extent
	}{
		{"method", true, c.inputs[syntax.Method]},
		{"path", true, max(whole, c.inputs[syntax.Path])},
		{"query", taint.Len(e.url.Query) > 0, max(whole, c.inputs[syntax.Query])},
		{"body", taint.Len(e.request.Body) > 0, max(c.inputs[syntax.Body], c.inputs[syntax.PlainBody])},
	} {
		switch {
		case part.present && part.covered == none:
			names = append(names, part.name)
		case part.present && part.covered == some:
			names = append(names, "part of the "+part.name)
		}
	}
	return names
}
