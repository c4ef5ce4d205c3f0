package compose

import (
	"cmp"
	"errors"
	"strings"

	"sigpost/collections"
	"sigpost/internal/service"
	"sigpost/internal/text/pretty"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/form"
	"sigpost/tui/internal/ui"
)

const noRequest = "no request is open"

// GlobalActions lists those whose keys work in every pane.
func (p *Pane) GlobalActions() []ui.Action {
	closed := ui.Unless(p.sync(), noRequest)
	notText := closed
	if closed == "" {
		notText = ui.Unless(p.request().Body.Kind == collections.BodyText, "the body is not text")
	}
	actions := []ui.Action{
		{ID: "save", Title: "Save", Keys: []string{"ctrl+s"}, Run: func() { p.dialogs.Save(p.buffer) }, Disabled: closed},
		{ID: "save-all", Title: "Save all", Run: func() { p.dialogs.Save(p.ws.Unsaved()...) }, Disabled: ui.Unless(len(p.ws.Unsaved()) > 0, "nothing is unsaved")},
		{ID: "edit-url", Title: "Edit the URL", Keys: []string{"ctrl+l"}, Run: p.FocusURL, Disabled: closed},
		{ID: "method", Title: "Change the method…", Keys: []string{"f3"}, Run: p.pickMethod, Disabled: closed},
		{ID: "scheme", Title: "Choose a signing scheme…", Run: p.pickScheme, Disabled: closed},
		{ID: "body-type", Title: "Body type: text, form, multipart or file…", Disabled: closed, Run: func() {
			p.show(bodyTab)
			p.bodyKindRow().Press()
		}},
		{
			ID: "external-editor", Title: "Edit the body in $EDITOR", Keys: []string{"f4"}, Run: p.handOver,
			Disabled: cmp.Or(notText, ui.Unless(!p.shell.Privacy.Presenting, "an editor would mask nothing")),
		},
		{ID: "add-check", Title: "Add a check…", Run: func() { p.AddCheck("") }, Disabled: closed},
		{ID: "add-capture", Title: "Add a capture…", Run: func() { p.AddCapture("") }, Disabled: closed},
		{ID: "undo-curl", Title: "Undo the pasted curl command", Run: p.undoPaste, Disabled: cmp.Or(closed, ui.Unless(p.beforePaste.buffer == p.buffer, "none was pasted here"))},
	}
	for tab, name := range []string{"Body", "Query", "Headers", "Signing", "Auth", "Checks", "Variables", "Options"} {
		title := "Go to the " + strings.Replace(name, "Variables", "Vars", 1) + " tab"
		actions = append(actions, ui.Action{ID: "edit-" + strings.ToLower(name), Title: title, Run: func() { p.show(tab) }, Disabled: closed})
	}
	return actions
}

