package ui

import (
	"strings"

	"github.com/charmbracelet/x/ansi"

	"sigpost/tui/internal/theme"
)

// Box is a border with words in it. On each edge the left words give way.
type Box struct {
	Title, TopRight     []Run
	Status, BottomRight []Run
	// Focused draws the border heavy, which shows without colour too.
	Focused bool
	// Ink replaces the border's usual colour.
	Ink theme.Ink
}

// Boxed draws a border round content, which must be two columns narrower than
// width. Content that is too short is padded, and too long is cut.
func (s *Shell) Boxed(box Box, content Frame, width, height int) Frame {
	ink, marks := s.Theme.Faint, strings.Fields("╭ ╮ ╰ ╯ ─ │")
	if box.Focused {
		ink, marks = s.Theme.Accent, strings.Fields("┏ ┓ ┗ ┛ ━ ┃")
	}
	if box.Focused && s.Danger {
		ink = s.Theme.Bad
	}
	if box.Ink != "" {
		ink = box.Ink
	}
	inner, side := width-2, ink.Paint(marks[5])
	edge := func(start, end string, left, right []Run) string {
		rightText, rightWidth := s.spaced(inner, right)
		leftText, leftWidth := s.spaced(inner-rightWidth, left)
		return ink.Paint(start) + leftText + ink.Paint(strings.Repeat(marks[4], max(0, inner-leftWidth-rightWidth))) + rightText + ink.Paint(end)
	}
	frame := Frame{Lines: make([]string, 0, height)}
	frame.Add(edge(marks[0], marks[1], box.Title, box.TopRight))
	for i := range height - 2 {
		if i < len(content.Lines) {
			frame.Add(side + content.Lines[i] + side)
		} else {
			frame.Add(side + Blank(inner) + side)
		}
	}
	frame.Add(edge(marks[2], marks[3], box.Status, box.BottomRight))
	if content.Cursor != nil && content.Cursor.Y < height-2 {
		frame.adopt(content, 1, 1)
	}
	return frame
}

func (s *Shell) spaced(width int, runs []Run) (string, int) {
	painted, used := s.Paint(width-2, runs...)
	if used == 0 {
		return "", 0
	}
	return " " + painted + " ", used + 2
}

// Width returns the frame's width in columns.
func (f Frame) Width() int {
	if len(f.Lines) == 0 {
		return 0
	}
	return ansi.StringWidth(f.Lines[0])
}

// Beside puts frames of one height side by side.
func Beside(frames ...Frame) Frame {
	var joined Frame
	x := 0
	for _, frame := range frames {
		for i, line := range frame.Lines {
			if i == len(joined.Lines) {
				joined.Add(Blank(x))
			}
			joined.Lines[i] += line
		}
		joined.adopt(frame, x, 0)
		x += frame.Width()
	}
	return joined
}

// Cover draws lines over the frame, with their corner at a point.
func (f *Frame) Cover(at Point, lines []string) {
	for i, line := range lines {
		y := at.Y + i
		if y < 0 || y >= len(f.Lines) {
			continue
		}
		under := f.Lines[y]
		end := at.X + ansi.StringWidth(line)
		// Half of a wide character at either edge becomes a space.
		left := ansi.Truncate(under, at.X, "")
		rest := ansi.StringWidth(under) - end
		right := ansi.TruncateLeft(under, end, "")
		if ansi.StringWidth(right) > rest {
			right = ansi.TruncateLeft(under, end+1, "")
		}
		f.Lines[y] = left + "\x1b[m" + Blank(at.X-ansi.StringWidth(left)) + line + Blank(rest-ansi.StringWidth(right)) + right
	}
}

// Tabs is a row of names of which one is chosen. It scrolls to keep that one in
// view.
type Tabs struct {
	Active int
	// starts holds the column at which each drawn tab begins; first is its index.
	starts []int
	first  int
	end    int
}

// Runs draws the tabs in at most width columns.
func (t *Tabs) Runs(th *theme.Theme, names []string, width int, hasCursor bool) []Run {
	span := func(from, to int) int { return Width(Plain(strings.Join(names[from:to], "  "))) }
	last := len(names)
	if span(0, last) <= width {
		t.first = 0
	} else {
		const marks = 4 // "‹ " and " ›"
		for t.first = min(t.first, t.Active); t.first < t.Active && span(t.first, t.Active+1) > width-marks; {
			t.first++
		}
		for last > t.Active+1 && span(t.first, last) > width-2-2*min(t.first, 1) {
			last--
		}
	}
	var runs []Run
	if t.first > 0 {
		runs = append(runs, In(th.Muted, "‹ "))
	}
	t.starts = t.starts[:0]
	for i := t.first; i < last; i++ {
		if i > t.first {
			runs = append(runs, Plain("  "))
		}
		ink := th.Muted
		if i == t.Active {
			ink = th.Tab
			if hasCursor {
				ink = th.Selected
			}
		}
		t.starts = append(t.starts, Width(runs...))
		runs = append(runs, In(ink, names[i]))
	}
	t.end = Width(runs...)
	if last < len(names) {
		runs = append(runs, In(th.Muted, " ›"))
	}
	return runs
}

// At returns the tab at a column of the last Runs, of count tabs in all. The
// arrows stand for the tabs just out of view.
func (t *Tabs) At(x, count int) int {
	tab := t.first - 1
	for _, start := range t.starts {
		if x >= start {
			tab++
		}
	}
	if x > t.end {
		tab++
	}
	return max(0, min(tab, count-1))
}
