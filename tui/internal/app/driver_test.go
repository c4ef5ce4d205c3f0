package app

import (
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"
)

// driver stands in for the Bubble Tea runtime. It runs none of the commands that
// Update returns, so no editor is started and nothing quits.
type driver struct {
	*Model
	t      testing.TB
	events chan tea.Msg
}

// startDemo opens the demo in a 160×45 window, with directories of its own.
func startDemo(t testing.TB) *driver {
	t.Helper()
	home := t.TempDir()
	for _, name := range []string{"HOME", "USERPROFILE", "APPDATA", "TMPDIR", "XDG_CONFIG_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"} {
		t.Setenv(name, home)
	}
	t.Setenv("SSH_TTY", "none") // keeps copying off the real clipboard
	t.Chdir(home)
	d := &driver{Model: New(t.Context(), Config{Demo: true}), t: t, events: make(chan tea.Msg)}
	go func() {
		for event := d.shell.Listen(); event != nil; event = d.shell.Listen() {
			select {
			case d.events <- event:
			case <-t.Context().Done():
			}
		}
	}()
	t.Cleanup(func() { d.Close() })
	d.Init()
	d.Update(tea.WindowSizeMsg{Width: 160, Height: 45})
	d.until(func() bool { return d.composer != nil && len(d.composer.ws.Preview.Needs) == 0 })
	return d
}

// until delivers the results of background work until a condition holds.
func (d *driver) until(holds func() bool) {
	d.t.Helper()
	for deadline := time.After(30 * time.Second); !holds(); {
		select {
		case event := <-d.events:
			d.Update(event)
		case <-deadline:
			d.t.Fatalf("waited in vain; the screen is:\n%s", d.View().Content)
		}
	}
}

// frame is all the work between a key and its picture.
func (d *driver) frame(key tea.KeyPressMsg) string {
	d.Update(key)
	return d.View().Content
}

func letter(r rune) tea.KeyPressMsg { return tea.KeyPressMsg{Code: r, Text: string(r)} }

func ctrl(r rune) tea.KeyPressMsg { return tea.KeyPressMsg{Code: r, Mod: tea.ModCtrl} }
