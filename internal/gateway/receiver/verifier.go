package receiver

import (
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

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
	for _, name := range slices.Sorted(maps.Keys(v.Options)) {
		notes = append(notes, name+"="+v.Options[name])
	}
	return notes
}

// Definition returns the tree of a scheme's file.
func Definition(scheme *eval.Scheme) *syntax.Definition {
	return scheme.Definition()
}

// SigningSecret names the variable that a scheme's signature rests on, and that
// a rotation replaces.
func SigningSecret(scheme *eval.Scheme) string {
	const usual = "secret"
	def, found := Definition(scheme), ""
	for _, v := range def.Variables {
		if v.Secret && def.Signs(v.Name) && (found == "" || v.Name == usual) {
			found = v.Name
		}
	}
	return found
}

// Check returns what would keep every request from being verified, such as a
// bad option or a secret that is missing ([*eval.MissingError]) or malformed.
func (v Verifier) Check() error {
	if name := SigningSecret(v.Scheme); name != "" && v.Params.Variables[name].Reveal() == "" {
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
	sender := params
	sender.Nonce, sender.Variables = rand.Text(), map[string]eval.Text{}
	for _, variable := range v.Scheme.Variables() {
		sender.Variables[variable.Name] = params.Variables[variable.Name]
		if params.Variables[variable.Name].Reveal() == "" && !variable.Optional {
			sender.Variables[variable.Name] = eval.Plain("AAAA") // fits text, hex and Base64
		}
	}
	signed, _ := v.Scheme.Sign(eval.Request{Method: "POST", URL: eval.Plain("http://localhost/a/b"), Body: eval.Plain("{}")}, sender)
	request := eval.Request{Method: "POST", URL: eval.Plain("http://localhost/")}
	if signed != nil {
		request = signed.Request
	}
	_, err := v.Scheme.Verify(request, params)
	if _, refused := errors.AsType[*eval.VerifyError](err); refused {
		return nil
	}
	return err
}

func (v Verifier) previousParams() eval.Params {
	params := v.Params
	params.Variables = maps.Clone(params.Variables)
	params.Variables[SigningSecret(v.Scheme)] = v.Previous.Secret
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
			Fault:   eval.FaultSignature,
			Message: "it is signed with the previous secret, which expired at " + v.Previous.Expires.UTC().Format(time.RFC3339) + "; sign with the new one",
		})
	}
	return earlier
}

func (v Verifier) verifyWith(request eval.Request, params eval.Params, now time.Time) Verdict {
	params.Time = now
	verified, err := v.Scheme.Verify(request, params)
	var verdict Verdict
	if verified != nil {
		verdict.Nonce, verdict.Options = verified.Nonce, verified.Options
	}
	if refusal, refused := errors.AsType[*eval.VerifyError](err); refused {
		verdict.Problems = refusal.Problems
	} else if err != nil {
		verdict.Problems = []eval.Problem{{Fault: eval.FaultMalformed, Message: "it cannot be verified: " + err.Error()}}
	}
	return verdict
}
