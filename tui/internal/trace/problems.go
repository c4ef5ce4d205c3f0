package trace

import (
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/exchange"
	"sigpost/tui/internal/asking"
	"sigpost/tui/internal/collectiondialogs"
	"sigpost/tui/internal/sending"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// drawProblems says what stops a request from being sent. Missing values share a
// sentence, with the composer's cure in place of the command line's.
func drawProblems(sh *ui.Shell, ws *workspace.Workspace, width int) (rows []string) {
	preview := ws.Preview
	const mostFaults = 2
	var sentences, faults, unset, unreadable []string
	for _, problem := range preview.Problems {
		isInput := slices.ContainsFunc(preview.Resolved.Inputs, func(i exchange.Input) bool { return i.From.Name == problem.Name })
		switch supplier := sending.Supplier(ws, problem); {
		case problem.Kind == exchange.Loading:
		case problem.Kind == exchange.HeldBack:
			faults = append(faults, fmt.Sprintf("Held back: %s. Press %s for the choices.", ws.Current.Request.HeldBack, sh.KeyFor("send")))
		case supplier != nil:
			faults = append(faults, fmt.Sprintf("Send %s first: it captures {{%s}}.", supplier.Name, problem.Name))
		case !collectiondialogs.CanSupply(problem):
			faults = append(faults, problem.Error())
		case problem.Kind == exchange.StoreLocked:
			sentences = append(sentences, "The file of secrets is locked.")
		case problem.Kind == exchange.StoreUnavailable:
			unreadable = append(unreadable, problem.Name)
		case problem.Kind == exchange.SecretNotSet || isInput:
			unset = append(unset, problem.Name)
		default:
			sentences = append(sentences, asking.Cause(problem))
		}
	}
	if len(unset) > 0 {
		sentences = append(sentences, "Not set: "+strings.Join(unset, ", ")+".")
	}
	if len(unreadable) > 0 {
		sentences = append(sentences, "Needs "+strings.Join(unreadable, ", ")+"; keyring unavailable.")
	}
	if faults = faults[:min(len(faults), mostFaults)]; len(sentences) > 0 {
		what := "it"
		if len(unset)+len(unreadable) > 1 || len(slices.Compact(slices.Clone(sentences))) > 1 {
			what = "them"
		}
		faults = append(faults, fmt.Sprintf("%s Press %s to enter %s.", strings.Join(slices.Compact(sentences), " "), sh.KeyFor("send"), what))
	}
	for _, fault := range faults {
		rows = append(rows, sh.Bullet(width, ui.In(sh.Theme.Bad, "✗"), ui.In(sh.Theme.Bad, fault))...)
	}
	return rows
}
