package ui

import (
	"slices"
	"strings"
)

// Host is what stands between the keyboard and the program, and may keep keys
// for itself.
type Host struct {
	// VSCode is its built-in terminal, and Mac any terminal on macOS.
	VSCode, Mac bool
}

// DetectHost goes by the environment, which terminals also pass on over SSH.
func DetectHost(getenv func(string) string, goos string) Host {
	program := getenv("TERM_PROGRAM")
	return Host{
		VSCode: program == "vscode",
		Mac:    goos == "darwin" || program == "Apple_Terminal" || getenv("LC_TERMINAL") == "iTerm2",
	}
}

// keptByVSCode are the keys that VS Code binds, on some system, to a command in its
// default terminal.integrated.commandsToSkipShell. ctrl+k starts its chords.
const keptByVSCode = "ctrl+p ctrl+e ctrl+f ctrl+g ctrl+i ctrl+j ctrl+k ctrl+m ctrl+q ctrl+v ctrl+space ctrl+tab " +
	"ctrl+up ctrl+down ctrl+home ctrl+end ctrl+pgup ctrl+pgdown f1 f3 f5 f6 f10 f11 " +
	"alt+z alt+up alt+down alt+0 alt+1 alt+2 alt+3 alt+4 alt+5 alt+6 alt+7 alt+8 alt+9"

// Keeps reports whether a key may never reach the program. On a Mac, Option types
// text unless the terminal is told otherwise.
func (h Host) Keeps(key string) bool {
	return h.Mac && strings.Contains(key, "alt+") || h.VSCode && slices.Contains(strings.Fields(keptByVSCode), key)
}
