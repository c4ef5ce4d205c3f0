package compose

import (
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/exchange/check"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/form"
	"sigpost/tui/internal/ui"
)

const (
	checkExamples = "status 201\njson $.data.currency equals AUD\njson $.items count 3\nheader Location exists\n" +
		"xpath //id matches ^[0-9]+$\nnot body contains error\ntime under 500ms"
	captureExamples = "payment_id = json $.data.id\nsecret token = header X-Token\ncode = xpath //code\nref = regex ref=(\\w+)"
)

func indented(lines string) string { return strings.ReplaceAll("\n"+lines, "\n", "\n  ") }

// checkRows lists the checks and captures, each with its latest result.
func (p *Pane) checkRows() []form.Row {
	th, r := p.shell.Theme, p.request()
	latest, sent := p.Latest()
	if latest == nil {
		latest, sent = &exchange.Exchange{}, &collections.Request{}
	}
	var rows []form.Row
	add := func(line string, known, passed bool, edit, remove func()) {
		row := form.Row{Value: "· " + line, Press: edit, Remove: func() {
			remove()
			p.shell.Say(ui.Info, "Removed: %s", line)
		}}
		if known && passed {
			row.Value, row.Ink = "✓ "+line, th.Good
		} else if known {
			row.Value, row.Ink = "✗ "+line, th.Bad
		}
		rows = append(rows, row)
	}
	for i, c := range r.Checks {
		at := slices.Index(sent.Checks, c)
		known := at >= 0 && at < len(latest.Checks)
		add(check.Format(c), known, known && latest.Checks[at].Passed, func() { p.askCheck(i, check.Format(c)) }, func() {
			p.ws.Edit(func(r *collections.Request) { r.Checks = slices.Delete(r.Checks, i, i+1) })
		})
	}
	rows = append(rows, form.Button(th, "+ Add a check", func() { p.AddCheck("") }))
	for i, c := range r.Captures {
		at := slices.Index(sent.Captures, c)
		known := at >= 0 && at < len(latest.Captures)
		add(check.FormatCapture(c), known, known && latest.Captures[at].Err == nil, func() { p.askCapture(i, check.FormatCapture(c)) }, func() {
			p.ws.Edit(func(r *collections.Request) { r.Captures = slices.Delete(r.Captures, i, i+1) })
		})
	}
	return append(rows, form.Button(th, "+ Add a capture", func() { p.AddCapture("") }))
}

// AddCheck asks for a new check, starting from a line.
func (p *Pane) AddCheck(line string) { p.askCheck(-1, line) }

// AddCapture asks for a new capture, starting from a line.
func (p *Pane) AddCapture(line string) { p.askCapture(-1, line) }

func (p *Pane) askCheck(at int, line string) {
	askLine(p, dialog.Question{Title: "Check", Message: "For example:" + indented(checkExamples), Initial: line}, at, check.Parse,
		func(r *collections.Request) *[]collections.Check { return &r.Checks })
}

func (p *Pane) askCapture(at int, line string) {
	const when = "It is taken from each response to this request. Later requests use it as {{name}}. For example:"
	askLine(p, dialog.Question{Title: "Capture", Message: when + indented(captureExamples), Initial: line}, at, check.ParseCapture,
		func(r *collections.Request) *[]collections.Capture { return &r.Captures })
}

// askLine asks for a line, and puts what it means at an index, or else at the end.
func askLine[T any](p *Pane, question dialog.Question, at int, parse func(string) (T, error), field func(*collections.Request) *[]T) {
	p.sync()
	edit := p.later()
	var parsed T
	question.Check = func(line string) (err error) {
		parsed, err = parse(line)
		return err
	}
	question.Answer = func(string) {
		edit(func(r *collections.Request) {
			if list := field(r); at >= 0 && at < len(*list) {
				(*list)[at] = parsed
			} else {
				*list = append(*list, parsed)
			}
		})
		if p.ChecksChanged(); p.shell.Focus == ui.Component(p) {
			p.show(checksTab)
		}
	}
	dialog.Ask(p.shell, question)
}
