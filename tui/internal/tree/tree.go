// Package tree is the pane that lists a collection's folders and requests.
package tree

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"sigpost/collections"
	"sigpost/tui/internal/collectiondialogs"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// Pane is the list. Moving its cursor onto a request opens that request.
type Pane struct {
	ui.Inert
	// Opened is called when the user chooses to edit the request that is open;
	// isNew is set if it has just been made.
	Opened func(isNew bool)

	shell     *ui.Shell
	ws        *workspace.Workspace
	dialogs   *collectiondialogs.Dialogs
	rows      []row
	cursor    int
	scroll    ui.Scroll
	height    int
	collapsed map[string]bool
	// What the rows were built for.
	layout  int
	current *workspace.Buffer
	// wheeled is set while the view has been scrolled away from the cursor.
	wheeled bool
}

// row is a folder, a request, or a file that did not load.
type row struct {
	path, name string
	depth      int
	isFolder   bool
	method     string
	problem    error
}

// New returns the pane.
func New(shell *ui.Shell, ws *workspace.Workspace, dialogs *collectiondialogs.Dialogs) *Pane {
	return &Pane{shell: shell, ws: ws, dialogs: dialogs, collapsed: map[string]bool{}, layout: -1}
}

// sync follows the collection, and the request that is open.
func (p *Pane) sync() {
	if p.layout != p.ws.Layout {
		p.layout = p.ws.Layout
		p.rebuild()
	}
	if p.current != p.ws.Current {
		if p.current = p.ws.Current; p.current != nil {
			p.reveal(p.current.Request.Path)
		}
	}
}

func (p *Pane) rebuild() {
	at := p.selected().path
	p.rows = p.rows[:0]
	p.addFolder(p.ws.Collection.Root, 0)
	open := p.ws.Unsaved()
	if current := p.ws.Current; current != nil && !current.Unsaved() && p.ws.Fault(current.Request.Path) == nil {
		open = append(open, current)
	}
	for _, buffer := range open {
		if r := buffer.Request; p.ws.Collection.Request(r.Path) == nil {
			p.rows = append(p.rows, row{path: r.Path, name: r.Name, method: r.Method})
		}
	}
	for _, problem := range p.ws.Collection.Problems {
		p.rows = append(p.rows, row{path: problem.Path, name: problem.Path, problem: problem})
	}
	p.cursor = max(0, min(p.cursor, len(p.rows)-1))
	p.point(at)
}

func (p *Pane) addFolder(folder *collections.Folder, depth int) {
	for _, item := range folder.Items {
		if r := item.Request; r != nil {
			p.rows = append(p.rows, row{path: r.Path, name: r.Name, depth: depth, method: r.Method})
			continue
		}
		p.rows = append(p.rows, row{path: item.Folder.Path, name: item.Folder.Name, depth: depth, isFolder: true})
		if !p.collapsed[item.Folder.Path] {
			p.addFolder(item.Folder, depth+1)
		}
	}
}

func (p *Pane) point(path string) bool {
	if p.selected().path == path {
		return true
	}
	i := slices.IndexFunc(p.rows, func(r row) bool { return r.path == path })
	if i >= 0 {
		p.cursor, p.wheeled = i, false
	}
	return i >= 0
}

// reveal puts the cursor on an item, opening the folders above it.
func (p *Pane) reveal(path string) {
	if p.point(path) {
		return
	}
	for folder := workspace.Parent(path); folder != ""; folder = workspace.Parent(folder) {
		delete(p.collapsed, folder)
	}
	p.rebuild()
	p.point(path)
}

// show is what follows an operation on an item.
func (p *Pane) show(path string) {
	p.ws.Select(path)
	p.sync()
	p.reveal(path)
}

func (p *Pane) selected() row {
	if p.cursor >= len(p.rows) {
		return row{}
	}
	return p.rows[p.cursor]
}

func (p *Pane) moveTo(i int) {
	p.cursor, p.wheeled = max(0, min(i, len(p.rows)-1)), false
	if r := p.selected(); r.problem != nil {
		p.shell.Failed(r.problem)
	} else if !r.isFolder {
		p.ws.Select(r.path)
		p.current = p.ws.Current
	}
}

func (p *Pane) fold(collapse bool) {
	p.collapsed[p.selected().path] = collapse
	p.rebuild()
}

