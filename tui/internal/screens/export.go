package screens

import (
	"path/filepath"
	"strings"

	"sigpost/internal/service"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/viewer"
)

func (t *Screens) offerFormats() {
	var entries []dialog.Entry
	for _, format := range t.ws.Service.ExportOffers(t.ws.Current.Request) {
		entries = append(entries, dialog.Entry{Label: format.Title, Detail: format.File, Also: format.Name, Run: func() { t.export(format) }})
	}
	dialog.Pick(t.shell, "Export as", entries)
}

func (t *Screens) export(format service.ExportFormat) {
	svc := t.ws.Service
	ctx := t.ws.Context()
	request := t.ws.Current.Request.Clone()
	options := service.ExportOptions{Format: format.Name, Side: format.Side, Draw: t.ws.TimeAndSeed(), Reveal: t.shell.Privacy.Open()}
	if format.Signed {
		t.ws.Reseed() // the export may be sent, and a nonce is good for one request
	}
	t.shell.Hold(func() ui.Then {
		output, err := svc.Export(ctx, request, options)
		return func() {
			if !t.shell.Failed(err) {
				dialog.Show(t.shell, dialog.Page{
					Title: format.Title, Text: output.Text, Format: colouring(format.File), Note: strings.Join(output.Notes, "\n"), FileName: format.File,
				})
			}
		}
	})
}

func colouring(file string) viewer.Format {
	switch filepath.Ext(file) {
	case ".sh":
		return viewer.Shell
	case ".http":
		return viewer.HTTP
	case ".py", ".rb":
		return viewer.Python
	case ".md":
		return viewer.Markdown
	}
	return viewer.Braces
}
