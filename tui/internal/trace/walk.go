package trace

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/schemetest"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/internal/service"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// Walk takes the trace of the request on screen one step at a time. After the
// scheme's steps comes one more, for what is added to the request.
type Walk struct {
	ui.Inert
	shell  *ui.Shell
	ws     *workspace.Workspace
	tabs   ui.Tabs
	scroll ui.Scroll
	height int
	// example counts the scheme file's own vectors from 1; 0 is the user's request.
	example int
	// scheme is the one whose steps and examples are being counted.
	scheme string
	// worked is the example that was last signed, since a key may be slow.
	worked workedExample
}

type workedExample struct {
	scheme *eval.Scheme
	number int
	signed *eval.Signed
}

// NewWalk returns the walk-through, at its first step.
func NewWalk(shell *ui.Shell, ws *workspace.Workspace) *Walk { return &Walk{shell: shell, ws: ws} }

func (w *Walk) examples() []syntax.Test {
	if w.ws.Preview == nil || w.ws.Preview.Resolved.Scheme == nil {
		return nil
	}
	return w.ws.Preview.Resolved.Scheme.Definition().Tests
}

// subject returns what is being walked through, and its name.
func (w *Walk) subject() (*eval.Signed, string) {
	preview := w.ws.Preview
	if preview == nil {
		return &eval.Signed{}, ""
	}
	if name := preview.Resolved.SchemeName; name != w.scheme {
		w.scheme = name
		w.example = 0
		w.tabs.Active = 0
		w.scroll.Top = 0
	}
	if examples := w.examples(); w.example > 0 && w.example <= len(examples) {
		example := examples[w.example-1]
		if scheme := preview.Resolved.Scheme; w.worked.scheme != scheme || w.worked.number != w.example {
			signed, _ := schemetest.Sign(scheme, example)
			w.worked = workedExample{scheme: scheme, number: w.example, signed: signed}
		}
		if w.worked.signed != nil {
			return w.worked.signed, cmp.Or(example.Name, fmt.Sprint("number ", w.example))
		}
	}
	w.example = 0
	return &eval.Signed{
		Request:   preview.Request,
		Added:     preview.Added,
		Members:   preview.Members,
		Trace:     preview.Trace,
		Unsigned:  preview.Unsigned,
		Encrypted: preview.Encrypted,
	}, ""
}

// Actions lists the ways to move through the steps.
func (w *Walk) Actions() []ui.Action {
	count, next := len(w.examples()), "next example"
	switch w.example {
	case 0:
		next = "example"
	case count:
		next = "my request"
	}
	return []ui.Action{
		ui.Hint("←→", "step"),
		ui.Hint("esc", "close"),
		ui.Hint(w.shell.KeyFor("next-pane"), "edit"),
		{
			ID: "walk-example", Title: "Walk through the scheme's own examples", Keys: []string{"e"}, Hint: next,
			Run: func() { w.example = (w.example + 1) % (count + 1) }, Disabled: ui.Unless(count > 0, "this scheme's file has none"),
		},
	}
}

// Key steps and scrolls.
func (w *Walk) Key(key tea.KeyPressMsg) bool {
	switch name := key.String(); name {
	case "right", "l", "space", "enter", "n":
		w.goTo(w.tabs.Active + 1)
	case "left", "h", "backspace", "p":
		w.goTo(w.tabs.Active - 1)
	case "1", "2", "3", "4", "5", "6", "7", "8", "9":
		w.goTo(int(name[0] - '1'))
	default:
		rows, moves := ui.Step(key, w.height, true)
		w.scroll.Top += rows
		return moves
	}
	return true
}

func (w *Walk) goTo(step int) {
	signed, _ := w.subject()
	w.tabs.Active, w.scroll.Top = max(0, min(step, len(signed.Trace))), 0
}

