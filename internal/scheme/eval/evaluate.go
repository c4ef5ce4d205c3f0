package eval

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"
	"time"

	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

// workLimit bounds the bytes that one evaluation may handle, beyond a multiple
// of the body: a scheme file from a stranger can double a value at every step.
const workLimit = 16 << 20

// evaluator computes a scheme's values for one request. It does not stop at a
// missing variable or a failed function: it leaves a hole, so that the rest of
// the trace can still be shown.
type evaluator struct {
	*plan
	// request has the body as the steps see it.
	request Request
	url     weburl.URL
	params  Params
	// now is zero if the time of signing is not known.
	now time.Time
	// signing lets header() see the headers that are about to be added.
	signing bool
	// sent holds values read back from the request. They win over computed ones.
	sent map[syntax.Expr]Text
	// required holds optional variables that have become necessary.
	required []string
	// item is the turn of the loop that is being computed.
	item funcs.Pair

	steps []stepResult
	// arguments is a stack for the calls under way, and parts room for the parts of joins.
	arguments []Text
	parts     []Part
	reading   []string // the headers being computed, to catch a cycle
	// parsed is the body that was last taken apart, and made the last signature.
	parsed *document.Document
	made   *madeSignature
	budget int
	outcome
}

// outcome is what went wrong so far.
type outcome struct {
	missing []string
	// reason says why a missing variable could not be worked out from another.
	reason   string
	err      error
	warnings []string
	deferred bool
}

type stepResult struct {
	started, done bool
	// piped is set once the value has gone through a function.
	piped        bool
	parts        []Part
	input, value Text
}

// messageError is a failure that the message caused, and not the params.
type messageError struct{ error }

func (p *plan) evaluator(request Request, url weburl.URL, params Params) evaluator {
	e := evaluator{plan: p, steps: make([]stepResult, len(p.def.Steps))}
	e.begin(request, url, params)
	return e
}

func (e *evaluator) begin(request Request, url weburl.URL, params Params) {
	e.request = request
	e.url = url
	e.params = params
	e.budget = workLimit + 128*taint.Len(request.Body)
}

// forget drops what was computed, after something it may rest on has changed.
func (e *evaluator) forget() {
	clear(e.steps)
	e.missing = nil
}

// fix settles the value of an expression.
func (e *evaluator) fix(x syntax.Expr, text Text) {
	if e.sent == nil {
		e.sent = map[syntax.Expr]Text{}
	}
	e.sent[x] = text
}

func (e *evaluator) fixed(x syntax.Expr) (text Text, found bool) {
	if len(e.sent) == 0 {
		return Text{}, false
	}
	text, found = e.sent[x]
	return text, found
}

func (e *evaluator) fail(name string, err error) Text {
	e.err = cmp.Or(e.err, err)
	return taint.Unknown(name)
}

func (e *evaluator) warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(e.warnings, warning) {
		e.warnings = append(e.warnings, warning)
	}
}

// failure returns what stops the result from being used.
func (e *evaluator) failure() error {
	if e.err != nil || len(e.missing) == 0 {
		return e.err
	}
	var names []string
	for _, v := range e.def.Variables {
		if slices.Contains(e.missing, v.Name) {
			names = append(names, v.Name)
		}
	}
	return &MissingError{Names: names, Reason: e.reason}
}

// tentative computes a value that may fail or have holes without harm.
func (e *evaluator) tentative(x syntax.Expr) (value Text, known bool) {
	before := e.outcome
	value = e.value(x)
	if hasHole(value) {
		// A remembered step would hide its failure from whoever needs it next.
		clear(e.steps)
		e.outcome = before
	}
	return value, !hasHole(value)
}

func hasHole(text Text) bool {
	_, hole := taint.FirstUnknown(text)
	return hole
}

// applies reports whether a condition holds, or might once its holes are filled.
func (e *evaluator) applies(condition syntax.Expr) bool {
	return condition == nil || taint.Len(e.value(condition)) > 0
}

func (e *evaluator) value(x syntax.Expr) Text {
	if value, found := e.fixed(x); found {
		return value
	}
	switch x := x.(type) {
	case syntax.Literal:
		return e.literal(string(x))
	case syntax.Input:
		return e.input(x)
	case syntax.VariableRef:
		return e.variable(string(x))
	case syntax.OptionRef:
		return e.literal(e.option(string(x)))
	case syntax.StepRef:
		return e.step(e.def.StepIndex(string(x))).value
	case syntax.Clock:
		if e.now.IsZero() {
			return e.absent("time", "the scheme signs the time, and none was given")
		}
		return Plain(x.Format(e.now))
	case *syntax.Template:
		return e.template(x)
	case *syntax.Join:
		value, _ := e.join(x)
		return value
	case *syntax.Loop:
		value, _ := e.loop(x)
		return value
	case *syntax.Call:
		if x.Func.Kind == funcs.Special {
			return e.special(x)
		}
		return e.apply(x, e.piped(x))
	}
	panic(fmt.Sprintf("eval: unknown expression %T", x))
}

