package response

import (
	"cmp"
	"regexp"
	"strings"

	tea "charm.land/bubbletea/v2"

	"sigpost/collections"
	"sigpost/internal/exchange/check"
	"sigpost/internal/secret/redact"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/placeholder"
	"sigpost/internal/text/pretty"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/editor"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/viewer"
)

// purpose is what the line at the foot of the pane is being typed for.
type purpose string

const (
	closed    purpose = ""
	searching purpose = "search"
	filtering purpose = "filter"
)

type bar struct {
	purpose purpose
	field   *editor.Model
	// query is what to search for; finding is set while a search runs.
	query   string
	finding bool
}

// Actions lists what can be done with the response.
func (p *Pane) Actions() []ui.Action {
	page := p.page()
	none := cmp.Or(ui.Unless(p.sender.Flight == nil, "the response has not come yet"), ui.Unless(p.result != nil, "there is no response"))
	noText := cmp.Or(none, ui.Unless(page != nil && page.shown.result == p.result && page.view.Document().Text() != "", "this tab has no text"))
	noBody := cmp.Or(none, ui.Unless(p.result != nil && p.result.Content != "", "the response has no body"))
	past := ui.Unless(p.result == nil || p.result.Past == nil, "this is the history's masked copy; send the request again")
	noValue := cmp.Or(noText, past, ui.Unless(p.tabs.Active == bodyTab && p.filter == "" && !p.asCame, "put the cursor on a line of the whole, opened body"))
	noSearch := cmp.Or(noText, ui.Unless(page != nil && page.view.MatchLabel() != "", "nothing has been searched for"))
	actions := []ui.Action{
		{Keys: []string{"←→"}, Hint: "tabs", Disabled: none},
		{
			ID: "as-it-came", Title: "Show the response as it came, or opened", Keys: []string{"o"},
			Hint: map[bool]string{false: "as it came", true: "opened"}[p.asCame], Run: p.toggleOpened,
			Disabled: cmp.Or(noBody, ui.Unless(p.result != nil && p.result.Opened != "", "it came neither encrypted nor wrapped")),
		},
		{ID: "search", Title: "Search the response", Keys: []string{"/", "ctrl+f"}, Hint: "search", Run: func() { p.open(searching, "") }, Disabled: noText},
		{ID: "next-match", Title: "Next match", Keys: []string{"n"}, Hint: "next", Run: func() { page.view.NextMatch() }, Disabled: noSearch},
		{ID: "previous-match", Title: "Previous match", Keys: []string{"N"}, Run: func() { page.view.PreviousMatch() }, Disabled: noSearch},
		{
			ID: "clear-search", Title: "End the search, and then the filter", Keys: []string{"esc"}, Hint: "clear", Run: p.clear,
			Disabled: cmp.Or(none, ui.Unless(noSearch == "" || p.filter != "" && p.tabs.Active == bodyTab, "there is neither")),
		},
		{ID: "filter", Title: "Filter the response by JSONPath or XPath", Keys: []string{"f"}, Hint: "filter", Disabled: noBody, Run: func() {
			p.show(bodyTab)
			p.open(filtering, p.filter)
		}},
		{ID: "view-mode", Title: "Show the response pretty, raw or in hex", Keys: []string{"r"}, Hint: [...]string{"raw", "hex", "pretty"}[p.mode], Disabled: noBody, Run: func() {
			p.show(bodyTab)
			p.mode = (p.mode + 1) % modeCount
		}},
		{ID: "copy-response", Title: "Copy the response", Keys: []string{"y"}, Hint: "copy", Run: p.copy, Disabled: noText},
		{ID: "capture-value", Title: "Capture the value under the cursor…", Keys: []string{"v"}, Hint: "capture", Run: p.capture, Disabled: noValue},
		{ID: "check-value", Title: "Check the value under the cursor…", Keys: []string{"x"}, Hint: "check", Run: p.check, Disabled: noValue},
		{ID: "save-response", Title: "Save the response to a file…", Keys: []string{"s"}, Hint: "save", Run: p.save, Disabled: cmp.Or(noBody, past)},
		{ID: "wrap", Title: "Wrap long lines, or stop", Keys: []string{"w"}, Hint: "wrap", Run: func() { page.view.SetWrap(!page.view.Wrap()) }, Disabled: noText},
	}
	if p.bar.purpose != closed {
		for i := range actions {
			actions[i].Hint = ""
		}
		actions = append(actions, ui.Hint("enter", "keep"), ui.Hint("esc", "clear"))
	}
	return actions
}

