// Package screens holds the composer's full-screen views: breaking a request on
// purpose, verifying someone else's, the inbox, runs, history, export and import.
package screens

import (
	"cmp"

	tea "charm.land/bubbletea/v2"

	"sigpost/internal/service"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/sending"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// Screens opens the views.
type Screens struct {
	// Folder returns the folder that the user is in.
	Folder func() string

	shell    *ui.Shell
	ws       *workspace.Workspace
	sender   *sending.Sender
	verifier *verifier
	learner  *learner
	inbox    *inboxView
}

// New returns the tools of a workspace.
func New(shell *ui.Shell, ws *workspace.Workspace, sender *sending.Sender) *Screens {
	t := &Screens{shell: shell, ws: ws, sender: sender}
	t.inbox = &inboxView{Screens: t}
	return t
}

// FeedInbox shows callbacks from a listener that someone else runs.
func (t *Screens) FeedInbox(url string, events <-chan service.Callback) {
	t.inbox.url = url
	go func() {
		for event := range events {
			t.shell.Post(func() { t.inbox.receive(event) })
		}
	}()
}

// Sync follows the workspace. The root model calls it after every message.
func (t *Screens) Sync() { t.inbox.followSecrets() }

// Close stops listening for callbacks.
func (t *Screens) Close() { t.inbox.stop() }

// Actions lists the ways to open the views.
func (t *Screens) Actions() []ui.Action {
	closed := ui.Unless(t.ws.Preview != nil, "no request is open")
	unsigned := cmp.Or(closed, ui.Unless(t.ws.Preview != nil && t.ws.Preview.Resolved.Scheme != nil, "the request has no signing scheme"))
	noRun := cmp.Or(t.sender.Busy(), ui.Unless(!t.ws.Partial, "the collection is still being read"))
	return []ui.Action{
		{
			ID: "break", Title: "Break it: send with one mistake…", Keys: []string{"f6"}, Run: t.offerMistakes,
			Disabled: cmp.Or(ui.Unless(!t.ws.Production(), "not in production"), unsigned, t.sender.Busy()),
		},
		{ID: "export", Title: "Export as code, curl or a worksheet…", Keys: []string{"f7"}, Run: t.offerFormats, Disabled: closed},
		{ID: "verify", Title: "Verify a request, and say why it fails…", Run: func() { t.openVerifier(false) }},
		{ID: "learn", Title: "Learn a scheme from signed examples…", Run: t.openLearner},
		{ID: "compare", Title: "Compare two canonical strings…", Run: func() { t.openVerifier(true) }},
		{ID: "history", Title: "History of this request…", Keys: []string{"alt+h"}, Run: t.openHistory, Disabled: closed},
		{ID: "run-folder", Title: "Run this folder", Keys: []string{"alt+r"}, Run: func() { t.run(t.Folder()) }, Disabled: noRun},
		{ID: "run-collection", Title: "Run the whole collection", Run: func() { t.run("") }, Disabled: noRun},
		{ID: "inbox", Title: "Inbox of callbacks", Keys: []string{"alt+i"}, Run: func() { t.shell.Open(t.inbox) }},
		{ID: "import", Title: "Import SoapUI, Postman, OpenAPI or curl…", Run: func() {
			AskImport(t.ws.Context(), t.shell, t.ws.Service.User(), func(string) string { return t.ws.Collection.Dir }, func(string) {
				t.ws.SecretsChanged()
				t.ws.ReloadFirst()
			})
		}},
	}
}

// scrolled is the part of a view that shows prepared rows.
type scrolled struct {
	ui.Inert
	scroll ui.Scroll
	height int
}

func (s *scrolled) Key(key tea.KeyPressMsg) bool {
	rows, moves := ui.Step(key, s.height, true)
	s.scroll.Top += rows
	return moves
}

func (s *scrolled) Mouse(event ui.Mouse) { s.scroll.Top += event.Wheel }

// boxed draws the rows that are in view.
func (s *scrolled) boxed(shell *ui.Shell, box ui.Box, rows []string, width, height int) ui.Frame {
	s.height = height - 2
	content := ui.Frame{Lines: s.scroll.Window(rows, s.height)}
	box.BottomRight = []ui.Run{ui.In(shell.Theme.Muted, s.scroll.Mark(len(rows), s.height))}
	return shell.Boxed(box, content, width, height)
}

// list is a cursor on the upper half of a view whose lower half describes the
// entry under it.
type list struct {
	ui.Inert
	cursor, count, height int
	scroll                ui.Scroll
	detail                scrolled
}

func (l *list) move(rows int) {
	l.cursor, l.detail.scroll.Top = max(0, min(l.cursor+rows, l.count-1)), 0
}

func (l *list) Key(key tea.KeyPressMsg) bool {
	if turnsPage(key) {
		return l.detail.Key(key)
	}
	rows, moves := ui.Step(key, l.height, true)
	l.move(rows)
	return moves
}

func (l *list) Mouse(event ui.Mouse) {
	switch {
	case event.Y > l.height+1:
		l.detail.Mouse(event)
	case event.Click() && event.Y >= 1 && event.Y <= l.height:
		l.move(l.scroll.Top + event.Y - 1 - l.cursor)
	default:
		l.move(event.Wheel)
	}
}

// turnsPage reports whether a key is for the lower half of a view.
func turnsPage(key tea.KeyPressMsg) bool { return key.Code == tea.KeyPgUp || key.Code == tea.KeyPgDown }

// draw draws count entries, or empty if there are none.
func (l *list) draw(shell *ui.Shell, box ui.Box, width, height int, empty string, entry func(i int) (left, right []ui.Run)) ui.Frame {
	l.height = height - 2
	l.scroll.Follow(l.cursor, l.count, l.height)
	var content ui.Frame
	for i := l.scroll.Top; i < min(l.count, l.scroll.Top+l.height); i++ {
		left, right := entry(i)
		content.Add(shell.Item(width-2, i == l.cursor, false, left, right))
	}
	if l.count == 0 {
		content.Add(shell.Prose(width-2, shell.Theme.Muted, empty)...)
	}
	box.BottomRight = []ui.Run{ui.In(shell.Theme.Muted, l.scroll.Mark(l.count, l.height))}
	return shell.Boxed(box, content, width, height)
}

func (t *Screens) box(view ui.Component, title string) ui.Box {
	return dialog.Box(t.shell, view, title)
}
