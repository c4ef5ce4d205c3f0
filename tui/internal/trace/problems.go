package trace

import (
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/exchange"
	"sigpost/keyring"
	"sigpost/tui/internal/collectiondialogs"
	"sigpost/tui/internal/sending"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// obstacles are a request's problems, sorted by what the user is to do about them.
type obstacles struct {
	// faults are mistakes, and steps what has yet to be done.
	faults, steps []string
	// missing names the values that are still to be entered.
	missing            []string
	locked, unreadable bool
}

func sortProblems(sh *ui.Shell, ws *workspace.Workspace) obstacles {
	var o obstacles
	for _, problem := range ws.Preview.Problems {
		switch supplier := sending.Supplier(ws, problem); {
		case problem.Kind == exchange.Loading:
		case problem.Kind == exchange.HeldBack:
			o.faults = append(o.faults, fmt.Sprintf("Held back: %s. Press %s for the choices.", ws.Current.Request.HeldBack, sh.KeyFor("send")))
		case supplier != nil:
			o.steps = append(o.steps, fmt.Sprintf("Send %s first: it captures {{%s}}.", supplier.Name, problem.Name))
		case !collectiondialogs.CanSupply(problem):
			o.faults = append(o.faults, problem.Error())
		case problem.Kind == exchange.StoreLocked:
			o.locked = true
		case !slices.Contains(o.missing, problem.Name):
			o.missing = append(o.missing, problem.Name)
			// Where there never was a keyring, the header's word on it is enough.
			refused := problem.Kind == exchange.StoreUnavailable && !strings.Contains(problem.Error(), keyring.ErrNoKeyring.Error())
			o.unreadable = o.unreadable || refused
		}
	}
	return o
}

// drawProblems says what stops a request from being sent. What the user has only
// yet to give is a next step, and no error.
func drawProblems(sh *ui.Shell, ws *workspace.Workspace, width int) (rows []string) {
	const mostOfAKind = 2
	th := sh.Theme
	o := sortProblems(sh, ws)
	for _, fault := range o.faults[:min(len(o.faults), mostOfAKind)] {
		rows = append(rows, sh.Bullet(width, ui.In(th.Bad, "✗"), ui.In(th.Bad, fault))...)
	}
	steps := o.steps[:min(len(o.steps), mostOfAKind)]
	switch {
	case o.locked:
		steps = append(steps, fmt.Sprintf("Press %s to unlock your secrets.", sh.KeyFor("send")))
	case len(o.missing) > 0:
		step := fmt.Sprintf("Press %s to enter %s", sh.KeyFor("send"), listed(o.missing))
		steps = append(steps, step+ui.Unless(!o.unreadable, " (keyring unavailable)")+".")
	}
	for _, step := range steps {
		rows = append(rows, sh.Bullet(width, ui.In(th.Accent+th.Bold, "▸"), ui.In(th.Accent, step))...)
	}
	return rows
}

func listed(names []string) string {
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " and " + names[last]
}
