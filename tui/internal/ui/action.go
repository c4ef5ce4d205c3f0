package ui

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Action is the one record of something the user can do. It feeds the key map,
// the footer, the palette and the help.
type Action struct {
	// ID is what the configuration file calls it. An action without one is a mere
	// hint for the footer, whose key the component handles itself.
	ID    string
	Title string
	Keys  []string
	// Hint is its word in the footer; with none, it is not shown there.
	Hint string
	Run  func()
	// Disabled says why it cannot be done now, or is empty.
	Disabled string
	// Repeats says what a key that is held down may do.
	Repeats RepeatLimit
}

// RepeatLimit keeps a held key from doing something again and again.
type RepeatLimit int

// The limits, the strictest last.
const (
	MayRepeat RepeatLimit = iota
	// NotWhileHeld ignores a run of repeats, and takes a quick second press.
	NotWhileHeld
	// NeverRepeats also ignores a press that only might be a repeat. It is for
	// whatever sends or confirms.
	NeverRepeats
)

// Hint returns a footer entry for a key that a component handles itself.
func Hint(key, word string) Action { return Action{Keys: []string{key}, Hint: word} }

// Unless returns reason if ok is false; it is for [Action.Disabled].
func Unless(ok bool, reason string) string {
	if ok {
		return ""
	}
	return reason
}

// Keymap says which keys start which actions.
type Keymap struct {
	// Chosen holds the user's keys, by action ID.
	Chosen map[string][]string
	Host   Host
}

// Keys returns the keys of an action. A default key that the user gave to
// another action is no longer among them.
func (k Keymap) Keys(action Action) []string {
	if keys, remapped := k.Chosen[action.ID]; remapped {
		return keys
	}
	if len(k.Chosen) == 0 || action.ID == "" {
		return action.Keys
	}
	return slices.DeleteFunc(slices.Clone(action.Keys), func(key string) bool {
		for _, taken := range k.Chosen {
			if slices.Contains(taken, key) {
				return true
			}
		}
		return false
	})
}

// Label returns the key to tell the user of, as it is printed, or "". It passes
// over a default key that the host keeps, and a stand-in for it that would type text.
func (k Keymap) Label(action Action) string {
	_, chosen := k.Chosen[action.ID]
	for i, key := range k.Keys(action) {
		if chosen || !k.Host.Keeps(key) && (i == 0 || len(key) > 1) {
			return KeyLabel(key)
		}
	}
	return ""
}

// KeyLabel returns a key's name as a keyboard has it.
func KeyLabel(key string) string {
	if len(key) > 1 && key[0] == 'f' && key[1] <= '9' {
		return strings.ToUpper(key)
	}
	return key
}

// namedKeys are those that are not a character or a function key.
const namedKeys = "enter tab esc space backspace delete insert up down left right home end pgup pgdown"

// ParseKey turns a key as a user writes it, such as "Alt+Ctrl+X", into the name
// that a key press has. It reports whether there is such a key.
func ParseKey(written string) (key string, ok bool) {
	if utf8.RuneCountInString(written) == 1 {
		return written, true
	}
	written = strings.ToLower(written)
	cut := strings.LastIndex(strings.TrimSuffix(written, "+"), "+") + 1
	held, base := strings.Split(written[:cut], "+"), written[cut:]
	for _, modifier := range []string{"ctrl", "alt", "shift", "meta", "super"} {
		if slices.Contains(held, modifier) {
			key += modifier + "+"
		}
	}
	digits, isFunction := strings.CutPrefix(base, "f")
	number, _ := strconv.Atoi(digits)
	known := utf8.RuneCountInString(base) == 1 || isFunction && number >= 1 && number <= 24 || slices.Contains(strings.Fields(namedKeys), base)
	if key == "shift+" && len(base) == 1 {
		return strings.ToUpper(base), true
	}
	return key + base, known && len(key) == cut
}

// Find returns the action that a key starts: an enabled one if there is one.
func (k Keymap) Find(actions []Action, key string) (found Action, ok bool) {
	for _, action := range actions {
		if action.Run != nil && slices.Contains(k.Keys(action), key) {
			if action.Disabled == "" {
				return action, true
			}
			found, ok = action, true
		}
	}
	return found, ok
}