// absent is the hole for a time or nonce. A verifier reads those from the
// request, and has already reported it if they are not there.
func (e *evaluator) absent(name, message string) Text {
	if e.signing {
		return e.fail(name, errors.New(message))
	}
	return taint.Unknown(name)
}

func (e *evaluator) values(list []syntax.Expr) []Text {
	values := make([]Text, len(list))
	for i, x := range list {
		values[i] = e.value(x)
	}
	return values
}

// spend charges for a value before it is copied or read, and returns a hole in its
// place once the budget is gone.
func (e *evaluator) spend(value Text) Text {
	if e.budget >= 0 {
		e.budget -= funcs.Weight(value)
	}
	if e.budget < 0 {
		const advice = "the scheme's steps grow more than %d MiB beyond the request; look for ones that repeat one another"
		return e.fail("too large", fmt.Errorf(advice, workLimit>>20))
	}
	return value
}

func (e *evaluator) input(input syntax.Input) Text {
	switch input {
	case syntax.Method:
		return e.literal(e.request.Method)
	case syntax.URL:
		return e.url.Text()
	case syntax.Protocol:
		return Plain(e.url.Scheme)
	case syntax.Host:
		return e.header("host")
	case syntax.Hostname, syntax.Port:
		return e.hostPart(input)
	case syntax.Path:
		return e.url.Path
	case syntax.Query:
		return e.url.Query
	case syntax.Target:
		return e.url.Target()
	case syntax.Body:
		return e.request.Body
	case syntax.PlainBody:
		return e.plainBody()
	case syntax.Item:
		return e.item.Name
	case syntax.ItemValue:
		return e.item.Value
	}
	if !e.signing || e.params.Nonce == "" {
		return e.absent("nonce", "the scheme signs a nonce, and none was given")
	}
	return Plain(e.params.Nonce)
}

// plainBody is for a body that has not been shaped or opened; one that has is fixed.
func (e *evaluator) plainBody() Text {
	shaped := e.def.Encrypt != nil || len(e.def.WrapOutputs) > 0
	if shaped && !e.signing && taint.Len(e.request.Body) > 0 {
		return taint.Unknown(string(syntax.PlainBody))
	}
	return e.request.Body
}

func (e *evaluator) hostPart(input syntax.Input) Text {
	host := e.header("host")
	_, port, err := net.SplitHostPort(host.Reveal())
	switch {
	case err != nil && input == syntax.Hostname:
		return host
	case input == syntax.Hostname:
		return taint.Slice(host, 0, strings.LastIndexByte(host.Reveal(), ':'))
	case err == nil:
		return taint.Derive(host, port)
	case e.url.Scheme == "http":
		return Plain("80")
	}
	return Plain("443")
}

func (e *evaluator) step(i int) stepResult {
	definition := &e.def.Steps[i]
	switch known := &e.steps[i]; {
	case known.done:
		return *known
	case known.started:
		return stepResult{value: e.fail(definition.Name, fmt.Errorf("step %s reads a header that is made from it", definition.Name))}
	}
	e.steps[i].started = true
	var result stepResult
	if value, found := e.fixed(e.refs[i]); found {
		result.value = value
	} else if e.applies(definition.When) {
		e.compute(definition.Value, definition.ByCase, &result)
	}
	if definition.Secret {
		result.value = taint.Conceal(result.value)
	}
	result.done = true
	e.steps[i] = result
	return result
}

// compute also notes what is at the head of a step's pipeline, for the trace.
func (e *evaluator) compute(x syntax.Expr, byCase bool, result *stepResult) {
	if byCase {
		x = e.chosen(x)
	}
	if value, found := e.fixed(x); found {
		result.value = value
		return
	}
	switch x := x.(type) {
	case *syntax.Join:
		result.value, result.parts = e.join(x)
		return
	case *syntax.Loop:
		result.value, result.parts = e.loop(x)
		return
	case *syntax.Call:
		if x.Func.Kind != funcs.Special && x.Func.Kind != funcs.KeyReading {
			e.compute(x.Args[0], byCase, result)
			if result.parts == nil && !result.piped {
				result.input = result.value
			}
			result.piped = true
			result.value = e.apply(x, result.value)
			return
		}
	}
	result.value = e.value(x)
}

// chosen follows ifs to the branch that applies, as far as that is known.
func (e *evaluator) chosen(x syntax.Expr) syntax.Expr {
	for {
		call, isCall := x.(*syntax.Call)
		if !isCall || call.Func.Name != "if" {
			return x
		}
		condition := e.value(call.Args[0])
		switch {
		case hasHole(condition):
			return x
		case taint.Len(condition) > 0:
			x = call.Args[1]
		default:
			x = call.Args[2]
		}
	}
}
