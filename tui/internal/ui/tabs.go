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
	// below is the first tab of the second row, or 0 if there is only one row.
	below int
}

func span(names []string) int { return Width(Plain(strings.Join(names, "  "))) }

// Rows draws the tabs on two rows if that is what it takes to show them all.
func (t *Tabs) Rows(th *theme.Theme, names []string, width int, hasCursor bool) [][]Run {
	half := len(names) / 2
	if span(names) <= width || max(span(names[:half]), span(names[half:])) > width {
		return [][]Run{t.Runs(th, names, width, hasCursor)}
	}
	t.first, t.below, t.starts = 0, half, t.starts[:0]
	return [][]Run{t.add(nil, th, names[:half], hasCursor), t.add(nil, th, names[half:], hasCursor)}
}

// add appends the tabs that come next, and notes where each starts.
func (t *Tabs) add(runs []Run, th *theme.Theme, names []string, hasCursor bool) []Run {
	for i, name := range names {
		if i > 0 {
			runs = append(runs, Plain("  "))
		}
		ink := th.Muted
		if t.first+len(t.starts) == t.Active {
			ink = th.Tab
			if hasCursor {
				ink = th.Selected
			}
		}
		t.starts = append(t.starts, Width(runs...))
		runs = append(runs, In(ink, name))
	}
	return runs
}

// Runs draws the tabs in one row of at most width columns.
func (t *Tabs) Runs(th *theme.Theme, names []string, width int, hasCursor bool) []Run {
	last := len(names)
	if span(names) <= width {
		t.first = 0
	} else {
		const marks = 4 // "‹ " and " ›"
		for t.first = min(t.first, t.Active); t.first < t.Active && span(names[t.first:t.Active+1]) > width-marks; {
			t.first++
		}
		for last > t.Active+1 && span(names[t.first:last]) > width-2-2*min(t.first, 1) {
			last--
		}
	}
	var runs []Run
	if t.first > 0 {
		runs = append(runs, In(th.Muted, "‹ "))
	}
	t.below, t.starts = 0, t.starts[:0]
	runs = t.add(runs, th, names[t.first:last], hasCursor)
	t.end = Width(runs...)
	if last < len(names) {
		runs = append(runs, In(th.Muted, " ›"))
	}
	return runs
}

// Height returns how many rows were last drawn.
func (t *Tabs) Height() int { return 1 + min(t.below, 1) }

// At returns the tab at a point of what was last drawn, of count tabs in all. The
// arrows stand for the tabs just out of view.
func (t *Tabs) At(at Point, count int) int {
	first, starts := t.first, t.starts
	if t.below > 0 && at.Y > 0 {
		first, starts = t.below, starts[t.below:]
	} else if t.below > 0 {
		starts = starts[:t.below]
	}
	tab := first - 1
	for _, start := range starts {
		if at.X >= start {
			tab++
		}
	}
	if t.below > 0 {
		return max(first, tab)
	}
	if at.X > t.end {
		tab++
	}
	return max(0, min(tab, count-1))
}
