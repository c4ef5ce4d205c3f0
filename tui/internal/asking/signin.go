package asking

import (
	"context"
	"strings"

	"sigpost/internal/service"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
)

// SignIn opens the browser, and keeps a dialog up until the user is back or gives up.
func (a *Asker) SignIn(ctx context.Context, question service.SignInQuestion) error {
	message := "Sign in with the browser that has just opened."
	if question.OpenBrowser() != nil {
		message = "No browser could be started. Copy the address, and sign in with a browser on this machine."
	}
	page, _, _ := strings.Cut(question.URL, "?")
	message += " The request is sent as soon as you have.\n\n" + ui.Clip(page, 180)

	var shown ui.Component // only Update touches it
	defer a.shell.Post(func() { a.shell.Close(shown) })
	_, err := await(ctx, a.shell, func(_ func(bool), decline func()) {
		var show func()
		show = func() {
			dialog.Choose(a.shell, dialog.Choice{
				Title:     "Waiting for you to sign in",
				Message:   message,
				Dismissed: decline,
				Options: []dialog.Option{
					{Key: "c", Label: "Copy the address", Run: func() {
						a.shell.Copy("the address", question.URL)
						show()
					}},
					{Key: "n", Label: "Do not send", Run: decline},
				},
			})
			shown = a.shell.Active()
		}
		show()
	})
	return err
}
