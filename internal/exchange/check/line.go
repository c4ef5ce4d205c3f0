package check

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sigpost/collections"
)

// Format returns a check as the line that [Parse] reads:
//
//	[not] SOURCE [PATH] COMPARISON [VALUE]
//
// A path or value is put in double quotes, with Go's escapes, only if it would
// otherwise read back differently.
func Format(c collections.Check) string {
	c = withComparison(c)
	line := string(c.Source)
	if c.Not {
		line = "not " + line
	}
	var test string
	if c.Source != collections.FromStatus {
		test = " " + string(c.Comparison)
	}
	if c.Comparison != collections.Exists {
		test += " " + quoteIfNeeded(c.Want)
	}
	if !hasPath(c.Source) {
		return line + test
	}
	path := quoteIfNeeded(c.Path)
	if read, rest := cutPath(path + test); read != c.Path || rest != test {
		path = strconv.Quote(c.Path)
	}
	return line + " " + path + test
}

// Parse reads and validates a line such as "json $.data.currency equals AUD".
func Parse(line string) (collections.Check, error) {
	var c collections.Check
	word, rest := cutWord(line)
	if strings.EqualFold(word, "not") {
		c.Not = true
		word, rest = cutWord(rest)
	}
	if word == "" {
		return c, errors.New("write a check, such as: status 201, or: json $.data.currency equals AUD")
	}
	c.Source = collections.Source(strings.ToLower(word))
	if hasPath(c.Source) {
		c.Path, rest = cutPath(rest)
	}
	word, value := cutWord(rest)
	optional := c.Source == collections.FromStatus || c.Source == collections.FromTime
	switch {
	case optional && !strings.EqualFold(word, comparisonsFor(c.Source)[0]):
		value = rest
	case word == "" && c.Path != "":
		return c, fmt.Errorf("follow the path with one of %s", strings.Join(comparisonsFor(c.Source), ", "))
	default:
		c.Comparison = collections.Comparison(strings.ToLower(word))
	}
	if value == "" && c.Comparison == collections.Equals {
		return c, errors.New(`equals needs a value; for empty text write ""`)
	}
	c.Want = unquoteIfQuoted(value)
	c = withComparison(c)
	return c, Validate(c)
}

// FormatCapture returns a capture as the line that [ParseCapture] reads:
//
//	[secret] NAME = SOURCE [PATH]
func FormatCapture(c collections.Capture) string {
	line := c.Name + " = " + string(c.Source)
	if c.Secret {
		line = "secret " + line
	}
	if hasPath(c.Source) {
		line += " " + quoteIfNeeded(c.Path)
	}
	return line
}

// ParseCapture reads and validates a line such as "payment_id = json $.data.id".
func ParseCapture(line string) (collections.Capture, error) {
	name, rest, found := strings.Cut(line, "=")
	if !found {
		return collections.Capture{}, errors.New("write a capture, such as: payment_id = json $.data.id")
	}
	source, path := cutWord(rest)
	c := collections.Capture{Name: strings.TrimSpace(name), Source: collections.Source(strings.ToLower(source)), Path: unquoteIfQuoted(path)}
	if first, name := cutWord(c.Name); name != "" && strings.EqualFold(first, "secret") {
		c.Name, c.Secret = name, true
	}
	return c, ValidateCapture(c)
}

func cutWord(text string) (word, rest string) {
	text = strings.TrimSpace(text)
	if end := strings.IndexAny(text, " \t"); end >= 0 {
		return text[:end], strings.TrimSpace(text[end:])
	}
	return text, ""
}

// cutPath splits text before the first comparison that is outside brackets or,
// if the brackets do not pair up, before the first of all.
func cutPath(text string) (path, rest string) {
	if quoted, err := strconv.QuotedPrefix(text); err == nil && text[0] == '"' && startsWithComparison(text[len(quoted):]) {
		return unquoteIfQuoted(quoted), text[len(quoted):]
	}
	end, depth := len(text), 0
	for i := range len(text) {
		switch text[i] {
		case '[', '(':
			depth++
		case ']', ')':
			depth--
		}
		if startsWithComparison(text[i:]) {
			if depth == 0 {
				end = i
				break
			}
			end = min(end, i)
		}
	}
	return strings.TrimSpace(text[:end]), text[end:]
}

func startsWithComparison(text string) bool {
	if !strings.HasPrefix(text, " ") && !strings.HasPrefix(text, "\t") {
		return false
	}
	word, _ := cutWord(text)
	return slices.Contains(comparisonsFor(collections.FromJSON), strings.ToLower(word))
}

func quoteIfNeeded(text string) string {
	plain := text != "" && text == strings.TrimSpace(text) && text == unquoteIfQuoted(text)
	if !plain || strings.ContainsFunc(text, func(r rune) bool { return r == '\ufffd' || !strconv.IsPrint(r) }) {
		return strconv.Quote(text)
	}
	return text
}

func unquoteIfQuoted(text string) string {
	if unquoted, err := strconv.Unquote(text); err == nil && text[0] == '"' {
		return unquoted
	}
	return text
}
