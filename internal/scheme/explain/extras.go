package explain

import (
	"slices"
	"strings"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

// extra is a name and a value that a script sorts in among a request's own, as
// OAuth 1 does with the time and the nonce that it sends in a header.
type extra struct {
	name string
	// value is nil if the extra is always fixed.
	value *Term
	fixed string
}

// withExtras returns the list with the extras that lie between its items in a
// sample's text, if there are any.
func (c *catalog) withExtras(list *Term, s sample) []*Term {
	value, _ := list.Value(s.Observation)
	gaps := gapsIn(s.text, funcs.Pairs(taint.Plain(value)))
	var extras []extra
	var known []*Term
	for _, gap := range gaps {
		if known == nil {
			known = c.plainValues(s)
		}
		extras = append(extras, extrasIn(gap, known, s.Observation)...)
	}
	if len(extras) == 0 {
		return nil
	}
	expr := "'{" + list.Expr() + "}{" + list.Expr() + " and '&'}"
	var within []*Term
	for i, e := range extras {
		if i > 0 {
			expr += "&"
		}
		expr += e.name + "=" + e.fixed
		if e.value != nil {
			expr += "{" + e.value.Expr() + "}"
			within = append(within, e.value)
		}
	}
	expr += "'"
	return c.family(expr, func() []*Term {
		merged := source(FromRequest, expr, "parameters", func(o *Observation) string {
			items, _ := list.Value(o)
			for _, e := range extras {
				items += "&" + e.name + "=" + e.fixed
				if e.value != nil {
					text, _ := e.value.Value(o)
					items += text
				}
			}
			return strings.TrimPrefix(items, "&")
		})
		merged.within = within
		return []*Term{merged.costing(8)}
	})
}

// plainValues returns the variables, the nonce and the times, each ready to go in a list.
func (c *catalog) plainValues(s sample) []*Term {
	terms := slices.DeleteFunc(slices.Concat(c.basic, c.clocks(s)), func(t *Term) bool {
		value, _ := t.Value(s.Observation)
		return t.Origin == FromRequest || len(t.Calls) > 0 && t.Origin != FromNonce || len(value) < shortestResult
	})
	return each(terms, calls("url_encode"))
}

// gapsIn returns the stretches of a text from the value of each item to the name of the next.
func gapsIn(text string, pairs []funcs.Pair) []string {
	if strings.Contains(strings.ToUpper(text), "%3D") {
		text = weburl.Unescape(text)
	}
	text = weburl.Unescape(text)
	var spans [][2]int
	for _, pair := range pairs {
		name := pair.Name.Reveal()
		for _, between := range []string{"=", "", ":"} {
			item := name + between + pair.Value.Reveal()
			if at := strings.Index(text, item); at >= 0 && len(item) > shortestResult {
				spans = append(spans, [2]int{at, at + len(item)})
				break
			}
		}
	}
	slices.SortFunc(spans, func(a, b [2]int) int { return a[0] - b[0] })
	var gaps []string
	for i := 1; i < len(spans); i++ {
		if spans[i][0]-spans[i-1][1] > shortestResult {
			gaps = append(gaps, text[spans[i-1][1]:spans[i][0]])
		}
	}
	return gaps
}

// extrasIn reads names and values from a gap.
func extrasIn(gap string, known []*Term, o *Observation) []extra {
	var extras []extra
	isName := func(name string) bool { return name != "" && weburl.Escape(name, weburl.Unreserved) == name }
	for _, item := range strings.FieldsFunc(gap, func(r rune) bool { return strings.ContainsRune("&|,;\n", r) }) {
		for item != "" {
			term, start, end := firstKnown(item, known, o)
			if term == nil {
				if name, fixed, _ := strings.Cut(item, "="); isName(name) && isName(fixed) {
					extras = append(extras, extra{name: name, fixed: fixed})
				}
				break
			}
			if name := strings.TrimRight(item[:start], "=:"); isName(name) {
				extras = append(extras, extra{name: name, value: term})
			}
			item = item[end:]
		}
	}
	return extras
}

// firstKnown returns the longest of the known values that come first in a text.
func firstKnown(text string, known []*Term, o *Observation) (first *Term, start, end int) {
	for _, t := range known {
		encoded, _ := t.Value(o)
		value := weburl.Unescape(encoded)
		at := strings.Index(text, value)
		if at > 0 && (first == nil || at < start || at == start && at+len(value) > end) {
			first = t
			start = at
			end = at + len(value)
		}
	}
	return first, start, end
}
