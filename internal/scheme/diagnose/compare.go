package diagnose

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/redact"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/printable"
)

// contextSize is how many bytes are shown on each side of a difference.
const contextSize = 32

// Difference is where two canonical strings part.
type Difference struct {
	Same bool `json:"same"`
	// Step is the title of the step that their text is closest to, and Part the
	// label of the part that holds the first difference.
	Step string `json:"step"`
	Part string `json:"part,omitempty"`
	// Offset counts bytes from 0; Line and Column count from 1. A difference
	// inside a secret is placed at the secret's start.
	Offset int `json:"offset"`
	Line   int `json:"line"`
	Column int `json:"column"`
	// Before is the shared text that leads up to the difference; Expected and
	// Theirs are what follows it. Secrets are masked, control characters are not.
	Before   string `json:"before"`
	Expected string `json:"expected"`
	Theirs   string `json:"theirs"`
	// Message says it all in a sentence; Hints name a likely cause.
	Message string   `json:"message"`
	Hints   []string `json:"hints,omitempty"`
}

// Compare finds the first byte at which their canonical string differs from
// ours. Of the trace's texts it takes the closest. It is for someone who holds
// the secret: Same confirms a guess. mask, which may be nil, is applied before
// the excerpts are cut, since half a secret cannot be recognised.
func Compare(theirs string, ours eval.Trace, mask *redact.Redactor) Difference {
	readings := []string{theirs}
	if strings.Contains(theirs, `\n`) && !strings.Contains(strings.TrimRight(theirs, "\r\n"), "\n") {
		readings = append(readings, unescapeLines(theirs, strings.Contains(ours.Canonical().Reveal(), `\n`)))
	}
	var best eval.Step
	text, bestScore := theirs, -1
	for _, step := range textSteps(ours) {
		for _, reading := range readings {
			if score := closeness(reading, step.Value.Reveal()); score > bestScore {
				best, text, bestScore = step, reading, score
			}
		}
	}
	d := locate(text, best, mask)
	if text != theirs {
		d.Hints = append(d.Hints, `Each \n was read as a line feed, as a log prints it. If the code signs a backslash and an n, that is a mistake.`)
	}
	return d
}

