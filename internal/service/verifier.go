package service

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/gateway/receiver"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/redact"
	"sigpost/internal/secret/taint"
	"sigpost/internal/secret/vault"
	"sigpost/keyring"
)

// PreviousVariable gives the secret from before a rotation where no store holds it.
const PreviousVariable = "previous_secret"

// PreviousSecret is the value that a rotation replaced, and when it expires.
type PreviousSecret = receiver.Previous

// VerifierOptions say where a [Verifier] gets its scheme and credentials.
type VerifierOptions struct {
	// Within lends its variables and signing settings. It may be nil.
	Within *collections.Request
	// Scheme is a name or a file. If it is empty, it is the one in force.
	Scheme string
	// Tolerance replaces the scheme's.
	Tolerance time.Duration
}

// Verifier is a scheme with the credentials to check other people's signatures.
type Verifier struct {
	exchange.Signer
	// Warnings say which previous secrets could not be read.
	Warnings []string

	// previous holds, by input, the secrets that a rotation replaced.
	previous map[string]PreviousSecret
	// others are the collection's secrets, which a request may hold besides.
	others []string
	// lent is set if there is a collection to take secrets from.
	lent bool
}

// Verifier loads a scheme, its inputs, and what they were before a rotation. An
// input with no value is not an error, since a verifier needs only some.
func (s *Service) Verifier(ctx context.Context, options VerifierOptions) (*Verifier, error) {
	signer, err := s.session.Signer(ctx, options.Scheme, options.Within)
	if err != nil {
		return nil, err
	}
	signer.Params.Tolerance = options.Tolerance
	v := &Verifier{Signer: signer, lent: s.Collection().Dir != ""}
	s.findPrevious(ctx, v)
	storeInUse := v.lent && s.user.vault.Status().State != vault.NotAsked
	v.others = s.session.SecretValues(ctx, options.Within, storeInUse)
	return v, nil
}

// EveryBuiltinVerifier returns a verifier with no scheme, and with the inputs
// that the user gave for any of the built-in ones.
func (s *Service) EveryBuiltinVerifier(ctx context.Context) (*Verifier, error) {
	v := &Verifier{}
	v.Params.Variables = map[string]eval.Text{}
	v.Params.Options = s.settings.SchemeOptions
	for _, name := range eval.BuiltinNames() {
		signer, err := s.session.Signer(ctx, name, nil)
		if err != nil {
			return nil, err
		}
		maps.Copy(v.Params.Variables, signer.Params.Variables)
	}
	s.findPrevious(ctx, v)
	return v, nil
}

// findPrevious keeps each replaced secret under its own input, so that an old
// password is never taken for an old signing secret.
func (s *Service) findPrevious(ctx context.Context, v *Verifier) {
	v.previous = map[string]PreviousSecret{}
	for _, input := range v.Inputs {
		if input.From.Origin != exchange.FromStore {
			continue
		}
		secret, expires, err := s.user.vault.Previous(ctx, s.session.SecretKey(input.From.Name))
		switch {
		case err == nil:
			v.previous[input.Name] = PreviousSecret{Secret: eval.Secret(secret.Reveal()), Expires: expires}
		case !errors.Is(err, keyring.ErrNotSet):
			const unread = "cannot read the previous value of %s, so only the current one is accepted: %v"
			v.Warnings = append(v.Warnings, fmt.Sprintf(unread, input.From.Name, err))
		}
	}
	if given := s.givenPrevious(); given != "" {
		v.previous[v.SecretName()] = PreviousSecret{Secret: eval.Secret(given)}
	}
}

func (s *Service) givenPrevious() string {
	if value, found := s.settings.Vars[PreviousVariable]; found {
		return value
	}
	for _, entry := range s.settings.Environ {
		if value, found := strings.CutPrefix(entry, keyring.EnvName(PreviousVariable)+"="); found {
			return value
		}
	}
	return ""
}

// RequestSignedWith finds the settings that a scheme has in the collection, since
// a folder or request may hold its variables or rename its inputs. place is a
// folder or a request, and an empty scheme is the one in force there.
func (s *Service) RequestSignedWith(place, scheme string) *collections.Request {
	c := s.Collection()
	folder := c.Folder(place)
	if folder == nil {
		return c.Request(place)
	}
	atTop := &collections.Request{Path: path.Join(place, "request.yaml")}
	for _, r := range append([]*collections.Request{atTop}, folder.Requests()...) {
		settings, err := c.Settings(r)
		if err == nil && (scheme == "" || settings.Signing.Scheme == scheme) {
			return r
		}
	}
	return atTop
}

// Explain adds to an error about a missing input how to supply it.
func (v *Verifier) Explain(err error) error {
	err = v.Signer.Explain(err)
	problem, isProblem := errors.AsType[*exchange.Problem](err)
	if isProblem && problem.Kind == exchange.SecretNotSet && !v.lent {
		return fmt.Errorf("%w, or give --collection DIR to use a stored one", err)
	}
	return err
}

// SecretName is the input that a signature rests on. With no scheme, it is what
// most built-in ones call it.
func (v *Verifier) SecretName() string {
	if v.Scheme == nil {
		return "secret"
	}
	return receiver.SigningSecret(v.Scheme)
}

// HasSecret reports whether there is a secret or a key to check signatures with.
func (v *Verifier) HasSecret() bool {
	isKeyAtHand := func(input exchange.Input) bool {
		return input.Key != "" && v.Params.Variables[input.Name].Reveal() != ""
	}
	return v.Params.Variables[v.SecretName()].Reveal() != "" || slices.ContainsFunc(v.Inputs, isKeyAtHand)
}

// RequireSecret fails if a collection was to lend the secret and has none.
func (v *Verifier) RequireSecret() error {
	if !v.lent || v.HasSecret() {
		return nil
	}
	return v.Explain(&eval.MissingError{Names: []string{cmp.Or(v.SecretName(), "private_key")}})
}

// PreviousSecret returns what the signing secret was before a rotation, if anything.
func (v *Verifier) PreviousSecret() PreviousSecret { return v.previous[v.SecretName()] }

// stillAccepted returns the previous values that have not expired, by input.
func (v *Verifier) stillAccepted(now time.Time) map[string]eval.Text {
	accepted := map[string]eval.Text{}
	for name, previous := range v.previous {
		if !previous.Expired(now) {
			accepted[name] = previous.Secret
		}
	}
	return accepted
}

// Redactor masks card data and the verifier's secrets in what a sender wrote.
func (v *Verifier) Redactor() *redact.Redactor { return redact.New(v.secrets()...).WithCards() }

func (v *Verifier) secrets() []string {
	secrets := slices.Clone(v.others)
	for _, value := range v.Params.Variables {
		if taint.HasSecret(value) {
			secrets = append(secrets, value.Reveal())
		}
	}
	for _, previous := range v.previous {
		secrets = append(secrets, previous.Secret.Reveal())
	}
	return secrets
}
