package app

import (
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"sigpost/tui/internal/typeset/typesettest"
)

// driver stands in for the Bubble Tea runtime. It runs none of the commands that
// Update returns, so no editor is started and nothing quits.
type driver struct {
	*Model
	t      testing.TB
	events chan tea.Msg
	// exit ends the program, and returns its last words.
	exit func() string
}

// isolate gives a test directories of its own.
func isolate(t testing.TB) {
	t.Helper()
	home := t.TempDir()
	for _, name := range []string{"HOME", "USERPROFILE", "APPDATA", "TMPDIR", "XDG_CONFIG_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"} {
		t.Setenv(name, home)
	}
	t.Setenv("SSH_TTY", "none") // keeps copying off the real clipboard
	t.Setenv("DBUS_SESSION_BUS_ADDRESS", "unix:path="+filepath.Join(home, "no-bus"))
	t.Chdir(home)
}

// start runs the composer in a 160×45 window.
func start(t testing.TB, config Config) *driver {
	t.Helper()
	d := &driver{Model: New(t.Context(), config), t: t, events: make(chan tea.Msg)}
	d.exit = sync.OnceValue(d.Close)
	go func() {
		for event := d.shell.Listen(); event != nil; event = d.shell.Listen() {
			select {
			case d.events <- event:
			case <-t.Context().Done():
			}
		}
	}()
	t.Cleanup(func() { d.exit() })
	d.Init()
	d.Update(tea.WindowSizeMsg{Width: 160, Height: 45})
	d.until(func() bool {
		return d.composer != nil && (d.composer.ws.Preview == nil || len(d.composer.ws.Preview.Needs) == 0)
	})
	return d
}

// startDemo opens the demo, with directories of its own.
func startDemo(t testing.TB) *driver {
	t.Helper()
	isolate(t)
	return start(t, Config{Demo: true})
}

// until delivers the results of background work until a condition holds.
func (d *driver) until(holds func() bool) {
	d.t.Helper()
	for deadline := time.After(20 * time.Second); !holds(); {
		select {
		case event := <-d.events:
			d.Update(event)
		case <-deadline:
			d.t.Fatalf("waited in vain; the screen is:\n%s", d.screen())
		}
	}
}

// settle waits until all input is handled and no request is under way.
func (d *driver) settle() {
	d.t.Helper()
	d.until(func() bool {
		underWay := d.composer.sender.Flight != nil && len(d.shell.Dialogs()) == 0
		return len(d.waiting) == 0 && !d.shell.Held() && !underWay
	})
}

// press has each key go down and come up.
func (d *driver) press(keys ...string) *driver {
	d.t.Helper()
	for _, name := range keys {
		key := typesettest.Key(name)
		d.Update(key)
		d.Update(tea.KeyReleaseMsg(key))
		d.until(func() bool { return len(d.waiting) == 0 && !d.shell.Held() })
	}
	return d
}

// answer pastes into a prompt or a picker, and confirms.
func (d *driver) answer(text string) *driver {
	d.t.Helper()
	d.Update(tea.PasteMsg{Content: text})
	return d.press("enter")
}

// command runs one from the palette.
func (d *driver) command(title string) *driver {
	d.t.Helper()
	return d.press("ctrl+p").answer(title)
}

func (d *driver) screen() string { return ansi.Strip(d.View().Content) }

// sees waits until all the texts are on screen together.
func (d *driver) sees(texts ...string) *driver {
	d.t.Helper()
	d.until(func() bool {
		screen := d.screen()
		return !slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(screen, text) })
	})
	return d
}

// lacks fails if a text is on screen now.
func (d *driver) lacks(text string) *driver {
	d.t.Helper()
	if screen := d.screen(); strings.Contains(screen, text) {
		d.t.Fatalf("%q is on screen:\n%s", text, screen)
	}
	return d
}

// frame is all the work between a key and its picture.
func (d *driver) frame(key tea.KeyPressMsg) string {
	d.Update(key)
	return d.View().Content
}

func letter(r rune) tea.KeyPressMsg { return tea.KeyPressMsg{Code: r, Text: string(r)} }

func ctrl(r rune) tea.KeyPressMsg { return tea.KeyPressMsg{Code: r, Mod: tea.ModCtrl} }
