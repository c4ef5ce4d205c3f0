package app

import (
	"slices"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/gateway/demo"
	"sigpost/tui/internal/collectiondialogs"
	"sigpost/tui/internal/compose"
	"sigpost/tui/internal/response"
	"sigpost/tui/internal/screens"
	"sigpost/tui/internal/sending"
	"sigpost/tui/internal/trace"
	"sigpost/tui/internal/tree"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// composer is the screen of an open collection: its panes, wired together.
type composer struct {
	shell   *ui.Shell
	ws      *workspace.Workspace
	dialogs *collectiondialogs.Dialogs
	sender  *sending.Sender
	screens *screens.Screens

	tree     *tree.Pane
	editor   *compose.Pane
	live     *trace.Live
	response *response.Pane
	walk     *trace.Walk

	// walking puts the walk-through in place of all but the editor.
	walking bool
	// zoomed gives the focused pane the whole screen.
	zoomed bool
}

func newComposer(shell *ui.Shell, ws *workspace.Workspace, sample *demo.Demo) *composer {
	ws.Refresh()
	c := &composer{shell: shell, ws: ws, dialogs: collectiondialogs.New(shell, ws), live: trace.NewLive(shell, ws), walk: trace.NewWalk(shell, ws)}
	c.sender = sending.New(shell, ws, c.dialogs)
	c.screens = screens.New(shell, ws, c.sender)
	c.tree = tree.New(shell, ws, c.dialogs)
	c.editor = compose.New(shell, ws, c.dialogs)
	c.response = response.New(shell, ws, c.sender)

	c.screens.Folder = c.tree.Folder
	c.response.AddCheck, c.response.AddCapture = c.editor.AddCheck, c.editor.AddCapture
	c.tree.Opened = func(isNew bool) {
		if isNew {
			c.editor.FocusURL()
		} else if shell.Focus != ui.Component(c.walk) {
			c.editor.FocusContent()
		}
	}
	c.editor.Remarks = func(width int) []string {
		if c.live.Signs() || c.walking {
			return nil
		}
		return c.live.Remarks(width)
	}
	c.editor.ChecksChanged = c.sender.Recheck
	c.editor.Latest = func() (*exchange.Exchange, *collections.Request) {
		if result := c.sender.Latest(); result != nil {
			return result.Judged(), result.Composed
		}
		return nil, nil
	}
	shell.Focus = c.editor
	ws.Start()
	if sample != nil {
		c.screens.FeedInbox(sample.InboxURL, sample.InboxEvents)
		c.editor.Invite()
	}
	if len(ws.Rivals) > 0 {
		c.dialogs.ResolveRival()
	}
	return c
}

func (c *composer) sync() {
	c.ws.Refresh()
	c.response.Sync()
	c.screens.Sync()
	c.shell.Danger = c.ws.Production()
	if c.shell.Focus == ui.Component(c.live) && !c.live.Signs() {
		c.shell.Focus = c.editor
	}
	c.walking = c.walking && slices.Contains(c.panes(), c.shell.Focus)
}

// panes lists those on screen, in the order that tab visits them.
func (c *composer) panes() []ui.Component {
	if c.walking {
		return []ui.Component{c.walk, c.editor}
	}
	if !c.live.Signs() {
		return []ui.Component{c.tree, c.editor, c.response}
	}
	return []ui.Component{c.tree, c.editor, c.live, c.response}
}

func (c *composer) cycle(forward bool) {
	if c.shell.Focus == ui.Component(c.editor) && c.editor.Advance(forward) {
		return
	}
	panes := c.panes()
	step := len(panes) - 1
	if forward {
		step = 1
	}
	c.shell.Focus = panes[(slices.Index(panes, c.shell.Focus)+step)%len(panes)]
	if c.shell.Focus == ui.Component(c.editor) {
		c.editor.Enter(forward)
	}
	if c.walking && c.shell.Focus == ui.Component(c.editor) {
		c.editor.FocusContent()
	}
}

func (c *composer) nextTab(by int) {
	if c.shell.Focus == ui.Component(c.response) {
		c.response.NextTab(by)
		return
	}
	c.shell.Focus = c.editor
	c.editor.NextTab(by)
}

func (c *composer) toggleWalk() {
	c.walking = !c.walking
	c.zoomed = false
	if c.walking {
		c.shell.Focus = c.walk
	} else {
		c.shell.Focus = c.editor
	}
}

// send first makes sure that the answer will be seen.
func (c *composer) send() {
	if c.walking {
		c.toggleWalk()
	}
	c.zoomed = c.zoomed && c.shell.Focus == ui.Component(c.response)
	c.sender.Send()
}
