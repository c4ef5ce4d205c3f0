package welcome

import (
	"cmp"
	"errors"
	"net/http"
	"os"
	"strings"

	"sigpost/collections"
	"sigpost/internal/secret/taint"
	"sigpost/internal/service"
	"sigpost/internal/text/weburl"
	"sigpost/tui/internal/collectiondialogs"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

func (s *Screen) askName() {
	dialog.Ask(s.shell, dialog.Question{
		Title:    "Name of the collection",
		Initial:  "Payments",
		Selected: true,
		Check:    dialog.NotBlank("a name"),
		Answer:   s.askScheme,
	})
}

func (s *Screen) askScheme(name string) {
	s.shell.Hold(func() ui.Then {
		entries := collectiondialogs.SchemeEntries(service.BuiltinSchemes(), "", func(scheme string) { s.askURL(name, scheme) })
		entries = append(entries, dialog.Entry{Label: "none", Detail: "choose later", Run: func() { s.askURL(name, "") }})
		return func() { dialog.Pick(s.shell, "How are its requests signed?", entries) }
	})
}

// askURL offers the vendor's test host, which typing replaces.
func (s *Screen) askURL(name, scheme string) {
	known := service.TestURL(scheme)
	dialog.Ask(s.shell, dialog.Question{
		Title:       "Base URL of the test environment",
		Message:     "Requests use it as {{base_url}}.",
		Initial:     known,
		Selected:    true,
		Placeholder: cmp.Or(known, "https://sandbox.example.com"),
		Check: func(url string) error {
			_, err := weburl.Parse(taint.Plain(url))
			return err
		},
		Answer: func(url string) {
			manifest := collections.Manifest{Name: strings.TrimSpace(name)}
			manifest.Signing.Scheme = scheme
			manifest.Environments = []collections.Environment{{
				Name:      "test",
				Variables: []collections.Variable{{Name: "base_url", Value: strings.Trim(url, " /")}},
			}}
			s.create(manifest)
		},
	})
}

func (s *Screen) create(manifest collections.Manifest) {
	s.shell.Hold(func() ui.Then {
		dir := placeFor(s.Dir, manifest.Name)
		collection, err := collections.Create(dir, manifest)
		if err == nil {
			_, err = workspace.AddRequest(collection, "", &collections.Request{Name: "First request", Method: http.MethodGet, URL: "{{base_url}}/"})
		}
		return func() {
			if errors.Is(err, os.ErrExist) {
				s.shell.Say(ui.Bad, "%s is a collection already; open it with: sigpost %[1]s", dir)
			} else if !s.shell.Failed(err) {
				s.Open(dir)
				s.shell.Say(ui.Good, "Made the collection in %s", dir)
			}
		}
	})
}
