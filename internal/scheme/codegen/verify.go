package codegen

import (
	"slices"
	"strings"

	"sigpost/internal/scheme/codegen/ir"
	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
)

// verifyFunction reads what the sender states, computes what it should have
// stated, and compares the two.
func (u *unit) verifyFunction() *ir.Function {
	r := &reader{function: u.newFunction(u.Scheme)}
	r.insistOnSecret()
	r.paragraph("")
	r.begin("received_url")
	if r.def.Encrypt != nil && len(r.def.BodyOutputs)+len(r.def.WrapOutputs) > 0 {
		r.refuse("a verifier of members that are inside an encrypted body")
	}
	if len(r.def.BodyOutputs) > 0 && len(r.def.WrapOutputs) > 0 {
		r.refuse("a verifier of members that are inside a wrapped body")
	}
	if r.def.Batch == "" {
		r.message()
	} else {
		r.batch()
	}
	return &ir.Function{Body: r.body}
}

// insistOnSecret keeps a secret that was never set from making a key that anyone has.
func (r *reader) insistOnSecret() {
	var optional ir.Expr
	var names []string
	required := false
	for _, v := range r.def.Variables {
		switch {
		case !v.Secret || v.Key != "" || !r.def.Signs(v.Name):
		case !v.Optional || v.ToSign:
			required = true
			r.failIf(&ir.Not{Value: ir.Credential(v.Name)}, "the "+v.Name+" is not set")
		default:
			optional = ir.Both(optional, &ir.Not{Value: ir.Credential(v.Name)})
			names = append(names, v.Name)
		}
	}
	if !required && optional != nil {
		r.failIf(optional, "the "+strings.Join(names, " or ")+" is not set")
	}
}

// batch checks every item, since one that is genuine says nothing of the next.
func (r *reader) batch() {
	list, inner, _ := strings.Cut(r.def.Batch, "*")
	whole := r.content
	items := r.let("items", ir.Apply("json_items", append([]ir.Expr{whole}, r.path(syntax.Literal(strings.Trim(list, ".")))...)...))
	r.failIf(ir.Apply("is_empty_list", items), "the body has no items")
	r.paragraph("Each item has a signature of its own.")
	entry := &ir.Var{Name: "entry"}
	body := r.block(func() {
		r.content = r.let("item", ir.Apply("json_raw", append([]ir.Expr{entry}, r.path(syntax.Literal(strings.Trim(inner, ".")))...)...))
		r.message()
	})
	r.add(&ir.Each{Var: entry, List: items, Body: body})
}

func (r *reader) message() {
	if len(r.def.WrapOutputs) > 0 {
		r.format = r.def.wrapper
	}
	r.readyFields()
	r.paragraph("")
	var carriers []syntax.Output
	for _, o := range r.def.AllOutputs() {
		if r.carries(o) {
			carriers = append(carriers, o)
		}
	}
	outputs := r.def.AllOutputs()
	if len(carriers) > 1 && carriers[0].When != nil {
		outputs = slices.DeleteFunc(outputs, r.carries)
		r.readAnyOf(carriers)
	}
	for _, o := range outputs {
		r.output(o)
	}
	r.dropSignatures(carriers)
	if !slices.ContainsFunc(r.claims, func(c claim) bool { return r.def.CarriesSignature(c.expr) }) {
		r.refuse("a verifier of a signature that is not always sent")
	}
	r.judge()
}

// readyFields lists the members once, of a body that may be JSON or a form.
func (r *reader) readyFields() {
	if !r.def.anyFormat || !r.def.ShapesBody() {
		return
	}
	text := r.content
	if !r.opening {
		text = r.let("text", &ir.AsText{Value: r.content})
	}
	isJSON := applyTo("starts_with", ir.Apply("trim", text), "{")
	r.fields = r.let("fields", conditional(isJSON, ir.Apply("json_pairs", text), ir.Apply("form_pairs", text)))
}

// readAnyOf reads a signature whose place a condition chooses.
func (r *reader) readAnyOf(carriers []syntax.Output) {
	var text ir.Expr = ir.Literal("")
	for _, o := range slices.Backward(carriers) {
		if o.Value != carriers[0].Value || o.When == nil {
			r.refuse("a verifier of a signature that has several forms")
			return
		}
		text = conditional(r.guard(o.When), r.stated(o), text)
	}
	r.read(carriers[0].Value, text, carriers[0].Name)
}

// dropSignatures takes whatever carries a signature out of what is signed.
func (r *reader) dropSignatures(carriers []syntax.Output) {
	var params []syntax.Output
	for _, o := range carriers {
		switch {
		case o.InQuery:
			params = append(params, o)
		case o.InBody && o.Name != "":
			r.signatures = append(r.signatures, o)
		case !o.InBody:
			r.removeIfRead(o)
		}
	}
	if len(params) > 0 {
		r.query = r.let("query", applyTo("without_params", ir.Apply("url_query", r.url), namesOf(params)...))
	}
}

// judge checks what has been read: the signature, then the rest, then the time.
func (r *reader) judge() {
	times := r.settleTime()
	for _, list := range r.listed {
		r.insistOnNames(list)
	}
	isSignature := func(c claim) bool { return r.def.CarriesSignature(c.expr) }
	for _, c := range r.claims {
		if isSignature(c) {
			r.checkSignature(c)
		}
	}
	for _, c := range r.claims {
		if !isSignature(c) {
			r.failIf(r.differs(c), c.field+" is not as expected")
		}
	}
	for _, later := range r.guarded {
		r.when(later.condition(), func() {
			inner := &reader{function: r.function}
			now := r.now
			later.read(inner)
			inner.judge()
			r.now = now
		})
	}
	for _, t := range times {
		r.checkTime(t)
	}
}

