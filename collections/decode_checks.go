package collections

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"sigpost/internal/store/yamldoc"
)

var (
	captureKeys   = []string{"json", "xpath", "header", "regex", "body", "sent", "secret"}
	checkKeys     = []string{"status", "header", "json", "xpath", "regex", "body", "time", "equals", "contains", "matches", "count", "type", "length", "exists", "not"}
	bodyCheckKeys = []string{"contains", "matches", "equals"}
)

func decodeCaptures(v yamldoc.Value) []Capture {
	var captures []Capture
	for _, entry := range v.Entries() {
		row := entry.Object(captureKeys...)
		source, where := oneKey(row, "json", "xpath", "header", "regex", "body", "sent")
		capture := Capture{Name: entry.Key, Source: Source(source), Secret: row.Get("secret").Bool()}
		isFlag := capture.Source == FromBody || capture.Source == FromSent
		if !isFlag {
			capture.Path = where.Text()
		}
		if source == "" || isFlag && !where.Bool() {
			entry.Fail("capture %q needs one of json, xpath, header, regex, `body: true` or `sent: true`", entry.Key)
		}
		captures = append(captures, capture)
	}
	return captures
}

func decodeChecks(v yamldoc.Value) []Check {
	var checks []Check
	for _, item := range v.List() {
		checks = append(checks, decodeCheck(item.Object(checkKeys...)))
	}
	return checks
}

func decodeCheck(row yamldoc.Object) Check {
	source, subject := oneKey(row, "status", "header", "json", "xpath", "regex", "body", "time")
	check := Check{Source: Source(source), Not: row.Get("not").Bool()}
	comparison, want := comparisonOf(row)
	switch check.Source {
	case "":
		row.Fail("a check needs one of status, header, json, xpath, regex, body or time")
	case FromStatus:
		check.Comparison, check.Want = Equals, decodeStatuses(subject)
	case FromTime:
		check.Comparison, check.Want = Under, decodeTimeLimit(subject)
	case FromBody:
		check.Comparison, check.Want = decodeBodyCheck(subject)
	default:
		check.Path, check.Comparison = subject.Text(), comparison
		if comparison == "" || comparison == Exists {
			check.Comparison = Exists
			check.Not = check.Not != (comparison == Exists && !want.Bool())
		} else {
			check.Want = decodeWant(comparison, want)
		}
		return check
	}
	if comparison != "" {
		want.Fail("%q does not go beside %q; put each check in an item of its own", comparison, source)
	}
	return check
}

// comparisonOf differs from oneKey in that a null value counts: `equals: null`.
func comparisonOf(row yamldoc.Object) (found Comparison, want yamldoc.Value) {
	for _, entry := range row.Entries() {
		key := Comparison(entry.Key)
		if !slices.Contains([]Comparison{Equals, Contains, Matches, Count, Type, Length, Exists}, key) {
			continue
		}
		if found != "" {
			entry.Fail("%q and %q cannot be used together; write two checks", found, key)
		}
		if key != Equals && key != Type && !entry.Present() {
			entry.Fail("%s needs a value", key)
		}
		found, want = key, entry.Value
	}
	return found, want
}

func decodeWant(comparison Comparison, v yamldoc.Value) string {
	if !v.Present() {
		return "null"
	}
	want := v.Text()
	if n, err := strconv.Atoi(want); (comparison == Count || comparison == Length) && (err != nil || n < 0) && !hasVariable(want) {
		v.Fail("%s must be a whole number, not %q", comparison, want)
	}
	return want
}

func decodeBodyCheck(v yamldoc.Value) (Comparison, string) {
	if !v.IsMap() {
		return Contains, v.Text()
	}
	comparison, want := comparisonOf(v.Object(bodyCheckKeys...))
	if comparison == "" {
		v.Fail("a body check needs one of contains, matches or equals")
		return "", ""
	}
	return comparison, decodeWant(comparison, want)
}

func decodeStatuses(v yamldoc.Value) string {
	codes := splitStatuses(strings.Join(v.Texts(), ","))
	for _, code := range codes {
		if !isStatus(code) && !hasVariable(code) {
			v.Fail("status must be a code such as 201 or a class such as 2xx, not %q", code)
		}
	}
	return strings.Join(codes, ", ")
}

func splitStatuses(list string) []string {
	codes := strings.Split(list, ",")
	for i, code := range codes {
		if codes[i] = strings.TrimSpace(code); !hasVariable(code) {
			codes[i] = strings.ToLower(codes[i])
		}
	}
	return codes
}

func isStatus(code string) bool {
	n, err := strconv.Atoi(strings.Replace(code, "xx", "00", 1))
	return err == nil && len(code) == 3 && n >= 100
}

func decodeTimeLimit(v yamldoc.Value) string {
	if v.IsMap() {
		v = v.Object("under").Need("under")
	}
	if d, err := time.ParseDuration(v.Text()); (err != nil || d < 0) && !hasVariable(v.Text()) {
		v.Fail("time must be a duration such as 500ms or 2s, not %q", v.Text())
	}
	return v.Text()
}

func hasVariable(text string) bool { return strings.Contains(text, "{{") }
