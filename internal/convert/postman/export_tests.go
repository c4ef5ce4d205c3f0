package postman

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange/check"
	"sigpost/internal/text/jsondoc"
)

// What may go into a script as code. Everything else goes in as a quoted string.
var code = sync.OnceValue(func() (p struct{ step, statuses, count, foreignPattern *regexp.Regexp }) {
	p.step = regexp.MustCompile(`^(?:\.([A-Za-z_][\w-]*)|\[(0|[1-9]\d*)\]|\['([^'\\{]*)'\])`)
	p.statuses = regexp.MustCompile(`^[1-5](\d\d|xx)( *, *[1-5](\d\d|xx))*$`)
	p.count = regexp.MustCompile(`^(0|[1-9]\d*)$`)
	p.foreignPattern = regexp.MustCompile(`\(\?[^:]|\\[AzpPQ]|\[\[:`)
	return p
})

// helper is a function that a test script gets if it calls it.
type helper struct{ name, source string }

// helpers has each before those that it calls.
func helpers() []helper {
	return []helper{
		{"capture", `// A run stops where a capture fails, so that an older value is never sent.
function capture(name, value) {
    if (value !== undefined && value !== null) return pm.environment.set(name, value);
    pm.environment.unset(name);
    pm.test("capture " + name, () => pm.expect.fail("it is not in the response"));
    postman.setNextRequest(null);
}`},
		{"jsonEquals", `function jsonEquals(path, want) {
    const digits = (text) => text.includes(".") ? text.replace(/\.?0+$/, "") : text;
    const value = jsonValue(path);
    if (typeof value === "number") return digits(jsonText(path)) === digits(want);
    if (typeof value === "object" && value !== null) return lodash.isEqual(value, lodash.attempt(JSON.parse, want));
    return jsonText(path) === want;
}`},
		{"jsonType", `function jsonType(path) {
    const value = jsonValue(path);
    return value === null ? "null" : Array.isArray(value) ? "array" : typeof value;
}`},
		{"jsonValue", `function jsonValue(path) {
    return lodash.get([pm.response.json()], [0, ...path]);
}`},
		{"jsonText", `// Numbers keep their spelling, so that 10.00 and long ids are not altered.
function jsonText(path) {
    const mark = (token) => token[0] === '"' ? token : '"\\u0000' + token + '"';
    const marked = lodash.attempt(JSON.parse, pm.response.text().replace(/"(?:\\.|[^"\\])*"|-?\d[\d.eE+-]*/g, mark));
    const value = lodash.isError(marked) ? undefined : lodash.get([marked], [0, ...path]);
    if (typeof value === "string") return value.replace(/^\u0000/, "");
    return value === undefined ? value : JSON.stringify(value).replace(/"\\u0000([^"]*)"/g, "$1");
}`},
		{"firstMatch", `function firstMatch(pattern) {
    const match = new RegExp(pattern).exec(pm.response.text());
    return match ? match[Math.min(1, match.length - 1)] : undefined;
}`},
	}
}

func (e *exporter) tests(r *collections.Request) []eventJSON {
	var lines []string
	for _, c := range r.Checks {
		if assertion, ok := e.assertion(c); ok {
			lines = append(lines, "pm.test("+jsondoc.Quote(check.Format(c))+", function () {", "    "+assertion+";", "});")
		} else {
			e.skip("the check %s", check.Format(c))
		}
	}
	for _, c := range r.Captures {
		if from, ok := captureCode(c); ok {
			lines = append(lines, fmt.Sprintf("capture(%s, %s);", jsondoc.Quote(c.Name), from))
		} else {
			e.skip("the capture %s", check.FormatCapture(c))
		}
	}
	for _, h := range helpers() {
		if slices.ContainsFunc(lines, func(line string) bool { return strings.Contains(line, h.name+"(") }) {
			lines = append(lines, strings.Split("\n"+h.source, "\n")...)
		}
	}
	return event("test", lines)
}

