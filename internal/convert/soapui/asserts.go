package soapui

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/script/groovy/syntax"
)

// claim is a check, and the step whose response it is about.
type claim struct {
	step *step
	collections.Check
}

// assert turns a Groovy assert into checks.
func (r *reader) assert(condition syntax.Expr) {
	if both, ok := condition.(*syntax.Binary); ok && both.Operator == "&&" {
		r.assert(both.Left)
		r.assert(both.Right)
		return
	}
	claims := r.claims(condition)
	fails := func(c claim) bool {
		// A check is filled in when its request is sent, which is too early for a later step's variables.
		_, isFixed := imported.Literal(c.Want)
		isTimely := isFixed || c.step == r.step && !slices.ContainsFunc(references(c.Want), r.isLate)
		return !isTimely || !r.addCheck(c.step.request, c.Check)
	}
	if !r.isCertain || len(claims) == 0 || slices.ContainsFunc(claims, fails) {
		r.unchecked.add(r.statement)
	}
}

// isLate reports whether a variable gets its value only after the script's own request is sent.
func (r *reader) isLate(name string) bool {
	_, isOwn := r.written[name]
	return isOwn || r.test.implicit[name].step == r.step
}

func (p part) claim(comparison collections.Comparison, want string, not bool) []claim {
	if p.isLength && comparison != collections.Equals {
		return nil
	}
	if p.isLength {
		comparison = collections.Length
		if p.source == collections.FromXPath && strings.Contains(p.path, "/*/") { // XmlSlurper counts elements
			comparison = collections.Count
		}
	}
	return []claim{{p.step, collections.Check{Source: p.source, Path: p.path, Comparison: comparison, Want: want, Not: not}}}
}

// claims returns what a condition comes to, or nothing if it cannot be checked.
func (r *reader) claims(condition syntax.Expr) []claim {
	switch e := condition.(type) {
	case *syntax.Unary:
		if inner := r.claims(e.Value); e.Operator == "!" && len(inner) == 1 {
			inner[0].Not = !inner[0].Not
			return inner
		}
		return nil
	case *syntax.InstanceOf:
		return r.typeClaim(r.eval(e.Value), e.Type.Simple())
	case *syntax.Binary:
		return r.comparison(e)
	case *syntax.Call:
		if claims := r.callClaim(e); claims != nil {
			return claims
		}
	}
	subject, ok := r.asPart(r.eval(condition))
	switch {
	case !ok:
		return nil
	case subject.isLength:
		return subject.claim(collections.Equals, "0", true)
	case subject.source == collections.FromJSON: // Groovy's truth
		const falsy = `^(null|false|0|\[\s*\]|\{\s*\}|)$`
		return slices.Concat(subject.claim(collections.Exists, "", false), subject.claim(collections.Matches, falsy, true))
	}
	return subject.claim(collections.Matches, `\S`, false)
}

func (r *reader) typeClaim(value symbol, class string) []claim {
	subject, ok := r.asPart(value)
	if !ok || subject.source != collections.FromJSON {
		return nil
	}
	kind := ""
	switch {
	case class == "String" || class == "CharSequence":
		kind = "string"
	case class == "Boolean":
		kind = "boolean"
	case class == "Number" || class == "BigDecimal":
		kind = "number"
	case class == "Integer" || class == "Long":
		return slices.Concat(subject.claim(collections.Type, "number", false), subject.claim(collections.Matches, `^-?\d+$`, false))
	case strings.HasSuffix(class, "List") || class == "Collection":
		kind = "array"
	case strings.HasSuffix(class, "Map"):
		kind = "object"
	}
	return subject.claim(collections.Type, kind, false)
}

func (r *reader) comparison(e *syntax.Binary) []claim {
	left := r.eval(e.Left)
	right := r.eval(e.Right)
	subject, isPart := r.asPart(left)
	if !isPart && (e.Operator == "==" || e.Operator == "!=") {
		subject, isPart = r.asPart(right)
		right = left
	}
	if class, ok := right.(thing); ok && e.Operator == "in" {
		return r.typeClaim(left, string(class))
	}
	if !isPart {
		return nil
	}
	if choices, ok := e.Right.(*syntax.List); ok && e.Operator == "in" {
		return r.oneOf(subject, choices)
	}
	want, known := r.asText(right)
	limit, isLimit := right.(whole)
	switch {
	case !known:
	case right == keyword("null") && e.Operator == "!=": // to Groovy, what is missing is null too
		if subject.source == collections.FromJSON {
			return slices.Concat(subject.claim(collections.Exists, "", false), subject.claim(collections.Equals, want, true))
		}
		return subject.claim(collections.Exists, "", false)
	case right == keyword("null"):
	case e.Operator == "==" || e.Operator == "!=":
		return subject.claim(collections.Equals, want, e.Operator == "!=")
	case e.Operator == "=~":
		return subject.claim(collections.Matches, want, false)
	case e.Operator == "==~":
		return subject.claim(collections.Matches, entire(want), false)
	case subject.isLength && (e.Operator == ">" && want == "0" || e.Operator == ">=" && want == "1"):
		return subject.claim(collections.Equals, "0", true)
	case subject.source == collections.FromTime && isLimit && (e.Operator == "<" || e.Operator == "<="):
		return subject.claim(collections.Under, strconv.FormatInt(int64(limit), 10)+"ms", false)
	}
	return nil
}

func (r *reader) oneOf(subject part, choices *syntax.List) []claim {
	var texts []string
	for _, choice := range r.evalAll(choices.Items) {
		text, known := r.asText(choice)
		if !known {
			return nil
		}
		texts = append(texts, quoted(text))
	}
	if subject.source == collections.FromStatus {
		return subject.claim(collections.Equals, strings.Join(texts, ", "), false)
	}
	return subject.claim(collections.Matches, entire(strings.Join(texts, "|")), false)
}

func quoted(text string) string { return imported.Rewrite(text, regexp.QuoteMeta, imported.Ref) }

func (r *reader) callClaim(call *syntax.Call) []claim {
	subject, isPart := r.asPart(r.eval(call.Target))
	if !isPart || len(call.Args) > 1 {
		return nil
	}
	if call.Word() == "isEmpty" {
		subject.isLength = true
		return subject.claim(collections.Equals, "0", false)
	}
	argument := invocation{args: r.evalAll(call.Args)}.arg(0)
	want, known := r.asText(argument)
	if !known {
		return nil
	}
	switch call.Word() {
	case "equals":
		return subject.claim(collections.Equals, want, false)
	case "contains":
		return subject.claim(collections.Contains, want, false)
	case "matches":
		return subject.claim(collections.Matches, entire(want), false)
	case "startsWith":
		return subject.claim(collections.Matches, "^"+quoted(want), false)
	case "endsWith":
		return subject.claim(collections.Matches, quoted(want)+"$", false)
	case "equalsIgnoreCase":
		return subject.claim(collections.Matches, "(?i)^"+quoted(want)+"$", false)
	case "containsKey":
		if member, ok := subject.member(argument).(part); ok {
			return member.claim(collections.Exists, "", false)
		}
	}
	return nil
}
