package codegen

import (
	"maps"
	"slices"

	"sigpost/internal/scheme/codegen/ir"
	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/syntax"
)

// function builds the statements of one function.
type function struct {
	*unit
	def  *Folded
	body []ir.Stmt

	// known holds what has been computed, or read from the message.
	known map[syntax.Expr]ir.Expr
	// ascii and lists hold the variables with ASCII in them, and those with pairs.
	ascii map[*ir.Var]bool
	lists map[*ir.Var]bool
	// open holds the steps that are being written.
	open map[syntax.StepRef]bool
	// before is called for each call that reads headers, ahead of its statement.
	before func(call syntax.Expr)

	url     *ir.Var
	headers *ir.Var
	// query is nil for as long as the URL's own stands.
	query *ir.Var
	// certain holds the headers that are sure to be there, in lower case.
	certain map[string]bool
	// content is the body as it stands, and format is its format.
	content *ir.Var
	format  document.Format
	// fields holds the members of a body that may be JSON or a form.
	fields *ir.Var
	// signatures are the outputs that put the signature in the body as it stands.
	signatures []syntax.Output
	// sorted is set once the query is sorted, and opening in the function that opens a body.
	sorted  bool
	opening bool
	// port is the one written in the host, once it has been asked for.
	port ir.Expr
	// choices are the items that the loop being written can have, if they are known.
	choices []string
	// now is the time of signing. A verifier has none until it has read one.
	now ir.Expr
}

func (u *unit) newFunction(def *Folded) *function {
	return &function{
		unit:    u,
		def:     def,
		known:   map[syntax.Expr]ir.Expr{},
		ascii:   map[*ir.Var]bool{},
		lists:   map[*ir.Var]bool{},
		open:    map[syntax.StepRef]bool{},
		before:  func(syntax.Expr) {},
		certain: map[string]bool{},
		format:  def.plain,
	}
}

func (f *function) add(stmts ...ir.Stmt) { f.body = append(f.body, stmts...) }

func (f *function) do(form string, args ...ir.Expr) { f.add(&ir.Do{Call: ir.Apply(form, args...)}) }

func (f *function) paragraph(comment string) { f.add(&ir.Paragraph{Comment: comment}) }

func (f *function) let(name string, value ir.Expr) *ir.Var { return f.commentedLet(name, value, "") }

func (f *function) commentedLet(name string, value ir.Expr, comment string) *ir.Var {
	v := &ir.Var{Name: name}
	f.ascii[v] = f.isASCII(value)
	f.lists[v] = f.isPairs(value)
	f.add(&ir.Let{Var: v, Value: value, Comment: comment})
	return v
}

// hold gives a value a variable, unless it is one.
func (f *function) hold(name string, value ir.Expr) ir.Expr {
	if _, is := value.(*ir.Var); is {
		return value
	}
	return f.let(name, value)
}

// block returns the statements that write makes. What it computes is forgotten after it.
func (f *function) block(write func()) []ir.Stmt {
	outer := f.body
	known := maps.Clone(f.known)
	certain := maps.Clone(f.certain)
	f.body = nil
	write()
	inner := f.body
	// What the block made stale stays stale.
	maps.DeleteFunc(known, func(e syntax.Expr, value ir.Expr) bool { return f.known[e] != value })
	f.body = outer
	f.known = known
	f.certain = certain
	return inner
}

// when writes statements under a condition, which may be nil.
func (f *function) when(condition ir.Expr, write func()) {
	switch literal, known := condition.(ir.Literal); {
	case condition == nil || known && literal != "":
		write()
	case !known:
		then := f.block(write)
		f.add(&ir.When{Cond: condition, Then: then})
	}
}

// failIf stops the function with a message.
func (f *function) failIf(condition ir.Expr, message string) {
	f.when(condition, func() { f.do("fail", ir.Literal(message)) })
}

// guard prepares and translates a condition, which may be nil.
func (f *function) guard(condition syntax.Expr) ir.Expr {
	if condition == nil {
		return nil
	}
	f.prepare(condition)
	return f.condition(condition)
}

// compute prepares and translates a value.
func (f *function) compute(e syntax.Expr) ir.Expr {
	f.prepare(e)
	return f.value(e)
}

