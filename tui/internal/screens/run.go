package screens

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange/runner"
	"sigpost/internal/service"
	"sigpost/internal/text/phrase"
	"sigpost/tui/internal/asking"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/sending"
	"sigpost/tui/internal/ui"
)

// runView shows a run as it goes.
type runView struct {
	list
	*Screens
	title   string
	total   int
	flight  *sending.Flight
	results []runner.Result
	report  *runner.Report
}

// run sends a folder's requests as they are in the editor, saved or not.
func (t *Screens) run(path string) {
	plan := t.ws.Service.PlanRun(path, t.ws.UnsavedRequests()...)
	if path != "" {
		plan.Name = t.ws.Collection.Folder(path).Name
	}
	if plan.Total() == 0 {
		t.shell.Say(ui.Bad, "%s has no request to run; %s makes one", plan.Name, t.shell.KeyFor("new-request"))
		return
	}
	t.confirm(plan)
}

func (t *Screens) confirm(plan *service.Run) {
	sent := slices.DeleteFunc(slices.Clone(plan.Requests), plan.LeavesOut)
	choice := dialog.Choice{
		Title:   "Run " + plan.Name + "?",
		Message: fmt.Sprintf("This sends %s, in order.", phrase.Count(len(sent), "request")),
		Options: []dialog.Option{
			{Key: "y", Label: "Run", Run: func() { t.start(plan) }},
			{Key: "b", Label: "Run, and stop at the first failure", Run: func() {
				plan.Bail = true
				t.start(plan)
			}},
		},
	}
	if t.ws.Production() {
		plan.ProductionAgreed = true // the plan starts only on a yes to this warning
		choice.Title = "Run " + plan.Name + " in production?"
		choice.Danger = true
		choice.Message += "\n\n" + asking.RunWarning
		choice.Options = slices.Insert(choice.Options, 0, dialog.Option{Key: "n", Label: "Do not run"})
	}
	dialog.Choose(t.shell, choice)
}

// start asks on the way if a request turns out to be for production, as one with
// a live key may, and the user has not agreed to that.
func (t *Screens) start(plan *service.Run) {
	if t.sender.Busy() != "" {
		return
	}
	ctx, flight := t.sender.Begin(plan.Name)
	view := &runView{Screens: t, title: "Run " + plan.Name, total: plan.Total(), flight: flight}
	plan.Progress = func(result runner.Result) { t.shell.Post(func() { view.add(result) }) }
	plan.Sent = t.keep
	t.shell.Open(view)
	t.shell.Go(func() ui.Then {
		report := plan.Start(ctx)
		return func() {
			t.sender.End()
			view.finish(report)
			if !t.shell.Focused(view) {
				t.shell.Say(ui.Info, "%s: %s", view.title, report.Summary())
			}
		}
	})
}

// keep gives a request of a run the response and the history of a single send.
func (t *Screens) keep(request *collections.Request, outcome *service.Outcome) {
	result := sending.NewResult(request, outcome)
	t.shell.Post(func() {
		t.shell.Privacy.LearnFrom(outcome)
		if buffer := t.ws.Buffer(request.Path); buffer != nil {
			t.sender.Keep(buffer, result)
		}
	})
}

func (v *runView) add(result runner.Result) {
	following := v.cursor >= v.count-1
	if v.results, v.count = append(v.results, result), v.count+1; following {
		v.cursor = v.count - 1
	}
}

// finish puts the cursor on the first fault.
func (v *runView) finish(report *runner.Report) {
	v.report, v.results, v.count = report, report.Results, len(report.Results)
	if i := slices.IndexFunc(v.results, func(r runner.Result) bool { return r.Outcome.IsFault() }); i >= 0 {
		v.move(i - v.cursor)
	}
}

// Closed stops the run: nothing may go on sending out of sight.
func (v *runView) Closed() { v.flight.Cancel() }

func (v *runView) Actions() []ui.Action {
	if v.report == nil {
		return []ui.Action{{Keys: []string{"esc"}, Hint: "stop", Run: v.flight.Cancel}}
	}
	return []ui.Action{
		ui.Hint("↑↓", "move"),
		{Keys: []string{"enter"}, Hint: "open its response", Disabled: ui.Unless(v.count > 0, "nothing ran"), Run: func() {
			v.shell.Close(v)
			v.ws.Select(v.results[v.cursor].Path)
		}},
		ui.Hint("esc", "close"),
	}
}

func (v *runView) Draw(width, height int) ui.Frame {
	sh, th := v.shell, v.shell.Theme
	box := v.box(v, v.title)
	switch {
	case v.report == nil:
		box.Status = []ui.Run{ui.In(th.Accent, fmt.Sprintf("%s %d of %d", ui.Spinner(time.Since(v.flight.Started)), v.count, v.total))}
	case v.report.ExitCode() == 0:
		box.Status = []ui.Run{ui.In(th.Good+th.Bold, v.report.Summary())}
	default:
		box.Status = []ui.Run{ui.In(th.Bad+th.Bold, v.report.Summary())}
	}
	nameWidth := min(28, width/4)
	above := max(4, min(v.total+2, height*3/5))
	frame := v.draw(sh, box, width, above, ui.Unless(v.report == nil, "Nothing was sent."), func(i int) (left, right []ui.Run) {
		result, mark := v.results[i], ui.In(th.Bad, " ✗ ")
		outcome := strings.ReplaceAll(string(result.Outcome), "-", " ")
		switch result.Outcome {
		case runner.Passed:
			mark = ui.In(th.Good, " ✓ ")
		case runner.Skipped, runner.LeftOut:
			mark = ui.In(th.Warn, " – ")
		}
		if result.Status > 0 {
			outcome = fmt.Sprintf("%d %8s", result.Status, ui.Duration(result.Duration))
		}
		return []ui.Run{mark, ui.Plain(ui.Pad(result.Title(), max(nameWidth, ui.Width(ui.Plain(result.Title()))))), ui.In(th.Muted, "  "+result.Path)}, []ui.Run{ui.In(th.Muted, " "+outcome+" ")}
	})
	var detail ui.Frame
	if v.count > 0 {
		result := v.results[v.cursor]
		detail.Add(sh.Bullet(width-2, ui.In(ui.MethodInk(th, result.Method), result.Method), ui.In(th.Muted, result.URL))...)
		for _, line := range result.Details() {
			detail.Add(sh.Bullet(width-2, ui.In(th.Bad, "✗"), ui.Plain(line))...)
		}
		for _, check := range result.Checks {
			if check.Passed {
				detail.Add(sh.Bullet(width-2, ui.In(th.Good, "✓"), ui.Plain(check.Description))...)
			}
		}
	}
	frame.Append(v.detail.boxed(sh, ui.Box{Title: []ui.Run{ui.In(th.Bold, "Result")}}, detail.Lines, width, height-above))
	return frame
}
