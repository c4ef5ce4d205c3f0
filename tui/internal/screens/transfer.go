package screens

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	"sigpost/internal/convert/export"
	"sigpost/internal/convert/importer"
	"sigpost/keyring"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/viewer"
)

func (t *Screens) offerFormats() {
	var entries []dialog.Entry
	for _, format := range export.Formats() {
		entries = append(entries, dialog.Entry{Label: format.Title, Detail: format.File, Also: format.Name, Run: func() { t.export(format) }})
	}
	dialog.Pick(t.shell, "Export as", entries)
}

func (t *Screens) export(format export.Format) {
	session, ctx, request := t.ws.Session, t.ws.Context(), t.ws.Current.Request.Clone()
	options := export.Options{Format: format.Name, Draw: t.ws.TimeAndSeed(), Reveal: format.Signed && t.shell.Privacy.Open()}
	if format.Signed {
		t.ws.Reseed() // the export may be sent, and a nonce is good for one request
	}
	t.shell.Hold(func() ui.Then {
		output, err := export.Render(ctx, session, request, options)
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
	case ".py":
		return viewer.Python
	case ".md":
		return viewer.Markdown
	}
	return viewer.Braces
}

// AskImport asks for a file, imports it into the directory that into gives for
// it, shows the report, and calls done with that directory.
func AskImport(ctx context.Context, shell *ui.Shell, store keyring.Store, into func(file string) string, done func(dir string)) {
	var ask func(initial string)
	ask = func(initial string) {
		dialog.Ask(shell, dialog.Question{
			Title: "Import", Placeholder: "path of the file", Initial: initial, Check: dialog.NotBlank("a path"),
			Message: "A SoapUI project, a Postman collection or environment, an OpenAPI or Swagger file, or curl commands. No script is run.",
			Answer: func(typed string) {
				shell.Say(ui.Info, "Importing…")
				shell.InOrder(shell.Holding(func() ui.Then {
					files := splitPaths(typed)
					report, err := importer.Import(ctx, files, into(files[0]), store)
					return func() {
						if shell.Notice = (ui.Notice{}); shell.Failed(err) {
							ask(typed)
							return
						}
						done(report.Dir)
						dialog.Show(shell, dialog.Page{Title: "Imported", Text: report.String(), Format: viewer.Plain, FileName: "import-report.txt"})
					}
				}))
			},
		})
	}
	ask("")
}

// splitPaths takes one path, spaces and all, or else several with spaces between.
// A terminal puts quotes round a file that is dropped on it.
func splitPaths(typed string) (paths []string) {
	whole := dialog.UserPath(strings.Trim(strings.TrimSpace(typed), `'"`))
	for word := range strings.FieldsSeq(typed) {
		paths = append(paths, dialog.UserPath(word))
	}
	_, wholeErr := os.Stat(whole)
	if _, err := os.Stat(paths[0]); wholeErr == nil || err != nil {
		return []string{whole}
	}
	return paths
}
