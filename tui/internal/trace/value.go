// Package trace shows how a request is signed: the live signature pane, and the
// walk-through that takes the same trace one step at a time.
package trace

import (
	"encoding/hex"
	"slices"
	"strings"
	"unicode/utf8"

	"sigpost/internal/secret/taint"
	"sigpost/internal/text/printable"
	"sigpost/tui/internal/theme"
	"sigpost/tui/internal/typeset"
	"sigpost/tui/internal/ui"
)

// value is signed text as it may be shown. It can be megabytes long, so only the
// stretches that are drawn are ever taken apart.
type value struct {
	text string
	// inks[i] colours the text up to ends[i].
	inks []theme.Ink
	ends []int
	// changed is the range that the last edit altered.
	changed [2]int
	// phrases are where the program's own words start. Each is one run, and is not broken.
	phrases []int
	// flat marks line ends without starting a new row at them.
	flat bool
	// name is how many columns at the start stay whole when the middle is left out.
	name int
	// prose loses its end rather than its middle.
	prose bool
	// pending is set if part of it is still being signed.
	pending bool
}

// longestKey keeps a large body from being looked up as if it might be a key.
const longestKey = 64 << 10

// padTo makes a value as long as an earlier one.
func (v *value) padTo(earlier value, ink theme.Ink) {
	const longest = 4 << 10
	if len(earlier.text) > longest || len(v.text) > longest {
		return
	}
	if short := typeset.Width(earlier.text) - typeset.Width(v.text); short > 0 {
		v.annotate(strings.Repeat(".", short), ink)
	}
}

// newValue masks the secret spans unless they are revealed, and colours each by its label.
func (p *painter) newValue(spans []taint.Span, inkOf func(label string) theme.Ink) value {
	th := p.shell.Theme
	var v value
	var pieces []string // joined at the end, which copies a long one once, or not at all
	size, masked := 0, false
	for _, span := range spans {
		text, ink := span.Reveal(), inkOf(span.Label)
		hide := span.Secret && !p.open
		switch {
		case text == "", hide && masked:
			continue
		case span.Unknown && p.signing && !p.loading:
			text = "‹signing…›"
			ink = th.Muted
			v.pending = true
		case len(text) <= longestKey && p.keys[text] != "":
			text = "‹" + p.keys[text] + "›"
			ink = th.Muted
			hide = false
		case span.Unknown && p.loading:
			text = "‹reading…›"
			ink = th.Muted
			v.phrases = append(v.phrases, size)
		case span.Unknown:
			text = "‹needs " + text + "›"
			ink = th.Muted
			v.phrases = append(v.phrases, size)
		case hide:
			text = taint.Mask
		case isDigest(text):
			text = "‹binary " + hex.EncodeToString([]byte(text)) + "›"
		}
		masked, size = hide, size+len(text)
		pieces, v.inks, v.ends = append(pieces, text), append(v.inks, ink), append(v.ends, size)
	}
	v.text = strings.Join(pieces, "")
	return v
}

// annotate adds words of the program's own after the text.
func (v *value) annotate(words string, ink theme.Ink) {
	v.text, v.phrases = v.text+words, append(v.phrases, len(v.text))
	v.inks, v.ends = append(v.inks, ink), append(v.ends, len(v.text))
}

// isDigest reports whether text looks like a raw hash or key, which reads best as hex.
func isDigest(text string) bool {
	return slices.Contains([]int{16, 20, 32, 48, 64}, len(text)) && !utf8.ValidString(text)
}

// compare marks how v differs from what it was.
func (v *value) compare(before string) {
	now := v.text
	if now == before {
		return
	}
	const chunk = 1024 // whole strings compare far faster than bytes
	from, tail, shorter := 0, 0, min(len(now), len(before))
	for _, step := range []int{chunk, 1} {
		for from+step <= shorter && now[from:from+step] == before[from:from+step] {
			from += step
		}
	}
	for _, step := range []int{chunk, 1} {
		for from+tail+step <= shorter && now[len(now)-tail-step:len(now)-tail] == before[len(before)-tail-step:len(before)-tail] {
			tail += step
		}
	}
	to := len(now) - tail
	if from == to { // a deletion: mark what now stands on either side of it
		from, to = max(0, from-1), min(len(now), to+1)
	}
	v.changed = [2]int{typeset.Floor(now, from), to}
}

