package service

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"sigpost/collections"
	"sigpost/internal/convert/paste"
	"sigpost/internal/exchange"
	"sigpost/internal/scheme/diagnose"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/identify"
	"sigpost/internal/secret/redact"
)

// schemeChooser finds the scheme and the credentials for each request of a paste.
type schemeChooser struct {
	service *Service
	options VerifierOptions
	// inForce has the scheme that was named, or else that of options.Within, or is nil.
	inForce *Verifier
	named   bool
	// schemes are those to choose from: the one in force, the collection's, the built-in ones.
	schemes func() []*eval.Scheme
	// users holds a request of the collection for each scheme that it uses.
	users     map[*eval.Scheme]*collections.Request
	verifiers map[*eval.Scheme]*Verifier
}

func (s *Service) newSchemeChooser(ctx context.Context, options VerifierOptions) (*schemeChooser, error) {
	c := &schemeChooser{
		service:   s,
		options:   options,
		named:     cmp.Or(options.Scheme, s.settings.Scheme) != "",
		users:     map[*eval.Scheme]*collections.Request{},
		verifiers: map[*eval.Scheme]*Verifier{},
	}
	c.schemes = sync.OnceValue(c.listSchemes)
	if !c.named && s.schemeOf(options.Within) == "" {
		return c, nil
	}
	inForce, err := s.Verifier(ctx, options)
	if err != nil {
		return nil, err
	}
	if inForce.Scheme != nil {
		c.inForce = inForce
		c.verifiers[inForce.Scheme] = inForce
	}
	return c, nil
}

// schemeOf returns the name or the file of a request's scheme, or "".
func (s *Service) schemeOf(request *collections.Request) string {
	settings, err := s.Collection().Settings(cmp.Or(request, &collections.Request{}))
	if err != nil || settings.Signing.Scheme == collections.NoScheme {
		return ""
	}
	return settings.Signing.Scheme
}

func (c *schemeChooser) listSchemes() []*eval.Scheme {
	var schemes []*eval.Scheme
	add := func(scheme *eval.Scheme) {
		isListed := func(other *eval.Scheme) bool { return other.Source() == scheme.Source() }
		if scheme != nil && !slices.ContainsFunc(schemes, isListed) {
			schemes = append(schemes, scheme)
		}
	}
	if c.inForce != nil {
		add(c.inForce.Scheme)
	}
	seen := map[string]bool{"": true}
	for _, request := range c.service.Collection().Requests() {
		if name := c.service.schemeOf(request); !seen[name] && !c.named {
			seen[name] = true
			scheme := c.service.session.Resolve(request, exchange.TimeAndSeed{}).Scheme
			c.users[scheme] = request
			add(scheme)
		}
	}
	builtins, _ := identify.Builtins() // each is parsed by the tests
	for _, scheme := range builtins {
		add(scheme)
	}
	return schemes
}

// candidates returns the schemes that fit a request best. The one in force wins a tie.
func (c *schemeChooser) candidates(request eval.Request) []identify.Match {
	best := identify.Best(identify.Among(c.schemes(), request))
	if len(best) > 0 && c.inForce != nil && best[0].Scheme == c.inForce.Scheme {
		return best[:1]
	}
	return best
}

// onlySigned leaves out what a log has besides the signed requests, if it has any.
func (c *schemeChooser) onlySigned(pastes []*paste.Paste) (kept []*paste.Paste, skipped int) {
	if len(pastes) == 1 {
		return pastes, 0
	}
	for _, pasted := range pastes {
		if len(identify.Among(c.schemes(), pasted.Request)) > 0 {
			kept = append(kept, pasted)
		}
	}
	if len(kept) == 0 {
		return pastes, 0
	}
	return kept, len(pastes) - len(kept)
}

