package screens

import (
	"cmp"

	tea "charm.land/bubbletea/v2"

	"sigpost/internal/store/history"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/viewer"
)

// historyView lists a request's past exchanges, and shows one or how two differ.
type historyView struct {
	list
	*Screens
	name, path string
	entries    []history.Entry
	// marked is the entry that others are compared with, or -1.
	marked int
	view   *viewer.Model
	// shown is the cursor and the mark that the viewer's document is for.
	shown [2]int
}

func (t *Screens) openHistory() {
	request := t.ws.Current.Request
	v := &historyView{Screens: t, name: request.Name, path: request.Path, marked: -1, view: viewer.New(), shown: [2]int{-1, -1}}
	v.view.Hide = t.shell.Privacy.Hide
	t.shell.InOrder(t.shell.Holding(func() ui.Then {
		entries, err := t.ws.Service.History(v.path)
		return func() {
			if !t.shell.Failed(err) {
				v.entries, v.count = entries, len(entries)
				v.sync()
				t.shell.Open(v)
			}
		}
	}))
}

func (v *historyView) comparing() bool { return v.marked >= 0 && v.marked != v.cursor }

func (v *historyView) title() string {
	if v.comparing() {
		return "Difference, older to newer"
	}
	return "Exchange"
}

func (v *historyView) sync() {
	wanted := [2]int{v.cursor, v.marked}
	if wanted == v.shown || v.count == 0 {
		return
	}
	v.shown = wanted
	entry, comparing := v.entries[v.cursor], v.comparing()
	older, newer := entry, entry
	if comparing {
		older, newer = v.entries[max(v.cursor, v.marked)], v.entries[min(v.cursor, v.marked)]
	}
	v.shell.Soon(older.Request.Size+older.Response.Size+newer.Request.Size+newer.Response.Size, func() ui.Then {
		text, format := entry.Text(), viewer.HTTP
		if comparing {
			text, format = cmp.Or(history.Diff(older, newer), "They differ only in their times."), viewer.Diff
		}
		document := viewer.NewDocument(text, format)
		return func() {
			if v.shown == wanted {
				v.view.SetDocument(document)
			}
		}
	})
}

func (v *historyView) Actions() []ui.Action {
	compare := ui.Action{Keys: []string{"d", "space"}, Hint: "diff", Disabled: ui.Unless(v.count > 1, "it takes two exchanges"), Run: func() {
		if v.marked >= 0 {
			v.marked = -1
		} else if v.marked = v.cursor; v.cursor == v.count-1 {
			v.move(-1)
		} else {
			v.move(1)
		}
		v.sync()
	}}
	if v.marked >= 0 {
		compare.Hint = "end diff"
	}
	empty := ui.Unless(v.count > 0, "the history is empty")
	return []ui.Action{
		{Keys: []string{"↑↓"}, Hint: "move", Disabled: empty},
		compare,
		{Keys: []string{"pgdn"}, Hint: "scroll", Disabled: empty},
		{Keys: []string{"enter"}, Hint: "open", Disabled: empty, Run: func() {
			shown := v.view.Document()
			dialog.Show(v.shell, dialog.Page{Title: v.title(), Text: shown.Text(), Format: shown.Format(), FileName: "exchange.txt"})
		}},
		{Keys: []string{"X"}, Hint: "clear", Disabled: empty, Run: v.clear},
		ui.Hint("esc", "close"),
	}
}

func (v *historyView) clear() {
	dialog.Choose(v.shell, dialog.Choice{Title: "Forget this request's history?", Danger: true, Options: []dialog.Option{
		{Key: "n", Label: "Keep it"},
		{Key: "y", Label: "Forget it", Run: func() {
			v.shell.Close(v)
			v.shell.InOrder(func() ui.Then {
				err := v.ws.Service.ClearHistory(v.path)
				return func() {
					v.sender.ForgetRecalled()
					v.shell.Failed(err)
				}
			})
		}},
	}})
}

func (v *historyView) Key(key tea.KeyPressMsg) bool {
	defer v.sync()
	if turnsPage(key) {
		return v.view.Update(key)
	}
	return v.list.Key(key)
}

func (v *historyView) Mouse(event ui.Mouse) {
	if event.Y > v.height+1 {
		v.view.Scroll(event.Wheel)
		return
	}
	v.list.Mouse(event)
	v.sync()
}

func (v *historyView) Draw(width, height int) ui.Frame {
	sh, th := v.shell, v.shell.Theme
	above := max(3, min(v.count+2, height/3))
	frame := v.draw(sh, v.box(v, "History of "+v.name), width, above, "It has not been sent yet. Close this, and press "+sh.KeyFor("send")+".", func(i int) (left, right []ui.Run) {
		if i == v.marked {
			right = []ui.Run{ui.In(th.Accent, " ◆ marked ")}
		}
		return []ui.Run{ui.In(ui.StatusInk(th, v.entries[i].Status), " ● "), ui.Plain(v.entries[i].Label())}, right
	})
	box := ui.Box{Title: []ui.Run{ui.In(th.Bold, v.title())}, BottomRight: []ui.Run{ui.In(th.Muted, v.view.Position())}}
	v.view.SetSize(width-2, max(1, height-above-2))
	detail := v.view.View(th)
	if v.count == 0 {
		detail = sh.Prose(width-2, th.Muted, "Each exchange is kept here without its secrets, and any two can be compared.")
	}
	frame.Append(sh.Boxed(box, ui.Frame{Lines: detail}, width, height-above))
	return frame
}
