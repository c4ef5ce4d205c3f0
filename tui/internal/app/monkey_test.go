package app

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"sigpost/collections"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

var monkeys = flag.Int("monkeys", 6, "how many seeds TestMonkey tries")

const monkeySteps = 300

// TestMonkey uses the demo at random. No input may cause a panic, a frame of
// the wrong size, or a control character on screen.
func TestMonkey(t *testing.T) {
	for seed := range *monkeys {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			m := &monkey{driver: startDemo(t), Rand: rand.New(rand.NewPCG(uint64(seed), 1))}
			defer func() {
				if cause := recover(); cause != nil || t.Failed() {
					t.Errorf("the last inputs were %s", strings.Join(m.done[max(0, len(m.done)-15):], ", "))
					if cause != nil {
						panic(cause)
					}
				}
			}()
			for range monkeySteps {
				m.step()
			}
			if len(m.done) != monkeySteps {
				t.Errorf("%d of %d steps were taken", len(m.done), monkeySteps)
			}
		})
	}
}

type monkey struct {
	*driver
	*rand.Rand
	done     []string
	restarts int
	// vetted is the state in which the requests' destinations were last found safe.
	vetted      string
	vettedEdits map[*workspace.Buffer]*collections.Request
}

func (m *monkey) step() {
	m.act()
	m.checkFrame()
	// A run waits at its questions, which are for the monkey to answer.
	m.until(func() bool { return !m.shell.Held() && (m.composer.sender.Flight == nil || len(m.shell.Dialogs()) > 1) })
	m.deliverWhatIsReady()
	m.checkFrame()
	m.stayInTheDemo()
}

// stayInTheDemo takes back an edit that could send something elsewhere, before the
// next key. One that has reached the files calls for a new demo.
func (m *monkey) stayInTheDemo() {
	if m.reachesOnlyTheDemo() {
		return
	}
	ws := m.composer.ws
	for len(m.shell.Dialogs()) > 0 { // one may hold a copy of the edit
		m.shell.Close(m.shell.Active())
	}
	for _, buffer := range ws.Unsaved() {
		ws.Revert(buffer)
	}
	ws.SetEnvironment("")
	m.sync()
	if !m.reachesOnlyTheDemo() {
		m.restarts++
		if m.restarts > monkeySteps/30 {
			m.t.Fatalf("the monkey gets nowhere: it has needed %d new demos in %d steps", m.restarts, len(m.done))
		}
		m.exit()
		m.driver = startDemo(m.t)
	}
}

func oneOf[T any](m *monkey, choices ...T) T { return choices[m.IntN(len(choices))] }

func (m *monkey) do(msg tea.Msg) {
	m.done = append(m.done, fmt.Sprintf("%.40q", fmt.Sprint(msg)))
	m.Update(msg)
	if key, isKey := msg.(tea.KeyPressMsg); isKey {
		m.Update(tea.KeyReleaseMsg(key))
	}
}

// act never types a slash or a tilde, so a file's name cannot lead out of the
// working directory.
func (m *monkey) act() {
	switch n := m.IntN(100); {
	case n < 5:
		m.do(tea.WindowSizeMsg{Width: oneOf(m, 0, 1, 7, 43, 44, 45, 60, 80, 80, 109, 110, 160, 400), Height: oneOf(m, 0, 1, 11, 12, 13, 16, 24, 24, 45, 120)})
	case n < 10:
		m.do(tea.PasteMsg{Content: oneOf(m, "日本語👩‍👩‍👧e\u0301\u202e", "\x1b[2J\x1b]0;x\x07\x00\x9b\xff", "a\r\n\tb \r", "{{currency}}{{$uuid}}{{", `{"a":[1,`,
			"$..*", strings.Repeat("wide界", 400), strings.Repeat("line\r", 200))})
	case n < 22:
		at := tea.Mouse{X: m.IntN(m.width + 2), Y: m.IntN(m.height + 2), Button: tea.MouseLeft}
		wheel := tea.MouseWheelMsg{X: at.X, Y: at.Y, Button: oneOf(m, tea.MouseWheelUp, tea.MouseWheelDown)}
		m.do(oneOf[tea.Msg](m, tea.MouseClickMsg(at), tea.MouseClickMsg(at), tea.MouseMotionMsg(at), tea.MouseReleaseMsg(at), wheel))
	case n < 45:
		m.runAction()
	case n < 58:
		m.do(letter(oneOf(m, []rune("adefjkyyvxzG15 \"{界")...)))
	case n < 65:
		m.do(ctrl(oneOf(m, []rune("rrrazyuwtsp")...)))
	default:
		m.do(tea.KeyPressMsg{Mod: oneOf(m, 0, 0, 0, 0, 0, tea.ModShift, tea.ModCtrl), Code: oneOf(m, tea.KeyEnter, tea.KeyEnter, tea.KeyEnter, tea.KeyEscape, tea.KeyEscape,
			tea.KeyTab, tea.KeyUp, tea.KeyDown, tea.KeyDown, tea.KeyLeft, tea.KeyRight, tea.KeyHome, tea.KeyEnd, tea.KeyPgUp, tea.KeyPgDown, tea.KeyBackspace, tea.KeyDelete)})
	}
}

