package soapui

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
)

type testCase struct {
	*project
	folder        *collections.Folder
	where         string
	isOff         bool
	properties    *scope
	context       *scope
	propertySteps []*scope
	steps         []*step
	events        []*event
	// implicit holds what each capture that an expansion asked for reads, by its name.
	implicit map[string]part
	// handedOn names the outer properties that the next request is to work out for later test cases.
	handedOn []string
	// isRunning is set once the requests are read, and the steps are being followed.
	isRunning bool
	mirrors   []*mirror
	// pause is how long the next request is to wait.
	pause time.Duration
}

// step is a test step, or a request that is saved on an interface.
type step struct {
	source            *element
	name, kind, where string
	scope             *scope
	test              *testCase
	order             int
	properties        *scope
	isResultUsed      bool

	// request is nil unless the step sends one. It exists before it is filled
	// in, so that any step can capture from any other.
	request *collections.Request
	// message is the element that request is read from.
	message   *element
	method    method
	overrides []collections.Variable // parameters that transfers set
	isSent    bool                   // before the step being read
	// isStale is set if a change to it was left out.
	isStale bool
	// before and outerBefore are the events before it, in its test case and outside.
	before, outerBefore []*event
	links               []link
	handsOn             []string
}

func (c *testCase) read(source *element, suite *scope) {
	c.properties = c.newScope(suite, "TestCase", c.folder)
	c.properties.test = c
	c.properties.inheritedProfile = inheritedProfile(source, suite)
	c.properties.declare(source)
	c.context = c.newScope(c.properties, "", c.folder)
	for i, e := range source.all("testStep") {
		c.addStep(e, i)
	}
	c.declareContext(source)
	c.properties.define(source, c.where)
	c.skipExtras(source, c.where)
	for _, s := range c.steps {
		if s.request != nil {
			c.readRequest(s)
		} else if s.kind == "properties" {
			s.properties.define(s.source.first("config"), s.where)
		}
	}
	c.isRunning = true
	outer := slices.Clip(c.outer)
	c.readHandlers("TestRunListener.beforeRun")
	c.properties.readScript(source.text("setupScript"), imported.Within(c.where, "setup script"), nil)
	for _, s := range c.steps {
		s.outerBefore = outer
		c.refreshMirrors()
		c.readStep(s)
	}
	c.properties.readScript(source.text("tearDownScript"), imported.Within(c.where, "teardown script"), nil)
}

func (c *testCase) addStep(e *element, order int) {
	s := &step{
		source: e,
		name:   e.attr("name"),
		kind:   e.attr("type"),
		where:  imported.Within(c.where, e.attr("name")),
		scope:  c.properties,
		test:   c,
		order:  order,
	}
	switch s.kind {
	case "restrequest", "httprequest", "request":
		s.request = &collections.Request{}
	case "properties":
		s.properties = c.newScope(c.properties, "", c.folder)
		s.properties.declare(e.first("config"))
		c.propertySteps = append(c.propertySteps, s.properties)
	case "groovy":
		s.properties = c.newScope(c.properties, "", c.folder)
	}
	c.steps = append(c.steps, s)
}

// declareContext names what the case's scripts put in the context, since ${name} looks there first.
func (c *testCase) declareContext(source *element) {
	code := source.text("setupScript")
	for _, s := range c.steps {
		code += "\n" + s.source.text("config", "script")
	}
	for _, found := range paths().contextWrite.FindAllStringSubmatch(code, -1) {
		c.context.variable(found[1] + found[2])
	}
}

func (c *testCase) readHandlers(kind string) {
	for _, handler := range c.root.all("eventHandlers") {
		if handler.attr("type") == kind && appliesTo(handler, c.folder.Name) {
			where := imported.Within(c.project.folder.Name, handler.attr("name"))
			c.properties.readScript(handler.text("script"), where, nil).title = "the event handler"
		}
	}
}

// result returns the variable that holds a Groovy step's value. A later test case may come to need it.
func (s *step) result() string {
	if s.properties.variables["result"] == "" {
		s.properties.variables["result"] = s.scope.named("Project").unused(s.name + " result")
	}
	return s.properties.variables["result"]
}

func (c *testCase) readRequest(s *step) {
	config := s.source.first("config")
	var r *collections.Request
	switch s.kind {
	case "restrequest":
		var found bool
		s.method, found = c.findMethod(config)
		if !found {
			s.method = method{path: config.attr("resourcePath")}
			c.Warn(s.where, "its method is not in the project, so check the verb and the parameters")
		}
		s.message = config.first("restRequest")
		r = c.properties.restRequest(s.method, s.message, s.where, nil)
	case "httprequest":
		s.message = config
		r = c.properties.restRequest(method{}, s.message, s.where, nil)
	default:
		o, found := c.findOperation(config)
		if !found {
			c.Warn(s.where, "its operation is not in the project, so check the SOAP action")
		}
		s.message = config.first("request")
		r = c.properties.soapRequest(o, s.message, s.where)
	}
	r.Name = s.name
	r.Description = cmp.Or(s.source.word("description"), r.Description)
	r.Captures = s.request.Captures
	r.Skip = c.isOff || s.source.isDisabled()
	*s.request = *r
	c.AddRequest(c.folder, s.request, s.where)
}

