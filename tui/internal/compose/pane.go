// Package compose is the pane in which a request is edited.
package compose

import (
	tea "charm.land/bubbletea/v2"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/tui/internal/collectiondialogs"
	"sigpost/tui/internal/editor"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// zone is the part of the pane that has the cursor.
type zone int

const (
	inURL zone = iota
	inTabs
	inContent
)

// The tabs, in order.
const (
	bodyTab = iota
	queryTab
	headersTab
	signingTab
	authTab
	checksTab
	variablesTab
	optionsTab
)

// section is the content of a tab.
type section interface {
	Key(key tea.KeyPressMsg) bool
	Paste(text string)
	Mouse(event ui.Mouse)
	Draw(width, height int, focused bool) ui.Frame
	// Editor returns the text under the cursor, or nil. After changing it, call Commit.
	Editor() *editor.Model
	Commit()
}

// Pane is the request editor.
type Pane struct {
	// Latest returns the request's last exchange, or nil, and the request as it was then.
	Latest func() (*exchange.Exchange, *collections.Request)
	// ChecksChanged is called when a check or a capture has been added or altered.
	ChecksChanged func()
	// Remarks draws what there is to say about the request that no other pane shows.
	Remarks func(width int) []string
	// Covered is how many columns at the right, below the tabs, lie under another pane.
	Covered int

	shell   *ui.Shell
	ws      *workspace.Workspace
	dialogs *collectiondialogs.Dialogs

	// What the widgets were loaded from.
	buffer *workspace.Buffer
	epoch  int

	zone        zone
	tabs        ui.Tabs
	url         *editor.Model
	body        *bodyEditor
	tables      tables
	forms       forms
	completion  completion
	beforePaste pastedOver
	// copied is what was last copied or cut here.
	copied string
	// contentTop is the row of the last frame at which the tab's content began.
	contentTop int
}

// New returns the pane.
func New(shell *ui.Shell, ws *workspace.Workspace, dialogs *collectiondialogs.Dialogs) *Pane {
	p := &Pane{shell: shell, ws: ws, dialogs: dialogs, url: shell.NewField(), zone: inContent}
	p.url.Placeholder, p.url.Known = "type a URL, or paste a curl command", ws.Known
	p.body = newBodyEditor(shell, ws)
	p.tables, p.forms = p.newTables(), p.newForms()
	if p.sync() && p.request().Body.Kind == collections.BodyText && p.request().Body.Text == "" {
		p.zone = inURL
	}
	return p
}

func (p *Pane) request() *collections.Request { return p.buffer.Request }

// sync loads the widgets if the request was changed from outside, and reports
// whether there is one.
func (p *Pane) sync() bool {
	current := p.ws.Current
	if current == nil || current == p.buffer && current.Epoch == p.epoch {
		return current != nil
	}
	another := current != p.buffer
	if another {
		p.url.SetText(current.Request.URL)
	} else {
		setText(p.url, current.Request.URL)
	}
	p.buffer, p.epoch, p.completion = current, current.Epoch, completion{}
	p.body.load(current)
	p.tables.load(current.Request, another)
	return true
}

// setText changes an editor in a way that can be undone.
func setText(e *editor.Model, text string) {
	if e.Text() != text {
		e.ReplaceAll(text)
	}
}

func (p *Pane) section() section {
	switch p.tabs.Active {
	case queryTab:
		return p.tables.query
	case headersTab:
		return p.tables.headers
	case signingTab:
		return p.forms.signing
	case authTab:
		return p.forms.auth
	case checksTab:
		return p.forms.checks
	case variablesTab:
		return p.tables.variables
	case optionsTab:
		return p.forms.options
	}
	switch p.request().Body.Kind {
	case collections.BodyForm:
		return p.tables.form
	case collections.BodyMultipart:
		return p.tables.multipart
	case collections.BodyFile:
		return p.forms.file
	}
	return p.body
}

// editor returns the text under the cursor, or nil.
func (p *Pane) editor() *editor.Model {
	switch p.zone {
	case inURL:
		return p.url
	case inContent:
		return p.section().Editor()
	}
	return nil
}

// commit stores a change that was made through editor.
func (p *Pane) commit() {
	if p.zone == inContent {
		p.section().Commit()
	} else if url := p.url.Text(); url != p.request().URL {
		p.ws.Edit(func(r *collections.Request) { r.URL = url })
		p.tables.query.SetRows(queryRows(p.request()))
	}
}

// FocusURL puts the cursor in the URL.
func (p *Pane) FocusURL() { p.shell.Focus, p.zone = p, inURL }

// FocusContent puts the cursor where the request has most to edit.
func (p *Pane) FocusContent() {
	p.FocusURL()
	if p.sync() && (p.tabs.Active != bodyTab || p.section() != section(p.body) || p.request().Body.Text != "") {
		p.zone = inContent
	}
}

func (p *Pane) show(tab int) { p.shell.Focus, p.zone, p.tabs.Active = p, inContent, tab }

// Enter takes the focus from the pane before it, or from the one after.
func (p *Pane) Enter(forward bool) {
	p.zone = inContent
	if forward {
		p.zone = inURL
	}
}

// Advance moves the cursor as the tab key should, and reports whether it is still
// in the pane.
func (p *Pane) Advance(forward bool) bool {
	p.completion = completion{}
	switch {
	case !p.sync():
		return false
	case forward && p.zone != inContent:
		p.zone = inContent
	case forward:
		rows, hasRows := p.section().(interface{ Tab() bool })
		return hasRows && rows.Tab()
	case p.zone != inURL:
		p.zone = inURL
	default:
		return false
	}
	return true
}

// Key edits, or moves between the URL, the tabs and their content.
func (p *Pane) Key(key tea.KeyPressMsg) bool {
	if !p.sync() {
		return false
	}
	edits := p.ws.Edits
	used := p.route(key)
	p.completion = completion{}
	if p.ws.Edits != edits {
		p.suggest()
	}
	return used
}

func (p *Pane) route(key tea.KeyPressMsg) bool {
	name := key.String()
	switch {
	case p.zone == inURL && name == "ctrl+z" && p.justPasted():
		p.undoPaste()
	case p.zone == inURL && p.url.Update(key):
		p.commit()
	case name == "enter" && p.bringIn():
	case p.zone == inContent && p.section().Key(key):
	case p.zone == inTabs && name == "left":
		p.NextTab(-1)
	case p.zone == inTabs && name == "right":
		p.NextTab(1)
	case p.zone == inURL && name == "enter":
		p.zone = inContent
	case name == "down", name == "enter":
		p.zone = min(p.zone+1, inContent)
	case name == "up":
		p.zone = max(p.zone-1, inURL)
	default:
		return false
	}
	return true
}

// NextTab shows the tab that many places on.
func (p *Pane) NextTab(by int) {
	const count = optionsTab + 1
	p.tabs.Active, p.completion = (p.tabs.Active+by+count)%count, completion{}
	if p.zone == inURL {
		p.zone = inContent
	}
}

// Paste inserts text; a curl command or a logged request in the URL fills the whole request.
func (p *Pane) Paste(text string) {
	p.completion = completion{}
	switch {
	case !p.sync():
		p.pasteAsNew(text)
	case p.zone == inURL && p.pasteRequest(text):
	case p.zone == inURL:
		p.url.Paste(text)
		p.commit()
	case p.section().Editor() == nil:
		p.shell.Say(ui.Bad, "Not pasted: the cursor is not in any text")
	default:
		p.zone = inContent
		p.section().Paste(text)
		p.bringIn() // a file that is dropped on the terminal arrives as a paste
	}
}

// Mouse places the cursor, selects text, or picks a tab or the method.
func (p *Pane) Mouse(event ui.Mouse) {
	if !p.sync() {
		return
	}
	p.completion = completion{}
	urlLeft := 1 + ui.Width(p.methodLabel()...)
	if event.Click() {
		switch {
		case event.Y == 1 && event.X < urlLeft:
			p.pickMethod()
			return
		case event.Y == 1:
			p.zone = inURL
		case event.Y == 2:
			p.show(p.tabs.At(ui.Point{X: event.X - 2}, optionsTab+1))
			return
		case event.Y < p.contentTop:
			return
		default:
			p.zone = inContent
		}
	}
	if p.zone == inURL && event.Wheel == 0 {
		ui.PointAt(p.url, event.Within(urlLeft, event.Y))
	} else {
		p.section().Mouse(event.Within(1, p.contentTop))
	}
}
