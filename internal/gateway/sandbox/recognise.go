package sandbox

import (
	"slices"
	"strings"
	"time"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/vendors"
)

// recognise returns the account that must verify a request, or nil. A vendor's
// path chooses the vendor, and the signature chooses among the schemes left.
func (as *accounts) recognise(request eval.Request, path string, now time.Time) *account {
	if as.chosen != nil {
		return as.chosen
	}
	names := as.schemesAt(strings.ToLower(path), bearer(request))
	claimed := names != nil
	if !claimed {
		names = eval.BuiltinNames()
	}
	var candidates []*account
	for i, name := range names {
		a := as.builtin(name)
		if a != nil && (claimed && i == 0 || carriesSignature(a.def, request)) {
			candidates = append(candidates, a)
		}
	}
	if len(candidates) == 1 {
		return candidates[0]
	}
	best, score := closest(candidates, request, now)
	if !claimed && score < 0 {
		return nil // such as an Authorization header in no scheme's form
	}
	return best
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
