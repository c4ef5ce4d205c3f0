package check

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/text/placeholder"
	"sigpost/internal/text/suggest"
)

// Validate reports what is wrong with a check, as far as can be told without a
// response. A Path or Want that refers to a variable is taken on trust.
func Validate(c collections.Check) error {
	c = withComparison(c)
	if err := validateShape(c); err != nil {
		return err
	}
	if err := validatePath(c.Source, c.Path); err != nil || hasVariable(c.Want) {
		return err
	}
	var err error
	switch {
	case c.Source == collections.FromStatus:
		_, err = statusListed(c.Want, 0)
	case c.Comparison == collections.Under:
		_, err = parseLimit(c.Want)
	case c.Comparison == collections.Type && !slices.Contains(typeNames(), c.Want):
		err = fmt.Errorf("%q is not a type; there are %s", c.Want, strings.Join(typeNames(), ", "))
	case c.Comparison == collections.Count || c.Comparison == collections.Length:
		_, err = parseCount(c.Want)
	case c.Comparison == collections.Matches:
		_, err = compileRegex(c.Want)
	}
	return err
}

// ValidateCapture is like [Validate], for a capture.
func ValidateCapture(c collections.Capture) error {
	if !placeholder.IsName(c.Name) {
		return fmt.Errorf(`%q cannot name a variable; use letters, digits, "_", "-" and "."`, c.Name)
	}
	if err := validateCaptureShape(c); err != nil {
		return err
	}
	return validatePath(c.Source, c.Path)
}

func validateShape(c collections.Check) error {
	if err := validateSource(c.Source, c.Path, append(captureSources(), "status", "time")); err != nil {
		return err
	}
	allowed := comparisonsFor(c.Source)
	switch {
	case !slices.Contains(allowed, string(c.Comparison)):
		return fmt.Errorf("a %s check takes %s, not %q%s", c.Source, strings.Join(allowed, ", "), c.Comparison, suggest.Hint(string(c.Comparison), allowed))
	case c.Comparison == collections.Exists && c.Want != "":
		return errors.New(`exists takes no value; for the opposite, use "not"`)
	case c.Want == "" && (c.Comparison == collections.Contains || c.Comparison == collections.Matches):
		return fmt.Errorf("%s needs a value, since empty text is found in anything", c.Comparison)
	}
	return nil
}

func validateCaptureShape(c collections.Capture) error {
	return validateSource(c.Source, c.Path, append(captureSources(), string(collections.FromSent)))
}

func validateSource(source collections.Source, path string, allowed []string) error {
	switch {
	case !slices.Contains(allowed, string(source)):
		return fmt.Errorf("%q is not one of %s%s", source, strings.Join(allowed, ", "), suggest.Hint(string(source), allowed))
	case hasPath(source) && path == "":
		return fmt.Errorf("%s needs to be told what to read, as in: %s %s", source, source, examplePath(source))
	case !hasPath(source) && path != "":
		return fmt.Errorf("%s takes no path; remove %q", source, path)
	}
	return nil
}

func validatePath(source collections.Source, path string) (err error) {
	if hasVariable(path) {
		return nil
	}
	switch source {
	case collections.FromJSON:
		_, err = compileJSONPath(path)
	case collections.FromXPath:
		_, err = compileXPath(path, nil)
	case collections.FromRegex:
		_, err = compileRegex(path)
	case collections.FromHeader:
		if strings.ContainsAny(strings.TrimSpace(path), " \t\r\n:") {
			err = fmt.Errorf("%q is not a header's name; write it as in: header Content-Type contains json", path)
		}
	}
	return err
}

func captureSources() []string { return []string{"json", "xpath", "header", "regex", "body"} }

func comparisonsFor(source collections.Source) []string {
	switch source {
	case collections.FromStatus:
		return []string{"equals"}
	case collections.FromTime:
		return []string{"under"}
	case collections.FromBody:
		return []string{"equals", "contains", "matches"}
	case collections.FromJSON:
		return []string{"equals", "contains", "matches", "exists", "count", "length", "type"}
	}
	return []string{"equals", "contains", "matches", "exists", "count", "length"}
}

func hasPath(source collections.Source) bool { return examplePath(source) != "" }

func examplePath(source collections.Source) string {
	switch source {
	case collections.FromJSON:
		return "$.data.id"
	case collections.FromXPath:
		return "//id"
	case collections.FromHeader:
		return "Location"
	case collections.FromRegex:
		return `id=(\w+)`
	}
	return ""
}

func hasVariable(text string) bool {
	for range placeholder.All(text) {
		return true
	}
	return false
}
