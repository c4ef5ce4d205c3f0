package ui

import "testing"

func TestParseKey(t *testing.T) {
	for written, want := range map[string]string{
		"ctrl+r": "ctrl+r", "Alt+Ctrl+X": "ctrl+alt+x", "F5": "f5", "N": "N", "shift+n": "N", "+": "+", "ctrl++": "ctrl++", "Shift+Tab": "shift+tab",
		"ctlr+r": "", "ctrl-r": "", "ctrl+": "", "f25": "", "return": "", "": "", "ctrl+ctrl+a": "",
	} {
		if got, ok := ParseKey(written); ok != (want != "") || ok && got != want {
			t.Errorf("ParseKey(%q) = %q, %v; want %q", written, got, ok, want)
		}
	}
}
