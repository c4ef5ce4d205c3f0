// Package theme holds the composer's colours, for dark and light terminals.
package theme

import (
	"strings"

	"charm.land/lipgloss/v2"
)

// Ink is a style reduced to its escape sequence. A frame paints thousands of
// short runs, and lipgloss.Style.Render measures each one.
type Ink string

// Paint returns text in this ink. The text must already be printable.
func (i Ink) Paint(text string) string {
	if i == "" || text == "" {
		return text
	}
	return string(i) + text + "\x1b[m"
}

func ink(style lipgloss.Style) Ink {
	sequence, _, _ := strings.Cut(style.Render("x"), "x")
	return Ink(sequence)
}

// Theme names inks by purpose. Inks add up: Muted + Bold is both. Whatever
// colour alone would tell is also told by an attribute or a symbol, for NO_COLOR.
type Theme struct {
	// Faint is for rules and what is behind a dialog: it is too pale for words
	// that must be read. Every other ink has 4.5:1 against its background.
	Bold, Muted, Faint, Accent Ink
	Good, Warn, Bad            Ink
	// Selected is the row with the cursor; Marked is that row when its pane has
	// no focus.
	Selected, Marked Ink
	// Selection is selected text, Match a search hit, Changed what the last
	// keystroke altered.
	Selection, Match, Changed Ink
	Badge, Alarm, Tab         Ink

	// Syntax colours.
	Key, String, Number, Keyword, Punctuation, Comment Ink
	Variable, UnknownVariable, SyntaxError, Control    Ink

	// Parts colour the parts of a canonical string, in turn.
	Parts []Ink
}

// New returns the theme for a dark or a light background.
func New(dark bool) *Theme {
	pick := lipgloss.LightDark(dark)
	fg := func(onLight, onDark string) Ink {
		return ink(lipgloss.NewStyle().Foreground(pick(lipgloss.Color(onLight), lipgloss.Color(onDark))))
	}
	bg := func(onLight, onDark string) Ink {
		return ink(lipgloss.NewStyle().Background(pick(lipgloss.Color(onLight), lipgloss.Color(onDark))))
	}
	const bold, underline, reverse Ink = "\x1b[1m", "\x1b[4m", "\x1b[7m"
	var (
		blue   = fg("#1f5fc4", "#7aa7ff")
		green  = fg("#1d7535", "#8fd08a")
		amber  = fg("#8f5a00", "#e8bd6d")
		red    = fg("#c0232c", "#ff7b82")
		violet = fg("#7a3fc0", "#c6a3ff")
		teal   = fg("#0b7280", "#6fd3d9")
		orange = fg("#a8460b", "#ffa470")
		muted  = fg("#5f6673", "#9ca4b3")
	)
	return &Theme{
		Bold: bold, Muted: muted, Faint: fg("#9aa1ad", "#596273"), Accent: blue,
		Good: green, Warn: amber, Bad: red,
		Selected: blue + reverse, Marked: bold + bg("#e3e7ee", "#2c3340"),
		Selection: reverse, Match: amber + reverse, Changed: underline + bg("#fdf0c2", "#403a22"),
		Badge: blue + reverse + bold, Alarm: red + reverse + bold, Tab: blue + bold + underline,
		Key: blue, String: green, Number: orange, Keyword: violet, Punctuation: muted, Comment: muted,
		Variable: teal + bold, UnknownVariable: red + underline, SyntaxError: red + reverse, Control: muted,
		Parts: []Ink{blue, green, amber, violet, teal, orange},
	}
}
