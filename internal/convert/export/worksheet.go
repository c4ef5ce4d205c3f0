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
	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/funcs"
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
	worked, stages := workThrough(signed, def)
	var page markdown
	page.introduce(signed, def)
	for i, step := range worked.Trace {
		page.step(i+1, step, stages[step.Name])
	}
	page.conclude(worked)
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
	request.Body = withoutTypedMembers(request.Body, def)
	if slices.Contains(signed.Automatic, "User-Agent") { // the usual one has a version, which changes
		request.Headers = withoutHeaders(request.Headers, "User-Agent")
		request.Headers = append(request.Headers, eval.Header{Name: "User-Agent", Value: taint.Plain("example")})
	}
	return request
}

// withoutTypedMembers empties the members that the scheme would fill from a
// variable or the clock. To the engine, an empty one only marks the place.
func withoutTypedMembers(text taint.Text, def *syntax.Definition) taint.Text {
	for _, output := range def.BodyOutputs {
		body, err := document.Parse(text)
		if err != nil {
			return text // signing reports it
		}
		node, _ := body.Root.Find(output.Name)
		_, isFixed := output.Value.(syntax.Literal)
		if node != nil && !isFixed && !output.Markup {
			text = body.Replace(document.Change{Node: node})
		}
	}
	return text
}

// workThrough signs again to find the values that each step passes through on the
// way to its result, such as an HMAC before it is encoded. It adds a step for each
// to a copy of the scheme. Encryption differs each time, so the whole page must
// come from this one signing.
func workThrough(signed *exchange.Signed, def *syntax.Definition) (worked *eval.Signed, stages map[string][]eval.Step) {
	extended := *def
	extended.Steps = slices.Clone(def.Steps)
	for _, step := range def.Steps {
		head, calls := syntax.Pipeline(step.Value)
		_, named := head.(syntax.StepRef)
		for i, call := range calls {
			if (i > 0 || !named && len(syntax.Children(head)) > 0) && !codegen.Contains(call.Args[0], isRandom) {
				name := fmt.Sprint(step.Name, " ", i)
				extended.Steps = append(extended.Steps, syntax.Step{Name: name, Value: call.Args[0], When: step.When})
			}
		}
	}
	worked, err := eval.New(&extended).Sign(signed.Input, signed.Params)
	if err != nil { // only a vast scheme fails, and goes without
		return &eval.Signed{Request: signed.Request, Trace: signed.Trace, Notes: signed.Notes, Warnings: signed.Warnings}, nil
	}
	stages = map[string][]eval.Step{}
	worked.Trace = slices.DeleteFunc(worked.Trace, func(step eval.Step) bool {
		name, _, isStage := strings.Cut(step.Name, " ")
		if isStage {
			stages[name] = append(stages[name], step)
		}
		return isStage
	})
	return worked, stages
}

func isRandom(e syntax.Expr) bool {
	call, is := e.(*syntax.Call)
	return is && call.Func.Has(funcs.Random)
}

func (m *markdown) introduce(signed *exchange.Signed, def *syntax.Definition) {
	m.paragraph("# " + prose(cmp.Or(def.Title, def.Name)) + ": a worked example")
	m.paragraph(prose(def.About))
	m.paragraph("Give your code these inputs, and compare its values with each step. The first that differs is the mistake. " +
		"The credentials are made up, so no gateway will accept this request.")
	m.paragraph("Lengths are in bytes. In a value, `\\n` is a line feed, `\\r` a carriage return, `\\t` a tab, `\\\\` a backslash " +
		"and `\\xNN` one byte in hex. A line break on this page is never part of a value.")

	if signed.Encrypted {
		m.paragraph("Encryption takes a new random key each time, so your ciphertext will differ. " +
			"Decrypt this one with the key below, and sign this one to compare the steps after it.")
	}
	if def.IsSigned() && def.Reaches(syntax.StepRef(syntax.SignatureStep), isRandom) {
		m.paragraph("With ECDSA or RSA-PSS a signature differs each time. Compare the text that is signed, and verify the signature with the key.")
	}

	m.paragraph("## Inputs")
	params := signed.Params
	var rows [][]string
	var keys []string
	for _, variable := range def.Variables {
		value := params.Variables[variable.Name].Reveal()
		shown := cell(value)
		switch {
		case value == "" && (variable.Key != "" || variable.Default != nil || variable.Name == syntax.PasswordVariable):
			continue
		case variable.Key != "":
			shown = "*below*"
			keys = append(keys, variable.Name)
		}
		rows = append(rows, []string{codeSpan(variable.Name), shown, prose(variable.About)})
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
	for _, name := range keys {
		m.paragraph(codeSpan(name) + " is a published key that guards nothing:")
		m.fence("text", strings.TrimSpace(params.Variables[name].Reveal()))
	}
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

func (m *markdown) conclude(signed *eval.Signed) {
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