// verifierFor gives a scheme the credentials that the collection has for it. One
// that the collection does not use gets only those that the user gave outright,
// since a stored secret of the same name is another vendor's.
func (c *schemeChooser) verifierFor(ctx context.Context, scheme *eval.Scheme) (*Verifier, error) {
	if v := c.verifiers[scheme]; v != nil {
		return v, nil
	}
	lender := c.service
	options := VerifierOptions{Within: c.users[scheme], Tolerance: c.options.Tolerance}
	if options.Within == nil {
		options.Scheme = scheme.Name()
		settings := c.service.settings
		bare, err := c.service.user.Open(nil, Settings{Vars: settings.Vars, Environ: settings.Environ, SchemeOptions: settings.SchemeOptions})
		if err != nil {
			return nil, err
		}
		defer bare.Close()
		lender = bare
	}
	v, err := lender.Verifier(ctx, options)
	if err != nil {
		return nil, err
	}
	if c.inForce != nil {
		v.others = append(v.others, c.inForce.others...)
	}
	c.verifiers[scheme] = v
	return v, nil
}

func (c *schemeChooser) judge(ctx context.Context, pasted *paste.Paste, options VerifyOptions) (*Verification, error) {
	if c.named && c.inForce != nil {
		found, err := c.inForce.judge(ctx, pasted, options)
		if err == nil && found.Verdict == VerdictInvalid {
			c.suggestAnother(found, pasted.Request)
		}
		return found, err
	}
	candidates := c.candidates(pasted.Request)
	switch {
	case len(candidates) > 0:
		return c.judgeAmong(ctx, candidates, pasted, options)
	case c.inForce != nil:
		return c.inForce.judge(ctx, pasted, options)
	}
	return newVerification(unrecognised(), pasted, redact.New().WithCards()), nil
}

// judgeAmong believes the first scheme that accounts for the signature, or else the first.
func (c *schemeChooser) judgeAmong(
	ctx context.Context, candidates []identify.Match, pasted *paste.Paste, options VerifyOptions,
) (*Verification, error) {
	var best *Verification
	var failure error
	var names []string
	for _, match := range candidates {
		names = append(names, match.Scheme.Name())
		found, err := c.judgeAs(ctx, match, pasted, options)
		switch {
		case err != nil:
			failure = cmp.Or(failure, err)
		case found.Secret != "":
			return found, nil
		case best == nil:
			best = found
		}
	}
	if best == nil {
		return nil, failure
	}
	if len(names) > 1 {
		best.Notes = append(best.Notes, "These schemes have the same form: "+strings.Join(names, ", ")+".")
	}
	return best, nil
}

func (c *schemeChooser) judgeAs(ctx context.Context, match identify.Match, pasted *paste.Paste, options VerifyOptions) (*Verification, error) {
	v, err := c.verifierFor(ctx, match.Scheme)
	if err != nil {
		return nil, err
	}
	options.Callback = options.Callback || match.Callback
	found, err := v.judge(ctx, pasted, options)
	if err != nil {
		return nil, fmt.Errorf("the request looks like %s, but %w", match.Scheme.Name(), err)
	}
	found.Recognised = v != c.inForce
	return found, nil
}

// suggestAnother says so if a request that lacks the named scheme's fields has another's.
func (c *schemeChooser) suggestAnother(found *Verification, request eval.Request) {
	lacksFields := slices.ContainsFunc(found.Problems, func(p diagnose.Problem) bool {
		return p.Fault == eval.FaultUnsigned || p.Fault == eval.FaultMalformed
	})
	if !lacksFields {
		return
	}
	if best := c.candidates(request); len(best) > 0 && best[0].Scheme != c.inForce.Scheme && best[0].Signed {
		const other = "It has the form of %s, not of %s. Verify it with that scheme, or with none named."
		found.Warnings = append(found.Warnings, fmt.Sprintf(other, best[0].Scheme.Name(), found.Scheme))
	}
}

func unrecognised() *Diagnosis {
	doubt := diagnose.Doubt{
		Part:   "scheme",
		Reason: "the request has the signature of no known scheme",
		Ask:    "Check that the paste has all of its headers. If it has, name the scheme or its file.",
	}
	return &Diagnosis{Verdict: VerdictUnknown, Causes: []Cause{}, Doubts: []diagnose.Doubt{doubt}}
}