// Mouse picks a step or scrolls.
func (w *Walk) Mouse(event ui.Mouse) {
	w.scroll.Top += event.Wheel
	if event.Click() && event.Y == 1 {
		w.goTo(w.tabs.At(ui.Point{X: event.X - 2}, 1<<10))
	}
}

// Draw shows the step's sentence, input, operation and output.
func (w *Walk) Draw(width, height int) ui.Frame {
	sh, th := w.shell, w.shell.Theme
	inner := width - 2
	box := ui.Box{Title: []ui.Run{ui.In(th.Bold, "Walk-through")}, Focused: sh.Focused(w)}
	signed, example := w.subject()
	if w.ws.Preview == nil || w.ws.Preview.Resolved.Scheme == nil {
		return sh.Boxed(box, ui.Frame{Lines: sh.Prose(inner, th.Muted, "This request is not signed. Choose a scheme with "+sh.KeyFor("scheme")+".")}, width, height)
	}
	box.Title = append(box.Title, ui.In(th.Muted, " · "+w.ws.Preview.Resolved.Scheme.Title()))
	painter := newPainter(sh, w.ws.Preview)
	if example != "" {
		box.Status = []ui.Run{ui.In(th.Warn, "Example: "+example)}
		w.paintExample(painter)
	}
	var names []string
	for i, step := range signed.Trace {
		names = append(names, fmt.Sprintf("%d %s", i+1, step.Title))
		painter.parts(step) // gives each label the colour that it keeps in every step
	}
	w.tabs.Active = min(w.tabs.Active, len(names))
	var rows []string
	if w.tabs.Active < len(names) {
		box.TopRight = []ui.Run{ui.In(th.Muted, fmt.Sprintf("step %d of %d", w.tabs.Active+1, len(names)))}
		rows = w.drawStep(painter, signed.Trace[:w.tabs.Active+1], inner, height > 22)
		rows = append(rows, w.drawEarlier(painter, signed.Trace[:w.tabs.Active], inner, height-3-len(rows))...)
	} else {
		rows = w.drawResult(painter, signed, inner)
	}
	content := ui.Frame{Lines: []string{sh.Row(inner, append([]ui.Run{ui.Plain(" ")}, w.tabs.Runs(th, append(names, "→ request"), inner-2, false)...)...)}}
	if example == "" {
		content.Add(drawProblems(sh, w.ws, inner)...)
	}
	w.height = height - 2 - len(content.Lines)
	content.Add(w.scroll.Window(rows, w.height)...)
	box.BottomRight = []ui.Run{ui.In(th.Muted, w.scroll.Mark(len(rows), w.height))}
	return sh.Boxed(box, content, width, height)
}

// paintExample shows an example's credentials, which are in the scheme's file for all to read.
func (w *Walk) paintExample(p *painter) {
	if !w.shell.Privacy.Presenting {
		p.open = true
		p.hide = func(string) [][2]int { return nil }
	}
	for _, v := range w.examples()[w.example-1].Variables {
		if about := service.DescribeKey(v.Value, ""); about != "" {
			p.keys[v.Value] = about
		}
	}
}

// drawStep draws the last of some steps.
func (w *Walk) drawStep(p *painter, steps []eval.Step, width int, airy bool) []string {
	sh, th := w.shell, w.shell.Theme
	step := steps[len(steps)-1]
	const gutter = 11
	var rows []string
	section := func(title string, lines ...line) {
		if airy {
			rows = append(rows, ui.Blank(width))
		}
		labels := labelWidth(lines, width-gutter) + 1
		for _, l := range lines {
			for _, row := range p.draw(l, labels, width-gutter, cmp.Or(l.most, maxRows)) {
				rows, title = append(rows, sh.Row(gutter, ui.In(th.Muted+th.Bold, " "+title))+row), ""
			}
		}
	}
	if airy {
		rows = append(rows, ui.Blank(width))
	}
	rows = append(rows, sh.Prose(width, "", cmp.Or(step.About, "The step "+step.Title+"."))...)
	switch {
	case step.Name == eval.PlainBodyStep:
		section("Body", line{value: p.value(step.Value)})
		return rows
	case step.Name == eval.EncryptedBodyStep:
		section("Input", lastBody(p, steps[:len(steps)-1]))
		if i := slices.IndexFunc(step.Parts, func(part eval.Part) bool { return part.Label == "header" }); i >= 0 {
			section("Header", line{value: p.value(step.Parts[i].Value)})
		}
	case len(step.Parts) > 0:
		section("Input", inputLines(p, step)...)
	case taint.Count(step.Input) > 0:
		section("Input", line{value: p.value(step.Input)})
	}
	operation := p.value(taint.Plain(step.Operation))
	if len(operation.inks) > 0 {
		operation.inks[0] = th.Accent + th.Bold
	}
	section("Operation", line{value: operation})
	section("Output", line{value: p.value(step.Value)})
	return rows
}

