package sandbox

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"sigpost/internal/gateway/receiver"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
)

const rememberedNonces = 200_000

// account is one scheme with its credentials, and the vendor that answers for it.
type account struct {
	receiver.Verifier
	def    *syntax.Definition
	vendor *vendor
	// liveKey is set while the demo's pair of TokenPay keys is in force.
	liveKey bool
	nonces  *recent[[16]byte, struct{}]
}

func newAccount(scheme *eval.Scheme, config Config, v *vendor) *account {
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
		def:     receiver.Definition(scheme),
		vendor:  v,
		liveKey: variables["api_key"].Reveal() == TokenPayTestKey,
		nonces:  newRecent[[16]byte, struct{}](rememberedNonces),
	}
}

func hasOption(scheme *eval.Scheme, name string) bool {
	return slices.ContainsFunc(scheme.Options(), func(o eval.Option) bool { return o.Name == name })
}

// verifierFor returns the verifier with the key that the request uses.
func (a *account) verifierFor(request eval.Request) receiver.Verifier {
	v := a.Verifier
	if a.liveKey && bearer(request) == TokenPayLiveKey {
		v.Params.Variables = maps.Clone(v.Params.Variables)
		v.Params.Variables["api_key"] = eval.Secret(TokenPayLiveKey)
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
	signed, err := a.Scheme.Sign(request, eval.Params{Options: a.Params.Options, Time: now, Nonce: "unused"})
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

// newAccounts returns an account for the chosen scheme, or for each built-in one.
func newAccounts(config Config) ([]*account, error) {
	vendors := newVendors()
	if config.Scheme != nil {
		a := newAccount(config.Scheme, config, vendors.of(config.Scheme.Name()))
		return []*account{a}, a.Check()
	}
	var accounts []*account
	for _, name := range eval.BuiltinNames() {
		scheme, err := eval.Builtin(name)
		if err != nil {
			return nil, err
		}
		// One secret cannot suit every scheme. A malformed one is left for that
		// scheme's requests to report, and a malformed previous one signed nothing.
		a := newAccount(scheme, config, vendors.of(name))
		if a.Previous.Secret.Reveal() != "" && a.Check() != nil {
			a.Previous = Previous{}
		}
		accounts = append(accounts, a)
	}
	return accounts, checkOptions(accounts, config.Options)
}

// checkOptions makes sure that each option is some scheme's, and suits it.
func checkOptions(accounts []*account, options map[string]string) error {
	for _, name := range slices.Sorted(maps.Keys(options)) {
		i := slices.IndexFunc(accounts, func(a *account) bool { return hasOption(a.Scheme, name) })
		if i < 0 {
			return fmt.Errorf("no built-in scheme has the option %q; sigpost schemes show NAME prints a scheme with its options", name)
		}
		if err := newAccount(accounts[i].Scheme, Config{Options: options}, nil).Check(); err != nil {
			return err
		}
	}
	return nil
}
