// Package response is the pane that shows what came back, and what was sent.
package response

import (
	"fmt"
	"net/http"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"sigpost/internal/service"
	"sigpost/internal/text/phrase"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/sending"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/viewer"
	"sigpost/tui/internal/workspace"
)

// The tabs, in order. The first three are documents.
const (
	bodyTab = iota
	headersTab
	sentTab
	timingTab
	checksTab
	tabCount
)

// Pane shows the latest result of the request on screen.
type Pane struct {
	// AddCheck and AddCapture ask for one, starting from a line.
	AddCheck, AddCapture func(line string)

	shell  *ui.Shell
	ws     *workspace.Workspace
	sender *sending.Sender
	tabs   ui.Tabs
	result *sending.Result
	buffer *workspace.Buffer
	pages  [sentTab + 1]page
	mode   bodyMode
	// asCame shows an encrypted or wrapped body without opening it.
	asCame bool
	bar    bar
	// filter is the JSONPath or XPath that the body is shown through.
	filter string
	scroll ui.Scroll
	// The geometry of the last frame.
	tabsLeft, viewTop, height int
	// unshown counts the findings that it had no room for.
	unshown int
	// used is set once there has been a result to show.
	used bool
}

// New returns the pane.
func New(shell *ui.Shell, ws *workspace.Workspace, sender *sending.Sender) *Pane {
	p := &Pane{shell: shell, ws: ws, sender: sender, bar: bar{field: shell.NewField()}}
	for i := range p.pages {
		p.pages[i].view = viewer.New()
		p.pages[i].view.Hide = func(text string) [][2]int { return p.hide(&p.pages[i], text) }
	}
	return p
}

// Sync starts to prepare what the pane is about to show. The root model calls it
// after every message.
func (p *Pane) Sync() {
	if latest := p.sender.Shown(); latest != p.result {
		p.turnTo(latest)
	}
	if p.sender.Flight != nil {
		p.bar.purpose = closed // it is out of sight, and would take the key that cancels
	}
	if page := p.page(); page != nil {
		p.prepare(page)
	}
}

// turnTo keeps the tab, and the filter of a request that was sent again, unless
// they would hide that it failed.
func (p *Pane) turnTo(result *sending.Result) {
	failed := result != nil && (result.Response == nil || result.Err != nil || result.Response.Status >= http.StatusBadRequest)
	if failed || p.buffer != p.ws.Current {
		p.filter = ""
	}
	if result != nil && result.Err != nil {
		p.tabs.Active = bodyTab
	}
	for i := range p.pages { // a large body should not stay in memory beside the next
		p.pages[i].shown = recipe{}
		p.pages[i].view.SetDocument(nil)
	}
	p.result = result
	p.asCame = false
	p.buffer = p.ws.Current
	p.bar.purpose = closed
	p.scroll.Top = 0
	p.used = p.used || result != nil
}

// page returns the tab's document, or nil if it has none.
func (p *Pane) page() *page {
	if p.result == nil || p.tabs.Active > sentTab {
		return nil
	}
	return &p.pages[p.tabs.Active]
}

// NextTab shows the tab that many places on.
func (p *Pane) NextTab(by int) { p.show((p.tabs.Active + by + tabCount) % tabCount) }

func (p *Pane) show(tab int) { p.tabs.Active, p.scroll.Top, p.bar.purpose = tab, 0, closed }

// Key scrolls, or moves between the tabs.
func (p *Pane) Key(key tea.KeyPressMsg) bool {
	if page := p.page(); page != nil && page.view.Update(key) {
		return true
	}
	switch name := key.String(); name {
	case "left", "h", "[":
		p.NextTab(-1)
	case "right", "l", "]":
		p.NextTab(1)
	case "1", "2", "3", "4", "5":
		p.show(int(name[0] - '1'))
	default:
		rows, moves := ui.Step(key, p.height, true)
		p.scroll.Top += rows
		return moves
	}
	return true
}

