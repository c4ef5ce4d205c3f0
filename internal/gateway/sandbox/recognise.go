package sandbox

import (
	"encoding/base64"
	"slices"
	"strings"
	"time"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/identify"
	"sigpost/internal/vendors"
)

// startOfJWE is how one begins in a JSON body.
const startOfJWE = `"eyJ`

// recognise returns the account that must verify a request, or nil. A vendor's
// path chooses the vendor, and the request's form chooses among the schemes left.
func (as *accounts) recognise(request eval.Request, path string, now time.Time) *account {
	if as.chosen != nil {
		return as.chosen
	}
	names := as.schemesAt(strings.ToLower(path), bearer(request))
	var usual *account
	switch len(names) {
	case 0:
		names = eval.BuiltinNames()
	case 1:
		return as.builtin(names[0])
	default:
		usual = as.builtin(names[0])
	}
	if a := as.encrypting(names, request, now); a != nil {
		return a
	}
	candidates := as.likeliest(names, request, usual != nil)
	if len(candidates) == 0 {
		return usual
	}
	best := candidates[0]
	// Encryption decides the form, and may come under another of the vendor's signatures.
	if usual != nil && best.def.Encrypt != nil && best.Verify(request, now).Has(eval.FaultSignature) {
		for _, name := range names {
			candidates = append(candidates, as.builtin(name))
		}
	}
	if len(candidates) == 1 {
		return best
	}
	for _, a := range candidates {
		if a.verifierFor(request).Verify(request, now).Valid() {
			return a
		}
	}
	return best
}

// encrypting returns the account that verifies a request and opens it, if any does.
// The scheme that it builds on would verify it too, and read nothing. With no body,
// only a token's claim can show that the sender encrypts.
func (as *accounts) encrypting(names []string, request eval.Request, now time.Time) *account {
	body := request.Body.Reveal()
	if !strings.Contains(body, startOfJWE) && (body != "" || bearer(request) == "") {
		return nil
	}
	for _, name := range names {
		a := as.builtin(name)
		if a == nil || a.def.Encrypt == nil {
			continue
		}
		if body == "" && (a.simulator.EncryptOnClaim == "" || !a.encryptsAnswerTo(request)) {
			continue
		}
		verdict := a.Verify(request, now)
		if verdict.Valid() && (body == "" || verdict.Opened.Encrypted) {
			return a
		}
	}
	return nil
}

// openAsSibling opens a body that is encrypted as in another of the vendor's schemes.
// Cybersource's SDK, for one, can encrypt under a token that a shared secret signs.
func (as *accounts) openAsSibling(a *account, body eval.Text) eval.Text {
	vendor := vendors.Of(a.Scheme.Name())
	if vendor == nil || !strings.Contains(body.Reveal(), startOfJWE) {
		return body
	}
	for _, name := range schemeNames(vendor) {
		sibling := as.builtin(name)
		if opened, err := sibling.Scheme.Open(body, sibling.Params); err == nil && opened.Encrypted {
			return opened.Body
		}
	}
	return body
}

// likeliest returns the accounts whose schemes a request fits best. Where its path
// tells nothing, it must have one's signature or encryption.
func (as *accounts) likeliest(names []string, request eval.Request, claimed bool) []*account {
	var schemes []*eval.Scheme
	for _, name := range names {
		if scheme, err := eval.Builtin(name); err == nil {
			schemes = append(schemes, scheme)
		}
	}
	matches := slices.DeleteFunc(identify.Among(schemes, request), func(m identify.Match) bool {
		return m.Callback || !claimed && !m.Signed && m.Scheme.Definition().Encrypt == nil
	})
	var candidates []*account
	for _, m := range identify.Best(matches) {
		candidates = append(candidates, as.builtin(m.Scheme.Name()))
	}
	return candidates
}

// encryptsAnswerTo reports whether the scheme encrypts answers, and the request asks
// for that in the way that its vendor requires.
func (a *account) encryptsAnswerTo(request eval.Request) bool {
	if a.def.ResponseSide == nil || a.def.ResponseSide.Encrypt == nil {
		return false
	}
	claim := a.simulator.EncryptOnClaim
	if claim == "" {
		return true
	}
	_, rest, _ := strings.Cut(bearer(request), ".")
	payload, _, _ := strings.Cut(rest, ".")
	claims, _ := base64.RawURLEncoding.DecodeString(payload) // a broken token has no claims
	members, _ := readObject(string(claims))
	return members[claim] != nil
}

// schemesAt returns the schemes that a real gateway takes at this path, the usual
// one first. Failing that, a vendor's key tells, since it may go unsigned.
func (as *accounts) schemesAt(path, key string) []string {
	var owners, sharers, byKey []string
	for _, vendor := range as.simulated() {
		simulator := as.simulator(vendor)
		switch {
		case under(path, simulator.Paths):
			owners = append(owners, schemeNames(vendor)...)
		case under(path, simulator.SharedPaths):
			sharers = append(sharers, schemeNames(vendor)...)
		case simulator.KeyPrefix != "" && strings.HasPrefix(key, simulator.KeyPrefix):
			byKey = schemeNames(vendor)
		}
	}
	if owners == nil {
		return byKey
	}
	return append(owners, sharers...)
}

func under(path string, roots []string) bool {
	return slices.ContainsFunc(roots, func(root string) bool { return strings.HasPrefix(path+"/", root+"/") })
}

// schemeNames lists the schemes that sign a vendor's requests.
func schemeNames(vendor *vendors.Vendor) []string {
	var names []string
	for _, listed := range vendor.Schemes {
		scheme, err := eval.Builtin(listed.Name)
		if err == nil && !scheme.Definition().Callback {
			names = append(names, listed.Name)
		}
	}
	return names
}
