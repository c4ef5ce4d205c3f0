package postman

import (
	"slices"

	"sigpost/collections"
	"sigpost/internal/convert/script"
)

func readSubject(code *script.Script, e script.Expr) (script.Subject, bool) {
	chain := code.Resolve(e)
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
