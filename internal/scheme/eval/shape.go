package eval

import (
	"slices"

	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
)

// shape takes the body through its stages, and signs on the way if the signature
// goes into it. A body that is past a stage already is left as it is.
func (s *signer) shape() {
	if s.isEncrypted() {
		s.readTyped(inHead)
		s.settleTyped()
		s.result.Encrypted = true
		s.note("The body is encrypted already, so it is sent as it is.")
		return
	}
	wrapped := s.readWrapped()
	if !wrapped {
		s.readTyped(inMembers)
	}
	s.readTyped(inHead)
	s.settleTyped()
	if wrapped {
		s.addMembers(inWrapper)
	} else {
		s.addMembers(inMembers)
		s.signInto(inMembers)
		s.fix(syntax.PlainBody, s.request.Body)
		s.wrap()
	}
	s.result.PlainBody = s.value(syntax.PlainBody)
	s.signInto(inWrapper)
	for _, o := range s.outputs[inWrapper] {
		if _, value, found := s.find(o); found && !s.unwrapped && s.holdsBody(o) {
			s.result.Payloads = append(s.result.Payloads, value)
		}
	}
	s.encrypt()
}

// readWrapped reads a typed body that is nothing but the scheme's wrapper.
func (s *signer) readWrapped() bool {
	wrapper := s.outputs[inWrapper]
	if len(wrapper) == 0 || wrapper[0].Name == "" {
		return false
	}
	body, err := s.parse(s.request.Body)
	if err != nil {
		return false
	}
	own := wrapperNodes(body, wrapper)
	isOwn := func(member *document.Node) bool {
		return slices.Contains(own, member) || member.Nested() && slices.ContainsFunc(own, member.Holds)
	}
	if len(own) == 0 || slices.ContainsFunc(body.Root.Members(), func(member *document.Node) bool { return !isOwn(member) }) {
		return false
	}
	// A trial, since what fails to read is a plain body after all.
	trial := reader{evaluator: s.plan.evaluator(s.request, s.url, s.params)}
	if !trial.readPayload(wrapper) {
		return false
	}
	s.readPayload(wrapper)
	s.readTyped(inWrapper)
	return true
}

func wrapperNodes(body *document.Document, wrapper []*output) []*document.Node {
	var own []*document.Node
	for _, o := range wrapper {
		for _, name := range o.names {
			own = append(own, body.Root.FindAll(name)...)
		}
	}
	return own
}

// readPayload reads the members of a wrapper that hold the body, and reports
// whether they gave one.
func (r *reader) readPayload(wrapper []*output) bool {
	for _, o := range wrapper {
		name, value, found := r.find(o)
		if found && r.holdsBody(o) && !r.readOutput(o, name, value) {
			return false
		}
	}
	r.claims = slices.DeleteFunc(r.claims, func(c claim) bool { return r.def.CarriesSignature(c.expr) })
	_, plain := r.fixed(syntax.PlainBody)
	return plain || len(r.sealed) > 0 && r.unseal() == nil
}

// holdsBody reports whether the plain body can be read back from an output.
func (r *reader) holdsBody(o *output) bool {
	seen := map[syntax.StepRef]bool{syntax.SignatureStep: true}
	var holds func(x syntax.Expr) bool
	holds = func(x syntax.Expr) bool {
		x = r.byOption(x)
		ref, isRef := x.(syntax.StepRef)
		if !isRef {
			return x == syntax.Expr(syntax.PlainBody) || r.readable(x) && slices.ContainsFunc(syntax.Children(x), holds)
		}
		if seen[ref] {
			return false
		}
		seen[ref] = true
		return holds(r.def.Step(string(ref)).Value)
	}
	return holds(o.Value)
}

// addMembers sets the members that the body lacks, except the signature.
func (s *signer) addMembers(at stage) {
	for _, o := range s.outputs[at] {
		if o.carries || !s.wanted(o) {
			continue
		}
		if name, _, typed := s.find(o); !typed {
			s.addMember(o, name)
		}
	}
}

func (s *signer) addMember(o *output, path string) {
	value := s.value(o.Value)
	s.setBody(s.withMember(s.request.Body, o, path, value))
	if path != "" && !o.Markup {
		s.result.Members = append(s.result.Members, Header{path, value})
	}
}

func (s *signer) wrap() {
	plain := s.request.Body
	wrapper := slices.DeleteFunc(slices.Clone(s.outputs[inWrapper]), func(o *output) bool { return !s.wanted(o) })
	if taint.Len(plain) == 0 || !slices.ContainsFunc(wrapper, s.holdsBody) {
		s.unwrapped = true
		return
	}
	s.showPlain(plain)
	var body Text
	var parts []Part
	for _, o := range wrapper {
		if o.carries {
			continue
		}
		value := s.value(o.Value)
		body = s.withMember(body, o, o.Name, value)
		parts = append(parts, Part{o.Name, syntax.Describe(o.Value), value})
	}
	if len(parts) == 0 {
		s.setBody(Text{})
		return // all of it is made from the signature
	}
	s.setBody(body)
	s.result.Trace = append(s.result.Trace, Step{
		Name:      WrappedBodyStep,
		Title:     "wrapped body",
		About:     "The scheme puts the body inside another. The file keeps the plain one.",
		Parts:     parts,
		Operation: "wrap",
		Value:     body,
		Shaping:   true,
	})
}

// showPlain opens the trace of the body's stages, once.
func (s *signer) showPlain(plain Text) {
	if slices.ContainsFunc(s.result.Trace, func(step Step) bool { return step.Shaping }) {
		return
	}
	s.result.Trace = append(s.result.Trace, Step{
		Name:      PlainBodyStep,
		Title:     "plain body",
		About:     "The body as it is written, with its variables filled in.",
		Operation: "body",
		Value:     plain,
		Shaping:   true,
	})
}

// signInto signs the body as it stands, if this stage carries the signature, and
// then sets the members that hold it.
func (s *signer) signInto(at stage) {
	outputs := s.signatureOutputs(at)
	if len(outputs) == 0 || at == inWrapper && s.unwrapped {
		return
	}
	paths := make([]string, len(outputs))
	typed := s.request.Body
	for i, o := range outputs {
		paths[i], _, _ = s.find(o)
	}
	if !s.prepared {
		// A verifier takes the members out again, but leaves the parents made for them.
		for i, o := range outputs {
			s.setBody(s.withMember(s.request.Body, o, paths[i], Text{}))
		}
		s.dropMembers(outputs)
		s.prepare()
		s.freeze()
	}
	s.setBody(typed)
	for i, o := range outputs {
		if !s.result.Unsigned {
			s.addMember(o, paths[i])
		}
	}
}

// freeze keeps the signature, and all that it is made from, as the body moves on.
func (s *signer) freeze() {
	if s.result.Unsigned {
		return
	}
	for _, ref := range s.refs {
		if s.def.MadeFrom(syntax.StepRef(syntax.SignatureStep), ref) {
			s.fix(ref, s.value(ref))
		}
	}
}
