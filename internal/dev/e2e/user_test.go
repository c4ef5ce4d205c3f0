//go:build unix

package e2e

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"sigpost/internal/dev/terminal"
)

// patience is how long a test waits for the screen. Only a failure takes so long.
const patience = 30 * time.Second

// binary is the program under test. Unless one is named, it is built from this tree.
var binary = os.Getenv("SIGPOST_TEST_BINARY")

func TestMain(m *testing.M) {
	// These tests spend much of their time waiting for a screen. -parallel still wins.
	_ = flag.Set("test.parallel", strconv.Itoa(2*runtime.GOMAXPROCS(0)))
	dir, err := os.MkdirTemp("", "sigpost-e2e-")
	if err == nil && binary == "" {
		binary = filepath.Join(dir, "sigpost")
		build := exec.Command("go", "build", "-o", binary, "sigpost")
		build.Stderr = os.Stderr
		err = build.Run()
	}
	code := 1
	if err != nil {
		fmt.Fprintln(os.Stderr, "building sigpost:", err)
	} else {
		code = m.Run()
	}
	_ = os.RemoveAll(dir)
	os.Exit(code)
}

// user has a home and a working directory, and no keyring.
type user struct {
	t *testing.T
	// home holds all that sigpost writes outside dir, temporary files included.
	home, dir string
	env       []string
	window    terminal.Options
}

func newUser(t *testing.T) *user {
	t.Helper()
	t.Parallel()
	u := &user{t: t, home: t.TempDir(), dir: t.TempDir(), window: terminal.Options{Width: 80, Height: 24}}
	u.env = []string{
		"PATH=" + os.Getenv("PATH"), "HOME=" + u.home, "TMPDIR=" + u.home,
		"DBUS_SESSION_BUS_ADDRESS=unix:path=" + filepath.Join(u.home, "no-bus"),
		"SSH_TTY=/dev/null", // keeps copying off the real clipboard
	}
	u.must(dependOnSources())
	return u
}

// atBothSizes runs a test in the smallest window and in a large one.
func atBothSizes(t *testing.T, test func(*user)) {
	t.Helper()
	t.Parallel()
	for _, window := range []terminal.Options{{Width: 80, Height: 24}, {Width: 160, Height: 45}} {
		t.Run(fmt.Sprintf("%dx%d", window.Width, window.Height), func(t *testing.T) {
			u := newUser(t)
			u.window = window
			test(u)
		})
	}
}

func (u *user) must(err error) {
	u.t.Helper()
	if err != nil {
		u.t.Fatal(err)
	}
}

// write makes a file in the working directory.
func (u *user) write(name, content string) {
	u.t.Helper()
	path := filepath.Join(u.dir, name)
	u.must(os.MkdirAll(filepath.Dir(path), 0o755))
	u.must(os.WriteFile(path, []byte(content), 0o644))
}

// read returns a file of the working directory, or "" if there is none.
func (u *user) read(name string) string {
	data, _ := os.ReadFile(filepath.Join(u.dir, name))
	return string(data)
}

func (u *user) command(args ...string) *exec.Cmd {
	command := exec.Command(binary, args...)
	command.Dir, command.Env = u.dir, u.env
	return command
}

// screen is sigpost running in the user's terminal.
type screen struct {
	*user
	*terminal.Terminal
}

// open starts sigpost, and returns without waiting for it.
func (u *user) open(args ...string) *screen {
	u.t.Helper()
	started, err := terminal.Start(u.command(args...), u.window)
	u.must(err)
	u.t.Cleanup(started.Close)
	s := &screen{u, started}
	// Keys sent before the terminal is in raw mode would be cooked.
	s.until("the program to take the screen", func(string) bool { return started.AltScreen() })
	return s
}

func (s *screen) press(keys ...string) *screen {
	s.t.Helper()
	s.must(s.Press(keys...))
	return s
}

func (s *screen) types(text string) *screen {
	s.t.Helper()
	s.must(s.Type(text))
	return s
}

func (s *screen) paste(text string) *screen {
	s.t.Helper()
	s.must(s.Paste(text))
	return s
}

// answer types into a prompt or a picker, and confirms.
func (s *screen) answer(text string) *screen {
	s.t.Helper()
	return s.types(text).press("enter")
}

// do runs a command from the palette.
func (s *screen) do(title string) *screen {
	s.t.Helper()
	return s.press("ctrl+p").answer(title)
}

// until waits for a condition, and returns the screen on which it held.
func (s *screen) until(what string, holds func(screen string) bool) string {
	s.t.Helper()
	text, held := s.Wait(patience, holds)
	if !held {
		s.t.Fatalf("waited in vain for %s; the screen is:\n%s", what, text)
	}
	return text
}

// sees waits until all the texts are on screen together.
func (s *screen) sees(texts ...string) *screen {
	s.t.Helper()
	s.until(fmt.Sprintf("%q", texts), func(screen string) bool {
		for _, text := range texts {
			if !strings.Contains(screen, text) {
				return false
			}
		}
		return true
	})
	return s
}

// gone waits until a text is not on screen. To show that one never appears, first
// wait for something that would come with it.
func (s *screen) gone(text string) *screen {
	s.t.Helper()
	s.until(fmt.Sprintf("%q to go", text), func(screen string) bool { return !strings.Contains(screen, text) })
	return s
}

// quit leaves with ctrl+c, and expects a clean exit.
func (s *screen) quit() {
	s.t.Helper()
	s.press("ctrl+c")
	s.must(s.Exited(patience))
}

func (s *screen) picture(name string) *screen {
	s.t.Helper()
	if dir := os.Getenv("SIGPOST_TEST_PICTURES"); dir != "" {
		file := fmt.Sprintf("%s-%dx%d-%s.svg", name, s.window.Width, s.window.Height, map[bool]string{true: "light", false: "dark"}[s.window.Light])
		s.must(os.WriteFile(filepath.Join(dir, file), []byte(s.SVG()), 0o644))
	}
	return s
}
