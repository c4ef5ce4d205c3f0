package check

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/antchfx/xmlquery"

	"sigpost/collections"
	"sigpost/internal/text/jsondoc"
)

// Limits on what one expression may select. Paths such as $..*..* multiply.
const (
	maxMatches  = 2_000_000
	maxSelected = 256 << 20
	// searchTime grows by a second for each MiB of the body.
	searchTime = 10 * time.Second
)

var errTooMuch = errors.New("the expression selects too much; make it narrower")

// match is one value that a path selected.
type match struct {
	text    string
	json    *jsondoc.Value
	element *xmlquery.Node
	// computed is set on the number, string or boolean that an XPath gave, and
	// falsy if that was false, NaN, zero or empty.
	computed, falsy bool
}

// find gives up on an expression that takes too long, as nested predicates can.
// The libraries cannot be interrupted, so it is left to run on a copy of r.
func (r *Response) find(source collections.Source, path string) ([]match, error) {
	var matches []match
	own, done := *r, make(chan error, 1)
	go func() {
		done <- guard(func() (err error) {
			matches, err = own.search(source, path)
			return err
		})
	}()
	limit := cmp.Or(r.patience, searchTime+time.Duration(len(r.Body)>>20)*time.Second)
	select {
	case err := <-done:
		r.json, r.xml = own.json, own.xml
		return matches, err
	case <-time.After(limit):
		r.json, r.xml = nil, nil
		return nil, fmt.Errorf("the expression takes more than %v; make it simpler", limit)
	}
}

func (r *Response) search(source collections.Source, path string) ([]match, error) {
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
		return m.json.Raw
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
