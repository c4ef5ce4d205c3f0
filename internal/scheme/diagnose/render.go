package diagnose

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/phrase"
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
	summary := r.headline()
	if r.Secret == Previous {
		summary += " Signed with the previous secret."
	}
	for _, form := range r.forms {
		summary += " Form: " + form + "."
	}
	return printable.Line(summary)
}

func (r *Report) headline() string {
	mismatch := slices.ContainsFunc(r.Problems, func(p Problem) bool { return p.Fault == eval.FaultSignature })
	switch {
	case r.Valid && r.proviso != "":
		return "Valid, but " + r.proviso + "."
	case r.Valid && len(r.Warnings) > 0:
		return "Valid, with a warning."
	case r.Valid:
		return "Valid."
	case r.Verdict == Unknown && r.confirmed:
		return "Unknown: the signature is right, but " + r.Doubts[0].Reason + "."
	case r.Verdict == Unknown:
		return "Unknown: " + r.Doubts[0].Reason + "."
	case r.confirmed && len(r.Problems) == 1 && r.Problems[0].Fault == eval.FaultTime:
		return "Not valid: the signature is correct, but its time is not."
	case mismatch && len(r.Causes) == 0:
		return "Not valid: no known mistake reproduces the signature."
	case mismatch:
		return "Not valid: the signature does not match."
	case len(r.Problems) > 0:
		return "Not valid: " + r.Problems[0].Message + "."
	}
	return "Not valid: it has a fault that shows without checking the signature."
}

// Guess says what is likeliest when no cause was found, or returns "".
func (r *Report) Guess() string {
	switch {
	case r.Verdict != Invalid || len(r.Causes) > 0 || len(r.Tried) == 0:
		return ""
	case r.Comparison != nil && r.Comparison.Same:
		return "They sign the right text, so most likely the two sides have different secrets."
	case slices.Contains(r.RuledOut, rightKey):
		return "The key is right, so they signed another text than this request calls for. Ask for the text that their code signs."
	}
	return "Most likely the two sides have different secrets, or the request changed after it was signed. " +
		"A different secret would hide any of the mistakes that were tried."
}

// Coverage says in a sentence what the signature leaves open, or returns "".
func (r *Report) Coverage() string {
	if len(r.NotCovered) == 0 || !r.confirmed {
		return ""
	}
	return "Not covered by the signature: " + strings.Join(r.NotCovered, ", ") + "."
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
	var causes, doubts, problems []string
	for _, c := range r.Causes {
		causes = append(causes, fmt.Sprintf("%s: %s", c.Kind, c.Message))
	}
	for _, d := range r.Doubts {
		doubts = append(doubts, d.String())
	}
	section("Why:", causes)
	section("Warnings:", r.Warnings)
	section("Not checked:", doubts)
	section("Signed text (- expected, + theirs):", renderRows(r.Diff))
	if r.Comparison != nil {
		section("Their canonical string:", strings.Split(strings.TrimSuffix(r.Comparison.String(), "\n"), "\n"))
	}
	if r.ShowsExpected() {
		for _, p := range r.Problems {
			problems = append(problems, p.Message)
		}
		section("Failed checks:", problems)
		section("Expected signed text:", renderRows(rows(r.Expected, Both)))
	}
	section("Ruled out:", r.RuledOut)
	if guess := r.Guess(); guess != "" {
		section("Tried with this secret:", r.Tried)
		b.WriteString("\n" + guess + "\n")
	}
	section("Opened body:", r.OpenedLines())
	notes := r.Notes
	if coverage := r.Coverage(); coverage != "" {
		notes = append(slices.Clip(notes), coverage)
	}
	section("Notes:", notes)
	return b.String()
}

// ShowsExpected reports whether the right canonical string would help the reader:
// the sender's is not known, and the paste is good enough to work it out from.
func (r *Report) ShowsExpected() bool {
	fromPaste := slices.ContainsFunc(r.Doubts, func(d Doubt) bool { return d.Part != SecretPart })
	return !r.Valid && r.Secret == "" && !fromPaste
}

// OpenedLines returns the start of the opened body.
func (r *Report) OpenedLines() []string {
	const longest = 4 << 10
	if taint.Len(r.Opened) == 0 {
		return nil
	}
	return strings.Split(phrase.Clip(toLF(r.Opened.String()), longest), "\n")
}

// String gives the doubt and what to do about it, as sentences.
func (d Doubt) String() string { return sentence(d.Reason) + " " + d.Ask }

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
