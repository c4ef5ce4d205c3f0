package export

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/scheme/codegen"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
)

// worksheet writes a worked example. Every value in it is made up or public, so
// all of them are revealed.
func worksheet(ctx context.Context, session *exchange.Session, request *collections.Request) (Output, error) {
	exportable, err := session.Exportable(ctx, request)
	if err != nil {
		return Output{}, err
	}
	var def *syntax.Definition
	if exportable.Scheme != nil {
		def = exportable.Scheme.Definition()
	}
	// Its fields all differ, so that one in the wrong place shows.
	fixed := exchange.TimeAndSeed{Time: time.Date(2024, time.January, 2, 3, 4, 5, 678e6, time.UTC), Seed: [32]byte{1}}
	signed := exportable.Sign(madeUp(exportable, def), nil, fixed)
	if err := signed.Resolved.Problems.Err(); err != nil {
		return Output{}, err
	}
	if def == nil {
		return Output{}, errors.New("the request has no scheme, so there is no signature to work through; choose one, or give --scheme NAME")
	}
	signed = signed.Resign(exampleInput(signed, def), signed.Params)
	if err := signed.Problems.Err(); err != nil {
		return Output{}, err
	}
	var page markdown
	page.introduce(signed, def)
	stages := stagesOf(signed, def)
	for i, step := range signed.Trace {
		page.step(i+1, step, stages[step.Name])
	}
	page.conclude(signed)
	return Output{Text: page.String()}, nil
}

// exampleInput is the request less the typed fields that would put their own
// time or the user's credentials in place of the example's.
func exampleInput(signed *exchange.Signed, def *syntax.Definition) eval.Request {
	request := signed.Input
	for _, output := range def.Outputs {
		fromVariable := def.Reaches(output.Value, func(e syntax.Expr) bool {
			_, is := e.(syntax.VariableRef)
			return is
		})
		if _, _, typed := typedField(request, output); typed && (fromVariable || goesStale(def, output)) {
			request = withoutField(request, output)
		}
	}
	if slices.Contains(signed.Automatic, "User-Agent") { // the usual one has a version, which changes
		request.Headers = withoutHeaders(request.Headers, "User-Agent")
		request.Headers = append(request.Headers, eval.Header{Name: "User-Agent", Value: taint.Plain("example")})
	}
	return request
}

// stagesOf finds the values that each step passes through on the way to its
// result, such as an HMAC before it is encoded. It adds a step for each to a
// copy of the scheme, so that the engine works them out.
func stagesOf(signed *exchange.Signed, def *syntax.Definition) map[string][]eval.Step {
	extended := *def
	extended.Steps = slices.Clone(def.Steps)
	for _, step := range def.Steps {
		head, calls := syntax.Pipeline(step.Value)
		for i, call := range calls {
			if _, named := head.(syntax.StepRef); i > 0 || !named && len(codegen.Children(head)) > 0 {
				name := fmt.Sprint(step.Name, " ", i)
				extended.Steps = append(extended.Steps, syntax.Step{Name: name, Value: call.Args[0], When: step.When})
			}
		}
	}
	scheme := eval.New(&extended)
	stages := map[string][]eval.Step{}
	if again, err := scheme.Sign(signed.Input, signed.Params); err == nil { // only a vast scheme fails, and goes without
		for _, stage := range again.Trace {
			if name, _, isStage := strings.Cut(stage.Name, " "); isStage {
				stages[name] = append(stages[name], stage)
			}
		}
	}
	return stages
}

func (m *markdown) introduce(signed *exchange.Signed, def *syntax.Definition) {
	m.paragraph("# " + prose(cmp.Or(def.Title, def.Name)) + ": a worked example")
	m.paragraph(prose(def.About))
	m.paragraph("Give your code these inputs, and compare its values with each step. The first that differs is the mistake. " +
		"The credentials are made up, so no gateway will accept this request.")
	m.paragraph("Lengths are in bytes. In a value, `\\n` is a line feed, `\\r` a carriage return, `\\t` a tab, `\\\\` a backslash " +
		"and `\\xNN` one byte in hex. A line break on this page is never part of a value.")

	m.paragraph("## Inputs")
	params := signed.Params
	var rows [][]string
	for _, variable := range def.Variables {
		rows = append(rows, []string{codeSpan(variable.Name), cell(params.Variables[variable.Name].Reveal()), prose(variable.About)})
	}
	for _, option := range def.Options {
		rows = append(rows, []string{codeSpan(option.Name), cell(cmp.Or(params.Options[option.Name], option.Default)), prose(option.About)})
	}
	rows = append(rows, []string{"time", cell(syntax.Clock{Pattern: syntax.ISOMilli}.Format(params.Time)), fmt.Sprintf("Unix time %d, and 678 ms", params.Time.Unix())})
	if def.Uses(func(e syntax.Expr) bool { return e == syntax.TheNonce }) {
		rows = append(rows, []string{"nonce", cell(params.Nonce), "New for every real request"})
	}
	rows = append(rows, []string{"method", cell(signed.Input.Method), ""}, []string{"URL", cell(signed.Input.URL.Reveal()), ""})
	for _, h := range withoutHeaders(signed.Input.Headers, "Host", "User-Agent", "Content-Length") {
		rows = append(rows, []string{prose(h.Name), cell(h.Value.Reveal()), "A header"})
	}
	m.table([]string{"Input", "Value", "Meaning"}, rows)
	m.value("The body", signed.Input.Body.Reveal())
}

func (m *markdown) step(number int, step eval.Step, stages []eval.Step) {
	m.paragraph(fmt.Sprintf("## Step %d: %s", number, prose(step.Title)))
	m.paragraph(prose(step.About))
	if len(step.Parts) > 0 {
		var rows [][]string
		for _, part := range step.Parts {
			value := part.Value.Reveal()
			rows = append(rows, []string{prose(part.Label), cell(part.Expression), strconv.Itoa(len(value)), cell(value)})
		}
		m.table([]string{"Part", "Made from", "Length", "Value"}, rows)
	}
	m.paragraph("Operation: " + codeSpan(step.Operation))
	for _, stage := range stages {
		m.value("The value after "+codeSpan(stage.Operation), stage.Value.Reveal())
	}
	m.value("The result", step.Value.Reveal())
}

func (m *markdown) conclude(signed *exchange.Signed) {
	m.paragraph("## The signed request")
	for _, note := range slices.Concat(signed.Notes, signed.Warnings) {
		m.paragraph(prose(note))
	}
	request := signed.Request
	lines := []string{request.Method + " " + explicit(request.URL.Reveal())}
	for _, h := range withoutHeaders(request.Headers, "Proxy-Authorization") {
		lines = append(lines, h.Name+": "+explicit(h.Value.Reveal()))
	}
	if body := request.Body.Reveal(); isText(body) && body != "" {
		lines = append(lines, "", explicitLines(body))
	}
	m.fence("http", strings.Join(lines, "\n"))
	if !isText(request.Body.Reveal()) {
		m.paragraph("The body follows, as it is given under Inputs.")
	}
}
