package dialog

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/sahilm/fuzzy"

	"sigpost/tui/internal/editor"
	"sigpost/tui/internal/ui"
)

// Entry is one line of a picker.
type Entry struct {
	// Tag goes before the label, in its own ink.
	Tag           ui.Run
	Label, Detail string
	// Group heads a run of entries, in a column of its own.
	Group string
	// About is shown below the list while the entry has the cursor.
	About string
	// Also is more text that finds the entry, and is not shown.
	Also string
	// Disabled says why it cannot be picked.
	Disabled string
	// Current puts the cursor here at first.
	Current bool
	// Sends is set if picking it sends a request, which no key's repeat may do.
	Sends bool
	Run   func()
}

type picker struct {
	ui.Inert
	shell   *ui.Shell
	title   string
	entries []Entry
	query   *editor.Model
	shown   []int
	cursor  int
	scroll  ui.Scroll
	height  int
}

// Pick opens a list that typing narrows.
func Pick(shell *ui.Shell, title string, entries []Entry) {
	p := &picker{shell: shell, title: title, entries: entries, query: shell.NewField()}
	p.query.Placeholder = "type to filter"
	p.filter()
	p.cursor = max(0, slices.IndexFunc(entries, func(e Entry) bool { return e.Current }))
	shell.Open(p)
}

// filter puts entries that hold every word first, and those that only hold its
// letters in order after them.
func (p *picker) filter() {
	p.shown, p.cursor = nil, 0
	query := strings.ToLower(strings.TrimSpace(p.query.Text()))
	labels := make([]string, len(p.entries))
	ranks := make([]int, len(p.entries))
	for i, entry := range p.entries {
		labels[i] = strings.ToLower(entry.Label)
		ranks[i] = rank(labels[i], strings.ToLower(entry.Tag.Text+" "+entry.Also), query)
		if ranks[i] >= 0 {
			p.shown = append(p.shown, i)
		}
	}
	slices.SortStableFunc(p.shown, func(a, b int) int { return cmp.Compare(ranks[a], ranks[b]) })
	if len(p.shown) > 0 && p.entries[p.shown[0]].Group != "" {
		return // loose matches would scatter the groups
	}
	for _, match := range fuzzy.Find(strings.ReplaceAll(query, " ", ""), labels) {
		if ranks[match.Index] < 0 {
			p.shown = append(p.shown, match.Index)
		}
	}
}

// rank is lower for a better match, and negative for none.
func rank(label, also, query string) int {
	holdsWords := func(text string) bool {
		return !slices.ContainsFunc(strings.Fields(query), func(word string) bool { return !strings.Contains(text, word) })
	}
	return slices.Index([]bool{
		label == query, strings.HasPrefix(label, query), strings.Contains(label, query), holdsWords(label), holdsWords(label + " " + also),
	}, true)
}

func (p *picker) Actions() []ui.Action {
	return []ui.Action{ui.Hint("↑↓", "move"), ui.Hint("enter", "choose"), ui.Hint("esc", "cancel")}
}

func (p *picker) Confirms(key tea.KeyPressMsg) bool {
	return key.String() == "enter" && len(p.shown) > 0 && p.entries[p.shown[p.cursor]].Sends
}

func (p *picker) Key(key tea.KeyPressMsg) bool {
	if key.String() == "enter" {
		p.pick()
		return true
	}
	if rows, moves := ui.Step(key, p.height, false); moves {
		p.move(rows)
		return true
	}
	before := p.query.Version()
	used := p.query.Update(key)
	if p.query.Version() != before {
		p.filter()
	}
	return used
}

func (p *picker) move(rows int) { p.cursor = max(0, min(p.cursor+rows, len(p.shown)-1)) }

func (p *picker) pick() {
	if len(p.shown) == 0 {
		return
	}
	entry := p.entries[p.shown[p.cursor]]
	if entry.Disabled != "" {
		p.shell.Say(ui.Bad, "%s: %s", strings.TrimSuffix(entry.Label, "…"), entry.Disabled)
		return
	}
	p.shell.Close(p)
	entry.Run()
}

