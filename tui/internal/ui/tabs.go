package ui

import (
	"strings"

	"sigpost/tui/internal/theme"
)

// Tabs is a row of names of which one is chosen. It scrolls to keep that one in
// view.
type Tabs struct {
	Active int
	// starts holds the column at which each drawn tab begins; first is its index.
	starts []int
	first  int
	end    int
}

func span(names []string) int { return Width(Plain(strings.Join(names, "  "))) }

// Runs draws the tabs in one row of at most width columns.
func (t *Tabs) Runs(th *theme.Theme, names []string, width int, hasCursor bool) []Run {
	gap := "  "
	last := len(names)
	switch whole := span(names); {
	case whole <= width:
		t.first = 0
	case whole-(len(names)-1) <= width:
		t.first = 0
		gap = " "
	default:
		last = t.scroll(names, width)
	}
	var runs []Run
	if t.first > 0 {
		runs = append(runs, In(th.Muted, "‹ "))
	}
	t.starts = t.starts[:0]
	for i := t.first; i < last; i++ {
		if i > t.first {
			runs = append(runs, Plain(gap))
		}
		t.starts = append(t.starts, Width(runs...))
		runs = append(runs, In(t.ink(th, i, hasCursor), names[i]))
	}
	t.end = Width(runs...)
	if last < len(names) {
		runs = append(runs, In(th.Muted, " ›"))
	}
	return runs
}

// scroll brings the chosen tab into view, and returns the first that is beyond it.
func (t *Tabs) scroll(names []string, width int) (last int) {
	const marks = 4 // "‹ " and " ›"
	t.first = min(t.first, t.Active)
	for t.first < t.Active && span(names[t.first:t.Active+1]) > width-marks {
		t.first++
	}
	last = len(names)
	for last > t.Active+1 && span(names[t.first:last]) > width-2-2*min(t.first, 1) {
		last--
	}
	return last
}

func (t *Tabs) ink(th *theme.Theme, tab int, hasCursor bool) theme.Ink {
	switch {
	case tab != t.Active:
		return th.Muted
	case hasCursor:
		return th.Selected
	}
	return th.Tab
}

// At returns the tab at a point of what was last drawn, of count tabs in all. The
// arrows stand for the tabs just out of view.
func (t *Tabs) At(at Point, count int) int {
	tab := t.first - 1
	for _, start := range t.starts {
		if at.X >= start {
			tab++
		}
	}
	if at.X > t.end {
		tab++
	}
	return max(0, min(tab, count-1))
}
