package diagnose

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"sigpost/internal/convert/paste"
	"sigpost/internal/convert/paste/literal"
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

	// text is their string as it was read. finding words the difference as a cause,
	// and is empty if the paste or the secret may account for it.
	text, finding string
}

// Compare finds the first byte at which their canonical string differs from
// ours. Of the trace's texts it takes the closest. It is for someone who holds
// the secret: Same confirms a guess. mask, which may be nil, is applied before
// the excerpts are cut, since half a secret cannot be recognised.
func Compare(theirs string, ours eval.Trace, mask *redact.Redactor) Difference {
	var best eval.Step
	chosen := printedText{text: theirs}
	bestScore := -1
	for _, step := range textSteps(ours) {
		for _, reading := range waysToRead(theirs, step.Value.Reveal()) {
			reading = withOurSecrets(reading, step.Value)
			if score := closeness(reading.text, step.Value.Reveal()); score > bestScore {
				best = step
				chosen = reading
				bestScore = score
			}
		}
	}
	d := locate(chosen.text, best, mask)
	d.text = chosen.text
	d.Hints = append(d.Hints, chosen.hints...)
	return d
}

// printedText is a canonical string, and what was undone to read it.
type printedText struct {
	text  string
	hints []string
}

// waysToRead undoes what printing a string and saving it in a file do.
func waysToRead(theirs, ours string) []printedText {
	readings := []printedText{{text: theirs}}
	bare := trimLineEnding(theirs)
	if bare != theirs && !strings.HasSuffix(ours, "\n") {
		const hint = "Their text has a final newline, which was taken to come from the paste. If their code signs it, that is the mistake."
		readings[0] = printedText{text: bare, hints: []string{hint}}
	}
	value, size := literal.Read(bare)
	switch {
	case value != nil && value.Kind == literal.Text && size == len(bare):
		readings = append(readings, printedText{text: value.Text, hints: []string{"The quotes and escapes were undone, as a program prints them."}})
	case strings.Contains(bare, `\n`) && !strings.Contains(bare, "\n"):
		const hint = `Each \n was read as a line feed, as a log prints it. If the code signs a backslash and an n, that is a mistake.`
		readings = append(readings, printedText{text: unescapeLines(bare, strings.Contains(ours, `\n`)), hints: []string{hint}})
	}
	return readings
}

// withOurSecrets puts each of our secrets where their text has it redacted, or
// where we have only a stand-in, so that the rest can be compared.
func withOurSecrets(theirs printedText, ours taint.Text) printedText {
	const longestSecret = 512
	whole := ours.Reveal()
	at := 0
	for _, span := range ours.Spans() {
		secret := span.Reveal()
		if span.Secret && secret != "" && strings.HasPrefix(theirs.text, whole[:at]) && !strings.HasPrefix(theirs.text[at:], secret) {
			rest := theirs.text[at:]
			size := resumesAt(rest[:min(len(rest), 4*longestSecret)], whole[at+len(secret):], longestSecret)
			if size >= 0 && (paste.LooksRedacted(rest[:size]) || strings.EqualFold(secret, standIn())) {
				theirs.text = whole[:at] + secret + rest[size:]
				theirs.hints = append(slices.Clip(theirs.hints), "The secret's place in their text was skipped.")
			}
		}
		at += len(secret)
	}
	return theirs
}

// resumesAt returns the offset in text from which it agrees best with after, or -1.
func resumesAt(text, after string, farthest int) int {
	const fewestShared = 3
	if after == "" {
		return len(text)
	}
	best := -1
	shared := min(fewestShared, len(after)) - 1
	for at := range min(len(text), farthest) {
		if size := commonPrefix(text[at:], after); size > shared {
			best = at
			shared = size
		}
	}
	return best
}

