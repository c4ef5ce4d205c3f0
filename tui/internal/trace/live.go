package trace

import (
	"cmp"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"sigpost/internal/exchange"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/theme"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// maxRows is the most that one value takes, even when it can be scrolled.
const maxRows = 200

// The weights of lines.
const (
	incidental = iota // a header that has nothing to do with the signature
	working           // a step between the canonical string and the signature
	supporting        // a header that the signature needs
	essential
)

// Live is the pane that shows the canonical string and the headers as they are now.
type Live struct {
	ui.Inert
	shell  *ui.Shell
	ws     *workspace.Workspace
	scroll ui.Scroll
	height int

	painter *painter
	// signed and sent are the two halves of the pane.
	signed, sent []line
	// wholes has each step that has parts as one line, for when room is short.
	wholes []line
	// What the lines were built from.
	preview *exchange.Signed
	buffer  *workspace.Buffer
	edits   int
	seed    [32]byte
	theme   *theme.Theme
}

// NewLive returns the pane.
func NewLive(shell *ui.Shell, ws *workspace.Workspace) *Live { return &Live{shell: shell, ws: ws} }

// sync builds the lines for a new preview. After an edit it marks what changed;
// a tick of the clock leaves those marks alone.
func (l *Live) sync() {
	if l.preview == l.ws.Preview && l.theme == l.shell.Theme && l.painter.open == l.shell.Privacy.Open() {
		return
	}
	before := slices.Concat(l.signed, l.sent, l.wholes)
	l.preview = l.ws.Preview
	l.theme = l.shell.Theme
	l.painter = newPainter(l.shell, l.preview)
	l.signed = append(l.keyLines(), l.stepLines()...)
	l.sent = append(l.memberLines(), l.headerLines()...)
	if l.buffer != l.ws.Current {
		before = nil
		l.scroll.Top = 0
	} else if l.seed != l.ws.TimeAndSeed().Seed { // it has been sent
		before = nil
	}
	for _, lines := range [][]line{l.signed, l.sent, l.wholes} {
		for i := range lines {
			at := slices.IndexFunc(before, func(old line) bool { return old.key == lines[i].key })
			switch v := &lines[i].value; {
			case at < 0:
			case v.pending: // it keeps its room, or the pane would jump at each key
				v.padTo(before[at].value, l.theme.Faint)
			case lines[i].key == eval.EncryptedBodyStep: // all of it is new each time
			case l.edits != l.ws.Edits:
				v.compare(before[at].value.text)
			case len(v.text) == len(before[at].value.text):
				v.changed = before[at].value.changed
			}
		}
	}
	l.buffer = l.ws.Current
	l.edits = l.ws.Edits
	l.seed = l.ws.TimeAndSeed().Seed
}

// Actions lists what can be done with the signature.
func (l *Live) Actions() []ui.Action {
	return []ui.Action{
		ui.Hint("↑↓", "scroll"),
		{
			ID: "copy-signature", Title: "Copy the canonical string or a header…", Keys: []string{"y", "c"}, Hint: "copy", Run: l.copy,
			Disabled: ui.Unless(l.ws.Preview != nil && len(l.ws.Preview.Trace) > 0, "the request is not signed"),
		},
		ui.Hint(l.shell.KeyFor("freeze"), "freeze"),
		ui.Hint(l.shell.KeyFor("reveal"), ui.Unless(l.shell.Privacy.Presenting, "reveal")),
	}
}

func (l *Live) copy() {
	preview := l.ws.Preview
	var entries []dialog.Entry
	add := func(label string, text taint.Text) {
		entry := dialog.Entry{Label: label, Detail: ui.Size(int64(taint.Len(text))), Run: func() { l.shell.Copy(label, l.shell.Privacy.Show(text)) }}
		if taint.HasSecret(text) && !l.shell.Privacy.Open() {
			entry.Detail = "with its secrets masked"
		}
		entries = append(entries, entry)
	}
	if canonical := preview.Trace.Canonical(); taint.Len(canonical) > 0 || !preview.Unsigned {
		add("the canonical string", canonical)
	}
	for _, h := range preview.Added {
		add("the header "+h.Name, h.Value)
	}
	add("the URL", preview.Request.URL)
	if preview.Shaped() {
		add("the body as it is sent", preview.Request.Body)
	}
	for _, step := range preview.Trace {
		if step.Name != syntax.CanonicalStep {
			add("the step "+step.Title, step.Value)
		}
	}
	dialog.Pick(l.shell, "Copy", entries)
}

// Key scrolls.
func (l *Live) Key(key tea.KeyPressMsg) bool {
	rows, moves := ui.Step(key, l.height, true)
	l.scroll.Top += rows
	return moves
}

// Mouse scrolls.
func (l *Live) Mouse(event ui.Mouse) { l.scroll.Top += event.Wheel }

// Signs reports whether the request has a scheme. Without one the pane is not drawn.
func (l *Live) Signs() bool { return l.ws.Preview != nil && l.ws.Preview.Resolved.SchemeName != "" }

// Remarks draws what stands in the way of sending the request, and what is worth knowing first.
func (l *Live) Remarks(width int) []string { return append(l.alerts(width), l.notes(width)...) }

func (l *Live) alerts(width int) []string {
	sh, th := l.shell, l.shell.Theme
	rows := drawProblems(sh, l.ws, width)
	for _, warning := range l.ws.Preview.Warnings {
		rows = append(rows, sh.Bullet(width, ui.In(th.Warn, "!"), ui.In(th.Warn, warning))...)
	}
	return rows
}

func (l *Live) notes(width int) (rows []string) {
	sh, th := l.shell, l.shell.Theme
	for _, note := range l.ws.Preview.Notes {
		rows = append(rows, sh.Bullet(width, ui.In(th.Accent, "i"), ui.In(th.Muted, note))...)
	}
	return rows
}

// Draw fits the trace to the pane. With the focus, it is shown whole and scrolls.
func (l *Live) Draw(width, height int) ui.Frame {
	sh, th := l.shell, l.shell.Theme
	box := ui.Box{Title: []ui.Run{ui.In(th.Bold, "Signature")}, Focused: sh.Focused(l)}
	inner := width - 2
	l.height = height - 2
	l.sync()
	rows := l.alerts(inner)
	notes := l.notes(inner)
	// A note gives way to the signature, unless it says why there is none.
	roomy := box.Focused || l.preview.Unsigned || len(rows)+len(notes)+len(l.signed)+len(l.sent) <= l.height
	if roomy {
		rows = append(rows, notes...)
	}
	box.TopRight = []ui.Run{ui.In(th.Muted, l.preview.Resolved.SchemeName)}
	room := l.height - len(rows)
	if box.Focused {
		room = 1 << 20
	}
	body, abridged := l.fit(inner, room)
	rows = append(rows, body...)
	content := ui.Frame{Lines: l.scroll.Window(rows, l.height)}
	more := l.scroll.Mark(len(rows), l.height)
	if (abridged || !roomy && len(notes) > 0) && !box.Focused {
		more = sh.KeyFor("focus-signature") + " shows all"
	}
	if ui.Width(ui.Plain(more)) > inner/2 { // it has no key here
		more = "more when focused"
	}
	box.BottomRight = []ui.Run{ui.In(th.Muted, more)}
	return sh.Boxed(box, content, width, height)
}

// fit gives every line a row, leaving out the lightest if it must, and shares the
// other rows among the lines that need them.
func (l *Live) fit(width, room int) (rows []string, abridged bool) {
	lines := slices.Concat(l.signed, l.sent)
	for weight := incidental; weight < essential; weight++ {
		if weight == working && len(lines) > room {
			lines, abridged = l.foldParts(lines, func(step string) bool { return step != syntax.CanonicalStep }), true
		}
		for i := len(lines) - 1; i >= 0 && len(lines) > room; i-- {
			if lines[i].weight == weight {
				lines, abridged = slices.Delete(lines, i, i+1), true
			}
		}
	}
	if len(lines) > room {
		lines = l.foldParts(lines, func(string) bool { return true })
	}
	labels := labelWidth(lines, width)
	given, wanted := make([]int, len(lines)), make([]int, len(lines))
	for i, each := range lines {
		given[i] = 1
		wanted[i] = min(cmp.Or(each.most, maxRows), max(1, room))
		if len(each.value.text) <= 3*width*wanted[i] { // a longer one fills whatever it is given
			laid, _ := l.painter.layout(each, labels, width-2, wanted[i])
			wanted[i] = len(laid)
		}
	}
	spare := share(given, wanted, lines, room-len(lines))
	for i, each := range lines {
		if spare > 0 && i > 0 && isHeader(each) && !isHeader(lines[i-1]) {
			rows = append(rows, " "+l.shell.Theme.Faint.Paint(strings.Repeat("─", width-2))+" ")
		}
		rows = append(rows, l.painter.draw(each, labels, width, given[i])...)
		abridged = abridged || given[i] < wanted[i]
	}
	return rows, abridged
}

func isHeader(l line) bool { return strings.HasPrefix(l.key, headerKey) }

// foldParts gives the chosen steps one line each, in place of one for each part.
func (l *Live) foldParts(lines []line, chosen func(step string) bool) (folded []line) {
	for _, each := range lines {
		step, _, _ := strings.Cut(each.key, "/")
		whole := slices.IndexFunc(l.wholes, func(w line) bool { return w.key == step })
		switch {
		case whole < 0 || !chosen(step):
			folded = append(folded, each)
		case len(folded) == 0 || folded[len(folded)-1].key != step:
			folded = append(folded, l.wholes[whole])
		}
	}
	return folded
}

// share hands out spare rows, and returns how many are left. A line that can be
// made whole for the fewest rows goes first: half a hash is no more use than a
// quarter.
func share(given, wanted []int, lines []line, spare int) int {
	order := make([]int, len(lines))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Or(lines[b].weight-lines[a].weight, wanted[a]-wanted[b]) })
	// Whatever carries the signature comes before all that, up to a point.
	const signatureRows = 3
	for i, each := range lines {
		if each.weight == essential && isHeader(each) {
			more := max(0, min(min(wanted[i], signatureRows)-given[i], spare))
			given[i] += more
			spare -= more
		}
	}
	for _, i := range order {
		if more := wanted[i] - given[i]; more <= spare {
			given[i] = wanted[i]
			spare -= more
		}
	}
	for progress := true; progress; {
		progress = false
		for _, i := range order {
			if spare > 0 && given[i] < wanted[i] {
				given[i]++
				spare--
				progress = true
			}
		}
	}
	return spare
}