// Mouse picks a tab, a line, or scrolls.
func (p *Pane) Mouse(event ui.Mouse) {
	switch page := p.page(); {
	case event.Click() && event.Y == 0:
		if event.X >= p.tabsLeft && p.result != nil {
			p.show(p.tabs.At(ui.Point{X: event.X - p.tabsLeft}, tabCount))
		}
	case page != nil:
		dialog.PointAt(page.view, event.Within(1, p.viewTop))
	default:
		p.scroll.Top += event.Wheel
	}
}

// Draw draws the status in the border, and the chosen tab.
func (p *Pane) Draw(width, height int) ui.Frame {
	sh, th := p.shell, p.shell.Theme
	box := ui.Box{Title: []ui.Run{ui.In(th.Bold, "Response")}, Focused: sh.Focused(p)}
	inner := width - 2
	p.height = height - 2
	switch {
	case p.sender.Flight != nil:
		p.tabsLeft = width
		return sh.Boxed(box, p.drawFlight(inner), width, height)
	case p.result == nil:
		return sh.Boxed(box, p.drawEmpty(inner), width, height)
	}
	box.Title = p.title()
	box.TopRight = p.tabs.Runs(th, p.tabNames(), max(14, inner-ui.Width(box.Title...)-5), false)
	p.tabsLeft = width - 2 - ui.Width(box.TopRight...)
	p.unshown = 0
	var content ui.Frame
	if page := p.page(); page != nil {
		content = p.drawPage(page, inner, box.Focused)
		box.BottomRight = []ui.Run{ui.In(th.Muted, ui.Unless(page.shown.result != p.result, p.describe(page)))}
	} else {
		rows := p.drawTiming(inner)
		if p.tabs.Active == checksTab {
			rows = p.drawChecks(inner)
		}
		content.Lines = p.scroll.Window(rows, p.height)
		box.BottomRight = []ui.Run{ui.In(th.Muted, p.scroll.Mark(len(rows), p.height))}
	}
	box.Status = p.status()
	return sh.Boxed(box, content, width, height)
}

func (p *Pane) title() []ui.Run {
	th, response := p.shell.Theme, p.result.Response
	if response == nil {
		return []ui.Run{ui.In(th.Bad+th.Bold, "No response")}
	}
	ink, outcome := ui.StatusInk(th, response.Status), ui.Clip(p.shell.Privacy.Mask(sending.Outcome(p.result.Exchange)), 26)
	if p.result.Err != nil {
		ink, outcome = th.Bad, fmt.Sprintf("%d, incomplete", response.Status)
	}
	size := len(p.result.Content)
	if past := p.result.Past; past != nil {
		size = past.Response.Size
	}
	return []ui.Run{
		ui.In(ink+th.Bold, outcome),
		ui.In(th.Muted, " · "+ui.Duration(response.Timing.Total)+" · "+ui.Size(int64(size))),
	}
}

func (p *Pane) status() (runs []ui.Run) {
	th := p.shell.Theme
	add := func(applies bool, run ui.Run) {
		if applies {
			runs = append(runs, ui.In(th.Muted, ui.Unless(len(runs) == 0, " · ")), run)
		}
	}
	if past := p.result.Past; past != nil {
		add(true, ui.In(th.Warn, "from the history, "+past.Time.Local().Format("2 Jan 15:04")+ui.Unless(!past.Response.Cut, ", cut short")))
	}
	add(p.showsAsItCame(), ui.In(th.Warn, "as it came"))
	add(p.result.Opened != "" && !p.asCame, ui.In(th.Good, string(p.result.Opened)))
	add(p.result.Simulated, ui.In(th.Muted, "simulated by the sandbox"))
	add(p.failedChecks() > 0 && p.result.Err == nil, ui.In(th.Bad, phrase.Count(p.failedChecks(), "check")+" failed"))
	add(p.unshown > 0, ui.In(th.Warn, phrase.Count(p.unshown, "more note")+" in Checks"))
	return runs
}

func (p *Pane) tabNames() []string {
	checks := "Checks"
	switch {
	case p.failedChecks() > 0:
		checks += " ✗"
	case len(p.result.Checks)+len(p.result.Captures) > 0:
		checks += " ✓"
	}
	return []string{"Body", "Headers", "Sent", "Timing", checks}
}

