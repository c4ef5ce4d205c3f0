package soapui

import (
	"cmp"
	"slices"
	"strings"
)

// method is a REST method, with what it inherits from its resources.
type method struct {
	service, source *element
	resource        string // the innermost resource's name
	verb, path      string
	parameters      []*element
}

// operation is a SOAP operation.
type operation struct {
	service, source *element
}

func (p *project) indexInterfaces() {
	for _, service := range p.root.all("interface") {
		p.indexResources(service, method{service: service, path: service.attr("basePath")})
		for _, source := range service.all("operation") {
			p.operations = append(p.operations, operation{service, source})
		}
	}
}

func (p *project) indexResources(parent *element, above method) {
	for _, resource := range parent.all("resource") {
		here := above
		here.resource, here.path = resource.attr("name"), joinPath(above.path, resource.attr("path"))
		here.parameters = slices.Concat(above.parameters, resource.all("parameters", "parameter"))
		for _, source := range resource.all("method") {
			m := here
			m.source, m.verb = source, source.attr("method")
			m.parameters = slices.Concat(here.parameters, source.all("parameters", "parameter"))
			p.methods = append(p.methods, m)
		}
		if resource.first("request") != nil { // SoapUI 2 had no methods
			here.source = resource
			p.methods = append(p.methods, here)
		}
		p.indexResources(resource, here)
	}
}

func joinPath(base, path string) string {
	if base == "" || path == "" {
		return base + path
	}
	return strings.TrimSuffix(base, "/") + "/" + strings.TrimPrefix(path, "/")
}

// title names a method without saying the same word twice.
func (m method) title() string {
	name := m.source.attr("name")
	if strings.Contains(strings.ToLower(name), strings.ToLower(m.resource)) {
		return name
	}
	return m.resource + " " + name
}

// findMethod returns the method of a REST step. Paths and names repeat, so where
// several fit it prefers the one with the saved request that the step came from.
func (p *project) findMethod(config *element) (method, bool) {
	var best method
	bestScore, id := 0, config.first("restRequest").attr("id")
	for _, m := range p.methods {
		if strings.Trim(m.path, "/") != strings.Trim(config.attr("resourcePath"), "/") &&
			strings.Trim(m.path, "/") != strings.Trim(joinPath(m.service.attr("basePath"), config.attr("resourcePath")), "/") {
			continue
		}
		if name := config.attr("methodName"); name != "" && name != m.source.attr("name") {
			continue
		}
		score := 1
		if m.service.attr("name") == config.attr("service") {
			score += 2
		}
		if id != "" && slices.ContainsFunc(m.source.all("request"), func(saved *element) bool { return saved.attr("id") == id }) {
			score++
		}
		if score > bestScore {
			best, bestScore = m, score
		}
	}
	return best, bestScore > 0
}

func (p *project) findOperation(config *element) (operation, bool) {
	for _, o := range p.operations {
		if o.service.attr("name") == config.word("interface") && o.source.attr("name") == config.word("operation") {
			return o, true
		}
	}
	return operation{}, false
}

func endpointOf(request, service *element) string {
	return cmp.Or(request.word("endpoint"), service.word("endpoints", "endpoint"))
}
