package exchange

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/secret/redact"
	"sigpost/internal/secret/taint"
)

// SecretValues returns the bytes of every secret involved, and of the others in
// scope that are at hand, since a server may echo those too.
func (s *Signed) SecretValues() []string {
	r := s.Resolved
	values := []string{r.credential.Reveal(), r.transport.tls.Password}
	for _, v := range r.Secrets {
		values = append(values, v.Value.Reveal())
	}
	values = append(values, r.scope.secretsAtHand()...)
	for _, capture := range r.scope.captures[r.Environment] {
		values = appendSecretSpans(values, capture.Value)
	}
	values = r.oauth.appendSecretValues(values)
	if r.jar != nil {
		values = appendCookieValues(values, r.jar.cookies)
	}
	values = appendSecretSpans(values, s.Request.URL)
	for _, h := range s.Request.Headers {
		if r.jar != nil && named("Cookie")(h) {
			continue // it holds only variables and the jar's cookies
		}
		values = appendSecretSpans(values, h.Value)
		if _, credential, found := strings.Cut(h.Value.Reveal(), " "); found && h.Value.String() == taint.Mask && named("Authorization", proxyAuthorization)(h) {
			values = append(values, credential)
		}
	}
	if s.proxy != nil {
		password, _ := s.proxy.User.Password()
		values = append(values, password)
	}
	slices.Sort(values)
	return slices.DeleteFunc(slices.Compact(values), func(value string) bool { return value == "" })
}

// Concealing returns a copy for showing, with the same bytes, in which whatever
// the redactor finds in the request and its trace is marked as secret.
func (s *Signed) Concealing(redactor *redact.Redactor) *Signed {
	masked := *s
	masked.Request.URL = redactor.Text(s.Request.URL)
	masked.Request.Headers = slices.Clone(s.Request.Headers)
	for i, h := range s.Request.Headers {
		masked.Request.Headers[i].Value = redactor.Text(h.Value)
	}
	masked.Request.Body = redactor.Text(s.Request.Body)
	masked.PlainBody = redactor.Text(s.PlainBody)
	masked.Trace = slices.Clone(s.Trace)
	for i := range masked.Trace {
		step := &masked.Trace[i]
		step.Value = redactor.Text(step.Value)
		step.Parts = slices.Clone(step.Parts)
		for j, part := range step.Parts {
			step.Parts[j].Value = redactor.Text(part.Value)
		}
	}
	return &masked
}

func (sc *scope) secretsAtHand() (values []string) {
	for name := range sc.secrecy {
		if found := sc.find(name); !found.expand {
			values = append(values, found.Value.Reveal())
		}
	}
	return values
}

// SecretValues returns the bytes of the secrets in a request's scope, for a
// verifier to mask in what others send. The store is asked only if fromStore is set.
func (s *Session) SecretValues(ctx context.Context, within *collections.Request, fromStore bool) []string {
	within = cmp.Or(within, &collections.Request{})
	if sc := s.Resolve(within, TimeAndSeed{}).scope; fromStore {
		var needs []Need
		for name := range sc.secrecy {
			if sc.find(name).pending {
				needs = append(needs, sc.secretNeed(name))
			}
		}
		_ = s.Load(ctx, needs) // it fails only when the command is ending
	}
	return s.Resolve(within, TimeAndSeed{}).scope.secretsAtHand()
}

func appendSecretSpans(values []string, text taint.Text) []string {
	for span := range taint.All(text) {
		if span.Secret {
			values = append(values, span.Reveal())
		}
	}
	return values
}

// SecretValues is [Signed.SecretValues] with the secrets that were captured or given.
func (e *Exchange) SecretValues() []string {
	values := append(e.Request.SecretValues(), e.learnt...)
	values = slices.DeleteFunc(values, func(value string) bool { return value == "" })
	for _, capture := range e.Captures {
		values = appendSecretSpans(values, capture.Value)
	}
	return values
}

// Redactor masks the exchange's secrets in text such as the response.
func (e *Exchange) Redactor() *redact.Redactor {
	values, cache := e.SecretValues(), e.Request.Resolved.scope.lastRedactor
	if last := cache.Load(); last != nil && slices.Equal(last.values, values) {
		return last.Redactor
	}
	built := &builtRedactor{redact.New(values...), values}
	cache.Store(built)
	return built.Redactor
}

// builtRedactor is kept by a session, since a run's requests share their secrets
// and working out every encoding of them takes longer than signing.
type builtRedactor struct {
	*redact.Redactor
	values []string
}
