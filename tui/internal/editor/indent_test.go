package editor

import (
	"testing"

	"sigpost/tui/internal/typeset/typesettest"
)

func TestClosingBracketsLineUpWithTheirOpeners(t *testing.T) {
	for typed, want := range map[string]string{
		"{\n\"a\": [\n1\n],\n\"b\": {}\n}": "{\n  \"a\": [\n    1\n  ],\n  \"b\": {}\n}",
		"{\n\"a\": \"{[\\\"{\"\n}":         "{\n  \"a\": \"{[\\\"{\"\n}",
		"[\n{\n{{id}}\n\b\b}\n]":           "[\n  {\n    {{id}}\n  }\n]",
		"\t[\n1\n]":                        "\t[\n\t\t1\n\t]",
		"  no opener\n}":                   "  no opener\n  }",
	} {
		m := New()
		for _, r := range typed {
			name, special := map[rune]string{'\n': "enter", '\b': "backspace"}[r]
			if !special {
				name = string(r)
			}
			m.Update(typesettest.Key(name))
		}
		if m.Text() != want {
			t.Errorf("typing %q gave %q, want %q", typed, m.Text(), want)
		}
		for m.Undo() {
			continue
		}
		if m.Text() != "" {
			t.Errorf("undoing %q left %q", typed, m.Text())
		}
	}
}
