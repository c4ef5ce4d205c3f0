package postman

import (
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/script"
)

func readSubject(code *script.Script, e script.Expr) (script.Subject, bool) {
	return subjectOf(code, code.Resolve(e), maxLookUps)
}

// maxLookUps bounds the calls of _.get within one another.
const maxLookUps = 5

func subjectOf(code *script.Script, chain script.Chain, lookUps int) (script.Subject, bool) {
	if rest, looksUp := chain.Cut("_.get"); looksUp && lookUps > 0 {
		members, ok := lodashPath(code, chain[1].Arg(1))
		found, known := subjectOf(code, slices.Concat(code.Resolve(chain[1].Arg(0)), members, rest), lookUps-1)
		return found, ok && known
	}
	header, _ := chain.Last().Arg(0).Text()
	switch chain.Path() {
	case "pm.response.code", "responseCode.code":
		return script.Subject{Source: collections.FromStatus}, true
	case "pm.response.responseTime", "responseTime":
		return script.Subject{Source: collections.FromTime}, true
	case "pm.response.text", "responseBody":
		return script.Subject{Source: collections.FromBody}, true
	case "pm.response.headers.get", "postman.getResponseHeader":
		return script.Subject{Source: collections.FromHeader, Path: header}, header != ""
	}
	members, ok := chain.Cut("pm.response.json")
	if rest, parses := chain.Cut("JSON.parse"); parses {
		members, ok = rest, slices.Contains([]string{"pm.response.text", "responseBody"}, code.Resolve(chain[1].Arg(0)).Path())
	}
	found, known := script.JSONSubject(members)
	return found, ok && known
}

// lodashPath reads "a.b[0].c" or ["a", "b", 0, "c"].
func lodashPath(code *script.Script, e script.Expr) (members script.Chain, ok bool) {
	path, ok := code.Held(e).Text()
	names := strings.FieldsFunc(path, func(r rune) bool { return strings.ContainsRune(`.[]'"`, r) })
	if strings.ContainsAny(path, `'"`) && strings.Contains(path, ".") {
		return nil, false // a dot may be part of a quoted name
	}
	if items, isList := code.List(e); isList {
		ok = true
		for _, item := range items {
			name, known := code.Value(item)
			names = append(names, name)
			ok = ok && known && !strings.Contains(name, "{{")
		}
	}
	for _, name := range names {
		members = append(members, script.Link{Name: name, IsIndex: name != "" && strings.Trim(name, "0123456789") == ""})
	}
	return members, ok
}
