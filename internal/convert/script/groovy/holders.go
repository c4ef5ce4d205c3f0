package groovy

import (
	"slices"
	"strings"

	"sigpost/internal/convert/script/world"
)

// properties is the store behind getPropertyValue and its kin.
type properties struct {
	names []string
	get   func(name string) value
	set   func(name string, v value)
}

func (m *machine) propertiesOf(scope string) properties {
	return properties{
		names: m.place.Properties[scope],
		get:   func(name string) value { return m.get(scope, name) },
		set:   func(name string, v value) { m.set(scope, name, v) },
	}
}

// named returns SoapUI's TestProperty.
func (p properties) named(name string) value {
	return &helper{"TestProperty", func(c *call) value {
		switch c.name {
		case "getName":
			return name
		case "getValue":
			return p.get(name)
		case "setValue":
			p.set(name, c.arg(0))
			return nil
		}
		return unknown
	}}
}

// byName is a map whose members are made when they are asked for.
type byName struct {
	names []string
	make  func(name string) value
}

func (b *byName) className() string { return "Map" }

func (b *byName) property(_ *machine, name string) value { return b.make(name) }

func (b *byName) all(*machine) []value {
	var entries []value
	for _, name := range b.names {
		entries = append(entries, &entry{name, b.make(name)})
	}
	return entries
}

func (b *byName) invoke(c *call) value {
	if c.name == "getAt" || c.name == "get" {
		return b.make(c.text(0))
	}
	return (&dict{}).like(c.machine, b.all(c.machine)).invoke(c)
}

func (p properties) invoke(c *call) value {
	switch c.name {
	case "getPropertyValue":
		return p.get(c.text(0))
	case "setPropertyValue":
		p.set(c.text(0), c.arg(1))
		return nil
	case "hasProperty":
		return p.get(c.text(0)) != nil
	case "getProperty", "addProperty":
		return p.named(c.text(0))
	case "removeProperty":
		p.set(c.text(0), nil)
		return nil
	case "getProperties":
		return &byName{p.names, p.named}
	case "getPropertyNames":
		return listOfTexts(p.names)
	case "getPropertyCount":
		return int32(len(p.names))
	case "getPropertyList":
		return c.method(&byName{p.names, p.named}, "values")
	case "getPropertyAt":
		c.checkRange(c.int(0), c.int(0)+1, len(p.names))
		return p.named(p.names[c.int(0)])
	}
	return unknown
}

// holder is the project, a test suite or a test case. The scope of one that the
// script is not in is empty.
type holder struct{ scope, kind, name string }

func (m *machine) holder(scope string) *holder {
	name := map[string]string{ProjectScope: m.place.Project, SuiteScope: m.place.Suite, CaseScope: m.place.Case}[scope]
	return &holder{scope, scope, name}
}

func (h *holder) className() string { return h.kind }

func (h *holder) child(m *machine, kind, name string) value {
	if own := m.holder(kind); own.name == name && h.scope != "" {
		return own
	}
	return &holder{kind: kind, name: name}
}

func (h *holder) invoke(c *call) value {
	switch c.name {
	case "getName", "getLabel":
		return h.name
	case "getProject":
		return c.holder(ProjectScope)
	case "getTestSuiteByName", "getTestCaseByName":
		return h.child(c.machine, c.name[len("get"):len(c.name)-len("ByName")], c.text(0))
	case "getTestSuites", "getTestCases":
		kind := c.name[len("get") : len(c.name)-1]
		return &helper{"Map", func(c *call) value {
			if c.name != "getAt" && c.name != "get" {
				return unknown
			}
			return h.child(c.machine, kind, c.text(0))
		}}
	case "getTestStepByName":
		return h.step(c.machine, c.text(0))
	case "getTestSteps":
		steps := &byName{make: func(name string) value { return h.step(c.machine, name) }}
		for _, s := range c.steps {
			steps.names = append(steps.names, s.Name)
		}
		return steps
	case "run":
		c.refuse(world.Network, "it runs another test case")
	}
	if h.scope == "" {
		return c.lacks("%s() on another %s", c.name, h.kind)
	}
	if result := h.navigate(c); result != unknown {
		return result
	}
	return c.propertiesOf(h.scope).invoke(c)
}