func (p *Pane) open(purpose purpose, text string) {
	p.shell.Focus, p.bar.purpose = p, purpose
	p.bar.field.Placeholder = ui.Unless(purpose == searching, "$.data.id or //Amount")
	p.bar.field.SetText(text)
}

func (p *Pane) toggleOpened() {
	p.show(bodyTab)
	p.asCame = !p.asCame
	p.filter = ""
}

func (p *Pane) clear() {
	if view := p.page().view; view.MatchLabel() != "" {
		view.SetMatches(nil)
	} else {
		p.filter = ""
	}
}

// Intercept gives an open search or filter the keys that would otherwise be actions.
func (p *Pane) Intercept(key tea.KeyPressMsg) bool {
	switch {
	case p.bar.purpose == closed:
		return false
	case key.String() == "enter":
		p.bar.purpose = closed
	case key.String() == "esc":
		p.bar.field.SetText("")
		p.typed()
		p.bar.purpose = closed
	case p.bar.field.Update(key):
		p.typed()
	default:
		return false
	}
	return true
}

// Paste types into an open search or filter.
func (p *Pane) Paste(text string) {
	if p.bar.purpose != closed {
		p.bar.field.Paste(text)
		p.typed()
	}
}

func (p *Pane) typed() {
	if p.bar.purpose == filtering {
		p.filter = strings.TrimSpace(p.bar.field.Text())
	} else {
		p.bar.query = p.bar.field.Text()
		p.search(p.page().view)
	}
}

// search runs one search at a time, and catches up with the typing afterwards.
func (p *Pane) search(view *viewer.Model) {
	query, document := p.bar.query, view.Document()
	if query == "" {
		view.SetMatches(nil)
		return
	}
	if p.bar.finding {
		return
	}
	p.bar.finding = true
	p.shell.Soon(len(document.Text()), func() ui.Then {
		matches := document.Find(query)
		return func() {
			if p.bar.finding = false; query == p.bar.query {
				view.SetMatches(matches)
			} else {
				p.search(view)
			}
		}
	})
}

func (p *Pane) copy() {
	if p.hidesAll(p.page()) {
		p.shell.Copy("the text", taint.Mask)
		return
	}
	document, redactor := p.page().view.Document(), p.shell.Privacy.Redactor()
	p.shell.Go(func() ui.Then {
		text := redactor.Mask(document.Text())
		return func() { p.shell.Copy("the text", text) }
	})
}

// save writes the body decompressed, and opened if that is how it is shown.
func (p *Pane) save() {
	_, raw, kind := bodyOf(p.result, p.asCame)
	extension := [...]string{pretty.Text: "txt", pretty.JSON: "json", pretty.XML: "xml", pretty.Binary: "bin"}[kind]
	dialog.SaveAs(p.shell, "response."+extension, raw)
}

// locate finds the value on the cursor's line.
func (p *Pane) locate(found func(collections.Source, pretty.Location)) {
	view := *p.page().view // a copy, since the user may scroll on while it reads
	p.shell.Hold(func() ui.Then {
		location, ok := view.PathAtCursor()
		return func() {
			switch {
			case !ok:
				p.shell.Say(ui.Bad, "There is no JSON or XML value on this line")
			case strings.HasPrefix(location.Path, "$"):
				found(collections.FromJSON, location)
			default:
				found(collections.FromXPath, location)
			}
		}
	})
}

func (p *Pane) capture() {
	p.locate(func(source collections.Source, at pretty.Location) {
		name := "value"
		if words := regexp.MustCompile(`[A-Za-z_]\w*`).FindAllString(at.Path, -1); len(words) > 0 {
			name = words[len(words)-1]
		}
		p.AddCapture(check.FormatCapture(collections.Capture{Name: name, Source: source, Path: at.Path}))
	})
}

func (p *Pane) check() {
	p.locate(func(source collections.Source, at pretty.Location) {
		c := collections.Check{Source: source, Path: at.Path, Comparison: collections.Exists}
		// A credential or a card number must not be copied into the request's file.
		redactor := p.result.Redactor().WithCards().WithCredentials(redact.Findings{})
		if at.Leaf && len(at.Value) < 1000 && redactor.MaskNamed(at.Path, at.Value) == at.Value {
			c.Comparison, c.Want = collections.Equals, placeholder.Escape(at.Value)
		}
		p.AddCheck(check.Format(c))
	})
}
