package typeset

import (
	"strings"
	"unicode/utf8"

	"sigpost/tui/internal/theme"
)

// Role is why a byte is drawn in the ink it is.
type Role uint8

// From Match on, a role also shows on characters that are drawn as stand-ins.
const (
	Plain Role = iota
	Key
	String
	Number
	Keyword
	Punctuation
	Comment
	Variable
	UnknownVariable
	Added
	Removed
	Control
	Match
	CurrentMatch
	SyntaxError
	Selection
)

// Ink returns the role's ink in a theme.
func (r Role) Ink(th *theme.Theme) theme.Ink {
	return [...]theme.Ink{
		Key: th.Key, String: th.String, Number: th.Number, Keyword: th.Keyword,
		Punctuation: th.Punctuation, Comment: th.Comment, Variable: th.Variable,
		UnknownVariable: th.UnknownVariable, Added: th.Good, Removed: th.Bad,
		Control: th.Control, Match: th.Match, CurrentMatch: th.Badge,
		SyntaxError: th.SyntaxError, Selection: th.Selection,
	}[r]
}

// Bullet is drawn in each column of a hidden character.
const Bullet = "•"

// HideContext is how much text either side of the screen a HideFunc sees, so
// that it knows a secret of which only a part is visible.
const HideContext = 4096

// HideFunc returns the byte ranges [from, to) of text to draw as bullets.
type HideFunc func(text string) [][2]int

// Canvas is the visible stretch of a text, with a role for each byte. All
// offsets are into the whole text; those outside the stretch are ignored.
type Canvas struct {
	text   string
	from   int
	roles  []Role
	hidden []bool
}

// NewCanvas returns a canvas for text[from:to].
func NewCanvas(text string, from, to int) *Canvas {
	return &Canvas{text: text, from: from, roles: make([]Role, to-from), hidden: make([]bool, to-from)}
}

// Around returns the stretch with up to margin bytes either side, and its offset.
func (c *Canvas) Around(margin int) (text string, offset int) {
	offset = max(0, c.from-margin)
	return c.text[offset:min(len(c.text), c.from+len(c.roles)+margin)], offset
}

// Mark gives the bytes in [from, to) a role, in place of any they had.
func (c *Canvas) Mark(from, to int, role Role) { fill(c.roles, from-c.from, to-c.from, role) }

// Hide has the ranges that hide picks drawn as bullets. hide may be nil.
func (c *Canvas) Hide(hide HideFunc) {
	if hide == nil {
		return
	}
	text, offset := c.Around(HideContext)
	for _, r := range hide(text) {
		fill(c.hidden, offset+r[0]-c.from, offset+r[1]-c.from, true)
	}
}

func fill[T any](items []T, from, to int, value T) {
	for i := max(from, 0); i < min(to, len(items)); i++ {
		items[i] = value
	}
}

// At returns the role of the byte at offset, which must be in the stretch, and
// whether it is hidden.
func (c *Canvas) At(offset int) (role Role, hidden bool) {
	return c.roles[offset-c.from], c.hidden[offset-c.from]
}

// Draw writes text[from:to] to the pen, leaving out the first skip columns.
func (c *Canvas) Draw(pen *Pen, from, to, skip int) {
	for at := from; at < to && pen.room > 0; {
		cell := First(c.text[at:to])
		shown := c.text[at : at+cell.Size]
		role, hidden := c.At(at)
		switch {
		case hidden:
			shown = strings.Repeat(Bullet, cell.Width)
		case cell.StandIn != "":
			shown, role = cell.StandIn, max(role, Control)
		}
		switch {
		case skip <= 0:
			pen.Write(role.Ink(pen.theme), shown, cell.Width)
		case skip < cell.Width:
			pen.Write("", strings.Repeat(" ", cell.Width-skip), cell.Width-skip)
		}
		skip -= cell.Width
		at += cell.Size
	}
}

// Pen builds one row of an exact width, with an escape sequence only where the
// ink changes.
type Pen struct {
	theme *theme.Theme
	row   strings.Builder
	ink   theme.Ink
	room  int
}

// NewPen starts a row of width columns.
func NewPen(th *theme.Theme, width int) *Pen {
	pen := &Pen{theme: th, room: width}
	pen.row.Grow(2 * max(width, 0))
	return pen
}

// Write adds printable text of the given width. Text that does not fit ends the row.
func (p *Pen) Write(ink theme.Ink, text string, width int) {
	if width > p.room {
		p.pad()
		return
	}
	if ink != p.ink {
		if p.ink != "" {
			p.row.WriteString(reset)
		}
		p.row.WriteString(string(ink))
		p.ink = ink
	}
	p.row.WriteString(text)
	p.room -= width
}

const reset = "\x1b[m"

func (p *Pen) pad() {
	// The reset also stops a prefix character from joining the space after it.
	if row := p.row.String(); p.ink != "" || row != "" && row[len(row)-1] >= utf8.RuneSelf {
		p.row.WriteString(reset)
	}
	p.row.WriteString(strings.Repeat(" ", max(p.room, 0)))
	p.ink, p.room = "", 0
}

// Finish pads the row to its width and returns it.
func (p *Pen) Finish() string {
	p.pad()
	return p.row.String()
}