// prepare writes the steps that the expressions read, in the scheme's order.
func (f *function) prepare(list ...syntax.Expr) {
	needed := map[syntax.Expr]bool{}
	var note func(e syntax.Expr)
	note = func(e syntax.Expr) {
		if _, done := f.known[e]; e == nil || done || needed[e] {
			return
		}
		needed[e] = true
		if ref, isRef := e.(syntax.StepRef); isRef {
			note(f.def.Step(string(ref)).When)
			note(f.def.Step(string(ref)).Value)
		}
		for _, child := range syntax.Children(e) {
			note(child)
		}
	}
	for _, e := range list {
		note(e)
	}
	for i := range f.def.Steps {
		if needed[syntax.StepRef(f.def.Steps[i].Name)] {
			f.step(&f.def.Steps[i])
		}
	}
	f.readyHeaders(list...)
}

func (f *function) readyHeaders(list ...syntax.Expr) {
	for _, e := range list {
		Contains(e, func(e syntax.Expr) bool {
			if readsHeaders(e) {
				f.before(e)
			}
			return false
		})
	}
}

func (f *function) step(step *syntax.Step) {
	ref := syntax.StepRef(step.Name)
	if _, done := f.known[ref]; done {
		return
	}
	if f.open[ref] {
		f.known[ref] = f.refuse("step %s, which reads a header that is made from it,", ref)
		return
	}
	f.open[ref] = true
	f.prepare(step.When, step.Value)
	f.open[ref] = false

	value := f.listOrValue(step.Value)
	if step.When != nil {
		value = conditional(f.condition(step.When), f.value(step.Value), ir.Literal(""))
	}
	// A step that only renames a value needs no variable.
	if _, isVar := value.(*ir.Var); isVar && step.About == "" && value != ir.Expr(f.content) && value != ir.Expr(f.query) {
		f.known[ref] = value
		return
	}
	if step.When == nil && listDepth(value) > 1 {
		f.paragraph(step.About)
		f.known[ref] = f.hold(step.Name, f.unnested(value))
		return
	}
	// A choice that is then trimmed reads better as two statements.
	if call, is := value.(*ir.Call); is && ir.Forms()[call.Form].Cuts && ir.Forms()[call.Form].Gives == ir.Text && isChoice(call.Args[0]) && f.isASCII(call.Args[0]) {
		v := f.commentedLet(step.Name, call.Args[0], step.About)
		f.ascii[v] = f.isASCII(value)
		f.add(&ir.Set{Var: v, Value: ir.Apply(call.Form, append([]ir.Expr{v}, call.Args[1:]...)...)})
		f.known[ref] = v
		return
	}
	f.known[ref] = f.commentedLet(step.Name, value, step.About)
}

func isChoice(e ir.Expr) bool {
	_, is := e.(*ir.If)
	return is
}

// begin declares what the function is given.
func (f *function) begin(urlForm string) {
	f.url = f.let("url", ir.Apply(urlForm))
	mentions := 0
	uses(&f.def.Definition, func(e syntax.Expr) bool {
		if e == syntax.Path {
			mentions++
		}
		return false
	})
	if mentions > 2 {
		f.known[syntax.Path] = f.let("path", ir.Apply("url_path", f.url))
	}
	f.headers = f.let("headers", ir.Apply("request_headers"))
	f.content = f.let("body", ir.Apply("request_body"))
}

// forget makes the steps that read any of the inputs be computed again. A
// signature that has been made stays, with all that it was made from.
func (f *function) forget(inputs ...syntax.Expr) {
	signature := syntax.StepRef(syntax.SignatureStep)
	_, signed := f.known[signature]
	for _, step := range f.def.Steps {
		ref := syntax.StepRef(step.Name)
		if reaches(&f.def.Definition, ref, among(inputs...)) && (!signed || !f.def.MadeFrom(signature, ref)) {
			delete(f.known, ref)
		}
	}
}

func (f *function) setQuery(query ir.Expr) {
	f.add(&ir.Set{Var: f.query, Value: query})
	f.sorted = false
	f.forget(syntax.Query, syntax.Target, syntax.URL)
}

func (f *function) setBody(body ir.Expr) {
	f.add(&ir.Set{Var: f.content, Value: body})
	f.forget(syntax.Body)
}

func (f *function) noteFormat(format document.Format) {
	if !slices.Contains(f.formats, format) {
		f.formats = append(f.formats, format)
	}
}

func (f *function) carries(o syntax.Output) bool { return f.def.CarriesSignature(o.Value) }

func literals(texts ...string) []ir.Expr {
	list := make([]ir.Expr, len(texts))
	for i, text := range texts {
		list[i] = ir.Literal(text)
	}
	return list
}

// applyTo calls a form with one argument and then some fixed texts.
func applyTo(form string, subject ir.Expr, texts ...string) ir.Expr {
	return ir.Apply(form, append([]ir.Expr{subject}, literals(texts...)...)...)
}
