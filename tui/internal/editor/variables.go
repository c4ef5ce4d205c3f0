package editor

import (
	"strings"

	"sigpost/internal/text/placeholder"
	"sigpost/tui/internal/typeset"
)

// variableReach is more than the length of the longest {{variable}}.
const variableReach = 256

// VariableAtCursor returns the name of the {{variable}} that the cursor is in or beside.
func (m *Model) VariableAtCursor() (name string, ok bool) {
	from := max(0, m.cursor-variableReach)
	for ref := range placeholder.All(m.text[from:min(len(m.text), m.cursor+variableReach)]) {
		if from+ref.Start <= m.cursor && m.cursor <= from+ref.End {
			name, ok = ref.Name, !m.Masked
		}
	}
	if !ok {
		return "", false
	}
	return name, true
}

// PartialVariable returns what has been typed of a name, which may be nothing,
// between an open "{{" and the cursor.
func (m *Model) PartialVariable() (prefix string, ok bool) {
	before := m.text[max(0, m.cursor-variableReach):m.cursor]
	open := strings.LastIndex(before, "{{")
	if open < 0 || m.Masked || m.anchor != m.cursor {
		return "", false
	}
	prefix = strings.TrimLeft(before[open+2:], " ")
	if name := strings.TrimPrefix(prefix, "$"); name != "" && !placeholder.IsName(name) {
		return "", false
	}
	return prefix, true
}

// CompleteVariable replaces the partial name with name and closes its braces.
func (m *Model) CompleteVariable(name string) {
	prefix, ok := m.PartialVariable()
	if !ok {
		return
	}
	from, to := m.cursor-len(prefix), m.cursor
	// Inside a variable that is already closed, the rest of it goes too.
	rest, _, closed := strings.Cut(m.text[to:min(len(m.text), to+variableReach)], "}}")
	if tail := strings.TrimPrefix(strings.TrimRight(rest, " "), "$"); closed && (tail == "" || placeholder.IsName(tail)) {
		to += len(rest) + len("}}")
	}
	m.edit(from, to, name+"}}", other)
}

func (m *Model) markVariables(canvas *typeset.Canvas) {
	text, offset := canvas.Around(variableReach)
	for ref := range placeholder.All(text) {
		role := typeset.Variable
		if m.Known != nil && !m.Known(ref.Name) {
			role = typeset.UnknownVariable
		}
		canvas.Mark(offset+ref.Start, offset+ref.End, role)
	}
}