func (p *picker) Paste(text string) {
	p.query.Paste(text)
	p.filter()
}

func (p *picker) Mouse(event ui.Mouse) {
	const firstRow = 3
	p.move(event.Wheel)
	if i := event.Y - firstRow; event.Click() && i >= 0 && i < p.height && p.scroll.Top+i < len(p.shown) {
		p.cursor = p.scroll.Top + i
		p.pick()
	}
}

// aboutRows is the room for an entry's description, with the rule above it.
const aboutRows = 3

// columns returns the width of the groups and, if there are any, of the labels.
func (p *picker) columns(width int) (groups, labels int) {
	for _, entry := range p.entries {
		groups = max(groups, ui.Width(ui.Plain(entry.Group)))
		labels = max(labels, ui.Width(ui.Plain(entry.Label)))
	}
	if groups == 0 {
		return 0, 0
	}
	return min(groups, width/4) + 2, min(labels, width/3) + 2
}

func (p *picker) drawEntry(i, width, groups, labels int) string {
	th := p.shell.Theme
	entry := p.entries[p.shown[i]]
	label := ui.Plain(entry.Label)
	detail := entry.Detail
	if entry.Disabled != "" {
		label.Ink = th.Muted
		detail = entry.Disabled
	}
	if groups > 0 {
		group := entry.Group
		if i > p.scroll.Top && p.entries[p.shown[i-1]].Group == group {
			group = ""
		}
		label.Text = ui.Pad(label.Text, labels)
		left := []ui.Run{ui.In(th.Bold, " "+ui.Pad(group, groups-2)+"  "), label, ui.In(th.Muted, detail)}
		return p.shell.Item(width, i == p.cursor, true, left, []ui.Run{ui.Plain(" ")})
	}
	left := []ui.Run{ui.Plain(" "), entry.Tag, label}
	room := max(width/4, width-ui.Width(left...)-3)
	right := ui.In(th.Muted, " "+ui.Clip(detail, room)+" ")
	return p.shell.Item(width, i == p.cursor, true, left, []ui.Run{right})
}

func (p *picker) drawAbout(width int) []string {
	th := p.shell.Theme
	rows := []string{th.Faint.Paint(strings.Repeat("─", width))}
	if len(p.shown) == 0 {
		return rows
	}
	return append(rows, p.shell.Excerpt(width, aboutRows-1, th.Muted, p.entries[p.shown[p.cursor]].About)...)
}

func (p *picker) Draw(width, height int) ui.Frame {
	sh, th := p.shell, p.shell.Theme
	width = min(width, max(74, width/2))
	inner := width - 2
	below := 0
	if height > 12 && slices.ContainsFunc(p.entries, func(e Entry) bool { return e.About != "" }) {
		below = aboutRows
	}
	p.height = max(1, min(len(p.entries), height-6-below, 20))
	content := sh.Labelled([]ui.Run{ui.In(th.Accent, " › ")}, p.query, inner, sh.Focused(p))
	content.Add(th.Faint.Paint(strings.Repeat("─", inner)))
	p.scroll.Follow(p.cursor, len(p.shown), p.height)
	groups, labels := p.columns(inner)
	for i := p.scroll.Top; i < min(len(p.shown), p.scroll.Top+p.height); i++ {
		content.Add(p.drawEntry(i, inner, groups, labels))
	}
	box := Box(sh, p, p.title)
	switch {
	case len(p.entries) == 0:
		content.Add(sh.Row(inner, ui.In(th.Muted, " There are none yet. Press esc.")))
	case len(p.shown) == 0:
		content.Add(sh.Row(inner, ui.In(th.Muted, " Nothing matches. Delete some letters, or press esc.")))
	case len(p.shown) > p.height:
		box.BottomRight = []ui.Run{ui.In(th.Muted, fmt.Sprintf("%d/%d", p.cursor+1, len(p.shown)))}
	}
	if below > 0 {
		content.Append(ui.Empty(inner, p.height+2-len(content.Lines)))
		content.Add(p.drawAbout(inner)...)
	}
	return sh.Boxed(box, content, width, p.height+4+below)
}
