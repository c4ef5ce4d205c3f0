// Package soapui reads SoapUI and ReadyAPI projects.
package soapui

import (
	"cmp"
	"errors"
	"fmt"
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
	// implicit holds the captures that an expansion asked for, by their names.
	implicit map[*collections.Request]map[string]bool
	// holes holds the variable that stands for each expansion that was not converted.
	holes     map[string]string
	holeNames map[string]bool
	gaps      []gap
	unpacked  int64 // bytes of compressed bodies so far
	inScript  bool
}

// gap is a place that refers to one of the holes.
type gap struct{ variable, where, what string }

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
		Draft: d, signers: signers, root: root, folder: imported.AddFolder(d.Root, root.attr("name")),
		implicit: map[*collections.Request]map[string]bool{}, holes: map[string]string{}, holeNames: map[string]bool{},
	}
	p.scope = p.newScope(nil, "Project", p.folder)
	p.scope.define(root, p.folder.Name)
	p.readEnvironments()
	p.indexInterfaces()
	p.skipExtras(root, p.folder.Name)
	for _, suite := range root.all("testSuite") {
		p.readSuite(suite)
	}
	p.dropIdleCaptures()
	p.separateCaptures()
	p.readInterfaces()
	p.reportGaps()
	return nil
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
		case "mockService", "restMockService", "loadTest", "securityTest", "eventHandlers":
			p.Skip(where, "the %s %q", strings.Join(detect.Words(kind), " "), child.attr("name"))
		case "endpointStrategy":
			for _, endpoint := range child.all("endpoint") {
				if endpoint.attr("username")+endpoint.attr("password") != "" {
					p.Conceal("password", endpoint.attr("password"))
					p.Skip(where, "the default credentials of the endpoint %s; set them as auth", endpoint.word())
				}
			}
		case "afterLoadScript", "beforeSaveScript", "beforeRunScript", "afterRunScript", "tearDownScript", "reportScript":
			if child.word() != "" {
				p.signers.Inspect(p.scope.parse(child.text(), where))
				p.Skip(where, "the %s", strings.Join(detect.Words(kind), " "))
			}
		}
	}
}

func (p *project) readSuite(suite *element) {
	folder := imported.AddFolder(p.folder, suite.attr("name"))
	scope := p.newScope(p.scope, "TestSuite", folder)
	scope.define(suite, folder.Name)
	p.skipExtras(suite, folder.Name)
	for _, source := range suite.all("testCase") {
		c := &testCase{project: p, folder: imported.AddFolder(folder, source.attr("name"))}
		c.where = imported.Within(folder.Name, c.folder.Name)
		c.isOff = suite.isDisabled() || source.isDisabled()
		c.read(source, scope)
		p.cases = append(p.cases, c)
	}
	scope.readScript(suite.text("setupScript"), imported.Within(folder.Name, "setup script"), folder.Requests(), nil)
}

// dropIdleCaptures removes the captures that only a script's text asked for. One
// that found nothing would fail its request.
func (p *project) dropIdleCaptures() {
	for _, c := range p.cases {
		used := (&imported.Draft{Root: c.folder}).Used()
		for _, r := range c.folder.Requests() {
			r.Captures = slices.DeleteFunc(r.Captures, func(old collections.Capture) bool { return p.implicit[r][old.Name] && !used[old.Name] })
		}
	}
}

func (p *project) reportGaps() {
	used := p.Used()
	for _, g := range p.gaps {
		if used[g.variable] {
			p.Skip(g.where, "%s; give the variable %s its value", g.what, g.variable)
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
	parent, steps := p.folder, len(p.folder.Requests())
	if len(p.folder.Items) > 0 {
		parent = nil
	}
	folders := map[*element]*collections.Folder{}
	add := func(service *element, group string, source *element, build func(where string) *collections.Request) {
		if parent == nil {
			parent = imported.AddFolder(p.folder, "Interfaces")
		}
		if folders[service] == nil {
			folders[service] = imported.AddFolder(parent, strings.TrimPrefix(strings.TrimPrefix(service.attr("name"), "https://"), "http://"))
		}
		r := build(imported.Within(service.attr("name"), group, source.attr("name")))
		r.Name, r.Skip = cmp.Or(group, "Request")+" - "+source.attr("name"), steps > 0
		p.AddRequest(folders[service], r, imported.Within(service.attr("name"), group, source.attr("name")))
		p.signers.Borrow(r)
	}
	for _, m := range p.methods {
		for _, source := range m.source.all("request") {
			add(m.service, m.title(), source, func(where string) *collections.Request { return p.scope.restRequest(m, source, where, nil) })
		}
	}
	for _, o := range p.operations {
		for _, source := range o.source.all("call") {
			add(o.service, o.source.attr("name"), source, func(where string) *collections.Request { return p.scope.soapRequest(o, source, where) })
		}
	}
}
