package postman

import (
	"regexp"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/script"
)

// fillers are the words of an assertion that only make it read well.
const fillers = " to be been is that which and has have with at of same but does still also deep own "

// readAssertion returns the checks that mean all of what a statement does, or nil.
func readAssertion(code *script.Script, e script.Expr) []collections.Check {
	if sides := e.Split("="); len(sides) == 2 && sides[0].Starts("tests") {
		return readCondition(code, sides[1])
	}
	chain := e.Chain()
	a := assertion{code: code}
	words, ok := chain.Cut("pm.response")
	read := a.ofResponse
	if rest, expects := chain.Cut("pm.expect"); expects {
		words, ok = rest, true
		if _, isList := code.List(chain[1].Arg(0)); isList {
			return readMembership(code, chain[1].Arg(0), words)
		}
		if chain[1].Arg(0).Chain().Path() != "pm.response" {
			a.Subject, ok = readSubject(code, chain[1].Arg(0))
			read = a.ofValue
		}
	}
	var checks []collections.Check
	not := false
	for _, word := range words {
		not = not || word.Name == "not"
		if word.Name == "not" || isFiller(word) {
			continue
		}
		if !word.IsCall && (word.Name == "lengthOf" || word.Name == "length") { // as in lengthOf.above(0)
			a.IsLength = true
			continue
		}
		check, known := read(word)
		if !ok || !known {
			return nil
		}
		check.Not = check.Not != not
		if check.Comparison == collections.Count {
			check.Comparison = collections.Length // in JavaScript, a text has one too
		}
		checks = append(checks, check)
	}
	return checks
}

// isFiller counts "a" and "an" as fillers where they take no type.
func isFiller(word script.Link) bool {
	return strings.Contains(fillers, " "+word.Name+" ") || !word.IsCall && (word.Name == "a" || word.Name == "an")
}

// readMembership reads pm.expect([...]).to.include(subject).
func readMembership(code *script.Script, list script.Expr, words script.Chain) []collections.Check {
	words = slices.DeleteFunc(slices.Clone(words), isFiller)
	rest, not := words.Cut("not")
	if not {
		words = rest
	}
	if !slices.Contains([]string{"include", "includes", "contain", "contains"}, words.Path()) {
		return nil
	}
	subject, isSubject := readSubject(code, words[0].Arg(0))
	a := assertion{code, subject}
	check, known := a.oneOf(code.Held(list))
	check.Not = not
	if !isSubject || !known {
		return nil
	}
	return []collections.Check{check}
}

// readCondition reads the old form, tests["name"] = condition.
func readCondition(code *script.Script, e script.Expr) []collections.Check {
	if inner, ok := e.Inside("("); ok {
		e = inner
	}
	if choices := e.Split("||"); len(choices) > 1 {
		return readStatuses(code, choices)
	}
	if chain := e.Chain(); chain.Path() == "responseBody.has" {
		if want, ok := code.Value(chain.Last().Arg(0)); ok {
			return []collections.Check{script.Subject{Source: collections.FromBody}.Check(collections.Contains, want)}
		}
	}
	for _, form := range [][2]string{{"===", "equal"}, {"==", "equal"}, {"<", "below"}} {
		if sides := e.Split(form[0]); len(sides) == 2 {
			subject := sides[0]
			word := form[1]
			if subject.Starts("typeof") {
				subject = subject[1:]
				word = "a"
			}
			from, isSubject := readSubject(code, subject)
			a := assertion{code, from}
			check, ok := a.ofValue(script.Link{Name: word, Args: sides[1:]})
			if ok && isSubject && (word != "a" || check.Want != "object") { // to typeof, a list is an object
				return []collections.Check{check}
			}
		}
	}
	return nil
}

// readStatuses reads conditions of which one must hold, if each is for a status.
func readStatuses(code *script.Script, choices []script.Expr) []collections.Check {
	var codes []string
	for _, choice := range choices {
		checks := readCondition(code, choice)
		if len(checks) != 1 || checks[0].Source != collections.FromStatus {
			return nil
		}
		codes = append(codes, checks[0].Want)
	}
	return []collections.Check{{Source: collections.FromStatus, Comparison: collections.Equals, Want: strings.Join(codes, ", ")}}
}

type assertion struct {
	code *script.Script
	script.Subject
}