func (p *Pane) drawPage(page *page, width int, focused bool) ui.Frame {
	sh := p.shell
	var content ui.Frame
	if p.tabs.Active == bodyTab {
		content.Lines, p.unshown = p.drawFindings(width)
	}
	p.viewTop = len(content.Lines) + 1
	room := p.height - len(content.Lines)
	if p.bar.purpose != closed {
		room--
	}
	if room > 0 {
		content.Add(p.drawDocument(page, width, room, focused)...)
	}
	if p.bar.purpose != closed {
		content.Append(sh.Labelled([]ui.Run{ui.In(sh.Theme.Accent, " "+string(p.bar.purpose)+" › ")}, p.bar.field, width, focused))
	}
	return content
}

// drawFindings leaves room for the body, and cuts no sentence but the first. The
// Checks tab has them all.
func (p *Pane) drawFindings(width int) (rows []string, unshown int) {
	limit := p.height
	switch {
	case p.result.Content == "":
	case p.result.Simulated: // the sandbox's own diagnosis comes first, and says it all
		limit /= 2
	default:
		limit = limit * 2 / 3
	}
	for _, finding := range p.result.Findings {
		if more := finding.Draw(p.shell, width); len(rows) == 0 || len(rows)+len(more) <= limit {
			rows = append(rows, more...)
		} else {
			unshown++
		}
	}
	return rows[:min(len(rows), max(limit, p.height-2, 1))], unshown
}

func (p *Pane) drawDocument(page *page, width, height int, focused bool) []string {
	note := page.note
	if page.shown.result != p.result {
		note = "Formatting " + ui.Size(int64(len(p.result.Content))) + "…"
	}
	if note != "" {
		rows := p.shell.Prose(width, p.shell.Theme.Muted, note)
		for len(rows) < height {
			rows = append(rows, ui.Blank(width))
		}
		return rows[:height]
	}
	if page.view.SetSize(width, height); focused {
		page.view.Focus()
	} else {
		page.view.Blur()
	}
	return page.view.View(p.shell.Theme)
}

func (p *Pane) drawEmpty(width int) ui.Frame {
	sh := p.shell
	if p.ws.Current == nil {
		return ui.Frame{Lines: sh.Prose(width, sh.Theme.Muted, "The answer to a request appears here.")}
	}
	frame := ui.Frame{Lines: sh.Prose(width, sh.Theme.Muted, "Press "+sh.KeyFor("send")+" to send the request.")}
	if about := p.ws.Current.Request.Description; about != "" {
		frame.Add(sh.Excerpt(width, p.height-1, "", strings.TrimSpace(about))...)
	}
	return frame
}

func (p *Pane) drawFlight(width int) ui.Frame {
	sh, th, flight := p.shell, p.shell.Theme, p.sender.Flight
	progress, elapsed := flight.Progress(), time.Since(flight.Started)
	words := fmt.Sprintf("%s: %s · %.1f s", flight.Name, progress.Phase, elapsed.Seconds())
	if progress.Done > 0 && (progress.Phase == service.Sending || progress.Phase == service.Receiving) {
		words += " · " + ui.Size(progress.Done)
		if progress.Total > 0 {
			words += " of " + ui.Size(progress.Total)
		}
	}
	frame := ui.Frame{Lines: []string{sh.Row(width, ui.In(th.Accent, " "+ui.Spinner(elapsed)+" "), ui.Plain(words))}}
	if progress.Total > 0 && progress.Done > 0 {
		track := min(40, width-4)
		done := int(min(progress.Done, progress.Total) * int64(track) / progress.Total)
		frame.Add(sh.Row(width, ui.In(th.Accent, "   "+strings.Repeat("█", done)), ui.In(th.Faint, strings.Repeat("░", track-done))))
	}
	frame.Add(sh.Row(width, ui.In(th.Muted, "   "+sh.KeyFor("cancel")+" cancels")))
	return frame
}