func (h *holder) navigate(c *call) value {
	steps := &list{}
	for _, s := range c.steps {
		steps.items = append(steps.items, s)
	}
	switch c.name {
	case "getTestSuite":
		return c.holder(SuiteScope)
	case "getParent":
		return c.holder(map[string]string{CaseScope: SuiteScope, SuiteScope: ProjectScope}[h.scope])
	case "getTestStepList":
		return steps
	case "getTestStepAt":
		return c.method(steps, "get", c.arg(0))
	case "getTestStepCount":
		return int32(len(steps.items))
	case "getIndexOfTestStep":
		return c.method(steps, "indexOf", c.arg(0))
	case "getTestStepIndexByName":
		return int32(slices.Index(c.steps, c.stepNamed(c.text(0))))
	case "getTestStepsOfType":
		class := lastName(c.show(c.arg(0)))
		steps.items = slices.DeleteFunc(steps.items, func(s value) bool { return !s.(*step).isA(class) })
		return steps
	}
	return unknown
}

// step returns a step by name, or nil. Of another test case, it has only those that scripts call.
func (h *holder) step(m *machine, name string) value {
	if h.scope == "" {
		return &step{Step: Step{Name: name, Kind: "elsewhere"}}
	}
	if found := m.stepNamed(name); found != nil {
		return found
	}
	return nil
}

// step is a test step. Its message is nil unless it sends a request.
type step struct {
	Step
	message *world.Request
	result  value
}

func (m *machine) makeSteps() {
	for _, described := range m.place.Steps {
		m.steps = append(m.steps, &step{Step: described})
	}
	attach := func(message *world.Request) {
		if m.stepNamed(message.Name) == nil {
			m.steps = append(m.steps, &step{Step: Step{Name: message.Name, Kind: "restrequest"}})
		}
		m.stepNamed(message.Name).message = message
	}
	for _, other := range m.run.Others {
		attach(new(other.Clone()))
	}
	attach(m.run.Request)
}

func (m *machine) stepNamed(name string) *step {
	m.spend(len(m.steps) / bytesInStep)
	if at := slices.IndexFunc(m.steps, func(s *step) bool { return s.Name == name }); at >= 0 {
		return m.steps[at]
	}
	return nil
}

func (s *step) className() string {
	switch s.Kind {
	case "restrequest":
		return "RestTestRequestStep"
	case "httprequest":
		return "HttpTestRequestStep"
	case "request":
		return "WsdlTestRequestStep"
	case "groovy":
		return "WsdlGroovyScriptTestStep"
	case "properties":
		return "WsdlPropertiesTestStep"
	}
	return "WsdlTestStep"
}

func (s *step) isA(class string) bool {
	return class == s.className() || class == "TestStep" || class == "WsdlTestStep" ||
		s.message != nil && (class == "SamplerTestStep" || class == "HttpRequestTestStep")
}

// publishResult makes a Groovy step's value a variable, if ${step#result} is used.
func (s *step) publishResult(m *machine) {
	if len(m.place.Properties[StepScope+s.Name]) > 0 {
		m.set(StepScope+s.Name, "result", s.result)
	}
}

func (s *step) invoke(c *call) value {
	switch c.name {
	case "getName", "getLabel":
		return s.Name
	case "run":
		s.run(c.machine)
		return c.ignore(nil)
	case "getTestStep":
		return s
	case "getTestCase", "getParent":
		return c.holder(CaseScope)
	case "isDisabled":
		return s.IsDisabled
	case "setDisabled":
		c.run.Steer()
		return c.ignore(nil)
	case "getConfig":
		return &fixed{class: "TestStepConfig", members: map[string]value{"Type": s.Kind}}
	}
	switch {
	case s.Kind == "elsewhere":
		return c.lacks("%s() on a step of another test case", c.name)
	case s.message == nil && strings.HasSuffix(s.Kind, "request"):
		return c.lacks("a step that is not named in the script")
	case s.message == nil:
		return c.propertiesOf(StepScope + s.Name).invoke(c)
	case c.name == "getTestRequest" || c.name == "getHttpRequest":
		return &request{s}
	case strings.Contains(c.name, "Propert"):
		return (&request{s}).invoke(c)
	case c.name == "getResource" || c.name == "getRestMethod" || c.name == "getResourcePath":
		return (&request{s}).invoke(c)
	}
	return unknown
}

func (s *step) run(m *machine) {
	if s.message == m.run.Request {
		m.run.Steer()
		panic(sent{})
	}
	for _, code := range m.run.Scripts {
		if placeOf(code).Own == s.Name && s.message == nil {
			m.runStep(code)
			return
		}
		m.spend(len(code.Setting) / bytesInStep)
	}
	m.refuse(world.Network, "it runs another step")
}
