package codegen

import (
	"slices"
	"strings"

	"sigpost/internal/scheme/codegen/ir"
	"sigpost/internal/scheme/syntax"
)

// A scheme's list is text in the shape of a query. A program holds it as that text
// for as long as it is one, and as decoded pairs from the first function that
// decodes it.

func (f *function) isPairs(e ir.Expr) bool {
	switch e := e.(type) {
	case *ir.Var:
		return f.lists[e]
	case *ir.If:
		return f.isPairs(e.Then)
	case *ir.Call:
		return ir.Forms()[e.Form].Gives == ir.Pairs
	}
	return false
}

// listDepth counts the functions of pairs that a value has been piped through.
func listDepth(e ir.Expr) int {
	call, isCall := e.(*ir.Call)
	if !isCall || len(call.Args) == 0 {
		return 0
	}
	if ir.Forms()[call.Form].Gives == ir.Pairs {
		return 1 + listDepth(call.Args[0])
	}
	return listDepth(call.Args[0])
}

// unnested gives each of those functions a statement, so that they read from top to bottom.
func (f *function) unnested(e ir.Expr) ir.Expr {
	if listDepth(e) == 0 {
		return e
	}
	call := e.(*ir.Call)
	first := f.unnested(call.Args[0])
	applied := ir.Apply(call.Form, append([]ir.Expr{first}, call.Args[1:]...)...)
	switch {
	case !f.isPairs(call):
		return applied
	case listDepth(call) == 1 || !f.isPairs(first):
		return f.let("pairs", applied)
	}
	f.add(&ir.Set{Var: first.(*ir.Var), Value: applied})
	return first
}

// pairs translates a list into decoded pairs.
func (f *function) pairs(e syntax.Expr) ir.Expr { return f.decoded(f.listOrValue(e)) }

func (f *function) decoded(list ir.Expr) ir.Expr {
	if f.isPairs(list) {
		return list
	}
	return ir.Apply("form_pairs", list)
}

func (f *function) listCall(call *syntax.Call) ir.Expr {
	list := f.listInput(call.Args[0])
	args := f.values(call.Args[1:])
	with := func(form string, subject ir.Expr) ir.Expr {
		return ir.Apply(form, append([]ir.Expr{subject}, args...)...)
	}
	name := call.Func.Name
	// These leave a query as it is written, and have a twin for pairs.
	twins := map[string]string{"without_params": "pairs_without", "without_empty_params": "pairs_filled", "sort_params": "pairs_sorted"}
	if twin, found := twins[name]; found {
		return f.eitherForm(name, twin, list, args)
	}
	switch name {
	case "sort_params_by":
		return f.sortBy(call, list)
	case "param", "normalize_params":
		return with(name, f.asQuery(list))
	case "param_values":
		if !f.isPairs(list) {
			list = replaced(list, "+", "%2B")
		}
		return applyTo("join", ir.Apply("pairs_values", f.decoded(list)), "")
	case "without_values":
		if f.isPairs(list) {
			return with("pairs_without_values", list)
		}
		return f.refuse("without_values of a query that has not been through members")
	case "only_params":
		return applyTo("pairs_only", f.decoded(list), f.patterns(call)...)
	case "join_params":
		return with("pairs_join", f.decoded(list))
	case "join_names", "join_values":
		return with("join", ir.Apply("pairs_"+strings.TrimPrefix(name, "join_"), f.decoded(list)))
	}
	simple := map[string]string{
		"lower_names":        "pairs_lower",
		"upper_names":        "pairs_upper",
		"encode_params":      "pairs_url_encoded",
		"form_encode_params": "pairs_form_encoded",
	}
	if form, found := simple[name]; found {
		return ir.Apply(form, f.decoded(list))
	}
	return f.refuse("the function %s", name)
}

// listInput takes the signature out of a form that is signed.
func (f *function) listInput(e syntax.Expr) ir.Expr {
	if e != syntax.Body || len(f.signatures) == 0 {
		return f.listOrValue(e)
	}
	return applyTo("without_params", f.content, namesOf(f.signatures)...)
}

func namesOf(outputs []syntax.Output) []string {
	var names []string
	for _, o := range outputs {
		names = append(names, o.Names()...)
	}
	return names
}

func (f *function) eitherForm(onText, onPairs string, list ir.Expr, args []ir.Expr) ir.Expr {
	switch inner, isCall := list.(*ir.Call); {
	case onText == "sort_params" && list == ir.Expr(f.query) && f.sorted:
		return list
	case !f.isPairs(list):
		return ir.Apply(onText, append([]ir.Expr{list}, args...)...)
	case isCall && inner.Form == "pairs_without" && onPairs == "pairs_without":
		return ir.Apply(onPairs, slices.Concat(inner.Args, args)...)
	}
	return ir.Apply(onPairs, append([]ir.Expr{list}, args...)...)
}

func (f *function) asQuery(list ir.Expr) ir.Expr {
	if f.isPairs(list) {
		return ir.Apply("pairs_text", list)
	}
	return list
}

func (f *function) patterns(call *syntax.Call) []string {
	var patterns []string
	for i := 1; i < len(call.Args); i++ {
		for pattern := range strings.SplitSeq(f.fixed(call, i), ",") {
			if strings.Count(pattern, "*") > 1 {
				f.refuse("only_params with two stars in a pattern")
			}
			patterns = append(patterns, strings.TrimSpace(pattern))
		}
	}
	return patterns
}

func (f *function) sortBy(call *syntax.Call, list ir.Expr) ir.Expr {
	var orders []string
	for i := 1; i < len(call.Args); i++ {
		orders = append(orders, f.fixed(call, i))
	}
	switch order := strings.Join(orders, "; "); {
	case order == "name; value":
		return ir.Apply("sort_params_fully", f.asQuery(list))
	case order == "name" && f.isPairs(list):
		return ir.Apply("pairs_sorted", list)
	case order == "name, any case" && f.isPairs(list):
		return ir.Apply("pairs_sorted_any_case", list)
	}
	return f.refuse("sort_params_by('%s') of this list", strings.Join(orders, "', '"))
}
