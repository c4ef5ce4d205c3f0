package explain

import (
	"slices"
	"strings"

	"sigpost/internal/scheme/document"
)

// condition is something about an observation that a script may branch on.
type condition struct {
	expr  string
	holds func(*Observation) bool
}

func (c *condition) fits(wanted map[*Observation]bool) bool {
	for o, want := range wanted {
		if c.holds(o) != want {
			return false
		}
	}
	return true
}

func isAlways(wanted map[*Observation]bool) bool {
	for _, want := range wanted {
		if !want {
			return false
		}
	}
	return true
}

// Condition returns an expression that is true in just the observations for
// which holds is. It is empty if that is all of them.
func (e *Explainer) Condition(holds func(*Observation) bool) (expr string, found bool) {
	wanted := map[*Observation]bool{}
	for _, o := range e.observations {
		wanted[o] = holds(o)
	}
	if isAlways(wanted) {
		return "", true
	}
	c := e.findCondition(wanted)
	if c == nil {
		return "", false
	}
	return c.expr, true
}

// findCondition returns the simplest condition that fits, or nil.
func (e *Explainer) findCondition(wanted map[*Observation]bool) *condition {
	simple := e.simpleConditions(wanted)
	for _, c := range simple {
		if c.fits(wanted) {
			return c
		}
	}
	for i, a := range simple {
		for _, b := range simple[i+1:] {
			both := &condition{a.expr + " and " + b.expr, func(o *Observation) bool { return a.holds(o) && b.holds(o) }}
			if both.fits(wanted) {
				return both
			}
			either := &condition{a.expr + " or " + b.expr, func(o *Observation) bool { return a.holds(o) || b.holds(o) }}
			if either.fits(wanted) {
				return either
			}
		}
	}
	return nil
}

func (e *Explainer) simpleConditions(wanted map[*Observation]bool) []*condition {
	terms := []*Term{e.catalog.body, e.catalog.query}
	for _, name := range e.options.Headers {
		terms = append(terms, HeaderTerm(name))
	}
	var list []*condition
	for _, t := range terms {
		list = append(list, &condition{t.Expr(), func(o *Observation) bool {
			value, _ := t.Value(o)
			return value != ""
		}})
	}
	for _, name := range e.options.Variables {
		list = append(list, &condition{name, func(o *Observation) bool { return o.Variables[name] != "" }})
	}
	list = append(list, &condition{"body | is_json", func(o *Observation) bool {
		return document.FormatOf(o.Request.Body) == document.JSON
	}})
	for _, kind := range []string{"json", "urlencoded"} {
		list = append(list, &condition{
			expr:  "header('content-type') | contains('" + kind + "')",
			holds: func(o *Observation) bool { return strings.Contains(o.Request.header("content-type"), kind) },
		})
	}
	for _, c := range slices.Clone(list) {
		list = append(list, not(c))
	}
	// The method comes after the body and the query, and before their opposites.
	return slices.Insert(list, 2, methodConditions(wanted)...)
}

func not(c *condition) *condition {
	return &condition{"not " + c.expr, func(o *Observation) bool { return !c.holds(o) }}
}

// methodConditions returns tests for the methods that are ever wanted and always
// wanted. Each names the shorter side, as a script would.
func methodConditions(wanted map[*Observation]bool) []*condition {
	ever := map[bool][]string{}
	for o, want := range wanted {
		ever[want] = append(ever[want], o.Request.Method)
	}
	var list []*condition
	for _, want := range []bool{true, false} {
		slices.Sort(ever[want])
		methods := slices.Compact(ever[want])
		if len(methods) == 0 {
			continue
		}
		c := &condition{"method | " + call("is", methods...).String(), func(o *Observation) bool { return slices.Contains(methods, o.Request.Method) }}
		if !want {
			c = not(c)
		}
		list = append(list, c)
	}
	slices.SortStableFunc(list, func(a, b *condition) int { return strings.Count(a.expr, ",") - strings.Count(b.expr, ",") })
	return list
}
