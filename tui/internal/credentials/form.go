package credentials

import (
	"path/filepath"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"sigpost/internal/service"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/editor"
	"sigpost/tui/internal/ui"
)

// field is one credential, and what has been typed for it.
type field struct {
	service.Credential
	editor *editor.Model
	// pasted is a key that was pasted whole, in place of its file's name.
	pasted string
	// checked is nil until the present text has been judged.
	checked *service.Checked
}

func (f *field) text() string {
	if f.pasted != "" {
		return f.pasted
	}
	return f.editor.Text()
}

type button struct {
	label string
	help  string
	press func()
}

type form struct {
	shell   *ui.Shell
	wanted  *service.Credentials
	fields  []*field
	buttons []button
	// cursor counts the fields and then the buttons.
	cursor int
	// movedOn is set if a paste has just moved the cursor. The enter or tab that
	// follows from habit must not move it again.
	movedOn bool
	// matches names the files that tab could not choose between.
	matches string
	// rows has the cursor's position for each line of the last frame, or -1.
	rows       []int
	labelWidth int
}

func newForm(shell *ui.Shell, wanted *service.Credentials) *form {
	f := &form{shell: shell, wanted: wanted}
	for _, credential := range wanted.Fields {
		line := shell.NewField()
		line.Masked = credential.Secret && !credential.Key
		line.SetText(credential.Current)
		line.SelectAll()
		f.fields = append(f.fields, &field{Credential: credential, editor: line})
		f.labelWidth = max(f.labelWidth, ui.Width(ui.Plain(credential.Label)))
	}
	f.cursor = max(0, slices.IndexFunc(f.fields, func(x *field) bool { return !x.Set && !x.Optional }))
	return f
}

// current returns the field under the cursor, or nil on a button.
func (f *form) current() *field {
	if f.cursor < len(f.fields) {
		return f.fields[f.cursor]
	}
	return nil
}

// values returns what has been entered or changed, by variable.
func (f *form) values() map[string]string {
	values := map[string]string{}
	for _, x := range f.fields {
		if text := x.text(); text != x.Current {
			values[x.Variable] = text
		}
	}
	return values
}

// resolvePaths reads each key's path as a shell would. It runs in the background.
func (f *form) resolvePaths(values map[string]string) {
	for _, credential := range f.wanted.Fields {
		if given := values[credential.Variable]; credential.Key && given != "" && !service.IsKeyText(given) {
			values[credential.Variable] = dialog.UserPath(given)
		}
	}
}

func (f *form) Actions() []ui.Action {
	enter := "next"
	if f.cursor >= len(f.fields) {
		enter = "choose"
	} else if f.cursor == len(f.fields)-1 {
		enter = "save"
	}
	actions := []ui.Action{ui.Hint("enter", enter), ui.Hint("↑↓", "move")}
	if x := f.current(); x != nil && x.Key {
		actions = append(actions, ui.Hint("tab", "complete"))
	}
	return append(actions, ui.Hint("esc", "later"))
}

func (f *form) Key(key tea.KeyPressMsg) bool {
	x := f.current()
	habit := f.movedOn && x != nil
	f.movedOn = false
	f.matches = ""
	switch name := key.String(); {
	case habit && (name == "enter" || name == "tab"):
	case name == "enter":
		f.enter()
	case name == "tab" && x != nil && x.Key && x.checked == nil && x.editor.Text() != "":
		f.complete(x)
	case name == "tab" || name == "down":
		f.move(1)
	case name == "shift+tab" || name == "up":
		f.move(-1)
	case x == nil:
		return false
	default:
		return f.edit(x, key)
	}
	return true
}

func (f *form) edit(x *field, key tea.KeyPressMsg) bool {
	before := x.editor.Version()
	used := x.editor.Update(key)
	erased := x.pasted != "" && key.String() == "backspace"
	if x.editor.Version() != before || erased {
		x.pasted = ""
		x.checked = nil
	}
	return used
}

