package codegen

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
)

// generator writes one program.
type generator struct {
	*dialect
	Program
	// names holds the variable for each step and input that has one.
	names map[syntax.Expr]code
	// head has the declarations that open the signing function, and drawn
	// those that are outside it.
	head  map[syntax.Expr]string
	drawn []string
	lines []string
	// bodyDepth is the indentation of a function's statements.
	depth, bodyDepth int
	// lazy counts the enclosing expressions that may skip the one being written.
	lazy int
	// open holds the steps being written; started and written are by output.
	open             map[syntax.StepRef]bool
	started, written map[int]bool

	environment, required []string
	needsBytes            bool
	err                   error
}

func newGenerator(d *dialect, p Program) *generator {
	g := &generator{
		dialect: d, Program: p, bodyDepth: 1, names: map[syntax.Expr]code{}, head: map[syntax.Expr]string{},
		open: map[syntax.StepRef]bool{}, started: map[int]bool{}, written: map[int]bool{},
	}
	if d.language == "java" {
		g.bodyDepth = 2
	}
	d.reserve("method url headers body now nonce host path sign main")
	return g
}

func (g *generator) write(source string) { g.lines = append(g.lines, indent(source, g.depth)) }

func (g *generator) emit(form string, args ...code) { g.write(g.form(form, args...).source) }

// paragraph sets the next statement apart, under a comment if there is one.
func (g *generator) paragraph(about string) {
	if len(g.lines) > 0 && g.lines[len(g.lines)-1] != "" {
		g.lines = append(g.lines, "")
	}
	if about != "" {
		g.write(g.comment(about))
	}
}

// when writes statements under a condition, which may be nil.
func (g *generator) when(condition syntax.Expr, statements func()) {
	if condition == nil {
		statements()
		return
	}
	g.block(g.condition(condition), statements)
}

func (g *generator) block(condition code, statements func()) {
	g.emit("open", condition)
	g.depth++
	statements()
	g.depth--
	if g.has("close") {
		g.emit("close")
	}
}

// signFunction writes the statements of sign, in the order of the engine: the
// query, the rules, the steps, the headers and last the signature.
func (g *generator) signFunction() string {
	g.depth = g.bodyDepth
	g.dropSignatures()
	g.outputs(func(o syntax.Output) bool { return o.InQuery && !g.carries(o) })
	if g.Scheme.SortQuery {
		g.setQuery(g.form("sort_params", g.input(syntax.Query)))
	}
	g.rules(syntax.Refuse)
	plain := func(o syntax.Output) bool { return !g.carries(o) }
	if slices.ContainsFunc(g.Scheme.Rules, func(r syntax.Rule) bool { return r.Effect == syntax.Unsigned }) {
		g.outputs(plain)
		g.rules(syntax.Unsigned)
	}
	g.remainingSteps()
	g.outputs(plain)
	g.outputs(func(o syntax.Output) bool { return !o.InQuery })
	g.outputs(func(o syntax.Output) bool { return o.InQuery })
	g.emit("return")

	var head []string
	for _, v := range g.Scheme.Variables {
		head = append(head, g.head[syntax.VariableRef(v.Name)])
	}
	head = append(head, g.head[syntax.Host], g.head[syntax.Path], g.head[syntax.Clock{}], g.head[syntax.TheNonce])
	head = append(slices.DeleteFunc(head, func(line string) bool { return line == "" }), indent(g.form("copy headers").source, g.bodyDepth), "")
	return strings.Join(append(head, g.lines...), "\n")
}

func (g *generator) rules(effect syntax.Effect) {
	for _, rule := range g.Scheme.Rules {
		if rule.Effect != effect {
			continue
		}
		g.prepare(rule.When)
		if effect == syntax.Unsigned {
			g.paragraph(rule.Message)
			g.when(rule.When, func() { g.emit("return") })
			continue
		}
		message := g.inert(rule.Message)
		if name, isEnv := EnvName(g.Inputs[rule.Needs]); isEnv {
			message += "; set " + name
		}
		g.paragraph("")
		g.when(rule.When, func() { g.emit("fail", g.literal(message)) })
		g.paragraph("")
	}
	g.paragraph("")
}

// remainingSteps writes, in the scheme's order, the steps that outputs still need.
func (g *generator) remainingSteps() {
	needed := map[syntax.Expr]bool{}
	note := func(e syntax.Expr) bool {
		needed[e] = true
		return false
	}
	for i, output := range g.Scheme.Outputs {
		if !g.written[i] {
			Contains(output.When, note)
			Contains(output.Value, note)
		}
	}
	for _, step := range slices.Backward(g.Scheme.Steps) {
		ref := syntax.StepRef(step.Name)
		if _, done := g.names[ref]; needed[ref] && !done {
			Contains(step.When, note)
			Contains(step.Value, note)
		}
	}
	for _, step := range g.Scheme.Steps {
		if ref := syntax.StepRef(step.Name); needed[ref] {
			g.step(ref)
		}
	}
}

// prepare writes the steps and headers that the expressions read.
func (g *generator) prepare(list ...syntax.Expr) {
	for _, e := range list {
		Contains(e, func(e syntax.Expr) bool {
			if ref, isRef := e.(syntax.StepRef); isRef {
				g.step(ref)
			} else if readsHeaders(e) {
				g.headersFor(e)
			}
			return g.err != nil
		})
	}
}

func (g *generator) step(ref syntax.StepRef) {
	if _, done := g.names[ref]; done {
		return
	}
	if g.open[ref] {
		g.err = cmp.Or(g.err, fmt.Errorf("step %s of the scheme reads a header that is made from it", ref))
		return
	}
	step := g.Scheme.Step(string(ref))
	g.open[ref] = true
	g.prepare(step.When, step.Value)
	g.open[ref] = false
	g.paragraph(step.About)
	g.names[ref] = g.declare(step)
	g.paragraph("")
}

func (g *generator) declare(step *syntax.Step) code {
	if step.When == nil && g.has("checked") && isKind(step.Value, funcs.Decoding) {
		return g.decode(step.Value.(*syntax.Call), step.Name)
	}
	name := g.newName(step.Name)
	if step.When == nil {
		value := g.value(step.Value)
		g.emit("let", name, value)
		return name.as(value.kind)
	}
	// The empty value depends on a type that is not known yet.
	at := len(g.lines)
	g.write("")
	g.when(step.When, func() {
		value := g.value(step.Value)
		name.kind = value.kind
		g.emit("set", name, value)
	})
	empty := g.form([]string{textKind: "no text", bytesKind: "no bytes", boolKind: "false"}[name.kind])
	g.lines[at] += g.form("var", name, empty).source
	return name
}
