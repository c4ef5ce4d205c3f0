package eval

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"golang.org/x/net/http/httpguts"

	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

// Signed is a request that is ready to send, and how it came to be.
type Signed struct {
	// Request has the final URL, every header, and the body as it is sent.
	Request Request
	// PlainBody is the body before it was wrapped or encrypted.
	PlainBody Text
	// Payloads are the values in a wrapper that spell the plain body another way.
	Payloads []Text
	// Added lists the headers of Request that the scheme put there, and Members
	// the members of the body, by their paths.
	Added, Members []Header
	Trace          Trace
	// Warnings name likely causes of a refusal. Notes explain what the scheme did.
	Warnings, Notes []string
	// Unsigned is set if the scheme lets this request go without a signature.
	Unsigned  bool
	Encrypted bool
	// Production is set if the scheme can tell that the credentials are live.
	Production bool
	// Deferred is set if [Params.Defer] left holes, so that it must not be sent.
	Deferred bool
}

// Sign returns the request with its body shaped, and with the scheme's headers
// and query parameters. Encryption and some signatures take fresh randomness, so
// send the very result that was shown.
//
// A field that the request already has is kept, and signed as it is; only one
// that carries the signature is replaced. Spaces and non-ASCII bytes in the URL
// are percent-encoded first.
//
// If a variable is missing, the error is a [*MissingError]. With that and most
// other errors Sign still returns what it could work out, with holes in it. That
// is for showing, and must not be sent.
func (s *Scheme) Sign(request Request, params Params) (*Signed, error) {
	return s.SignIn(nil, request, params)
}

// SignIn is [Scheme.Sign] in a room, which may be nil. The result and its slices
// last until the room is next used.
func (s *Scheme) SignIn(room *Room, request Request, params Params) (*Signed, error) {
	p := s.sender(params).plan()
	if err := checkOptions(p.def, params.Options); err != nil {
		return nil, err
	}
	url, err := weburl.Parse(request.URL)
	if err != nil {
		return nil, err
	}
	if p.def.Batch != "" {
		return p.signBatch(request, url, params)
	}
	if room == nil {
		return p.sign(request, url, params)
	}
	return room.prepare(p).run(request, url, params)
}

type signer struct {
	reader
	result Signed
	// prepared is set once what is signed is settled.
	prepared bool
	// unwrapped is set if the scheme's wrapper does not apply to this body.
	unwrapped bool
	refusal   error
}

func (p *plan) sign(request Request, url weburl.URL, params Params) (*Signed, error) {
	s := &signer{}
	s.plan = p
	s.steps = make([]stepResult, len(p.def.Steps))
	return s.run(request, url, params)
}

func (s *signer) run(request Request, url weburl.URL, params Params) (*Signed, error) {
	s.begin(request, url, params)
	s.now = params.Time
	s.signing = true
	s.warnings = slices.Clone(s.def.Cautions)
	s.result.PlainBody = request.Body
	s.result.Unsigned = !s.signs()
	s.dropSignatures()
	if s.def.ShapesBody() {
		s.shape()
	} else {
		s.readTyped(inHead)
		s.settleTyped()
	}
	if !s.prepared {
		s.prepare()
	}
	s.finish(request.URL, url)
	return &s.result, cmp.Or(s.refusal, s.failure())
}

func (s *signer) note(text string) { s.result.Notes = append(s.result.Notes, text) }

// prepare settles what is signed, and computes the steps.
func (s *signer) prepare() {
	s.prepared = true
	signs := !s.result.Unsigned
	s.addQuery(signs)
	s.applyRules()
	s.checkTyped()
	switch {
	case !s.result.Unsigned:
		s.result.Trace = s.trace(s.result.Trace, showSignature)
	case signs:
		s.result.Trace = s.trace(s.result.Trace, omitSignature)
	case s.signed:
		s.note("Not signed, because this scheme signs only with " + syntax.Name(s.def.SignWhen) + ".")
	}
}

// addQuery completes the query that is signed.
func (s *signer) addQuery(signs bool) {
	for _, o := range s.outputs[inHead] {
		if o.InQuery && !o.carries && s.add(o) {
			clear(s.steps)
		}
	}
	if s.def.SortQuery && signs {
		s.url.Query = weburl.Sort(s.url.Query)
		clear(s.steps)
	}
}

// add puts an output in the result, unless it is there or does not apply.
func (s *signer) add(o *output) bool {
	if _, _, typed := s.find(o); typed || !s.wanted(o) {
		return false
	}
	value := s.value(o.Value)
	if o.InQuery {
		s.setQuery(append(weburl.Params(s.url.Query), weburl.NewParam(o.Name, value)))
		return true
	}
	for span := range taint.All(value) {
		if !httpguts.ValidHeaderFieldValue(span.Reveal()) {
			s.fail(o.Name, fmt.Errorf("header %s would hold a line break or control character; check the variables it is made from", o.Name))
		}
	}
	s.result.Request.Headers = append(s.result.Request.Headers, Header{o.Name, value})
	return true
}

func (s *signer) applyRules() {
	missing := s.missing
	for _, rule := range s.def.Rules {
		value := s.value(rule.When)
		if hasHole(value) && rule.Needs != "" {
			// It may turn out to be needed, and a signature made without it would look real.
			s.require(rule.Needs)
		}
		if !hasHole(value) && taint.Len(value) > 0 {
			s.applyRule(rule)
		}
	}
	// A variable that only a rule looks at is not needed to sign; but steps that
	// a rule computed are remembered, and so must their holes be.
	if len(s.missing) > len(missing) {
		clear(s.steps)
		s.missing = missing
	}
}

func (s *signer) require(variable string) {
	s.required = append(s.required, variable)
	clear(s.steps)
}

func (s *signer) applyRule(rule syntax.Rule) {
	switch rule.Effect {
	case syntax.Warn:
		s.warn("%s", rule.Message)
	case syntax.Unsigned:
		s.result.Unsigned = true
		s.note(rule.Message)
	case syntax.Production:
		s.result.Production = true
		s.note(rule.Message)
	case syntax.Refuse:
		err := errors.New(rule.Message)
		if rule.Needs != "" {
			err = &MissingError{[]string{rule.Needs}, rule.Message}
			s.require(rule.Needs)
		}
		s.refusal = cmp.Or(s.refusal, err)
	}
}

// finish adds the headers. It is given the URL as it came, and as it was parsed.
func (s *signer) finish(typed Text, parsed weburl.URL) {
	request := &s.result.Request
	own := len(s.request.Headers)
	request.Headers = append(slices.Grow(request.Headers, own+len(s.outputs[inHead])), s.request.Headers...)
	for _, o := range s.outputs[inHead] {
		if o.carries && !s.result.Unsigned || !o.carries && !o.InQuery {
			s.add(o)
		}
	}
	request.Headers = slices.Clip(request.Headers)
	if len(request.Headers) > own {
		s.result.Added = request.Headers[own:]
	}
	request.Method = s.request.Method
	request.Body = s.request.Body
	request.URL = typed
	if s.url != parsed || !parsed.Spells(typed) {
		request.URL = s.url.Text()
	}
	s.result.Warnings = s.warnings
	s.result.Deferred = s.deferred
}
