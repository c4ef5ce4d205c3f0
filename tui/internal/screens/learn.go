package screens

import (
	"context"
	"errors"
	"fmt"
	"strings"

	tea "charm.land/bubbletea/v2"

	"sigpost/collections"
	"sigpost/internal/service"
	"sigpost/internal/store/safefile"
	"sigpost/internal/text/phrase"
	"sigpost/internal/text/textfile"
	"sigpost/keyring"
	"sigpost/tui/internal/asking"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/editor"
	"sigpost/tui/internal/ui"
)

// learner takes signed examples, and works out their scheme again after each.
// Nothing that it holds is written anywhere until the user keeps the result.
type learner struct {
	scrolled
	*Screens
	texts []service.LearnText
	// examples has a line for each request in the texts.
	examples    []string
	canonical   *editor.Model
	onCanonical bool
	secret      keyring.Secret

	// cancel is set while a search runs.
	cancel   context.CancelFunc
	progress service.LearnProgress
	learnt   *service.Learnt
	err      error
}

var errStopped = errors.New("the search was stopped")

func (t *Screens) openLearner() {
	if t.learner == nil {
		t.learner = &learner{Screens: t, canonical: t.shell.NewEditor()}
		t.learner.canonical.Placeholder = "The text that was signed in the first example, if the vendor prints it."
		t.learner.canonical.Hide = t.shell.Privacy.Hide
	}
	t.shell.Open(t.learner)
}

func (l *learner) Actions() []ui.Action {
	var actions []ui.Action
	if l.cancel != nil {
		actions = append(actions, ui.Action{Keys: []string{"esc"}, Hint: "stop", Run: func() { l.stop(errStopped) }})
	}
	if l.learnt != nil {
		keys := []string{"enter", "ctrl+s"}
		if l.onCanonical {
			keys = keys[1:]
		}
		actions = append(actions, ui.Action{Keys: keys, Hint: "keep it", Run: l.askName})
	}
	other := ui.Action{Keys: []string{"tab"}, Hint: "their string", Run: func() { l.onCanonical = !l.onCanonical }}
	if l.onCanonical {
		other.Hint = "examples"
	}
	actions = append(actions, other,
		ui.Action{Keys: []string{"ctrl+o"}, Hint: "file", Run: l.askFile},
		ui.Action{Keys: []string{"ctrl+k", "f2"}, Hint: "secret", Run: l.askSecret},
		ui.Action{Keys: []string{"ctrl+x"}, Hint: "clear", Run: l.clear},
	)
	if l.cancel == nil {
		actions = append(actions, ui.Hint("esc", "close"))
	}
	return actions
}

func (l *learner) Key(key tea.KeyPressMsg) bool {
	if !l.onCanonical || turnsPage(key) {
		return l.scrolled.Key(key)
	}
	before := l.canonical.Version()
	used := l.canonical.Update(key)
	if l.canonical.Version() != before {
		l.learn()
	}
	return used
}

// Paste adds an example, or goes into the canonical string.
func (l *learner) Paste(text string) {
	l.shell.Privacy.LearnText(text)
	if l.onCanonical {
		l.canonical.Paste(text)
		l.learn()
		return
	}
	l.add(func() ([]byte, error) { return []byte(text), nil })
}

func (l *learner) askFile() {
	const largest = 16 << 20
	dialog.AskPath(l.shell, "", dialog.Question{Title: "File with a signed request", Check: dialog.NotBlank("a path"), Answer: func(typed string) {
		l.add(func() ([]byte, error) {
			text, err := textfile.ReadFile(dialog.UserPath(typed), largest)
			return text, safefile.Cause(err)
		})
	}})
}

func (l *learner) add(read func() ([]byte, error)) {
	l.shell.Hold(func() ui.Then {
		text, err := read()
		var lines []string
		if err == nil {
			lines, err = service.DescribeExamples(text)
		}
		return func() {
			if !l.shell.Failed(err) {
				l.texts = append(l.texts, service.LearnText{Name: fmt.Sprint("example ", len(l.examples)+1), Text: text})
				l.examples = append(l.examples, lines...)
				l.learn()
			}
		}
	})
}

func (l *learner) askSecret() {
	dialog.Ask(l.shell, dialog.Question{
		Title:   "The secret that signed the examples",
		Message: "It is stored only if you keep the scheme.",
		Secret:  true,
		Check:   dialog.NotBlank("the secret"),
		Answer: func(typed string) {
			l.secret = keyring.NewSecret(typed)
			l.learn()
		},
	})
}

func (l *learner) clear() {
	l.stop(nil)
	l.texts = nil
	l.examples = nil
	l.secret = keyring.Secret{}
	l.canonical.ReplaceAll("")
	l.onCanonical = false
}

// stop ends any search, and leaves err in the place of its result.
func (l *learner) stop(err error) {
	if l.cancel != nil {
		l.cancel()
	}
	l.cancel = nil
	l.progress = service.LearnProgress{}
	l.learnt = nil
	l.err = err
	l.scroll.Top = 0
}

func (l *learner) learn() {
	l.stop(nil)
	if len(l.texts) == 0 {
		return
	}
	ctx, cancel := context.WithCancel(l.ws.Context())
	l.cancel = cancel
	request := service.LearnRequest{Texts: l.texts, Canonical: l.canonical.Text(), Secret: l.secret}
	request.Progress = func(p service.LearnProgress) { l.shell.Post(unlessEnded(ctx, func() { l.progress = p })) }
	if l.ws.Current != nil {
		request.Within = l.ws.Current.Request.Clone()
	}
	svc := l.ws.Service
	l.shell.Go(func() ui.Then {
		learnt, err := svc.Learn(ctx, request)
		return unlessEnded(ctx, func() {
			l.stop(err)
			l.learnt = learnt
			if errors.Is(err, service.ErrNoSecretToLearnWith) && l.shell.Focused(l) {
				l.askSecret()
			}
		})
	})
}

