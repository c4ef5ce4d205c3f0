package sandbox

import (
	"slices"
	"strings"
	"time"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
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
func (g *gateway) recognise(request eval.Request, path string, now time.Time) *account {
	if len(g.accounts) == 1 {
		return g.accounts[0]
	}
	names := schemesAt(strings.ToLower(path))
	if names == nil && strings.HasPrefix(bearer(request), "tp_") {
		names = []string{"tokenpay"} // it may go unsigned
	}
	var candidates []*account
	for _, a := range g.accounts {
		if at := slices.Index(names, a.def.Name); at == 0 {
			candidates = slices.Insert(candidates, 0, a)
		} else if (names == nil || at > 0) && carriesSignature(a.def, request) {
			candidates = append(candidates, a)
		}
	}
	if len(candidates) == 1 {
		return candidates[0]
	}
	best, score := closest(candidates, request, now)
	if names == nil && score < 0 {
		return nil // such as an Authorization header in no scheme's form
	}
	return best
}

func carriesSignature(def *syntax.Definition, request eval.Request) bool {
	return slices.ContainsFunc(def.Outputs, func(o syntax.Output) bool {
		_, found := request.Header(o.Name)
		return found && def.CarriesSignature(o.Value)
	})
}

// closest chooses among schemes that share a path or a header: it returns the
// first of those whose fields the request fits best.
func closest(candidates []*account, request eval.Request, now time.Time) (best *account, bestScore int) {
	request.Body = eval.Text{} // only the form matters, so spare the hashing
	for _, a := range candidates {
		if score := fit(a, request, now); best == nil || score > bestScore {
			best, bestScore = a, score
		}
	}
	return best, bestScore
}

// fit scores a request as the scheme's: up for each header that it has, and down
// for each that is absent or in another form.
func fit(a *account, request eval.Request, now time.Time) int {
	score := 0
	for _, output := range a.def.Outputs {
		value, found := request.Header(output.Name)
		if found && !output.Default && strings.HasPrefix(value.Reveal(), opening(output.Value)) {
			score++
		}
	}
	for _, problem := range a.Verify(request, now).Problems {
		if problem.Fault == eval.FaultMissing || problem.Fault == eval.FaultUnsigned {
			score -= 2
		} else if problem.Fault == eval.FaultMalformed && problem.Field != "" { // with none, the secret is at fault
			score--
		}
	}
	return score
}

// opening returns the fixed text that a header starts with, such as "Bearer ".
func opening(value syntax.Expr) string {
	if template, ok := value.(*syntax.Template); ok && len(template.Pieces) > 0 {
		literal, _ := template.Pieces[0].(syntax.Literal)
		return string(literal)
	}
	return ""
}
