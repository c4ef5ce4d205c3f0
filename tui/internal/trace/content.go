package trace

import (
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/tui/internal/theme"
	"sigpost/tui/internal/ui"
)

const (
	// bodyRows is the most that a stage of the body takes, since ciphertext says little.
	bodyRows = 4
	// mostMembers bounds the signatures of a batch that are listed.
	mostMembers = 50
	// alwaysShown is how many of them stay when room is short.
	alwaysShown = 3
)

// keyLines says which keys are in use.
func (l *Live) keyLines() []line {
	var lines []line
	for _, input := range l.preview.Resolved.Inputs {
		about := l.painter.keys[input.From.Value.Reveal()]
		if input.Key != "" && about != "" {
			words := l.words(input.Name+": "+about, incidental)
			words.key = "key " + input.Name
			words.value.name = len(input.Name) + 2
			lines = append(lines, words)
		}
	}
	return lines
}

// words is a line of the program's own.
func (l *Live) words(text string, weight int) line {
	muted := func(string) theme.Ink { return l.shell.Theme.Muted }
	words := line{value: l.painter.newValue(taint.Plain(text).Spans(), muted), weight: weight}
	words.value.prose = true
	return words
}

// stepLines has the stages of the body, and the steps from the first that puts parts
// together; those before it only prepare a part, and show up in it.
func (l *Live) stepLines() []line {
	steps := l.preview.Trace
	first := slices.IndexFunc(steps, func(s eval.Step) bool {
		return !s.Shaping && (len(s.Parts) > 0 || s.Name == syntax.CanonicalStep)
	})
	var lines []line
	l.wholes = nil
	for i, step := range steps {
		switch {
		case step.Shaping:
			lines = append(lines, l.stageLines(step)...)
		case step.Name == syntax.CanonicalStep && repeatsLabels(step, steps[min(max(first, 0), i):i]):
			encoded := l.whole(step, essential)
			encoded.most = bodyRows // the steps above say the same, readably
			lines = append(lines, encoded)
		case step.Name == syntax.CanonicalStep, i == max(first, 0):
			lines = append(lines, l.linesOf(step, essential)...)
		case i > first:
			lines = append(lines, l.linesOf(step, working)...)
		}
	}
	return lines
}

func (l *Live) stageLines(step eval.Step) []line {
	label := strings.TrimSuffix(step.Title, " body")
	body := line{key: step.Name, label: ui.In(l.shell.Theme.Bold, label), value: l.painter.value(step.Value), weight: essential, most: bodyRows}
	body.value.flat = true
	if step.Name != eval.EncryptedBodyStep {
		return []line{body}
	}
	return []line{l.words("→ "+step.Operation, working), body}
}

// repeatsLabels reports whether each part of a step is named after one on screen
// above it, as a token's header and claims are.
func repeatsLabels(step eval.Step, above []eval.Step) bool {
	return len(step.Parts) > 0 && !slices.ContainsFunc(step.Parts, func(part eval.Part) bool {
		return !slices.ContainsFunc(above, func(shown eval.Step) bool { return shown.Title == part.Label })
	})
}

func (l *Live) whole(step eval.Step, weight int) line {
	return line{key: step.Name, label: ui.In(l.shell.Theme.Muted, step.Title), value: l.painter.value(step.Value), weight: weight}
}

func (l *Live) linesOf(step eval.Step, weight int) []line {
	var lines []line
	whole := l.whole(step, weight)
	if len(step.Parts) > 0 && strings.HasPrefix(whole.value.text, `{"`+step.Parts[0].Label+`":`) {
		return []line{whole} // JSON names its own parts
	}
	if len(step.Parts) > 0 {
		l.wholes = append(l.wholes, whole)
		for _, part := range l.painter.parts(step) {
			part.weight = weight
			lines = append(lines, part)
		}
	}
	switch {
	case step.Name == syntax.SignatureStep:
		return append(lines, l.words("→ "+step.Operation, supporting))
	case len(step.Parts) == 0 || !keepsParts(step):
		return append(lines, whole)
	}
	return lines
}

// memberLines shows what the scheme set in the body. A batch has a signature in each item.
func (l *Live) memberLines() []line {
	if l.preview.Resolved.Scheme == nil {
		return nil
	}
	definition := l.preview.Resolved.Scheme.Definition()
	carries := func(path string) bool {
		return slices.ContainsFunc(definition.AllOutputs(), func(o syntax.Output) bool {
			return (path == o.Name || strings.HasSuffix(path, "."+o.Name)) && definition.CarriesSignature(o.Value)
		})
	}
	lines := l.painter.members(l.preview.Members, definition.Batch)
	kept := 0
	for i := range min(len(lines), mostMembers) {
		lines[i].weight = supporting
		if kept < alwaysShown && carries(l.preview.Members[i].Name) {
			lines[i].weight = essential
			kept++
		}
	}
	return lines
}

// members gives a line to each member that a scheme set in the body. In a batch, the
// path that leads to an item gives way to the item's number.
func (p *painter) members(members []eval.Header, batch string) []line {
	var lines []line
	var items []string
	for _, member := range members[:min(len(members), mostMembers)] {
		path := strings.Split(member.Name, ".")
		name := "body " + member.Name
		if depth := strings.Count(batch, ".") + 1; batch != "" && depth < len(path) {
			if item := strings.Join(path[:depth], "."); !slices.Contains(items, item) {
				items = append(items, item)
			}
			name = fmt.Sprintf("item %d %s", len(items), path[len(path)-1])
		}
		lines = append(lines, p.header(eval.Header{Name: name, Value: member.Value}))
	}
	if more := len(members) - mostMembers; more > 0 {
		lines = append(lines, line{key: headerKey, value: p.value(taint.Plain(fmt.Sprintf("and %d more in the body", more)))})
	}
	return lines
}

func (l *Live) headerLines() []line {
	if l.preview.Resolved.Scheme == nil {
		return nil
	}
	definition := l.preview.Resolved.Scheme.Definition()
	var lines []line
	for _, output := range definition.Outputs {
		next := line{}
		if value, sent := l.preview.Request.Header(output.Name); sent && !output.InQuery {
			next = l.painter.header(eval.Header{Name: output.Name, Value: value})
		} else if _, query, found := taint.Cut(l.preview.Request.URL, "?"); found && output.InQuery {
			next = l.painter.header(eval.Header{Name: "query", Value: query})
		}
		switch {
		case definition.CarriesSignature(output.Value):
			next.weight = essential
		case !output.Default:
			next.weight = supporting
		}
		if at := slices.IndexFunc(lines, func(old line) bool { return old.key == next.key }); at >= 0 {
			lines[at].weight = max(lines[at].weight, next.weight)
		} else if next.key != "" {
			lines = append(lines, next)
		}
	}
	return lines
}
