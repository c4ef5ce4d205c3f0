// Package dialog has the general dialogs: a question, a choice, a fuzzy picker
// and a page of text. The root model closes the top one on esc.
package dialog

import (
	tea "charm.land/bubbletea/v2"

	"sigpost/tui/internal/editor"
	"sigpost/tui/internal/ui"
)

// usualWidth suits a sentence or two, and fits in 80 columns.
const usualWidth = 68

// Question asks for one line of text.
type Question struct {
	Title, Message       string
	Initial, Placeholder string
	// Selected has typing replace the initial text.
	Selected bool
	// Secret hides what is typed.
	Secret bool
	// Check refuses an answer; the dialog then stays open with the reason.
	Check  func(answer string) error
	Answer func(answer string)
	// Dismissed, if set, is called when the dialog closes with no answer.
	Dismissed func()
	// FromFile, if set, is offered as another way to answer. It is called once the dialog has closed.
	FromFile func()
}

type prompt struct {
	ui.Inert
	Question
	// self is the dialog as the shell knows it.
	self     ui.Component
	shell    *ui.Shell
	field    *editor.Model
	fieldRow int
	err      error
}

// Ask opens a question.
func Ask(shell *ui.Shell, question Question) { shell.Open(newPrompt(shell, question)) }

func newPrompt(shell *ui.Shell, question Question) *prompt {
	p := &prompt{Question: question, shell: shell, field: shell.NewField()}
	p.self = p
	p.field.Placeholder = question.Placeholder
	p.field.Masked = question.Secret
	p.field.SetText(question.Initial)
	if question.Selected {
		p.field.SelectAll()
	}
	return p
}

func (p *prompt) Actions() []ui.Action {
	actions := []ui.Action{ui.Hint("enter", "confirm")}
	if p.FromFile != nil {
		actions = append(actions, ui.Action{Keys: []string{"ctrl+o"}, Hint: "read a file", Run: func() {
			p.shell.Close(p.self)
			p.FromFile()
		}})
	}
	return append(actions, ui.Hint("esc", "cancel"))
}

func (p *prompt) Key(key tea.KeyPressMsg) bool {
	p.err = nil
	if key.String() != "enter" {
		return p.field.Update(key)
	}
	if p.Check != nil {
		p.err = p.Check(p.field.Text())
	}
	if p.err == nil {
		p.Dismissed = nil
		p.shell.Close(p.self)
		p.Answer(p.field.Text())
	}
	return true
}

func (p *prompt) Closed() {
	if p.Dismissed != nil {
		p.Dismissed()
	}
}

func (p *prompt) Paste(text string) {
	p.err = nil
	p.field.Paste(text)
}

func (p *prompt) Mouse(event ui.Mouse) {
	if event.Y == p.fieldRow {
		ui.PointAt(p.field, event.Within(4, p.fieldRow))
	}
}

func (p *prompt) Draw(width, height int) ui.Frame {
	width = min(width, usualWidth)
	content := p.content(width-2, height)
	return p.shell.Boxed(Box(p.shell, p, p.Title), content, width, min(height, len(content.Lines)+2))
}

func (p *prompt) content(width, height int) ui.Frame {
	sh, th := p.shell, p.shell.Theme
	content := message(sh, p.Message, width, height-6)
	p.fieldRow = len(content.Lines) + 1
	content.Append(sh.Labelled([]ui.Run{ui.In(th.Accent, " › ")}, p.field, width, sh.Focused(p.self)))
	if p.err != nil {
		content.Add(sh.Bullet(width, ui.In(th.Bad, "✗"), ui.In(th.Bad, p.err.Error()))...)
	}
	return content
}

// Box returns a dialog's border.
func Box(shell *ui.Shell, dialog ui.Component, title string) ui.Box {
	return ui.Box{Title: []ui.Run{ui.In(shell.Theme.Bold, title)}, Focused: shell.Focused(dialog)}
}

// message draws a dialog's opening words, and a blank line under them.
func message(shell *ui.Shell, text string, width, maxRows int) ui.Frame {
	if text == "" {
		return ui.Frame{}
	}
	lines := shell.Prose(width, "", text)
	return ui.Frame{Lines: append(lines[:min(len(lines), max(1, maxRows))], ui.Blank(width))}
}
