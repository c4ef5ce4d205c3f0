package sending

import (
	"fmt"
	"slices"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/tui/internal/collectiondialogs"
	"sigpost/tui/internal/credentials"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// Supplier returns another request that captures the variable whose absence is
// the problem, or nil.
func Supplier(ws *workspace.Workspace, problem *exchange.Problem) *collections.Request {
	if problem.Kind != exchange.UnknownVariable {
		return nil
	}
	for _, request := range ws.Collection.Requests() {
		captures := slices.ContainsFunc(request.Captures, func(c collections.Capture) bool { return c.Name == problem.Name })
		if captures && request.Path != ws.Current.Request.Path {
			return request
		}
	}
	return nil
}

// cure leads to a missing value, if that is what is wrong.
func (s *Sender) cure(problems exchange.Problems) {
	if problems.Find(exchange.HeldBack) != nil {
		collectiondialogs.OfferRelease(s.shell, s.ws)
		return
	}
	i := slices.IndexFunc(problems, collectiondialogs.CanSupply)
	if i < 0 {
		s.shell.Say(ui.Bad, "Not sent: %v", problems[0])
		return
	}
	if credentials.Cure(s.shell, s.ws, problems[i]) {
		return
	}
	buffer := s.ws.Current
	supply := func() { s.dialogs.Supply(problems[i], func() { s.cureNext(buffer, problems[i]) }) }
	supplier := Supplier(s.ws, problems[i])
	if supplier == nil {
		supply()
		return
	}
	dialog.Choose(s.shell, dialog.Choice{
		Title: "Not sent", Message: fmt.Sprintf("{{%s}} is captured from the answer to %s. Send that first.", problems[i].Name, supplier.Name),
		Options: []dialog.Option{
			{Key: "o", Label: "Open " + supplier.Name, Run: func() { s.ws.Select(supplier.Path) }},
			{Key: "v", Label: "Type a value for it instead", Run: supply},
		},
	})
}

// cureNext goes on to the next missing value. It never sends: the user should see
// the finished request first.
func (s *Sender) cureNext(buffer *workspace.Buffer, cured *exchange.Problem) {
	if s.ws.Refresh(); buffer != s.ws.Current {
		return
	}
	preview := s.ws.Preview
	if len(preview.Needs) > 0 {
		s.load(preview, func() { s.cureNext(buffer, cured) })
		return
	}
	remaining := slices.DeleteFunc(slices.Clone(preview.Problems), func(p *exchange.Problem) bool {
		return !collectiondialogs.CanSupply(p) || p.Name == cured.Name && p.Kind == cured.Kind
	})
	if len(remaining) > 0 {
		s.cure(remaining)
	}
}
