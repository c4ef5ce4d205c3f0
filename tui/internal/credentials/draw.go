package credentials

import (
	"cmp"
	"slices"

	"sigpost/tui/internal/asking"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
)

const (
	formWidth = 70
	// helpRows is kept for the words about the cursor's row, so that the form does
	// not change size as the cursor moves.
	helpRows = 3
	// markWidth is the margin, a mark and a space.
	markWidth = 4
)

func (f *form) valueColumn() int { return markWidth + f.labelWidth + 3 }

func (f *form) Draw(width, height int) ui.Frame {
	sh := f.shell
	width = min(width, formWidth)
	inner := width - 2
	var content ui.Frame
	f.rows = nil
	add := func(at int, part ui.Frame) {
		content.Append(part)
		f.rows = append(f.rows, slices.Repeat([]int{at}, len(part.Lines))...)
	}
	intro := sh.Bullet(inner-1, ui.Plain(""), ui.Plain(f.introduction()))
	const gaps = 5
	roomy := height-2 >= len(intro)+len(f.fields)+helpRows+len(f.buttons)+gaps
	gap := func() {
		if roomy {
			add(-1, ui.Empty(inner, 1))
		}
	}

	gap()
	add(-1, indented(intro))
	gap()
	for i, x := range f.fields {
		add(i, f.drawField(x, inner, i == f.cursor))
	}
	gap()
	add(-1, f.drawHelp(inner))
	gap()
	for i, b := range f.buttons {
		at := len(f.fields) + i
		label := []ui.Run{ui.In(sh.Theme.Accent, " "+b.label)}
		add(at, ui.Frame{Lines: []string{" " + sh.Item(inner-2, at == f.cursor, true, label, nil) + " "}})
	}
	gap()

	box := dialog.Box(sh, f, f.wanted.Vendor+" credentials")
	box.TopRight = []ui.Run{ui.In(sh.Theme.Muted, f.wanted.Environment)}
	return sh.Boxed(box, content, width, min(height, len(content.Lines)+2))
}

func indented(lines []string) ui.Frame {
	var frame ui.Frame
	for _, line := range lines {
		frame.Add(" " + line)
	}
	return frame
}

func (f *form) introduction() string {
	words := "Paste each one. No secret is written to the collection."
	if f.wanted.Simulated {
		return "The simulation makes up whatever you leave out.\nNo secret is written to the collection."
	}
	if f.wanted.Host == "" {
		return words
	}
	return "These are for " + f.wanted.Host + ".\n" + words
}

func (f *form) drawField(x *field, width int, selected bool) ui.Frame {
	sh := f.shell
	ink := sh.Theme.Muted
	if selected {
		ink = sh.Theme.Accent + sh.Theme.Bold
	}
	label := []ui.Run{ui.Plain("  "), f.mark(x, selected), ui.In(ink, " "+ui.Pad(x.Label, f.labelWidth)+"   ")}
	x.editor.Placeholder = x.placeholder()
	if selected {
		return sh.Labelled(label, x.editor, width, sh.Focused(f))
	}
	value := ui.Plain(x.editor.Text())
	switch {
	case value.Text == "":
		value = ui.In(sh.Theme.Muted, x.placeholder())
	case x.editor.Masked:
		value.Text = "••••••"
	case x.Key && x.checked != nil && x.checked.Found != "":
		value.Text = x.checked.Found
	}
	return ui.Frame{Lines: []string{sh.Row(width-1, append(label, value)...) + " "}}
}

func (f *form) mark(x *field, selected bool) ui.Run {
	th := f.shell.Theme
	switch {
	case x.checked != nil && x.checked.Err != nil:
		return ui.In(th.Bad, "✗")
	case x.checked != nil && x.checked.Doubt != "":
		return ui.In(th.Warn, "!")
	case selected:
		return ui.In(th.Accent, "›")
	case x.Set || x.checked != nil && x.text() != "":
		return ui.In(th.Good, "✓")
	}
	return ui.In(th.Faint, "·")
}

func (x *field) placeholder() string {
	switch {
	case x.pasted != "" && x.checked != nil:
		return cmp.Or(x.checked.Found, "the pasted key")
	case x.pasted != "":
		return "the pasted key"
	case x.Set:
		return "set; leave it empty to keep it"
	case x.Key && x.Optional:
		return "optional: the path of a file"
	case x.Key:
		return "the path of the file"
	case x.Optional:
		return "optional"
	}
	return ""
}

func (f *form) drawHelp(width int) ui.Frame {
	sh := f.shell
	th := sh.Theme
	var mark ui.Run
	words := ui.In(th.Muted, "")
	switch x := f.current(); {
	case x == nil:
		words.Text = f.buttons[f.cursor-len(f.fields)].help
	case f.matches != "":
		words.Text = f.matches
	case x.checked != nil && x.checked.Err != nil && x.text() == "":
		words.Text = asking.Sentence(x.checked.Err.Error()) + " " + x.Where
	case x.checked != nil && x.checked.Err != nil:
		mark = ui.In(th.Bad, "✗")
		words = ui.In(th.Bad, asking.Sentence(x.checked.Err.Error()))
	case x.checked != nil && x.checked.Doubt != "":
		mark = ui.In(th.Warn, "!")
		words = ui.In(th.Warn, x.checked.Doubt+" Enter keeps it.")
	default:
		words.Text = x.Where
	}
	frame := indented(sh.Bullet(width-1, mark, words))
	frame.Append(ui.Empty(width, helpRows-len(frame.Lines)))
	return frame
}
