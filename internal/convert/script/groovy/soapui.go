package groovy

import (
	"slices"
	"strings"

	"sigpost/internal/convert/script"
	"sigpost/internal/convert/script/world"
)

// soapUI is the state of SoapUI's objects.
type soapUI struct {
	place   Place
	steps   []*step
	context *context
	// responses holds the name of the step that each whole response came from.
	responses map[string]string
}

func (m *machine) runScripts() {
	m.context = &context{values: map[string]value{}}
	m.responses = map[string]string{}
	for _, code := range m.run.Scripts {
		m.place = placeOf(code)
		if m.steps == nil {
			m.makeSteps()
		}
		switch m.place.Role {
		case OnCall:
		case Inline:
			m.run.Set(world.Key{Scope: InlineScope, Name: m.place.Result}, m.inline(code.Source))
		default:
			m.runStep(code)
		}
	}
}

func (m *machine) inline(source string) string {
	if result := m.evaluate(source, m.binding(Inline)); result != nil {
		return m.show(result)
	}
	return ""
}

func (m *machine) runStep(code world.Script) {
	place := placeOf(code)
	p := m.load(code.Source, m.binding(place.Role))
	result := m.start(p)
	if paste := place.Paste; paste.Header != "" {
		defer m.switchTo(p)()
		m.run.Request.SetHeader(paste.Header, m.show(m.read(paste.Local, p.locals)))
	}
	if own := m.stepNamed(place.Own); own != nil {
		own.result = result
		if is[string](result) || rankOf(result) != notNumber {
			own.publishResult(m)
		}
	}
}

func (m *machine) binding(role Role) map[string]value {
	binding := map[string]value{"context": m.context, "log": silent()}
	if role == Inline || role == OnEvent {
		next := m.stepNamed(m.run.Request.Name)
		binding["request"] = &request{next}
		binding["testStep"] = next
		binding["submit"] = &fixed{class: "Submit", members: map[string]value{"Request": &request{next}}}
	}
	for name, scope := range map[string]string{"project": ProjectScope, "testSuite": SuiteScope, "testCase": CaseScope} {
		binding[name] = m.holder(scope)
	}
	binding["testRunner"] = runner()
	binding["runner"] = runner()
	if own := m.stepNamed(m.place.Own); own != nil && own.message != nil { // a script assertion
		binding["messageExchange"] = &request{own}
	}
	return binding
}

func runner() value {
	return &helper{"TestRunner", func(c *call) value {
		switch c.name {
		case "getTestCase", "getTestSuite", "getProject":
			return c.holder(strings.TrimPrefix(c.name, "get"))
		case "getRunContext":
			return c.context
		case "runTestStepByName":
			return c.method(c.method(c.holder(CaseScope), "getTestStepByName", c.arg(0)), "run")
		case "runTestStep":
			return c.method(c.arg(0), "run")
		case "gotoStep", "gotoStepByName":
			c.run.Steer()
			return c.ignore(nil)
		case "fail", "cancel":
			c.refuse(world.Failed, "it ends the test case")
		}
		return unknown
	}}
}

func (c *call) onSoapUIClass() value {
	switch c.name {
	case "getGlobalProperties":
		return c.holder(ProjectScope)
	case "expandProperties":
		return c.ignore(c.expand(c.text(len(c.args) - 1)))
	case "log", "logError":
		return c.ignore(nil)
	}
	return unknown
}

// expand is SoapUI's property expansion.
func (m *machine) expand(text string) string { return m.expandProperties(m.run.Expand(text)) }

func (m *machine) expandProperties(text string) string {
	defer m.enter()()
	var out builder
	for {
		start, end := NextExpansion(text)
		if end == 0 {
			return string(out.text) + text
		}
		if before, isEscaped := strings.CutSuffix(text[:start], "$"); isEscaped {
			out.add(m, before+text[start:end])
		} else {
			out.add(m, before+m.expansion(m.expandProperties(text[start+len("${"):end-1])))
		}
		text = text[end:]
	}
}

func (m *machine) expansion(inner string) string {
	if source, ok := strings.CutPrefix(inner, "="); ok {
		return m.inline(source)
	}
	scoped, isScoped := strings.CutPrefix(inner, "#")
	parts := strings.SplitN(scoped, "#", 3)
	var v value
	switch from := m.stepNamed(parts[0]); {
	case len(parts) == 1:
		v = m.context.get(m, AnyScope, scoped)
	case isScoped && (parts[0] == "Env" || parts[0] == "System"):
		m.refuse(world.System, "${#"+parts[0]+"#…}")
	case isScoped && len(parts) == 2 && !strings.HasPrefix(scoped, "["):
		v = m.get(strings.Replace(parts[0], "Global", ProjectScope, 1), parts[1])
	case from == nil:
		m.lacks("an expansion that reads another test case, or part of a property")
	case len(parts) == 2:
		v = m.method(from, "getPropertyValue", parts[1])
	case strings.HasPrefix(strings.ToLower(parts[1]), "response"):
		v = m.response(from.Name, parts[2])
	default:
		v = m.partOf(m.expand(m.show(m.method(from, "getPropertyValue", parts[1]))), parts[2])
	}
	if v == nil {
		return ""
	}
	return m.run.Expand(m.show(v))
}

