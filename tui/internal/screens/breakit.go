package screens

import (
	"fmt"
	"net/http"

	"sigpost/internal/exchange"
	"sigpost/internal/service"
	"sigpost/internal/text/pretty"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/sending"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/viewer"
)

// offerMistakes lists the ways to get the request on screen refused.
func (t *Screens) offerMistakes() {
	preview := t.ws.Preview
	if len(preview.Problems) > 0 {
		t.shell.Say(ui.Bad, "The request must be right before it can be broken: %v", preview.Problems[0])
		return
	}
	var last *exchange.Exchange
	if result := t.sender.Latest(); result != nil {
		last = result.Exchange
	}
	t.shell.Hold(func() ui.Then {
		var entries []dialog.Entry
		for _, mistake := range service.Mistakes(preview, last) {
			entries = append(entries, dialog.Entry{
				Label:    mistake.Title,
				Detail:   mistake.Kind,
				Disabled: mistake.Unavailable,
				Sends:    true,
				Run:      func() { t.sendBroken(mistake) },
			})
		}
		return func() {
			if len(entries) == 0 {
				t.shell.Say(ui.Bad, "This request goes unsigned, so there is nothing to break")
				return
			}
			dialog.Pick(t.shell, "Send with one mistake", entries)
		}
	})
}

func (t *Screens) sendBroken(mistake service.Mistake) {
	if t.sender.Busy() != "" {
		return
	}
	t.sender.Prepare(func(sound *service.Approved) {
		broken, err := mistake.Make(sound)
		if t.shell.Failed(err) {
			return
		}
		ctx := t.ws.Context()
		t.sender.Launch(broken, func(e *service.Outcome) ui.Then {
			report, err := service.Diagnose(ctx, e.Request)
			view := &brokenView{Screens: t, mistake: mistake, result: sending.NewResult(nil, e), report: report, body: viewer.New()}
			view.body.Hide = t.shell.Privacy.Hide
			view.body.SetDocument(viewer.NewDocument(e.Text, viewer.FormatFor(pretty.Detect("", e.Text))))
			return func() {
				if !t.shell.Failed(err) {
					t.shell.Open(view)
				}
			}
		})
	})
}

// brokenView puts the gateway's refusal beside sigpost's diagnosis.
type brokenView struct {
	scrolled
	*Screens
	mistake service.Mistake
	result  *sending.Result
	report  *service.Diagnosis
	body    *viewer.Model
	left    int
}

func (v *brokenView) Actions() []ui.Action {
	return []ui.Action{
		{Keys: []string{"enter", "f6"}, Hint: "another mistake", Run: func() {
			v.shell.Close(v)
			v.offerMistakes()
		}},
		ui.Hint("↑↓", "scroll"), ui.Hint("esc", "close"),
	}
}

// Mouse scrolls the half that it is over.
func (v *brokenView) Mouse(event ui.Mouse) {
	if event.X < v.left {
		v.body.Scroll(event.Wheel)
	} else {
		v.scrolled.Mouse(event)
	}
}

func (v *brokenView) Draw(width, height int) ui.Frame {
	sh, th := v.shell, v.shell.Theme
	frame := ui.Frame{Lines: []string{sh.Split(width, []ui.Run{ui.In(th.Muted, " Sent with one mistake: "), ui.In(th.Bold, v.mistake.Title)}, nil)}}
	v.left = width * 45 / 100
	right := width - v.left
	frame.Append(ui.Beside(v.drawRefusal(v.left, height-1), v.boxed(sh, v.box(v, "What went wrong"), v.drawDiagnosis(right-2), right, height-1)))
	return frame
}

func (v *brokenView) drawRefusal(width, height int) ui.Frame {
	sh, th, e := v.shell, v.shell.Theme, v.result.Exchange
	box := ui.Box{Title: []ui.Run{ui.In(th.Bold, "What the gateway says")}}
	if e.Response == nil {
		return sh.Boxed(box, ui.Frame{Lines: v.result.Findings[0].Draw(sh, width-2)}, width, height)
	}
	content := ui.Frame{Lines: []string{sh.Row(width-2, ui.In(ui.StatusInk(th, e.Response.Status)+th.Bold, " "+sending.Outcome(e))), ui.Blank(width - 2)}}
	v.body.SetSize(width-2, max(1, height-4))
	content.Add(v.body.View(th)...)
	if v.result.Simulated {
		box.Status = []ui.Run{ui.In(th.Muted, "simulated by the sandbox")}
	}
	return sh.Boxed(box, content, width, height)
}

func (v *brokenView) drawDiagnosis(width int) (rows []string) {
	sh, th := v.shell, v.shell.Theme
	if response := v.result.Response; response != nil && response.Status < http.StatusBadRequest {
		rows = sh.Bullet(width, ui.In(th.Warn, "!"), ui.In(th.Warn, fmt.Sprintf("The server accepted it all the same (%d).", response.Status)))
	}
	if v.mistake.Explanation == "" {
		return append(rows, drawReport(sh, v.report, width)...)
	}
	rows = append(rows, sh.Row(width, ui.In(th.Bad+th.Bold, " ✗ "+v.mistake.Kind)))
	return append(rows, sh.Bullet(width, ui.Plain(" "), ui.Plain(v.mistake.Explanation))...)
}
