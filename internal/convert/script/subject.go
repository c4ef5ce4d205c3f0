package script

import (
	"strings"
	"unicode"

	"sigpost/collections"
)

// maxAliases bounds a chain of locals that stand for one another.
const maxAliases = 10

// Subject is the part of a response that an expression reads.
type Subject struct {
	Source   collections.Source
	Path     string
	IsLength bool
}

// JSONSubject returns what the members select in a JSON response.
func JSONSubject(members Chain) (Subject, bool) {
	found := Subject{Source: collections.FromJSON, Path: "$"}
	for i, member := range members {
		switch {
		case i == len(members)-1 && (member.Name == "length" && !member.IsCall || member.Name == "size" && member.IsCall):
			found.IsLength = true
		case member.IsCall:
			return found, false
		case member.IsIndex:
			found.Path += "[" + member.Name + "]"
		default:
			found.Path += JSONMember(member.Name)
		}
	}
	return found, true
}

// JSONMember selects a key, in a way that JSONPath and JavaScript both accept.
func JSONMember(key string) string {
	isPlain := key != "" && !unicode.IsDigit(rune(key[0])) &&
		!strings.ContainsFunc(key, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' })
	if isPlain {
		return "." + key
	}
	return "['" + strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(key) + "']"
}

// Check compares the subject. It is not valid if a length is not tested for equality.
func (s Subject) Check(comparison collections.Comparison, want string) collections.Check {
	if s.IsLength {
		if comparison != collections.Equals {
			return collections.Check{}
		}
		comparison = collections.Count
	}
	return collections.Check{Source: s.Source, Path: s.Path, Comparison: comparison, Want: want}
}

// Resolve returns e as a chain, with locals replaced by what they hold, and
// without a final conversion to text.
func (s *Script) Resolve(e Expr) Chain {
	chain := e.Chain()
	for range maxAliases {
		if len(chain) == 0 {
			break
		}
		held := s.Assigned(chain[0].Name, e)
		if chain.Path() == "String" {
			held = chain[0].Arg(0)
		}
		if held.Chain() == nil {
			break
		}
		chain, e = append(held.Chain(), chain[1:]...), held
	}
	if last := chain.Last(); last.Name == "toString" && last.IsCall {
		return chain[:len(chain)-1]
	}
	return chain
}
