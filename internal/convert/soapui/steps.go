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
	propertySteps []*scope
	steps         []*step
}

type step struct {
	source      *element
	name, where string
	// request is nil unless the step sends one. It exists before it is filled
	// in, so that any step can capture from any other.
	request    *collections.Request
	properties *scope
	overrides  []collections.Variable // parameters that transfers set
}

func (c *testCase) read(source *element, suite *scope) {
	c.properties = c.newScope(suite, "TestCase", c.folder)
	c.properties.test = c
	c.properties.declare(source)
	for _, e := range source.all("testStep") {
		s := &step{source: e, name: e.attr("name"), where: imported.Within(c.where, e.attr("name"))}
		switch e.attr("type") {
		case "restrequest", "httprequest", "request":
			s.request = &collections.Request{}
		case "properties":
			s.properties = c.newScope(c.properties, "", c.folder)
			s.properties.declare(e.first("config"))
			c.propertySteps = append(c.propertySteps, s.properties)
		}
		c.steps = append(c.steps, s)
	}
	c.properties.define(source, c.where)
	c.skipExtras(source, c.where)
	for _, s := range c.steps {
		if s.request != nil {
			c.readRequest(s)
		} else if s.properties != nil {
			s.properties.define(s.source.first("config"), s.where)
		}
	}
	c.properties.readScript(source.text("setupScript"), imported.Within(c.where, "setup script"), c.folder.Requests(), nil)
	for i, s := range c.steps {
		c.readOther(s, requestsOf(c.steps[:i]), requestsOf(c.steps[i+1:]))
	}
}

func requestsOf(steps []*step) []*collections.Request {
	var requests []*collections.Request
	for _, s := range steps {
		if s.request != nil {
			requests = append(requests, s.request)
		}
	}
	return requests
}

func (c *testCase) readRequest(s *step) {
	config := s.source.first("config")
	var r *collections.Request
	source := config
	switch s.source.attr("type") {
	case "restrequest":
		m, found := c.findMethod(config)
		if source = config.first("restRequest"); !found {
			m = method{path: config.attr("resourcePath")}
			c.Warn(s.where, "its method is not in the project, so check the verb and the parameters")
		}
		r = c.properties.restRequest(m, source, s.where, nil)
	case "httprequest":
		r = c.properties.restRequest(method{}, source, s.where, nil)
	default:
		o, found := c.findOperation(config)
		if source = config.first("request"); !found {
			c.Warn(s.where, "its operation is not in the project, so check the SOAP action")
		}
		r = c.properties.soapRequest(o, source, s.where)
	}
	r.Name, r.Description = s.name, cmp.Or(s.source.word("description"), r.Description)
	r.Captures, r.Skip = s.request.Captures, c.isOff || s.source.isDisabled()
	*s.request = *r
	c.AddRequest(c.folder, s.request, s.where)
	for _, assertion := range source.all("assertion") {
		c.readAssertion(s.request, assertion, s.where)
	}
}

// readOther converts a step that sends nothing.
func (c *testCase) readOther(s *step, earlier, later []*collections.Request) {
	config := s.source.first("config")
	switch kind := s.source.attr("type"); {
	case s.request != nil:
	case s.properties != nil:
		if config.word("source") != "" {
			c.Skip(s.where, "loading properties from a file; their saved values are kept")
		}
	case s.source.isDisabled():
		c.signers.Inspect(c.properties.parse(config.text("script"), s.where))
		c.Skip(s.where, "a disabled %s step", kind)
	case kind == "groovy":
		c.properties.readScript(config.text("script"), s.where, later, earlier)
	case kind == "transfer":
		for _, transfer := range config.all("transfers") {
			c.readTransfer(transfer, imported.Within(s.where, transfer.word("name")), later)
		}
	case kind == "delay":
		later = slices.DeleteFunc(later, func(r *collections.Request) bool { return !c.isOff && r.Skip })
		milliseconds, err := strconv.ParseUint(cmp.Or(config.word("delay"), "1000"), 10, 31)
		if err != nil || len(later) == 0 {
			c.Skip(s.where, "a delay that is not a number, or has no request after it")
			return
		}
		later[0].Delay += time.Duration(milliseconds) * time.Millisecond
	case kind == "datasource" || kind == "datasourceloop":
		c.Skip(s.where, "a %s step; use sigpost run --data FILE", kind)
	case kind == "goto":
		c.Skip(s.where, "a conditional goto")
		c.WarnOfFlow(s.where)
	case kind == "calltestcase":
		c.Skip(s.where, "the call of another test case, whose requests are in its own folder")
	default:
		c.Skip(s.where, "a %s step", kind)
	}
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

func (c *testCase) propertyStep(name string) *scope {
	if s := c.step(name); s != nil {
		return s.properties
	}
	return nil
}

// stepProperty returns the variable for ${step#property#path}.
func (c *testCase) stepProperty(stepName, property, path string) (string, bool) {
	s := c.step(stepName)
	switch {
	case s == nil:
		return "", false
	case s.request != nil:
		return c.capture(s.request, "", property, path, "")
	case path != "":
		return "", false
	case s.properties != nil:
		return s.properties.variable(property), true
	case s.source.attr("type") == "datasource": // a column of --data
		return imported.Spell(property), true
	}
	return "", false
}

// capture makes r capture part of its response, as name or under a name of its own.
func (c *testCase) capture(r *collections.Request, name, property, path, language string) (string, bool) {
	if !strings.HasPrefix(strings.ToLower(property), "response") {
		return "", false
	}
	wanted := collections.Capture{Source: collections.FromBody}
	if path = strings.TrimSpace(path); path != "" {
		wanted.Source, wanted.Path = locate(c.properties.expand(path, c.where), language, r.URL)
	}
	for _, old := range r.Captures {
		if name == "" && old.Source == wanted.Source && old.Path == wanted.Path && c.implicit[r][old.Name] {
			return old.Name, true
		}
	}
	if wanted.Name = name; name == "" {
		wanted.Name = c.properties.unused(lastName(path))
		if c.implicit[r] == nil {
			c.implicit[r] = map[string]bool{}
		}
		c.implicit[r][wanted.Name] = true
	}
	return wanted.Name, imported.AddCapture(r, wanted)
}
