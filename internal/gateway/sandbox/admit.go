package sandbox

import (
	"context"
	"crypto/rand"
	"maps"
	"net/http"
	"net/netip"
	"slices"

	"sigpost/internal/gateway/receiver"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
)

const unopenedNote = "the signature is right, but the body was not opened, because it is not encrypted to this sandbox; " +
	"to have it read, set server_cert to the sandbox.pem that `sigpost sandbox --write-keys DIR` writes"

// admit returns why a request is refused, or nil.
func (g *gateway) admit(ctx context.Context, v *visit) *refusal {
	if v.account == nil {
		return refuse(http.StatusUnauthorized,
			"The path is no vendor's, and the request has the signature of no built-in scheme. Sign it, or start the sandbox with --scheme.")
	}
	verifier, verdict := v.verify()
	if reason, authentic := g.authenticate(ctx, v, verifier, verdict); !authentic {
		wrongKey := verdict.Has(eval.FaultCredential)
		unexplained := verdict.Has(eval.FaultSignature) && !verdict.Previous && (v.Report == nil || len(v.Report.RuledOut) > 0)
		if wrongKey || unexplained {
			reason += v.account.advice
		}
		return &refusal{status: http.StatusUnauthorized, reason: reason, wrongKey: wrongKey}
	}
	if !g.allows(v.caller) {
		return refuse(http.StatusForbidden, "The request is authentic, but %s is not on the allowlist.", v.caller.Unmap())
	}
	if verdict.Has(eval.FaultUnsigned) {
		v.Notes = []string{"not signed, which the scheme allows here"}
		return nil
	}
	if verdict.Nonce != "" && !v.account.spend(verdict.Nonce) {
		return refuse(http.StatusUnauthorized, "The signature is right, but its nonce was used before. Make a new nonce for every request.")
	}
	v.take(verifier, verdict)
	return nil
}

// verify judges a request, and returns the verifier that the verdict is from.
func (v *visit) verify() (receiver.Verifier, receiver.Verdict) {
	a := v.account
	verifier := a.verifierFor(v.Request)
	verdict := verifier.Verify(v.Request, v.Time)
	other := verifier
	switch {
	case verdict.Has(eval.FaultCiphertext) && a.senders != nil:
		// Only the vendor can open what is encrypted to the vendor. The signature
		// covers the ciphertext, so it can still be checked.
		other.Params.Variables = a.senders
		if second := other.Verify(v.Request, v.Time); second.Valid() && !second.OnlyEncrypted {
			v.unopened = !second.Opened.Encrypted
			return verifier, second
		}
	case verdict.Has(eval.FaultUnsigned) && a.madeUp && a.def.SignWhen != nil:
		// The made-up account is also one that only encrypts, as under mutual TLS.
		other.Params.Variables = maps.Clone(verifier.Params.Variables)
		maps.DeleteFunc(other.Params.Variables, func(name string, _ eval.Text) bool {
			return a.def.Reaches(a.def.SignWhen, func(x syntax.Expr) bool { return x == syntax.VariableRef(name) })
		})
		if second := other.Verify(v.Request, v.Time); second.Valid() && second.Opened.Encrypted {
			return other, second
		}
	}
	return verifier, verdict
}

// take notes how an authentic request was accepted, and how to answer it.
func (v *visit) take(verifier receiver.Verifier, verdict receiver.Verdict) {
	v.Notes = slices.Concat(verdict.Notes(), verdict.Warnings)
	switch {
	case v.unopened:
		v.Notes = []string{unopenedNote}
		v.received.Body = eval.Text{}
	case verdict.Opened.Encrypted || verdict.Opened.Wrapped:
		v.received.Body = verdict.Opened.Body
		v.opened = true
	}
	if verdict.OnlyEncrypted {
		v.Notes = append(v.Notes, "not signed, so nothing shows who sent it")
	}
	nonce, _ := verifier.Scheme.Nonce(rand.Reader) // that reader never fails
	v.sender = &eval.Params{
		Variables: verifier.Params.Variables,
		Options:   map[string]string{},
		Time:      v.Time,
		Nonce:     nonce,
	}
	maps.Copy(v.sender.Options, verifier.Params.Options)
	maps.Copy(v.sender.Options, verdict.Options)
}

// authenticate passes a valid request, and one that lacks only a signature that
// the scheme can do without. For any other it gives the reason.
func (g *gateway) authenticate(ctx context.Context, v *visit, verifier receiver.Verifier, verdict receiver.Verdict) (reason string, authentic bool) {
	if verdict.Valid() {
		return "", true
	}
	if verdict.Has(eval.FaultUnsigned) {
		allowed, rule := v.account.unsignedRule(v.Request, v.Time)
		rest := slices.DeleteFunc(slices.Clone(verdict.Problems), func(p eval.Problem) bool {
			return p.Fault == eval.FaultUnsigned || p.Fault == eval.FaultMissing
		})
		switch {
		case allowed && len(rest) == 0:
			return "", true
		case allowed:
			return receiver.Describe(rest), false
		case rule != "":
			return "Not valid: it has no signature, and " + rule + ".", false
		}
	}
	reason, v.Report = g.explainer.Explain(ctx, verifier, v.Request, verdict, v.Time)
	return reason, false
}

func (g *gateway) allows(caller netip.Addr) bool {
	caller = caller.Unmap().WithZone("")
	return len(g.allow) == 0 || slices.ContainsFunc(g.allow, func(p netip.Prefix) bool { return p.Contains(caller) })
}
