//go:build unix

package terminal

import (
	"fmt"
	"html"
	"image/color"
	"strings"

	uv "github.com/charmbracelet/ultraviolet"
)

// The size of a cell in a picture.
const (
	CellWidth  = 9
	CellHeight = 18
)

// Cell is a character on screen and how it looks.
type Cell struct {
	Text string
	// The colours are as #rrggbb, with reverse video applied.
	Foreground, Background string
	Bold, Underline        bool
}

// cells returns the screen row by row, and its default background. The second half
// of a wide character has no Text.
func (t *Terminal) cells() (rows [][]Cell, background string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	e := t.emulator
	for y := range e.Height() {
		row := make([]Cell, e.Width())
		for x := range row {
			cell := e.CellAt(x, y)
			if cell == nil {
				cell = &uv.EmptyCell
			}
			fg, bg := hexColour(cell.Style.Fg, e.ForegroundColor()), hexColour(cell.Style.Bg, e.BackgroundColor())
			if cell.Style.Attrs&uv.AttrReverse != 0 {
				fg, bg = bg, fg
			}
			row[x] = Cell{cell.Content, fg, bg, cell.Style.Attrs&uv.AttrBold != 0, cell.Style.Underline != 0}
		}
		rows = append(rows, row)
	}
	return rows, hexColour(nil, e.BackgroundColor())
}

func hexColour(c, fallback color.Color) string {
	if c == nil {
		c = fallback
	}
	r, g, b, _ := c.RGBA()
	return fmt.Sprintf("#%02x%02x%02x", r>>8, g>>8, b>>8)
}

// SVG draws the screen as a picture.
func (t *Terminal) SVG() string {
	rows, background := t.cells()
	const margin = 10
	width, height := len(rows[0])*CellWidth+2*margin, len(rows)*CellHeight+2*margin
	var fills, marks strings.Builder
	for y, row := range rows {
		for x := 0; x < len(row); {
			n := runLength(row[x:])
			drawRun(&fills, &marks, row[x:x+n], margin+x*CellWidth, margin+y*CellHeight, background)
			x += n
		}
	}
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" width="%[1]d" height="%[2]d" font-size="15" `+
		`font-family="DejaVu Sans Mono,Menlo,Consolas,monospace">`+"\n"+`<rect width="100%%" height="100%%" rx="8" fill="%s"/>`+"\n%s%s</svg>\n",
		width, height, background, &fills, &marks)
}

// runLength counts the cells that one element can draw. Fonts differ in the width
// of anything but ASCII, so each other character is placed on its own.
func runLength(cells []Cell) int {
	first, n := cells[0], 1
	for ; n < len(cells); n++ {
		next := cells[n]
		joins := len(first.Text) == 1 && len(next.Text) == 1 && (first.Text == " ") == (next.Text == " ") ||
			next.Text == first.Text && (next.Text == "─" || next.Text == "━")
		if next.Text = first.Text; next != first || !joins {
			break
		}
	}
	return n
}

func drawRun(fills, marks *strings.Builder, run []Cell, x, y int, background string) {
	first, width := run[0], len(run)*CellWidth
	if first.Background != background {
		fmt.Fprintf(fills, `<rect x="%d" y="%d" width="%d" height="%d" fill="%s" shape-rendering="crispEdges"/>`+"\n", x, y, width, CellHeight, first.Background)
	}
	if first.Underline {
		fmt.Fprintf(marks, `<rect x="%d" y="%d" width="%d" height="1" fill="%s"/>`+"\n", x, y+CellHeight-2, width, first.Foreground)
	}
	if path, thickness := border(first.Text, width); path != "" {
		fmt.Fprintf(marks, `<path d="M%g %g%s" fill="none" stroke="%s" stroke-width="%d"/>`+"\n",
			float64(x)+CellWidth/2.0, float64(y)+CellHeight/2.0, path, first.Foreground, thickness)
		return
	}
	var text strings.Builder
	for _, cell := range run {
		text.WriteString(cell.Text)
	}
	if strings.TrimSpace(text.String()) == "" {
		return
	}
	attributes := ""
	if first.Bold {
		attributes = ` font-weight="bold"`
	}
	if len(run) > 1 {
		attributes += fmt.Sprintf(` textLength="%d"`, width)
	}
	fmt.Fprintf(marks, `<text x="%d" y="%d" fill="%s"%s>%s</text>`+"\n", x, y+CellHeight-4, first.Foreground, attributes, html.EscapeString(text.String()))
}

// border draws a box-drawing character from its cell's centre, since a font's own
// leave gaps between rows.
func border(character string, width int) (path string, thickness int) {
	paths := [...]string{fmt.Sprintf("m-4.5 0h%d", width), "m0-9v18", "m0 9v-9h4.5", "m0 9v-9h-4.5", "m0-9v9h4.5", "m0-9v9h-4.5"}
	for weight, set := range []string{"─ │ ╭ ╮ ╰ ╯", "━ ┃ ┏ ┓ ┗ ┛"} {
		for i, known := range strings.Fields(set) {
			if character == known {
				return paths[i], weight + 1
			}
		}
	}
	return "", 0
}
