package soapui

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
)

const (
	envelopePath = "/*:Envelope"
	faultPath    = envelopePath + "/*:Body/*:Fault"
)

func (c *testCase) readAssertion(s *step, assertion *element) {
	r := s.request
	where := s.where
	kind := assertion.attr("type")
	name := cmp.Or(assertion.attr("name"), kind)
	if assertion.isDisabled() {
		c.Skip(where, "the disabled assertion %q", name)
		return
	}
	config := assertion.first("configuration")
	if source := config.text("scriptText"); source != "" {
		c.properties.readScript(source, where, s).title = fmt.Sprintf("the script assertion %q", name)
		return
	}
	setting := func(name string) string { return c.properties.expand(config.text(name), where) }
	if kind == "XPath Match" && strings.HasPrefix(config.word("content"), "<") {
		if !addFragmentChecks(r, setting) {
			c.Skip(where, "the assertion %q, whose XML cannot be compared value by value", name)
		}
		return
	}
	if check, ok := convertAssertion(kind, setting, r.URL); !ok || !c.addCheck(r, check) {
		c.Skip(where, "%s", describeAssertion(kind, name))
	} else if check.Path == faultPath && !check.Not {
		imported.AddCheck(r, collections.Check{Source: collections.FromStatus, Comparison: collections.Equals, Want: "2xx, 4xx, 5xx"})
	}
}

// addCheck declines a check that needs a value which was not converted.
func (p *project) addCheck(r *collections.Request, check collections.Check) bool {
	isMissing := func(name string) bool { return p.gaps[name] != "" || p.inlines[name] != nil }
	return !slices.ContainsFunc(references(check.Path+check.Want), isMissing) && imported.AddCheck(r, check)
}

func describeAssertion(kind, name string) string {
	if name == kind {
		return "the " + kind + " assertion"
	}
	return fmt.Sprintf("the %s assertion %q", kind, name)
}

func convertAssertion(kind string, setting func(string) string, address string) (collections.Check, bool) {
	switch kind {
	case "Valid HTTP Status Codes", "Invalid HTTP Status Codes":
		codes := strings.FieldsFunc(setting("codes"), func(r rune) bool { return r == ',' || r <= ' ' })
		return collections.Check{Source: collections.FromStatus, Comparison: collections.Equals,
			Want: strings.Join(codes, ", "), Not: strings.HasPrefix(kind, "Invalid")}, true
	case "Simple Contains", "Simple NotContains":
		return containsCheck(setting, kind == "Simple NotContains"), true
	case "Response SLA Assertion":
		return collections.Check{Source: collections.FromTime, Comparison: collections.Under,
			Want: cmp.Or(strings.TrimSpace(setting("SLA")), "200") + "ms"}, true
	case "SOAP Response":
		return collections.Check{Source: collections.FromXPath, Path: envelopePath, Comparison: collections.Exists}, true
	case "SOAP Fault Assertion", "Not SOAP Fault Assertion":
		// SoapUI's files have these two names the wrong way round.
		return collections.Check{Source: collections.FromXPath, Path: faultPath, Comparison: collections.Exists,
			Not: kind == "SOAP Fault Assertion"}, true
	case "XPath Match":
		return xpathCheck(setting, address)
	case "JsonPath Match", "JsonPath Count", "JsonPath Existence Match", "JsonPath RegEx Match":
		return jsonCheck(kind, setting), true
	}
	return collections.Check{}, false
}

func containsCheck(setting func(string) string, not bool) collections.Check {
	check := collections.Check{Source: collections.FromBody, Comparison: collections.Contains, Want: setting("token"), Not: not}
	flags := ""
	if setting("ignoreCase") == "true" {
		flags = "(?i)"
	}
	switch {
	case setting("useRegEx") == "true":
		check.Comparison, check.Want = collections.Matches, flags+"(?s)"+check.Want
	case flags != "":
		check.Comparison, check.Want = collections.Matches, flags+imported.Rewrite(check.Want, regexp.QuoteMeta, imported.Ref)
	}
	return check
}

// entire anchors a regular expression, as Java's matches does.
func entire(pattern string) string { return `(?s)^(?:` + pattern + `)$` }

func jsonCheck(kind string, setting func(string) string) collections.Check {
	check := collections.Check{Source: collections.FromJSON, Path: rooted(setting("path"))}
	switch content := strings.TrimSpace(setting("content")); kind {
	case "JsonPath Count":
		check.Comparison, check.Want = collections.Count, content
	case "JsonPath Existence Match":
		check.Comparison, check.Not = collections.Exists, content == "false"
	case "JsonPath RegEx Match":
		check.Comparison, check.Want, check.Not = collections.Matches, entire(setting("regEx")), content == "false"
	default:
		if list, ok := strings.CutSuffix(strings.Replace(check.Path, ".size()", ".length()", 1), ".length()"); ok {
			check.Path, check.Comparison, check.Want = list, collections.Count, content
			return check
		}
		return withContent(check, setting("content"), setting)
	}
	return check
}

func withContent(check collections.Check, content string, setting func(string) string) collections.Check {
	check.Comparison, check.Want = collections.Equals, content
	switch {
	case setting("allowWildcards") != "true":
	case content == "*":
		check.Comparison, check.Want = collections.Exists, ""
	case strings.Contains(content, "*"):
		quoted := imported.Rewrite(check.Want, regexp.QuoteMeta, imported.Ref)
		check.Comparison, check.Want = collections.Matches, entire(strings.ReplaceAll(quoted, `\*`, ".*"))
	}
	return check
}

func xpathCheck(setting func(string) string, address string) (collections.Check, bool) {
	path, content := oneLine(setting("path")), strings.TrimSpace(setting("content"))
	check := withContent(collections.Check{Source: collections.FromXPath, Path: path}, content, setting)
	if !isJSONView(path, address) {
		return check, true
	}
	expression := withoutDeclarations(path)
	if function, argument, ok := strings.Cut(expression, "("); ok && !strings.Contains(function, "/") {
		switch expression = strings.TrimSpace(strings.TrimSuffix(argument, ")")); strings.TrimSpace(function) {
		case "count":
			check.Comparison = collections.Count
		case "exists":
			check.Comparison, check.Want, check.Not = collections.Exists, "", content == "false"
		default:
			return check, false
		}
	}
	converted, ok := toJSONPath(expression)
	check.Source, check.Path = collections.FromJSON, converted
	return check, ok
}
