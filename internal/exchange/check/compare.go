package check

import (
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"sigpost/collections"
	"sigpost/internal/text/jsondoc"
)

const nothing = "no match"

func compare(c collections.Check, matches []match) (passed bool, got string, err error) {
	switch c.Comparison {
	case collections.Exists:
		if len(matches) == 0 {
			return c.Not, nothing, nil
		}
		return matches[0].falsy == c.Not, orEmpty(matches[0].text), nil
	case collections.Count:
		want, err := parseCount(c.Want)
		if err != nil {
			return false, "", err
		}
		n, err := count(matches)
		return (n == want) != c.Not, strconv.Itoa(n), err
	case collections.Type:
		return compareMeasure(c, matches, match.typeName)
	case collections.Length:
		return compareMeasure(c, matches, match.length)
	}
	holds, err := predicate(c)
	if err != nil || len(matches) == 0 {
		return c.Not, nothing, err
	}
	if whole, ok := asWantedArray(c, matches); ok {
		return !c.Not, whole, nil
	}
	// One match decides: the first that holds, where any may or none must, and
	// otherwise the first that does not.
	decidedByHolding := c.Not || c.Comparison == collections.Contains || c.Source == collections.FromHeader
	for i, m := range matches {
		if holds(m) == decidedByHolding {
			return decidedByHolding && !c.Not, describeMatch(matches, i), nil
		}
	}
	return !decidedByHolding || c.Not, describeMatch(matches, 0), nil
}

// compareMeasure holds if every match has the wanted measure or, with Not, if none has.
// There must be a match either way.
func compareMeasure(c collections.Check, matches []match, measure func(match) string) (passed bool, got string, err error) {
	if err := Validate(c); err != nil {
		return false, "", err
	}
	got = nothing
	for _, m := range matches {
		got = measure(m)
		if (got == strings.TrimSpace(c.Want)) == c.Not {
			return false, got, nil
		}
	}
	return len(matches) > 0, got, nil
}

// typeNames is in the order of [jsondoc.Kind].
func typeNames() []string { return []string{"null", "boolean", "number", "string", "array", "object"} }

func (m match) typeName() string { return typeNames()[m.json.Kind()] }

func (m match) length() string {
	switch {
	case m.json == nil || m.json.Kind() == jsondoc.String:
		return strconv.Itoa(utf8.RuneCountInString(m.text))
	case m.json.Kind() == jsondoc.Array || m.json.Kind() == jsondoc.Object:
		return strconv.Itoa(len(m.json.Members()))
	}
	return m.text + ", which has no length"
}

func describeMatch(matches []match, i int) string {
	if len(matches) == 1 {
		return orEmpty(matches[i].text)
	}
	return fmt.Sprintf("%s (match %d of %d)", orEmpty(matches[i].text), i+1, len(matches))
}

// asWantedArray reports whether JSON matches, taken together, equal an array.
func asWantedArray(c collections.Check, matches []match) (text string, ok bool) {
	if c.Comparison != collections.Equals || c.Source != collections.FromJSON {
		return "", false
	}
	want, err := jsondoc.Parse(c.Want)
	if err != nil || want.Kind() != jsondoc.Array || len(want.Members()) != len(matches) {
		return "", false
	}
	for i, m := range matches {
		if !m.json.Equal(want.Members()[i]) {
			return "", false
		}
	}
	return want.Raw, true
}

func predicate(c collections.Check) (func(match) bool, error) {
	switch c.Comparison {
	case collections.Contains:
		return func(m match) bool { return strings.Contains(m.text, c.Want) }, nil
	case collections.Matches:
		re, err := compileRegex(c.Want)
		return func(m match) bool { return re.MatchString(m.text) }, err
	}
	want, _ := jsondoc.Parse(c.Want) // nil unless it is JSON
	return func(m match) bool {
		switch {
		case m.text == c.Want:
			return true
		case m.json != nil:
			return want != nil && m.json.Kind() != jsondoc.String && m.json.Equal(want)
		case m.element != nil && m.text != strings.TrimSpace(m.text):
			return strings.TrimSpace(m.text) == c.Want // indentation is not content
		}
		return false
	}, nil
}

func count(matches []match) (int, error) {
	if len(matches) == 1 {
		switch m := matches[0]; {
		case m.computed:
			return 0, fmt.Errorf("count needs an XPath that selects nodes, and this one gives %s; use equals", orEmpty(m.text))
		case m.json != nil && m.json.Kind() == jsondoc.Array:
			return len(m.json.Members()), nil
		}
	}
	return len(matches), nil
}

func parseCount(want string) (int, error) {
	n, err := strconv.Atoi(strings.TrimSpace(want))
	if err != nil || n < 0 {
		return 0, fmt.Errorf("%q is not a count; write a whole number such as 3", want)
	}
	return n, nil
}

func parseLimit(want string) (time.Duration, error) {
	limit, err := time.ParseDuration(strings.ReplaceAll(want, " ", ""))
	if err != nil || limit <= 0 {
		return 0, fmt.Errorf("%q is not a time; write one with its unit, such as 500ms or 2s", want)
	}
	return limit, nil
}

// statusListed reports whether a list such as "200, 3xx" includes status.
func statusListed(list string, status int) (listed bool, err error) {
	for item := range strings.SplitSeq(list, ",") {
		item = strings.ToLower(strings.TrimSpace(item))
		isClass := strings.HasSuffix(item, "xx")
		code, err := strconv.Atoi(strings.Replace(item, "xx", "00", 1))
		if err != nil || len(item) != 3 || code < 100 {
			return false, fmt.Errorf("%q is not a status; write codes or classes, such as 200, 3xx", item)
		}
		listed = listed || code == status || isClass && code/100 == status/100
	}
	return listed, nil
}
