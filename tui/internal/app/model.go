// Package app is the composer's root model. It routes input to the panes and
// dialogs, and lays them out; the work is done in them.
package app

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync/atomic"
	"time"

	tea "charm.land/bubbletea/v2"

	"sigpost/collections"
	"sigpost/internal/gateway/demo"
	"sigpost/internal/service"
	"sigpost/internal/store/state"
	"sigpost/internal/text/phrase"
	"sigpost/tui/internal/asking"
	"sigpost/tui/internal/credentials"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/theme"
	"sigpost/tui/internal/tour"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/welcome"
	"sigpost/tui/internal/workspace"
)

// Config says what to open, and how.
type Config struct {
	Dir           string
	Settings      service.Settings
	Demo, Present bool
}

// Model is the whole program.
type Model struct {
	// Err is why the program ended early, or nil.
	Err error

	ctx      context.Context
	config   Config
	settings state.Config
	shell    *ui.Shell
	asker    *asking.Asker
	keyring  keyringWait
	tour     tour.Tour
	// index holds each action as it was at the start, for its title and keys.
	index map[string]ui.Action
	demo  *demo.Demo
	// startedDemo is for Close, which may run before Update has heard of the demo.
	startedDemo atomic.Pointer[demo.Demo]
	// Until a collection is open, there is a welcome screen or nothing.
	composer *composer
	welcome  *welcome.Screen

	width, height int
	dark          bool
	// starting is set once a starter has been made, whose credentials are then asked for.
	starting bool
	// quitting is set while the user is asked whether to quit; a second ctrl+c does.
	quitting bool
	// waiting is input that came while the shell held it.
	waiting []input
	repeats repeats
	last    receiver
	// leaving is set while quitting waits for its key to come up.
	leaving bool
	// now is the clock that input is timed by.
	now func() time.Time
	// Where the last frame put things, the uppermost first, for the mouse.
	places []place
	// dragged is the component that the mouse button went down in.
	dragged place
}

// New returns the program, which opens its collection once it runs.
func New(ctx context.Context, config Config) *Model {
	m := &Model{
		ctx:      ctx,
		config:   config,
		shell:    ui.NewShell(),
		settings: state.DefaultConfig(),
		dark:     true,
		now:      time.Now,
	}
	m.shell.Privacy.Presenting = config.Present
	m.shell.KeyFor = m.keyFor
	m.asker = asking.New(m.shell)
	return m
}

// Init starts to open the collection. The first frame does not wait for that.
func (m *Model) Init() tea.Cmd {
	m.shell.Hold(func() ui.Then {
		settings, err := state.LoadConfig()
		return func() {
			m.shell.Failed(err)
			m.applySettings(settings)
			if m.config.Demo {
				m.openDemo()
			} else {
				m.open(m.config.Dir)
			}
		}
	})
	m.tick()
	return tea.Batch(m.shell.Listen, tea.RequestBackgroundColor)
}

func (m *Model) applySettings(settings state.Config) {
	m.settings = settings
	m.shell.Keys = ui.Keymap{Chosen: map[string][]string{}, Host: ui.DetectHost(os.Getenv, runtime.GOOS)}
	for _, binding := range settings.Keys {
		var keys []string
		for _, written := range binding.Keys {
			if key, ok := ui.ParseKey(written); ok {
				keys = append(keys, key)
			} else {
				m.shell.Say(ui.Bad, "%s:%d: no key is called %q; write keys like ctrl+r, alt+x or f5", settings.Path, binding.Line, written)
			}
		}
		if len(keys) > 0 || len(binding.Keys) == 0 { // a slip of the pen leaves the usual key
			m.shell.Keys.Chosen[binding.Action] = keys
		}
	}
	if settings.Theme != state.ThemeAuto {
		m.setDark(settings.Theme == state.ThemeDark)
	}
}

func (m *Model) setDark(dark bool) { m.dark, m.shell.Theme = dark, theme.New(dark) }

func (m *Model) open(dir string) {
	config := workspace.Config{Settings: m.config.Settings, User: service.NewUser(service.UserOptions{Asker: m.asker})}
	m.attend(config.User)
	m.shell.Hold(func() ui.Then {
		config.Dir = dialog.UserPath(dir)
		return m.load(config)
	})
}

