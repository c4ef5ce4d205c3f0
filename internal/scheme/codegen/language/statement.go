package language

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"text/template"

	"sigpost/internal/scheme/codegen/ir"
)

// printer writes one program. It keeps its first error, and carries on.
type printer struct {
	*Language
	templates map[string]*template.Template
	atoms     atoms
	slots     []string
	fields    map[string]*field
	// body is how this program holds a body.
	body  ir.Kind
	nodes int
	err   error

	// The rest belongs to the function that is being written.
	function  string
	depth     int
	lines     []string
	locals    namer
	declared  []string
	variables map[*ir.Var]code
	assigned  map[*ir.Var]bool
	scope     map[*ir.Shared]code
	// wish names the next variable that the printer has to make up.
	wish string
}

func (p *printer) write(lines ...string) { p.lines = append(p.lines, lines...) }

func (p *printer) statement(c code) {
	source := c.source
	if source == "" {
		return
	}
	if !strings.Contains(source, "\n") {
		source += p.Terminator
	}
	p.write(strings.Split(source, "\n")...)
}

// aside returns the statements that write makes, as a block of their own.
func (p *printer) aside(write func()) []string {
	outer := p.lines
	scope := p.scope
	p.lines = nil
	p.scope = maps.Clone(scope)
	p.depth++
	write()
	p.depth--
	inner := p.lines
	p.lines = outer
	p.scope = scope
	return inner
}

func (p *printer) block(write func()) {
	for _, line := range trimBlank(p.aside(write)) {
		p.write(indent(line, p.Indent))
	}
}

func trimBlank(lines []string) []string {
	for len(lines) > 0 && lines[0] == "" {
		lines = lines[1:]
	}
	for len(lines) > 0 && lines[len(lines)-1] == "" {
		lines = lines[:len(lines)-1]
	}
	return lines
}

// line writes a form that opens or closes a block, unless it is empty.
func (p *printer) line(form string, args ...code) {
	if source := p.apply(form, args...).source; source != "" {
		p.write(strings.Split(source, "\n")...)
	}
}

// when writes statements under a condition, which may be nil.
func (p *printer) when(condition ir.Expr, write func()) {
	if condition == nil {
		write()
		return
	}
	test := p.as(condition, ir.Bool)
	if opposite, negated := strings.CutPrefix(test.source, "!"); negated && p.Has("unless") && p.binding(test.source) == unary {
		p.line("unless", code{source: opposite, kind: ir.Bool})
	} else {
		p.line("if", test)
	}
	p.block(write)
	p.line("end_if")
}

// suggest names the temporaries that are made until the result is called.
func (p *printer) suggest(name string) (restore func()) {
	wish := p.wish
	p.wish = name
	return func() { p.wish = wish }
}

// forKind finds the spelling of a form for one kind of value, or else the general one.
func (p *printer) forKind(form string, c code) string {
	kind := string(c.kind)
	if c.textual && p.Has(form+" textual") {
		kind = "textual"
	}
	if p.Has(form + " " + kind) {
		return form + " " + kind
	}
	return form
}

// reference is the variable of that name, which holds a value such as like.
func (p *printer) reference(name string, like code) code {
	c := code{kind: like.kind, binary: like.binary, textual: like.textual, variable: name}
	if p.forKind("let", like) == "let textual" {
		c = code{kind: ir.Text, variable: name}
	}
	c.source = p.applyAs(p.forKind("variable", c), "variable", "variable", []code{word(name)}).source
	return c
}

func (p *printer) typeOf(c code) code { return word(p.Types[c.kind]) }

// store writes a statement that gives a variable a value.
func (p *printer) store(form string, variable, value code) {
	if !p.Has(form) {
		form = "let"
	}
	if !value.textual || variable.kind != ir.Text || !p.Has(form+" textual") {
		value = p.convert(value, variable.kind)
		value.textual = false
	}
	p.declared = append(p.declared, variable.variable)
	p.statement(p.applyAs(p.forKind(form, value), "let", "let", []code{word(variable.variable), value, p.typeOf(variable)}))
}

func (p *printer) assign(variable, value code) { p.store("set", variable, value) }

func (p *printer) declare(name string, value code, mutable bool) code {
	variable := p.reference(name, value)
	form := "let"
	switch {
	case value.checked:
		form = "let_checked"
	case mutable:
		form = "let_mutable"
	}
	p.store(form, variable, value)
	return variable
}

func (p *printer) paragraph(comment string) {
	if len(p.lines) > 0 && p.lines[len(p.lines)-1] != "" {
		p.write("")
	}
	p.write(p.commentLines(comment)...)
}

func (p *printer) commentLines(text string) []string {
	width := cmp.Or(p.Wrap.Width, 100) - 8
	var lines []string
	for _, line := range fill(p.inert(text), width) {
		lines = append(lines, p.Comment+" "+p.atoms.add(line))
	}
	return lines
}

func (p *printer) statements(body []ir.Stmt) {
	for _, stmt := range body {
		switch stmt := stmt.(type) {
		case *ir.Let:
			p.let(stmt)
		case *ir.Set:
			p.wish = "new " + stmt.Var.Name
			p.assign(p.variable(stmt.Var), p.value(stmt.Value))
		case *ir.Do:
			p.statement(p.call(stmt.Call))
		case *ir.When:
			p.when(stmt.Cond, func() { p.statements(stmt.Then) })
		case *ir.Each:
			p.each(stmt.Var, p.value(stmt.List), func() { p.statements(stmt.Body) })
		case *ir.Paragraph:
			p.paragraph(stmt.Comment)
		}
		p.wish = ""
	}
}

func (p *printer) let(stmt *ir.Let) {
	if stmt.Comment != "" {
		p.paragraph(stmt.Comment)
	}
	name := p.locals.fresh(cmp.Or(p.Rename[stmt.Var.Name], stmt.Var.Name))
	p.wish = stmt.Var.Name + " part"
	var value code
	if choice, is := stmt.Value.(*ir.If); is {
		// If the choice takes statements, they set this very variable.
		value = p.conditional(name, choice)
	} else {
		value = p.unsettled(stmt.Value)
	}
	if value.variable != name || !p.isDeclared(name) {
		value = p.declare(name, value, p.assigned[stmt.Var])
	}
	p.variables[stmt.Var] = value
}

func (p *printer) isDeclared(name string) bool { return slices.Contains(p.declared, name) }

func (p *printer) each(v *ir.Var, list code, write func()) {
	like := code{kind: ir.Text}
	if list.kind == ir.Pairs {
		like.kind = "pair"
	}
	item := p.reference(p.locals.fresh(v.Name), like)
	p.declared = append(p.declared, item.variable)
	p.variables[v] = item
	p.line("each", word(item.variable), list, p.typeOf(item))
	p.block(write)
	p.line("end_each")
}
