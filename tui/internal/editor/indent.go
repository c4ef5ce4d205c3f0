package editor

import (
	"strings"

	"sigpost/tui/internal/typeset"
)

// openerReach is how far back a closing bracket looks for its partner.
const openerReach = 64 << 10

func indentOf(line string) string { return line[:len(line)-len(strings.TrimLeft(line, " \t"))] }

// breakLine starts a line with this one's indent, and more after an opening bracket.
func (m *Model) breakLine() {
	from, _ := m.selected()
	line := m.text[typeset.LineStart(m.text, from):from]
	indent := indentOf(line)
	switch {
	case !strings.HasSuffix(line, "{") && !strings.HasSuffix(line, "["):
	case strings.HasSuffix(indent, "\t"):
		indent += "\t"
	default:
		indent += "  "
	}
	m.Insert(m.breaks.newline() + indent)
}

// typeText puts in what a key types. A closing bracket that starts a line moves back
// under the line that opened it.
func (m *Model) typeText(text string) {
	from, to := m.selected()
	if !m.oneLine && (text == "}" || text == "]") {
		start := typeset.LineStart(m.text, from)
		line := m.text[start:from]
		if line != "" && line == indentOf(line) {
			indent, found := m.openerIndent(start)
			if found && strings.HasPrefix(line, indent) {
				from = start + len(indent)
			}
		}
	}
	m.edit(from, to, text, typing)
}

// openerIndent returns the indent of the line with the last bracket that is still
// open at the start of a line.
func (m *Model) openerIndent(lineStart int) (string, bool) {
	depth := 0
	for end := lineStart; end > 0 && lineStart-end < openerReach; {
		start := typeset.LineStart(m.text, end-1)
		line := m.text[start:end]
		found := brackets(line)
		for i := len(found) - 1; i >= 0; i-- {
			if found[i] == '}' || found[i] == ']' {
				depth++
			} else {
				depth--
			}
			if depth < 0 {
				return indentOf(line), true
			}
		}
		end = start
	}
	return "", false
}

// brackets returns those of a line that are not in a string.
func brackets(line string) []byte {
	var found []byte
	quoted := false
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case quoted && c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case !quoted && strings.IndexByte("{}[]", c) >= 0:
			found = append(found, c)
		}
	}
	return found
}
