package trace

import (
	"slices"
	"strings"

	"sigpost/internal/exchange"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/taint"
	"sigpost/internal/service"
	"sigpost/tui/internal/theme"
	"sigpost/tui/internal/typeset"
	"sigpost/tui/internal/ui"
)

// line is a labelled value; it may take several rows.
type line struct {
	// key finds the same line in the trace before an edit.
	key   string
	label ui.Run
	value value
	// weight says which lines are left out first when there is no room: the lowest.
	weight int
	// most, if set, is how many rows it takes however much room there is.
	most int
}

// headerKey starts the key of a header's line. No step has such a name.
const headerKey = ":"

// painter turns a trace into lines.
type painter struct {
	shell *ui.Shell
	// open shows secrets.
	open bool
	// loading is set while the store has yet to say whether a value is missing.
	loading bool
	// signing is set while a slow key is still at work.
	signing bool
	hide    typeset.HideFunc
	// keys has the words that stand in for each key's text.
	keys map[string]string
	// labels holds the parts' labels in the order they were met, which gives their colours.
	labels []string
}

func newPainter(shell *ui.Shell, preview *exchange.Signed) *painter {
	p := &painter{
		shell:   shell,
		open:    shell.Privacy.Open(),
		loading: len(preview.Needs) > 0,
		signing: preview.Deferred,
		hide:    shell.Privacy.Hide,
		keys:    map[string]string{},
	}
	described := service.DescribeKeys(preview.Resolved.Signer)
	for _, input := range preview.Resolved.Inputs {
		if about := described[input.From.Name]; about != "" {
			p.keys[input.From.Value.Reveal()] = about
		}
	}
	return p
}

func (p *painter) ink(label string) theme.Ink {
	if label == "" {
		return ""
	}
	i := slices.Index(p.labels, label)
	if i < 0 {
		i, p.labels = len(p.labels), append(p.labels, label)
	}
	return p.shell.Theme.Parts[i%len(p.shell.Theme.Parts)]
}

func (p *painter) value(text taint.Text) value {
	return p.newValue(text.Spans(), p.ink)
}

// parts gives a line to each part of a step, with its separator if that is still
// to be seen in the result.
func (p *painter) parts(step eval.Step) []line {
	var lines []line
	add := func(label string, spans []taint.Span) {
		lines = append(lines, line{key: step.Name + "/" + label, label: ui.In(p.ink(label), label), value: p.newValue(spans, p.ink)})
	}
	if !keepsParts(step) {
		for _, part := range step.Parts {
			add(part.Label, taint.Label(part.Value, part.Label).Spans())
		}
		return withoutDoubledLabels(lines)
	}
	for spans := step.Value.Spans(); len(spans) > 0; {
		n := 1
		for n < len(spans) && spans[n].Label == spans[0].Label {
			n++
		}
		add(spans[0].Label, spans[:n])
		spans = spans[n:]
	}
	return withoutDoubledLabels(lines)
}

// withoutDoubledLabels takes the label from a line that starts with its own name, as
// "host: example.com" does.
func withoutDoubledLabels(lines []line) []line {
	const longestName = 40
	for i, l := range lines {
		start := strings.ToLower(l.value.text[:min(len(l.value.text), longestName)])
		end := strings.IndexAny(start, ":=")
		if end < 0 || l.label.Text == "" || strings.ContainsAny(start[:end], " /{\n") {
			continue
		}
		name := strings.NewReplacer("-", " ", "_", " ").Replace(start[:end])
		label := strings.NewReplacer("-", " ", "_", " ").Replace(strings.ToLower(l.label.Text))
		if strings.Contains(name, label) {
			lines[i].label = ui.Run{}
			lines[i].value.name = end + 2
		}
	}
	return lines
}

func keepsParts(step eval.Step) bool {
	spans := step.Value.Spans()
	return len(spans) > 0 && spans[0].Label != ""
}

// header writes a header as it is sent.
func (p *painter) header(h eval.Header) line {
	name := taint.Label(taint.Plain(h.Name+": "), "name")
	spans := taint.Concat(name, taint.Label(h.Value, "")).Spans()
	v := p.newValue(spans, func(label string) theme.Ink {
		if label != "" {
			return p.shell.Theme.Muted
		}
		return ""
	})
	v.name = len(h.Name + ": ")
	return line{key: headerKey + h.Name, value: v}
}

// labelWidth is the width of the column of labels, with its gap.
func labelWidth(lines []line, width int) int {
	widest := 0
	for _, l := range lines {
		widest = max(widest, ui.Width(l.label))
	}
	return min(widest, width/3) + 1
}

// layout wraps a line to at most limit rows of the given width.
func (p *painter) layout(l line, labels, width, limit int) (rows [][]cell, indent int) {
	if l.label.Text != "" {
		indent = labels
	}
	return l.value.rows(p.shell, p.hide, max(1, width-indent), limit), indent
}

// draw returns a line's rows, with a margin of one column on each side.
func (p *painter) draw(l line, labels, width, limit int) []string {
	rows, indent := p.layout(l, labels, width-2, limit)
	drawn := make([]string, len(rows))
	for i, row := range rows {
		label := ui.Blank(indent)
		if i == 0 && indent > 0 {
			label = p.shell.Row(indent-1, l.label) + " "
		}
		drawn[i] = " " + label + paint(p.shell.Theme, row, width-2-indent) + " "
	}
	return drawn
}
