package learn

import (
	"context"
	"slices"
	"strings"

	"sigpost/internal/scheme/explain"
)

// follow finds the signed text of another example, which is likely to be made as
// the first one's is. It returns nil if there is none.
func (l *learner) follow(ctx context.Context, solved []*example, index int) (*example, error) {
	lead := solved[0]
	readings := l.readings(index)
	for _, e := range readings {
		e.signatures = slices.DeleteFunc(e.signatures, func(s signature) bool { return !s.is(lead.signature.Place) })
		if len(e.signatures) == 0 {
			return nil, nil
		}
		e.Request = Without(e.whole, lead.signature.Place)
		if e.solveAmong(e.guesses(), []seal{lead.seal}) {
			return e, nil
		}
		for _, known := range solved {
			if e.solveLike(known, l.textOf(known)) {
				return e, nil
			}
		}
	}
	found, err := l.search(ctx, readings[0], []seal{lead.seal}, quickParts+1)
	if !found {
		return nil, err
	}
	return readings[0], nil
}

// textOf explains one example's signed text.
func (l *learner) textOf(e *example) explain.Text {
	explainer := explain.New([]*explain.Observation{e.Observation}, optionsFor([]*example{e}))
	// With one observation anything can be fixed text, so this fails only for its size.
	text, _ := explainer.Text("", map[*explain.Observation]string{e.Observation: e.canonical})
	return text
}

// solveLike tries the texts that differ a little from a known example's: a part
// in another form that is the same there, a part left out, or one put in that
// the known example has no value for.
func (e *example) solveLike(known *example, text explain.Text) bool {
	const mostTexts = 200_000
	choices, fillers := e.choicesFor(known, text)
	tried := 0
	var extend func(at, changes int, start string) bool
	extend = func(at, changes int, start string) bool {
		if at == len(choices) {
			tried++
			return e.solve(start, known.seal)
		}
		for _, value := range choices[at] {
			if tried < mostTexts && extend(at+1, changes, start+value) {
				return true
			}
		}
		if changes == 0 || tried >= mostTexts {
			return false
		}
		if slices.ContainsFunc(fillers, func(filler string) bool { return extend(at, changes-1, start+filler) }) {
			return true
		}
		// A part that is left out takes with it up to a line of fixed text, before or after it.
		const longestLabel = 24
		for to := at + 1; to < min(len(choices), at+longestLabel); to++ {
			if extend(to, changes-1, start) {
				return true
			}
		}
		return false
	}
	return extend(0, 0, "") || extend(0, 1, "") || extend(0, 2, "")
}

// choicesFor returns what each byte of fixed text and each part may be in this
// example, and what may come between them. The last choice is empty.
func (e *example) choicesFor(known *example, text explain.Text) (choices [][]string, fillers []string) {
	marks := []string{""}
	var forms []form
	for _, g := range e.groups() {
		forms = append(forms, g.forms...)
	}
	for _, piece := range text {
		if piece.IsFixed() {
			for i := range len(piece.Fixed) {
				choices = append(choices, []string{piece.Fixed[i : i+1]})
			}
			if mark := piece.Fixed[:1]; !slices.Contains(marks, mark) && slices.Contains(separators(), mark) {
				marks = append(marks, mark)
			}
			continue
		}
		was, _ := piece.Value.Value(known.Observation)
		now, _ := piece.Value.Value(e.Observation)
		values := []string{now}
		for _, f := range forms {
			there, _ := f.in(known)
			if here, ok := f.in(e); ok && there == was && !slices.Contains(values, here) {
				values = append(values, here)
			}
		}
		choices = append(choices, values)
	}
	for _, f := range forms {
		here, _ := f.in(e)
		isLacking := f.term != nil && f.cost < rare && f.term.Origin == explain.FromRequest && isEmptyIn(known, f.term.Source)
		for _, mark := range marks {
			if isLacking && here != "" && !isEmptyIn(e, f.term.Source) && !slices.Contains(fillers, mark+here) {
				fillers = append(fillers, mark+here)
			}
		}
	}
	return append(choices, []string{""}), fillers
}

func isEmptyIn(e *example, source string) bool {
	term := explain.Read(source)
	if name, isHeader := strings.CutPrefix(source, "header('"); isHeader {
		term = explain.HeaderTerm(strings.TrimSuffix(name, "')"))
	}
	value, _ := term.Value(e.Observation)
	return value == ""
}