// lastBody is the body as some steps have left it.
func lastBody(p *painter, steps []eval.Step) line {
	body := line{most: bodyRows}
	for _, step := range steps {
		if step.Shaping {
			body.value = p.value(step.Value)
		}
	}
	body.value.flat = true
	return body
}

// drawEarlier recalls the steps before this one, if there is room for them.
func (w *Walk) drawEarlier(p *painter, steps []eval.Step, width, room int) []string {
	sh, th := w.shell, w.shell.Theme
	const heading = 3
	if len(steps) == 0 || room-heading < len(steps) {
		return nil
	}
	rows := []string{ui.Blank(width), sh.Row(width, ui.In(th.Muted, " So far "), ui.In(th.Faint, strings.Repeat("─", width-9))), ui.Blank(width)}
	var lines []line
	for i, step := range steps {
		l := line{label: ui.In(th.Muted, fmt.Sprintf("%d %s", i+1, step.Title)), value: p.value(step.Value)}
		l.value.flat = true
		lines = append(lines, l)
	}
	for _, l := range lines {
		rows = append(rows, p.draw(l, labelWidth(lines, width)+1, width, (room-heading)/len(steps))...)
	}
	return rows
}

// inputLines shows each part before it is joined. A part's line breaks are
// marked and not made, so that the parts stay in view together.
func inputLines(p *painter, step eval.Step) []line {
	var lines []line
	for _, part := range step.Parts {
		l := line{label: ui.In(p.ink(part.Label), part.Label), value: p.value(taint.Label(part.Value, part.Label))}
		l.value.flat = true
		if strings.Contains(part.Expression, "|") && l.value.text != "" {
			l.value.annotate("  ← "+part.Expression, p.shell.Theme.Muted)
		}
		lines = append(lines, l)
	}
	return withoutDoubledLabels(lines)
}

func (w *Walk) drawResult(p *painter, signed *eval.Signed, width int) []string {
	shaped := len(signed.Members) > 0 || slices.ContainsFunc(signed.Trace, func(step eval.Step) bool { return step.Shaping })
	words := "The request goes out with these, and with the very bytes that were signed."
	if shaped || signed.Unsigned {
		words = "The request goes out like this. Its file keeps the body as you wrote it."
	}
	rows := append([]string{ui.Blank(width)}, w.shell.Prose(width, "", words)...)
	rows = append(rows, ui.Blank(width))
	rows = append(rows, p.draw(line{value: p.value(taint.Concat(taint.Plain(signed.Request.Method+" "), signed.Request.URL))}, 0, width, maxRows)...)
	for _, h := range signed.Added {
		rows = append(rows, p.draw(p.header(h), 0, width, maxRows)...)
	}
	for _, member := range p.members(signed.Members, w.ws.Preview.Resolved.Scheme.Definition().Batch) {
		rows = append(rows, p.draw(member, 0, width, maxRows)...)
	}
	if shaped {
		rows = append(rows, ui.Blank(width))
		rows = append(rows, p.draw(line{value: p.value(signed.Request.Body)}, 0, width, maxRows)...)
	}
	return rows
}