// unescapeLines undoes a log's escapes. If the text should hold \n itself, the
// log has doubled that backslash.
func unescapeLines(text string, doubled bool) string {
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
		fromCanonical := taint.Len(step.Input) > 0 && step.Input.Reveal() == trace.Canonical().Reveal()
		switch {
		case step.Name == syntax.CanonicalStep:
			steps = slices.Insert(steps, 0, step)
		case labelled, fromCanonical && taint.HasSecret(step.Value) && step.Name != syntax.SignatureStep:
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
		d.Same = true
		d.Message = fmt.Sprintf("The text is the same as the step %q, byte for byte. Look at the key and at what is done next.", d.Step)
		return d
	}
	d.Offset = commonPrefix(theirs, ours.Reveal())
	span, start := spanAt(ours, d.Offset)
	d.Part = span.Label
	if span.Secret {
		d.Offset = start
	}
	shared := taint.Slice(ours, 0, d.Offset).Reveal()
	d.Line = 1 + strings.Count(shared, "\n")
	d.Column = 1 + utf8.RuneCountInString(shared[strings.LastIndexByte(shared, '\n')+1:])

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
		return d
	}
	hint := hintFor(theirs[d.Offset:], ours.Reveal()[d.Offset:])
	// Until the last secret is past, their text may hold one that is not ours.
	if hint == "" && !taint.HasSecret(taint.Slice(ours, d.Offset, taint.Len(ours))) {
		hint = changeOf(mask.Text(taint.Plain(theirs)), shown, d.Offset)
	}
	if hint != "" {
		d.Hints = []string{hint}
	}
	if !strings.Contains(hint, "paste") {
		where := "differs from the right one"
		if d.Part != "" {
			where += fmt.Sprintf(" in the part %q", d.Part)
		}
		d.finding = strings.TrimSpace("Their canonical string "+where+". "+hint) + " Build it from the request as it is sent."
	}
	return d
}

// changeOf words the difference within one line, if it is short.
func changeOf(theirs, ours taint.Text, at int) string {
	const longest = 40
	theirLine, _, _ := strings.Cut(theirs.Reveal()[at:], "\n")
	ourLine, _, _ := strings.Cut(ours.Reveal()[at:], "\n")
	for theirLine != "" && ourLine != "" && theirLine[len(theirLine)-1] == ourLine[len(ourLine)-1] {
		theirLine = theirLine[:len(theirLine)-1]
		ourLine = ourLine[:len(ourLine)-1]
	}
	extra := taint.Slice(theirs, at, at+len(theirLine)).String()
	lacking := taint.Slice(ours, at, at+len(ourLine)).String()
	isPort := func(text string) bool { return strings.HasPrefix(text, ":") && consistsOf(text[1:], "0123456789") }
	switch {
	case len(extra) > longest || len(lacking) > longest || extra == lacking:
		return ""
	case extra == "/" && lacking == "":
		return "Theirs has an extra slash."
	case extra == "" && lacking == "/":
		return "Theirs lacks a slash."
	case extra == "" && isPort(lacking):
		return "The port, " + lacking + ", is missing from theirs."
	case lacking == "" && isPort(extra):
		return "Theirs has a port, " + extra + ", that was not sent."
	case lacking == "":
		return fmt.Sprintf("Theirs has an extra %q.", extra)
	case extra == "":
		return fmt.Sprintf("Theirs lacks %q.", lacking)
	}
	return fmt.Sprintf("Theirs has %q in place of %q.", extra, lacking)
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
	case theirs == "" && strings.Trim(ours, "\r\n") == "":
		return "Their text lacks the final newline. If the paste dropped it, the two are the same."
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
	case differsInWhitespace(theirs, ours):
		return "The difference is in whitespace."
	}
	return ""
}

// differsInWhitespace reports whether two texts go on alike after some blank space.
func differsInWhitespace(a, b string) bool {
	a = strings.TrimLeft(a, funcs.Whitespace)
	b = strings.TrimLeft(b, funcs.Whitespace)
	return commonPrefix(a, b) >= min(3, max(len(a), len(b)))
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
