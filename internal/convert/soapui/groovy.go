package soapui

import (
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/script"
)

// host connects a Groovy script to the properties around it.
type host struct {
	*scope
	where string
}

func (s *scope) parse(source, where string) *script.Script {
	return script.Parse(source, script.Groovy, host{s, where})
}

func (h host) Expand(text string) string { return h.expand(text, h.where) }

// Variable reads the owner from its end: testRunner.testCase.testSuite is the suite.
func (h host) Variable(owner script.Chain, property string) string {
	last := owner.Last()
	step, isCall := last.Arg(0).Text()
	if !isCall {
		step = last.Name // of testSteps["name"]
	}
	if found := h.test.propertyStep(step); found != nil {
		return found.variable(property)
	}
	kind := strings.TrimPrefix(last.Name, "get")
	if strings.Contains(strings.ToLower(kind), "global") {
		kind = "Project"
	}
	if !slices.Contains([]string{"project", "testsuite", "testcase"}, strings.ToLower(kind)) {
		return h.search(property)
	}
	return h.named(kind).variable(property)
}

// readScript converts a script that runs before the later requests. A signing
// script also serves earlier ones that no other has signed, since Visa's guide
// has it run by hand from below its request.
func (s *scope) readScript(source, where string, later, earlier []*collections.Request) {
	if strings.TrimSpace(source) == "" {
		return
	}
	code := s.parse(source, where)
	if s.signers.Offer(code, where, append(s.signers.Unsigned(earlier), later...)) {
		return
	}
	lost := code.Convert(func(statement script.Statement) bool {
		return s.test != nil && responseScript{s.test, code, earlier, nil}.convert(statement) || s.convertSetting(code, statement, where, later)
	})
	if lost != "" {
		s.Skip(where, "the Groovy script, %s; any property that it set keeps its saved value", lost)
	}
	if code.Steers() {
		s.WarnOfFlow(where)
	}
}

// setting returns the property that a statement sets, and the value it is given.
func (s *scope) setting(code *script.Script, e script.Expr) (name string, value script.Expr, ok bool) {
	if sides := e.Split("="); len(sides) == 2 {
		if target, ok := sides[0].Chain().Cut("context"); ok && len(target) == 1 {
			return s.search(target[0].Name), sides[1], true
		}
	}
	return code.Setting(e.Chain())
}

// convertSetting turns a plain setPropertyValue into a variable on each later
// request that uses it.
func (s *scope) convertSetting(code *script.Script, statement script.Statement, where string, later []*collections.Request) bool {
	name, e, ok := s.setting(code, statement.Expr)
	if !ok || len(statement.Guards) > 0 {
		return false
	}
	value, ok := code.Value(e)
	return ok && s.assign(name, value, later, where)
}

// assign is [draft.Draft.Assign], which reaches no further than the later requests.
func (s *scope) assign(name, value string, later []*collections.Request, where string) bool {
	if !s.Assign(name, value, later, where) {
		return false
	}
	for above := s.parent; above != nil; above = above.parent {
		if above.holder != s.holder && above.taken[name] {
			s.Warn(where, "the new value of %s now holds only here; later test cases see its saved one", name)
		}
	}
	return true
}
