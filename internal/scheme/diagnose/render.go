package diagnose

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/text/printable"
)

// Limits on the canonical strings in a rendered report.
const (
	mostRows     = 40
	widestRow    = 160
	contextLines = 4
)

// Summary is the verdict in one line that is safe to print.
func (r *Report) Summary() string {
	verdict := "Not valid."
	switch {
	case r.Valid:
		verdict = "Valid."
	case len(r.Problems) == 1 && r.Problems[0].Fault == eval.FaultTime:
		verdict = "Not valid: the signature is correct, but its time is not."
	case len(r.RuledOut) > 0:
		verdict = "Not valid: no known mistake reproduces the signature."
	case slices.ContainsFunc(r.Problems, func(p Problem) bool { return p.Fault == eval.FaultSignature }):
		verdict = "Not valid: the signature does not match."
	case len(r.Problems) > 0:
		verdict = "Not valid: " + r.Problems[0].Message + "."
	}
	if r.Secret == Previous {
		verdict += " Signed with the previous secret."
	}
	for _, name := range slices.Sorted(maps.Keys(r.Options)) {
		verdict += fmt.Sprintf(" Form: %s=%s.", name, r.Options[name])
	}
	return printable.Line(verdict)
}

// String renders the whole report as lines that are safe to print.
func (r *Report) String() string {
	var b strings.Builder
	b.WriteString(r.Summary() + "\n")
	section := func(title string, lines []string) {
		if len(lines) > 0 {
			b.WriteString("\n" + title + "\n")
		}
		for _, line := range lines {
			b.WriteString("  " + printable.Line(line) + "\n")
		}
	}
	var causes, problems []string
	for _, c := range r.Causes {
		causes = append(causes, fmt.Sprintf("%s: %s", c.Kind, c.Message))
	}
	section("Why:", causes)
	section("Signed text (- expected, + theirs):", renderRows(r.Diff))
	if !r.Valid && r.Secret == "" {
		for _, p := range r.Problems {
			problems = append(problems, p.Message)
		}
		section("Failed checks:", problems)
		section("Expected signed text:", renderRows(rows(r.Expected, Both)))
	}
	section("Ruled out:", r.RuledOut)
	if len(r.RuledOut) > 0 {
		b.WriteString("\nMost likely the two sides have different secrets, or the request changed after it was signed.\n")
	}
	section("Notes:", r.Notes)
	return b.String()
}

func renderRows(lines []DiffLine) []string {
	width := 0
	for _, line := range lines {
		width = max(width, utf8.RuneCountInString(line.Label))
	}
	isChange := func(line DiffLine) bool { return line.Side != Both }
	whole, from := len(lines) <= mostRows || !slices.ContainsFunc(lines, isChange), firstChange(lines)
	var out []string
	skipping := false
	for i, line := range lines {
		near := whole || slices.ContainsFunc(lines[max(0, i-contextLines):min(len(lines), i+contextLines+1)], isChange)
		if !near || len(out) >= mostRows {
			if !skipping {
				out = append(out, "  …")
			}
			skipping = true
			continue
		}
		mark, start := " ", 0
		if isChange(line) {
			mark, start = map[Side]string{Expected: "-", Theirs: "+"}[line.Side], from
		}
		out, skipping = append(out, fmt.Sprintf("%s %-*s  %s", mark, width, line.Label, window(line.Text.String(), start))), false
	}
	return out
}

// firstChange returns the offset at which the first line of each side differs.
func firstChange(lines []DiffLine) int {
	ours := slices.IndexFunc(lines, func(line DiffLine) bool { return line.Side == Expected })
	theirs := slices.IndexFunc(lines, func(line DiffLine) bool { return line.Side == Theirs })
	if ours < 0 || theirs < 0 {
		return 0
	}
	return commonPrefix(lines[ours].Text.String(), lines[theirs].Text.String())
}

// window cuts a long line down to the stretch around an offset.
func window(text string, around int) string {
	if len(text) <= widestRow {
		return text
	}
	from := runeStart(text, max(0, min(around-widestRow/4, len(text)-widestRow)))
	to := runeStart(text, from+widestRow)
	shown := text[from:to]
	if from > 0 {
		shown = "…" + shown
	}
	if to < len(text) {
		shown += "…"
	}
	return shown
}

// runeStart moves an offset back to the start of its character.
func runeStart(text string, at int) int {
	for back := 0; back < utf8.UTFMax-1 && at > 0 && at < len(text) && !utf8.RuneStart(text[at]); back++ {
		at--
	}
	return at
}

func commonPrefix(a, b string) int {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}
