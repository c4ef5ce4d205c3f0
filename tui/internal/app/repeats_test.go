package app

import (
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"

	"sigpost/tui/internal/typeset/typesettest"
)

// keyboard presses keys by a clock of its own, in a terminal that reports no releases.
type keyboard struct {
	*shop
	clock time.Time
}

func atKeyboard(t *testing.T, files ...string) *keyboard {
	t.Helper()
	k := &keyboard{shop: openShop(t, files...), clock: time.Now()}
	k.now = func() time.Time { return k.clock }
	return k
}

// after lets whatever is under way end, and sends a message once a pause has passed.
func (k *keyboard) after(pause time.Duration, msg tea.Msg) {
	k.t.Helper()
	k.until(func() bool { return !k.shell.Held() && k.composer.sender.Flight == nil })
	k.clock = k.clock.Add(pause)
	k.Update(msg)
}

// hold sends a key and some repeats, each only once the last answer is in.
func (k *keyboard) hold(name string, delay time.Duration, repeats int) {
	k.t.Helper()
	key := typesettest.Key(name)
	k.after(longestDelay, key)
	for range repeats {
		k.after(delay, key)
		delay = 33 * time.Millisecond
	}
	k.after(repeatInterval, tea.FocusMsg{})
}

func TestAHeldKeySendsOnce(t *testing.T) {
	k := atKeyboard(t, "pay.yaml", payRequest)
	var want []string
	for _, delay := range []time.Duration{0, 30, 250, 500, 660, 1000} {
		for _, repeats := range []int{1, 2, 45} {
			k.hold("ctrl+r", delay*time.Millisecond, repeats)
			want = append(want, "POST /pay")
			k.hasSent(want...)
			k.sees("ctrl+r is held down")
		}
	}
}

func TestAKeyboardThatIsSlowToRepeatSendsOnceAndAPressAfterAPauseSends(t *testing.T) {
	k := atKeyboard(t, "pay.yaml", payRequest)
	k.hold("ctrl+r", 1800*time.Millisecond, 20)
	k.hasSent("POST /pay")
	k.hold("ctrl+r", 1200*time.Millisecond, 1)
	k.hasSent("POST /pay", "POST /pay", "POST /pay")
}

func TestTheMouseDoesNotEndAHold(t *testing.T) {
	k := atKeyboard(t, "pay.yaml", payRequest)
	k.hold("ctrl+r", 0, 0)
	k.after(0, tea.MouseWheelMsg{X: 50, Y: 5, Button: tea.MouseWheelDown})
	k.after(0, tea.KeyReleaseMsg(letter('x')))
	k.after(400*time.Millisecond, ctrl('r'))
	k.hasSent("POST /pay")
}

func TestReportedRepeatsNeverSendAndPressesAlwaysDo(t *testing.T) {
	k := atKeyboard(t, "pay.yaml", payRequest)
	k.Update(tea.KeyboardEnhancementsMsg{Flags: 3})
	repeat := ctrl('r')
	repeat.IsRepeat = true
	k.after(0, ctrl('r'))
	k.after(3*time.Second, repeat)
	k.hasSent("POST /pay")
	k.after(0, tea.KeyReleaseMsg(letter('r'))) // ctrl came up first
	k.after(80*time.Millisecond, ctrl('r'))
	k.hasSent("POST /pay", "POST /pay")
	if !k.View().KeyboardEnhancements.ReportEventTypes {
		t.Error("the terminal is not asked to report repeats")
	}
}

func TestAHeldKeyStopsAtTheNextDialog(t *testing.T) {
	const signed = payRequest + "signing: tokenpay\nvariables: {api_key: tp_test_1, secret: made-up}\n"
	for command, stopsAt := range map[string]string{
		"Run this folder":  "This sends 1 request",
		"Break it":         "Send with one mistake",
		"Set the clock to": "Sign as of",
	} {
		t.Run(command, func(t *testing.T) {
			k := atKeyboard(t, "pay.yaml", signed)
			k.press("ctrl+p").Update(tea.PasteMsg{Content: command})
			k.hold("enter", 500*time.Millisecond, 30)
			k.sees(stopsAt, "enter is held down")
			k.hasSent()
		})
	}
}

func TestOneRepeatConfirmsNothing(t *testing.T) {
	const signed = payRequest + "signing: tokenpay\nvariables: {api_key: tp_test_1, secret: made-up}\n"
	for _, command := range []string{"Run this folder", "Break it"} {
		k := atKeyboard(t, "pay.yaml", signed)
		k.press("ctrl+p").Update(tea.PasteMsg{Content: command})
		k.hold("enter", 700*time.Millisecond, 1)
		k.hasSent()
		k.hold("enter", 700*time.Millisecond, 30)
		k.hasSent("POST /pay")
	}
}

func TestAHeldYesNeitherSendsAgainNorTypes(t *testing.T) {
	k := atKeyboard(t, "pay.yaml", payRequest)
	k.press("ctrl+e").answer("live").press("ctrl+r").sees("Send to production?")
	k.hold("y", 500*time.Millisecond, 20)
	k.hasSent("POST /pay")
	k.lacks("unsaved")
}

func TestAQuickSecondPressGoesOnWhereNothingIsAtStake(t *testing.T) {
	k := atKeyboard(t, "pay.yaml", payRequest)
	k.press("ctrl+p").Update(tea.PasteMsg{Content: "Set the clock to"})
	k.hold("enter", 200*time.Millisecond, 1)
	k.sees("frozen")
	k.hold("7", 300*time.Millisecond, 9)
	k.sees(strings.Repeat("7", 10))
}

func TestADoubleClickStopsAtTheNextDialog(t *testing.T) {
	k := atKeyboard(t, "pay.yaml", payRequest)
	clickOn := func(text string, pause time.Duration) tea.MouseClickMsg {
		before, _, _ := strings.Cut(k.sees(text).screen(), text)
		click := tea.MouseClickMsg{X: 80, Y: strings.Count(before, "\n"), Button: tea.MouseLeft}
		k.after(pause, click)
		return click
	}
	k.press("ctrl+p").Update(tea.PasteMsg{Content: "Run this"})
	first := clickOn("Run this folder", 0)
	// Wherever the next dialog's option is, the pointer is taken to have been there.
	before, _, _ := strings.Cut(k.sees("Run, and stop").screen(), "Run, and stop")
	k.repeats.click = tea.Mouse{X: first.X, Y: strings.Count(before, "\n")}
	clickOn("Run, and stop", 200*time.Millisecond)
	k.sees("A double click counts once")
	k.hasSent()
	clickOn("Run, and stop", 2*time.Second)
	k.sees("1 passed")
	k.hasSent("POST /pay")
}