// partOf reads an XPath, or a JSONPath of names and indexes.
func (m *machine) partOf(text, path string) value {
	if !strings.HasPrefix(path, "$") {
		return m.method(m.newXMLHolder(text, nil), "getNodeValue", path)
	}
	v := m.parseJSON(text, inserted)
	for _, name := range strings.FieldsFunc(path[1:], func(r rune) bool { return strings.ContainsRune(".[]'", r) }) {
		if is[*list](v) {
			v = m.method(v, "getAt", m.parseNumber(name, "Integer", 10))
		} else {
			v = m.property(v, name)
		}
	}
	if is[object](v) {
		return m.toJSON(v, "")
	}
	return v
}

// get returns a property's value, or nil.
func (m *machine) get(scope, name string) value {
	if text, isSet := m.run.Get(world.Key{Scope: scope, Name: name}); isSet {
		return text
	}
	return nil
}

func (m *machine) set(scope, name string, v value) {
	text := ""
	if v != nil {
		text = m.expandProperties(m.textOf(v))
	}
	m.reserve(len(text))
	m.run.Set(world.Key{Scope: scope, Name: name}, text)
}

// response returns part of a step's response, which is a variable here.
func (m *machine) response(step, path string) string {
	text, _ := m.run.Get(world.Key{Scope: ResponseScope + step, Name: path})
	if path == "" {
		m.responses[text] = step
	}
	return text
}

const dependsOnResponse = "a choice that depends on a response"

// responsePart is a place in a JSON response. Once it is used as a value, it is a text.
type responsePart struct{ step, path string }

func (p *responsePart) className() string { return "String" }

func (p *responsePart) property(_ *machine, name string) value {
	if name == "bytes" {
		return unknown
	}
	return &responsePart{p.step, p.path + script.JSONMember(name)}
}

func (p *responsePart) invoke(c *call) value {
	switch {
	case (c.name == "getAt" || c.name == "get") && is[int32](c.peek(0)):
		return &responsePart{p.step, p.path + "[" + c.show(c.arg(0)) + "]"}
	case c.name == "getAt" || c.name == "get":
		return p.property(c.machine, c.text(0))
	case slices.Contains([]string{"toString", "getBytes", "trim"}, c.name), c.name == "plus" && is[string](c.peek(0)):
		return c.method(c.response(p.step, p.path), c.name, c.rest(0)...)
	}
	return c.lacks("%s() on part of a response", c.name)
}

// context is the test run's. It holds any object, and what it holds as text is a variable too.
type context struct{ values map[string]value }

func (x *context) className() string { return "TestRunContext" }

func (x *context) get(m *machine, scope, name string) value {
	if v, found := x.values[name]; found {
		return v
	}
	if strings.Contains(name, "#") {
		return m.expansion(name)
	}
	return m.get(scope, name)
}

func (x *context) property(m *machine, name string) value {
	next := &request{m.stepNamed(m.run.Request.Name)}
	switch name {
	case "testCase":
		return m.holder(CaseScope)
	case "testRunner":
		return runner()
	case "currentStep", "modelItem":
		if own := m.stepNamed(m.place.Own); own != nil {
			return own
		}
		return next.step
	case "currentStepIndex":
		return int32(slices.Index(m.steps, x.property(m, "currentStep").(*step)))
	case "requestContent":
		return m.expand(m.show(m.property(next, name)))
	case "response":
		if own := m.stepNamed(m.place.Own); own != nil && own.message != nil {
			return m.response(own.Name, "")
		}
	case "wsdlRequest":
		return next
	case "httpMethod":
		return next.outgoing()
	case "requestUri":
		return m.property(next.outgoing(), "URI")
	}
	return x.get(m, ContextScope, name)
}

func (x *context) setProperty(m *machine, name string, v value) bool {
	stepName, property, _ := strings.Cut(name, "#")
	switch to := m.stepNamed(stepName); {
	case to != nil && property != "":
		m.method(to, "setPropertyValue", property, v)
	case name == "requestContent" && m.place.Role == OnEvent:
		m.setProperty(&request{m.stepNamed(m.run.Request.Name)}, name, v)
	default:
		x.values[name] = v
		if !is[object](v) || is[*fixed](v) || is[*builder](v) || is[*responsePart](v) {
			m.set(ContextScope, name, v)
		}
	}
	return true
}

func (x *context) invoke(c *call) value {
	switch c.name {
	case "expand":
		if c.arg(0) == nil {
			return nil
		}
		return c.expand(c.text(0))
	case "getProperty", "get", "getAt":
		if c.has(1) {
			return c.expansion(c.text(0) + "#" + c.text(1))
		}
		return x.property(c.machine, c.text(0))
	case "setProperty", "put", "putAt":
		return x.setProperty(c.machine, c.text(0), c.arg(1))
	case "hasProperty", "containsKey":
		return x.property(c.machine, c.text(0)) != nil
	case "removeProperty", "remove":
		delete(x.values, c.text(0))
		c.run.Unset(world.Key{Scope: ContextScope, Name: c.text(0)})
		return nil
	case "getTestCase", "getTestRunner", "getCurrentStep", "getCurrentStepIndex", "getModelItem", "getRequestContent":
		return x.property(c.machine, strings.ToLower(c.name[3:4])+c.name[4:])
	}
	if code, ok := x.values[c.name].(*closure); ok {
		return c.callClosure(code, c.rest(0)...)
	}
	return unknown
}
