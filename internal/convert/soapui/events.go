package soapui

import (
	"maps"
	"slices"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/script/groovy"
)

// writeKind says where a property's new value comes from.
type writeKind int

const (
	// assigned is a text that is known, with references.
	assigned writeKind = iota
	captured
	// computed takes running a script.
	computed
	// leftOut is set by something that was not carried over.
	leftOut
)

// write is a property being given a value.
type write struct {
	name  string
	owner *scope
	kind  writeKind
	// value is that of an assigned one. For one that is left out, it says by what.
	value     string
	isCertain bool
	// isDraw marks a variable that stands for a local of a script.
	isDraw bool
	// isResult marks the value of a Groovy step.
	isResult bool
}

// meets reports whether another write sets or uses the same variable.
func (w write) meets(other write) bool {
	return other.name == w.name || slices.Contains(references(other.value), w.name)
}

// event is a write, a script that may have to be run, or the call of a test case.
// SoapUI's properties change as a run goes on, so what a request sends depends on
// the last write before it.
type event struct {
	write
	script *groovyScript
	// callee is the id of a test case that is called.
	callee string
	where  string
	// scope is where it happens.
	scope *scope
	// users are the requests that send an assigned value, in order.
	users []user
}

type user struct {
	*step
	// isLate is set if what the value refers to has changed by then.
	isLate bool
}

// happen adds an event. A later test case sees only what is written to its suite or project.
func (s *scope) happen(e *event) {
	e.scope = s
	if s.test != nil {
		s.test.events = append(s.test.events, e)
	}
	if s.test == nil || !s.test.isOff && e.reachesOut() {
		s.outer = append(s.outer, e)
		if e.isLocal() && !e.isResult {
			s.test.handedOn = append(s.test.handedOn, e.name)
		}
	}
	s.events = append(s.events, e)
}

// isLocal reports whether an assigned value refers to what only its own test case has.
func (e *event) isLocal() bool {
	return e.kind == assigned && e.scope.test != nil && slices.ContainsFunc(references(e.value), func(name string) bool {
		_, isCaptured := e.scope.test.implicit[name]
		return e.scope.taken[name] && !isCaptured
	})
}

func (e *event) reachesOut() bool {
	if e.script == nil {
		return e.owner == nil || e.owner.test == nil
	}
	isOuter := func(w write) bool { return w.owner.test == nil }
	isOuterScope := func(s *scope) bool { return s.test == nil }
	return slices.ContainsFunc(e.script.writes, isOuter) || slices.ContainsFunc(e.script.writesAny, isOuterScope) || len(e.script.foreign) > 0
}

// leaveOut records that something which is not carried over sets a property.
func (s *scope) leaveOut(owner *scope, property, what, where string) {
	s.happen(&event{write: write{name: owner.variable(property), owner: owner, kind: leftOut, value: what}, where: where})
}

// link is a script that a request depends on, and the variables that it wants of it.
type link struct {
	script *groovyScript
	wanted []string
	// isDirect is set if the script may also change the request itself.
	isDirect bool
	// paste is set if the script only shows a header's value.
	paste groovy.Paste
}

// tracer goes back from a request through the events before it.
type tracer struct {
	*step
	// needed holds the variables whose last write is yet to be found. It is false
	// for one that only a check uses.
	needed map[string]bool
	// changed holds the variables that are written between here and the request.
	changed map[string]bool
	// links is in reverse order.
	links []link
}

// trace finds what a request depends on.
func (s *step) trace() {
	t := &tracer{step: s, needed: map[string]bool{}, changed: map[string]bool{}}
	sent := *s.request
	sent.Checks = nil
	for _, name := range (imported.Level{Defaults: &sent.Defaults, Item: collections.Item{Request: &sent}}).Sends() {
		t.need(name, true)
	}
	for _, name := range (imported.Level{Defaults: &sent.Defaults, Item: collections.Item{Request: s.request}}).Uses() {
		t.need(name, false)
	}
	for _, name := range s.handsOn {
		t.need(name, false)
	}
	for _, handler := range slices.Backward(s.handlers()) {
		t.passScript(handler)
	}
	for _, e := range slices.Backward(s.before) {
		t.pass(e)
	}
	for _, e := range slices.Backward(s.outerBefore) {
		t.pass(e)
	}
	slices.Reverse(t.links)
	s.links = slices.Concat(t.links, t.signedByHand())
	if len(s.links) == 0 {
		s.links = s.pastedByHand()
	}
	slices.SortStableFunc(s.links, func(a, b link) int { return int(a.script.role) - int(b.script.role) })
}

