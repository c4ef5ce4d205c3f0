package dialog

import (
	"path/filepath"
	"strings"

	tea "charm.land/bubbletea/v2"

	"sigpost/tui/internal/ui"
)

// pathRows is how many completions a prompt shows at once.
const pathRows = 6

// pathPrompt is a prompt that lists the files whose paths begin with what is typed.
type pathPrompt struct {
	*prompt
	dir string
	// paths complete the text listed. The cursor is -1 until one is picked out.
	paths   []string
	listed  string
	listing bool
	cursor  int
	scroll  ui.Scroll
}

// AskPath is [Ask] for the path of a file, which tab completes. Relative paths are
// completed in dir, or with none in the working directory. The answer is as typed:
// [PathFrom] makes it absolute.
func AskPath(shell *ui.Shell, dir string, question Question) {
	p := &pathPrompt{prompt: newPrompt(shell, question), dir: dir, cursor: -1}
	p.self = p
	shell.Open(p)
	p.follow()
}

// follow reads one listing at a time, and catches up with the typing afterwards.
func (p *pathPrompt) follow() {
	if p.listing {
		return
	}
	p.listing = true
	typed := p.field.Text()
	p.shell.Go(func() ui.Then {
		paths := CompletePath(p.dir, typed)
		return func() {
			p.listing = false
			if typed != p.field.Text() {
				p.follow()
			} else if typed != p.listed || p.paths == nil {
				p.show(typed, paths)
			}
		}
	})
}

func (p *pathPrompt) show(typed string, paths []string) {
	p.listed = typed
	p.paths = paths
	p.cursor = -1
	p.scroll.Top = 0
}

func (p *pathPrompt) Actions() []ui.Action {
	return append([]ui.Action{ui.Hint("tab", "complete"), ui.Hint("↑↓", "pick")}, p.prompt.Actions()...)
}

func (p *pathPrompt) Key(key tea.KeyPressMsg) bool {
	picked := p.cursor >= 0 && p.listed == p.field.Text()
	switch name := key.String(); {
	case name == "down":
		p.cursor = min(p.cursor+1, len(p.paths)-1)
	case name == "up":
		p.cursor = max(p.cursor-1, -1)
	case picked && (name == "tab" || name == "enter"):
		path := p.paths[p.cursor]
		p.take(path)
		if name == "enter" && !strings.HasSuffix(path, "/") {
			return p.prompt.Key(key)
		}
	case name == "tab":
		p.complete()
	default:
		defer p.follow()
		return p.prompt.Key(key)
	}
	return true
}

// complete types as much as all the paths share, and then picks out the first.
func (p *pathPrompt) complete() {
	typed := p.field.Text()
	p.shell.Hold(func() ui.Then {
		paths := CompletePath(p.dir, typed)
		return func() {
			if len(paths) == 0 || typed != p.field.Text() {
				return
			}
			if shared := SharedStart(paths); len(shared) > len(typed) {
				p.take(shared)
				return
			}
			p.show(typed, paths)
			p.cursor = 0
		}
	})
}

func (p *pathPrompt) take(path string) {
	p.err = nil
	p.cursor = -1
	p.field.SetText(path)
	p.follow()
}

func (p *pathPrompt) Paste(text string) {
	p.prompt.Paste(text)
	p.follow()
}

func (p *pathPrompt) Mouse(event ui.Mouse) {
	row := event.Y - p.fieldRow - 2
	if i := p.scroll.Top + row; event.Click() && p.err == nil && row >= 0 && row < pathRows && i < len(p.paths) {
		p.take(p.paths[i])
		return
	}
	p.prompt.Mouse(event)
}

// Tallest is the height to place the prompt by, so that its field stays where it is
// as the list comes and goes.
func (p *pathPrompt) Tallest() int { return p.fieldRow + pathRows + 3 }

func (p *pathPrompt) Draw(width, height int) ui.Frame {
	sh := p.shell
	width = min(width, usualWidth)
	content := p.content(width-2, height)
	rows := max(0, min(len(p.paths), pathRows+p.fieldRow-len(content.Lines), height-3-len(content.Lines)))
	if rows > 0 {
		content.Add(sh.Theme.Faint.Paint(strings.Repeat("─", width-2)))
	}
	p.scroll.Follow(max(0, p.cursor), len(p.paths), max(1, rows))
	for i := p.scroll.Top; i < p.scroll.Top+rows; i++ {
		folder, _ := filepath.Split(strings.TrimSuffix(p.paths[i], "/"))
		name := ui.Plain("   " + p.paths[i][len(folder):])
		if strings.HasSuffix(name.Text, "/") {
			name.Ink = sh.Theme.Bold
		}
		content.Add(sh.Item(width-2, i == p.cursor, true, []ui.Run{name}, nil))
	}
	box := Box(sh, p, p.Title)
	box.BottomRight = []ui.Run{ui.In(sh.Theme.Muted, p.scroll.Mark(len(p.paths), rows))}
	return sh.Boxed(box, content, width, min(height, len(content.Lines)+2))
}
