package ui

import (
	"fmt"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	tea "charm.land/bubbletea/v2"

	"sigpost/tui/internal/clipboard"
	"sigpost/tui/internal/theme"
)

// Then is the part of a background job that runs in Update, once the slow part
// is done. It is the only part that may touch a model.
type Then func()

// Level is how a notice is coloured.
type Level int

// The levels of notice.
const (
	Info Level = iota
	Good
	Bad
)

// Notice is a message above the footer. The next key clears it.
type Notice struct {
	Level Level
	Text  string
	At    time.Time
}

// Shell is what components may ask of the program around them. It holds no part
// of the user's work. Only Post may be called from another goroutine.
type Shell struct {
	Theme   *theme.Theme
	Privacy Privacy
	Keys    Keymap
	Notice  Notice
	// Danger colours the focused border as a warning: sends reach production.
	Danger bool
	// Focus is the pane that has the keyboard when no dialog is open.
	Focus Component
	// KeyFor returns how to reach the action with this ID, for use in a sentence.
	KeyFor func(id string) string

	dialogs  []Component
	commands []tea.Cmd
	events   chan Then
	closed   chan struct{}
	lastJob  chan struct{}
	holds    int
}

// NewShell returns a shell with the dark theme.
func NewShell() *Shell {
	idle := make(chan struct{})
	close(idle)
	return &Shell{Theme: theme.New(true), events: make(chan Then, 64), closed: make(chan struct{}), lastJob: idle}
}

// Focused reports whether c has the keyboard.
func (s *Shell) Focused(c Component) bool { return s.Active() == c }

// Active returns the top dialog, or else the focused pane.
func (s *Shell) Active() Component {
	if len(s.dialogs) > 0 {
		return s.dialogs[len(s.dialogs)-1]
	}
	return s.Focus
}

// Dialogs returns the open dialogs, the lowest first.
func (s *Shell) Dialogs() []Component { return s.dialogs }

// Open shows a dialog over everything else.
func (s *Shell) Open(dialog Component) { s.dialogs = append(s.dialogs, dialog) }

// Close removes a dialog. If it has a Closed method, that is called.
func (s *Shell) Close(dialog Component) {
	if i := slices.Index(s.dialogs, dialog); i >= 0 {
		s.dialogs = slices.Delete(slices.Clone(s.dialogs), i, i+1)
		if closer, ok := dialog.(interface{ Closed() }); ok {
			closer.Closed()
		}
	}
}

// Say shows a notice.
func (s *Shell) Say(level Level, format string, args ...any) {
	s.Notice = Notice{level, fmt.Sprintf(format, args...), time.Now()}
}

// Failed shows an error, if there is one, and reports whether there was.
func (s *Shell) Failed(err error) bool {
	if err != nil {
		s.Say(Bad, "%v", err)
	}
	return err != nil
}

// Command queues a Bubble Tea command.
func (s *Shell) Command(command tea.Cmd) { s.commands = append(s.commands, command) }

// TakeCommands returns what has been queued, for Update to return.
func (s *Shell) TakeCommands() tea.Cmd {
	batch := tea.Batch(s.commands...)
	s.commands = nil
	return batch
}

// Go runs work in the background, and then what it returns, which may be nil.
func (s *Shell) Go(work func() Then) { go s.run(work) }

// Soon is Go for work on a text of some size. A small one is done at once, so
// that no frame is drawn without the result.
func (s *Shell) Soon(size int, work func() Then) {
	const small = 32 << 10
	if size > small {
		s.Go(work)
	} else if then := work(); then != nil {
		then()
	}
}

// InOrder is Go for work on files: each job waits for the one before, and their
// results arrive in the same order.
func (s *Shell) InOrder(work func() Then) {
	previous, done := s.lastJob, make(chan struct{})
	s.lastJob = done
	go func() {
		defer close(done)
		<-previous
		s.run(work)
	}()
}

// Hold is Go for work whose result decides where the next keys go, as when it
// opens a dialog.
func (s *Shell) Hold(work func() Then) { s.Go(s.Holding(work)) }

// Holding wraps work so that keys typed ahead wait for its result, and do not
// land in whatever had the focus before. They wait for two seconds at most.
func (s *Shell) Holding(work func() Then) func() Then {
	s.holds++
	release := sync.OnceFunc(func() { s.holds-- })
	timer := time.AfterFunc(2*time.Second, func() { s.Post(release) })
	return func() Then {
		then := work()
		return func() {
			timer.Stop()
			if release(); then != nil {
				then()
			}
		}
	}
}

// Held reports whether input should wait.
func (s *Shell) Held() bool { return s.holds > 0 }

func (s *Shell) run(work func() Then) {
	defer func() {
		// Only a panic in Update lets the program restore the terminal.
		if cause := recover(); cause != nil {
			stack := debug.Stack()
			s.Post(func() { panic(fmt.Sprintf("%v\n\n%s", cause, stack)) })
		}
	}()
	if then := work(); then != nil {
		s.Post(then)
	}
}

// After runs then once a delay has passed.
func (s *Shell) After(delay time.Duration, then Then) { time.AfterFunc(delay, func() { s.Post(then) }) }

// Post has then run in Update.
func (s *Shell) Post(then Then) {
	select {
	case s.events <- then:
	case <-s.closed:
	}
}

// Listen is the command that delivers the next [Then] as a message.
func (s *Shell) Listen() tea.Msg {
	select {
	case then := <-s.events:
		return then
	case <-s.closed:
		return nil
	}
}

// Finish waits for the jobs of InOrder, after the program has ended.
func (s *Shell) Finish() {
	close(s.closed)
	select {
	case <-s.lastJob:
	case <-time.After(10 * time.Second): // a hung file system must not hold the terminal
	}
}

// Copy puts text on the clipboard: through the terminal (OSC 52), which works
// over SSH, and through the system's own tool, for terminals that ignore that.
func (s *Shell) Copy(what, text string) {
	text = s.Privacy.ForAudience(text)
	s.Command(tea.SetClipboard(text))
	s.Go(func() Then {
		_ = clipboard.Write(text) // there may be no such tool
		return nil
	})
	s.Say(Good, "Copied %s (%s)", what, Size(int64(len(text))))
}
