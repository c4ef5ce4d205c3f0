package learn

import (
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/explain"
	"sigpost/internal/scheme/schemefile"
	"sigpost/internal/secret/detect"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/phrase"
)

// optionsFor says what the examples' texts may be made of.
func optionsFor(examples []*example) explain.Options {
	options := explain.Options{Variables: []string{SecretName}, Headers: []string{"content-type"}}
	seen := map[string]bool{}
	for _, e := range examples {
		options.Written = append(options.Written, e.signatures[0].Name)
		for _, name := range e.ids {
			if !slices.Contains(options.Variables, name) {
				options.Variables = append(options.Variables, name)
			}
		}
		for _, f := range e.fields {
			name := strings.ToLower(f.Name)
			if f.In == schemefile.InHeaders && !f.is(e.signatures[0].Place) && !e.isWritten(f) && !slices.Contains(options.Headers, name) {
				options.Headers = append(options.Headers, name)
			}
		}
		for _, g := range e.groups() {
			for _, f := range g.forms {
				// One character may be anywhere by chance.
				if value, _ := f.in(e); f.term != nil && len(value) > 1 && !seen[f.term.Expr()] {
					seen[f.term.Expr()] = true
					options.Likely = append(options.Likely, f.term)
				}
			}
		}
	}
	return options
}

// isWritten reports whether a field holds something that a scheme can write.
func (e *example) isWritten(f field) bool {
	switch f.In {
	case schemefile.InHeaders:
		return e.hasValue(f.value) && f.value != "" || e.isTime(f.value) || e.isDigest(f.value)
	case schemefile.InQuery:
		return f.value == e.Nonce && f.value != "" || e.isTime(f.value)
	}
	return false
}

// observe adds to an example the steps that lead to its signature's field.
func (e *example) observe() {
	e.Request = Without(e.whole, e.signature.Place)
	var around []explain.Operation
	for _, text := range encodedIn(e.valueOf(e.signature.Place)) {
		encoding := explain.Operation{Input: text, Output: text}
		switch {
		case text == e.signature.text: // Base64 of hex is a form of the signature itself
		case strings.Contains(text, e.signature.text):
			around = append(around, encoding)
		default:
			e.Operations = append(e.Operations, encoding)
		}
	}
	e.Operations = slices.Concat(e.Operations, e.seal.operations(e.canonical), around)
}

// draft is a scheme while it is put together.
type draft struct {
	*learner
	examples  []*example
	explainer *explain.Explainer
	file      *schemefile.File
	// signed is the step whose input is the canonical string.
	signed *explain.Step
}

func (l *learner) write(examples []*example) (*Result, error) {
	d := &draft{learner: l, examples: examples, file: &schemefile.File{Name: l.Name}}
	d.file.About = "Learnt from " + phrase.Count(len(examples), "signed example") + "."
	var observations []*explain.Observation
	for _, e := range examples {
		e.observe()
		observations = append(observations, e.Observation)
	}
	options := optionsFor(examples)
	key := examples[0].seal.key
	if key != nil {
		options.Likely = append(options.Likely, explain.Read(SecretName).Then(key.calls...))
	}
	d.explainer = explain.New(observations, options)
	if err := d.addOutputs(); err != nil {
		return nil, &NoFitError{Reason: "a signature was found, but it makes no whole scheme: " + err.Error()}
	}
	result := &Result{Place: examples[0].signature.String(), Method: d.method(), Tried: l.tried}
	result.Unsettled = d.questions()
	result.Parts = d.parts()
	result.Inputs = d.declare()
	for _, output := range d.file.Outputs {
		result.Writes = append(result.Writes, Place{output.Place, output.Name})
	}
	scheme, err := d.prove()
	if err != nil {
		return nil, err
	}
	d.addTest(scheme)
	result.Source, err = d.file.Render()
	return result, err
}

// addOutputs explains the signature's field, and those that carry what it signs.
func (d *draft) addOutputs() error {
	lead := d.examples[0]
	carrier, err := d.output(lead.signature.Place)
	if err != nil {
		return err
	}
	for piece := range carrier.Text.Walk {
		if operation, found := stepIn(piece, lead); found && operation.Function != "" && operation.Input == lead.canonical {
			d.signed = piece.Step
		}
	}
	if d.signed == nil {
		return fmt.Errorf("%s is written in an unusual way", lead.signature.Place)
	}
	for _, other := range lead.signatures {
		if slices.ContainsFunc(carrier.Text, func(piece explain.Piece) bool { return strings.Contains(piece.Fixed, other.text) }) {
			return fmt.Errorf("%s has a second hash, whose text was not found", lead.signature.Place)
		}
	}
	for _, f := range lead.fields {
		isSigned := f.In == schemefile.InQuery || strings.Contains(strings.ToLower(lead.canonical), strings.ToLower(f.value))
		if f.is(lead.signature.Place) || !lead.isWritten(f) || !isSigned && lead.hasValue(f.value) && f.value == lead.Nonce {
			continue
		}
		output, err := d.output(f.Place)
		if err != nil {
			return err
		}
		d.file.Outputs = append(d.file.Outputs, output)
	}
	d.file.Outputs = append(d.file.Outputs, carrier)
	return nil
}

func stepIn(piece explain.Piece, e *example) (explain.Operation, bool) {
	if piece.Step == nil {
		return explain.Operation{}, false
	}
	return piece.Step.Operation(e.Observation)
}

func (d *draft) output(p Place) (schemefile.Output, error) {
	output := schemefile.Output{Place: p.In, Name: p.Name}
	values := map[*explain.Observation]string{}
	for _, e := range d.examples {
		if value := e.valueOf(p); value != "" {
			values[e.Observation] = value
		}
	}
	output.When, _ = d.explainer.Condition(func(o *explain.Observation) bool { return values[o] != "" })
	var err error
	output.Text, err = d.explainer.Text(p.String(), values)
	return output, err
}

