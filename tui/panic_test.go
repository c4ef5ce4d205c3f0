//go:build unix

package tui

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"

	"sigpost/internal/dev/terminal"
)

const patience = 30 * time.Second

// saboteur makes the composer panic in one place, once ctrl+r has been pressed.
type saboteur struct {
	tea.Model
	context.Context
	place string
	armed atomic.Bool
}

func (s *saboteur) strike(place string) {
	if s.armed.Load() && s.place == place {
		panic("sabotage in " + place)
	}
}

func (s *saboteur) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if key, ok := msg.(tea.KeyPressMsg); ok && key.String() == "ctrl+r" {
		s.armed.Store(true)
	}
	s.strike("Update")
	_, command := s.Model.Update(msg)
	return s, command
}

func (s *saboteur) View() tea.View {
	s.strike("View")
	return s.Model.View()
}

// Value is asked by the dialer, in the job that sends the request.
func (s *saboteur) Value(key any) any {
	if strings.Contains(fmt.Sprintf("%T", key), "nettrace") {
		s.strike("a job")
	}
	return nil
}

func TestPanicRestoresTheTerminalAndKeepsTheDraft(t *testing.T) {
	if place, child := os.LookupEnv("PANIC_IN"); child {
		s := &saboteur{Context: context.Background(), place: place}
		if err := run(s, Options{}, func(model tea.Model) tea.Model { s.Model = model; return s }); err != nil {
			os.Exit(2)
		}
		return
	}
	server := httptest.NewServer(http.NotFoundHandler())
	defer server.Close()
	for _, place := range []string{"Update", "View", "a job"} {
		t.Run(place, func(t *testing.T) {
			dir, home := t.TempDir(), t.TempDir()
			must(t, os.WriteFile(filepath.Join(dir, "sigpost.yaml"), []byte("version: 1\nid: 0badc0de"), 0o600))
			must(t, os.WriteFile(filepath.Join(dir, "pay.yaml"), []byte("url: "+server.URL+"/pay"), 0o600))
			screen := startChild(t, dir, home, place)
			must(t, screen.WaitFor(patience, "/pay"))
			must(t, screen.Press("ctrl+l", "end", "/", "x", "ctrl+r"))
			if err := screen.Exited(patience); err == nil || screen.AltScreen() || !strings.Contains(screen.Output(), "sabotage in "+place) {
				t.Fatalf("it ended with %v, and this screen:\n%s", err, screen.Screen())
			}
			// The terminal adds the CR only once it is out of raw mode.
			if !strings.Contains(screen.Output(), "open this collection.\r\n") {
				t.Errorf("the terminal is still raw, or the draft is not mentioned:\n%s", screen.Screen())
			}
			must(t, startChild(t, dir, home, "").WaitFor(patience, "/pay/x"))
		})
	}
}

func startChild(t *testing.T, dir, home, place string) *terminal.Terminal {
	t.Helper()
	self, err := os.Executable()
	must(t, err)
	command := exec.Command(self, "-test.run=^TestPanicRestores")
	command.Dir, command.Env = dir, []string{"PANIC_IN=" + place, "HOME=" + home, "DBUS_SESSION_BUS_ADDRESS=unix:path=" + home + "/no-bus"}
	screen, err := terminal.Start(command, terminal.Options{Width: 160, Height: 45})
	must(t, err)
	t.Cleanup(screen.Close)
	return screen
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
