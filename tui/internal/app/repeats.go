package app

import (
	"runtime"
	"time"

	tea "charm.land/bubbletea/v2"

	"sigpost/tui/internal/ui"
)

// Most terminals send a held key's repeats as if they were presses, so only their
// timing tells them apart.
const (
	// repeatDelay is longer than keyboards wait before the first repeat: half a
	// second on macOS, 660 ms in X11, and a second at most on Windows.
	repeatDelay = 1100 * time.Millisecond
	// longestDelay is what macOS can be set to.
	longestDelay = 2200 * time.Millisecond
	// repeatInterval is longer than they wait between two later repeats.
	repeatInterval = 130 * time.Millisecond
)

// repetition says whether an input only repeats the one before.
type repetition int

const (
	fresh repetition = iota
	// unlikely is a second press after a pause, unless repeats follow it at once.
	unlikely
	// possible is either a second press or the first repeat of a held key.
	possible
	certain
)

// input is a key, a paste or a mouse event, as it arrived.
type input struct {
	msg    tea.Msg
	at     time.Time
	repeat repetition
}

// repeats watches input as it arrives, to tell a press from a repeat.
type repeats struct {
	// reported is set if the terminal has agreed to report repeats and releases.
	reported bool

	// key was the last to go down, at keyAt. It has come count times since it was up.
	key   tea.Key
	keyAt time.Time
	count int
	// late is set if it was the unlikely kind of repeat.
	late bool

	click   tea.Mouse
	clickAt time.Time
}

func (r *repeats) classify(msg tea.Msg, now time.Time) input {
	in := input{msg: msg, at: now}
	switch msg := msg.(type) {
	case tea.KeyPressMsg:
		in.repeat = r.pressed(msg.Key(), now)
	case tea.MouseClickMsg:
		in.repeat = r.clicked(msg.Mouse(), now)
	}
	return in
}

func (r *repeats) pressed(key tea.Key, now time.Time) repetition {
	pause := now.Sub(r.keyAt)
	if key.String() != r.key.String() {
		r.count = 0
	}
	inRun := r.count > 1 || r.count == 1 && r.late
	r.late = r.count == 1 && pause >= repeatDelay && pause < longestDelay
	if pause >= repeatDelay {
		r.count = 0
	}
	r.key = key
	r.keyAt = now
	r.count++
	switch {
	case key.IsRepeat, inRun && pause < repeatInterval:
		return certain
	case r.count > 1:
		return possible
	case r.late:
		return unlikely
	}
	return fresh
}

// released goes by the key alone, since ctrl may come up first.
func (r *repeats) released(key tea.Key) {
	// The Windows console makes up a release after each character, repeats included.
	trusted := r.reported || runtime.GOOS != "windows"
	if trusted && key.Code == r.key.Code {
		r.count = 0
	}
}

func (r *repeats) clicked(at tea.Mouse, now time.Time) repetition {
	near := func(a, b int) bool { return max(a-b, b-a) <= 1 }
	double := near(at.X, r.click.X) && near(at.Y, r.click.Y) && now.Sub(r.clickAt) < repeatDelay
	r.click = at
	r.clickAt = now
	if double {
		return certain
	}
	return fresh
}

// awaitsRelease reports whether the terminal is about to say that a key came up.
func (r *repeats) awaitsRelease() bool { return r.reported && r.count > 0 }

// discountWork keeps the time since start from passing for a pause: the repeats
// that arrive while the program is busy are read late.
func (m *Model) discountWork(start time.Time) {
	m.repeats.keyAt = m.repeats.keyAt.Add(m.now().Sub(start))
}

// ruling is what becomes of the input at the head of the queue.
type ruling int

const (
	accept ruling = iota
	ignore
	// postpone waits to see whether more repeats follow.
	postpone
)

// rule lets no repeat send or confirm, and no held key or double click go on from
// one dialog into the next.
func (m *Model) rule(in input, later []input) ruling {
	if in.repeat == fresh {
		return accept
	}
	key, isKey := in.msg.(tea.KeyPressMsg)
	if !isKey {
		return m.ruleOnDoubleClick()
	}
	limit := m.repeatLimit(key)
	held := in.repeat == certain || len(later) > 0 && later[0].repeat == certain
	switch {
	case limit == ui.MayRepeat:
		return accept
	case held, limit == ui.NeverRepeats && in.repeat == possible:
		m.shell.Say(ui.Info, "%s is held down, or came twice in a second, and counts once. Pause, then press it.", ui.KeyLabel(key.String()))
		return ignore
	case len(later) == 0 && m.now().Sub(in.at) < repeatInterval:
		return postpone
	}
	return accept
}

func (m *Model) ruleOnDoubleClick() ruling {
	dialog := m.topDialog()
	if dialog == m.last.dialog {
		return accept
	}
	if dialog != nil {
		m.shell.Say(ui.Info, "A double click counts once. Pause, then click.")
	}
	return ignore
}

func (m *Model) repeatLimit(key tea.KeyPressMsg) ui.RepeatLimit {
	active := m.shell.Active()
	if dialog, asks := active.(ui.Confirmer); asks && dialog.Confirms(key) {
		return ui.NeverRepeats
	}
	limit := ui.MayRepeat
	if key.Text == "" || !m.typing() {
		action, _ := m.bound(key)
		if action.Disabled == "" {
			limit = action.Repeats
		}
	}
	movedOn := m.topDialog() != m.last.dialog || key.Code == tea.KeyEnter && active != m.last.active
	if movedOn && key.Code != tea.KeyEscape {
		return max(limit, ui.NotWhileHeld)
	}
	return limit
}

// receiver is what had the keyboard when the last key or click was accepted.
type receiver struct{ active, dialog ui.Component }

func (m *Model) topDialog() ui.Component {
	if len(m.shell.Dialogs()) == 0 {
		return nil
	}
	return m.shell.Active()
}
