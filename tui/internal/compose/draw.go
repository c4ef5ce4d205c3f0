package compose

import (
	"fmt"

	"sigpost/collections"
	"sigpost/tui/internal/manage"
	"sigpost/tui/internal/ui"
)

func (p *Pane) methodLabel() []ui.Run {
	th, method := p.shell.Theme, p.request().Method
	return []ui.Run{ui.In(ui.MethodInk(th, method)+th.Bold, " "+method+" ")}
}

func (p *Pane) tabNames() []string {
	r := p.request()
	counted := func(name string, n int) string {
		if n == 0 {
			return name
		}
		return fmt.Sprintf("%s %d", name, n)
	}
	return []string{
		"Body", counted("Query", len(queryRows(r))), counted("Headers", len(r.Headers)), "Signing", "Auth",
		counted("Checks", len(r.Checks)+len(r.Captures)), counted("Vars", len(r.Variables)), "Options",
	}
}

// Draw draws the URL, the tabs and the chosen tab's content.
func (p *Pane) Draw(width, height int) ui.Frame {
	sh, th := p.shell, p.shell.Theme
	focused, inner := sh.Focused(p), width-2
	box := ui.Box{Title: []ui.Run{ui.In(th.Bold, "Request")}, Focused: focused}
	if !p.sync() {
		hint := fmt.Sprintf("No request yet. Press %s to make one, paste a curl command here, or use %s.", sh.KeyFor("new-request"), sh.KeyFor("import"))
		return sh.Boxed(box, ui.Frame{Lines: sh.Prose(inner, th.Muted, hint)}, width, height)
	}
	content := sh.Labelled(p.methodLabel(), p.url, inner, focused && p.zone == inURL)
	content.Add(sh.Row(inner, append([]ui.Run{ui.Plain(" ")}, p.tabs.Runs(th, p.tabNames(), inner-2, focused && p.zone == inTabs)...)...))
	if height > 18 {
		content.Add(ui.Blank(inner))
	}
	p.contentTop = len(content.Lines) + 1
	content.Append(p.section().Draw(inner, max(1, height-2-len(content.Lines)), focused && p.zone == inContent))
	if p.tabs.Active == headersTab {
		content.Add(p.drawInherited(inner)...)
	}
	content.Popup = p.completion.draw(sh)

	box.Title[0].Text = p.request().Name
	box.Status, box.BottomRight = p.status(focused)
	if p.buffer.Conflict {
		box.TopRight = []ui.Run{ui.In(th.Alarm, " conflict ")}
		box.Status = []ui.Run{ui.In(th.Bad, "Changed on disk; "+sh.KeyFor("save")+" to choose")}
		box.BottomRight = nil
	} else if p.buffer.Unsaved() {
		box.TopRight = []ui.Run{ui.In(th.Warn, "● unsaved")}
	}
	if p.ws.Production() {
		box.Ink = th.Bad
	}
	return sh.Boxed(box, content, width, height)
}

// status says what is under the cursor.
func (p *Pane) status(focused bool) (left, right []ui.Run) {
	th := p.shell.Theme
	if e := p.editor(); e != nil && focused && !e.Masked {
		if name, found := e.VariableAtCursor(); found {
			return p.describeVariable(name), nil
		}
	}
	switch section := p.section().(type) {
	case *bodyEditor:
		return section.status()
	case interface{ Help() string }:
		if focused && p.zone == inContent {
			return []ui.Run{ui.In(th.Muted, section.Help())}, nil
		}
	default:
		if p.tabs.Active == bodyTab && p.request().Body.Kind == collections.BodyMultipart {
			return []ui.Run{ui.In(th.Muted, "multipart · @path is a file")}, nil
		} else if p.tabs.Active == bodyTab {
			return []ui.Run{ui.In(th.Muted, "form · URL-encoded")}, nil
		}
	}
	return nil, nil
}

func (p *Pane) describeVariable(name string) []ui.Run {
	th := p.shell.Theme
	for _, v := range p.ws.Preview.Resolved.Variables() {
		if v.Name == name {
			value, origin := manage.Describe(p.shell, v)
			if value != "" {
				value += " · "
			}
			return []ui.Run{ui.Plain(value), ui.In(th.Muted, origin)}
		}
	}
	return []ui.Run{ui.In(th.Bad, name+" is not defined")}
}
