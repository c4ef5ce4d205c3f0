// Package soapui reads SoapUI and ReadyAPI projects.
package soapui

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/recognise"
	"sigpost/internal/secret/detect"
)

const namespace = "http://eviware.com/soapui/config"

type project struct {
	*imported.Draft
	signers *recognise.Signers
	root    *element
	folder  *collections.Folder
	scope   *scope
	// methods and operations are those of every interface.
	methods    []method
	operations []operation
	cases      []*testCase
	casesByID  map[string]*testCase
	// library holds every Groovy step by its name, for the scripts that run others.
	library map[string]*element
	// steps holds every request, in the order of a run.
	steps   []*step
	scripts []*groovyScript
	// events holds all that happen, and outer those that reach beyond one test case.
	events, outer []*event
	captured      map[string]bool
	// holes holds the variable that stands for each expansion that was not converted,
	// and gaps what each such variable stands for.
	holes, gaps map[string]string
	// inlines holds the ${=…} that have to be run, by the variables that stand for them.
	inlines map[string]*groovyScript
	// sharedKeys holds the variable for each key that a script and a request both spell out.
	sharedKeys map[string]string
	keyStore   string
	unpacked   int64 // bytes of compressed bodies so far
	nesting    int   // of expansions that expand others
}

const maxNesting = 3

// Read adds the project in data to the draft, as one folder. The
// test suites come first in it, and then the requests saved on interfaces.
func Read(d *imported.Draft, signers *recognise.Signers, data []byte) error {
	root, err := parseXML(data)
	if err != nil {
		return err
	}
	if err := identify(root); err != nil {
		return err
	}
	p := &project{
		Draft:      d,
		signers:    signers,
		root:       root,
		folder:     imported.AddFolder(d.Root, root.attr("name")),
		casesByID:  map[string]*testCase{},
		library:    map[string]*element{},
		captured:   map[string]bool{},
		sharedKeys: map[string]string{},
		holes:      map[string]string{},
		gaps:       map[string]string{},
		inlines:    map[string]*groovyScript{},
	}
	for _, s := range root.all("testSuite", "testCase", "testStep") {
		if s.attr("type") == "groovy" {
			p.library[s.attr("name")] = s
		}
	}
	p.scope = p.newScope(nil, "Project", p.folder)
	p.scope.define(root, p.folder.Name)
	p.readEnvironments()
	p.indexInterfaces()
	p.skipExtras(root, p.folder.Name)
	p.concealKeyStores()
	p.scope.inheritedProfile = inheritedProfile(root, nil)
	for _, kind := range []string{"afterLoadScript", "beforeRunScript"} {
		p.scope.readScript(root.text(kind), imported.Within(p.folder.Name, strings.Join(detect.Words(kind), " ")), nil)
	}
	for _, suite := range root.all("testSuite") {
		p.readSuite(suite)
	}
	p.readInterfaces()
	p.resolve()
	return nil
}

// resolve gives each request what the scripts and transfers before it did.
func (p *project) resolve() {
	for _, s := range p.steps {
		s.trace()
	}
	p.assignValues()
	for _, s := range p.steps {
		s.watch()
	}
	p.reportScripts()
	p.dropIdleCaptures()
	p.separateCaptures()
}

func identify(root *element) error {
	switch {
	case root.name.Space != namespace && (root.name.Local == "definitions" || root.name.Local == "application"):
		return errors.New("this is a WSDL or WADL description; load it into a SoapUI project and import that")
	case root.name.Space != namespace:
		return fmt.Errorf("this is XML with the root <%.40s>, not a SoapUI project", root.name.Local)
	case root.name.Local != "soapui-project":
		return fmt.Errorf("this is a SoapUI <%.40s>, not a project; import the whole project, saved as one file", root.name.Local)
	case root.first("encryptedContent") != nil:
		return errors.New("this SoapUI project is encrypted; save a copy without a project password")
	}
	return nil
}

// readEnvironments reads ReadyAPI's environments.
func (p *project) readEnvironments() {
	for _, source := range p.root.all("environment") {
		name := source.attr("name")
		var variables []collections.Variable
		for _, property := range source.all("property") {
			imported.Define(&variables, p.scope.variable(property.word("name")), p.scope.propertyValue(property, name))
		}
		env := p.Environment(name)
		env.Variables = append(env.Variables, variables...)
		if source.first("service") != nil {
			p.Skip("environment "+name, "its endpoints; set base_url in the environment")
		}
	}
}

// skipExtras reports the children of a project, suite or case that have no
// counterpart here.
func (p *project) skipExtras(parent *element, where string) {
	for _, child := range parent.children {
		switch kind := child.name.Local; kind {
		case "mockService", "restMockService", "loadTest", "securityTest":
			p.Skip(where, "the %s %q", strings.Join(detect.Words(kind), " "), child.attr("name"))
		case "eventHandlers":
			p.skipHandler(child, where)
		case "endpointStrategy":
			for _, endpoint := range child.all("endpoint") {
				if endpoint.attr("username")+endpoint.attr("password") != "" {
					p.Conceal("password", endpoint.attr("password"))
					p.Skip(where, "the default credentials of the endpoint %s; set them as auth", endpoint.word())
				}
			}
		case "beforeSaveScript", "afterRunScript", "reportScript":
			if child.word() != "" {
				p.scope.inspect(child.text(), where)
				p.Skip(where, "the %s", strings.Join(detect.Words(kind), " "))
			}
		}
	}
}

