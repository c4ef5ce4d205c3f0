package derive

import (
	"maps"
	"slices"
	"strings"

	"sigpost/internal/scheme/explain"
	"sigpost/internal/scheme/schemefile"
	"sigpost/internal/text/weburl"
)

// explainOutput works out what the scripts write in a place, and when.
func (d *derivation) explainOutput(explainer *explain.Explainer, c change, trials map[*explain.Observation]*trial) (schemefile.Output, error) {
	places := map[placeKind]schemefile.Place{inHeader: schemefile.InHeaders, inQuery: schemefile.InQuery, inMember: schemefile.InBody}
	output := schemefile.Output{Place: places[c.kind], Name: c.name, Bare: c.bare}
	values := map[*explain.Observation]string{}
	firstLacking := -1
	isForced := isAlwaysSet(c, trials)
	for o, t := range trials {
		e, isWritten := find(t.changes(), c.place)
		if isForced {
			e, isWritten = find(t.after.entries(), c.place)
		}
		switch {
		case isWritten && c.kind == inQuery:
			values[o] = weburl.Unescape(e.value)
		case isWritten:
			values[o] = e.value
		case firstLacking < 0 || o.Shape < firstLacking:
			firstLacking = o.Shape
		}
	}
	var found bool
	output.When, found = explainer.Condition(func(o *explain.Observation) bool {
		_, isWritten := values[o]
		return isWritten
	})
	if !found {
		if firstLacking == 0 { // blame one that has it
			firstLacking = slices.MaxFunc(slices.Collect(maps.Keys(values)), func(a, b *explain.Observation) int { return a.Shape - b.Shape }).Shape
		}
		return output, &explain.Error{What: c.String(), Shape: firstLacking}
	}
	var err error
	output.Text, err = explainer.Text(c.String(), values)
	if fixed, isFixed := onlyValue(values); err == nil && isFixed && d.readsUnseenHeader(output.Text) {
		output.Text = explain.Text{{Fixed: fixed}}
	}
	return output, err
}

// isAlwaysSet reports whether the scripts give a header one value whatever it held.
// In a request that has that value already, this shows as no change.
func isAlwaysSet(c change, trials map[*explain.Observation]*trial) bool {
	if c.kind != inHeader {
		return false
	}
	overwrites := false
	for _, t := range trials {
		if after, isSent := find(t.after.entries(), c.place); !isSent || after.value != c.value {
			return false
		}
		before, wasThere := find(t.before.entries(), c.place)
		overwrites = overwrites || wasThere && before.value != c.value && before.value != unsetMark
	}
	return overwrites
}

// onlyValue returns the text that every observation has, if they agree.
func onlyValue(values map[*explain.Observation]string) (string, bool) {
	texts := slices.Compact(slices.Collect(maps.Values(values)))
	if len(texts) != 1 {
		return "", false
	}
	return texts[0], true
}

// readsUnseenHeader reports whether a text is just a header that the scripts never
// asked for, and so can be alike only by chance, as Accept and Content-Type are.
func (d *derivation) readsUnseenHeader(text explain.Text) bool {
	if len(text) != 1 || text[0].Value == nil {
		return false
	}
	return slices.ContainsFunc(d.effect.own[0].after.headers, func(h explain.Header) bool {
		name := strings.ToLower(h.Name)
		return text[0].Value.Source == explain.HeaderTerm(name).Source && !slices.Contains(d.headers, name)
	})
}
