package editor

import (
	"strings"
	"unicode/utf8"

	tea "charm.land/bubbletea/v2"

	"sigpost/tui/internal/typeset"
)

// Update handles a key, and reports whether it is one that the editor uses. Up
// and down are not, on the first and last row; nor is enter in a one-line field.
func (m *Model) Update(key tea.KeyPressMsg) bool {
	if key.Text != "" && (!key.Mod.Contains(tea.ModCtrl) && !key.Mod.Contains(tea.ModAlt) || key.Mod.Contains(tea.ModCtrl|tea.ModAlt)) {
		// Windows reports AltGr as ctrl and alt together.
		m.typeText(key.Text)
		return true
	}
	name := key.Keystroke()
	unshifted := strings.Replace(name, "shift+", "", 1)
	return m.command(name) || m.erase(unshifted) || m.move(unshifted, name != unshifted)
}

func (m *Model) command(key string) bool {
	switch key {
	case "ctrl+a":
		m.SelectAll()
	case "ctrl+z":
		m.Undo()
	case "ctrl+y", "ctrl+shift+z":
		m.Redo()
	case "enter", "shift+enter":
		if m.oneLine {
			return false
		}
		m.breakLine()
	default:
		return false
	}
	return true
}

func (m *Model) erase(key string) bool {
	target, kind := 0, other
	switch key {
	case "backspace", "ctrl+h":
		target, kind = typeset.Previous(m.text, m.cursor), erasing
	case "delete", "ctrl+d":
		target, kind = typeset.Next(m.text, m.cursor), erasing
	case "ctrl+w", "alt+backspace", "ctrl+backspace":
		target = m.wordLeft()
	case "alt+d", "alt+delete", "ctrl+delete":
		target = m.wordRight()
	case "ctrl+u":
		target = min(m.lineStart(), typeset.Previous(m.text, m.cursor))
	case "ctrl+k":
		target = max(m.lineEnd(), typeset.Next(m.text, m.cursor))
	default:
		return false
	}
	if m.anchor != m.cursor {
		m.DeleteSelection()
	} else {
		m.edit(min(target, m.cursor), max(target, m.cursor), "", kind)
	}
	return true
}

func (m *Model) move(key string, extend bool) bool {
	from, to := m.selected()
	collapse := from != to && !extend
	target := 0
	switch key {
	case "left":
		if target = from; !collapse {
			target = typeset.Previous(m.text, m.cursor)
		}
	case "right":
		if target = to; !collapse {
			target = typeset.Next(m.text, m.cursor)
		}
	case "ctrl+left", "alt+left", "alt+b":
		target = m.wordLeft()
	case "ctrl+right", "alt+right", "alt+f":
		target = m.wordRight()
	case "home":
		target = m.home()
	case "end":
		target = m.lineEnd()
	case "ctrl+home":
	case "ctrl+end":
		target = len(m.text)
	default:
		return !m.oneLine && m.moveVertically(key, extend)
	}
	m.moveTo(target, extend)
	return true
}

func (m *Model) moveVertically(key string, extend bool) bool {
	rows := 1
	switch key {
	case "up":
		rows = -1
	case "down":
	case "pgup":
		rows = -max(m.height-1, 1)
		m.Scroll(rows)
	case "pgdown":
		rows = max(m.height-1, 1)
		m.Scroll(rows)
	default:
		return false
	}
	layout := m.layout()
	row := layout.At(m.cursor)
	goal := m.goal
	if goal < 0 {
		goal = typeset.Width(m.text[row.Start:m.cursor])
	}
	switch target := layout.Move(row, rows); {
	case target != row:
		m.moveTo(m.offsetIn(target, goal), extend)
		m.goal = goal
	case !extend && (key == "up" || key == "down"):
		return false
	case rows < 0:
		m.moveTo(0, extend)
	default:
		m.moveTo(len(m.text), extend)
	}
	return true
}

func (m *Model) lineStart() int {
	if m.oneLine {
		return 0
	}
	return typeset.LineStart(m.text, m.cursor)
}

func (m *Model) lineEnd() int {
	if m.oneLine {
		return len(m.text)
	}
	return typeset.LineEnd(m.text, m.cursor)
}

// home is the end of the line's indent, or from there the start of the line.
func (m *Model) home() int {
	start := m.lineStart()
	indented := typeset.Floor(m.text, len(m.text)-len(strings.TrimLeft(m.text[start:], " \t")))
	if m.oneLine || m.cursor == indented {
		return start
	}
	return indented
}

type runeClass uint8

const (
	blank runeClass = iota
	lineBreak
	word
	symbol
)

func classOf(r rune) runeClass {
	switch {
	case r == ' ', r == '\t':
		return blank
	case r == '\r', r == '\n':
		return lineBreak
	case isWordRune(r):
		return word
	}
	return symbol
}

// wordLeft skips blanks and then a run of letters or of symbols. A masked field
// is one word, so that the cursor tells nothing of what it holds.
func (m *Model) wordLeft() int {
	if m.Masked {
		return 0
	}
	before := strings.TrimRight(m.text[:m.cursor], " \t")
	last, _ := utf8.DecodeLastRuneInString(before)
	class := classOf(last)
	switch {
	case class == lineBreak && len(before) < m.cursor:
		return len(before)
	case class == lineBreak:
		return typeset.Previous(m.text, m.cursor)
	}
	return typeset.Floor(m.text, len(strings.TrimRightFunc(before, func(r rune) bool { return classOf(r) == class })))
}

func (m *Model) wordRight() int {
	if m.Masked {
		return len(m.text)
	}
	after := strings.TrimLeft(m.text[m.cursor:], " \t")
	first, _ := utf8.DecodeRuneInString(after)
	if class := classOf(first); class != lineBreak {
		after = strings.TrimLeftFunc(after, func(r rune) bool { return classOf(r) == class })
	}
	return max(typeset.Floor(m.text, len(m.text)-len(after)), typeset.Next(m.text, m.cursor))
}