// ofResponse reads a word that follows pm.response.to.
func (a *assertion) ofResponse(word script.Link) (collections.Check, bool) {
	status := script.Subject{Source: collections.FromStatus}
	first, known := a.code.Value(word.Arg(0))
	switch word.Name {
	case "status":
		if first == "OK" || first == "Created" {
			return status.Check(collections.Equals, statusNamed(strings.ToLower(first))), true
		}
		return status.Check(collections.Equals, first), known
	case "header":
		return a.member(script.Subject{Source: collections.FromHeader, Path: first}, word, known)
	case "jsonBody", "json":
		if len(word.Args) == 0 {
			return script.Subject{Source: collections.FromJSON, Path: "$"}.Check(collections.Exists, ""), true
		}
		return a.member(script.Subject{Source: collections.FromJSON, Path: "$." + first}, word, known)
	case "body":
		return script.Subject{Source: collections.FromBody}.Check(collections.Equals, first), known
	case "withBody":
		return script.Subject{Source: collections.FromBody}.Check(collections.Matches, "(?s)."), true
	}
	return status.Check(collections.Equals, statusNamed(word.Name)), statusNamed(word.Name) != ""
}

func statusNamed(name string) string {
	return map[string]string{
		"ok": "200", "created": "201", "accepted": "202", "badRequest": "400", "unauthorized": "401", "forbidden": "403",
		"notFound": "404", "rateLimited": "429", "success": "2xx", "redirection": "3xx", "clientError": "4xx",
		"serverError": "5xx", "error": "4xx, 5xx",
	}[name]
}

// member checks that something exists, or has the value of a second argument.
func (a *assertion) member(s script.Subject, word script.Link, known bool) (collections.Check, bool) {
	if len(word.Args) < 2 {
		return s.Check(collections.Exists, ""), known
	}
	want, ok := a.code.Value(word.Arg(1))
	return s.Check(collections.Equals, want), known && ok
}

// ofValue reads a word that follows pm.expect(subject).
func (a *assertion) ofValue(word script.Link) (collections.Check, bool) {
	first, known := a.code.Value(word.Arg(0))
	switch word.Name {
	case "above", "greaterThan", "gt":
		check := a.Check(collections.Equals, "0")
		check.Not = true
		return check, a.IsLength && first == "0"
	case "eql", "eqls", "equal", "equals", "eq":
		if word.Arg(0).String() == "undefined" {
			return a.ofValue(script.Link{Name: "undefined"})
		}
		return a.Check(collections.Equals, first), known
	case "a", "an":
		return a.Check(collections.Type, strings.ToLower(first)), known
	case "empty":
		if a.Source == collections.FromBody {
			return a.Check(collections.Equals, ""), true
		}
		return a.Check(collections.Length, "0"), true
	case "least", "gte":
		check := a.Check(collections.Equals, "0")
		check.Not = true
		return check, a.IsLength && first == "1"
	case "true", "false", "null":
		return a.Check(collections.Equals, word.Name), true
	case "include", "includes", "contain", "contains", "string":
		return a.Check(collections.Contains, first), known
	case "exist", "undefined":
		check := a.Check(collections.Exists, "")
		check.Not = word.Name == "undefined"
		return check, true
	case "match":
		pattern, ok := word.Arg(0).Pattern()
		if made := word.Arg(0).Chain(); made.Path() == "RegExp" && len(made.Last().Args) == 1 {
			pattern, ok = a.code.Value(made.Last().Arg(0))
		}
		return a.Check(collections.Matches, pattern), ok
	case "property":
		a.Path += script.JSONMember(first) // what follows is about the property
		return a.member(a.Subject, word, known && a.Source == collections.FromJSON)
	case "lengthOf", "length":
		return a.Check(collections.Count, first), known && a.Source == collections.FromJSON
	case "below", "lessThan", "lt":
		return a.Check(collections.Under, first+"ms"), known && a.Source == collections.FromTime
	case "within":
		last, _ := a.code.Value(word.Arg(1))
		class, ok := strings.CutSuffix(first, "00")
		return a.Check(collections.Equals, class+"xx"), ok && last == class+"99" && a.Source == collections.FromStatus
	case "oneOf":
		return a.oneOf(word.Arg(0))
	}
	return collections.Check{}, false
}

func (a *assertion) oneOf(e script.Expr) (collections.Check, bool) {
	list, known := e.Inside("[")
	var choices []string
	for _, item := range list.Split(",") {
		value, ok := a.code.Value(item)
		literal, isLiteral := imported.Literal(value)
		choices, known = append(choices, regexp.QuoteMeta(literal)), known && ok && isLiteral
	}
	if a.Source == collections.FromStatus {
		return a.Check(collections.Equals, strings.Join(choices, ", ")), known
	}
	return a.Check(collections.Matches, "^(?:"+strings.Join(choices, "|")+")$"), known
}
