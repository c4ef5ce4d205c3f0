package codegen

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"sigpost/internal/scheme/codegen/ir"
	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
)

// reader runs a scheme's outputs backwards, as the engine does. From
// "xv2:1455716783:62fe…" it learns the time, and notes a claim that the rest is
// the signature. However a text is cut up, a forgery gains nothing by it: each
// piece is either compared or goes into what is signed.
type reader struct {
	*function
	claims []claim
	stamps []stamp
	// listed holds the steps with a list of names that the sender has stated.
	listed []syntax.StepRef
	// guarded holds what is read only under a condition, once the rest is known.
	guarded []guardedRead
	// outlined counts the steps that outline has followed.
	outlined int
}

// claim is the message's word that an expression has this value, or one of several.
type claim struct {
	field   string
	expr    syntax.Expr
	text    ir.Expr
	several bool
}

// stamp is a time that the message gives. Its time is nil until it is parsed.
type stamp struct {
	field string
	clock syntax.Clock
	text  ir.Expr
	time  ir.Expr
}

type guardedRead struct {
	condition func() ir.Expr
	read      func(*reader)
}

func (r *reader) output(o syntax.Output) {
	field := cmp.Or(o.Name, "the body")
	read := func(r *reader) { r.read(o.Value, r.stated(o), field) }
	switch {
	case o.Default || o.Markup:
	case o.Optional:
		r.later(func() ir.Expr { return r.isStated(o) }, read)
	case o.When != nil && !r.carries(o):
		r.later(func() ir.Expr { return r.guard(o.When) }, read)
	default:
		read(r)
	}
}

func (r *reader) later(condition func() ir.Expr, read func(*reader)) {
	r.guarded = append(r.guarded, guardedRead{condition, read})
}

// stated is the message's own value for an output.
func (r *reader) stated(o syntax.Output) ir.Expr {
	var text ir.Expr
	for i, name := range slices.Backward(o.Names()) {
		var one ir.Expr
		switch {
		case o.InBody:
			one = r.bodyMember(syntax.Output{Name: name})
		case o.InQuery:
			one = applyTo("param", ir.Apply("url_query", r.url), name)
		case i == len(o.Also):
			one = applyTo("required_header", r.headers, name)
		default:
			one = applyTo("get_header", r.headers, name)
		}
		if text != nil {
			one = &ir.Either{First: one, Second: text}
		}
		text = one
	}
	return text
}

func (r *reader) bodyMember(o syntax.Output) ir.Expr {
	if o.Name == "" {
		return ir.Apply("trim", r.content)
	}
	return r.member(r.wholeBody(), syntax.Literal(o.Name))
}

func (r *reader) isStated(o syntax.Output) ir.Expr {
	if o.InBody || o.InQuery {
		return r.stated(o)
	}
	stated := applyTo("has_header", r.headers, o.Name)
	for _, name := range o.Also {
		stated = &ir.Or{Left: stated, Right: applyTo("has_header", r.headers, name)}
	}
	return stated
}

// hides reports whether e has something in it that only the message can tell, or
// is a structure that the sender may lay out in its own way.
func (r *reader) hides(e syntax.Expr) bool {
	if _, known := r.known[e]; known {
		return false
	}
	switch e := e.(type) {
	case syntax.Clock:
		return true
	case syntax.Input:
		return e == syntax.TheNonce || e == syntax.PlainBody && len(r.def.WrapOutputs) > 0
	case syntax.StepRef:
		step := r.def.Step(string(e))
		return e == syntax.SignatureStep || step.AsSent || step.When == nil && r.hides(step.Value)
	case *syntax.Template:
		return separated(e.Pieces) && slices.ContainsFunc(e.Pieces, r.hides)
	case *syntax.Join:
		conditional := func(p syntax.Part) bool { return p.When != nil }
		return e.Form != syntax.Plain || !slices.ContainsFunc(e.Parts, conditional) && r.hides(flatten(e))
	case *syntax.Call:
		return e.Func.Inverse != "" && e.Func.Kind != funcs.Ciphering && r.hides(e.Args[0])
	}
	return false
}

