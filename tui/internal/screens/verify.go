package screens

import (
	"context"
	"strings"

	tea "charm.land/bubbletea/v2"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/service"
	"sigpost/internal/text/printable"
	"sigpost/tui/internal/editor"
	"sigpost/tui/internal/ui"
)

// verifier takes a paste, and judges it as it changes. What was pasted stays for
// the next time the view is opened, and is never written anywhere.
type verifier struct {
	scrolled
	*Screens
	// comparing is set if the paste is a canonical string and not a request.
	comparing          bool
	request, canonical *editor.Model
	editing            bool
	// callback is set if the vendor sent the request.
	callback bool
	cancel   context.CancelFunc

	report     *service.Diagnosis
	difference *service.Difference
	err        error
	// theirs is the trace of the pasted request, to compare their string with.
	theirs   eval.Trace
	boxAbove int
}

func (t *Screens) openVerifier(comparing bool) {
	if t.verifier == nil {
		v := &verifier{Screens: t, request: t.shell.NewEditor(), canonical: t.shell.NewEditor(), cancel: func() {}}
		v.request.Placeholder = "Paste raw HTTP from a log, or a curl command."
		v.canonical.Placeholder = "Paste the text that their code signs."
		v.request.Hide, v.canonical.Hide = t.shell.Privacy.Hide, t.shell.Privacy.Hide
		t.verifier = v
	}
	t.verifier.comparing, t.verifier.editing = comparing, false
	t.verifier.judge()
	t.shell.Open(t.verifier)
}

func (v *verifier) editor() *editor.Model {
	if v.comparing {
		return v.canonical
	}
	return v.request
}

func (v *verifier) Actions() []ui.Action {
	other := ui.Action{Keys: []string{"tab", "ctrl+t"}, Hint: "their canonical string", Run: func() {
		v.comparing, v.editing = !v.comparing, false
		v.judge()
	}}
	if v.comparing {
		other.Hint = "their request"
	}
	sender := ui.Action{Keys: []string{"ctrl+b"}, Hint: "as a callback", Run: func() {
		v.callback = !v.callback
		v.judge()
	}}
	if v.callback {
		sender.Hint = "as a request"
	}
	return []ui.Action{other, sender, {Keys: []string{"ctrl+x"}, Hint: "clear", Run: func() {
		v.editing = false
		v.editor().ReplaceAll("")
		v.judge()
	}}, ui.Hint("pgdn", "scroll"), ui.Hint("esc", "close")}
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
	v.report, v.difference, v.err, v.scroll.Top = nil, nil, nil, 0
	if strings.TrimSpace(v.request.Text()) == "" {
		v.theirs = nil
	}
	text := v.editor().Text()
	if strings.TrimSpace(text) == "" || v.ws.Current == nil {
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
	if ours == nil {
		ours = v.ws.Preview.Trace
	}
	mask := v.shell.Privacy.Redactor()
	v.shell.Go(func() ui.Then {
		difference := service.Compare(text, ours, mask)
		return unlessEnded(ctx, func() { v.difference = difference })
	})
}

func (v *verifier) verify(ctx context.Context, text string) {
	svc := v.ws.Service
	options := service.VerifyOptions{
		VerifierOptions: service.VerifierOptions{Within: v.ws.Current.Request.Clone()},
		Callback:        v.callback,
		Now:             v.ws.Now(), // a frozen clock is how the user says "judge it as of then"
	}
	v.shell.Go(func() ui.Then {
		found, err := svc.Verify(ctx, []byte(text), options)
		return unlessEnded(ctx, func() {
			v.err = err
			v.theirs = nil
			if err == nil {
				v.report = found.Diagnosis
				v.theirs = found.Trace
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
	title, verdict := "Their request", "Verdict"
	if v.comparing {
		title, verdict = "Their canonical string", "Compared with the request in the editor"
		if v.theirs != nil {
			verdict = "Compared with their request"
		}
	}
	v.boxAbove = max(4, height*2/5)
	box := v.box(v, title)
	if v.ws.Preview != nil {
		box.TopRight = []ui.Run{ui.In(th.Muted, v.ws.Preview.Resolved.SchemeName)}
	}
	frame := sh.Boxed(box, sh.DrawEditor(v.editor(), width-2, v.boxAbove-2, sh.Focused(v)), width, v.boxAbove)
	frame.Append(v.boxed(sh, ui.Box{Title: []ui.Run{ui.In(th.Bold, verdict)}}, v.drawVerdict(width-2), width, height-v.boxAbove))
	return frame
}

func (v *verifier) drawVerdict(width int) []string {
	sh, th := v.shell, v.shell.Theme
	switch {
	case v.err != nil:
		return sh.Bullet(width, ui.In(th.Bad, "✗"), ui.In(th.Bad, v.err.Error()))
	case v.report != nil:
		return drawReport(sh, v.report, width)
	case v.difference != nil:
		return drawDifference(sh, v.difference, width)
	case strings.TrimSpace(v.editor().Text()) != "":
		return sh.Prose(width, th.Muted, "Checking…")
	case v.comparing:
		return sh.Prose(width, th.Muted, "Paste the string above to see the first byte that differs, and which part it is in. "+
			"Paste their request first (tab), so that its own time and nonce are used.")
	}
	return sh.Prose(width, th.Muted, "Paste a request above. It is checked with the scheme and the secret of the request in the editor, "+
		"and if its signature is wrong, sigpost looks for the mistake that made it.")
}

func drawDifference(sh *ui.Shell, d *service.Difference, width int) []string {
	th := sh.Theme
	if d.Same {
		return sh.Bullet(width, ui.In(th.Good, "✓"), ui.In(th.Good, d.Message))
	}
	rows := append(sh.Bullet(width, ui.In(th.Bad, "✗"), ui.Plain(d.Message)), ui.Blank(width))
	if d.Before+d.Expected+d.Theirs == "" && len(d.Hints) == 0 {
		return rows // there is no place to point at
	}
	before := ui.In(th.Muted, printable.Line(d.Before))
	rows = append(rows,
		sh.Row(width, ui.In(th.Bold, "   expected  "), before, ui.In(th.Good, d.Expected)),
		sh.Row(width, ui.In(th.Bold, "   theirs    "), before, ui.In(th.Bad, d.Theirs)),
		sh.Row(width, ui.In(th.Bad, ui.Blank(13+ui.Width(before))+"^")))
	for _, hint := range d.Hints {
		rows = append(rows, sh.Bullet(width, ui.In(th.Accent, "i"), ui.Plain(hint))...)
	}
	return rows
}
