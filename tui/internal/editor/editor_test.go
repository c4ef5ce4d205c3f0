package editor

import (
	"strings"
	"testing"

	"sigpost/tui/internal/typeset/typesettest"
)

// open returns a focused editor whose cursor is where marked has a "|".
func open(m *Model, marked string) *Model {
	before, after, _ := strings.Cut(marked, "|")
	m.SetSize(14, 4)
	m.Focus()
	m.SetText(before + after)
	m.GoTo(len(before))
	return m
}

func marked(m *Model) string { return m.text[:m.cursor] + "|" + m.text[m.cursor:] }

func press(m *Model, keys string) {
	for name := range strings.FieldsSeq(keys) {
		m.Update(typesettest.Key(name))
	}
}

func TestKeys(t *testing.T) {
	for _, c := range []struct{ before, keys, after string }{
		{"a\r\n|b", "backspace", "a|b"},
		{"a|\r\nb", "right", "a\r\n|b"},
		{"\rx|\n", "backspace", "|\r\n"},
		{"|👩‍👩‍👧e\u0301\xff", "delete right", "e\u0301|\xff"},
		{"🇦🇺🇳🇿|", "backspace", "🇦🇺|"},
		{"|ab\r\ncd", "end", "ab|\r\ncd"},
		{"  ab|", "home", "  |ab"},
		{"  ab|", "home home", "|  ab"},
		{"a\r\n\t{|", "enter", "a\r\n\t{\r\n\t\t|"},
		{"  [|", "enter", "  [\n    |"},
		{`"pay_id": 12|`, "ctrl+w alt+backspace", `"pay_id|`},
		{"|one two", "alt+f ctrl+right alt+b", "one |two"},
		{"a\nb|c\nd", "ctrl+u ctrl+k", "a\n|\nd"},
		{"a|\r\nb", "ctrl+k", "a|b"},
		{"abcd|\nx\n漢字漢", "down down", "abcd\nx\n漢字|漢"},
		{"01|23456789abcd", "down", "0123456789ab|cd"},
		{"|1\n2\n3\n4\n5", "pgdown", "1\n2\n3\n|4\n5"},
		{"a|bc", "shift+right shift+right x", "ax|"},
		{"a|bc", "shift+end left", "a|bc"},
		{"one two|", "ctrl+shift+left delete", "one |"},
		{"a\n|b", "ctrl+a x ctrl+z", "a\nb|"},
		{"|", "a b , c d ctrl+z", "ab,|"},
		{"|", "a b left c ctrl+z", "a|b"},
		{"|", "a b ctrl+z ctrl+y", "ab|"},
		{"|", "a ctrl+z b ctrl+y", "b|"},
		{"ab cd|", "backspace backspace backspace ctrl+z ctrl+z", "ab cd|"},
	} {
		m := open(New(), c.before)
		if press(m, c.keys); marked(m) != c.after {
			t.Errorf("%q after %s: got %q, want %q", c.before, c.keys, marked(m), c.after)
		}
	}
}

func TestKeysLeftToTheApp(t *testing.T) {
	const always = "tab shift+tab esc f1 ctrl+c ctrl+r ctrl+s ctrl+p ctrl+n ctrl+o ctrl+g ctrl+t ctrl+f ctrl+l ctrl+e ctrl+x alt+1 up down"
	for m, keys := range map[*Model]string{New(): always, NewLine(): always + " enter pgup pgdown"} {
		open(m, "a|b")
		for name := range strings.FieldsSeq(keys) {
			if m.Update(typesettest.Key(name)) || marked(m) != "a|b" {
				t.Errorf("%s was taken, leaving %q", name, marked(m))
			}
		}
	}
}

func TestPaste(t *testing.T) {
	for _, c := range []struct {
		m                    *Model
		before, paste, after string
	}{
		{New(), "|", "a\r\tb\r", "a\n\tb\n|"},
		{New(), "x\r\n|", "a\rb\r\nc\n", "x\r\na\r\nb\r\nc\r\n|"},
		{NewLine(), "|", "\r\n a\rb \r", " a\nb |"},
	} {
		if open(c.m, c.before).Paste(c.paste); marked(c.m) != c.after {
			t.Errorf("pasting %q: got %q, want %q", c.paste, marked(c.m), c.after)
		}
	}
}

func TestLineEnding(t *testing.T) {
	m := open(New(), "a\r\nb\nc|\rd")
	expect := func(style LineEnding, text string) {
		t.Helper()
		if m.LineEnding() != style || marked(m) != text {
			t.Errorf("got %s %q, want %s %q", m.LineEnding(), marked(m), style, text)
		}
	}
	m.SetLineEnding(CRLF)
	expect(CRLF, "a\r\nb\r\nc|\rd")
	m.SetLineEnding(LF)
	expect(LF, "a\nb\nc|\rd")
	press(m, "ctrl+z ctrl+z")
	expect(Mixed, "a\r\nb\nc|\rd")

	open(m, "|").SetLineEnding(CRLF)
	press(m, "enter")
	expect(CRLF, "\r\n|")
}

func TestReplaceAllKeepsThePlace(t *testing.T) {
	m := open(New(), `{"a":1|,"b":2}`)
	m.ReplaceAll("{\n  \"a\": 1,\n  \"b\": 2\n}")
	if line, column := m.Position(); line != 2 || column != 9 {
		t.Errorf("cursor at %d:%d, want 2:9", line, column)
	}
	if m.Undo(); marked(m) != `{"a":1|,"b":2}` {
		t.Errorf("undo gave %q", marked(m))
	}
}

func TestUndoIsBounded(t *testing.T) {
	m, steps := New(), 0
	for i := range 12 {
		m.ReplaceAll(strings.Repeat(string(rune('a'+i)), maxUndoBytes/8))
	}
	for m.Undo() {
		steps++
	}
	if steps != 4 {
		t.Errorf("%d steps kept, want 4", steps)
	}
}

func TestVariables(t *testing.T) {
	for _, c := range []struct{ before, prefix, after string }{
		{`"{{cur|"`, "cur", `"{{name}}|"`},
		{`{"a":{{|}`, "", `{"a":{{name}}|}`},
		{`{{ $u|uid }}/x`, "$u", `{{ name}}|/x`},
		{`{{a|/{{b}}`, "a", `{{name}}|/{{b}}`},
	} {
		m := open(New(), c.before)
		prefix, ok := m.PartialVariable()
		m.CompleteVariable("name")
		if name, _ := m.VariableAtCursor(); !ok || prefix != c.prefix || marked(m) != c.after || name != "name" {
			t.Errorf("%q: prefix %q, completed to %q, cursor on %q", c.before, prefix, marked(m), name)
		}
	}
	m := open(New(), `{{a}} |`)
	_, partial := m.PartialVariable()
	if _, on := m.VariableAtCursor(); partial || on {
		t.Errorf("after a variable: partial %t, on it %t", partial, on)
	}
}