func (r *reader) differs(c claim) ir.Expr {
	want := r.compute(c.expr)
	got := c.text
	if r.def.anyAlphabet && !c.several && r.def.CarriesSignature(c.expr) {
		got = replaced(got, "-", "+", "_", "/")
		if r.def.Reaches(c.expr, func(e syntax.Expr) bool { return asCall(e, "base64url_padded") != nil }) {
			want = replaced(want, "-", "+", "_", "/")
		}
	}
	isSecret := r.def.CarriesSignature(c.expr) || r.def.Reaches(c.expr, r.restsOnSecret)
	switch {
	case c.several:
		return &ir.Not{Value: ir.Apply("any_same", got, want)}
	case !isSecret:
		return &ir.Not{Value: ir.Apply("is", got, want)}
	}
	return &ir.Not{Value: ir.Apply("same", got, want)}
}

func (r *reader) restsOnSecret(e syntax.Expr) bool { return r.def.IsSecret(e) && !r.def.IsKey(e) }

func (r *reader) checkSignature(c claim) {
	message := "the signature in " + c.field + " does not match"
	if !r.signsWithKey() {
		differs := r.differs(c)
		r.paragraph("")
		r.failIf(differs, message)
		return
	}
	// Only a private key can make it again, so it is decoded and the public key is asked.
	e := resolve(&r.def.Definition, c.expr)
	signature := c.text
	for !isKind(e, funcs.Signing) {
		call, isCall := e.(*syntax.Call)
		switch {
		case isCall && call.Func.Inverse != "" && call.Func.Kind != funcs.Ciphering:
			signature = r.undo(call, signature)
		case asCall(e, "upper", "lower") == nil:
			r.refuse("a verifier of a key's signature that is written in this way")
			return
		}
		e = resolve(&r.def.Definition, call.Args[0])
	}
	call := e.(*syntax.Call)
	r.prepare(call.Args...)
	r.paragraph("")
	form, args := r.signatureForm(call)
	r.failIf(&ir.Not{Value: ir.Apply(form+"_verify", append(args, r.let("raw signature", signature))...)}, message)
}

func (r *reader) signsWithKey() bool {
	return r.def.Reaches(syntax.StepRef(syntax.SignatureStep), func(e syntax.Expr) bool { return isKind(e, funcs.Signing) })
}

// settleTime takes the time of signing from the most exact stamp of the main clock,
// and makes claims of its others. It returns the stamps that can be too old.
func (r *reader) settleTime() []stamp {
	main := slices.DeleteFunc(slices.Clone(r.stamps), func(s stamp) bool { return !s.clock.Main() })
	rest := slices.DeleteFunc(slices.Clone(r.stamps), func(s stamp) bool { return s.clock.Main() })
	if len(main) == 0 {
		return rest
	}
	best := slices.MinFunc(main, func(a, b stamp) int { return a.clock.Coarseness() - b.clock.Coarseness() })
	if r.now == nil {
		r.now = r.let("signed at", r.parseClock(best.clock, best.text, best.field))
		best.time = r.now
	}
	for _, other := range main {
		if other.clock != best.clock {
			r.claims = append(r.claims, claim{field: other.field, expr: r.embed(r.clock(other.clock, r.now)), text: other.text})
		}
	}
	return append([]stamp{best}, rest...)
}

func (r *reader) checkTime(s stamp) {
	now := ir.Apply("now")
	if s.clock.Deadline {
		s.clock.Offset = 0
		r.failIf(ir.Apply("has_passed", r.parseClock(s.clock, s.text, s.field), now), "the deadline in "+s.field+" has passed")
		return
	}
	if r.def.Tolerance == 0 {
		return
	}
	if s.time == nil {
		s.time = r.parseClock(s.clock, s.text, s.field)
	}
	r.hasStamp = true
	r.failIf(ir.Apply("is_stale", s.time, now), "the time in "+s.field+" is too far from now")
}

// insistOnNames refuses a list of what is signed that leaves out what it must have.
func (r *reader) insistOnNames(ref syntax.StepRef) {
	step := r.def.Step(string(ref))
	required, listed := r.def.items(step.MustList, " ")
	if !listed {
		r.refuse("a verifier of a must_list that varies")
	}
	if len(required) == 0 {
		return
	}
	mark := r.separatorOf(ref)
	quote := ""
	if strings.Contains(syntax.Name(step.Value), `"`) {
		quote = `"`
	}
	list := r.let("listed", ir.Cat(ir.Literal(mark), ir.Apply("lower", r.known[ref]), ir.Literal(mark)))
	for _, item := range required {
		for name := range strings.FieldsFuncSeq(strings.ToLower(item.name), func(c rune) bool { return c == ',' || c == ';' }) {
			name = strings.Trim(name, `"`)
			lacks := &ir.Not{Value: applyTo("contains", list, mark+quote+name+quote+mark)}
			r.failIf(ir.Both(r.guard(item.when), lacks), "the signature does not cover "+name)
		}
	}
}

// separatorOf tells how the steps split a list, so that it is searched in the same way.
func (r *reader) separatorOf(ref syntax.StepRef) string {
	mark := " "
	uses(&r.def.Definition, func(e syntax.Expr) bool {
		if loop, is := e.(*syntax.Loop); is && loop.List == ref {
			mark = loop.Split
		}
		if lines := asCall(e, "header_lines"); lines != nil && lines.Args[0] == ref {
			mark = ";"
		}
		return false
	})
	return mark
}
