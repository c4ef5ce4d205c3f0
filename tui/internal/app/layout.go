package app

import (
	"slices"

	"sigpost/tui/internal/compose"
	"sigpost/tui/internal/ui"
)

// treeNeeds is the width from which the tree is always on screen. Below it the
// tree gives way, and comes back while it has the focus.
const treeNeeds = 110

// abreastNeeds is the width from which a body and its signature can be read side by side.
const abreastNeeds = 70

// signatureNeeds is the width from which the signature is better off beside the tabs
// than below them.
const signatureNeeds = 56

// lowest is the height of a box with one row in it.
const lowest = 3

// place is where a component is drawn.
type place struct {
	ui.Component
	x, y, width, height int
	// over is set if it lies over a corner of another place.
	over bool
}

func at(component ui.Component, x, y, width, height int) place {
	return place{Component: component, x: x, y: y, width: width, height: height}
}

func (p place) holds(point ui.Point) bool {
	return point.X >= p.x && point.X < p.x+p.width && point.Y >= p.y && point.Y < p.y+p.height
}

// layoutAbove is layout with some rows at the foot left free. They are taken from
// the lowest panes alone if those can spare them, so that nothing else moves.
func (c *composer) layoutAbove(width, height, free int) []place {
	places := c.layout(width, height)
	for i, p := range places {
		if p.y+p.height == height {
			places[i].height -= free
		}
	}
	if slices.ContainsFunc(places, func(p place) bool { return p.height < lowest }) {
		return c.layout(width, height-free)
	}
	return places
}

// layout divides the screen. Places are in the order of their left edges, so
// that each row of the screen is theirs joined.
func (c *composer) layout(width, height int) []place {
	c.editor.Covered = 0
	switch {
	case c.zoomed:
		return []place{at(c.shell.Focus, 0, 0, width, height)}
	case c.walking:
		return c.layoutWalk(width, height)
	}
	var places []place
	x := 0
	if width >= treeNeeds || c.shell.Focus == ui.Component(c.tree) {
		x = min(max(27, min(width/6+2, 40)), width/3)
		places = append(places, at(c.tree, 0, 0, x, height))
	}
	below := max(lowest, height*40/100)
	if c.response.Empty() && height < 30 {
		below = min(below, 4) // until there is a response, its pane needs only a hint
	}
	above := height - below
	places = append(places, at(c.response, x, above, width-x, below))
	return append(places, c.layoutRequest(x, width-x, above)...)
}

// layoutRequest shares the upper part between the editor and the signature.
func (c *composer) layoutRequest(x, width, height int) []place {
	whole := at(c.editor, x, 0, width, height)
	if !c.live.Signs() || height < compose.HeadRows+lowest {
		return []place{whole}
	}
	if left := max(width/2, compose.TabsNeed); width-left >= signatureNeeds {
		return []place{at(c.editor, x, 0, left, height), at(c.live, x+left, 0, width-left, height)}
	}
	if width < abreastNeeds && height >= compose.HeadRows+3*lowest {
		upper := max(compose.HeadRows+2, height*45/100)
		return []place{at(c.editor, x, 0, width, upper), at(c.live, x, upper, width, height-upper)}
	}
	// The URL and the tabs need the whole width, so the signature starts below them.
	left := width * 47 / 100
	c.editor.Covered = width - left
	signature := at(c.live, x+left, compose.HeadRows, width-left, height-compose.HeadRows)
	signature.over = true
	return []place{whole, signature}
}

func (c *composer) layoutWalk(width, height int) []place {
	if width >= treeNeeds {
		left := width * 35 / 100
		return []place{at(c.editor, 0, 0, left, height), at(c.walk, left, 0, width-left, height)}
	}
	// The steps need the room; the editor takes some back while it is used.
	below := lowest
	if c.shell.Focus == ui.Component(c.editor) || height > 30 {
		below = max(lowest, min(9, height/2))
	}
	return []place{at(c.walk, 0, 0, width, height-below), at(c.editor, 0, height-below, width, below)}
}
