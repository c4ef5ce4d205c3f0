package export

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"sigpost/internal/text/printable"
)

// hexLine is the bytes in one line of a binary value.
const hexLine = 32

// markdown builds a page. Other people's text must pass through prose, cell,
// codeSpan or value.
type markdown struct{ blocks []string }

func (m *markdown) String() string { return strings.Join(m.blocks, "\n\n") + "\n" }

func (m *markdown) paragraph(text string) {
	if text != "" {
		m.blocks = append(m.blocks, text)
	}
}

func (m *markdown) table(headings []string, rows [][]string) {
	var lines []string
	for _, row := range slices.Concat([][]string{headings, slices.Repeat([]string{"---"}, len(headings))}, rows) {
		lines = append(lines, "| "+strings.Join(row, " | ")+" |")
	}
	m.paragraph(strings.Join(lines, "\n"))
}

func (m *markdown) fence(language, text string) {
	fence := backticks(text, 3)
	m.paragraph(fence + language + "\n" + text + "\n" + fence)
}

// value shows exact bytes with their length.
func (m *markdown) value(subject, value string) {
	switch {
	case value == "":
		m.paragraph(subject + " is empty.")
	case isText(value):
		m.paragraph(fmt.Sprintf("%s, of length %d:", subject, len(value)))
		m.fence("text", explicitLines(value))
	default:
		m.paragraph(fmt.Sprintf("%s is binary, of length %d. In hex:", subject, len(value)))
		var lines []string
		for line := range slices.Chunk([]byte(value), hexLine) {
			lines = append(lines, hex.EncodeToString(line))
		}
		m.fence("text", strings.Join(lines, "\n"))
	}
}

func isText(value string) bool {
	return utf8.ValidString(value) && !strings.ContainsFunc(value, func(r rune) bool { return r < ' ' && !strings.ContainsRune("\n\r\t", r) })
}

// explicit writes any bytes on one line, with nothing invisible, in a form that can be undone.
func explicit(text string) string {
	var b strings.Builder
	for at := 0; at < len(text); {
		standIn, size := printable.Substitute(text[at:])
		switch short := strings.IndexByte("\n\r\t\\", text[at]); {
		case short >= 0:
			b.WriteString(`\` + `nrt\`[short:short+1])
		case standIn != "" || text[at:] == " ":
			for _, c := range []byte(text[at : at+size]) {
				fmt.Fprintf(&b, `\x%02x`, c)
			}
		default:
			b.WriteString(text[at : at+size])
		}
		at += size
	}
	return b.String()
}

// explicitLines is explicit, with a line break after each line feed.
func explicitLines(text string) string {
	var lines []string
	for line := range strings.Lines(text) {
		lines = append(lines, explicit(line))
	}
	return strings.Join(lines, "\n")
}

// cell shows a value in a table.
func cell(value string) string {
	switch {
	case value == "":
		return "*empty*"
	case !isText(value):
		return "hex " + codeSpan(hex.EncodeToString([]byte(value)))
	}
	return strings.ReplaceAll(codeSpan(explicit(value)), "|", `\|`)
}

func codeSpan(text string) string {
	text = printable.Line(text)
	if strings.Contains(text, "`") || strings.HasPrefix(text, " ") {
		text = " " + text + " "
	}
	return backticks(text, 1) + text + backticks(text, 1)
}

// backticks returns a run that is longer than any in text.
func backticks(text string, least int) string {
	for _, run := range strings.FieldsFunc(text, func(r rune) bool { return r != '`' }) {
		least = max(least, len(run)+1)
	}
	return strings.Repeat("`", least)
}

// prose keeps a sentence from being read as Markdown or HTML.
func prose(text string) string {
	text = printable.Line(strings.Join(strings.Fields(text), " "))
	var b strings.Builder
	start := true // only digits so far, so a mark could open a list
	for _, r := range text {
		switch {
		case r == '<':
			b.WriteString("&lt;")
		case strings.ContainsRune("\\`*_[]>|#&~$", r), start && strings.ContainsRune("-+=.)", r):
			b.WriteString(`\` + string(r))
		default:
			b.WriteRune(r)
		}
		start = start && '0' <= r && r <= '9'
	}
	return b.String()
}
