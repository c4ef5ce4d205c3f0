// Package tour is the line of hints that leads a newcomer through the demo.
package tour

import (
	"fmt"
	"strings"

	"sigpost/tui/internal/ui"
)

// Typed is the event of an edit. Every other event is an action's ID.
const Typed = "typed"

// Each hint waits for an event; %s is the key of that action.
var hints = [...]struct{ event, words string }{
	{Typed, "Type anything. The signature beside it follows each key."},
	{"send", "Press %s to send it. The gateway is a simulation."},
	{"walk", "Press %s to walk through the signature, step by step."},
	{"break", "After the steps (→), %s sends it with a mistake, on purpose."},
	{"find-request", "Press %s for Visa, Cybersource, Worldpay and IXOPAY."},
	{"export", "Press %s for code that signs this, in nine languages."},
	{"palette", "That was the tour. %s has the rest: try verify or inbox."},
}

// Tour is the hint that is showing. The zero value shows none.
type Tour struct {
	// next counts from 1.
	next int
}

// Start shows the first hint.
func (t *Tour) Start() { t.next = 1 }

// Dismiss ends the tour.
func (t *Tour) Dismiss() { t.next = 0 }

// Showing reports whether there is a hint.
func (t *Tour) Showing() bool { return t.next > 0 && t.next <= len(hints) }

// Saw moves on if the user did what this hint or the next one asks, since skipping
// a step should not stall the tour. The last hint is never skipped.
func (t *Tour) Saw(event string) {
	for ahead := 0; t.Showing() && ahead <= 1 && t.next+ahead <= len(hints); ahead++ {
		if at := t.next + ahead; hints[at-1].event == event && (ahead == 0 || at < len(hints)) {
			t.next += ahead + 1
			return
		}
	}
}

// Draw returns the hint's line. escHides is set if esc has nothing else to do.
func (t *Tour) Draw(shell *ui.Shell, width int, escHides bool) string {
	th, hint := shell.Theme, hints[t.next-1]
	if len(shell.Dialogs()) > 0 {
		return shell.Row(width, ui.In(th.Muted, " The tour goes on when this is closed."))
	}
	before, after, hasKey := strings.Cut(hint.words, "%s")
	runs := []ui.Run{ui.Plain(" "), ui.In(th.Badge, fmt.Sprintf(" %d/%d ", t.next, len(hints))), ui.Plain(" " + before)}
	if hasKey {
		runs = append(runs, ui.In(th.Accent+th.Bold, shell.KeyFor(hint.event)), ui.Plain(after))
	}
	return shell.Split(width, runs, []ui.Run{ui.In(th.Muted, ui.Unless(!escHides, " esc hides "))})
}
