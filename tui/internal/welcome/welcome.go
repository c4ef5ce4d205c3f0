// Package welcome is the screen for a directory that holds no collection.
package welcome

import (
	"context"
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	tea "charm.land/bubbletea/v2"

	"sigpost/collections"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/taint"
	"sigpost/internal/service"
	"sigpost/internal/text/weburl"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/form"
	"sigpost/tui/internal/screens"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// Screen offers a new collection, an import or the demo.
type Screen struct {
	ui.Inert
	Dir  string
	User *service.User
	// Err is why a collection that is there did not open, or nil.
	Err error
	// Open opens a collection, and Demo the demo.
	Open func(dir string)
	Demo func()

	ctx      context.Context
	shell    *ui.Shell
	menu     *form.Model
	menuFrom ui.Point
}

// New returns the screen.
func New(ctx context.Context, shell *ui.Shell) *Screen {
	s := &Screen{ctx: ctx, shell: shell}
	s.menu = form.New(shell, func() (rows []form.Row) {
		for _, action := range s.Actions() {
			rows = append(rows, form.Row{Value: action.Title, Note: action.Keys[0], Press: action.Run})
		}
		return rows
	})
	return s
}

// Actions lists the ways to begin.
func (s *Screen) Actions() []ui.Action {
	demo := ui.Action{Title: "Try the demo: five vendors, no account needed", Keys: []string{"d"}, Hint: "demo", Run: s.Demo}
	if s.Err != nil {
		return []ui.Action{{Title: "Try again", Keys: []string{"r"}, Hint: "retry", Run: func() { s.Open(s.Dir) }}, demo}
	}
	return []ui.Action{
		{Title: "New collection", Keys: []string{"n"}, Hint: "new", Run: s.askName},
		{Title: "Import SoapUI, Postman, OpenAPI or curl", Keys: []string{"i"}, Hint: "import", Run: func() {
			screens.AskImport(s.ctx, s.shell, s.User, func(file string) string {
				return placeFor(s.Dir, strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)))
			}, s.Open)
		}},
		demo,
	}
}

// placeFor is dir if it is empty, and else a new directory in it: every YAML file
// in a collection is taken for a request.
func placeFor(dir, name string) string {
	entries, _ := os.ReadDir(dir) // one that is not there yet is as good as empty
	if !slices.ContainsFunc(entries, func(e os.DirEntry) bool { return !strings.HasPrefix(e.Name(), ".") }) {
		return dir
	}
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	if len(words) == 0 {
		words = []string{"requests"}
	}
	return filepath.Join(dir, strings.Join(words, "-"))
}

func (s *Screen) askName() {
	dialog.Ask(s.shell, dialog.Question{Title: "Name of the collection", Initial: "Payments", Selected: true, Check: dialog.NotBlank("a name"), Answer: func(name string) {
		s.shell.Hold(func() ui.Then {
			entries := []dialog.Entry{}
			for _, scheme := range eval.BuiltinNames() {
				if builtin, err := eval.Builtin(scheme); err == nil {
					entries = append(entries, dialog.Entry{Label: scheme, Detail: builtin.Title(), Also: builtin.Title(), Run: func() { s.askURL(name, scheme) }})
				}
			}
			entries = append(entries, dialog.Entry{Label: "none", Detail: "choose later", Run: func() { s.askURL(name, "") }})
			return func() { dialog.Pick(s.shell, "How are its requests signed?", entries) }
		})
	}})
}

func (s *Screen) askURL(name, scheme string) {
	dialog.Ask(s.shell, dialog.Question{
		Title: "Base URL of the test environment", Placeholder: "https://sandbox.example.com", Message: "Requests use it as {{base_url}}.",
		Check: func(url string) error {
			_, err := weburl.Parse(taint.Plain(url))
			return err
		},
		Answer: func(url string) {
			s.create(collections.Manifest{
				Name: strings.TrimSpace(name), Defaults: collections.Defaults{Signing: collections.Signing{Scheme: scheme}},
				Environments: []collections.Environment{{Name: "test", Variables: []collections.Variable{{Name: "base_url", Value: strings.Trim(url, " /")}}}},
			})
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

// Key moves in the menu.
func (s *Screen) Key(key tea.KeyPressMsg) bool { return s.menu.Key(key) }

// Mouse picks from the menu.
func (s *Screen) Mouse(event ui.Mouse) { s.menu.Mouse(event.Within(s.menuFrom.X, s.menuFrom.Y)) }

// Draw draws the menu in the middle of the screen.
func (s *Screen) Draw(width, height int) ui.Frame {
	sh, th := s.shell, s.shell.Theme
	if !sh.Focused(s) {
		return ui.Empty(width, height) // a box would only peep out from behind the dialog
	}
	inner := min(width, 62) - 2
	content := ui.Frame{Lines: []string{ui.Blank(inner)}}
	content.Add(sh.Prose(inner, "", "Compose, sign and send requests to payment APIs, and see exactly what is signed.")...)
	content.Add(ui.Blank(inner))
	if s.Err != nil {
		content.Add(sh.Bullet(inner, ui.In(th.Bad, "✗"), ui.In(th.Bad, s.Err.Error()))...)
	} else {
		content.Add(sh.Prose(inner, th.Muted, "There is no collection in "+s.Dir)...)
	}
	content.Add(ui.Blank(inner))
	menuRow := len(content.Lines) + 1
	content.Append(s.menu.Draw(inner, 3, true))
	box := sh.Boxed(dialog.Box(sh, s, "sigpost"), content, inner+2, min(height, len(content.Lines)+3))
	corner := ui.Point{X: (width - inner - 2) / 2, Y: (height - len(box.Lines)) / 3}
	s.menuFrom = ui.Point{X: corner.X + 1, Y: corner.Y + menuRow}
	frame := ui.Empty(width, height)
	frame.Cover(corner, box.Lines)
	return frame
}