func (m *Model) openDemo() {
	settings := m.config.Settings
	m.shell.InOrder(m.shell.Holding(func() ui.Then {
		started, err := demo.Start()
		if err != nil {
			return func() { m.fail(err) }
		}
		m.startedDemo.Store(started)
		// The user's own SIGPOST_VAR_ secrets and proxy have no place in the demo.
		settings.Environ = nil
		settings.TrustedHost = strings.TrimPrefix(started.SandboxURL, "http://")
		user := service.NewUser(service.UserOptions{Asker: m.asker, Vault: started.Vault, StateRoot: started.StateDir})
		then := m.load(workspace.Config{Dir: started.Dir, Settings: settings, User: user})
		return func() {
			m.demo = started
			then()
		}
	}))
}

// load runs in the background.
func (m *Model) load(config workspace.Config) ui.Then {
	ws, err := workspace.Open(m.ctx, m.shell, config)
	return func() {
		var broken *collections.FileError
		switch {
		case err == nil:
			m.welcome, m.composer = nil, newComposer(m.shell, ws, m.demo)
			m.asker.Learn = ws.Learn
			m.indexActions()
			if m.demo != nil {
				m.tour.Start()
			}
			if m.starting {
				credentials.Offer(m.shell, ws)
			}
		case errors.Is(err, collections.ErrNotFound):
			m.offerStart(config, nil)
		case errors.As(err, &broken) && !errors.Is(err, collections.ErrNewerVersion):
			m.offerStart(config, err)
		default:
			m.fail(err)
		}
	}
}

func (m *Model) offerStart(config workspace.Config, err error) {
	screen := welcome.New(m.ctx, m.shell)
	screen.Dir = config.Dir
	screen.User = config.User
	screen.Err = err
	screen.Open = m.open
	screen.OpenStarter = func(dir string) {
		m.starting = true
		m.open(dir)
	}
	screen.Demo = m.openDemo
	m.welcome, m.shell.Focus = screen, screen
}

func (m *Model) fail(err error) {
	m.Err = err
	m.shell.Command(tea.Quit)
}

// tick runs on each second: the only work of an idle composer.
func (m *Model) tick() {
	now := time.Now()
	if m.composer != nil {
		m.composer.ws.Tick(now)
	}
	if notice := m.shell.Notice; notice.Level != ui.Bad && now.Sub(notice.At) > 4*time.Second {
		m.shell.Notice = ui.Notice{}
	}
	m.shell.After(time.Until(now.Truncate(time.Second).Add(time.Second)), m.tick)
}

// Update handles one message.
func (m *Model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	defer m.discountWork(m.now())
	switch msg := msg.(type) {
	case ui.Then:
		msg()
		m.shell.Command(m.shell.Listen)
	case tea.WindowSizeMsg:
		m.width, m.height = msg.Width, msg.Height
	case tea.BackgroundColorMsg:
		if m.settings.Theme == state.ThemeAuto {
			m.setDark(msg.IsDark())
		}
	case tea.KeyboardEnhancementsMsg:
		m.repeats.reported = msg.SupportsEventTypes()
	case tea.KeyReleaseMsg:
		m.repeats.released(msg.Key())
		if m.leaving {
			m.leave()
		}
	case tea.KeyPressMsg, tea.PasteMsg, tea.MouseMsg:
		if !m.leaving {
			m.waiting = append(m.waiting, m.repeats.classify(msg, m.now()))
		}
	}
	m.sync()
	m.drain()
	return m, m.shell.TakeCommands()
}

func (m *Model) sync() {
	if m.composer != nil {
		m.composer.sync()
	}
}

// Close writes the drafts and frees what the program holds. It runs after the
// program has ended, in whatever way, and returns words for the user, or "".
func (m *Model) Close() (farewell string) {
	if c := m.composer; c != nil {
		c.screens.Close()
		c.ws.Close()
		if flight := c.sender.Flight; flight != nil {
			farewell = fmt.Sprintf("%s had no answer yet, and may have been processed.\n", flight.Name)
		}
	}
	m.shell.Finish()
	if c := m.composer; c != nil && m.demo == nil {
		if err := c.ws.DraftFault(); err != nil {
			farewell += fmt.Sprintf("Your latest edits could not be kept as drafts: %v\n", err)
		} else if n := len(c.ws.Unsaved()); n > 0 {
			farewell += fmt.Sprintf("Unsaved edits to %s are kept as drafts, for the next time you open this collection.\n", phrase.Count(n, "request"))
		}
	}
	if started := m.startedDemo.Load(); started != nil {
		m.Err = errors.Join(m.Err, started.Close())
	}
	return farewell
}
