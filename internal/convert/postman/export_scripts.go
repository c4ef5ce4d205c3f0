package postman

import (
	"fmt"
	"regexp"
	"strings"
	"sync"
	"time"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/tree"
	"sigpost/internal/exchange/check"
)

// What may go into a script as code. Everything else goes in as a quoted string.
var code = sync.OnceValue(func() (p struct{ path, statuses, class, count *regexp.Regexp }) {
	p.path = regexp.MustCompile(`^\$(\.[A-Za-z_]\w*|\[(0|[1-9]\d*)\]|\['[\w .:@/-]*'\])*$`)
	p.statuses = regexp.MustCompile(`^[1-5]\d\d( *, *[1-5]\d\d)*$`)
	p.class = regexp.MustCompile(`^[1-5]xx$`)
	p.count = regexp.MustCompile(`^(0|[1-9]\d*)$`)
	return p
})

func event(listen string, lines []string) []eventJSON {
	if len(lines) == 0 {
		return nil
	}
	e := eventJSON{Listen: listen}
	e.Script.Type, e.Script.Exec = "text/javascript", lines
	return []eventJSON{e}
}

// assignments sets variables in a script, since Postman has none on a folder or request.
func (e *exporter) assignments(variables []collections.Variable) []eventJSON {
	var lines []string
	for _, v := range variables {
		if !e.secrets[v.Name] {
			lines = append(lines, fmt.Sprintf("pm.variables.set(%s, %s);", tree.Quote(v.Name), e.value(v.Value)))
		}
	}
	return event("prerequest", lines)
}

// value returns JavaScript for text that may refer to variables.
func (e *exporter) value(text string) string {
	if _, ok := imported.Literal(text); ok {
		return tree.Quote(e.text(text))
	}
	return "pm.variables.replaceIn(" + tree.Quote(e.text(text)) + ")"
}

func (e *exporter) tests(r *collections.Request) []eventJSON {
	var lines []string
	for _, c := range r.Checks {
		if assertion, ok := e.assertion(c); ok {
			lines = append(lines, "pm.test("+tree.Quote(check.Format(c))+", function () {", "    "+assertion+";", "});")
		} else {
			e.skip("the check %s", check.Format(c))
		}
	}
	for _, c := range r.Captures {
		if from, ok := subjectCode(c.Source, c.Path); ok {
			lines = append(lines, fmt.Sprintf("pm.environment.set(%s, %s);", tree.Quote(c.Name), from))
		} else {
			e.skip("the capture %s", check.FormatCapture(c))
		}
	}
	return event("test", lines)
}

func subjectCode(source collections.Source, path string) (string, bool) {
	switch source {
	case collections.FromStatus:
		return "pm.response.code", true
	case collections.FromTime:
		return "pm.response.responseTime", true
	case collections.FromBody:
		return "pm.response.text()", true
	case collections.FromHeader:
		return "pm.response.headers.get(" + tree.Quote(path) + ")", true
	case collections.FromJSON:
		return "pm.response.json()" + strings.TrimPrefix(path, "$"), code().path.MatchString(path)
	}
	return "", false
}

func (e *exporter) assertion(c collections.Check) (string, bool) {
	from, ok := subjectCode(c.Source, c.Path)
	asText := from
	if c.Source == collections.FromJSON {
		asText = "String(" + from + ")"
	}
	expect := func(subject, predicate string, possible bool) (string, bool) {
		if c.Not {
			predicate = "not." + predicate
		}
		return "pm.expect(" + subject + ").to." + predicate, ok && possible
	}
	switch {
	case c.Source == collections.FromStatus && code().class.MatchString(c.Want):
		return expect(from, fmt.Sprintf("be.within(%c00, %[1]c99)", c.Want[0]), true)
	case c.Source == collections.FromStatus:
		return expect(from, "be.oneOf(["+c.Want+"])", code().statuses.MatchString(c.Want))
	case c.Comparison == collections.Under:
		limit, err := time.ParseDuration(c.Want)
		return expect(from, fmt.Sprintf("be.below(%d)", limit.Milliseconds()), err == nil)
	case c.Comparison == collections.Exists:
		return expect(from, "exist", true)
	case c.Comparison == collections.Type:
		return expect(from, "be.a("+tree.Quote(c.Want)+")", true)
	case c.Comparison == collections.Count || c.Comparison == collections.Length:
		return expect(from, "have.lengthOf("+c.Want+")", c.Source == collections.FromJSON && code().count.MatchString(c.Want))
	case c.Comparison == collections.Contains:
		return expect(asText, "include("+e.value(c.Want)+")", true)
	case c.Comparison == collections.Matches: // JavaScript has no flags inside a pattern
		return expect(asText, "match(new RegExp("+e.value(c.Want)+"))", !strings.Contains(strings.ReplaceAll(c.Want, "(?:", ""), "(?"))
	}
	wanted, err := tree.ParseJSON([]byte(c.Want))
	isStructure := c.Source == collections.FromJSON && err == nil && (wanted.Kind() == tree.Map || wanted.Kind() == tree.List)
	return expect(asText, "eql("+e.value(c.Want)+")", !isStructure)
}
