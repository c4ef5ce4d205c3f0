package ui

import (
	"slices"
	"testing"
)

func TestWindowStaysOnTheList(t *testing.T) {
	lines := []string{"a", "b", "c"}
	for height, want := range map[int][]string{-5: nil, 0: nil, 2: lines[1:], 9: lines} {
		scroll := Scroll{Top: 100}
		if got := scroll.Window(lines, height); !slices.Equal(got, want) {
			t.Errorf("a window of %d rows shows %q, not %q", height, got, want)
		}
	}
}
