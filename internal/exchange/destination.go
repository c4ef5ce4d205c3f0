package exchange

import (
	"context"
	"slices"
	"strings"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange/auth"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/taint"
)

// Disclosure says who will be able to read some stored secrets, or what is made of them.
type Disclosure struct {
	Secrets []string
	// Readers are the host, and then any proxy that the collection chose.
	Readers []taint.Text
}

// Disclosures lists where sending the request takes stored secrets.
func (s *Signed) Disclosures() []Disclosure {
	disclosures := s.tokenDisclosures()
	secrets := s.StoredSecrets()
	if s.Resolved.oauth.countsAsStored() {
		secrets = append(secrets, TokenVariable)
	}
	if len(secrets) > 0 && !s.staysInSimulation() {
		disclosures = append(disclosures, Disclosure{Secrets: secrets, Readers: s.readers()})
	}
	return disclosures
}

// staysInSimulation reports whether stored secrets only sign for the simulation.
// One that is in the request could be echoed, captured, and sent on elsewhere.
func (s *Signed) staysInSimulation() bool {
	texts := []taint.Text{s.Input.Body, s.Request.URL, s.Request.Body}
	for _, header := range s.Request.Headers {
		texts = append(texts, header.Value)
	}
	return IsSimulation(s.Host.Reveal()) && s.Resolved.scope.config.Simulator != nil && !slices.ContainsFunc(texts, taint.HasSecret)
}

// Collection returns the snapshot that the request was resolved in.
func (r *Resolved) Collection() *collections.Collection { return r.scope.collection }

// StoredSecrets names the secrets that this request took from the store.
func (s *Signed) StoredSecrets() []string { return storedAmong(s.Resolved.Secrets) }

func storedAmong(secrets []Variable) []string {
	var names []string
	for _, v := range secrets {
		if v.Origin == FromStore {
			names = append(names, v.Name)
		}
	}
	return names
}

func (s *Signed) readers() []taint.Text {
	hosts := []taint.Text{s.Host}
	if s.proxy == nil || s.Resolved.scope.environment.Proxy == "" {
		return hosts
	}
	proxy := taint.Plain(s.proxy.Host)
	if !strings.Contains(s.Resolved.transport.proxy.String(), s.proxy.Host) {
		proxy = taint.Conceal(proxy) // it came from a secret
	}
	return append(hosts, proxy)
}

// SameDestination reports whether two requests go to the same place, by the same way.
func (s *Signed) SameDestination(other *Signed) bool {
	if (s.tokenRoute == nil) != (other.tokenRoute == nil) || s.tokenRoute != nil && !s.tokenRoute.SameDestination(other.tokenRoute) {
		return false
	}
	return s.url.Scheme == other.url.Scheme &&
		s.Host.Reveal() == other.Host.Reveal() &&
		s.Proxy == other.Proxy &&
		s.Production == other.Production &&
		s.Insecure == other.Insecure
}

// Renew signs the request again for the present moment, after it has had to
// wait. It reads the collection, the files and the secrets as they were when s
// was made, so nothing but the time can differ. If the time itself would take
// the request elsewhere, the result has a problem.
func (s *Signed) Renew() *Signed { return s.renew(nil) }

func (s *Signed) renew(token *auth.Token) *Signed {
	r := s.Resolved
	st := *r.scope.state
	st.justFetched = token
	seed := r.TimeAndSeed
	if !seed.Frozen {
		seed.Time = time.Now()
	}
	renewed := st.resolve(r.source, seed).Sign()
	if len(renewed.Problems) == 0 && !renewed.SameDestination(s) {
		renewed.Problems.add(newProblem(NotPermitted, "", "where the request goes depends on the time or the token, and changed while it waited"))
	}
	return renewed
}

// Outdated reports whether the session would now make another request of what
// signed was made of, because a file, a secret or the environment has changed.
func (s *Session) Outdated(ctx context.Context, signed *Signed) bool {
	then := signed.Resolved
	now, err := s.Prepare(ctx, then.source, then.TimeAndSeed)
	if err != nil || !now.SameDestination(signed) || now.Resolved.SchemeName != then.SchemeName {
		return true
	}
	// What went into the scheme is compared, since what comes out may be random.
	a := now.Input
	b := signed.Input
	sameHeader := func(a, b eval.Header) bool { return a.Name == b.Name && a.Value.Reveal() == b.Value.Reveal() }
	return a.Method != b.Method ||
		a.URL.Reveal() != b.URL.Reveal() ||
		a.Body.Reveal() != b.Body.Reveal() ||
		!slices.EqualFunc(a.Headers, b.Headers, sameHeader)
}
