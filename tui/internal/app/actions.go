package app

import (
	"cmp"
	"errors"
	"slices"
	"time"

	tea "charm.land/bubbletea/v2"

	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// globalActions lists those whose keys work in every pane.
func (m *Model) globalActions() []ui.Action {
	program := []ui.Action{{ID: "quit", Title: "Quit", Keys: []string{"ctrl+c", "ctrl+q"}, Run: m.quit}}
	c := m.composer
	if c == nil {
		return program
	}
	send := ui.Action{
		ID: "send", Title: "Send", Keys: []string{"ctrl+r"}, Run: c.send, Repeats: ui.NeverRepeats,
		Disabled: cmp.Or(c.sender.Busy(), c.ws.Unsendable()),
	}
	return slices.Concat(
		[]ui.Action{send},
		c.tree.GlobalActions(), m.signingActions(), c.screens.Actions(), c.dialogs.Actions(), c.editor.GlobalActions(), m.screenActions(),
		[]ui.Action{
			{ID: "palette", Title: "Commands", Keys: []string{"ctrl+p", "ctrl+b", "f12", ":"}, Run: m.palette},
			{ID: "help", Title: "Help", Keys: []string{"f1", "?"}, Run: m.help},
		}, program)
}

func (m *Model) signingActions() []ui.Action {
	c, privacy := m.composer, &m.shell.Privacy
	ws := c.ws
	return []ui.Action{
		{ID: "walk", Title: "Walk through the signature", Keys: []string{"f5"}, Run: c.toggleWalk},
		{ID: "freeze", Title: "Freeze the clock, or let it run", Keys: []string{"f8"}, Run: func() {
			ws.Frozen = !ws.Frozen
			ws.Tick(time.Now())
		}},
		{ID: "set-time", Title: "Set the clock to a time…", Run: m.askTime},
		{ID: "new-nonce", Title: "Draw a new nonce and new dynamic values", Run: ws.Reseed},
		{
			ID: "reveal", Title: "Reveal secrets, or hide them", Keys: []string{"f9"}, Run: func() { privacy.Revealed = !privacy.Revealed },
			Disabled: ui.Unless(!privacy.Presenting, "not in presenter mode"),
		},
		{ID: "present", Title: "Presenter mode, on or off", Run: func() {
			privacy.Presenting = !privacy.Presenting
			privacy.Revealed = false
			ws.Invalidate()
		}},
	}
}

func (m *Model) screenActions() []ui.Action {
	c, sh := m.composer, m.shell
	focus := func(id, title, key string, pane ui.Component) ui.Action {
		return ui.Action{ID: id, Title: title, Keys: []string{key}, Run: func() { sh.Focus = pane }}
	}
	signature := focus("focus-signature", "Go to the signature", "alt+3", c.live)
	signature.Disabled = ui.Unless(c.live.Signs(), "the request is not signed")
	return []ui.Action{
		// These share esc, and the first that applies takes it.
		{ID: "cancel", Title: "Cancel the request", Keys: []string{"esc"}, Run: func() { c.sender.Flight.Cancel() }, Disabled: ui.Unless(c.sender.Flight != nil, "none is under way")},
		{ID: "back", Title: "Back to all panes", Keys: []string{"esc"}, Disabled: ui.Unless(c.zoomed || c.walking, "they are on screen"), Run: func() {
			if c.zoomed {
				c.zoomed = false
			} else {
				c.toggleWalk()
			}
		}},
		{ID: "hide-tour", Title: "Hide the tour's hints", Keys: []string{"esc"}, Run: m.tour.Dismiss, Disabled: ui.Unless(m.tour.Showing(), "none is showing")},
		{ID: "tour", Title: "Start the tour again", Run: m.tour.Start, Disabled: ui.Unless(m.demo != nil, "it is part of sigpost demo")},
		{ID: "next-pane", Title: "Next pane", Keys: []string{"tab"}, Run: func() { c.cycle(true) }},
		{ID: "previous-pane", Title: "Previous pane", Keys: []string{"shift+tab"}, Run: func() { c.cycle(false) }},
		{ID: "next-tab", Title: "Next tab", Keys: []string{"ctrl+t", "ctrl+pgdown"}, Run: func() { c.nextTab(1) }},
		{ID: "previous-tab", Title: "Previous tab", Keys: []string{"alt+t", "ctrl+pgup"}, Run: func() { c.nextTab(-1) }},
		focus("focus-requests", "Go to the list of requests", "alt+1", c.tree),
		focus("focus-editor", "Go to the editor", "alt+2", c.editor),
		signature,
		focus("focus-response", "Go to the response", "alt+4", c.response),
		{ID: "zoom", Title: "Zoom the pane, or stop", Keys: []string{"alt+z", "z"}, Run: func() { c.zoomed = !c.zoomed }},
		{ID: "theme", Title: "Switch between light and dark colours", Run: func() { m.setDark(!m.dark) }},
		{ID: "mouse", Title: "Give the mouse to the terminal, or take it back", Run: func() { m.settings.Mouse = !m.settings.Mouse }},
		{ID: "reload", Title: "Read the collection and the secrets again", Run: func() {
			c.ws.Service.User().RetryKeyring()
			c.ws.SecretsChanged()
			c.ws.Reload()
		}},
	}
}

func (m *Model) askTime() {
	ws := m.composer.ws
	var at time.Time
	dialog.Ask(m.shell, dialog.Question{
		Title: "Sign as of", Initial: ws.Now().UTC().Format(time.RFC3339), Message: "The clock stays frozen there until you press " + m.keyFor("freeze") + ".",
		Check: func(text string) (err error) {
			if at, err = time.Parse(time.RFC3339, text); err != nil {
				return errors.New("type a time such as 2024-01-02T03:04:05Z")
			}
			return nil
		},
		Answer: func(string) { ws.Freeze(at) },
	})
}

// quit asks first only if something would be lost; edits are kept as drafts.
func (m *Model) quit() {
	var risk string
	if c := m.composer; c != nil && !m.quitting {
		switch {
		case c.sender.Flight != nil:
			risk = "A request is under way. If you quit, it may still be processed, and you will not see the answer."
		case slices.ContainsFunc(c.ws.Unsaved(), (*workspace.Buffer).AtRisk):
			risk = "Some of your edits are in no file and no draft: a typed credential, or a draft that could not be written. Save first to keep them."
		}
	}
	if risk == "" {
		m.leave()
		return
	}
	m.quitting = true
	stay := func() { m.quitting = false }
	dialog.Choose(m.shell, dialog.Choice{
		Title: "Quit?", Message: risk, Danger: true, Dismissed: stay,
		Options: []dialog.Option{{Key: "n", Label: "Stay", Run: stay}, {Key: "y", Label: "Quit", Run: m.leave}},
	})
}

// leave lets the key come up first where the terminal reports that, or over a slow
// link the report would be typed into the user's shell.
func (m *Model) leave() {
	const longestPress = 300 * time.Millisecond
	end := func() { m.shell.Command(tea.Quit) }
	if !m.repeats.awaitsRelease() {
		end()
	} else if !m.leaving {
		m.leaving = true
		m.shell.After(longestPress, end)
	}
}
