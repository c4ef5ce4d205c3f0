// Package clipboard reaches the system's clipboard. Both functions may wait.
package clipboard

import (
	"errors"
	"os"
)

var errNone = errors.New("no clipboard can be reached")

// Over SSH the system's clipboard is not the user's.
func remote() bool { return os.Getenv("SSH_TTY") != "" }

// Read returns the text on the clipboard.
func Read() (string, error) {
	if remote() {
		return "", errNone
	}
	return read()
}

// Write puts text on the clipboard.
func Write(text string) error {
	if remote() {
		return errNone
	}
	return write(text)
}
