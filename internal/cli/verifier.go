package cli

import (
	"context"
	"errors"
	"fmt"
	"path"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/gateway/receiver"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/redact"
	"sigpost/internal/secret/taint"
	"sigpost/internal/secret/vault"
	"sigpost/keyring"
)

// previousVariable gives the secret from before a rotation where no store holds it.
const previousVariable = "previous_secret"

const credentialsHelp = `Give the scheme's secret and its other inputs as SIGPOST_VAR_<NAME> or --var, or
take them from a collection with --collection and --env. After a rotation, the
store's previous secret is accepted too, or SIGPOST_VAR_PREVIOUS_SECRET.`

// verifierFlags are shared by the commands that check other people's signatures.
type verifierFlags struct {
	collection string
	tolerance  time.Duration
}

func (f *verifierFlags) addTo(cmd *cobra.Command) {
	addCollectionFlag(cmd, &f.collection, "take the scheme's inputs from the collection or folder in `DIR`")
	cmd.Flags().DurationVar(&f.tolerance, "tolerance", 0, "accept a signature this `DURATION` old or early (default: the scheme's)")
}

// verifier is a scheme with the credentials to check its signatures.
type verifier struct {
	exchange.Signer
	// previous holds, by input, the secrets that a rotation replaced.
	previous map[string]receiver.Previous
	// others are the collection's secrets, which a request may hold besides.
	others []string
	// lent is set if a collection was given.
	lent bool
}

func (a *app) openVerifier(ctx context.Context, flags verifierFlags) (v verifier, err error) {
	c, err := a.openLender(flags.collection)
	if err != nil {
		return v, err
	}
	session, err := a.newSession(c)
	if err != nil {
		return v, err
	}
	var within *collections.Request
	if v.lent = c != nil; v.lent {
		within = requestSignedWith(c, flags.collection, a.scheme)
	}
	if v.Signer, err = session.Signer(ctx, "", within); err != nil {
		return v, err
	}
	v.Params.Tolerance, v.previous = flags.tolerance, map[string]receiver.Previous{}
	for _, input := range v.Inputs {
		if input.From.Origin != exchange.FromStore {
			continue
		}
		secret, expires, err := a.vault().Previous(ctx, session.SecretKey(input.From.Name))
		if err == nil {
			v.previous[input.Name] = receiver.Previous{Secret: eval.Secret(secret.Reveal()), Expires: expires}
		} else if !errors.Is(err, keyring.ErrNotSet) {
			a.warn(fmt.Sprintf("cannot read the previous value of %s, so only the current one is accepted: %v", input.From.Name, err))
		}
	}
	v.others = session.SecretValues(ctx, within, v.lent && a.vault().Status().State != vault.NotAsked)
	if given := a.givenPrevious(); given != "" {
		v.previous[v.secretName()] = receiver.Previous{Secret: eval.Secret(given)}
	}
	return v, nil
}

func (a *app) givenPrevious() string {
	if value, found := a.vars[previousVariable]; found {
		return value
	}
	secret, _ := keyring.FromEnv(previousVariable)
	return secret.Reveal()
}

// requestSignedWith finds the settings that a scheme has in a collection, since a
// folder or request may hold its variables or rename its inputs. dir is the
// collection, or a folder or request in it; an empty scheme is the one in force there.
func requestSignedWith(c *collections.Collection, dir, scheme string) *collections.Request {
	_, place, _ := collections.Locate(dir) // the collection was opened by it
	folder := c.Folder(place)
	if folder == nil {
		return c.Request(place)
	}
	atTop := &collections.Request{Path: path.Join(place, "request.yaml")}
	for _, r := range append([]*collections.Request{atTop}, folder.Requests()...) {
		if settings, err := c.Settings(r); err == nil && (scheme == "" || settings.Signing.Scheme == scheme) {
			return r
		}
	}
	return atTop
}

// explain says how to supply what the scheme found missing.
func (v verifier) explain(err error) error {
	err = v.Explain(err)
	if problem, ok := errors.AsType[*exchange.Problem](err); ok && problem.Kind == exchange.SecretNotSet && !v.lent {
		return fmt.Errorf("%w, or give --collection DIR to use a stored one", err)
	}
	return err
}

// secretName is the input that a signature rests on. With no scheme, it is what
// the built-in ones all call it.
func (v verifier) secretName() string {
	if v.Scheme == nil {
		return "secret"
	}
	return receiver.SigningSecret(v.Scheme)
}

func (v verifier) hasSecret() bool { return v.Params.Variables[v.secretName()].Reveal() != "" }

// previousSecret returns what the signing secret was before a rotation, if anything.
func (v verifier) previousSecret() receiver.Previous { return v.previous[v.secretName()] }

// redactor masks card data and the verifier's secrets in what a sender wrote.
func (v verifier) redactor() *redact.Redactor {
	secrets := slices.Clone(v.others)
	for _, value := range v.Params.Variables {
		if taint.HasSecret(value) {
			secrets = append(secrets, value.Reveal())
		}
	}
	for _, previous := range v.previous {
		secrets = append(secrets, previous.Secret.Reveal())
	}
	return redact.New(secrets...).WithCards()
}

// now is the present, or the time that --time fixes.
func (a *app) now() time.Time {
	if a.time.IsZero() {
		return time.Now()
	}
	return a.time
}