// read takes text apart as e would have put it together.
func (r *reader) read(e syntax.Expr, text ir.Expr, field string) {
	if e == syntax.StepRef(syntax.SignatureStep) {
		r.claims = append(r.claims, claim{field: field, expr: e, text: r.let("claimed", text)})
		return
	}
	if !r.hides(e) {
		r.claims = append(r.claims, claim{field: field, expr: e, text: text})
		return
	}
	switch e := e.(type) {
	case syntax.Clock:
		r.known[e] = r.hold(timeName(field), text)
		r.stamps = append(r.stamps, stamp{field: field, clock: e, text: r.known[e]})
	case syntax.Input:
		if e == syntax.PlainBody && uses(&r.def.Definition, readsPlainBody) {
			text = &ir.AsText{Value: text}
		}
		r.known[e] = r.hold(string(e), text)
	case syntax.StepRef:
		r.readStep(e, text, field)
	case *syntax.Template:
		r.readPieces(e.Pieces, text, field)
	case *syntax.Join:
		r.readJoin(e, text, field)
	case *syntax.Call:
		r.read(e.Args[0], r.undo(e, text), field)
	}
}

func readsPlainBody(e syntax.Expr) bool {
	call, is := e.(*syntax.Call)
	return is && call.Func.ReadBody != nil && call.Args[0] == syntax.PlainBody
}

// undo decodes what a call has encoded.
func (r *reader) undo(call *syntax.Call, text ir.Expr) ir.Expr {
	inverse := call.Func.Inverse
	if inverse == "from_base64" && r.def.anyAlphabet {
		inverse = "from_base64url"
	}
	return r.value(Call(inverse, r.embed(text)))
}

// readStep keeps the text as it was sent, however it is spaced or ordered.
func (r *reader) readStep(ref syntax.StepRef, text ir.Expr, field string) {
	step := r.def.Step(string(ref))
	if r.def.CarriesSignature(ref) {
		r.read(step.Value, text, field)
		return
	}
	if _, isJSON := step.Value.(*syntax.Join); isJSON {
		text = &ir.AsText{Value: text}
	}
	text = r.let(step.Name, text)
	if !step.AsSent {
		r.read(step.Value, text, field)
	}
	r.known[ref] = text
	if step.MustList != nil {
		r.listed = append(r.listed, ref)
	}
}

func (r *reader) readPieces(pieces []syntax.Expr, text ir.Expr, field string) {
	var pattern string
	var holes []syntax.Expr
	for i, piece := range pieces {
		if literal, isLiteral := piece.(syntax.Literal); isLiteral {
			pattern += regexp.QuoteMeta(string(literal))
			continue
		}
		pattern += "(" + r.holePattern(piece, pieces[i+1:]) + ")"
		holes = append(holes, piece)
	}
	name := "parts"
	if v, isVar := text.(*ir.Var); isVar {
		name = v.Name + " parts"
	}
	groups := r.let(name, applyTo("match", text, pattern, field))
	for i, hole := range holes {
		r.read(hole, ir.Apply("group", groups, ir.Number(i+1)), field)
	}
}

// holePattern ends a hole at the mark after it, passing those that are its own: a
// time has colons, and the signed half of a JWT a dot.
func (r *reader) holePattern(hole syntax.Expr, rest []syntax.Expr) string {
	if len(rest) < 2 {
		return ".*"
	}
	mark := string(rest[0].(syntax.Literal))
	if len(mark) > 1 || strings.ContainsAny(mark, `[]\^`) {
		return ".*"
	}
	stretch := "[^" + mark + "]*"
	return stretch + strings.Repeat(regexp.QuoteMeta(mark)+stretch, strings.Count(r.outline(hole), mark))
}

