package export

import (
	"context"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/scheme/codegen"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/text/printable"
	"sigpost/internal/text/weburl"
	"sigpost/keyring"
)

// plan gathers what the translator needs.
type plan struct {
	codegen.Program
	marks   *marks
	signed  *exchange.Signed
	request eval.Request
	notes   []string
}

func program(ctx context.Context, session *exchange.Session, request *collections.Request, language string) (Output, error) {
	exportable, err := session.Exportable(ctx, request)
	if err != nil {
		return Output{}, err
	}
	p := plan{notes: transportNotes(session.Environment())}
	p.signed, p.marks = resolveWithMarks(exportable, request)
	if err := p.problem(); err != nil {
		return Output{}, err
	}
	p.request, p.Name = p.signed.Input, request.Name
	if exportable.Scheme != nil {
		if p.Scheme, err = codegen.Fold(exportable.Scheme.Definition(), p.signed.Params.Options); err != nil {
			return Output{}, err
		}
		p.readInputs()
		p.settleTyped()
	}
	p.settleAutomatic()
	p.readRequest()
	if url := codegen.Pieces(p.URL); exchange.IsOneVariable(request.URL) && len(url) == 2 && url[1] == syntax.Literal("/") {
		p.URL = url[0] // a secret is the whole URL, and has its own path
	}
	text, err := codegen.Generate(language, p.Program)
	return Output{Text: text, Notes: p.notes}, err
}

// problem leaves out what signing made of the marks, which are no real keys.
// Signing gives no trace at all if an option is wrong.
func (p *plan) problem() error {
	resolved := p.signed.Resolved
	if resolved.Scheme != nil && p.signed.Trace == nil {
		return p.signed.Problems.Err()
	}
	return resolved.Problems.Err()
}

// readInputs leaves an input that has no value to the program's environment.
func (p *plan) readInputs() {
	p.Inputs = map[string]syntax.Expr{}
	for _, input := range p.signed.Resolved.Inputs {
		p.Inputs[input.Name] = codegen.Env(keyring.EnvName(input.From.Name))
		if value := input.From.Value.Reveal(); value != "" {
			p.Inputs[input.Name] = p.marks.read(value)
		}
	}
}

// settleTyped decides between the scheme's outputs and the fields that the user
// typed in their place.
func (p *plan) settleTyped() {
	var outputs []syntax.Output
	for _, output := range p.Scheme.Outputs {
		name, value, typed := typedField(p.request, output)
		given := p.marks.readHeader(value.Reveal())
		_, literal := given.(syntax.Literal)
		switch {
		case !typed:
		case goesStale(p.Scheme, output):
			p.request = withoutField(p.request, output)
			p.notes = append(p.notes, printable.Line("the "+name+" that is typed in the request is left out; the program makes a new one"))
		case literal && holdsSecret(p.Scheme, output):
			p.request = withoutField(p.request, output)
			p.notes = append(p.notes, printable.Line("the "+name+" that is typed in the request holds a secret; the program makes it from its environment"))
		case output.Default || p.learn(output.Value, given):
			output.Default = true
		default:
			continue // what was typed stands, and the variables behind it are not needed
		}
		outputs = append(outputs, output)
	}
	p.Scheme.Outputs = outputs
}

// learn gives a variable the value that was typed for it, as the engine does, if
// the output is that variable with at most some fixed text before it.
func (p *plan) learn(form, given syntax.Expr) bool {
	want, got := codegen.Pieces(form), slices.Clone(codegen.Pieces(given))
	if prefix, fixed := want[0].(syntax.Literal); fixed {
		start, _ := got[0].(syntax.Literal)
		rest, matches := strings.CutPrefix(string(start), string(prefix))
		if !matches {
			return false
		}
		want, got[0] = want[1:], syntax.Literal(rest)
	}
	if len(want) != 1 {
		return false
	}
	variable, isVariable := want[0].(syntax.VariableRef)
	if isVariable {
		p.Inputs[string(variable)] = codegen.Concat(got...)
	}
	return isVariable
}

// settleAutomatic leaves Host, User-Agent and Content-Length to the language's
// client, unless the signature may depend on them.
func (p *plan) settleAutomatic() {
	reads := func(name string) bool { return p.Scheme != nil && codegen.Reads(p.Scheme, name) }
	automatic := func(name string) bool { return slices.Contains(p.signed.Automatic, name) }
	url, _ := weburl.Split(p.request.URL)
	host := url.Host.Reveal()
	if automatic("Host") && !hasDefaultPort(url) && host == strings.ToLower(host) {
		p.request.Headers = withoutHeaders(p.request.Headers, "Host")
		if reads("Host") {
			p.Scheme.Outputs = slices.Insert(p.Scheme.Outputs, 0, syntax.Output{Name: "Host", Value: syntax.Host, Default: true})
		}
	}
	if automatic("User-Agent") && !reads("User-Agent") {
		p.request.Headers = withoutHeaders(p.request.Headers, "User-Agent")
	}
	p.request.Headers = withoutHeaders(p.request.Headers, "Content-Length")
	if reads("Content-Length") {
		takesBody := codegen.Call("is", syntax.Method, syntax.Literal("POST"), syntax.Literal("PUT"), syntax.Literal("PATCH"))
		p.Scheme.Outputs = slices.Insert(p.Scheme.Outputs, 0, syntax.Output{
			Name: "Content-Length", Value: codegen.Call("length", syntax.Body), When: codegen.Call("or", syntax.Body, takesBody),
		})
	}
}

// readRequest joins repeated headers with commas, which is how they are signed.
func (p *plan) readRequest() {
	p.Method = p.request.Method
	p.URL, p.Body = p.marks.read(p.request.URL.Reveal()), p.marks.read(p.request.Body.Reveal())
	for _, h := range p.request.Headers {
		value := p.marks.readHeader(h.Value.Reveal())
		i := slices.IndexFunc(p.Headers, func(other codegen.Header) bool { return strings.EqualFold(other.Name, h.Name) })
		if i < 0 {
			p.Headers = append(p.Headers, codegen.Header{Name: h.Name, Value: value})
			continue
		}
		p.Headers[i].Value = codegen.Concat(p.Headers[i].Value, syntax.Literal(","), value)
		p.notes = append(p.notes, "the repeated header "+h.Name+" is sent as one, with its values joined by commas")
	}
}