func (d *draft) pieces(yield func(explain.Piece) bool) {
	var all explain.Text
	for _, output := range d.file.Outputs {
		all = append(all, output.Text...)
	}
	all.Walk(yield)
}

// declare gives the scheme the variables and the nonce that it uses. An id that
// is no credential keeps the examples' value as its default.
func (d *draft) declare() []Value {
	used := map[string]bool{}
	for piece := range d.pieces {
		if piece.Value != nil {
			used[piece.Value.Source] = true
		}
	}
	lead := d.examples[0]
	if used["nonce"] {
		d.file.Nonce = shapeOf(lead.Nonce)
	}
	d.file.Variables = []schemefile.Variable{{Name: SecretName, Secret: true}}
	var inputs []Value
	for _, name := range lead.ids {
		if !used[name] {
			continue
		}
		value := lead.Variables[name]
		v := schemefile.Variable{Name: name, Secret: detect.IsSecretSetting(name, value)}
		varies := slices.ContainsFunc(d.examples, func(e *example) bool { return e.Variables[name] != value })
		if _, isGiven := d.Variables[name]; !v.Secret && !varies && !isGiven {
			v.Default = value
		}
		d.file.Variables = append(d.file.Variables, v)
		inputs = append(inputs, Value{Name: name, Value: value, IsSecret: v.Secret})
	}
	return inputs
}

func shapeOf(nonce string) string {
	const longest = 256
	kind := "alnum"
	switch {
	case patterns().uuid.MatchString(nonce):
		return "uuid"
	case strings.Trim(nonce, "0123456789") == "":
		kind = "digits"
	case strings.Trim(nonce, "0123456789abcdef") == "":
		kind = "hex"
	}
	return fmt.Sprintf("%s(%d)", kind, min(len(nonce), longest))
}

// sign returns what a scheme makes of a request, with an observation's values.
func (d *draft) sign(scheme *eval.Scheme, o *explain.Observation, r explain.Request) (explain.Request, error) {
	request := eval.Request{Method: r.Method, URL: taint.Plain(r.URL), Body: taint.Plain(r.Body)}
	for _, h := range r.Headers {
		request.Headers = append(request.Headers, eval.Header{Name: h.Name, Value: taint.Plain(h.Value)})
	}
	params := eval.Params{Variables: map[string]taint.Text{}, Time: o.Time, Nonce: o.Nonce}
	for _, v := range d.file.Variables {
		params.Variables[v.Name] = taint.Plain(o.Variables[v.Name])
	}
	signed, err := scheme.Sign(request, params)
	if err != nil {
		return r, err
	}
	r = explain.Request{Method: r.Method, URL: signed.Request.URL.Reveal(), Body: signed.Request.Body.Reveal()}
	for _, h := range signed.Request.Headers {
		r.Headers = append(r.Headers, explain.Header{Name: h.Name, Value: h.Value.Reveal()})
	}
	return r, nil
}

// prove reads the scheme back from its text, and signs each example with it.
func (d *draft) prove() (*eval.Scheme, error) {
	source, err := d.file.Render()
	if err != nil {
		return nil, err
	}
	scheme, err := eval.Parse(source)
	if err != nil {
		return nil, &NoFitError{Reason: "the signature was found, but cannot be written as a scheme: " + err.Error()}
	}
	for _, e := range d.examples {
		signed, err := d.sign(scheme, e.Observation, e.Request)
		got := &example{fields: fieldsOf(signed)}
		if err != nil || got.valueOf(e.signature.Place) != e.valueOf(e.signature.Place) {
			return nil, &NoFitError{
				Reason: "the signature of " + d.Examples[e.index].Name + " was found, but the scheme that was written from it gives another",
				Tried:  []string{"It is " + e.seal.describe() + " of: " + d.outline(e) + "."},
			}
		}
	}
	return scheme, nil
}

// addTest keeps what the scheme does to a made-up request, so that a later edit
// shows. The examples stay out of the file, since they need the real secret.
func (d *draft) addTest(scheme *eval.Scheme) {
	const madeUp = "00112233445566778899aabbccddeeff" // which is valid as hex and as Base64
	lead := d.examples[0]
	o := &explain.Observation{Time: lead.Time, Variables: map[string]string{}}
	test := schemefile.Test{Name: "What the scheme gave for made-up values when it was learnt", Time: lead.Time}
	if d.file.Nonce != "" {
		o.Nonce = "12345678"
		test.Nonce = o.Nonce
	}
	for _, v := range d.file.Variables {
		o.Variables[v.Name] = "demo-" + v.Name
		if v.Name == SecretName {
			o.Variables[v.Name] = madeUp
		}
		test.Variables = append(test.Variables, schemefile.Pair{Name: v.Name, Value: o.Variables[v.Name]})
	}
	test.Request = explain.Request{
		Method:  "POST",
		URL:     "https://api.example/v1/payments?b=2&a=1",
		Headers: []explain.Header{{Name: "Content-Type", Value: "application/json"}},
		Body:    `{"amount": 100}`,
	}
	signed, err := d.sign(scheme, o, test.Request)
	if err != nil {
		return
	}
	switch at := lead.signature.Place; at.In {
	case schemefile.InHeaders:
		test.WantHeaders = []schemefile.Pair{{Name: at.Name, Value: (&example{fields: fieldsOf(signed)}).valueOf(at)}}
	case schemefile.InQuery:
		test.WantURL = signed.URL
	case schemefile.InBody:
		test.WantBody = signed.Body
	}
	d.file.Tests = []schemefile.Test{test}
}
