package collectiondialogs

import (
	"sigpost/collections"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/viewer"
	"sigpost/tui/internal/workspace"
)

// OfferRelease says why the open request is held back, and lets the user read
// its script or release it. Releasing is an edit, and sends nothing.
func OfferRelease(shell *ui.Shell, ws *workspace.Workspace) {
	buffer := ws.Current
	request := buffer.Request
	options := []dialog.Option{{Label: "Keep it held back"}}
	if request.OriginalScript != "" {
		page := dialog.Page{Title: "The script that was left out", Text: request.OriginalScript, Format: viewer.Braces, FileName: "script.txt"}
		options = append(options, dialog.Option{Key: "s", Label: "Read the script", Run: func() { dialog.Show(shell, page) }})
	}
	release := func() {
		if ws.Current == buffer {
			ws.Edit(func(r *collections.Request) { r.HeldBack = "" })
			shell.Say(ui.Good, "Released. Nothing was sent; check the request, then save it")
		}
	}
	dialog.Choose(shell, dialog.Choice{
		Title:   "Held back",
		Message: "This request was not sent, because " + request.HeldBack + ". As it stands, it may differ from the original.",
		Options: append(options, dialog.Option{Key: "r", Label: "Release it", Run: release}),
	})
}
