package app

import "sigpost/tui/internal/ui"

// treeNeeds is the width from which the tree is always on screen. Below it the
// tree gives way, and comes back while it has the focus.
const treeNeeds = 110

// place is where a component is drawn.
type place struct {
	ui.Component
	x, y, width, height int
}

func (p place) holds(at ui.Point) bool {
	return at.X >= p.x && at.X < p.x+p.width && at.Y >= p.y && at.Y < p.y+p.height
}

// layout divides the screen. Places are in the order of their left edges, so
// that each row of the screen is theirs joined.
func (c *composer) layout(width, height int) []place {
	switch {
	case c.zoomed:
		return []place{{c.shell.Focus, 0, 0, width, height}}
	case c.walking && width >= treeNeeds:
		left := width * 35 / 100
		return []place{{c.editor, 0, 0, left, height}, {c.walk, left, 0, width - left, height}}
	case c.walking:
		// The steps need the room; the editor takes some back while it is used.
		below := 3
		if c.shell.Focus == ui.Component(c.editor) || height > 30 {
			below = min(9, height/2)
		}
		return []place{{c.walk, 0, 0, width, height - below}, {c.editor, 0, height - below, width, below}}
	}
	var places []place
	x := 0
	if width >= treeNeeds || c.shell.Focus == ui.Component(c.tree) {
		x = min(max(27, min(width/6+2, 40)), width/3)
		places = append(places, place{c.tree, 0, 0, x, height})
	}
	below := max(4, height*42/100)
	if c.sender.Sent == 0 && c.sender.Flight == nil && height < 30 {
		below = 4 // until there is a response, its pane needs only a hint
	}
	above, editor := height-below, (width-x)*47/100
	if x > 0 && width < treeNeeds { // three abreast would leave none of them readable
		below = min(below, height/3)
		editor, live := (height-below)*45/100, height-below
		return append(places, place{c.editor, x, 0, width - x, editor}, place{c.live, x, editor, width - x, live - editor}, place{c.response, x, live, width - x, below})
	}
	if width-x > 120 {
		editor = (width - x) / 2 // wide enough for all its tabs
	}
	return append(places,
		place{c.editor, x, 0, editor, above},
		place{c.response, x, above, width - x, below},
		place{c.live, x + editor, 0, width - x - editor, above})
}
