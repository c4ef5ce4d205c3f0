package derive

import (
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"slices"
	"strings"
	"time"

	"sigpost/collections"
	"sigpost/internal/convert/script/world"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/explain"
	"sigpost/internal/scheme/schemefile"
	"sigpost/internal/secret/taint"
)

// evidence is a request, and what the scripts made of it.
type evidence struct {
	input, want message
	// values holds the variables and literals.
	values map[string]string
	time   time.Time
	nonce  string
}

func (s *subject) evidenceOf(t *trial, input message, inputs []collections.Variable) evidence {
	e := evidence{
		input:  input,
		want:   t.after,
		values: map[string]string{},
		time:   t.take.time(),
		nonce:  s.cast.randomness.nonce(t),
	}
	names := slices.DeleteFunc(s.referenced(s.template), func(name string) bool { return s.set[name] })
	for _, input := range inputs {
		names = append(names, input.Value)
	}
	for _, name := range names {
		e.values[name], _ = s.lookupIn(t, name)
		if slices.Contains(s.cast.privateKeys, name) {
			block := &pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(s.privateKey)}
			e.values[name] = string(pem.EncodeToMemory(block))
		}
	}
	return e
}

// prove checks that an edited request, signed with a scheme if there is one, is
// what the scripts sent in each trial.
func (s *subject) prove(scheme *Scheme, edits Edits, own []*trial) ([]evidence, error) {
	var all []evidence
	for _, t := range own {
		input := s.residue(edits, t)
		if scheme == nil {
			if place := input.difference(t.after, true); place != "" {
				return nil, fmt.Errorf("%w (%s)", errComputed, place)
			}
			continue
		}
		e := s.evidenceOf(t, input, scheme.Inputs)
		if err := e.check(scheme.parsed, scheme.Inputs, nil); err != nil {
			return nil, err
		}
		all = append(all[:0], e) // the last has the freshest values
	}
	return all, nil
}

// sign returns what a scheme makes of the evidence's request.
func (e evidence) sign(scheme *eval.Scheme, inputs []collections.Variable, options map[string]string) (message, error) {
	given := e.input.request()
	request := eval.Request{Method: given.Method, URL: taint.Plain(given.URL), Body: taint.Plain(given.Body)}
	for _, h := range given.Headers {
		request.Headers = append(request.Headers, eval.Header{Name: h.Name, Value: taint.Plain(h.Value)})
	}
	params := eval.Params{Variables: map[string]taint.Text{}, Options: options, Time: e.time, Nonce: e.nonce}
	for _, input := range inputs {
		params.Variables[input.Name] = taint.Plain(e.values[input.Value])
	}
	signed, err := scheme.Sign(request, params)
	if err != nil {
		return message{}, err
	}
	m := message{method: signed.Request.Method, body: signed.Request.Body.Reveal()}
	address, query, _ := strings.Cut(signed.Request.URL.Reveal(), "?")
	m.address = address
	m.query = world.SplitQuery(query)
	for _, h := range signed.Request.Headers {
		m.headers = append(m.headers, explain.Header{Name: h.Name, Value: strings.TrimSpace(h.Value.Reveal())})
	}
	return m, nil
}

// check fails unless a scheme gives what the scripts did. It may add a header
// that it only suggests, such as Accept.
func (e evidence) check(scheme *eval.Scheme, inputs []collections.Variable, options map[string]string) error {
	got, err := e.sign(scheme, inputs, options)
	if err != nil {
		return fmt.Errorf("the scheme that was worked out from its script cannot sign it: %w", err)
	}
	definition := scheme.Definition()
	wanted := e.want.entries()
	for _, output := range definition.Outputs {
		if _, isWanted := find(wanted, place{inHeader, output.Name}); output.Default && !output.InQuery && !isWanted {
			got = got.without(place{inHeader, output.Name})
		}
	}
	if place := got.difference(e.want, !definition.ShapesBody()); place != "" {
		return fmt.Errorf("the scheme that was worked out from its script failed its proof: %s differs", place)
	}
	return nil
}

// unsigned returns what the scripts sent, less what the scheme adds. A parameter
// that is not at the end stays, as it does in an imported request.
func unsigned(t *trial, outputs []change) message {
	m := t.after
	isOutput := func(p place) bool {
		_, isWritten := find(t.changes(), p)
		return isWritten && slices.ContainsFunc(outputs, func(c change) bool { return c.is(p) })
	}
	isSorted := sortsQuery(t)
	for _, c := range outputs {
		if isOutput(c.place) && (c.kind != inQuery || !c.isPlain || isSorted) {
			m = m.without(c.place)
		}
	}
	for len(m.query) > 0 && isOutput(place{inQuery, m.query[len(m.query)-1].Name}) {
		m.query = m.query[:len(m.query)-1]
	}
	return m
}

// proveShapes tries the scheme on each shape's last run, which it was not worked
// out from, and keeps some of those as its tests.
func (d *derivation) proveShapes(scheme *Scheme, outputs []change) (culprit int, err error) {
	const mostTests = 3
	for i, s := range d.shapes {
		t := s.trials[len(s.trials)-1]
		e := d.evidenceOf(t, unsigned(t, outputs), scheme.Inputs)
		if err := e.check(scheme.parsed, scheme.Inputs, nil); err != nil {
			return i, err
		}
		if i == 0 {
			scheme.evidence = []evidence{e}
		}
		isNew := !slices.ContainsFunc(scheme.File.Tests, func(test schemefile.Test) bool { return test.Request.Method == e.input.method })
		if isNew && t.signs() == d.effect.signs && len(scheme.File.Tests) < mostTests && (i == 0 || len(d.cast.privateKeys) == 0) {
			scheme.File.Tests = append(scheme.File.Tests, scheme.test(e, s.about))
		}
	}
	return 0, nil
}

// test writes evidence as a test of the scheme, with only the headers that it reads.
func (s *Scheme) test(e evidence, about string) schemefile.Test {
	test := schemefile.Test{Name: "As the script signs " + about, Time: e.time, Request: e.input.request()}
	if s.File.Nonce != "" {
		test.Nonce = e.nonce
	}
	test.Request.Headers = slices.DeleteFunc(slices.Clone(test.Request.Headers), func(h explain.Header) bool {
		return !strings.Contains(s.formula, "header_") && !strings.Contains(s.formula, "header("+explain.Quote(strings.ToLower(h.Name)))
	})
	for _, input := range s.Inputs {
		test.Variables = append(test.Variables, schemefile.Pair{Name: input.Name, Value: e.values[input.Value]})
	}
	signed, _ := e.sign(s.parsed, s.Inputs, nil) // it has just been checked against the scripts
	for _, output := range s.File.Outputs {
		switch header, isSent := find(e.want.entries(), place{inHeader, output.Name}); {
		case output.Place == schemefile.InQuery:
			test.WantURL = signed.request().URL
		case output.Place == schemefile.InBody:
			test.WantBody = signed.body
		case isSent:
			test.WantHeaders = append(test.WantHeaders, schemefile.Pair{Name: output.Name, Value: header.value})
		}
	}
	return test
}