func captureCode(c collections.Capture) (string, bool) {
	if c.Source == collections.FromSent {
		return "pm.variables.replaceIn(" + jsondoc.Quote("{{"+c.Name+"}}") + ")", true
	}
	if c.Source == collections.FromJSON {
		path, ok := pathCode(c.Path)
		return fmt.Sprintf(`jsonText(%s) === "null" ? null : jsonText(%[1]s)`, path), ok
	}
	return textCode(c.Source, c.Path)
}

// textCode reads a part of the response as text, which is undefined if it is not there.
func textCode(source collections.Source, path string) (string, bool) {
	isFixed := !strings.Contains(path, "{{")
	switch source {
	case collections.FromBody:
		return "pm.response.text()", true
	case collections.FromHeader:
		return "pm.response.headers.get(" + jsondoc.Quote(path) + ")", isFixed
	case collections.FromRegex:
		return "firstMatch(" + jsondoc.Quote(path) + ")", isFixed && !code().foreignPattern.MatchString(path)
	case collections.FromJSON:
		steps, ok := pathCode(path)
		return "jsonText(" + steps + ")", ok
	}
	return "", false
}

// pathCode spells a JSONPath that selects one value as a list of names and indexes.
func pathCode(path string) (string, bool) {
	rest, rooted := strings.CutPrefix(strings.TrimSpace(path), "$")
	if !rooted && !strings.HasPrefix(rest, ".") && !strings.HasPrefix(rest, "[") {
		rest = "." + rest
	}
	var steps []string
	for rest != "" {
		step := code().step.FindStringSubmatch(rest)
		switch {
		case step == nil:
			return "", false
		case step[2] != "":
			steps = append(steps, step[2])
		default:
			steps = append(steps, jsondoc.Quote(step[1]+step[3]))
		}
		rest = rest[len(step[0]):]
	}
	return "[" + strings.Join(steps, ", ") + "]", true
}

func (e *exporter) assertion(c collections.Check) (string, bool) {
	subject, predicate, ok := e.expectation(c)
	if c.Not {
		predicate = "not." + predicate
	}
	return "pm.expect(" + subject + ").to." + predicate, ok
}

func (e *exporter) expectation(c collections.Check) (subject, predicate string, ok bool) {
	switch c.Source {
	case collections.FromStatus:
		choices := strings.NewReplacer(" ", "", ",", "|", "xx", `\d\d`).Replace(c.Want)
		return "String(pm.response.code)", "match(/^(" + choices + ")$/)", code().statuses.MatchString(c.Want)
	case collections.FromTime:
		limit, err := time.ParseDuration(c.Want)
		return "pm.response.responseTime", fmt.Sprintf("be.below(%d)", limit.Milliseconds()), err == nil
	}
	text, ok := textCode(c.Source, c.Path)
	path, _ := pathCode(c.Path)
	isJSON := c.Source == collections.FromJSON
	switch c.Comparison {
	case collections.Exists:
		return text, "exist", ok
	case collections.Contains:
		return text + ` || ""`, "include(" + e.value(c.Want) + ")", ok
	case collections.Matches:
		return text + ` || ""`, "match(new RegExp(" + e.value(c.Want) + "))", ok && !code().foreignPattern.MatchString(c.Want)
	case collections.Type:
		return "jsonType(" + path + ")", "equal(" + e.value(c.Want) + ")", ok
	case collections.Length:
		if isJSON {
			text = "jsonValue(" + path + ")"
		}
		return "lodash.size(" + text + ")", "equal(" + c.Want + ")", ok && code().count.MatchString(c.Want)
	case collections.Count:
		matches := "lodash.castArray(jsonValue(" + path + ")).filter((item) => item !== undefined)"
		return matches, "have.lengthOf(" + c.Want + ")", ok && isJSON && code().count.MatchString(c.Want)
	}
	if isJSON {
		return "jsonEquals(" + path + ", " + e.value(c.Want) + "), " + text, "be.true", ok
	}
	return text, "equal(" + e.value(c.Want) + ")", ok
}