// Key moves the cursor, and opens and closes folders.
func (p *Pane) Key(key tea.KeyPressMsg) bool {
	p.sync()
	r := p.selected()
	switch name := key.String(); name {
	case "enter", "space", "right", "l":
		switch {
		case r.isFolder:
			p.fold(!p.collapsed[r.path] && (name == "enter" || name == "space"))
		case r.problem != nil:
			p.shell.Failed(r.problem)
		case r.path != "":
			p.moveTo(p.cursor)
			p.Opened(false)
		}
	case "left", "h":
		if r.isFolder && !p.collapsed[r.path] {
			p.fold(true)
		} else {
			p.point(workspace.Parent(r.path))
		}
	default:
		rows, moves := ui.Step(key, p.height, true)
		if moves {
			p.moveTo(p.cursor + rows)
		}
		return moves
	}
	return true
}

// Mouse selects or scrolls.
func (p *Pane) Mouse(event ui.Mouse) {
	if event.Wheel != 0 {
		p.scroll.Top, p.wheeled = p.scroll.Top+event.Wheel, true
	} else if i := p.scroll.Top + event.Y - 1; event.Click() && event.Y > 0 && event.Y <= p.height && i < len(p.rows) {
		if p.moveTo(i); p.selected().isFolder {
			p.fold(!p.collapsed[p.selected().path])
		}
	}
}

// Draw draws the rows that are in view.
func (p *Pane) Draw(width, height int) ui.Frame {
	p.sync()
	sh, th := p.shell, p.shell.Theme
	p.height = height - 2
	if p.scroll.Clamp(len(p.rows), p.height); !p.wheeled {
		p.scroll.Follow(p.cursor, len(p.rows), p.height)
	}
	var content ui.Frame
	for i := p.scroll.Top; i < min(len(p.rows), p.scroll.Top+p.height); i++ {
		left, right := p.describe(p.rows[i])
		content.Add(sh.Item(width-2, i == p.cursor, sh.Focused(p), left, right))
	}
	if p.ws.Partial {
		content.Lines = sh.Prose(width-2, th.Muted, "Reading…")
	} else if len(p.rows) == 0 {
		content.Add(sh.Prose(width-2, th.Muted, "No requests yet. Press "+sh.KeyFor("new-request")+" to make one.")...)
	}
	return sh.Boxed(ui.Box{
		Title: []ui.Run{ui.In(th.Bold, "Requests")}, Focused: sh.Focused(p),
		BottomRight: []ui.Run{ui.In(th.Muted, p.scroll.Mark(len(p.rows), p.height))},
	}, content, width, height)
}

func (p *Pane) describe(r row) (left, right []ui.Run) {
	th := p.shell.Theme
	indent := ui.Plain(" " + strings.Repeat("  ", min(r.depth, 6)))
	switch {
	case r.problem != nil:
		return []ui.Run{indent, ui.In(th.Bad, "✗ "+r.name)}, nil
	case r.isFolder && p.collapsed[r.path]:
		for _, buffer := range p.ws.Unsaved() {
			if _, inside := workspace.Within(buffer.Request.Path, r.path); inside {
				right = []ui.Run{ui.In(th.Warn, " ● ")}
			}
		}
		return []ui.Run{indent, ui.In(th.Muted, "▸ "), ui.In(th.Bold, r.name)}, right
	case r.isFolder:
		return []ui.Run{indent, ui.In(th.Muted, "▾ "), ui.In(th.Bold, r.name)}, nil
	}
	if buffer := p.ws.Opened(r.path); buffer != nil {
		r.method = buffer.Request.Method
		if buffer.Conflict || buffer.Missing {
			right = []ui.Run{ui.In(th.Bad+th.Bold, " ! ")}
		} else if buffer.Unsaved() {
			right = []ui.Run{ui.In(th.Warn, " ● ")}
		}
	}
	return []ui.Run{indent, methodTag(p.shell, r.method), ui.Plain(r.name)}, right
}

func methodTag(shell *ui.Shell, method string) ui.Run {
	short, abbreviated := map[string]string{"DELETE": "DEL", "PATCH": "PTCH", "OPTIONS": "OPT"}[method]
	if !abbreviated {
		short = method
	}
	return ui.In(ui.MethodInk(shell.Theme, method), ui.Pad(short, 4)+" ")
}