// Actions lists what can be done where the cursor is.
func (p *Pane) Actions() []ui.Action {
	open := p.sync()
	hints := []ui.Action{ui.Hint(p.shell.KeyFor("new-request"), "new request")}
	var rows rowEditor
	var selection, variable string
	inBody, notText := false, noRequest
	if open {
		inBody = p.zone == inContent && p.section() == section(p.body)
		notText = ui.Unless(p.request().Body.Kind == collections.BodyText, "the body is not text")
		hints = p.hints()
		if p.zone == inContent {
			rows, _ = p.section().(rowEditor)
		}
		if e := p.editor(); e != nil {
			selection = e.Selection()
			variable, _ = e.VariableAtCursor()
		}
	}
	shapeless := cmp.Or(notText, ui.Unless(p.body.kind == pretty.JSON || p.body.kind == pretty.XML, "the body is neither JSON nor XML"))
	noRow := ui.Unless(rows != nil && rows.OnRow(), "the cursor is not on a row")
	unselected := ui.Unless(selection != "", "no text is selected")
	return append([]ui.Action{
		{ID: "copy", Title: "Copy the selection", Keys: []string{"ctrl+c"}, Hint: "copy", Run: func() { p.copy(selection) }, Disabled: unselected},
		{ID: "cut", Title: "Cut the selection", Keys: []string{"ctrl+x"}, Hint: "cut", Disabled: unselected, Run: func() {
			p.copy(selection)
			p.editor().DeleteSelection()
			p.commit()
		}},
		{ID: "paste", Title: "Paste", Keys: []string{"ctrl+v"}, Run: p.pasteClipboard},
		{
			ID: "set-variable", Title: "Set the variable under the cursor…", Keys: []string{"alt+v"}, Hint: "set",
			Run: func() { p.dialogs.SetNamed(variable) }, Disabled: ui.Unless(variable != "", "the cursor is not on one"),
		},
	}, append(hints,
		ui.Action{
			ID: "toggle-row", Title: "Disable or enable the row", Keys: []string{"ctrl+d"}, Hint: "on/off", Run: func() { rows.Toggle() },
			Disabled: ui.Unless(rows != nil && rows.CanToggle(), "the cursor is not on a row"),
		},
		ui.Action{
			ID: "remove-row", Title: "Remove the row", Keys: []string{"ctrl+x"}, Hint: "remove", Run: func() { rows.Remove() },
			Disabled: noRow,
		},
		ui.Action{ID: "row-up", Title: "Move the row up", Keys: []string{"alt+up"}, Run: func() { rows.Shift(-1) }, Disabled: noRow},
		ui.Action{ID: "row-down", Title: "Move the row down", Keys: []string{"alt+down"}, Run: func() { rows.Shift(1) }, Disabled: noRow},
		ui.Action{
			ID: "format", Title: "Format the body", Keys: []string{"ctrl+f"}, Hint: ui.Unless(!inBody, "format"),
			Run: func() { p.body.reshape(pretty.Indent) }, Disabled: shapeless,
		},
		ui.Action{ID: "minify", Title: "Minify the body", Run: func() { p.body.reshape(pretty.Minify) }, Disabled: shapeless},
		ui.Action{ID: "line-endings", Title: "Switch line endings: LF or CRLF", Run: p.body.switchLineEnding, Disabled: notText},
		ui.Action{ID: "go-to-error", Title: "Go to the syntax error", Disabled: cmp.Or(notText, ui.Unless(p.body.fault != nil, "there is none")), Run: func() {
			p.show(bodyTab)
			p.body.text.GoTo(p.body.fault.Offset)
			p.shell.Say(ui.Info, "Line %d: %s", p.body.fault.Line, p.body.fault.Message)
		}},
		ui.Action{ID: "insert-tab", Title: "Insert a tab character", Disabled: ui.Unless(inBody, "the cursor is not in the body"), Run: func() {
			p.body.text.Insert("\t")
			p.commit()
		}},
	)...)
}

func (p *Pane) hints() []ui.Action {
	next := ui.Hint(p.shell.KeyFor("next-tab"), "next tab")
	switch {
	case len(p.completion.names) > 0:
		return []ui.Action{ui.Hint("tab", "complete"), ui.Hint("esc", "dismiss")}
	case p.zone == inURL:
		return []ui.Action{ui.Hint(p.shell.KeyFor("method"), "method"), next}
	case p.zone == inTabs:
		return []ui.Action{ui.Hint("←→", "tabs")}
	}
	if rows, isForm := p.section().(*form.Model); isForm {
		return append(rows.Hints(), next)
	}
	return []ui.Action{next}
}

func (p *Pane) pickMethod() {
	edit := p.later()
	set := func(method string) { edit(func(r *collections.Request) { r.Method = strings.ToUpper(method) }) }
	var entries []dialog.Entry
	for _, method := range []string{"GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS"} {
		entries = append(entries, dialog.Entry{Label: method, Current: method == p.request().Method, Run: func() { set(method) }})
	}
	dialog.Pick(p.shell, "Method", append(entries, dialog.Entry{Label: "Another…", Run: func() {
		dialog.Ask(p.shell, dialog.Question{Title: "Method", Answer: set, Check: func(method string) error {
			if !service.IsToken(method) {
				return errors.New("a method is one word, such as REPORT")
			}
			return nil
		}})
	}}))
}
