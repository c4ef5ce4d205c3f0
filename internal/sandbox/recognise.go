package sandbox

import (
	"slices"
	"strings"
	"time"

	"sigpost/internal/lang"
	"sigpost/signing"
)

// schemesAt returns the schemes that a real gateway takes at this path, the
// usual one first.
func schemesAt(path string) []string {
	under := func(roots ...string) bool {
		return slices.ContainsFunc(roots, func(root string) bool { return strings.HasPrefix(path+"/", root+"/") })
	}
	switch {
	case under("/v1/payments"):
		return []string{"tokenpay", "rapyd"}
	case under("/vdp", "/vts", "/vtis", "/cybersource", "/wallet-services-web"):
		return []string{"visa-xpay"}
	case under("/pts", "/tss", "/tms", "/risk", "/reporting", "/flex", "/microform"):
		return []string{"cybersource", "cybersource-jwt"}
	case under("/api/tokens"):
		return []string{"worldpay-tms"}
	case under("/api/v3"):
		return []string{"ixopay"}
	}
	return nil
}

// recognise returns the account that must verify a request, or nil.
func (g *gateway) recognise(request signing.Request, path string, now time.Time) *account {
	if len(g.accounts) == 1 {
		return g.accounts[0]
	}
	names := schemesAt(strings.ToLower(path))
	if names == nil && strings.HasPrefix(bearer(request), "tp_") {
		names = []string{"tokenpay"} // it may go unsigned
	}
	var usual *account
	var candidates []*account
	for _, a := range g.accounts {
		at := slices.Index(names, a.def.Name)
		if at == 0 {
			usual = a
		}
		if (names == nil || at >= 0) && carriesSignature(a.def, request) {
			candidates = append(candidates, a)
		}
	}
	if len(candidates) == 0 {
		return usual
	}
	return closest(candidates, request, now)
}

func carriesSignature(def *lang.Definition, request signing.Request) bool {
	return slices.ContainsFunc(def.Outputs, func(o lang.Output) bool {
		_, found := request.Header(o.Name)
		return found && def.CarriesSignature(o.Value)
	})
}

// closest chooses among schemes that use the same header: it returns the one
// whose other fields the request fits best.
func closest(candidates []*account, request signing.Request, now time.Time) *account {
	if len(candidates) == 1 {
		return candidates[0]
	}
	request.Body = signing.Text{} // only the form matters, so spare the hashing
	var best *account
	var bestScore int
	for _, a := range candidates {
		if score := fit(a, request, now); best == nil || score > bestScore {
			best, bestScore = a, score
		}
	}
	return best
}

// fit counts the scheme's headers that the request has, less the fields that are
// absent or in another form.
func fit(a *account, request signing.Request, now time.Time) int {
	score := 0
	for _, output := range a.def.Outputs {
		if _, found := request.Header(output.Name); found && !output.Default {
			score++
		}
	}
	for _, problem := range a.Verify(request, now).Problems {
		// A problem with no field is about the sandbox's own secret.
		if problem.Field != "" && (problem.Fault == signing.FaultMissing || problem.Fault == signing.FaultMalformed) {
			score -= 2
		}
	}
	return score
}
