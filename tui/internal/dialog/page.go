package dialog

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	tea "charm.land/bubbletea/v2"

	"sigpost/internal/store/safefile"
	"sigpost/tui/internal/typeset"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/viewer"
)

// Page is text to read, copy or save.
type Page struct {
	Title, Text string
	Format      viewer.Format
	// Note is shown above the text.
	Note string
	// FileName is the name offered for saving it.
	FileName string
}

type reader struct {
	ui.Inert
	Page
	shell    *ui.Shell
	view     *viewer.Model
	firstRow int
	width    int
}

// Show opens a page.
func Show(shell *ui.Shell, page Page) {
	r := &reader{Page: page, shell: shell, view: viewer.New(), width: widthFor(page.Text)}
	r.view.Hide = shell.Privacy.Hide
	shell.Open(r)
	shell.Soon(len(page.Text), func() ui.Then {
		document := viewer.NewDocument(page.Text, page.Format)
		return func() { r.view.SetDocument(document) }
	})
}

// widthFor returns the width of a box that holds the longest line, within reason.
func widthFor(text string) int {
	const widest, margins = 124, 4
	if len(text) > 32<<10 {
		return widest
	}
	width := usualWidth
	for line := range strings.SplitSeq(text, "\n") {
		width = max(width, typeset.Width(line)+margins)
	}
	return min(width, widest)
}

func (r *reader) Actions() []ui.Action {
	return []ui.Action{
		ui.Hint("↑↓", "scroll"),
		{Keys: []string{"y", "c"}, Hint: "copy", Run: func() { r.shell.Copy("the text", r.Text) }},
		{Keys: []string{"s", "ctrl+s"}, Hint: "save", Run: func() { SaveAs(r.shell, r.FileName, r.shell.Privacy.ForAudience(r.Text)) }},
		{Keys: []string{"w"}, Hint: "wrap", Run: func() { r.view.SetWrap(!r.view.Wrap()) }},
		ui.Hint("esc", "close"),
	}
}

func (r *reader) Key(key tea.KeyPressMsg) bool { return r.view.Update(key) }

func (r *reader) Mouse(event ui.Mouse) { PointAt(r.view, event.Within(1, r.firstRow)) }

// PointAt gives a viewer a mouse event.
func PointAt(view *viewer.Model, event ui.Mouse) {
	if event.Wheel != 0 {
		view.Scroll(event.Wheel)
	} else if event.Y >= 0 {
		view.Click(event.Y)
	}
}

func (r *reader) Draw(width, height int) ui.Frame {
	sh := r.shell
	width = min(width, r.width)
	var content ui.Frame
	if r.Note != "" {
		note := sh.Prose(width-2, sh.Theme.Muted, r.Note)
		content.Add(note[:min(len(note), height/3)]...)
		content.Add(ui.Blank(width - 2))
	}
	r.firstRow = len(content.Lines) + 1
	room := max(1, height-2-len(content.Lines))
	r.view.SetSize(width-2, room)
	r.view.SetSize(width-2, r.view.RowsUpTo(room))
	r.view.Focus()
	content.Add(r.view.View(sh.Theme)...)
	box := Box(sh, r, r.Title)
	box.BottomRight = []ui.Run{ui.In(sh.Theme.Muted, r.view.Position())}
	return sh.Boxed(box, content, width, min(height, len(content.Lines)+2))
}

// SaveAs asks for a file's name and writes content to it. It never overwrites.
func SaveAs(shell *ui.Shell, name, content string) {
	AskPath(shell, "", Question{
		Title: "Save as", Initial: name, Check: NotBlank("a file name"),
		Answer: func(typed string) {
			shell.InOrder(func() ui.Then {
				path := UserPath(typed)
				err := safefile.Create(path, []byte(content), 0o600)
				return func() {
					switch {
					case errors.Is(err, fs.ErrExist):
						shell.Say(ui.Bad, "%s exists already; choose another name", path)
						SaveAs(shell, typed, content)
					case !shell.Failed(err):
						shell.Say(ui.Good, "Saved %s", path)
					}
				}
			})
		},
	})
}

// UserPath makes a typed path absolute, with ~ for the home directory.
func UserPath(typed string) string {
	path := unquoted(typed)
	if rest, found := strings.CutPrefix(path, "~/"); found {
		if home, err := os.UserHomeDir(); err == nil {
			path = filepath.Join(home, rest)
		}
	}
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}

// NotBlank returns a [Question.Check] that insists on an answer.
func NotBlank(what string) func(string) error {
	return func(answer string) error {
		if strings.TrimSpace(answer) == "" {
			return fmt.Errorf("type %s, or press esc", what)
		}
		return nil
	}
}
