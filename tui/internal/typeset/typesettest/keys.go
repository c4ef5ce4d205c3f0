package typesettest

import (
	"strings"

	tea "charm.land/bubbletea/v2"
)

// Key returns the press of a key with a name such as "x" or "ctrl+shift+left".
func Key(name string) tea.KeyPressMsg {
	modifiers := map[string]tea.KeyMod{"ctrl": tea.ModCtrl, "alt": tea.ModAlt, "shift": tea.ModShift}
	codes := map[string]rune{
		"up": tea.KeyUp, "down": tea.KeyDown, "left": tea.KeyLeft, "right": tea.KeyRight,
		"home": tea.KeyHome, "end": tea.KeyEnd, "pgup": tea.KeyPgUp, "pgdown": tea.KeyPgDown,
		"enter": tea.KeyEnter, "backspace": tea.KeyBackspace, "delete": tea.KeyDelete,
		"tab": tea.KeyTab, "esc": tea.KeyEscape, "space": tea.KeySpace,
		"f1": tea.KeyF1, "f2": tea.KeyF2, "f5": tea.KeyF5, "f6": tea.KeyF6, "f9": tea.KeyF9,
	}
	var key tea.KeyPressMsg
	for part := range strings.SplitSeq(name, "+") {
		key.Mod |= modifiers[part]
		name = part
	}
	if key.Code = codes[name]; key.Code == 0 {
		key.Code = []rune(name)[0]
		if key.Mod == 0 {
			key.Text = name
		}
	}
	return key
}
