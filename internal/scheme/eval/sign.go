package eval

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"golang.org/x/net/http/httpguts"

	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

// staleAfter is when a typed time draws a warning, if the scheme has no tolerance.
const staleAfter = 5 * time.Minute

// Signed is a request that is ready to send, and how it came to be.
type Signed struct {
	// Request has the final URL and every header.
	Request Request
	// Added lists the headers of Request that the scheme put there.
	Added []Header
	Trace Trace
	// Warnings name likely causes of a refusal. Notes explain what the scheme did.
	Warnings, Notes []string
	// Unsigned is set if the scheme lets this request go without a signature.
	Unsigned bool
	// Production is set if the scheme can tell that the credentials are live.
	Production bool
}

// Sign returns the request with the scheme's headers and query parameters.
//
// A field that the request already has is kept, and signed as it is; only one
// that carries the signature is replaced. Spaces and non-ASCII bytes in the URL
// are percent-encoded first.
//
// If a variable is missing, the error is a [*MissingError]. With that and most
// other errors Sign still returns what it could work out, with holes in it. That
// is for showing, and must not be sent.
func (s *Scheme) Sign(request Request, params Params) (*Signed, error) {
	def := s.def
	if err := checkOptions(def, params.Options); err != nil {
		return nil, err
	}
	url, err := weburl.Parse(request.URL)
	if err != nil {
		return nil, err
	}
	signer := signer{reader: reader{evaluator: newEvaluator(def, request, url, params)}}
	signer.now, signer.signing = params.Time, true
	signer.dropSignatures()
	signer.readTyped()
	signer.addQuery()
	refusal := signer.applyRules()
	signer.checkTyped()
	signer.finish()
	return &signer.result, cmp.Or(refusal, signer.failure())
}

type signer struct {
	reader
	result Signed
}

func (s *signer) warn(format string, args ...any) {
	s.result.Warnings = append(s.result.Warnings, fmt.Sprintf(format, args...))
}

// readTyped learns the time, nonce and variables from fields that the user typed.
func (s *signer) readTyped() {
	for _, output := range s.def.Outputs {
		name, value, typed := s.find(output)
		if !typed || output.Default || !s.wanted(output) {
			continue
		}
		s.readSecret = false
		if !s.readOutput(output, name, value) {
			s.warn("%s is sent as typed, but is not in the form %s", name, formOf(s.def, output))
		}
		if s.readSecret && !taint.HasSecret(value) {
			s.concealTyped(output, name)
		}
	}
	field := s.settleTime()
	if age := s.params.Time.Sub(s.now); field != "" && !s.params.Time.IsZero() && age.Abs() > cmp.Or(s.def.Tolerance, staleAfter) {
		s.warn("the time typed in %s is stale (%s); remove it to sign with the clock", field, describeAge(age))
	}
}

// concealTyped masks a field that the user typed a secret into.
func (s *signer) concealTyped(output syntax.Output, name string) {
	if output.InQuery {
		params := weburl.Params(s.url.Query)
		for i, p := range params {
			if p.Is(name) && taint.Len(p.Value) > 0 {
				params[i].Raw = taint.Concat(p.Name, Plain("="), taint.Conceal(p.Value))
			}
		}
		s.setQuery(params)
		return
	}
	s.request.Headers = slices.Clone(s.request.Headers)
	for i, h := range s.request.Headers {
		if strings.EqualFold(h.Name, name) {
			s.request.Headers[i].Value = taint.Conceal(h.Value)
		}
	}
}

func (s *signer) checkTyped() {
	for _, c := range s.claims {
		if problem, _ := s.judge(c); problem != nil {
			s.warn("%s; it is signed as typed", problem.Message)
		}
	}
	for _, v := range s.def.Variables {
		if value := s.params.Variables[v.Name].Reveal(); value != strings.TrimSpace(value) {
			s.warn("%s starts or ends with whitespace", v.Name)
		}
	}
}

