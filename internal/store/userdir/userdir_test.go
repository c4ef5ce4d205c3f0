package userdir

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestDirectories(t *testing.T) {
	home, elsewhere := t.TempDir(), t.TempDir()
	for _, c := range []struct {
		dir                 func() (string, error)
		variable, underHome string
	}{
		{State, "XDG_STATE_HOME", ".local/state"},
		{Data, "XDG_DATA_HOME", ".local/share"},
		{Config, "XDG_CONFIG_HOME", ".config"},
	} {
		t.Setenv("APPDATA", "")
		t.Setenv("LOCALAPPDATA", "")
		t.Setenv("HOME", home)
		t.Setenv("USERPROFILE", home)
		usual := filepath.Join(home, c.underHome)
		for value, want := range map[string]string{"": usual, "relative": usual, elsewhere: elsewhere} {
			t.Setenv(c.variable, value)
			if got, err := c.dir(); err != nil || got != filepath.Join(want, "sigpost") {
				t.Errorf("%s=%s: got %q, %v", c.variable, value, got, err)
			}
		}
		t.Setenv(c.variable, "")
		t.Setenv("HOME", "")
		t.Setenv("USERPROFILE", "")
		if _, err := c.dir(); err == nil || !strings.Contains(err.Error(), c.variable) {
			t.Errorf("with no home, got %v", err)
		}
	}
}

func TestWindowsUsesAppData(t *testing.T) {
	base := t.TempDir()
	t.Setenv("XDG_STATE_HOME", "")
	t.Setenv("LOCALAPPDATA", base)
	got, err := kind{"XDG_STATE_HOME", ".local/state", "LOCALAPPDATA", "state"}.dir("windows")
	if err != nil || got != filepath.Join(base, "sigpost", "state") {
		t.Errorf("got %q, %v", got, err)
	}
}
