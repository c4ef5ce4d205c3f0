package compose

import (
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"sigpost/tui/internal/form"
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

const (
	// HeadRows is how many rows the border, the URL and the tabs take.
	HeadRows = 3
	// TabsNeed is the width at which all the tabs show, with their counts.
	TabsNeed = 70
)

// Draw draws the URL, the tabs and the chosen tab's content.
func (p *Pane) Draw(width, height int) ui.Frame {
	sh, th := p.shell, p.shell.Theme
	focused, inner := sh.Focused(p), width-2
	box := ui.Box{Title: []ui.Run{ui.In(th.Bold, "Request")}, Focused: focused}
	if !p.sync() {
		hint := fmt.Sprintf("No request yet. Press %s to make one, paste a curl command here, or use %s.", sh.KeyFor("new-request"), sh.KeyFor("import"))
		if len(p.ws.Collection.Root.Items) > 0 {
			hint = fmt.Sprintf("No request is open. Press %s to find one, or %s to make one.", sh.KeyFor("find-request"), sh.KeyFor("new-request"))
		}
		return sh.Boxed(box, ui.Frame{Lines: sh.Prose(inner, th.Muted, hint)}, width, height)
	}
	content := sh.Labelled(p.methodLabel(), p.url, inner, focused && p.zone == inURL)
	tabs := p.tabs.Runs(th, p.tabNames(), inner-2, focused && p.zone == inTabs)
	content.Add(sh.Row(inner, append([]ui.Run{ui.Plain(" ")}, tabs...)...))
	if height > 18 {
		content.Add(ui.Blank(inner))
	}
	p.contentTop = len(content.Lines) + 1
	box.Covered = p.Covered
	box.Status, box.BottomRight = p.status(focused)
	p.markState(&box)
	room := max(1, height-2-len(content.Lines))
	visible := min(inner, inner-p.Covered+1)
	tab := p.drawTab(visible, room, focused && p.zone == inContent)
	if len(box.BottomRight) == 0 && ui.Width(box.Status...) > inner-p.Covered-2 && p.spill(&tab, box.Status, visible, room) {
		box.Status = nil
	}
	content.Append(ui.Beside(tab, ui.Empty(inner-visible, len(tab.Lines))))
	content.Popup = p.completion.draw(sh)

	box.Title[0].Text = p.request().Name
	if p.ws.Production() {
		box.Ink = th.Bad
	}
	return sh.Boxed(box, content, width, height)
}

// drawTab draws the chosen tab's content, with any remarks at its foot.
func (p *Pane) drawTab(width, height int, focused bool) ui.Frame {
	remarks := p.Remarks(width)
	remarks = remarks[:min(len(remarks), height/2)]
	height -= len(remarks)
	frame := p.section().Draw(width, height, focused)
	if p.tabs.Active == headersTab {
		frame.Add(p.drawInherited(width)...)
	}
	if len(remarks) > 0 {
		frame.Append(ui.Empty(width, height-len(frame.Lines)))
		frame.Lines = append(frame.Lines[:height], remarks...)
	}
	return frame
}

// markState says on the border how the request differs from its file.
func (p *Pane) markState(box *ui.Box) {
	th := p.shell.Theme
	alarm := func(badge, words string) {
		box.TopRight = []ui.Run{ui.In(th.Alarm, " "+badge+" ")}
		box.Status = []ui.Run{ui.In(th.Bad, words)}
		box.BottomRight = nil
	}
	switch {
	case p.buffer.Conflict:
		alarm("conflict", "Changed on disk; "+p.shell.KeyFor("save")+" to choose")
	case p.buffer.Missing && p.ws.Fault(p.request().Path) != nil:
		alarm("file broken", "Shown as it was last read")
	case p.buffer.Missing:
		alarm("file gone", p.shell.KeyFor("save")+" can make it again")
	case p.buffer.Unsaved():
		box.TopRight = []ui.Run{ui.In(th.Warn, "● unsaved")}
	}
}

// spill wraps words that are too long for the border into the last rows of the
// pane, and reports whether those rows were free.
func (p *Pane) spill(content *ui.Frame, words []ui.Run, width, height int) bool {
	text := ""
	for _, run := range words {
		text += run.Text
	}
	lines := p.shell.Prose(width, words[len(words)-1].Ink, text)
	top := height - len(lines)
	inUse := func(line string) bool { return strings.TrimSpace(ansi.Strip(line)) != "" }
	if top < 1 || slices.ContainsFunc(content.Lines[min(top, len(content.Lines)):], inUse) {
		return false
	}
	content.Append(ui.Empty(width, top-len(content.Lines)))
	content.Lines = append(content.Lines[:top], lines...)
	return true
}

// status says what is under the cursor.
func (p *Pane) status(focused bool) (left, right []ui.Run) {
	th := p.shell.Theme
	if e := p.editor(); e != nil && focused && !e.Masked {
		if name, found := e.VariableAtCursor(); found {
			return p.describeVariable(name), nil
		}
	}
	if p.section() == section(p.body) && p.body.text.Text() != "" {
		return p.body.status()
	}
	if !focused || p.zone != inContent {
		return nil, nil
	}
	return []ui.Run{ui.In(th.Muted, p.help())}, nil
}

// help has the keys that a narrow footer has no room for.
func (p *Pane) help() string {
	if file, _ := p.fileAtCursor(); file.outside() {
		return "Outside; enter copies it in"
	}
	if rows, isForm := p.section().(*form.Model); isForm {
		return rows.Help()
	}
	rows, isTable := p.section().(rowEditor)
	switch {
	case !isTable:
		return "Form or file? See Options"
	case p.section() == section(p.tables.multipart):
		return "@path is a file"
	case rows.CanToggle():
		return p.shell.KeyFor("toggle-row") + " on/off · " + p.shell.KeyFor("remove-row") + " remove"
	case rows.OnRow():
		return p.shell.KeyFor("remove-row") + " remove"
	}
	return "Type a name, then enter"
}

func (p *Pane) describeVariable(name string) []ui.Run {
	th := p.shell.Theme
	for _, v := range p.ws.Preview.Resolved.Variables() {
		if v.Name == name {
			value, origin := p.dialogs.Describe(v)
			if value != "" {
				value += " · "
			}
			return []ui.Run{ui.Plain(value), ui.In(th.Muted, origin)}
		}
	}
	return []ui.Run{ui.In(th.Bad, name+" is not defined")}
}