func (t *tracer) need(name string, isSent bool) {
	if wasSent, known := t.needed[name]; known && (wasSent || !isSent) {
		return
	}
	t.needed[name] = isSent
	if what, isGap := t.scope.gaps[name]; isGap && isSent {
		t.holdBack("it uses " + what)
	}
	if code := t.scope.inlines[name]; code != nil && isSent {
		t.link(link{script: code, isDirect: true})
	}
	for _, other := range references(t.scope.savedValue(name)) {
		t.need(other, isSent)
	}
}

func (t *tracer) holdBack(reason string) { t.scope.HoldBack(t.request, "%s", reason) }

func (t *tracer) link(l link) {
	t.links = append(t.links, l)
	for _, name := range slices.Sorted(maps.Keys(l.script.reads)) {
		t.need(name, true)
	}
}

// sees reports whether the request is within a scope.
func (t *tracer) sees(owner *scope) bool {
	for s := t.scope; s != nil; s = s.parent {
		if s.holder == owner.holder {
			return true
		}
	}
	return false
}

func (t *tracer) pass(e *event) {
	switch {
	case e.script != nil:
		t.passScript(e.script)
	case e.callee != "":
		t.passCall(e)
	case t.sees(e.owner):
		t.passWrite(e)
	}
}

func (t *tracer) passWrite(e *event) {
	isSent, isNeeded := t.needed[e.name]
	t.changed[e.name] = true
	if !isNeeded {
		return
	}
	delete(t.needed, e.name)
	switch e.kind {
	case leftOut:
		if isSent {
			t.holdBack("its " + e.name + " comes from " + e.value + ", which was left out")
		}
	case assigned:
		names := references(e.value)
		isLate := slices.ContainsFunc(names, func(name string) bool { return t.changed[name] })
		e.users = append(e.users, user{t.step, isLate || e.scope.test != t.test && e.isLocal()})
		for _, name := range names {
			t.need(name, isSent)
		}
	}
}

// passCall holds the request back if it needs what a called test case sets for the others.
func (t *tracer) passCall(call *event) {
	callee := t.scope.casesByID[call.callee]
	if callee == nil {
		return
	}
	for _, e := range callee.events {
		writes := []write{e.write}
		if e.script != nil {
			writes = e.script.writes
		}
		for _, w := range writes {
			if w.owner != nil && w.owner.test == nil && t.sees(w.owner) && t.needed[w.name] {
				t.holdBack("its " + w.name + " comes from the call of another test case, which was left out")
			}
		}
	}
}

// wantedOf returns the needed variables that a script may set.
func (t *tracer) wantedOf(g *groovyScript) []string {
	var wanted []string
	for _, w := range g.writes {
		if t.sees(w.owner) && t.needed[w.name] {
			wanted = append(wanted, w.name)
		}
	}
	if len(g.writesAny)+len(g.foreign) == 0 {
		return wanted
	}
	for _, owner := range t.scope.visible() {
		for property, name := range owner.variables {
			if t.needed[name] && (slices.Contains(g.writesAny, owner) || g.setsFromAfar(owner, property)) {
				wanted = append(wanted, name)
			}
		}
	}
	slices.Sort(wanted)
	return slices.Compact(wanted)
}

func (t *tracer) passScript(g *groovyScript) {
	l := link{script: g, isDirect: g.mayChange(t.step) && t.sees(g.home)}
	l.wanted = t.wantedOf(g)
	for _, w := range g.writes {
		if t.sees(w.owner) {
			t.changed[w.name] = true
		}
		if t.sees(w.owner) && w.isCertain {
			delete(t.needed, w.name)
		}
	}
	if l.isDirect || len(l.wanted) > 0 {
		t.link(l)
	}
}

// assignValues gives each request the values that it finds assigned, as variables of its own.
// One that is drawn for several is defined on the first, and captured as that sends it.
func (p *project) assignValues() {
	for _, e := range p.events {
		isShared := len(e.users) > 1 && (isDrawn(e.value) || slices.ContainsFunc(e.users, func(u user) bool { return u.isLate }))
		isKept := false
		for _, u := range e.users {
			isSentAlone := u.source.isDisabled() || u.test.isOff && u.test != e.scope.test
			switch {
			case isKept && !isSentAlone:
			case u.isLate:
				p.HoldBack(u.request, "its %s is set at %s from a value that changes before it is sent", e.name, e.where)
			default:
				imported.Define(&u.request.Variables, e.name, e.value)
				if isShared && !isSentAlone {
					isKept = imported.AddCapture(u.request, collections.Capture{Name: e.name, Source: collections.FromSent})
				}
			}
		}
	}
}
