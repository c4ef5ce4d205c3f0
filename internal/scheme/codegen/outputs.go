package codegen

import (
	"slices"

	"sigpost/internal/scheme/syntax"
)

func (g *generator) carries(output syntax.Output) bool {
	return g.Scheme.CarriesSignature(output.Value)
}

// dropSignatures keeps an old signature out of the new one, should the function
// be given a request that was signed before.
func (g *generator) dropSignatures() {
	for _, output := range g.Scheme.Outputs {
		switch {
		case !g.carries(output):
		case output.InQuery:
			g.dropParams(output)
		default:
			for _, name := range output.Names() {
				if Reads(g.Scheme, name) {
					g.emit("statement", g.form("remove_header", word("headers"), g.literal(name)))
				}
			}
		}
	}
}

func (g *generator) dropParams(output syntax.Output) {
	args := []code{g.input(syntax.Query)}
	for _, name := range output.Names() {
		args = append(args, g.literal(name))
	}
	g.setQuery(g.form("without_params", args...))
}

func (g *generator) setQuery(query code) {
	g.emit("set", word("url"), g.form("with_query", word("url"), query))
	g.forgetQuery()
}

// forgetQuery makes the steps that read the query be computed again.
func (g *generator) forgetQuery() {
	for _, step := range g.Scheme.Steps {
		ref := syntax.StepRef(step.Name)
		if reaches(g.Scheme, ref, func(e syntax.Expr) bool { return e == syntax.Query || e == syntax.Target || e == syntax.URL }) {
			delete(g.names, ref)
		}
	}
}

func (g *generator) outputs(match func(syntax.Output) bool) {
	for i, output := range g.Scheme.Outputs {
		if match(output) {
			g.output(i)
		}
	}
}

// headersFor adds the scheme's own headers before a call that may read them.
func (g *generator) headersFor(call syntax.Expr) {
	listsNames := func(e syntax.Expr) bool { return isCall(e, "header_names") }
	isOpen := func(e syntax.Expr) bool {
		ref, _ := e.(syntax.StepRef)
		return g.open[ref]
	}
	_, fixed := Concat(Children(call)...).(syntax.Literal)
	for i, output := range g.Scheme.Outputs {
		switch {
		case output.InQuery || g.written[i] || g.carries(output) || !mayName(g.Scheme, call, output.Name):
		case !fixed && !listsNames(call) && reaches(g.Scheme, output.Value, isOpen):
			// It is made from the value being written, so it cannot be the one that is meant.
		case !listsNames(call) || !reaches(g.Scheme, output.Value, listsNames):
			g.output(i)
		case !reaches(g.Scheme, output.When, listsNames):
			// The header is a list of names, its own among them.
			g.prepare(output.When)
			g.when(output.When, func() { g.setHeader(output.Name, g.literal("")) })
		}
	}
}

func (g *generator) setHeader(name string, value code) {
	g.emit("statement", g.form("set_header", word("headers"), g.literal(name), value))
}

func (g *generator) output(i int) {
	if g.started[i] {
		return
	}
	output := g.Scheme.Outputs[i]
	g.started[i] = true
	g.prepare(output.When, output.Value)
	g.written[i] = true
	var conditions []code
	if output.When != nil {
		conditions = append(conditions, g.condition(output.When))
	}
	yields := !g.carries(output) && (output.Default || output.InQuery && !Varies(g.Scheme, output))
	if yields {
		conditions = append(conditions, g.lacks(output)...)
	}
	if len(conditions) == 0 {
		g.add(output, yields)
	} else {
		g.block(g.allOf(conditions...), func() { g.add(output, yields) })
	}
	if output.InQuery && !g.carries(output) {
		g.forgetQuery()
	}
}

// lacks tests that the request has an output under none of its names.
func (g *generator) lacks(output syntax.Output) []code {
	var conditions []code
	for _, name := range slices.Backward(output.Names()) {
		form, within := "has_header", "headers"
		if output.InQuery {
			form, within = "has_param", "url"
		}
		conditions = append(conditions, g.not(g.form(form, word(within), g.literal(name))))
	}
	return conditions
}

// add replaces whatever the request had, unless that is known to be nothing.
func (g *generator) add(output syntax.Output, absent bool) {
	value := g.text(output.Value)
	if !output.InQuery {
		for _, name := range output.Also {
			if !absent {
				g.emit("statement", g.form("remove_header", word("headers"), g.literal(name)))
			}
		}
		g.setHeader(output.Name, value)
		return
	}
	g.emit("set", word("url"), g.form("set_param", word("url"), g.literal(output.Name), value))
}
