package ui

import (
	"fmt"
	"strings"
	"time"

	"charm.land/bubbles/v2/spinner"
	"github.com/charmbracelet/x/ansi"

	"sigpost/internal/text/printable"
	"sigpost/tui/internal/theme"
	"sigpost/tui/internal/typeset"
)

// Run is text in one ink. It may hold any bytes: drawing makes them visible.
type Run struct {
	Ink  theme.Ink
	Text string
}

// In returns a run.
func In(ink theme.Ink, text string) Run { return Run{ink, text} }

// Plain returns a run in the terminal's own colour.
func Plain(text string) Run { return Run{Text: text} }

// prepare makes a run's text safe to draw. Everything but the editor and the
// viewer draws through here, so an audience sees no secret that a caller forgot.
func (s *Shell) prepare(text string, limit int) string {
	text = text[:min(len(text), limit)]
	if s.Privacy.Presenting {
		text = s.Privacy.Mask(text)
	}
	return text
}

// Paint joins runs, cut to at most width columns, and returns their width.
func (s *Shell) Paint(width int, runs ...Run) (painted string, used int) {
	var b strings.Builder
	for i, run := range runs {
		if used >= width {
			break
		}
		text := printable.Line(s.prepare(run.Text, 8*width+512))
		size := typeset.Width(text)
		if used+size > width || used+size == width && Width(runs[i+1:]...) > 0 {
			text = text[:typeset.Fit(text, width-used-1)] + "…"
			b.WriteString(run.Ink.Paint(text))
			return b.String(), used + typeset.Width(text)
		}
		b.WriteString(run.Ink.Paint(text))
		used += size
	}
	return b.String(), used
}

// Row returns runs as a line of exactly width columns.
func (s *Shell) Row(width int, runs ...Run) string {
	painted, used := s.Paint(width, runs...)
	return painted + Blank(width-used)
}

// Split returns a line with runs at its left and right. The left gives way.
func (s *Shell) Split(width int, left, right []Run) string {
	painted, used := s.Paint(width, right...)
	return s.Row(width-used, left...) + painted
}

// Item returns a row of a list, in the selection's ink if it has the cursor.
func (s *Shell) Item(width int, selected, focused bool, left, right []Run) string {
	if !selected {
		return s.Split(width, left, right)
	}
	if !focused {
		const reset = "\x1b[m"
		mark := string(s.Theme.Marked)
		return mark + strings.ReplaceAll(s.Split(width, left, right), reset, reset+mark) + reset
	}
	flatten := func(runs []Run) string {
		var b strings.Builder
		for _, run := range runs {
			b.WriteString(s.prepare(run.Text, 8*width+512))
		}
		return b.String()
	}
	return s.Theme.Selected.Paint(s.Split(width, []Run{Plain(flatten(left))}, []Run{Plain(flatten(right))}))
}

// Wrap breaks prose between words into lines of exactly width columns. The first
// starts with lead, and the rest are indented to match.
func (s *Shell) Wrap(width int, lead Run, text Run) []string { return s.wrap(width, lead, text, true) }

// Verbatim wraps text whose line breaks have meaning: it fills each row.
func (s *Shell) Verbatim(width int, text string) []string {
	return s.wrap(width, Plain(" "), Plain(text), false)
}

func (s *Shell) wrap(width int, lead, text Run, atSpaces bool) []string {
	const maxLines = 200
	indent := Width(lead)
	if width-indent < 1 {
		return []string{Blank(width)}
	}
	prose := strings.ReplaceAll(printable.Block(s.prepare(text.Text, 4*maxLines*width)), "\t", " ")
	layout := typeset.Layout{Text: prose, Width: width - indent, Words: atSpaces}
	var lines []string
	for _, row := range layout.Rows(layout.At(0), maxLines) {
		lines = append(lines, s.Row(width, lead, In(text.Ink, strings.TrimRight(prose[row.Start:row.End], " "))))
		lead = Plain(Blank(indent))
	}
	return lines
}

// Prose is Wrap with a margin of one column on each side.
func (s *Shell) Prose(width int, ink theme.Ink, text string) []string {
	return s.Bullet(width, In(ink, ""), In(ink, text))
}

// Excerpt is Prose in at most so many rows. If that cuts it short, it ends in an ellipsis.
func (s *Shell) Excerpt(width, rows int, ink theme.Ink, text string) []string {
	lines := s.Prose(width, ink, text)
	if rows < 1 || len(lines) <= rows {
		return lines[:max(0, min(rows, len(lines)))]
	}
	last := strings.TrimRight(ansi.Strip(lines[rows-1]), " ")
	return append(lines[:rows-1], s.Row(width, In(ink, last+"…")))
}

// Bullet is Prose after a mark.
func (s *Shell) Bullet(width int, mark, text Run) []string {
	lead := In(mark.Ink, " ")
	if mark.Text != "" {
		lead.Text += mark.Text + " "
	}
	lines := s.Wrap(width-1, lead, text)
	for i := range lines {
		lines[i] += " "
	}
	return lines
}

// Width returns the columns that runs take.
func Width(runs ...Run) int {
	width := 0
	for _, run := range runs {
		width += typeset.Width(printable.Line(run.Text[:min(len(run.Text), 4096)]))
	}
	return width
}

// Blank returns that many spaces.
func Blank(width int) string { return strings.Repeat(" ", max(0, width)) }

// Clip cuts text to at most width columns.
func Clip(text string, width int) string {
	if text = printable.Line(text); typeset.Width(text) > width {
		return text[:typeset.Fit(text, max(0, width-1))] + "…"
	}
	return text
}

// Pad adds spaces to text, or cuts it, to make it width columns.
func Pad(text string, width int) string {
	text = Clip(text, width)
	return text + Blank(width-typeset.Width(text))
}

// Size writes a number of bytes for people.
func Size(bytes int64) string {
	switch {
	case bytes < 1000:
		return fmt.Sprintf("%d B", bytes)
	case bytes < 1000_000:
		return fmt.Sprintf("%.1f kB", float64(bytes)/1e3)
	}
	return fmt.Sprintf("%.1f MB", float64(bytes)/1e6)
}

// Duration writes an elapsed time for people.
func Duration(d time.Duration) string {
	switch {
	case d < 10*time.Millisecond:
		return fmt.Sprintf("%.1f ms", d.Seconds()*1000)
	case d < time.Second:
		return fmt.Sprintf("%d ms", d.Milliseconds())
	}
	return fmt.Sprintf("%.1f s", d.Seconds())
}

// MethodInk colours a method by how much harm it can do.
func MethodInk(th *theme.Theme, method string) theme.Ink {
	switch method {
	case "GET", "HEAD", "OPTIONS":
		return th.Good
	case "DELETE":
		return th.Bad
	}
	return th.Warn
}

// StatusInk colours an HTTP status.
func StatusInk(th *theme.Theme, status int) theme.Ink {
	switch status / 100 {
	case 2:
		return th.Good
	case 1, 3:
		return th.Warn
	}
	return th.Bad
}

// Spinner returns the frame of Bubbles' dot spinner for a time.
func Spinner(elapsed time.Duration) string {
	frames := spinner.MiniDot.Frames
	return frames[int(elapsed/(100*time.Millisecond))%len(frames)]
}
