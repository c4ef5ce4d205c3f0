// Package userdir says where sigpost keeps a user's own files. It creates
// nothing. An XDG variable is honoured on every system.
package userdir

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
)

// State returns the directory for drafts, history and the like.
func State() (string, error) {
	return kind{"XDG_STATE_HOME", ".local/state", "LOCALAPPDATA", "state"}.dir(runtime.GOOS)
}

// Data returns the directory for the encrypted secrets file.
func Data() (string, error) {
	return kind{"XDG_DATA_HOME", ".local/share", "LOCALAPPDATA", "data"}.dir(runtime.GOOS)
}

// Config returns the directory for files that the user edits.
func Config() (string, error) {
	return kind{"XDG_CONFIG_HOME", ".config", "APPDATA", ""}.dir(runtime.GOOS)
}

type kind struct {
	xdgVariable string
	// underHome serves macOS too, where terminal programs follow XDG.
	underHome       string
	windowsVariable string
	windowsSubdir   string
}

func (k kind) dir(system string) (string, error) {
	// A relative path is ignored, as XDG says: it would lead into a collection.
	if base := os.Getenv(k.xdgVariable); filepath.IsAbs(base) {
		return filepath.Join(base, "sigpost"), nil
	}
	if base := os.Getenv(k.windowsVariable); system == "windows" && filepath.IsAbs(base) {
		return filepath.Join(base, "sigpost", k.windowsSubdir), nil
	}
	home, err := os.UserHomeDir()
	if err != nil || !filepath.IsAbs(home) {
		return "", fmt.Errorf("there is no home directory; set %s to an absolute path", k.xdgVariable)
	}
	return filepath.Join(home, k.underHome, "sigpost"), nil
}
