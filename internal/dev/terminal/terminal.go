//go:build unix

// Package terminal runs a program on a pseudo-terminal, behind an emulator whose
// screen can be read. The end-to-end tests, the benchmark and the README's
// picture drive the real binary through it.
package terminal

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
)

// Options describe the terminal.
type Options struct {
	Width, Height int
	Light         bool
}

// Terminal is a running program and its screen.
type Terminal struct {
	Process *os.Process
	// Started is the moment before the program was launched.
	Started time.Time

	pty *os.File
	// typed is what the last keys sent.
	typed   string
	changed chan struct{}
	// ended is closed once the program has exited and all its output is read.
	ended chan struct{}
	exit  error

	mu       sync.Mutex
	emulator *vt.Emulator
	output   bytes.Buffer
}

// Start runs a command in a new terminal.
func Start(command *exec.Cmd, options Options) (*Terminal, error) {
	command.Env = append([]string{"TERM=xterm-256color", "COLORTERM=truecolor", "LANG=C.UTF-8"}, command.Env...)
	t := &Terminal{emulator: vt.NewEmulator(options.Width, options.Height), changed: make(chan struct{}, 1), ended: make(chan struct{})}
	foreground, background := color.RGBA{0xd5, 0xda, 0xe3, 0xff}, color.RGBA{0x16, 0x1a, 0x21, 0xff}
	if options.Light {
		foreground, background = color.RGBA{0x22, 0x26, 0x2d, 0xff}, color.RGBA{0xff, 0xff, 0xff, 0xff}
	}
	t.emulator.SetDefaultForegroundColor(foreground)
	t.emulator.SetDefaultBackgroundColor(background)
	var err error
	t.Started = time.Now()
	if t.pty, err = pty.StartWithSize(command, size(options.Width, options.Height)); err != nil {
		return nil, err
	}
	t.Process = command.Process
	go t.answerQueries()
	go func() {
		t.readOutput()
		t.exit = command.Wait()
		close(t.ended)
	}()
	return t, nil
}

func size(width, height int) *pty.Winsize {
	return &pty.Winsize{Cols: uint16(width), Rows: uint16(height)}
}

// answerQueries passes on the emulator's replies. It reads on after the program
// has gone, or a last query would block the emulator for ever.
func (t *Terminal) answerQueries() {
	_, _ = io.Copy(t.pty, t.emulator)
	_, _ = io.Copy(io.Discard, t.emulator)
}

func (t *Terminal) readOutput() {
	buffer := make([]byte, 64<<10)
	for {
		n, err := t.pty.Read(buffer)
		t.mu.Lock()
		t.output.Write(buffer[:n])
		_, _ = t.emulator.Write(buffer[:n])
		t.mu.Unlock()
		select {
		case t.changed <- struct{}{}:
		default:
		}
		if err != nil {
			return
		}
	}
}

// Screen returns the text on screen, a line for each row.
func (t *Terminal) Screen() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.emulator.String()
}

// Output returns every byte that the program has written.
func (t *Terminal) Output() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.output.String()
}

// AltScreen reports whether the program holds the alternate screen.
func (t *Terminal) AltScreen() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.emulator.IsAltScreen()
}

// Resize changes the size of the window.
func (t *Terminal) Resize(width, height int) error {
	t.mu.Lock()
	t.emulator.Resize(width, height)
	t.mu.Unlock()
	return pty.Setsize(t.pty, size(width, height))
}

// Wait returns the screen once it satisfies a condition, or the last one and false.
func (t *Terminal) Wait(limit time.Duration, holds func(screen string) bool) (string, bool) {
	deadline := time.After(limit)
	for {
		if screen := t.Screen(); holds(screen) {
			return screen, true
		}
		select {
		case <-t.changed:
		case <-time.After(50 * time.Millisecond): // the condition may be about more than the screen
		case <-deadline:
			return t.Screen(), false
		}
	}
}

// WaitFor waits until some text is on screen.
func (t *Terminal) WaitFor(limit time.Duration, text string) error {
	if screen, found := t.Wait(limit, func(screen string) bool { return strings.Contains(screen, text) }); !found {
		return fmt.Errorf("%q did not appear on this screen:\n%s", text, screen)
	}
	return nil
}

// Exited waits for the program to end, and returns what Cmd.Wait did.
func (t *Terminal) Exited(limit time.Duration) error {
	select {
	case <-t.ended:
		return t.exit
	case <-time.After(limit):
		return fmt.Errorf("the program is still running, with this screen:\n%s", t.Screen())
	}
}

// Close kills the program, if it is still running, and frees the terminal.
func (t *Terminal) Close() {
	_ = t.Process.Kill()
	_ = t.Exited(5 * time.Second)
	_ = t.pty.Close()
	// Emulator.Close races with a Read, so end that Read through its pipe.
	if pipe, ok := t.emulator.InputPipe().(io.Closer); ok {
		_ = pipe.Close()
	}
}
