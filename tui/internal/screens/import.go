package screens

import (
	"context"
	"os"
	"strings"

	"sigpost/internal/service"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/viewer"
)

// AskImport asks for a file, imports it into the directory that into gives for
// it, shows the report, and calls done with that directory.
func AskImport(ctx context.Context, shell *ui.Shell, user *service.User, into func(file string) string, done func(dir string)) {
	var ask func(initial string)
	ask = func(initial string) {
		dialog.AskPath(shell, "", dialog.Question{
			Title: "Import", Placeholder: "path of the file", Initial: initial, Check: dialog.NotBlank("a path"),
			Message: "A SoapUI project, a Postman collection or environment, an OpenAPI or Swagger file, or curl commands. Signing scripts are run on made-up values, with no files or network.",
			Answer: func(typed string) {
				shell.Say(ui.Info, "Importing…")
				shell.InOrder(shell.Holding(func() ui.Then {
					files := splitPaths(typed)
					request := service.ImportRequest{Dir: into(files[0])}
					for _, name := range files {
						request.Files = append(request.Files, service.ImportFile{Name: name})
					}
					report, err := user.Import(ctx, request)
					return func() {
						shell.Notice = ui.Notice{}
						if shell.Failed(err) {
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