// complete types as much of a key's path as the files that match it share.
func (f *form) complete(x *field) {
	typed := x.editor.Text()
	f.shell.Hold(func() ui.Then {
		paths := dialog.CompletePath("", typed)
		return func() {
			shared := dialog.SharedStart(paths)
			if len(shared) > len(typed) {
				x.editor.SetText(shared)
			} else if len(paths) < 2 {
				f.move(1)
			}
			if len(paths) > 1 {
				f.matches = fileNames(paths)
			}
		}
	})
}

func fileNames(paths []string) string {
	const most = 8
	var names []string
	for _, path := range paths[:min(len(paths), most)] {
		names = append(names, filepath.Base(path))
	}
	if len(paths) > most {
		names = append(names, "…")
	}
	return strings.Join(names, "   ")
}

func (f *form) move(by int) {
	if x := f.current(); x != nil && x.checked == nil && x.text() != x.Current {
		f.check([]*field{x}, func() {})
	}
	f.cursor = max(0, min(f.cursor+by, len(f.fields)+len(f.buttons)-1))
}

// enter goes on from a field that is right. A doubt stops it once, to be read.
func (f *form) enter() {
	x := f.current()
	if x == nil {
		f.buttons[f.cursor-len(f.fields)].press()
		return
	}
	seen := x.checked != nil
	f.check([]*field{x}, func() {
		switch {
		case x != f.current() || x.checked.Err != nil || x.checked.Doubt != "" && !seen:
		case f.cursor == len(f.fields)-1:
			f.buttons[0].press()
		default:
			f.cursor++
		}
	})
}

func (f *form) Paste(text string) {
	x := f.current()
	if x == nil {
		return
	}
	text = strings.TrimSpace(text)
	x.checked = nil
	x.pasted = ""
	if x.Key && service.IsKeyText(text) {
		x.editor.SetText("")
		x.pasted = text
	} else {
		x.editor.Paste(text)
	}
	whole := x.text() == text
	f.movedOn = false
	f.check([]*field{x}, func() {
		if whole && x == f.current() && x.checked.Err == nil && x.checked.Doubt == "" {
			f.cursor++
			f.movedOn = true
		}
	})
}

// check judges fields in the background, since a key is read from its file.
func (f *form) check(fields []*field, then func()) {
	values := f.values()
	fields = slices.Clone(fields)
	for _, x := range f.fields {
		if x.Key && x.checked != nil && !slices.Contains(fields, x) {
			fields = append(fields, x) // its password may have changed
		}
		if x.Secret && (!x.Key || x.pasted != "") && slices.Contains(fields, x) {
			f.shell.Privacy.Learn(x.text())
		}
	}
	f.shell.Hold(func() ui.Then {
		f.resolvePaths(values)
		results := make([]service.Checked, len(fields))
		for i, x := range fields {
			results[i] = f.wanted.Check(x.Credential, values)
		}
		return func() {
			for i, x := range fields {
				x.checked = &results[i]
			}
			if f.shell.Focused(f) {
				then()
			}
		}
	})
}

// checkAll calls then if no field is wrong, and otherwise goes to the first that is.
func (f *form) checkAll(then func()) {
	f.check(f.fields, func() {
		wrong := slices.IndexFunc(f.fields, func(x *field) bool { return x.checked.Err != nil })
		if wrong < 0 {
			then()
		} else {
			f.cursor = wrong
		}
	})
}

func (f *form) Mouse(event ui.Mouse) {
	line := event.Y - 1
	if event.Wheel != 0 || line < 0 || line >= len(f.rows) || f.rows[line] < 0 {
		return
	}
	f.movedOn = false
	if f.rows[line] != f.cursor {
		f.move(f.rows[line] - f.cursor)
	}
	if x := f.current(); x != nil {
		ui.PointAt(x.editor, event.Within(1+f.valueColumn(), event.Y))
	} else if event.Click() {
		f.enter()
	}
}
