package asking

import (
	"context"
	"fmt"
	"strings"

	"sigpost/internal/service"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
)

// What the user is told before something is changed in production.
const (
	requestWarning = "This is PRODUCTION. The request may move real money, and cannot be taken back."
	// RunWarning is for a whole run.
	RunWarning = "This is PRODUCTION. The run may move real money, and cannot be taken back. " +
		"You will not be asked again for each request."
)

// ApproveSend shows the request, and why it needs approving.
func (a *Asker) ApproveSend(ctx context.Context, question service.SendQuestion) error {
	_, err := await(ctx, a.shell, func(answer func(bool), decline func()) {
		if a.Learn != nil {
			a.Learn(question.Request)
		}
		title := "Send to a new host?"
		if question.Production {
			title = "Send to production?"
		}
		dialog.Choose(a.shell, dialog.Choice{
			Title:     title,
			Message:   a.reasons(question),
			Danger:    question.Production,
			Dismissed: decline,
			Options: []dialog.Option{
				{Key: "n", Label: "Do not send", Run: decline},
				{Key: "y", Label: "Send it", Run: func() { answer(true) }},
			},
		})
	})
	return err
}

func (a *Asker) reasons(question service.SendQuestion) string {
	var paragraphs []string
	switch {
	case question.Production && question.WholeRun:
		paragraphs = append(paragraphs, RunWarning)
	case question.Production:
		paragraphs = append(paragraphs, requestWarning)
	}
	for _, use := range question.NewUses {
		secrets := strings.Join(use.Secrets, "}}, {{")
		hosts := a.shell.Privacy.Mask(strings.Join(use.Hosts, " through "))
		paragraphs = append(paragraphs, fmt.Sprintf(
			"This is the first time that the stored {{%s}} would be used for %s. Go on only if you trust that host.", secrets, hosts))
	}
	request := question.Request.Request
	paragraphs = append(paragraphs, request.Method+" "+ui.Clip(a.shell.Privacy.Show(request.URL), 180))
	return strings.Join(paragraphs, "\n\n")
}
