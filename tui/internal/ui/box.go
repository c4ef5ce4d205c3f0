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
	// Covered is how many columns of the lower right corner lie under another box.
	Covered int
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
	edge := func(start, end string, room int, left, right []Run) string {
		rightText, rightWidth := s.spaced(room, right)
		leftText, leftWidth := s.spaced(room-rightWidth, left)
		rule := strings.Repeat(marks[4], max(0, room-leftWidth-rightWidth))
		return ink.Paint(start) + leftText + ink.Paint(rule) + rightText + ink.Paint(strings.Repeat(marks[4], inner-room)+end)
	}
	frame := Frame{Lines: make([]string, 0, height)}
	frame.Add(edge(marks[0], marks[1], inner, box.Title, box.TopRight))
	for i := range height - 2 {
		if i < len(content.Lines) {
			frame.Add(side + content.Lines[i] + side)
		} else {
			frame.Add(side + Blank(inner) + side)
		}
	}
	frame.Add(edge(marks[2], marks[3], inner-box.Covered, box.Status, box.BottomRight))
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
