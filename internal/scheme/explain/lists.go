package explain

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/funcs"
	"sigpost/internal/secret/taint"
)

// lists returns the terms that a loop over parameters or members gives.
func (c *catalog) lists(s sample) []*Term {
	members := c.family("members", func() []*Term {
		return []*Term{
			c.body.Then(call("members")).Labelled("members").costing(1),
			// As JavaScript spells a list of texts.
			c.body.Then(call("members"), call("replace", `=["`, "="), call("replace", `","`, ","), call("replace", `"]`, "")).Labelled("members"),
			c.body.Then(call("flat_members", ".")).Labelled("members").costing(2),
			c.body.Then(call("flat_members", ":")).Labelled("members").costing(2),
			c.body.Then(call("flat_members", "[", "]")).Labelled("members").costing(2),
		}
	})
	sources := []*Term{c.query}
	switch {
	case strings.Contains(s.text, s.Request.Body): // so it is not listed too
	case document.FormatOf(s.Request.Body) == document.Form:
		sources = append(sources, c.body, c.withQuery(c.body))
	default:
		sources = append(append(sources, members...), c.withQuery(members[0]))
	}
	for _, list := range sources {
		sources = append(sources, c.withExtras(list, s)...)
	}
	var terms []*Term
	for _, list := range sources {
		for _, join := range joinsIn(list, s) {
			if c.options.SameMembers && len(join) > 0 && join[0].Name == "join_values" {
				continue
			}
			traces := tracesIn(list, s)
			key := fmt.Sprint(Pipe(list.Expr(), join), traces)
			terms = append(terms, c.family(key, func() []*Term { return arrangements(list, join, traces) })...)
		}
	}
	return terms
}

// withQuery returns the query's parameters followed by those of another list.
func (c *catalog) withQuery(other *Term) *Term {
	expr := "'{query}{query and body and '&'}{" + other.Expr() + "}'"
	return c.family(expr, func() []*Term {
		return []*Term{source(FromRequest, expr, "parameters", func(o *Observation) string {
			query, _ := c.query.Value(o)
			rest, _ := other.Value(o)
			return strings.Trim(query+"&"+rest, "&")
		}).costing(6)}
	})[0]
}

// traces are signs in a text of how a list was spelt, which spare trying the rest.
type traces struct{ escapes, encodedWhole, otherCase bool }

func tracesIn(list *Term, s sample) traces {
	value, _ := list.Value(s.Observation)
	found := traces{
		escapes:      strings.ContainsAny(s.text, "%+"),
		encodedWhole: strings.Contains(strings.ToUpper(s.text), "%3D"),
	}
	for _, pair := range funcs.Pairs(taint.Plain(value)) {
		item := pair.Value.Reveal()
		isRespelt := strings.Contains(s.text, strings.ToLower(item)) || strings.Contains(s.text, strings.ToUpper(item))
		found.otherCase = found.otherCase || isRespelt && !strings.Contains(s.text, item)
	}
	return found
}

// arrangements returns a list filtered, sorted and spelt in each usual way.
func arrangements(list *Term, join form, traces traces) []*Term {
	terms := each([]*Term{list}, nil, calls("without_empty_params"))
	terms = each(terms, nil, calls("sort_params"), form{call("sort_params_by", "name, any case")},
		form{call("sort_params_by", "value")}, calls("lower_names"), calls("lower_names sort_params"))
	if join == nil && traces.escapes {
		terms = each(terms, nil, calls("encode_params"), asComponent("encode_params"), calls("form_encode_params"))
	} else {
		terms = each(terms, join)
	}
	if traces.encodedWhole {
		terms = each(terms, nil, calls("url_encode"), asComponent("url_encode"), calls("form_encode"))
	}
	if traces.otherCase {
		terms = each(terms, calls("lower"), calls("upper"))
	}
	return terms
}

// joinsIn returns the ways in which a list's items may be joined in a sample's
// text, going by what stands between their names and values there. A nil form
// leaves the list as a query.
func joinsIn(list *Term, s sample) []form {
	const shortestValue, longestMark = 4, 4
	value, _ := list.Value(s.Observation)
	text := strings.ToLower(s.text)
	if len(text) != len(s.text) {
		text = s.text
	}
	var joins []form
	add := func(join form) {
		if !slices.ContainsFunc(joins, func(old form) bool { return Pipe("", old) == Pipe("", join) }) {
			joins = append(joins, join)
		}
	}
	for _, pair := range funcs.Pairs(taint.Plain(value)) {
		name := strings.ToLower(pair.Name.Reveal())
		item := strings.ToLower(pair.Value.Reveal())
		at := strings.Index(text, item)
		if len(item) < shortestValue || at < 0 {
			continue
		}
		add(nil)
		before := strings.TrimRightFunc(text[:at], isMark)
		inner := text[len(before):at]
		after := text[at+len(item):]
		after = after[:min(longestMark, len(after)-len(strings.TrimLeftFunc(after, isMark)))]
		for size := range len(after) + 1 {
			if strings.HasSuffix(before, name) && len(inner) <= longestMark {
				add(form{call("join_params", inner, after[:size])})
			} else {
				add(form{call("join_values", after[:size])})
			}
		}
	}
	return joins
}

func isMark(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
