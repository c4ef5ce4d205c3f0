package postman

import (
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/script"
)

// carriedValue is what a script of an earlier request left in a variable.
type carriedValue struct {
	value string
	// sender is the first request to send it, once there is one.
	sender *collections.Request
}

// tests is what the test scripts of a folder or request come to.
type tests struct {
	// expected has only Checks and Captures.
	expected collections.Request
	sets     []collections.Variable
	// taken has a name for each setting that was converted, and lost the others.
	taken []string
	lost  []lostValue
}

// readScripts converts the scripts at and below n, in the order that they run.
func (r *reader) readScripts(n *node, inherited []*tests) {
	own := &tests{}
	for _, event := range n.events() {
		text := scriptOf(event)
		kind := strings.Replace(event.Text("listen"), "prerequest", "pre-request", 1)
		r.where = imported.Within(n.where, kind+" script")
		code := script.Parse(text, script.JavaScript, r)
		if kind != "test" && !isDisabled(event) && script.Mentions(text, "sendRequest") && !r.isWatched(n, text) {
			// Running it may not get as far as the request, as when a saved token looks fresh.
			for _, lost := range r.lostSettings(code, text, nil) {
				r.lost[lost.name] = lost
			}
		}
		switch {
		case len(code.Statements) == 0:
		case isDisabled(event):
			r.signers.Inspect(code)
			r.Skip(r.where, "the script, which is disabled")
		case kind == "test":
			r.signers.Inspect(code)
			own.taken = nil
			r.convert(code, func(s script.Statement) bool { return own.add(code, s, n.item.Request != nil) })
			own.lost = append(own.lost, r.lostSettings(code, text, own.taken)...)
		case r.isWatched(n, text):
			if slices.ContainsFunc(n.requests(), func(request *collections.Request) bool { return request.HeldBack != "" }) {
				r.signers.Inspect(code)
			}
		case r.signers.HoldIfIdle(text, r.jobsOf(n)):
			r.signers.Inspect(code)
		default:
			r.signers.Inspect(code)
			lost := code.Convert(func(s script.Statement) bool { return r.prepare(code, s, n) })
			if lost != "" && !r.carry(n) {
				r.reportLost(code, lost)
			}
		}
	}
	inherited = append(slices.Clip(inherited), own)
	if request := n.item.Request; request != nil {
		r.useCarried(n)
		if len(r.lost) > 0 {
			r.holdIfLost(n)
		}
		r.applyTests(request, inherited)
	}
	for _, child := range n.children {
		r.readScripts(child, inherited)
	}
	for _, lost := range n.lost {
		r.lost[lost.name] = lost
	}
}

func (n *node) requests() []*collections.Request {
	if n.item.Request != nil {
		return []*collections.Request{n.item.Request}
	}
	return n.item.Folder.Requests()
}

// convert reports the lines of the statements that one cannot convert.
func (r *reader) convert(code *script.Script, one func(script.Statement) bool) {
	if lost := code.Convert(one); lost != "" {
		r.reportLost(code, lost)
	}
}

func (r *reader) reportLost(code *script.Script, lost string) {
	r.Skip(r.where, "%s", lost)
	if code.Steers() {
		r.WarnOfFlow(r.where)
	}
}

// prepare converts a statement of a pre-request script.
func (r *reader) prepare(code *script.Script, s script.Statement, n *node) bool {
	if len(s.Guards) > 0 {
		return false
	}
	if s.Expr.Chain().Path() == "pm.execution.skipRequest" {
		for _, request := range n.requests() {
			request.Skip = true
		}
		return true
	}
	if header, e, ok := script.HeaderSetting(s.Expr.Chain()); ok {
		value, known := code.Value(e)
		for _, request := range r.unsettled(n) {
			if h := imported.Header(request, header); h != nil && known {
				h.Value = value
			} else if known {
				imported.DefaultHeader(request, header, value)
			}
		}
		return known
	}
	name, e, _ := code.Setting(s.Expr.Chain())
	value, ok := code.Value(e)
	if !ok || strings.Contains(value, imported.Ref(name)) {
		return false
	}
	if n.item.Request != nil {
		imported.Define(&n.item.Request.Variables, name, value)
		r.carried[name] = carriedValue{value, n.item.Request}
		delete(r.lost, name)
		return true
	}
	imported.Define(&n.item.Folder.Variables, name, value)
	delete(r.carried, name)
	delete(r.lost, name)
	if r.Root.Items[len(r.Root.Items)-1] == n.item { // the collection's script overwrites what an environment saved
		for i := range r.Environments {
			env := &r.Environments[i]
			env.Variables = slices.DeleteFunc(env.Variables, func(v collections.Variable) bool { return v.Name == name })
		}
	}
	return true
}

// useCarried gives a request the values that earlier requests' scripts set. One
// that is drawn is drawn once, by the first request that sends it.
func (r *reader) useCarried(n *node) {
	request := n.item.Request
	for _, name := range (imported.Level{Defaults: &request.Defaults, Item: n.item}).Uses() {
		carried, isCarried := r.carried[name]
		switch {
		case !isCarried || carried.sender == request:
		case carried.sender != nil && strings.Contains(carried.value, "{{$"):
			imported.AddCapture(carried.sender, collections.Capture{Name: name, Source: collections.FromSent})
		default:
			imported.Define(&request.Variables, name, carried.value)
			r.carried[name] = carriedValue{carried.value, request}
		}
	}
}

func (r *reader) applyTests(request *collections.Request, all []*tests) {
	for _, t := range all {
		for _, c := range t.expected.Checks {
			imported.AddCheck(request, c)
		}
		for _, c := range t.expected.Captures {
			imported.AddCapture(request, c)
			delete(r.carried, c.Name)
			delete(r.lost, c.Name)
		}
		for _, v := range t.sets {
			r.carried[v.Name] = carriedValue{value: v.Value}
			delete(r.lost, v.Name)
		}
		for _, lost := range t.lost {
			r.lost[lost.name] = lost
			delete(r.carried, lost.name)
		}
	}
}

// add converts a statement of a test script. A condition is dropped only around
// a request's own capture, where it usually asks whether the request succeeded.
func (t *tests) add(code *script.Script, s script.Statement, ofRequest bool) bool {
	conditional := false
	for _, head := range s.Guards {
		if conditional = conditional || head.Starts("if"); !head.Starts("pm.test", "try", "if") {
			return false
		}
	}
	e := s.Expr
	if chain := e.Chain(); chain.Path() == "pm.test" { // with an arrow function and no braces
		arrow := chain.Last().Arg(1).Split("=>")
		if len(arrow) != 2 {
			return false
		}
		e = arrow[1]
	}
	if name, value, ok := code.Setting(e.Chain()); ok && (ofRequest || !conditional) {
		converted := t.addSetting(code, name, value, conditional)
		if converted {
			t.taken = append(t.taken, name)
		}
		return converted
	}
	checks := readAssertion(code, e)
	return !conditional && len(checks) > 0 &&
		!slices.ContainsFunc(checks, func(c collections.Check) bool { return !imported.AddCheck(&t.expected, c) })
}

func (t *tests) addSetting(code *script.Script, name string, value script.Expr, conditional bool) bool {
	if from, ok := readSubject(code, value); ok {
		return !from.IsLength && imported.AddCapture(&t.expected, collections.Capture{Name: name, Source: from.Source, Path: from.Path})
	}
	text, known := code.Value(value)
	if !known || conditional || strings.Contains(text, imported.Ref(name)) {
		return false
	}
	imported.Define(&t.sets, name, text)
	return true
}
