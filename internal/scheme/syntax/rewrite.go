package syntax

import "slices"

// Rewrite returns a copy of d in which change has been applied to every node of
// the steps' values, innermost first. Conditions and outputs stay as they are.
func (d *Definition) Rewrite(change func(Expr) Expr) *Definition {
	next := *d
	next.Steps = slices.Clone(d.Steps)
	for i, step := range d.Steps {
		next.Steps[i].Value = rewrite(step.Value, change)
	}
	return &next
}

func rewrite(e Expr, change func(Expr) Expr) Expr {
	all := func(list []Expr) []Expr {
		next := make([]Expr, len(list))
		for i, item := range list {
			next[i] = rewrite(item, change)
		}
		return next
	}
	switch e := e.(type) {
	case *Template:
		return change(&Template{all(e.Pieces)})
	case *Call:
		return change(&Call{e.Func, all(e.Args)})
	case *Join:
		join := *e
		join.Parts = slices.Clone(e.Parts)
		for i, part := range e.Parts {
			join.Parts[i].Value = rewrite(part.Value, change)
		}
		return change(&join)
	case *Loop:
		loop := *e
		loop.List = rewrite(e.List, change)
		loop.Body = rewrite(e.Body, change)
		return change(&loop)
	}
	return change(e)
}

// For returns the loop's body as it is for one item.
func (l *Loop) For(item, value Expr) Expr {
	return rewrite(l.Body, func(e Expr) Expr {
		switch e {
		case Expr(Item):
			return item
		case Expr(ItemValue):
			return value
		}
		return e
	})
}