// unescapeLines undoes a log's escapes. If the text should hold \n itself, the
// log has doubled that backslash.
func unescapeLines(text string, doubled bool) string {
	text = strings.TrimRight(text, "\r\n")
	if len(text) >= 2 && strings.ContainsAny(text[:1], `"'`) && text[0] == text[len(text)-1] {
		text, doubled = text[1:len(text)-1], true
	}
	pairs := []string{`\n`, "\n", `\r`, "\r"}
	if doubled {
		pairs = append(pairs, `\\`, `\`, `\"`, `"`, `\t`, "\t")
	}
	return strings.NewReplacer(pairs...).Replace(text)
}

// textSteps returns the canonical string, and then the other steps that someone
// might take for it: joined parts, and what is made from those without a hash.
func textSteps(trace eval.Trace) []eval.Step {
	var steps []eval.Step
	for _, step := range trace {
		labelled := slices.ContainsFunc(step.Value.Spans(), func(s taint.Span) bool { return s.Label != "" })
		switch {
		case step.Name == syntax.CanonicalStep:
			steps = slices.Insert(steps, 0, step)
		case labelled, taint.HasSecret(step.Value) && taint.Len(step.Input) > 0 && step.Input.Reveal() == trace.Canonical().Reveal() && step.Name != syntax.SignatureStep:
			steps = append(steps, step)
		}
	}
	return steps
}

// closeness counts the bytes that two texts share at their starts and ends.
func closeness(a, b string) int {
	if a == b {
		return 2*len(a) + 1
	}
	start, end := commonPrefix(a, b), 0
	for start+end < min(len(a), len(b)) && a[len(a)-1-end] == b[len(b)-1-end] {
		end++
	}
	return start + end
}

func locate(theirs string, step eval.Step, mask *redact.Redactor) Difference {
	ours := step.Value
	d := Difference{Step: cmp.Or(step.Title, step.Name, syntax.CanonicalStep)}
	if name, hole := taint.FirstUnknown(ours); hole {
		d.Message = fmt.Sprintf("There is nothing to compare with until %s has a value.", name)
		return d
	}
	if theirs == ours.Reveal() {
		d.Same, d.Message = true, fmt.Sprintf("The text is the same as the step %q, byte for byte. Look at the key and at what is done next.", d.Step)
		return d
	}
	d.Offset = commonPrefix(theirs, ours.Reveal())
	span, start := spanAt(ours, d.Offset)
	if d.Part = span.Label; span.Secret {
		d.Offset = start
	}
	shared := taint.Slice(ours, 0, d.Offset).Reveal()
	d.Line, d.Column = 1+strings.Count(shared, "\n"), 1+utf8.RuneCountInString(shared[strings.LastIndexByte(shared, '\n')+1:])

	at, shown := runeStart(ours.Reveal(), d.Offset), mask.Text(ours)
	d.Before = taint.Slice(shown, runeStart(shared, max(0, at-contextSize)), at).String()
	d.Expected = taint.Slice(shown, at, runeStart(ours.Reveal(), at+contextSize)).String()
	d.Theirs = theirContext(theirs, ours, at, mask)
	d.Message = fmt.Sprintf("The first difference is at byte %d (line %d, column %d)", d.Offset+1, d.Line, d.Column)
	if d.Part != "" {
		d.Message += fmt.Sprintf(", in the part %q", d.Part)
	}
	if step.Name != syntax.CanonicalStep {
		d.Message += fmt.Sprintf(" of the step %q", d.Step)
	}
	d.Message += "."
	if span.Secret {
		d.Hints = []string{"The difference is in secret text, which is not shown."}
	} else if hint := hintFor(theirs[d.Offset:], ours.Reveal()[d.Offset:]); hint != "" {
		d.Hints = []string{hint}
	}
	return d
}

// spanAt returns the span that holds an offset, or the last one, and where it starts.
func spanAt(text taint.Text, offset int) (found taint.Span, start int) {
	at := 0
	for _, span := range text.Spans() {
		if size := len(span.Reveal()); size > 0 && at <= offset {
			found, start, at = span, at, at+size
		}
	}
	return found, start
}

// theirContext shows their text from an offset. Where a secret is still to come,
// theirs may be anywhere and need not be ours, so only one character is shown.
func theirContext(theirs string, ours taint.Text, at int, mask *redact.Redactor) string {
	var secrets []string
	for _, span := range ours.Spans() {
		if span.Secret {
			secrets = append(secrets, span.Reveal())
		}
	}
	text := mask.With(secrets...).Text(taint.Plain(theirs))
	_, size := utf8.DecodeRuneInString(theirs[at:])
	switch span, _ := spanAt(ours, at); {
	case at == len(theirs):
		return ""
	case span.Secret:
		return taint.Mask
	case taint.HasSecret(taint.Slice(ours, at, taint.Len(ours))):
		return taint.Slice(text, at, at+size).String() + "…"
	}
	return taint.Slice(text, at, runeStart(theirs, at+contextSize)).String()
}

// hintFor looks at what is left of each text from their first difference.
func hintFor(theirs, ours string) string {
	switch {
	case ours == "" && strings.Trim(theirs, "\r\n") == "":
		return "Their text has a final newline. If the paste added it, the two are the same."
	case ours == "":
		return "Their text goes on after the expected one ends."
	case theirs == "":
		return "Their text ends early."
	case strings.HasPrefix(theirs, "\r\n") && ours[0] == '\n':
		return "Their lines end in CRLF, not LF, unless the paste changed them."
	case strings.HasPrefix(theirs, `\n`) && ours[0] == '\n':
		return "Their text has a backslash and an n in place of a line feed."
	case strings.HasPrefix(theirs, byteOrderMark):
		return "Their text has a byte-order mark."
	case theirs[0] < utf8.RuneSelf && strings.EqualFold(theirs[:1], ours[:1]):
		return "The letter is in the wrong case."
	case strings.ContainsAny(theirs[:1]+ours[:1], funcs.Whitespace):
		return "The difference is in whitespace."
	}
	return ""
}

// String renders the difference as lines that are safe to print.
func (d Difference) String() string {
	lines := []string{d.Message}
	if d.Line > 0 {
		indent := strings.Repeat(" ", utf8.RuneCountInString(printable.Line(d.Before)))
		lines = append(lines, "  expected  "+d.Before+d.Expected, "  theirs    "+d.Before+d.Theirs, "            "+indent+"^")
	}
	var b strings.Builder
	for _, line := range append(lines, d.Hints...) {
		b.WriteString(printable.Line(line) + "\n")
	}
	return b.String()
}