// addQuery completes the query that is signed.
func (s *signer) addQuery() {
	for _, output := range s.def.Outputs {
		if output.InQuery && !s.def.CarriesSignature(output.Value) && s.add(output) {
			clear(s.steps)
		}
	}
	if s.def.SortQuery {
		s.url.Query = weburl.Sort(s.url.Query)
		clear(s.steps)
	}
}

// add puts an output in the result, unless it is there or does not apply.
func (s *signer) add(output syntax.Output) bool {
	if _, _, typed := s.find(output); typed || !s.wanted(output) {
		return false
	}
	value := s.value(output.Value)
	if output.InQuery {
		s.setQuery(append(weburl.Params(s.url.Query), weburl.NewParam(output.Name, value)))
		return true
	}
	if !httpguts.ValidHeaderFieldValue(value.Reveal()) {
		s.fail(output.Name, fmt.Errorf("header %s would hold a line break or control character; check the variables it is made from", output.Name))
	}
	s.result.Added = append(s.result.Added, Header{output.Name, value})
	return true
}

func (s *signer) applyRules() (refusal error) {
	missing := s.missing
	for _, rule := range s.def.Rules {
		value := s.value(rule.When)
		_, hole := taint.FirstUnknown(value)
		if hole && rule.Needs != "" {
			// It may turn out to be needed, and a signature made without it would look real.
			s.required = append(s.required, rule.Needs)
			clear(s.steps)
		}
		if hole || taint.Len(value) == 0 {
			continue
		}
		switch rule.Effect {
		case syntax.Warn:
			s.warn("%s", rule.Message)
		case syntax.Unsigned:
			s.result.Unsigned, s.result.Notes = true, append(s.result.Notes, rule.Message)
		case syntax.Production:
			s.result.Production, s.result.Notes = true, append(s.result.Notes, rule.Message)
		case syntax.Refuse:
			err := errors.New(rule.Message)
			if rule.Needs != "" {
				err = &MissingError{[]string{rule.Needs}, rule.Message}
				s.required = append(s.required, rule.Needs)
				clear(s.steps)
			}
			refusal = cmp.Or(refusal, err)
		}
	}
	// A variable that only a rule looks at is not needed to sign; but steps that
	// a rule computed are remembered, and so must their holes be.
	if len(s.missing) > len(missing) {
		clear(s.steps)
		s.missing = missing
	}
	return refusal
}

func (s *signer) finish() {
	view := showSignature
	if s.result.Unsigned {
		view = omitSignature
	}
	s.result.Trace = s.trace(view)
	for _, output := range s.def.Outputs {
		carries := s.def.CarriesSignature(output.Value)
		if carries && !s.result.Unsigned || !carries && !output.InQuery {
			s.add(output)
		}
	}
	s.result.Request = Request{s.request.Method, s.url.Text(), slices.Concat(s.request.Headers, s.result.Added), s.request.Body}
}

// formOf shows what an output looks like.
func formOf(def *syntax.Definition, output syntax.Output) string {
	x := output.Value
	if ref, isRef := x.(syntax.StepRef); isRef {
		x = def.Step(string(ref)).Value
	}
	switch x := x.(type) {
	case syntax.Clock:
		return "of " + x.Format(time.Date(2024, 1, 31, 23, 59, 58, 0, time.UTC))
	case *syntax.Join:
		var fields []string
		for _, part := range x.Parts {
			fields = append(fields, part.Source)
		}
		return strings.Join(fields, x.Separator)
	}
	return syntax.Name(x)
}

func describeAge(age time.Duration) string {
	size := age.Abs().Round(time.Second).String()
	if days := int(age.Abs().Hours() / 24); days > 100*365 {
		size = "centuries"
	} else if days > 1 {
		size = fmt.Sprintf("%d days", days)
	}
	if age < 0 {
		return size + " ahead"
	}
	return size + " old"
}