type cell struct {
	text          string
	ink           theme.Ink
	width, offset int
}

// cells takes a stretch apart, with line ends, tabs and trailing spaces made visible.
func (v value) cells(sh *ui.Shell, hide typeset.HideFunc, from, to int) []cell {
	const context = 2048 // so that a token cut by the edge is still recognised
	from, to = typeset.Floor(v.text, max(0, from)), min(len(v.text), to)
	start := max(0, from-context)
	hidden := hide(v.text[start:min(len(v.text), to+context)])
	cells := make([]cell, 0, to-from)
	run, _ := slices.BinarySearch(v.ends, from+1)
	for at := from; at < to; {
		for at >= v.ends[run] {
			run++
		}
		c, size := v.cellAt(at, v.inks[run], sh.Theme)
		for len(hidden) > 0 && hidden[0][1] <= at-start {
			hidden = hidden[1:]
		}
		if len(hidden) > 0 && hidden[0][0] <= at-start {
			c.text, c.width = typeset.Bullet, 1
		}
		if v.changed[0] <= at && at < v.changed[1] {
			c.ink += sh.Theme.Changed
		}
		cells, at = append(cells, c), at+size
	}
	return cells
}

func (v value) cellAt(at int, ink theme.Ink, th *theme.Theme) (cell, int) {
	rest := v.text[at:]
	if standIn, size := printable.Substitute(rest); standIn != "" {
		return cell{standIn, th.Control, typeset.Width(standIn), at}, size
	}
	if after := strings.TrimLeft(rest[:min(len(rest), 200)], " "); rest[0] == ' ' && (after == "" || after[0] == '\n' || after[0] == '\r') {
		return cell{"·", th.Control, 1, at}, 1
	}
	c := typeset.First(rest)
	if c.StandIn != "" {
		return cell{c.StandIn, th.Control, c.Width, at}, c.Size
	}
	return cell{rest[:c.Size], ink, c.Width, at}, c.Size
}

// rows wraps the value. If it needs more than limit rows, it gives up its line
// breaks, and then its middle; what changed stays in view.
func (v value) rows(sh *ui.Shell, hide typeset.HideFunc, width, limit int) [][]cell {
	if v.text == "" {
		return [][]cell{{{text: "(empty)", ink: sh.Theme.Muted, width: 7}}}
	}
	room := width * limit
	head := v.cells(sh, hide, 0, 3*room)
	if len(v.text) <= 3*room {
		for _, lines := range []bool{true, false} {
			if rows := v.wrap(head, width, lines); len(rows) <= limit {
				return rows
			}
		}
	}
	gap := cell{text: "…", ink: sh.Theme.Muted, width: 1, offset: -1}
	tail := v.cells(sh, hide, len(v.text)-3*room, len(v.text))
	// Rows may end early, so try smaller until it fits.
	for ; ; room -= limit {
		front := max(room/2, min(v.name, room-6))
		first, last := take(head, front, false), take(tail, room-front-1, true)
		kept := slices.Concat(first, []cell{gap}, last)
		if v.prose {
			kept = append(slices.Clone(take(head, room-1, false)), gap)
		} else if at := v.changed[0]; len(first) > 0 && len(last) > 0 && at > first[len(first)-1].offset && v.changed[1] <= last[0].offset {
			around := v.cells(sh, hide, max(at-room/4, first[len(first)/2].offset), at+3*room)
			kept = slices.Concat(take(head, room/4, false), []cell{gap}, take(around, room-room/4-2, false), []cell{gap})
		}
		if rows := v.wrap(kept, width, false); len(rows) <= limit || room <= 0 {
			return rows
		}
	}
}

// take returns the cells at one end that fit in so many columns.
func take(cells []cell, columns int, fromEnd bool) []cell {
	n := 0
	for ; n < len(cells); n++ {
		i := n
		if fromEnd {
			i = len(cells) - 1 - n
		}
		if columns -= cells[i].width; columns < 0 {
			break
		}
	}
	if fromEnd {
		return cells[len(cells)-n:]
	}
	return cells[:n]
}

func paint(th *theme.Theme, cells []cell, width int) string {
	pen := typeset.NewPen(th, width)
	for _, c := range cells {
		pen.Write(c.ink, c.text, c.width)
	}
	return pen.Finish()
}
