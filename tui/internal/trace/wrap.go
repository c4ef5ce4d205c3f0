package trace

import (
	"slices"
	"strings"

	"sigpost/tui/internal/typeset"
)

// A row ends after one of the first kind if it can. In a run too long for any row, it
// ends after one of the second kind rather than within a word.
const (
	separators     = " ,;&|?\n"
	weakSeparators = separators + "/=.-_:"
	// longestWord tells a word or a number from a digest, which may break anywhere.
	longestWord = 14
	// longestPhrase is in bytes. One of the program's own that is longer wraps like any text.
	longestPhrase = 36
)

// wrap breaks cells into rows at sensible places. With lines set, it also breaks
// at each line end.
func (v value) wrap(cells []cell, width int, lines bool) (rows [][]cell) {
	for len(cells) > 0 {
		var row []cell
		if len(rows) > 0 && v.name > 0 { // what follows a name hangs below it
			row = []cell{{text: "  ", width: 2}}
		}
		n := v.rowLength(cells, width-2*len(row), lines && !v.flat)
		rows = append(rows, append(row, cells[:n]...))
		cells = cells[n:]
	}
	return rows
}

func (v value) rowLength(cells []cell, width int, lines bool) int {
	fits := max(1, len(take(cells, width, false)))
	if end := slices.IndexFunc(cells[:fits], func(c cell) bool { return v.byteOf(c) == '\n' }); lines && end >= 0 {
		return end + 1
	}
	if fits == len(cells) {
		return fits
	}
	for _, rule := range []struct {
		after   string
		longest int
	}{{separators, width}, {weakSeparators, min(width, longestWord)}} {
		if start, size := v.wordAt(cells, fits, rule.after, rule.longest); start > 0 && size <= rule.longest {
			return start
		}
	}
	if v.byteOf(cells[fits]) == '\n' && fits > 1 {
		return fits - 1 // the mark of a line end is never alone
	}
	return fits
}

// wordAt returns the start and the width of the word that holds a cell. It stops
// measuring once that is more than longest.
func (v value) wordAt(cells []cell, at int, after string, longest int) (start, width int) {
	start = at
	for start > 0 && !v.breaksBefore(cells, start, after) {
		start--
	}
	for i := start; i < len(cells) && width <= longest && (i == start || !v.breaksBefore(cells, i, after)); i++ {
		width += cells[i].width
	}
	return start, width
}

func (v value) breaksBefore(cells []cell, i int, after string) bool {
	for _, start := range v.phrases {
		run, _ := slices.BinarySearch(v.ends, start+1)
		if offset := cells[i].offset; offset >= start && offset < v.ends[run] && v.ends[run]-start <= longestPhrase {
			return offset == start
		}
	}
	follows := strings.IndexByte(after, v.byteOf(cells[i-1])) >= 0
	return follows && strings.IndexByte(" \r\n", v.byteOf(cells[i])) < 0
}

// byteOf returns the first byte of what a cell stands for; 0 for a gap or a masked one.
func (v value) byteOf(c cell) byte {
	if c.offset < 0 || c.text == typeset.Bullet {
		return 0
	}
	return v.text[c.offset]
}