// readStep follows a step as a run would reach it.
func (c *testCase) readStep(s *step) {
	config := s.source.first("config")
	switch {
	case s.request != nil:
		c.send(s)
	case s.kind == "properties":
		if config.word("source") != "" && !s.source.isDisabled() {
			c.Skip(s.where, "loading properties from a file")
			for _, property := range s.properties.declared {
				c.properties.leaveOut(s.properties, property, "a properties file", s.where)
			}
		}
	case s.source.isDisabled():
		c.properties.inspect(config.text("script"), s.where)
		c.Skip(s.where, "a disabled %s step", s.kind)
	case s.kind == "groovy":
		c.properties.readScript(config.text("script"), s.where, s)
	case s.kind == "transfer":
		for _, transfer := range config.all("transfers") {
			c.readTransfer(transfer, imported.Within(s.where, transfer.word("name")))
		}
	case s.kind == "delay":
		milliseconds, err := strconv.ParseInt(cmp.Or(config.word("delay"), "1000"), 10, 32)
		if err != nil || !slices.ContainsFunc(c.steps[s.order:], c.sends) {
			c.Skip(s.where, "a delay that is not a number, or has no request after it")
			return
		}
		c.wait(milliseconds)
	case s.kind == "datasource" || s.kind == "datasourceloop":
		c.Skip(s.where, "a %s step; use sigpost run --data FILE", s.kind)
	case s.kind == "goto":
		c.Skip(s.where, "a conditional goto")
		c.WarnOfFlow(s.where)
	case s.kind == "calltestcase":
		c.Skip(s.where, "the call of another test case, whose requests are in its own folder")
		c.properties.happen(&event{callee: cmp.Or(config.word("targetTestCase"), "none"), where: s.where})
	default:
		c.Skip(s.where, "a %s step", s.kind)
	}
}

// sends reports whether a run of the test case sends a step's request.
func (c *testCase) sends(s *step) bool { return s.request != nil && !s.source.isDisabled() }

func (c *testCase) wait(milliseconds int64) {
	const longest = int64(24 * time.Hour / time.Millisecond)
	c.pause += time.Duration(max(0, min(milliseconds, longest))) * time.Millisecond
}

func (c *testCase) send(s *step) {
	s.before = slices.Clip(c.events)
	s.isSent = true
	events := len(c.events)
	outer := len(c.outer)
	if c.sends(s) {
		s.handsOn = c.handedOn
		c.handedOn = nil
	}
	for _, assertion := range s.message.all("assertion") {
		c.readAssertion(s, assertion)
	}
	if c.sends(s) {
		s.request.Delay += c.pause
		c.pause = 0
		return
	}
	// The scripts of a disabled step do not run.
	s.isSent = false
	c.events = slices.Clip(c.events[:events])
	c.outer = slices.Clip(c.outer[:outer])
}

func (c *testCase) step(name string) *step {
	if c == nil {
		return nil
	}
	if at := slices.IndexFunc(c.steps, func(s *step) bool { return s.name == name }); at >= 0 {
		return c.steps[at]
	}
	return nil
}

// stepProperty returns the text that ${step#property#path} stands for.
func (c *testCase) stepProperty(stepName, property, path, language string) (string, bool) {
	s := c.step(stepName)
	switch {
	case s == nil:
		return "", false
	case s.request != nil && strings.HasPrefix(strings.ToLower(property), "response"):
		name, ok := c.capture(s, path, language)
		return imported.Ref(name), ok
	case s.request != nil && !c.isRunning:
		return imported.Ref(c.mirrorOf(s, property, path)), true
	case s.request != nil:
		return s.requestProperty(property, path, language)
	case path != "":
		return "", false
	case s.kind == "groovy" && strings.EqualFold(property, "result"):
		s.isResultUsed = true
		return imported.Ref(s.result()), true
	case s.kind == "properties":
		return imported.Ref(s.properties.variable(property)), true
	case s.kind == "datasource": // a column of --data
		return imported.Ref(imported.Spell(property)), true
	}
	return "", false
}

// partAt returns the part of a step's response that a path of SoapUI's reads.
func (c *testCase) partAt(s *step, path, language string) part {
	found := part{step: s, source: collections.FromBody}
	path = strings.TrimSpace(path)
	if path != "" {
		found.source, found.path = locate(c.properties.expand(path, c.where), language, s.request.URL)
	}
	return found
}

func (c *testCase) capture(s *step, path, language string) (string, bool) {
	return c.captureAs(c.partAt(s, path, language))
}

// captureAs captures part of a response under a name of its own.
func (c *testCase) captureAs(wanted part) (string, bool) {
	r := wanted.step.request
	for _, old := range r.Captures {
		if c.implicit[old.Name] == wanted {
			return old.Name, true
		}
	}
	name := c.properties.unused(lastName(wanted.path))
	for c.captured[name] { // by another test case, which may have passed it on
		name = c.properties.unused(lastName(wanted.path))
	}
	c.implicit[name] = wanted
	c.captured[name] = true
	return name, imported.AddCapture(r, collections.Capture{Name: name, Source: wanted.source, Path: wanted.path})
}

// captureInto captures part of a response as a property. That is the same as setting
// it now only if nothing has used or set the property since.
func (c *testCase) captureInto(name string, wanted part) bool {
	from := wanted.step
	isSent := func(s *step) bool {
		return s.isSent && slices.Contains(imported.Level{Defaults: &s.request.Defaults, Item: collections.Item{Request: s.request}}.Uses(), name)
	}
	isMet := func(e *event) bool {
		return write{name: name}.meets(e.write) || e.script != nil && e.script.reads[name]
	}
	if !from.isSent || slices.ContainsFunc(c.steps[from.order+1:], isSent) || slices.ContainsFunc(c.events[len(from.before):], isMet) {
		return false
	}
	c.captured[name] = true
	return imported.AddCapture(from.request, collections.Capture{Name: name, Source: wanted.source, Path: wanted.path})
}
