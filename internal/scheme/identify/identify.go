// Package identify tells which scheme a request was signed with, from the fields
// that each scheme's file says it adds. It needs no secret, and names no vendor.
package identify

import (
	"slices"
	"strings"

	"sigpost/internal/scheme/diagnose"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/text/weburl"
)

// What each sign counts for. A match needs more than a header that any request has.
const (
	ownField    = 6
	commonField = 2
	opening     = 3
	missing     = -4
	malformed   = -3
	misfit      = -1
	enough      = 4
)

// Match is a scheme that a request looks like.
type Match struct {
	Scheme *eval.Scheme
	// Callback is set if it has the form of the scheme's callbacks.
	Callback bool
	// Score is higher for a better match. Schemes of one family may tie.
	Score int
	// Signed is set if the request has the field that carries the signature.
	Signed bool
}

// Builtins returns every built-in scheme.
func Builtins() ([]*eval.Scheme, error) {
	var schemes []*eval.Scheme
	for _, name := range eval.BuiltinNames() {
		scheme, err := eval.Builtin(name)
		if err != nil {
			return nil, err
		}
		schemes = append(schemes, scheme)
	}
	return schemes, nil
}

// Among returns the schemes that a request may have been signed with, the best
// first. Those that tie keep their order.
func Among(schemes []*eval.Scheme, request eval.Request) []Match {
	url, err := weburl.Split(request.URL)
	if err != nil {
		return nil
	}
	m := message{Request: request, params: weburl.Params(url.Query), body: request.Body.Reveal()}
	var matches []Match
	for _, scheme := range schemes {
		best := m.match(scheme, false)
		if scheme.Definition().CallbackSide != nil {
			if callback := m.match(scheme, true); callback.Score > best.Score {
				best = callback
			}
		}
		if best.Score >= enough {
			matches = append(matches, best)
		}
	}
	slices.SortStableFunc(matches, func(a, b Match) int { return b.Score - a.Score })
	return matches
}

// Best returns the matches that tie for first place.
func Best(matches []Match) []Match {
	end := slices.IndexFunc(matches, func(m Match) bool { return m.Score < matches[0].Score })
	if end < 0 {
		return matches
	}
	return matches[:end]
}

type message struct {
	eval.Request
	params []weburl.Param
	body   string
}

func (m message) match(scheme *eval.Scheme, callback bool) Match {
	def := scheme.Side(m.Request, eval.Params{Callback: callback}).Definition()
	match := Match{Scheme: scheme, Callback: callback}
	var counted []string
	for _, output := range def.AllOutputs() {
		value, found := m.find(output)
		name := strings.ToLower(output.Name)
		if !found || output.Default || slices.Contains(counted, name) {
			continue
		}
		counted = append(counted, name)
		match.Score += worth(output) + fitOfOpening(def, output, value)
		match.Signed = match.Signed || def.CarriesSignature(output.Value)
	}
	match.Score += m.fitOfEncryption(def)
	if match.Score < enough {
		return match
	}
	fit, err := diagnose.Measure(scheme, m.Request, callback)
	if err != nil {
		match.Score += malformed
		return match
	}
	match.Score += penalty(fit)
	return match
}

// find returns an output's value. Of a member of the body it tells only that its name is there.
func (m message) find(output syntax.Output) (value string, found bool) {
	for _, name := range output.Names() {
		switch {
		case output.InBody:
			found = hasMember(m.body, name)
		case output.InQuery:
			found = slices.ContainsFunc(m.params, func(p weburl.Param) bool { return p.Is(name) })
		default:
			text, has := m.Header(name)
			value = text.Reveal()
			found = has
		}
		if found {
			return value, true
		}
	}
	return "", false
}

func hasMember(body, path string) bool {
	name := strings.TrimPrefix(path[strings.LastIndexAny(path, ".")+1:], "@")
	if name == "" {
		return false
	}
	if start, isPattern := strings.CutSuffix(name, "*"); isPattern {
		return strings.Contains(body, `"`+start)
	}
	forms := []string{`"` + name + `"`, "&" + name + "=", "<" + name, ":" + name + ">", ":" + name + " ", " " + name + "="}
	return strings.HasPrefix(body, name+"=") || slices.ContainsFunc(forms, func(form string) bool { return strings.Contains(body, form) })
}

// worth is low for the names that many schemes and plain requests have.
func worth(output syntax.Output) int {
	common := []string{
		"authorization", "date", "digest", "content-type", "accept", "host",
		"user-agent", "idempotency-key", "timestamp", "nonce", "version", "method",
	}
	if slices.Contains(common, strings.ToLower(output.Name)) {
		return commonField
	}
	return ownField
}

// fitOfOpening compares the fixed text that a header starts with, such as "GCS v1HMAC:".
func fitOfOpening(def *syntax.Definition, output syntax.Output, value string) int {
	fixed := openingOf(def, output.Value)
	switch {
	case fixed == "" || value == "":
		return 0
	case fixed == "Bearer " && !def.CarriesSignature(output.Value), fixed == "Basic ":
		return 0 // every other API has these
	case strings.HasPrefix(value, fixed):
		return opening
	}
	return misfit
}

func openingOf(def *syntax.Definition, x syntax.Expr) string {
	switch x := x.(type) {
	case syntax.Literal:
		return string(x)
	case syntax.OptionRef:
		i := slices.IndexFunc(def.Options, func(o syntax.Option) bool { return o.Name == string(x) })
		return def.Options[i].Default
	case syntax.StepRef:
		return openingOf(def, def.Step(string(x)).Value)
	case *syntax.Template:
		if len(x.Pieces) > 0 {
			return openingOf(def, x.Pieces[0])
		}
	case *syntax.Join:
		if len(x.Parts) > 0 && x.Form != syntax.JSON {
			return openingOf(def, x.Parts[0].Value)
		}
	}
	return ""
}

// fitOfEncryption tells a scheme that encrypts from the one that it builds on.
func (m message) fitOfEncryption(def *syntax.Definition) int {
	if def.Encrypt == nil {
		return 0
	}
	places := strings.Split(openingOf(def, def.Encrypt.Into)+","+openingOf(def, def.Encrypt.Members), ",")
	isThere := func(path string) bool { return hasMember(m.body, strings.TrimSpace(path)) }
	hasJWE := strings.Contains(m.body, `"eyJ`)
	switch {
	case hasJWE && slices.ContainsFunc(places, isThere):
		return ownField
	case hasJWE && def.Encrypt.Into == nil:
		return commonField
	case m.body != "":
		return malformed
	}
	return 2 * misfit
}

func penalty(fit diagnose.Fit) int {
	total := 0
	if fit.Misshapen {
		total += misfit
	}
	for _, problem := range fit.Problems {
		switch problem.Fault {
		case eval.FaultMissing, eval.FaultUnsigned:
			total += missing
		case eval.FaultMalformed:
			total += malformed
		default:
			total += misfit
		}
	}
	return total
}
