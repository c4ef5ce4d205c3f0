package receiver

import (
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"time"

	"sigpost/internal/scheme/builtin"
	"sigpost/internal/scheme/diagnose"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
)

// Previous is the secret that a rotation replaced. The zero value is none.
type Previous struct {
	Secret eval.Text
	// Expires is when it stops being accepted; zero means never.
	Expires time.Time
}

// Expired reports whether the secret is no longer accepted.
func (p Previous) Expired(now time.Time) bool { return !p.Expires.IsZero() && !now.Before(p.Expires) }

// Verifier checks requests against one scheme and its credentials.
type Verifier struct {
	Scheme   *eval.Scheme
	Params   eval.Params
	Previous Previous
}

// Verdict is what a [Verifier] found.
type Verdict struct {
	// Problems is empty if the request is authentic and fresh.
	Problems []eval.Problem
	// Previous is set if the signature was made with the previous secret.
	Previous bool
	Nonce    string
	// Options holds the form that matched, for options such as the body hash.
	Options map[string]string
	// OnlyEncrypted is set if the scheme does not sign it, so that nothing shows who sent it.
	OnlyEncrypted bool
	// Opened has the body with its encryption or wrapping undone.
	Opened eval.Opened
	// Warnings say why a vendor may refuse it all the same, and Uncovered names
	// what the signature leaves open.
	Warnings, Uncovered []string

	// forms are the options worth naming, and remarks what the engine did not do.
	forms, remarks []string
}

// Valid reports whether the request is authentic and fresh.
func (v Verdict) Valid() bool { return len(v.Problems) == 0 }

// Has reports whether any problem is of one of these kinds.
func (v Verdict) Has(faults ...eval.Fault) bool {
	return slices.ContainsFunc(v.Problems, func(p eval.Problem) bool { return slices.Contains(faults, p.Fault) })
}

// Notes say which secret and which form of the scheme matched.
func (v Verdict) Notes() []string {
	var notes []string
	if v.Previous {
		notes = append(notes, "signed with the previous secret")
	}
	return slices.Concat(notes, v.forms, v.remarks)
}

// SigningSecret names the secret that a scheme's signature rests on, and that a
// rotation replaces. It is empty if the verifier needs only a public key.
func SigningSecret(scheme *eval.Scheme) string {
	const usual = "secret"
	def := scheme.Definition()
	found := ""
	for _, v := range def.Variables {
		if v.Secret && v.Key == "" && def.Signs(v.Name) && (found == "" || v.Name == usual) {
			found = v.Name
		}
	}
	return found
}

// side is the part of the scheme that applies to what the verifier receives.
func (v Verifier) side() *eval.Scheme { return v.Scheme.Side(eval.Request{}, v.Params) }

// Check returns what would keep every request from being verified, such as a
// bad option or a secret that is missing ([*eval.MissingError]) or malformed.
func (v Verifier) Check() error {
	def := v.side().Definition()
	name := SigningSecret(v.side())
	mayUseKey := def.Reaches(syntax.StepRef(syntax.SignatureStep), def.IsKey)
	if name != "" && !mayUseKey && v.Scheme.Signs(v.Params) && v.Params.Variables[name].Reveal() == "" {
		return &eval.MissingError{Names: []string{name}}
	}
	if err := v.rehearse(v.Params); err != nil || v.Previous.Secret.Reveal() == "" {
		return err
	}
	if err := v.rehearse(v.previousParams()); err != nil {
		return fmt.Errorf("with the previous secret: %w", err)
	}
	return nil
}

// rehearse verifies a request of its own making.
func (v Verifier) rehearse(params eval.Params) error {
	params.Time = time.Now()
	_, err := v.Scheme.Verify(v.sample(params), params)
	_, refused := errors.AsType[*eval.VerifyError](err)
	if refused || errors.Is(err, eval.ErrOnlyEncrypted) {
		return nil
	}
	return err
}

// sample returns a request in the scheme's form. A verifier has no private key to
// sign it with, so each sample key is tried.
func (v Verifier) sample(params eval.Params) eval.Request {
	request := eval.Request{Method: http.MethodPost, URL: eval.Plain("http://localhost/a/b"), Body: eval.Plain("{}")}
	sender := params
	sender.Nonce = rand.Text()
	for _, name := range []string{"client", "p521", "ed25519"} {
		key, _ := builtin.SampleKey(name) // these are among them
		sender.Variables = map[string]eval.Text{}
		for _, variable := range v.Scheme.Definition().Variables {
			value := params.Variables[variable.Name]
			switch {
			case variable.Key != "":
				value = eval.Plain(key)
			case value.Reveal() == "" && !variable.Optional:
				value = eval.Plain("AAAA") // fits text, hex and Base64
			}
			sender.Variables[variable.Name] = value
		}
		signed, err := v.Scheme.Sign(request, sender)
		if _, wrongType := errors.AsType[*eval.KeyError](err); signed != nil && !wrongType {
			return signed.Request
		}
	}
	return request
}

func (v Verifier) previousParams() eval.Params {
	params := v.Params
	params.Variables = maps.Clone(params.Variables)
	params.Variables[SigningSecret(v.side())] = v.Previous.Secret
	return params
}

// Verify checks a request with the secret, and then with the previous one.
func (v Verifier) Verify(request eval.Request, now time.Time) Verdict {
	verdict := v.verifyWith(request, v.Params, now)
	if v.Previous.Secret.Reveal() == "" || !verdict.Has(eval.FaultSignature) {
		return verdict
	}
	earlier := v.verifyWith(request, v.previousParams(), now)
	if earlier.Has(eval.FaultSignature) {
		return verdict
	}
	earlier.Previous = true
	if v.Previous.Expired(now) {
		earlier.Problems = append(earlier.Problems, eval.Problem{
			Fault: eval.FaultSignature,
			Message: "it is signed with the previous secret, " +
				"which expired at " + v.Previous.Expires.UTC().Format(time.RFC3339) + "; sign with the new one",
		})
	}
	return earlier
}

func (v Verifier) verifyWith(request eval.Request, params eval.Params, now time.Time) Verdict {
	params.Time = now
	verified, err := v.Scheme.Verify(request, params)
	verdict := Verdict{OnlyEncrypted: errors.Is(err, eval.ErrOnlyEncrypted)}
	if verified != nil {
		verdict.Nonce = verified.Nonce
		verdict.Options = verified.Options
		verdict.Opened = verified.Opened
		verdict.Warnings = verified.Warnings
		verdict.Uncovered = verified.Uncovered
		verdict.forms = diagnose.Forms(v.side(), verified.Options)
		verdict.remarks = verified.Notes
	}
	if refusal, refused := errors.AsType[*eval.VerifyError](err); refused {
		verdict.Problems = diagnose.InPlainWords(v.side(), refusal.Problems)
	} else if err != nil && !verdict.OnlyEncrypted {
		verdict.Problems = []eval.Problem{{Fault: eval.FaultMalformed, Message: "it cannot be verified: " + err.Error()}}
	}
	return verdict
}
