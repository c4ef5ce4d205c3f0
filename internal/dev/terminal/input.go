//go:build unix

package terminal

import (
	"fmt"
	"strings"
	"time"
)

// Keys that send one fixed sequence. Escape is sent in the unambiguous form of the
// kitty protocol: a bare ESC could be read as alt with the key that follows.
var fixedKeys = map[string]string{
	"enter": "\r", "tab": "\t", "shift+tab": "\x1b[Z", "esc": "\x1b[27u", "space": " ", "backspace": "\x7f",
	"f1": "\x1bOP", "f2": "\x1bOQ", "f3": "\x1bOR", "f4": "\x1bOS",
}

// Keys whose sequence takes modifiers: its number and its final byte.
var modifiableKeys = map[string]string{
	"up": "1A", "down": "1B", "right": "1C", "left": "1D", "home": "1H", "end": "1F",
	"delete": "3~", "pgup": "5~", "pgdown": "6~", "f5": "15~", "f6": "17~", "f7": "18~", "f8": "19~", "f9": "20~",
}

// sequence returns what xterm sends for a key such as "ctrl+r" or "shift+left".
func sequence(key string) (string, error) {
	if fixed, found := fixedKeys[key]; found {
		return fixed, nil
	}
	base, modifiers := key, 0
	for bit, prefix := range []string{"shift+", "alt+", "ctrl+"} {
		if strings.Contains(base, prefix) {
			base, modifiers = strings.Replace(base, prefix, "", 1), modifiers|1<<bit
		}
	}
	const alt, ctrl = 2, 4
	switch code, found := modifiableKeys[base]; {
	case found:
		return fmt.Sprintf("\x1b[%s;%d%s", code[:len(code)-1], modifiers+1, code[len(code)-1:]), nil
	case len(base) != 1:
	case modifiers == 0:
		return base, nil
	case modifiers == alt:
		return "\x1b" + base, nil
	case modifiers == ctrl:
		return string(base[0] & 0x1f), nil
	}
	return "", fmt.Errorf("no sequence is known for the key %q", key)
}

// release returns the kitty protocol's report that a key has come up, or "" for one
// that the composer lets repeat.
func release(key string) string {
	base := key[strings.LastIndex(key[:len(key)-1], "+")+1:]
	code := map[string]string{"enter": "13u", "space": "32u", "delete": "3~", "f5": "15~", "f6": "17~"}[base]
	if len(base) == 1 {
		code = fmt.Sprintf("%du", strings.ToLower(base)[0])
	}
	if code == "" {
		return ""
	}
	return fmt.Sprintf("\x1b[%s;1:3%s", code[:len(code)-1], code[len(code)-1:])
}

// Press sends keys by name. Between two presses of one key it reports a release, or
// the second would be taken for a repeat.
func (t *Terminal) Press(keys ...string) error {
	for _, key := range keys {
		text, err := sequence(key)
		if err != nil {
			return err
		}
		if strings.HasSuffix(t.typed, text) {
			text = release(key) + text
		}
		if err := t.Type(text); err != nil {
			return err
		}
	}
	return nil
}

// Hold keeps a key down for a time in a terminal that reports no repeats: it comes
// once, again after the delay, and then thirty times a second.
func (t *Terminal) Hold(key string, delay, duration time.Duration) error {
	text, err := sequence(key)
	for elapsed := time.Duration(0); err == nil; {
		err = t.Type(text)
		elapsed += delay
		if elapsed > duration {
			break
		}
		time.Sleep(delay)
		delay = time.Second / 30
	}
	return err
}

// Type sends text as if it were typed.
func (t *Terminal) Type(text string) error {
	if !strings.HasPrefix(text, "\x1b[<") && !strings.HasPrefix(text, "\x1b[200~") { // neither the mouse nor a paste lifts a key
		t.typed = text
	}
	_, err := t.pty.WriteString(text)
	return err
}

// Paste sends a bracketed paste. As terminals do, it turns each line break into CR.
func (t *Terminal) Paste(text string) error {
	return t.Type("\x1b[200~" + strings.NewReplacer("\r\n", "\r", "\n", "\r").Replace(text) + "\x1b[201~")
}

// Click presses and releases the left button on a cell, counted from 0.
func (t *Terminal) Click(x, y int) error { return t.Drag(x, y, x, y) }

// Drag presses the left button on one cell and releases it on another.
func (t *Terminal) Drag(fromX, fromY, toX, toY int) error {
	events := fmt.Sprintf("\x1b[<0;%d;%dM", fromX+1, fromY+1)
	if fromX != toX || fromY != toY {
		events += fmt.Sprintf("\x1b[<32;%d;%dM", toX+1, toY+1)
	}
	return t.Type(events + fmt.Sprintf("\x1b[<0;%d;%dm", toX+1, toY+1))
}

// Wheel turns the wheel over a cell: down for positive notches, up for negative.
func (t *Terminal) Wheel(x, y, notches int) error {
	button := 65
	if notches < 0 {
		button, notches = 64, -notches
	}
	return t.Type(strings.Repeat(fmt.Sprintf("\x1b[<%d;%d;%dM", button, x+1, y+1), notches))
}
