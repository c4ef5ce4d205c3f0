package exchange

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/suggest"
)

// Signer is a scheme with all that it needs besides a request.
type Signer struct {
	// SchemeName is the scheme as it was asked for; it is empty if there is none.
	SchemeName string
	// Scheme is nil if there is none, or a [Problem] keeps it away.
	Scheme *eval.Scheme
	Inputs []Input
	Params eval.Params
}

// Input is a variable of a scheme, and what the session has for it.
type Input struct {
	eval.Variable
	// From is the variable that holds it, which signing.with may have renamed.
	// Its Problem says why an input has no value. That stops a send only if it is
	// among the request's problems, since the scheme may manage without.
	From Variable
}

// choose settles the scheme, and with it which variables are secret. It must
// come before anything is expanded.
func (x *expander) choose(settings *collections.Signing, override string) Signer {
	if override != "" && override != settings.Scheme {
		if settings.Scheme != "" {
			settings.Options = nil
		}
		settings.Scheme = override
	}
	for _, name := range x.collection.Secrets {
		x.conceal(name, declared)
	}
	if settings.Scheme == "" || settings.Scheme == collections.NoScheme {
		// An unsigned request may still use the credentials of the signed ones.
		usual, _ := x.named(x.collection.Signing.Scheme)
		x.concealInputs(usual.scheme, x.collection.Signing)
		return Signer{}
	}
	file := x.scheme(settings.Scheme, override != "")
	x.wary = x.wary || file.scheme == nil
	x.concealInputs(file.scheme, *settings)
	return Signer{SchemeName: settings.Scheme, Scheme: file.scheme}
}

func (x *expander) concealInputs(scheme *eval.Scheme, settings collections.Signing) {
	x.simulate(scheme, settings)
	if scheme == nil {
		return
	}
	for _, input := range scheme.Variables() {
		if input.Secret {
			x.conceal(holder(settings, input.Name), declared)
		}
	}
}

// holder returns the variable that holds a scheme's input.
func holder(settings collections.Signing, input string) string {
	for _, with := range settings.With {
		if name := strings.Trim(with.Value, "{} "); with.Name == input && name != "" {
			return name
		}
	}
	return input
}

// supply fills in a signer's inputs and parameters.
func (x *expander) supply(signer *Signer, settings collections.Signing) {
	if signer.SchemeName == "" && len(x.config.Options) > 0 {
		x.warn("--option has no effect, because the request has no scheme")
	}
	if signer.Scheme == nil {
		return
	}
	signer.Params = eval.Params{
		Variables: map[string]eval.Text{}, Options: x.options(settings.Options),
		Time: x.seed.Time, Nonce: x.seed.nonce(signer.Scheme, x.config),
	}
	var names []string
	for _, variable := range signer.Scheme.Variables() {
		input := Input{variable, x.input(holder(settings, variable.Name))}
		if input.From.Origin != "" || hasHole(input.From.Value) {
			signer.Params.Variables[variable.Name] = input.From.Value
		}
		signer.Inputs, names = append(signer.Inputs, input), append(names, variable.Name)
	}
	for _, with := range settings.With {
		if !slices.Contains(names, with.Name) {
			x.warn("signing.with names %q, which is not an input of %s%s", with.Name, signer.SchemeName, suggest.Hint(with.Name, names))
		}
	}
}

// input leaves it to the scheme to say whether an absent variable matters: it
// may be optional, or typed into the request.
func (x *expander) input(name string) Variable {
	if s := x.find(name); s.absent {
		if s.Problem == nil {
			s.Problem = newProblem(UnknownVariable, name, "the scheme's variable %q has no value%s; define it, or give --var %[1]s=VALUE",
				name, x.hint(name))
		}
		return s.Variable
	}
	v := x.variable(name)
	if taint.Len(v.Value) == 0 {
		kind := UnknownVariable
		if v.Secret {
			kind = SecretNotSet
		}
		v.Problem = newProblem(kind, name, "the scheme's variable %q is empty (from %s); give it a value", name, strings.TrimSpace(string(v.Origin)+" "+v.Owner))
	}
	return v
}

func (x *expander) options(saved []collections.Variable) map[string]string {
	options := map[string]string{}
	for _, option := range saved {
		if _, overridden := x.config.Options[option.Name]; overridden {
			continue
		}
		switch value := x.expand("option "+option.Name, option.Value); {
		case taint.HasSecret(value):
			x.fail(CannotSign, option.Name, "the option %s holds a secret, and options are shown; use a plain variable", option.Name)
		case !hasHole(value):
			options[option.Name] = value.Reveal()
		}
	}
	maps.Copy(options, x.config.Options)
	return options
}

func (d TimeAndSeed) nonce(scheme *eval.Scheme, config Config) string {
	if config.Nonce != "" {
		return config.Nonce
	}
	nonce, _ := scheme.Nonce(rand.NewChaCha8(d.random(spot{site: "nonce"}, 0))) // this reader never fails
	return nonce
}

// Signer loads a scheme and its parameters for verifying, with no request to
// send. scheme is a name or a file; if it is empty, it is the one in force.
// within, which may be nil, lends its variables and signing settings.
//
// An input with no value is not an error, since a verifier needs only some:
// pass what the scheme then returns through [Signer.Explain]. Beside a
// [*Problem], the signer holds as much as could be found.
func (s *Session) Signer(ctx context.Context, scheme string, within *collections.Request) (Signer, error) {
	for {
		x, settings := s.current.Load().begin(cmp.Or(within, &collections.Request{}), TimeAndSeed{})
		signer := x.choose(&settings.Signing, cmp.Or(scheme, x.config.Scheme))
		if signer.SchemeName == "" {
			x.fail(UnknownScheme, "", "no scheme is chosen; give --scheme NAME or FILE")
		}
		x.supply(&signer, settings.Signing)
		if len(x.needs) == 0 {
			return signer, x.problems.Err()
		}
		if err := s.Load(ctx, x.needs); err != nil {
			return signer, err
		}
	}
}

// Explain turns the scheme's complaint of a missing variable into the [*Problem]
// that says how to supply it. Any other error is returned as it is.
func (s Signer) Explain(err error) error {
	return cmp.Or(s.missing(err).Err(), err)
}

func (s Signer) missing(err error) (problems Problems) {
	missing, ok := errors.AsType[*eval.MissingError](err)
	if !ok {
		return nil
	}
	for _, input := range s.Inputs {
		if p := input.From.Problem; p != nil && slices.Contains(missing.Names, input.Name) {
			if missing.Reason != "" && !hasHole(input.From.Value) {
				p = newProblem(p.Kind, p.Name, "%s, and %v", missing.Reason, p)
			}
			problems.add(p)
		}
	}
	return problems
}
