package sandbox

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"sigpost/internal/lang"
	"sigpost/internal/sandbox/gate"
	"sigpost/signing"
)

const rememberedNonces = 200_000

// account is one scheme with its credentials, and the vendor that answers for it.
type account struct {
	gate.Verifier
	def    *lang.Definition
	vendor *vendor
	// liveKey is set while the demo's pair of TokenPay keys is in force.
	liveKey bool
	nonces  *recent[[16]byte, struct{}]
}

func newAccount(scheme *signing.Scheme, config Config, v *vendor) *account {
	variables := variablesFor(scheme, config.Variables)
	options := maps.Clone(config.Options)
	if config.Scheme == nil {
		maps.DeleteFunc(options, func(name, _ string) bool { return !hasOption(scheme, name) })
	}
	return &account{
		Verifier: gate.Verifier{Scheme: scheme, Previous: config.Previous, Params: signing.Params{
			Variables: variables,
			Options:   options,
			Tolerance: cmp.Or(config.Tolerance, scheme.Tolerance(), DefaultTolerance),
		}},
		def:     gate.Definition(scheme),
		vendor:  v,
		liveKey: variables["api_key"].Reveal() == TokenPayTestKey,
		nonces:  newRecent[[16]byte, struct{}](rememberedNonces),
	}
}

func hasOption(scheme *signing.Scheme, name string) bool {
	return slices.ContainsFunc(scheme.Options(), func(o signing.Option) bool { return o.Name == name })
}

// verifierFor returns the verifier with the key that the request uses.
func (a *account) verifierFor(request signing.Request) gate.Verifier {
	v := a.Verifier
	if a.liveKey && bearer(request) == TokenPayLiveKey {
		v.Params.Variables = maps.Clone(v.Params.Variables)
		v.Params.Variables["api_key"] = signing.Secret(TokenPayLiveKey)
	}
	return v
}

func bearer(request signing.Request) string {
	value, _ := request.Header("Authorization")
	if key, found := strings.CutPrefix(value.Reveal(), "Bearer "); found {
		return key
	}
	return ""
}

// excusesUnsigned reports whether all that is wrong is that there is no
// signature, and a rule of the scheme allows that. It asks what the scheme would
// do for a sender who has only what the request states.
func (a *account) excusesUnsigned(request signing.Request, verdict gate.Verdict, now time.Time) bool {
	otherFault := func(p signing.Problem) bool {
		return p.Fault != signing.FaultUnsigned && p.Fault != signing.FaultMissing
	}
	if !verdict.Has(signing.FaultUnsigned) || slices.ContainsFunc(verdict.Problems, otherFault) {
		return false
	}
	signed, err := a.Scheme.Sign(request, signing.Params{Options: a.Params.Options, Time: now, Nonce: "unused"})
	return err == nil && signed.Unsigned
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
	for _, name := range signing.BuiltinNames() {
		scheme, err := signing.Builtin(name)
		if err != nil {
			return nil, err
		}
		accounts = append(accounts, newAccount(scheme, config, vendors.of(name)))
	}
	// One secret cannot suit every scheme, so a malformed one is left for the
	// requests of that scheme to report. An option must suit those that have it.
	for _, name := range slices.Sorted(maps.Keys(config.Options)) {
		i := slices.IndexFunc(accounts, func(a *account) bool { return hasOption(a.Scheme, name) })
		if i < 0 {
			return nil, fmt.Errorf("no built-in scheme has the option %q; sigpost schemes show NAME lists a scheme's", name)
		}
		if err := newAccount(accounts[i].Scheme, Config{Options: config.Options}, nil).Check(); err != nil {
			return nil, err
		}
	}
	return accounts, nil
}
