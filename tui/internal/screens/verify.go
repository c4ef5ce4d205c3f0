package screens

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/service"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/editor"
	"sigpost/tui/internal/ui"
)

// verifier takes a paste, and judges it as it changes. What was pasted stays for
// the next time the view is opened, and is never written anywhere.
type verifier struct {
	scrolled
	*Screens
	// comparing is set while the paste is a canonical string and not a request.
	comparing          bool
	request, canonical *editor.Model
	editing            bool
	cancel             context.CancelFunc
	// callback is set if the vendor sent the request.
	callback bool
	// method, url and asOf are what the user has said about this paste.
	method, url string
	asOf        time.Time

	found      service.Verifications
	difference *service.Difference
	err        error
	// theirs is the trace of the pasted request, to compare their string with.
	theirs   eval.Trace
	boxAbove int
}

func (t *Screens) openVerifier(comparing bool) {
	if t.verifier == nil {
		v := &verifier{Screens: t, request: t.shell.NewEditor(), canonical: t.shell.NewEditor(), cancel: func() {}}
		v.request.Placeholder = "Paste a log, a mail, raw HTTP, a curl command or a HAR file."
		v.canonical.Placeholder = "Paste the text that their code signs."
		v.request.Hide = t.shell.Privacy.Hide
		v.canonical.Hide = t.shell.Privacy.Hide
		t.verifier = v
	}
	t.verifier.show(comparing)
	t.shell.Open(t.verifier)
}

func (v *verifier) show(comparing bool) {
	v.comparing = comparing
	v.editing = false
	v.judge()
}

func (v *verifier) editor() *editor.Model {
	if v.comparing {
		return v.canonical
	}
	return v.request
}

func (v *verifier) Actions() []ui.Action {
	other := ui.Action{Keys: []string{"tab", "ctrl+t"}, Hint: "their string", Run: func() { v.show(!v.comparing) }}
	wipe := ui.Action{Keys: []string{"ctrl+x"}, Hint: "clear", Run: v.clear}
	always := []ui.Action{wipe, ui.Hint("pgdn", "scroll"), ui.Hint("esc", "close")}
	if v.comparing {
		other.Hint = "their request"
		return append([]ui.Action{other}, always...)
	}
	sender := ui.Action{Keys: []string{"alt+c", "f2"}, Hint: "as a callback", Run: func() {
		v.callback = !v.callback
		v.judge()
	}}
	if v.callback {
		sender.Hint = "as a request"
	}
	return slices.Concat(v.remedies(), []ui.Action{other, sender}, always)
}

// remedies are the ways to settle what the verdict leaves open.
func (v *verifier) remedies() []ui.Action {
	var actions []ui.Action
	if v.url != "" || v.found != nil && v.found.Worst().LacksAddress {
		actions = append(actions, ui.Action{Keys: []string{"ctrl+l"}, Hint: "give the URL", Run: v.askAddress})
	}
	if v.found == nil {
		return actions
	}
	if signedAt, expired := v.found.Worst().ExpiredAt(); expired {
		actions = append(actions, ui.Action{Keys: []string{"alt+t", "f8"}, Hint: "as of then", Run: func() {
			v.asOf = signedAt
			v.judge()
		}})
	}
	return actions
}

func (v *verifier) askAddress() {
	dialog.Ask(v.shell, dialog.Question{
		Title:       "Method and URL that it was sent with",
		Placeholder: "POST https://api.example/v1/payments",
		Initial:     strings.TrimSpace(v.method + " " + v.url),
		Check: func(answer string) error {
			if len(strings.Fields(answer)) != 2 {
				return errors.New("give the method, a space and the URL")
			}
			return nil
		},
		Answer: func(answer string) {
			words := strings.Fields(answer)
			v.method = words[0]
			v.url = words[1]
			v.judge()
		},
	})
}

func (v *verifier) clear() {
	v.editing = false
	v.editor().ReplaceAll("")
	v.forgetPaste()
	v.judge()
}

// forgetPaste drops what the user said about a request that is being replaced.
func (v *verifier) forgetPaste() {
	if !v.comparing {
		v.method = ""
		v.url = ""
		v.asOf = time.Time{}
	}
}

func (v *verifier) Key(key tea.KeyPressMsg) bool {
	if turnsPage(key) {
		return v.scrolled.Key(key)
	}
	v.editing = true
	before := v.editor().Version()
	used := v.editor().Update(key)
	if v.editor().Version() != before {
		v.judge()
	}
	return used
}

// Paste replaces the last paste, unless the user has gone in to edit that.
func (v *verifier) Paste(text string) {
	if !v.editing {
		v.editor().SelectAll()
		v.forgetPaste()
	}
	v.shell.Privacy.LearnText(text)
	v.editor().Paste(text)
	v.judge()
}

func (v *verifier) Mouse(event ui.Mouse) {
	if event.Y < v.boxAbove {
		v.editing = v.editing || event.Click()
		ui.PointAt(v.editor(), event.Within(1, 1))
	} else {
		v.scrolled.Mouse(event)
	}
}

