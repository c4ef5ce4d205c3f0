package export

import (
	"context"
	"errors"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/scheme/codegen"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/printable"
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

func program(ctx context.Context, session *exchange.Session, request *collections.Request, options Options) (Output, error) {
	exportable, err := session.Exportable(ctx, request)
	if err != nil {
		return Output{}, err
	}
	p := &plan{}
	p.signed, p.marks = resolveWithMarks(exportable, request)
	if err := p.problem(); err != nil {
		return Output{}, err
	}
	p.request = p.signed.Input
	if exportable.Scheme != nil {
		err = p.fold(exportable.Scheme.Definition(), options, keyedSteps(ctx, session, request, exportable.Scheme.Definition()))
	} else if options.Side == Verifier {
		err = errors.New("the request has no scheme, so there is nothing to verify; choose one, or give --scheme NAME")
	}
	if err != nil {
		return Output{}, err
	}
	verifier := p.Scheme != nil && p.Scheme.Verifier
	if !verifier {
		p.notes = append(p.notes, transportNotes(session.Environment())...)
		if p.signed.Encrypted && p.signed.Request.Body.Reveal() == p.request.Body.Reveal() {
			return Output{}, errors.New("the body is encrypted already, and a program would encrypt it again; give the plain one")
		}
		p.example(request)
	}
	if options.Tolerance != 0 && !verifier {
		return Output{}, errors.New("a tolerance is for a verifier; give --verifier too")
	}
	printed, err := codegen.Generate(options.Format, p.Program)
	return Output{Text: printed.Source, File: printed.File, Notes: append(p.notes, printed.Libraries...)}, err
}

func (p *plan) fold(def *syntax.Definition, options Options, steps map[string]string) (err error) {
	contentType, _ := p.request.Header("Content-Type")
	p.Scheme, err = codegen.Fold(def, codegen.Settings{
		Options:     p.signed.Params.Options,
		Verifier:    options.Side == Verifier || options.Side == Usual && def.Callback,
		Tolerance:   options.Tolerance,
		Steps:       steps,
		Body:        p.request.Body.Reveal(),
		ContentType: contentType.Reveal(),
	})
	if err != nil {
		return err
	}
	if options.Side == Usual && def.Callback {
		p.notes = append(p.notes, "only the vendor sends these messages, so this is their verifier; --verifier=false gives a sender")
	}
	p.readInputs()
	return nil
}

// keyedSteps works out, with the user's real key, the steps that go by its type.
// Without the key it returns none of them, and the translator says what is missing.
func keyedSteps(ctx context.Context, session *exchange.Session, request *collections.Request, def *syntax.Definition) map[string]string {
	names := codegen.KeyedSteps(def)
	if len(names) == 0 {
		return nil
	}
	signed, _ := session.Prepare(ctx, request, exchange.TimeAndSeed{}) // its trace goes as far as it can
	steps := map[string]string{}
	for _, step := range signed.Trace {
		if _, hole := taint.FirstUnknown(step.Value); slices.Contains(names, step.Name) && !hole && !taint.HasSecret(step.Value) {
			steps[step.Name] = step.Value.Reveal()
		}
	}
	return steps
}

// example makes the request into the one that the program sends.
func (p *plan) example(request *collections.Request) {
	p.Name = request.Name
	if p.Scheme != nil {
		p.settleTyped()
	}
	if p.Scheme != nil && len(p.Scheme.WrapOutputs) > 0 && len(p.Scheme.BodyOutputs) == 0 {
		p.request.Body = p.signed.PlainBody // it may have been typed with its wrapper
	}
	p.settleAutomatic()
	p.readRequest()
	if url := codegen.Pieces(p.URL); exchange.IsOneVariable(request.URL) && len(url) == 2 && url[1] == syntax.Literal("/") {
		p.URL = url[0] // a secret is the whole URL, and has its own path
	}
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

// readInputs leaves an input that has no value to the program's environment, and
// so a key too, unless it is plainly public.
func (p *plan) readInputs() {
	p.Inputs = map[string]syntax.Expr{}
	for _, input := range p.signed.Resolved.Inputs {
		p.Inputs[input.Name] = codegen.Env(keyring.EnvName(input.From.Name))
		value := input.From.Value.Reveal()
		isPublic := strings.HasPrefix(value, "-----BEGIN ") && !strings.Contains(value, "PRIVATE")
		if value != "" && (isPublic || !p.Scheme.IsKey(syntax.VariableRef(input.Name))) {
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
		case goesStale(&p.Scheme.Definition, output):
			p.request = withoutField(p.request, output)
			p.notes = append(p.notes, printable.Line("the "+name+" that is typed in the request is left out; the program makes a new one"))
		case literal && holdsSecret(&p.Scheme.Definition, output):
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
	want := codegen.Pieces(form)
	got := slices.Clone(codegen.Pieces(given))
	if prefix, fixed := want[0].(syntax.Literal); fixed {
		start, _ := got[0].(syntax.Literal)
		rest, matches := strings.CutPrefix(string(start), string(prefix))
		if !matches {
			return false
		}
		want = want[1:]
		got[0] = syntax.Literal(rest)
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

// settleAutomatic leaves Host and Content-Length to the language's client, and
// User-Agent too unless the signature may depend on it.
func (p *plan) settleAutomatic() {
	left := []string{"Content-Length"}
	if slices.Contains(p.signed.Automatic, "Host") {
		left = append(left, "Host")
	}
	if slices.Contains(p.signed.Automatic, "User-Agent") && (p.Scheme == nil || !codegen.Reads(&p.Scheme.Definition, "User-Agent")) {
		left = append(left, "User-Agent")
	}
	p.request.Headers = withoutHeaders(p.request.Headers, left...)
}

// readRequest joins repeated headers with commas, which is how they are signed.
func (p *plan) readRequest() {
	p.Method = p.request.Method
	p.URL = p.marks.read(p.request.URL.Reveal())
	p.Body = p.marks.read(p.request.Body.Reveal())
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
