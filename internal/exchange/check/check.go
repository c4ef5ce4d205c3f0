// Package check reads responses: it evaluates checks, takes captures and
// filters bodies by JSONPath or XPath. Numbers keep their spelling throughout.
//
// Nothing here knows of variables or secrets. Callers expand a check's Path and
// Want first, and use [Result.Masked] before they shorten or show a result.
package check

import (
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"sigpost/collections"
	"sigpost/internal/secret/redact"
)

// Response is what checks and captures read. It parses its body at most once,
// so it must not be changed after use, nor used by two goroutines at a time.
type Response struct {
	Status int
	Header http.Header
	// Body is decompressed and in UTF-8.
	Body    string
	Elapsed time.Duration

	json *jsonDocument
	xml  *xmlDocument
	// patience replaces the limit on a search's time, in tests.
	patience time.Duration
}

// Result is the outcome of one check.
type Result struct {
	Source collections.Source
	Path   string
	// Description is the check in its one-line form.
	Description string
	Passed      bool
	// Wanted and Got complete the phrases "wanted ..." and "got ...". Got can
	// be as long as the body.
	Wanted, Got string
}

// Masked returns the result without secrets or, if the redactor is set for
// them, card data.
func (r Result) Masked(redactor *redact.Redactor) Result {
	for _, text := range []*string{&r.Description, &r.Wanted, &r.Got} {
		*text = redactor.MaskNamed(r.Path, *text)
	}
	r.Path = redactor.Mask(r.Path)
	return r
}

// Results are the outcomes of a request's checks, in order.
type Results []Result

// Passed reports whether every check passed.
func (results Results) Passed() bool {
	for _, result := range results {
		if !result.Passed {
			return false
		}
	}
	return true
}

// CoverStatus reports whether any check was about the status.
func (results Results) CoverStatus() bool {
	for _, result := range results {
		if result.Source == collections.FromStatus {
			return true
		}
	}
	return false
}

// Accept reports whether a response counts as a success: every check passed,
// and a status of 400 or more was expected by one of them.
func (results Results) Accept(status int) bool {
	return results.Passed() && (status < http.StatusBadRequest || results.CoverStatus())
}

// Check evaluates c. A check that is malformed, or cannot read the body, fails
// with or without Not, and Got says why.
func (r *Response) Check(c collections.Check) Result {
	c = withComparison(c)
	result := Result{Source: c.Source, Path: c.Path, Description: Format(c), Wanted: wanted(c)}
	var err error
	if result.Passed, result.Got, err = r.evaluate(c); err != nil {
		result.Passed, result.Got = false, "an error: "+err.Error()
	}
	return result
}

func (r *Response) evaluate(c collections.Check) (passed bool, got string, err error) {
	if err := validateShape(c); err != nil {
		return false, "", err
	}
	switch c.Source {
	case collections.FromStatus:
		listed, err := statusListed(c.Want, r.Status)
		return listed != c.Not, strconv.Itoa(r.Status), err
	case collections.FromTime:
		limit, err := parseLimit(c.Want)
		return (r.Elapsed < limit) != c.Not, r.Elapsed.Round(10 * time.Microsecond).String(), err
	}
	matches, err := r.find(c.Source, c.Path)
	if err != nil {
		return false, "", err
	}
	return compare(c, matches)
}

// withComparison fills in the comparison that a short form leaves out.
func withComparison(c collections.Check) collections.Check {
	if c.Comparison == "" {
		switch {
		case c.Source == collections.FromTime:
			c.Comparison = collections.Under
		case c.Source == collections.FromStatus || c.Want != "":
			c.Comparison = collections.Equals
		default:
			c.Comparison = collections.Exists
		}
	}
	return c
}

func wanted(c collections.Check) string {
	phrase := orEmpty(c.Want)
	switch c.Comparison {
	case collections.Exists:
		if c.Not {
			return "no match"
		}
		return "a match"
	case collections.Contains:
		phrase = "text containing " + phrase
	case collections.Matches:
		phrase = "text matching " + phrase
	case collections.Count:
		phrase = "a count of " + phrase
	case collections.Length:
		phrase = "a length of " + phrase
	case collections.Type:
		phrase = "the type " + phrase
	case collections.Under:
		phrase = "under " + phrase
	}
	if c.Not {
		return "anything but " + phrase
	}
	return phrase
}

func orEmpty(text string) string {
	if text == "" {
		return `""`
	}
	return text
}

// Capture returns the first value that c selects. Finding nothing is an error,
// and so is a JSON null, which would leave a hole in a later request.
func (r *Response) Capture(c collections.Capture) (string, error) {
	if err := validateCaptureShape(c); err != nil {
		return "", err
	}
	matches, err := r.find(c.Source, c.Path)
	switch {
	case err != nil:
		return "", err
	case len(matches) == 0, matches[0].computed && (matches[0].text == "" || matches[0].text == "NaN"):
		return "", fmt.Errorf("%s %s matched nothing in the response", c.Source, c.Path)
	case matches[0].json != nil && matches[0].json.Raw == "null":
		return "", fmt.Errorf("%s %s is null in the response", c.Source, c.Path)
	}
	return matches[0].text, nil
}

// Filter returns the part of the body that an expression selects: XPath if the
// body is XML, and otherwise JSONPath. Several JSON matches come as an array,
// and several XML matches one to a line. With no match the text is empty.
func (r *Response) Filter(expression string) (text string, matches int, err error) {
	if strings.TrimSpace(expression) == "" {
		return "", 0, errors.New("type a JSONPath such as $.data.id, or an XPath such as //id")
	}
	source := collections.FromJSON
	if strings.HasPrefix(r.trimmedBody(), "<") {
		source = collections.FromXPath
	}
	found, err := r.find(source, expression)
	if err != nil || len(found) == 0 {
		return "", 0, err
	}
	text, err = joinMarkup(found)
	return text, len(found), err
}

func (r *Response) trimmedBody() string {
	return strings.TrimSpace(strings.TrimPrefix(r.Body, "\ufeff"))
}
