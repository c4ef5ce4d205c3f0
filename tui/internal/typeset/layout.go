package typeset

import "strings"

// blockSize is about how much of a long line is ever wrapped at once. A row
// always ends where a block does, so wrapping can start at any block.
const blockSize = 2048

// Row is one row on screen, as byte offsets.
type Row struct {
	// Line is where the row's line starts. End excludes the line break.
	Line, Start, End int
	// Next is where the row below starts, or -1 if there is none.
	Next int
}

// Wrapped reports whether the row's line goes on in the row below.
func (r Row) Wrapped() bool { return r.Next == r.End }

// Holds reports whether a cursor at offset is drawn in this row.
func (r Row) Holds(offset int) bool { return offset >= r.Start && (r.Next < 0 || offset < r.Next) }

// Layout wraps Text into rows of at most Width columns.
type Layout struct {
	Text  string
	Width int
	// Words breaks rows after a space where there is one.
	Words bool
	// Index, if set, is a quicker LineStart for Text.
	Index func(offset int) int
}

func (l Layout) lineStart(offset int) int {
	if l.Index != nil {
		return l.Index(offset)
	}
	return LineStart(l.Text, offset)
}

// LineStart returns the start of the line that holds offset.
func LineStart(text string, offset int) int {
	// IndexByte is vectorised and LastIndexByte is not, so skip with the former.
	for _, stride := range [...]int{16 << 10, 256} {
		for offset > stride && strings.IndexByte(text[offset-stride:offset], '\n') < 0 {
			offset -= stride
		}
	}
	return strings.LastIndexByte(text[:offset], '\n') + 1
}

// LineEnd returns the end of the line that holds offset, before its line break.
func LineEnd(text string, offset int) int {
	i := strings.IndexByte(text[offset:], '\n')
	if i < 0 {
		return len(text)
	}
	return Floor(text, offset+i)
}

// At returns the row that holds offset.
func (l Layout) At(offset int) Row {
	rows := l.blockUpTo(l.lineStart(offset), offset)
	return rows[len(rows)-1]
}

// Below returns the row under row, if there is one.
func (l Layout) Below(row Row) (Row, bool) {
	switch {
	case row.Next < 0:
		return row, false
	case row.Wrapped():
		return l.row(row.Line, row.Next), true
	}
	return l.row(row.Next, row.Next), true
}

// Move returns the row n rows down, or up if n is negative, stopping at either end.
func (l Layout) Move(row Row, n int) Row {
	for more := true; n > 0 && more; n-- {
		row, more = l.Below(row)
	}
	for n < 0 && row.Start > 0 {
		line := row.Line
		if row.Start == line {
			line = l.lineStart(line - 1)
		}
		above := l.blockUpTo(line, row.Start-1)
		row = above[max(0, len(above)+n)]
		n += len(above)
	}
	return row
}

// Rows returns up to n rows, from top down.
func (l Layout) Rows(top Row, n int) []Row {
	rows := make([]Row, 0, n)
	for more := true; more && len(rows) < n; top, more = l.Below(top) {
		rows = append(rows, top)
	}
	return rows
}

// Rower divides a text into rows. Layout is one.
type Rower interface {
	At(offset int) Row
	Move(row Row, n int) Row
	Rows(top Row, n int) []Row
}

// Scroll returns the new top of a view of height rows after moving it n rows
// down. It leaves no blank rows below the text while there is more above.
func Scroll(l Rower, top, height, n int) int {
	row := l.Move(l.At(top), n)
	return l.Move(row, min(len(l.Rows(row, height))-height, 0)).Start
}

// Reveal returns the new top of a view of height rows after scrolling it as
// little as will show offset.
func Reveal(l Rower, top, height, offset int) int {
	row := l.At(offset)
	return Scroll(l, min(max(top, l.Move(row, 1-max(height, 1)).Start), row.Start), height, 0)
}

// blockUpTo returns the rows from the start of offset's block to offset's own.
func (l Layout) blockUpTo(line, offset int) []Row {
	start := max(line, Floor(l.Text, offset-(offset-line)%l.block()))
	if start > line && l.breakSize(start) != 0 {
		// The line ends just where a block would start, so there is no such block.
		start = max(line, Floor(l.Text, offset-(offset-line)%l.block()-l.block()))
	}
	rows := []Row{l.row(line, start)}
	for last := rows[0]; !last.Holds(offset); rows = append(rows, last) {
		last, _ = l.Below(last)
	}
	return rows
}

// block is a whole number of rows, so that blocks do not show in ASCII text.
func (l Layout) block() int {
	width := max(l.Width, 1)
	return (blockSize + width - 1) / width * width
}

// breakSize returns the size of the line break at offset: 0 if there is none,
// and -1 at the end of the text.
func (l Layout) breakSize(offset int) int {
	switch {
	case offset == len(l.Text):
		return -1
	case l.Text[offset] == '\n':
		return 1
	case l.Text[offset] == '\r' && strings.HasPrefix(l.Text[offset:], "\r\n"):
		return 2
	}
	return 0
}

func (l Layout) row(line, start int) Row {
	block := l.block()
	blockEnd := line + ((start-line)/block+1)*block
	afterSpace, indented := 0, false // a break within the indentation would leave a blank row
	for end, width := start, 0; ; {
		switch size := l.breakSize(end); {
		case size < 0:
			return Row{line, start, end, -1}
		case size > 0:
			return Row{line, start, end, end + size}
		}
		cell := First(l.Text[end:])
		width += cell.Width
		switch {
		case end == start:
		case end+cell.Size > blockEnd && end <= blockEnd:
			return Row{line, start, end, end}
		case width > l.Width && afterSpace > 0:
			return Row{line, start, afterSpace, afterSpace}
		case width > l.Width:
			return Row{line, start, end, end}
		}
		if space := l.Text[end] == ' '; !space {
			indented = true
		} else if l.Words && indented {
			afterSpace = end + cell.Size
		}
		end += cell.Size
	}
}