// outline returns the fixed text of e.
func (r *reader) outline(e syntax.Expr) string {
	switch e := e.(type) {
	case syntax.Literal:
		return string(e)
	case syntax.Clock:
		return e.Format(time.Unix(0, 0))
	case syntax.StepRef:
		if step := r.def.Step(string(e)); !step.AsSent && r.outlined < maxNodes {
			r.outlined++
			return r.outline(step.Value)
		}
	case *syntax.Join:
		return r.outline(flatten(e))
	case *syntax.Template:
		var b strings.Builder
		for _, piece := range e.Pieces {
			b.WriteString(r.outline(piece))
		}
		return b.String()
	}
	return ""
}

// separated reports whether there is fixed text between any two holes.
func separated(pieces []syntax.Expr) bool {
	afterHole := false
	for _, piece := range pieces {
		_, isLiteral := piece.(syntax.Literal)
		if afterHole && !isLiteral {
			return false
		}
		afterHole = !isLiteral
	}
	return true
}

func flatten(join *syntax.Join) syntax.Expr {
	var pieces []syntax.Expr
	for i, part := range join.Parts {
		if i > 0 {
			pieces = append(pieces, syntax.Literal(join.Separator))
		}
		pieces = append(pieces, part.Value)
	}
	return Concat(append(pieces, syntax.Literal(join.End))...)
}

func (r *reader) readJoin(join *syntax.Join, text ir.Expr, field string) {
	if join.Form == syntax.Plain {
		r.read(flatten(join), text, field)
		return
	}
	text = r.hold("fields", text)
	for _, part := range join.Parts {
		read := func(r *reader) { r.readField(join, part, text, field) }
		stated := applyTo("json_field", text, part.Label)
		if join.Form == syntax.Fields {
			stated = applyTo("contains", text, part.FieldStart())
		}
		switch {
		case part.Default:
		case part.Optional:
			r.later(func() ir.Expr { return stated }, read)
		case part.When != nil:
			r.later(func() ir.Expr { return r.guard(part.When) }, read)
		default:
			read(r)
		}
	}
}

// readField finds a member or a field by its name, wherever it stands.
func (r *reader) readField(join *syntax.Join, part syntax.Part, text ir.Expr, field string) {
	if join.Form == syntax.JSON {
		r.read(part.Value, applyTo("json_field", text, part.Label), within(field, part.Label))
		return
	}
	pieces := slices.Clone(Pieces(part.Value))
	start := part.FieldStart()
	first, _ := pieces[0].(syntax.Literal)
	pieces[0] = first[min(len(start), len(first)):]
	value := Concat(pieces...)
	if inner, isQuoted := unquoted(value); isQuoted {
		r.read(inner, applyTo("quoted_value", text, part.Label), within(field, part.Label))
		return
	}
	mark := join.FieldMark()
	if value == syntax.StepRef(syntax.SignatureStep) && !r.signsWithKey() {
		// While a key is being replaced, a sender gives a signature for each.
		candidates := r.let("claimed", applyTo("field_values", text, mark, start))
		r.claims = append(r.claims, claim{field: field, expr: value, text: candidates, several: true})
		return
	}
	r.read(value, applyTo("field_value", text, mark, start), within(field, part.Label))
}

// within names a part of a field, for a message.
func within(field, label string) string { return field + " (" + label + ")" }

// timeName names the variable for the time in a field.
func timeName(field string) string {
	if at := strings.LastIndexAny(field, "(/"); at >= 0 {
		return field[at+1:]
	}
	return "sent time"
}

// unquoted returns what is between the double quotes at the ends of e.
func unquoted(e syntax.Expr) (inner syntax.Expr, ok bool) {
	pieces := slices.Clone(Pieces(e))
	last := len(pieces) - 1
	first, _ := pieces[0].(syntax.Literal)
	rest, opens := strings.CutPrefix(string(first), `"`)
	pieces[0] = syntax.Literal(rest)
	final, _ := pieces[last].(syntax.Literal)
	rest, closes := strings.CutSuffix(string(final), `"`)
	pieces[last] = syntax.Literal(rest)
	return Concat(pieces...), opens && closes
}
