package postman

import (
	"slices"
	"strings"
	"unicode"

	"sigpost/collections"
	"sigpost/internal/importer/script"
)

// maxAliases bounds a chain of locals that stand for one another.
const maxAliases = 10

// subject is the part of a response that an expression reads.
type subject struct {
	source   collections.Source
	path     string
	isLength bool
}

func readSubject(code *script.Script, e script.Expr) (subject, bool) {
	chain := resolve(code, e)
	if chain.Last().Name == "toString" && chain.Last().IsCall {
		chain = chain[:len(chain)-1]
	}
	header, _ := chain.Last().Arg(0).Text()
	switch chain.Path() {
	case "pm.response.code", "responseCode.code":
		return subject{source: collections.FromStatus}, true
	case "pm.response.responseTime", "responseTime":
		return subject{source: collections.FromTime}, true
	case "pm.response.text", "responseBody":
		return subject{source: collections.FromBody}, true
	case "pm.response.headers.get", "postman.getResponseHeader":
		return subject{source: collections.FromHeader, path: header}, header != ""
	}
	members, ok := chain.Cut("pm.response.json")
	if rest, parses := chain.Cut("JSON.parse"); parses {
		members, ok = rest, slices.Contains([]string{"pm.response.text", "responseBody"}, resolve(code, chain[1].Arg(0)).Path())
	}
	found := subject{source: collections.FromJSON, path: "$"}
	for i, member := range members {
		switch {
		case member.IsCall:
			return found, false
		case member.Name == "length" && i == len(members)-1:
			found.isLength = true
		case member.IsIndex:
			found.path += "[" + member.Name + "]"
		default:
			found.path += jsonMember(member.Name)
		}
	}
	return found, ok
}

// resolve returns e as a chain, with locals replaced by what they hold.
func resolve(code *script.Script, e script.Expr) script.Chain {
	chain := e.Chain()
	for range maxAliases {
		if len(chain) == 0 {
			break
		}
		held := code.Assigned(chain[0].Name, e)
		if chain.Path() == "String" {
			held = chain[0].Arg(0)
		}
		if held.Chain() == nil {
			break
		}
		chain, e = append(held.Chain(), chain[1:]...), held
	}
	return chain
}

// jsonMember selects a key, in a way that JSONPath and JavaScript both accept.
func jsonMember(key string) string {
	isPlain := key != "" && !unicode.IsDigit(rune(key[0])) &&
		!strings.ContainsFunc(key, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' })
	if isPlain {
		return "." + key
	}
	return "['" + strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(key) + "']"
}

func (s subject) check(comparison collections.Comparison, want string) collections.Check {
	if s.isLength {
		if comparison != collections.Equals {
			return collections.Check{}
		}
		comparison = collections.Count
	}
	return collections.Check{Source: s.source, Path: s.path, Comparison: comparison, Want: want}
}
