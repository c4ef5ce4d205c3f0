package cli

import (
	"cmp"
	"encoding/hex"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"sigpost/internal/exchange"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/text/printable"
)

// row is a stretch of a step's value that came from one of its parts.
type row struct{ label, text string }

func (a *app) printTrace(trace eval.Trace) {
	for _, step := range trace {
		title := a.out.paint(bold, printable.Line(cmp.Or(step.Title, step.Name)))
		if step.Operation != "" {
			title += "  " + a.out.paint(muted, printable.Line(step.Operation))
		}
		a.out.print(title + "\n")
		switch {
		case len(step.Parts) == 0:
			a.printRows([]row{{text: binaryAsHex(a.shown(step.Value))}})
		case step.Shaping:
			a.printParts(step.Parts)
		default:
			a.printRows(a.rows(step.Value))
		}
	}
	if len(trace) > 0 {
		a.out.print("\n")
	}
}

// printParts is for a stage of the body, whose parts are not simply joined.
func (a *app) printParts(parts []eval.Part) {
	rows := make([]row, len(parts))
	for i, part := range parts {
		rows[i] = row{part.Label, a.shown(part.Value)}
	}
	a.printRows(rows)
}

// rows cuts a value where its label changes. A separator has no label, and stays
// with the part before it.
func (a *app) rows(value eval.Text) (rows []row) {
	for _, span := range value.Spans() {
		text := span.String()
		if a.reveal {
			text = span.Reveal()
		}
		if len(rows) == 0 || span.Label != "" && span.Label != rows[len(rows)-1].label {
			rows = append(rows, row{label: span.Label})
		}
		rows[len(rows)-1].text += text
	}
	return rows
}

func (a *app) printRows(rows []row) {
	width := 0
	for _, r := range rows {
		if r.label != "" {
			width = max(width, uniseg.StringWidth(printable.Line(r.label))+2)
		}
	}
	var text strings.Builder
	for _, r := range rows {
		label := a.out.paint(accent, pad(printable.Line(r.label), width))
		if r.text == "" {
			text.WriteString("  " + label + a.out.paint(muted, "(empty)") + "\n")
		}
		for line := range strings.Lines(r.text) {
			text.WriteString("  " + label + a.withMarks(line) + "\n")
			label = pad("", width)
		}
	}
	a.out.print(text.String())
}

// withMarks shows a line's ending, its tabs and the spaces at its end.
func (a *app) withMarks(line string) string {
	text := strings.TrimRight(line, " \t\r\n")
	marks := strings.NewReplacer(" ", "·", "\t", "⇥", "\r", "␍", "\n", "↵").Replace(line[len(text):])
	return printable.Line(strings.ReplaceAll(text, "\t", "⇥")) + a.out.paint(muted, marks)
}

// binaryAsHex spells out a raw hash or key.
func binaryAsHex(value string) string {
	const longestKey = 128
	if utf8.ValidString(value) || len(value) > longestKey {
		return value
	}
	return hex.EncodeToString([]byte(value)) + " (bytes, shown in hex)"
}

// printHead prints the request line and headers, with the scheme's in colour.
func (a *app) printHead(signed *exchange.Signed) {
	request := signed.Request
	a.out.print(a.out.paint(bold, printable.Line(request.Method+" "+a.shown(request.URL))) + "\n")
	for _, h := range request.Headers {
		ink := muted
		if slices.ContainsFunc(signed.Added, func(added eval.Header) bool { return added.Name == h.Name }) {
			ink = good
		}
		a.out.printf("%s %s\n", a.out.paint(ink, printable.Line(h.Name)+":"), printable.Line(a.shown(h.Value)))
	}
}
