package eval

import (
	"slices"
	"strings"

	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
)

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
	// picks are the calls that took part of a body or a list.
	picks []pick
}

// cover works the coverage out once, when all of the message has been read.
func (v *verifier) cover() *coverage {
	if v.coverage == nil {
		v.coverage = &coverage{evaluator: &v.evaluator, inputs: map[syntax.Input]extent{}}
		v.coverage.add(syntax.StepRef(syntax.SignatureStep), all)
	}
	return v.coverage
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
			if c.notePick(x) || x.Func.Has(funcs.Selects) {
				c.addPicked(x, how)
				return false
			}
		}
		return true
	})
}

// addPicked counts the input of a call in part, and its arguments no higher.
func (c *coverage) addPicked(call *syntax.Call, how extent) {
	for _, arg := range call.Args {
		c.add(arg, min(how, some))
	}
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

// notePick reports whether a call passes over some of its input in this message.
func (c *coverage) notePick(call *syntax.Call) bool {
	f := call.Func
	if !f.Has(funcs.TakesPath|funcs.TakesName|funcs.Filters) && f.ReadBody == nil {
		return false
	}
	in, known := c.tentative(call.Args[0])
	if !known {
		return f.Has(funcs.TakesPath) && len(call.Args) > 1
	}
	p := pick{source: call.Args[0], text: in, isList: f.Has(funcs.TakesList)}
	if f.Has(funcs.TakesPath|funcs.TakesName) && len(call.Args) > 1 {
		p.path = c.value(call.Args[1]).Reveal()
	}
	if f.Has(funcs.Filters) {
		p.kept, p.dropped = c.filtered(call, in)
	}
	if p.path == "" && len(p.dropped) == 0 && (p.isList || !c.hasSideMarkup(in)) {
		return false
	}
	c.picks = append(c.picks, p)
	return true
}

// filtered returns the items that a call keeps, and those that it leaves out.
func (c *coverage) filtered(call *syntax.Call, in Text) (kept, dropped []funcs.Pair) {
	whole := in
	if call.Func.ReadBody != nil {
		whole = c.apply(&syntax.Call{Func: funcs.Lookup("members"), Args: call.Args}, in)
	}
	kept = funcs.Pairs(c.apply(call, in))
	left := map[[2]string]int{}
	for _, pair := range kept {
		left[revealed(pair)]++
	}
	for _, pair := range funcs.Pairs(whole) {
		left[revealed(pair)]--
		if left[revealed(pair)] < 0 {
			dropped = append(dropped, pair)
		}
	}
	return kept, dropped
}

func revealed(pair funcs.Pair) [2]string { return [2]string{pair.Name.Reveal(), pair.Value.Reveal()} }

// hasSideMarkup reports whether a body is XML that says more than its members do.
func (c *coverage) hasSideMarkup(text Text) bool {
	body, err := c.parse(text)
	return err == nil && body.Format == document.XML && (body.HasAttributes || body.Hazard != "")
}

// of returns how much of an input is covered, also by way of another that holds it.
func (c *coverage) of(input syntax.Input) extent {
	switch input {
	case syntax.Path, syntax.Query:
		return max(c.inputs[input], c.inputs[syntax.URL], c.inputs[syntax.Target])
	case syntax.Body:
		if len(c.def.WrapOutputs) > 0 {
			return c.inputs[syntax.Body]
		}
		return c.of(syntax.PlainBody)
	case syntax.PlainBody:
		return max(c.inputs[syntax.Body], c.inputs[syntax.PlainBody])
	}
	return c.inputs[input]
}

// uncovered names what the message has and its signature leaves open to change.
func (v *verifier) uncovered() []string {
	c := v.cover()
	body := c.of(syntax.PlainBody)
	// Whole items of a batch can be left out or repeated.
	if v.def.Batch != "" || v.hasStrays && c.of(syntax.Body) != all {
		body = min(body, some)
	}
	var names []string
	for _, part := range []struct {
		name    string
		present bool
		covered extent
	}{
		{"method", true, c.of(syntax.Method)},
		{"path", true, c.of(syntax.Path)},
		{"query", taint.Len(v.url.Query) > 0, c.of(syntax.Query)},
		{"body", taint.Len(v.request.Body) > 0, body},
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

// wrapperHasStrays reports whether the body has members that its wrapper does not name.
func (v *verifier) wrapperHasStrays() bool {
	if v.outputs[inWrapper][0].Name == "" {
		return false
	}
	body, err := v.parse(v.request.Body)
	return err == nil && hasStrays(body.Root, wrapperNodes(body, v.outputs[inWrapper]))
}

func hasStrays(parent *document.Node, own []*document.Node) bool {
	return slices.ContainsFunc(parent.Members(), func(member *document.Node) bool {
		return !slices.Contains(own, member) && (!slices.ContainsFunc(own, member.Holds) || hasStrays(member, own))
	})
}

// restsOnSecret reports whether a secret really went into this signature. A list
// that the sender chooses may have left it out.
func (v *verifier) restsOnSecret() bool {
	holdsSecret := func(x syntax.Expr) bool {
		value, _ := v.tentative(x)
		return taint.HasSecret(value)
	}
	signature := syntax.StepRef(syntax.SignatureStep)
	found := v.signingCall() != nil || holdsSecret(signature)
	v.walk(signature, func(x syntax.Expr) bool {
		call, isCall := x.(*syntax.Call)
		if !found && isCall && call.Func.Has(funcs.Binary) && call.Func.Kind != funcs.Decoding {
			found = slices.ContainsFunc(call.Args, holdsSecret)
		}
		return !found
	})
	return found
}