// runAction does what a dialog's key or the palette would.
func (m *monkey) runAction() {
	actions := m.shell.Active().Actions()
	m.checkKeysArrive()
	if len(m.shell.Dialogs()) == 0 {
		actions = nil
		for _, g := range m.groups() {
			actions = append(actions, g.actions...)
		}
	}
	actions = slices.DeleteFunc(actions, func(a ui.Action) bool {
		return a.Run == nil || a.Disabled != "" || a.ID == "external-editor" || a.Hint == "listen"
	})
	if len(actions) == 0 {
		m.do(tea.KeyPressMsg{Code: oneOf(m, tea.KeyEnter, tea.KeyEscape)})
		return
	}
	action := oneOf(m, actions...)
	m.done = append(m.done, action.ID+"/"+action.Hint)
	m.Update(ui.Then(action.Run))
}

func (m *monkey) deliverWhatIsReady() {
	for m.reachesOnlyTheDemo() {
		select {
		case event := <-m.events:
			m.Update(event)
		default:
			return
		}
	}
}

// reachesOnlyTheDemo is false once an edit could make a request or a callback go
// anywhere else.
func (m *monkey) reachesOnlyTheDemo() bool {
	ws := m.composer.ws
	var requests []*collections.Request
	for _, buffer := range ws.Unsaved() {
		if !buffer.Request.Equal(m.vettedEdits[buffer]) {
			requests = append(requests, buffer.Request)
		}
	}
	state := fmt.Sprintf("%d %p %s", ws.Secrets, ws.Collection, ws.Environment().Name)
	if state != m.vetted {
		requests = ws.Collection.Requests()
		for _, buffer := range ws.Unsaved() {
			requests = append(requests, buffer.Request)
		}
	}
	for _, request := range requests {
		signed := ws.Session.Preview(request, ws.TimeAndSeed())
		url, body := signed.Request.URL.Reveal(), signed.Request.Body.Reveal()
		if strings.Contains(url, "://") && !strings.HasPrefix(url, m.demo.SandboxURL+"/") || signed.Proxy != "" ||
			signed.Host.Reveal() != "" && "http://"+signed.Host.Reveal() != m.demo.SandboxURL ||
			!m.callsBackOnlyTheInbox(body) {
			return false
		}
	}
	m.vetted = state
	m.vettedEdits = map[*workspace.Buffer]*collections.Request{}
	for _, buffer := range ws.Unsaved() {
		m.vettedEdits[buffer] = buffer.Request.Clone()
	}
	return true
}

var callbacks = regexp.MustCompile(`(?i)(?:callback|notif|webhook)[^:=>]*[:=>]\W*([^"&<]*)`)

// callsBackOnlyTheInbox checks the addresses that the sandbox may post to.
func (m *monkey) callsBackOnlyTheInbox(body string) bool {
	return !slices.ContainsFunc(callbacks.FindAllStringSubmatch(body, -1), func(match []string) bool {
		return strings.Contains(match[1], "://") && !strings.HasPrefix(match[1], m.demo.InboxURL+"/")
	})
}

var colours = regexp.MustCompile("\x1b\\[[0-9;]*m")

func (m *monkey) checkFrame() {
	m.t.Helper()
	view := m.View()
	text := colours.ReplaceAllString(view.Content, "")
	lines := strings.Split(text, "\n")
	if len(lines) != max(1, m.height) {
		m.t.Fatalf("%d rows in a window of %d×%d:\n%s", len(lines), m.width, m.height, text)
	}
	for y, line := range lines[:m.height] {
		if ansi.StringWidth(line) != m.width || !utf8.ValidString(line) || strings.ContainsFunc(line, unicode.IsControl) || strings.Contains(line, "\u202e") {
			m.t.Fatalf("row %d of a window of %d×%d has %d columns: %q\n%s", y, m.width, m.height, ansi.StringWidth(line), line, text)
		}
	}
	if at := view.Cursor; at != nil && (at.X < 0 || at.X >= m.width || at.Y < 0 || at.Y >= m.height) {
		m.t.Fatalf("the cursor is at %v in a window of %d×%d:\n%s", at.Position, m.width, m.height, text)
	}
}