func (v *verifier) judge() {
	v.cancel()
	v.found = nil
	v.difference = nil
	v.err = nil
	v.scroll.Top = 0
	if strings.TrimSpace(v.request.Text()) == "" {
		v.theirs = nil
	}
	text := v.editor().Text()
	if strings.TrimSpace(text) == "" {
		return
	}
	ctx, cancel := context.WithCancel(v.ws.Context())
	v.cancel = cancel
	if v.comparing {
		v.compare(ctx, text)
	} else {
		v.verify(ctx, text)
	}
}

func (v *verifier) compare(ctx context.Context, text string) {
	ours := v.theirs
	if ours == nil && v.ws.Preview != nil {
		ours = v.ws.Preview.Trace
	}
	if len(ours) == 0 {
		v.err = errors.New("there is nothing to compare it with; paste their request first (tab)")
		return
	}
	mask := v.shell.Privacy.Redactor()
	v.shell.Go(func() ui.Then {
		difference := service.Compare(text, ours, mask)
		return unlessEnded(ctx, func() { v.difference = difference })
	})
}

func (v *verifier) verify(ctx context.Context, text string) {
	svc := v.ws.Service
	options := service.VerifyOptions{Callback: v.callback, Method: v.method, URL: v.url, Now: v.asOf}
	if v.asOf.IsZero() {
		options.Now = v.ws.Now()
	}
	if v.ws.Current != nil {
		options.Within = v.ws.Current.Request.Clone()
	}
	v.shell.Go(func() ui.Then {
		found, err := svc.Verify(ctx, []byte(text), options)
		return unlessEnded(ctx, func() {
			v.found = found
			v.err = err
			v.theirs = nil
			if err == nil {
				v.theirs = found.Worst().Trace
			}
		})
	})
}

func unlessEnded(ctx context.Context, then ui.Then) ui.Then {
	return func() {
		if ctx.Err() == nil {
			then()
		}
	}
}

func (v *verifier) Draw(width, height int) ui.Frame {
	sh, th := v.shell, v.shell.Theme
	title := "Their request"
	verdict := ui.Box{Title: []ui.Run{ui.In(th.Bold, "Verdict")}, TopRight: []ui.Run{ui.In(th.Muted, v.basis())}}
	if v.comparing {
		title = "Their canonical string"
		verdict = ui.Box{Title: []ui.Run{ui.In(th.Bold, "Compared with the request in the editor")}}
	}
	if v.comparing && v.theirs != nil {
		verdict.Title = []ui.Run{ui.In(th.Bold, "Compared with their request")}
	}
	v.boxAbove = max(4, height*2/5)
	frame := sh.Boxed(v.box(v, title), sh.DrawEditor(v.editor(), width-2, v.boxAbove-2, sh.Focused(v)), width, v.boxAbove)
	frame.Append(v.boxed(sh, verdict, v.drawVerdict(width-2), width, height-v.boxAbove))
	return frame
}

// basis says with which scheme, and as what, the request was judged.
func (v *verifier) basis() string {
	var words []string
	if len(v.found) == 1 && v.found[0].Scheme != "" {
		words = append(words, v.found[0].Scheme)
	}
	if v.callback || len(v.found) == 1 && v.found[0].Callback {
		words = append(words, "callback")
	}
	if !v.asOf.IsZero() {
		words = append(words, "as of "+v.asOf.UTC().Format(time.RFC3339))
	}
	return strings.Join(words, " · ")
}

func (v *verifier) drawVerdict(width int) []string {
	sh, th := v.shell, v.shell.Theme
	switch {
	case v.err != nil:
		return sh.Bullet(width, ui.In(th.Bad, "✗"), ui.In(th.Bad, v.err.Error()))
	case len(v.found) == 1:
		return drawReport(sh, v.found[0].Diagnosis, width)
	case v.found != nil:
		return v.drawSeveral(width)
	case v.difference != nil:
		return drawDifference(sh, v.difference, width)
	case strings.TrimSpace(v.editor().Text()) != "":
		return sh.Prose(width, th.Muted, "Checking…")
	case v.comparing:
		return sh.Prose(width, th.Muted, "Paste the string above to see the first byte that differs, and which part it is in. "+
			"Paste their request first (tab), so that its own time and nonce are used.")
	}
	return sh.Prose(width, th.Muted, "Paste a request above, as you got it. sigpost recognises its scheme, checks it with this collection's "+
		"secret, and looks for the mistake if it is wrong. With no secret, it checks everything else.")
}

// drawSeveral gives a valid request one line, so that the others stand out.
func (v *verifier) drawSeveral(width int) []string {
	sh, th := v.shell, v.shell.Theme
	rows := sh.Prose(width, th.Bold, v.found.Tally())
	for _, found := range v.found {
		mark := verdictMark(sh, found.Diagnosis)
		left := []ui.Run{ui.Plain(" "), mark, ui.In(th.Bold, " "+found.Request)}
		right := []ui.Run{ui.In(th.Muted, fmt.Sprintf("%s · line %d ", found.Scheme, found.Line))}
		rows = append(rows, sh.Split(width, left, right))
		if found.Valid && len(found.Warnings)+len(found.Doubts) == 0 {
			continue
		}
		for _, row := range drawReport(sh, found.Diagnosis, width-2) {
			rows = append(rows, ui.Blank(2)+row)
		}
		rows = append(rows, ui.Blank(width))
	}
	return rows
}
