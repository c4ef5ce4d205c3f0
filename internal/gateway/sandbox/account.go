package sandbox

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"sigpost/internal/gateway/receiver"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/vendors"
)

const rememberedNonces = 200_000

// account is one scheme with its credentials, and the vendor that answers for it.
type account struct {
	receiver.Verifier
	def       *syntax.Definition
	simulator *simulator
	// liveKey is the made-up key that has a live twin, while it is in force.
	liveKey vendors.Credential
	// madeUp is set while the caller has given no secret or key.
	madeUp bool
	// senders is set if the owner may encrypt to the real vendor; see [sendersVariables].
	senders inputs
	// advice says how to give the sandbox other credentials, while it has the made-up ones.
	advice string
	nonces *recent[[16]byte, struct{}]
}

func newAccount(scheme *eval.Scheme, config Config, simulator *simulator) *account {
	variables := variablesFor(scheme, config.Variables)
	options := maps.Clone(config.Options)
	if config.Scheme == nil {
		maps.DeleteFunc(options, func(name, _ string) bool { return !hasOption(scheme, name) })
	}
	return &account{
		Verifier: receiver.Verifier{Scheme: scheme, Previous: config.Previous, Params: eval.Params{
			Variables: variables,
			Options:   options,
			Tolerance: cmp.Or(config.Tolerance, scheme.Tolerance(), DefaultTolerance),
		}},
		def:       scheme.Definition(),
		simulator: simulator,
		liveKey:   liveKey(scheme, variables),
		madeUp:    !hasOwn(scheme, config.Variables),
		senders:   sendersVariables(scheme, config.Variables, variables),
		advice:    adviceFor(scheme, config),
		nonces:    newRecent[[16]byte, struct{}](rememberedNonces),
	}
}

func liveKey(scheme *eval.Scheme, variables map[string]eval.Text) vendors.Credential {
	for _, credential := range vendors.Of(scheme.Name()).CredentialsOf(scheme.Name()) {
		if credential.MadeUpLive != "" && variables[credential.Name].Reveal() == credential.MadeUp {
			return credential
		}
	}
	return vendors.Credential{}
}

func hasOption(scheme *eval.Scheme, name string) bool {
	return slices.ContainsFunc(scheme.Options(), func(o eval.Option) bool { return o.Name == name })
}

// verifierFor returns the verifier with the key that the request uses.
func (a *account) verifierFor(request eval.Request) receiver.Verifier {
	v := a.Verifier
	if a.liveKey.Name != "" && bearer(request) == a.liveKey.MadeUpLive {
		v.Params.Variables = maps.Clone(v.Params.Variables)
		v.Params.Variables[a.liveKey.Name] = eval.Secret(a.liveKey.MadeUpLive)
	}
	return v
}

func bearer(request eval.Request) string {
	value, _ := request.Header("Authorization")
	if key, found := strings.CutPrefix(value.Reveal(), "Bearer "); found {
		return key
	}
	return ""
}

// unsignedRule applies the scheme's rules to a request with no signature, by
// asking what it would do for a sender who has only what the request states. If
// it is not allowed, the rule's reason is returned where there is one.
func (a *account) unsignedRule(request eval.Request, now time.Time) (allowed bool, reason string) {
	params := eval.Params{Options: a.Params.Options, Time: now, Nonce: "unused"}
	if !a.Scheme.Signs(params) {
		return false, "" // such a sender only encrypts, but this account signs
	}
	signed, err := a.Scheme.Sign(request, params)
	if missing, ok := errors.AsType[*eval.MissingError](err); ok {
		return false, missing.Reason
	}
	return err == nil && signed.Unsigned, ""
}

// spend uses up a nonce, and reports whether it was new. Case and spaces do not
// count, since a scheme that folds them gives such nonces the same signature.
func (a *account) spend(nonce string) bool {
	sum := sha256.Sum256([]byte(strings.ToUpper(strings.Join(strings.Fields(nonce), ""))))
	return a.nonces.add([16]byte(sum[:]), struct{}{})
}