func (l *learner) askName() {
	learnt := l.learnt
	dialog.Ask(l.shell, dialog.Question{
		Title:       "Name of the new scheme",
		Message:     "The first example becomes a request that is signed with it.",
		Placeholder: "acme-pay",
		Check:       service.CheckSchemeName,
		Answer:      func(name string) { l.keep(learnt, name) },
	})
}

func (l *learner) keep(learnt *service.Learnt, name string) {
	svc := l.ws.Service
	folder := l.Folder()
	asking.Do(l.ws.Context(), l.shell, func(ctx context.Context) ui.Then {
		path, err := svc.KeepLearnt(ctx, learnt, name, folder)
		return func() {
			l.ws.SecretsChanged()
			if l.shell.Failed(err) {
				return
			}
			l.clear()
			l.shell.Close(l)
			l.ws.Change(func(*collections.Collection) (string, error) { return path, nil }, func(path string) {
				l.ws.Select(path)
				l.shell.Say(ui.Good, "Learnt %s. Edit the request, and watch its signature follow", name)
			})
		}
	})
}

func (l *learner) Draw(width, height int) ui.Frame {
	sh, th := l.shell, l.shell.Theme
	const mostShown = 5
	focused := sh.Focused(l)
	rows := sh.Prose(width-2, th.Muted, "Paste a request that the vendor signed: raw HTTP, a curl command or a log.")
	if len(l.examples) > 0 {
		rows = nil
	}
	for i := max(0, len(l.examples)-mostShown); i < len(l.examples); i++ {
		rows = append(rows, sh.Row(width-2, ui.In(th.Muted, fmt.Sprintf(" %d ", i+1)), ui.Plain(sh.Privacy.Redactor().Mask(l.examples[i]))))
	}
	examples := l.box(l, "Signed examples")
	canonical := l.box(l, "Their canonical string (optional)")
	examples.Focused = focused && !l.onCanonical
	canonical.Focused = focused && l.onCanonical
	above := len(rows) + 2
	middle := max(3, min(height/4, strings.Count(l.canonical.Text(), "\n")+3))
	frame := sh.Boxed(examples, ui.Frame{Lines: rows}, width, above)
	frame.Append(sh.Boxed(canonical, sh.DrawEditor(l.canonical, width-2, middle-2, canonical.Focused), width, middle))
	result := ui.Box{Title: []ui.Run{ui.In(th.Bold, "Scheme")}}
	frame.Append(l.boxed(sh, result, l.drawResult(width-2), width, max(2, height-above-middle)))
	return frame
}

func (l *learner) drawResult(width int) []string {
	sh, th := l.shell, l.shell.Theme
	noFit, isNoFit := errors.AsType[*service.NoFitError](l.err)
	switch {
	case l.learnt != nil:
		return l.drawLearnt(width)
	case isNoFit:
		rows := sh.Bullet(width, ui.In(th.Bad, "✗"), ui.In(th.Bad, "Nothing fits: "+noFit.Reason+"."))
		for _, line := range noFit.Tried {
			rows = append(rows, sh.Bullet(width, ui.In(th.Muted, "·"), ui.Plain(line))...)
		}
		return rows
	case l.err != nil:
		return sh.Bullet(width, ui.In(th.Bad, "✗"), ui.In(th.Bad, l.err.Error()))
	case l.progress.Total > 0:
		size := max(1, min(width-8, 50))
		done := int(int64(size) * l.progress.Tried / l.progress.Total)
		bar := sh.Row(width, ui.In(th.Accent, " "+strings.Repeat("━", done)), ui.In(th.Muted, strings.Repeat("─", size-done)),
			ui.Plain(fmt.Sprintf(" %d%%", 100*l.progress.Tried/l.progress.Total)))
		return append(sh.Prose(width, "", fmt.Sprintf("Trying texts of up to %d parts, the likeliest first…", l.progress.Parts)), bar)
	case l.cancel != nil:
		return sh.Prose(width, th.Muted, "Looking…")
	}
	return sh.Prose(width, th.Muted, "sigpost finds the signature in each example, works out what was signed and how, and writes the "+
		"scheme. One example is often enough; a POST and a GET with a query settle most doubts.")
}

func (l *learner) drawLearnt(width int) []string {
	sh, th := l.shell, l.shell.Theme
	learnt := l.learnt
	found := "Found it: the scheme gives the signature of " + phrase.Count(learnt.Examples, "example") + "."
	rows := sh.Bullet(width, ui.In(th.Good, "✓"), ui.In(th.Good, found))
	if len(learnt.Parts) > 0 {
		rows = append(rows, ui.Blank(width))
		rows = append(rows, sh.Wrap(width, ui.In(th.Muted, " Signed     "), ui.Plain(learnt.Outline()))...)
		rows = append(rows, sh.Wrap(width, ui.In(th.Muted, " Signature  "), ui.Plain(learnt.Method+", sent in "+learnt.Place))...)
	}
	if learnt.Builtin != "" {
		rows = append(rows, sh.Prose(width, th.Muted, "The built-in scheme "+learnt.Builtin+" signs them too.")...)
	}
	if len(learnt.Unsettled) > 0 {
		rows = append(rows, ui.Blank(width))
		rows = append(rows, sh.Prose(width, th.Bold, "The examples cannot tell")...)
	}
	for _, question := range learnt.Unsettled {
		rows = append(rows, sh.Bullet(width, ui.In(th.Warn, "?"), ui.Plain(question.What+". To settle it, paste "+question.Settle+"."))...)
	}
	return rows
}
