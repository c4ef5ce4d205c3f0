package diagnose

import (
	"strings"

	"github.com/aymanbagabas/go-udiff/lcs"

	"sigpost/internal/secret/taint"
)

// diff compares masked text, so that its shape tells nothing of a secret.
func diff(expected, theirs taint.Text) []DiffLine {
	if expected.String() == theirs.String() {
		return nil
	}
	ours, others := rows(expected, Expected), rows(theirs, Theirs)
	var lines []DiffLine
	at := 0
	shared := func(end int) {
		for _, line := range ours[at:end] {
			line.Side = Both
			lines = append(lines, line)
		}
	}
	for _, d := range lcs.DiffLines(masked(ours), masked(others)) {
		shared(d.Start)
		lines = append(append(lines, ours[d.Start:d.End]...), others[d.ReplStart:d.ReplEnd]...)
		at = d.End
	}
	shared(len(ours))
	return lines
}

func masked(lines []DiffLine) []string {
	texts := make([]string, len(lines))
	for i, line := range lines {
		texts[i] = line.Text.String()
	}
	return texts
}

// rows cuts text after each line feed and between parts. A secret stays whole.
func rows(text taint.Text, side Side) []DiffLine {
	const most = 2000 // the last row takes the rest
	var lines []DiffLine
	var pieces []taint.Text
	label := ""
	flush := func() {
		if line := taint.Concat(pieces...); taint.Len(line) > 0 {
			lines = append(lines, DiffLine{side, label, taint.Label(line, label)})
		}
		pieces = nil
	}
	for _, span := range text.Spans() {
		if span.Label != label {
			flush()
			label = span.Label
		}
		switch rest := span.Reveal(); {
		case span.Unknown:
			pieces = append(pieces, taint.Unknown(rest))
		case span.Secret:
			pieces = append(pieces, taint.Secret(rest))
		default:
			for end := strings.IndexByte(rest, '\n'); end >= 0 && len(lines) < most; end = strings.IndexByte(rest, '\n') {
				pieces, rest = append(pieces, taint.Plain(rest[:end+1])), rest[end+1:]
				flush()
			}
			pieces = append(pieces, taint.Plain(rest))
		}
	}
	flush()
	return lines
}
