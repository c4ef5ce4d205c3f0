package eval

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

// staleAfter is when a typed time draws a warning, if the scheme has no tolerance.
const staleAfter = 5 * time.Minute

// readTyped learns the time, nonce and variables from fields that the user typed.
func (s *signer) readTyped(at stage) {
	for _, o := range s.outputs[at] {
		if o.Default || o.carries || at == inWrapper && s.holdsBody(o) {
			continue
		}
		name, value, typed := s.find(o)
		if !typed || !o.Optional && !s.wanted(o) {
			continue
		}
		s.readSecret = false
		if !s.readOutput(o, name, value) {
			s.warn("%s is sent as typed, but is not in the form %s", name, s.formOf(o.Value))
		}
		if s.readSecret && !taint.HasSecret(value) {
			s.concealTyped(o, name)
		}
	}
}

func (s *signer) settleTyped() {
	for _, stamp := range s.settleTime() {
		age := s.params.Time.Sub(stamp.at())
		if !stamp.clock.Deadline && !s.params.Time.IsZero() && age.Abs() > cmp.Or(s.def.Tolerance, staleAfter) {
			s.warn("the time typed in %s is stale (%s); remove it to sign with the clock", stamp.field, describeAge(age))
		}
	}
}

// concealTyped masks a field that the user typed a secret into.
func (s *signer) concealTyped(o *output, name string) {
	switch {
	case o.InBody:
		body, node := s.node(name)
		s.setBody(body.Conceal(node))
	case o.InQuery:
		params := weburl.Params(s.url.Query)
		for i, p := range params {
			if p.Is(name) && taint.Len(p.Value) > 0 {
				params[i].Raw = taint.Concat(p.Name, Plain("="), taint.Conceal(p.Value))
			}
		}
		s.setQuery(params)
	default:
		s.request.Headers = slices.Clone(s.request.Headers)
		for i, h := range s.request.Headers {
			if strings.EqualFold(h.Name, name) {
				s.request.Headers[i].Value = taint.Conceal(h.Value)
			}
		}
	}
}

func (s *signer) checkTyped() {
	for _, c := range s.claims {
		if problem, _ := s.judge(c); problem != nil {
			s.warn("%s; it is signed as typed", problem.Message)
		}
	}
	for i := range s.def.Variables {
		v := &s.def.Variables[i]
		if value := s.params.Variables[v.Name].Reveal(); v.Key == "" && value != strings.TrimSpace(value) {
			s.warn("%s starts or ends with whitespace", v.Name)
		}
	}
}
