package explain

import (
	"slices"
)

// fit returns a row of tokens, with their conditions, that gives every sample.
//
// It explains as many shapes as it can with no condition at all. Each shape that
// is left then skips some tokens and inserts others, and every token finally gets
// the condition that holds for just the shapes that have it.
func (e *Explainer) fit(what string, samples []sample) ([]*token, error) {
	if len(samples) == 0 {
		return nil, nil
	}
	shapes := byShape(samples)
	row, ok := e.unconditional(shapes[0])
	if !ok {
		return nil, &Error{What: what, Shape: samples[0].Shape}
	}
	common := slices.Clone(shapes[0])
	var others [][]sample
	for _, shape := range shapes[1:] {
		if gives(row, shape) {
			common = append(common, shape...)
		} else if wider, ok := e.unconditional(slices.Concat(common, shape)); ok {
			row = wider
			common = append(common, shape...)
		} else {
			others = append(others, shape)
		}
	}
	for _, shape := range byShape(common) {
		note(row, nil, shape)
	}
	seen := common
	for _, shape := range others {
		row, ok = e.branched(row, seen, shape)
		seen = append(seen, shape...)
		if !ok || !e.condition(row, seen) {
			return nil, &Error{What: what, Shape: shape[0].Shape}
		}
	}
	return row, nil
}

func byShape(samples []sample) [][]sample {
	var shapes [][]sample
	for _, s := range samples {
		at := slices.IndexFunc(shapes, func(shape []sample) bool { return shape[0].Shape == s.Shape })
		if at < 0 {
			shapes = append(shapes, []sample{s})
		} else {
			shapes[at] = append(shapes[at], s)
		}
	}
	return shapes
}

func gives(row []*token, samples []sample) bool {
	places := make([]int, len(samples))
	for _, t := range row {
		places = t.advance(samples, places)
		if places == nil {
			return false
		}
	}
	return (&search{samples: samples}).isEnd(&state{places: places})
}

// choices returns what may be inserted into the samples. It looks at the first
// and the last, since a value that is empty in one may be there in the other.
func (e *Explainer) choices(samples []sample) []choice {
	var choices []choice
	terms := map[*Term]bool{}
	results := map[*result]bool{}
	for _, t := range e.options.Likely {
		choices = append(choices, choice{&token{term: t}, termCost - 1})
	}
	for _, s := range []sample{samples[0], samples[len(samples)-1]} {
		for _, t := range e.catalog.candidates(s) {
			if !terms[t] && e.isTelling(t, samples) {
				choices = append(choices, choice{&token{term: t}, t.cost})
			}
			terms[t] = true
		}
		for _, r := range e.resultsIn(s) {
			if !results[r] {
				choices = append(choices, choice{&token{result: r}, r.cost})
			}
			results[r] = true
		}
	}
	return choices
}

// isTelling reports whether a term's being in the text means anything. One that
// never varies may be spelt out there, or be alike by chance.
func (e *Explainer) isTelling(t *Term, samples []sample) bool {
	const shortest, beyondChance = 3, 8
	first, _ := t.Value(samples[0].Observation)
	for _, s := range samples[1:] {
		if value, _ := t.Value(s.Observation); value != first {
			return true
		}
	}
	return !t.chance && len(first) >= shortest || len(e.options.Likely) > 0 && len(first) >= beyondChance
}

// unconditional returns the cheapest row that gives the samples with no condition.
func (e *Explainer) unconditional(samples []sample) ([]*token, bool) {
	path, ok := (&search{samples: samples, choices: e.choices(samples)}).run()
	var tokens []*token
	for _, at := range path {
		tokens = append(tokens, at.token.fresh())
	}
	return tokens, ok
}

func (t *token) fresh() *token {
	return &token{
		fixed:   t.fixed,
		term:    t.term,
		result:  t.result,
		present: map[int]bool{},
		done:    map[*Observation]int{},
	}
}

// branched returns the row with the tokens that one more shape needs.
func (e *Explainer) branched(row []*token, seen, shape []sample) ([]*token, bool) {
	path, ok := (&search{row: row, samples: shape, choices: e.choices(shape)}).run()
	if !ok {
		return nil, false
	}
	var tokens []*token
	var skipped []bool
	for _, at := range path {
		t := at.token
		if at.edit == insert {
			t = t.fresh()
			for _, s := range seen {
				t.absentFrom(s)
			}
		}
		tokens = append(tokens, t)
		isEmpty := at.edit == keep && slices.Equal(at.places, at.previous.places)
		skipped = append(skipped, at.edit == skip || isEmpty)
	}
	skipEarly(tokens, skipped)
	note(tokens, skipped, shape)
	return tokens, true
}

// skipEarly moves each stretch of skipped tokens as far left as gives the same
// text, so that a missing item always takes the separator before it.
func skipEarly(row []*token, skipped []bool) {
	for start := 1; start < len(row); start++ {
		if !skipped[start] || skipped[start-1] {
			continue
		}
		end := start
		for end < len(row) && skipped[end] {
			end++
		}
		for from := start; from > 0 && !skipped[from-1] && row[from-1].fixed != "" && row[from-1].fixed == row[end-1].fixed; from-- {
			skipped[from-1] = true
			skipped[end-1] = false
			end--
		}
	}
}

func (t *token) absentFrom(s sample) {
	if t.term != nil {
		if value, ok := t.term.Value(s.Observation); ok && value == "" {
			return
		}
	}
	t.present[s.Shape] = false
}

// note records which tokens a shape has, and which operation each result is.
func note(row []*token, skipped []bool, shape []sample) {
	for _, s := range shape {
		place := 0
		for i, t := range row {
			if skipped != nil && skipped[i] {
				t.absentFrom(s)
				continue
			}
			if t.result != nil {
				t.done[s.Observation], _ = t.result.at(s, place)
			}
			length := t.length(s, place)
			if length > 0 {
				t.present[s.Shape] = true
			}
			place += length
		}
	}
}

// condition gives each token its condition, and reports whether each has one.
// A token takes its neighbour's where that will do, so that stretches stay whole.
func (e *Explainer) condition(row []*token, seen []sample) bool {
	var last *condition
	for _, t := range row {
		wanted := map[*Observation]bool{}
		for _, s := range seen {
			if present, matters := t.present[s.Shape]; matters {
				wanted[s.Observation] = present
			}
		}
		if isAlways(wanted) {
			t.when = ""
			continue
		}
		if last == nil || !last.fits(wanted) {
			last = e.findCondition(wanted)
		}
		if last == nil {
			return false
		}
		t.when = last.expr
	}
	return true
}
