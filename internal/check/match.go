package check

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/antchfx/xmlquery"

	"sigpost/collections"
)

// Limits on what one expression may select. Paths such as $..*..* multiply.
const (
	maxMatches  = 2_000_000
	maxSelected = 256 << 20
)

var errTooMuch = errors.New("the expression selects too much; make it narrower")

// match is one value that a path selected.
type match struct {
	text    string
	json    *jsonNode
	element *xmlquery.Node
	// computed is set on the number, string or boolean that an XPath gave, and
	// falsy if that was false, NaN, zero or empty.
	computed, falsy bool
}

func (r *Response) find(source collections.Source, path string) ([]match, error) {
	switch source {
	case collections.FromHeader:
		return r.findHeader(path), nil
	case collections.FromJSON:
		return r.findJSON(path)
	case collections.FromXPath:
		return r.findXPath(path)
	case collections.FromRegex:
		return r.findRegex(path)
	}
	return []match{{text: r.Body}}, nil
}

func (r *Response) findHeader(name string) (matches []match) {
	for _, key := range slices.Sorted(maps.Keys(r.Header)) {
		if strings.EqualFold(key, strings.TrimSpace(name)) {
			for _, value := range r.Header[key] {
				matches = append(matches, match{text: value})
			}
		}
	}
	return matches
}

func (r *Response) findRegex(pattern string) (matches []match, err error) {
	re, err := compileRegex(pattern)
	if err != nil {
		return nil, err
	}
	for _, groups := range re.FindAllStringSubmatch(r.Body, maxMatches+1) {
		matches = append(matches, match{text: groups[min(1, len(groups)-1)]})
	}
	if len(matches) > maxMatches {
		return nil, errTooMuch
	}
	return matches, nil
}

func compileRegex(pattern string) (*regexp.Regexp, error) {
	re, err := regexp.Compile(pattern)
	if err != nil {
		return nil, fmt.Errorf("not a regular expression in RE2 syntax: %s", strings.TrimPrefix(err.Error(), "error parsing regexp: "))
	}
	return re, nil
}

// markup returns the match as the body spells it.
func (m match) markup() string {
	switch {
	case m.json != nil:
		return m.json.raw
	case m.element != nil:
		return m.element.OutputXMLWithOptions(xmlquery.WithOutputSelf(), xmlquery.WithPreserveSpace(), xmlquery.WithEmptyTagSupport())
	}
	return m.text
}

// joinMarkup shows one or more matches as one text.
func joinMarkup(matches []match) (string, error) {
	pieces, size := make([]string, len(matches)), 0
	for i, m := range matches {
		pieces[i] = m.markup()
		if size += len(pieces[i]); size > maxSelected {
			return "", errTooMuch
		}
	}
	if len(matches) > 1 && matches[0].json != nil {
		return "[" + strings.Join(pieces, ",") + "]", nil
	}
	return strings.Join(pieces, "\n"), nil
}