// skipHandler reports an event handler of a kind that is not run, and what it sets.
func (p *project) skipHandler(handler *element, where string) {
	kinds := []string{"RequestFilter.filterRequest", "SubmitListener.beforeSubmit", "TestRunListener.beforeStep", "TestRunListener.beforeRun"}
	if slices.Contains(kinds, handler.attr("type")) && !handler.isDisabled() {
		return
	}
	p.scope.inspect(handler.text("script"), where)
	what := fmt.Sprintf("the event handler %q", handler.attr("name"))
	p.Skip(where, "%s", what)
	if handler.isDisabled() {
		return
	}
	g := p.scope.newScript(handler.text("script"), where, onEvent)
	p.scope.read(g)
	for _, w := range g.writes {
		w.kind = leftOut
		w.value = what
		p.scope.happen(&event{write: w, where: where})
	}
}

func (p *project) readSuite(suite *element) {
	folder := imported.AddFolder(p.folder, suite.attr("name"))
	scope := p.newScope(p.scope, "TestSuite", folder)
	scope.define(suite, folder.Name)
	p.skipExtras(suite, folder.Name)
	scope.inheritedProfile = inheritedProfile(suite, p.scope)
	outer := len(p.outer)
	scope.readScript(suite.text("setupScript"), imported.Within(folder.Name, "setup script"), nil)
	for _, source := range suite.all("testCase") {
		c := &testCase{project: p, folder: imported.AddFolder(folder, source.attr("name")), implicit: map[string]part{}}
		c.where = imported.Within(folder.Name, c.folder.Name)
		c.isOff = suite.isDisabled() || source.isDisabled()
		c.read(source, scope)
		p.cases = append(p.cases, c)
		p.casesByID[source.attr("id")] = c
		p.steps = append(p.steps, slices.DeleteFunc(slices.Clone(c.steps), func(s *step) bool { return s.request == nil })...)
		p.Cookies = p.Cookies || source.attr("keepSession") == "true"
	}
	scope.readScript(suite.text("tearDownScript"), imported.Within(folder.Name, "teardown script"), nil)
	if suite.isDisabled() {
		p.outer = slices.Clip(p.outer[:outer])
	}
}

// dropIdleCaptures removes the captures that only a script's text asked for. One
// that found nothing would fail its request.
func (p *project) dropIdleCaptures() {
	for _, c := range p.cases {
		used := (&imported.Draft{Root: c.folder}).Used()
		for _, s := range c.steps {
			maps.Copy(used, p.signers.CarriedUses(s.request))
		}
		for _, e := range c.events { // a later test case may use one through a property
			for _, name := range references(e.value) {
				used[name] = used[name] || len(e.users) > 0
			}
		}
		for _, r := range c.folder.Requests() {
			r.Captures = slices.DeleteFunc(r.Captures, func(old collections.Capture) bool {
				_, isImplicit := c.implicit[old.Name]
				return isImplicit && !used[old.Name]
			})
		}
	}
}

// separateCaptures renames a test case's property where another case captures
// that name, since a capture lasts for the whole run and would override it.
func (p *project) separateCaptures() {
	captured, taken := imported.Captured(p.folder), p.Names()
	for _, c := range p.cases {
		own := imported.Captured(c.folder)
		for _, v := range slices.Clone(c.folder.Variables) {
			if captured[v.Name] && !own[v.Name] && v.Value != "" {
				imported.RenameIn(collections.Item{Folder: c.folder}, v.Name, imported.Unique(v.Name, "_", taken))
			}
		}
	}
}

// readInterfaces adds the saved requests. SoapUI runs no script before them, so
// they are signed as the test steps to the same endpoint are. Its runner does not
// send them, so beside test steps they are marked to be skipped.
func (p *project) readInterfaces() {
	parent := p.folder
	hasSteps := len(p.steps) > 0
	if len(p.folder.Items) > 0 {
		parent = nil
	}
	folders := map[*element]*collections.Folder{}
	add := func(service *element, group string, s *step, build func(where string) *collections.Request) {
		if parent == nil {
			parent = imported.AddFolder(p.folder, "Interfaces")
		}
		if folders[service] == nil {
			folders[service] = imported.AddFolder(parent, strings.TrimPrefix(strings.TrimPrefix(service.attr("name"), "https://"), "http://"))
		}
		s.scope = p.scope
		s.where = imported.Within(service.attr("name"), group, s.message.attr("name"))
		s.request = build(s.where)
		s.request.Name = cmp.Or(group, "Request") + " - " + s.message.attr("name")
		s.request.Skip = hasSteps
		p.AddRequest(folders[service], s.request, s.where)
		s.name = s.request.Name
		p.steps = append(p.steps, s)
		p.signers.Borrow(s.request)
	}
	for _, m := range p.methods {
		for _, source := range m.source.all("request") {
			add(m.service, m.title(), &step{kind: "restrequest", message: source, method: m}, func(where string) *collections.Request {
				return p.scope.restRequest(m, source, where, nil)
			})
		}
	}
	for _, o := range p.operations {
		for _, source := range o.source.all("call") {
			add(o.service, o.source.attr("name"), &step{kind: "request", message: source}, func(where string) *collections.Request {
				return p.scope.soapRequest(o, source, where)
			})
		}
	}
}
