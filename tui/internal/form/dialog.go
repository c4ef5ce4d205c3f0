package form

import (
	tea "charm.land/bubbletea/v2"

	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
)

type window struct {
	*Model
	title string
}

// Open shows a form as a dialog.
func Open(shell *ui.Shell, title string, rows func() []Row) {
	shell.Open(&window{New(shell, rows), title})
}

func (w *window) Actions() []ui.Action {
	return append(append([]ui.Action{ui.Hint("↑↓", "move")}, w.Hints()...), ui.Hint("esc", "close"))
}

func (w *window) Key(key tea.KeyPressMsg) bool {
	if by, isTab := map[string]int{"tab": 1, "shift+tab": -1}[key.String()]; isTab {
		rows, _ := w.current()
		return w.move(rows, by)
	}
	return w.Model.Key(key)
}

func (w *window) Mouse(event ui.Mouse) { w.Model.Mouse(event.Within(1, 1)) }

func (w *window) Draw(width, height int) ui.Frame {
	sh := w.shell
	width, height = min(width, max(68, width/2)), min(height, w.Len()+2)
	box := dialog.Box(sh, w, w.title)
	content := w.Model.Draw(width-2, height-2, sh.Focused(w))
	box.Status = []ui.Run{ui.In(sh.Theme.Muted, w.Help())}
	box.BottomRight = []ui.Run{ui.In(sh.Theme.Muted, w.scroll.Mark(w.Len(), height-2))}
	return sh.Boxed(box, content, width, height)
}
