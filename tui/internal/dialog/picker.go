package dialog

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/sahilm/fuzzy"

	"sigpost/tui/internal/editor"
	"sigpost/tui/internal/theme"
	"sigpost/tui/internal/ui"
)

// Entry is one line of a picker.
type Entry struct {
	// Tag goes before the label, in its own ink.
	Tag           ui.Run
	Label, Detail string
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
		if ranks[i] = rank(labels[i], strings.ToLower(entry.Tag.Text+" "+entry.Also), query); ranks[i] >= 0 {
			p.shown = append(p.shown, i)
		}
	}
	slices.SortStableFunc(p.shown, func(a, b int) int { return cmp.Compare(ranks[a], ranks[b]) })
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

func (p *picker) Draw(width, height int) ui.Frame {
	sh, th := p.shell, p.shell.Theme
	width = min(width, max(74, width/2))
	inner := width - 2
	p.height = max(1, min(len(p.entries), height-6, 20))
	content := sh.Labelled([]ui.Run{ui.In(th.Accent, " › ")}, p.query, inner, sh.Focused(p))
	content.Add(th.Faint.Paint(strings.Repeat("─", inner)))
	p.scroll.Follow(p.cursor, len(p.shown), p.height)
	for i := p.scroll.Top; i < min(len(p.shown), p.scroll.Top+p.height); i++ {
		entry := p.entries[p.shown[i]]
		ink, detail := theme.Ink(""), entry.Detail
		if entry.Disabled != "" {
			ink, detail = th.Muted, entry.Disabled
		}
		left := []ui.Run{ui.Plain(" "), entry.Tag, ui.In(ink, entry.Label)}
		room := max(inner/4, inner-ui.Width(left...)-3)
		right := ui.In(th.Muted, " "+ui.Pad(detail, min(room, ui.Width(ui.Plain(detail))))+" ")
		content.Add(sh.Item(inner, i == p.cursor, true, left, []ui.Run{right}))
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
	return sh.Boxed(box, content, width, p.height+4)
}
