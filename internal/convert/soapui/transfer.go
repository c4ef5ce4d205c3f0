package soapui

import (
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
)

func (c *testCase) readTransfer(transfer *element, where string) {
	byXQuery := transfer.word("type") == "XQUERY" || transfer.attr("useXQuery") == "true"
	switch {
	case transfer.isDisabled():
		c.Skip(where, "a disabled transfer")
		return
	case byXQuery:
		c.Skip(where, "a transfer by XQuery")
	case c.convertTransfer(transfer, where):
		return
	default:
		c.Skip(where, "the transfer from %s of %q to %s of %q", transfer.word("sourceType"), transfer.word("sourceStep"),
			transfer.word("targetType"), transfer.word("targetStep"))
	}
	property := transfer.word("targetType")
	what := "the transfer at " + where
	if owner := c.propertiesOf(transfer.text("targetStep")); owner != nil {
		c.properties.leaveOut(owner, property, what, where)
	} else if target := c.step(transfer.text("targetStep")); target != nil && target.request != nil {
		c.HoldBack(target.request, "its %s is changed by %s, which was left out", property, what)
		target.isStale = true
	}
}

// propertiesOf returns the scope that a transfer's step names, or nil.
func (c *testCase) propertiesOf(name string) *scope {
	if strings.HasPrefix(name, "#") && strings.HasSuffix(name, "#") {
		return c.properties.named(strings.Trim(name, "#"))
	}
	if s := c.step(name); s != nil && s.kind == "properties" {
		return s.properties
	}
	return nil
}

func (c *testCase) convertTransfer(transfer *element, where string) bool {
	property := transfer.word("targetType")
	path := transfer.word("targetPath")
	text, ok := c.transferSource(transfer)
	if !ok {
		return false
	}
	if owner := c.propertiesOf(transfer.text("targetStep")); owner != nil {
		if path != "" {
			return false
		}
		w := write{name: owner.variable(property), owner: owner, value: text, isCertain: true}
		name, _ := imported.OnlyRef(text)
		if from, isPart := c.implicit[name]; isPart && c.captureInto(w.name, from) {
			w.kind = captured
		}
		c.properties.happen(&event{write: w, where: where})
		return true
	}
	target := c.step(transfer.text("targetStep"))
	switch {
	case target == nil || target.request == nil:
		return false
	case !strings.EqualFold(property, "Request"):
		return path == "" && c.setParameter(target, property, text)
	}
	target.request.Body.Text, ok = placeInBody(target.request.Body.Text, path, transfer.word("targetTransferType"), text)
	return ok
}

// transferSource returns the text that is transferred.
func (c *testCase) transferSource(transfer *element) (string, bool) {
	property := transfer.word("sourceType")
	path := transfer.word("sourcePath")
	if owner := c.propertiesOf(transfer.text("sourceStep")); owner != nil {
		return imported.Ref(owner.variable(property)), path == ""
	}
	if source := c.step(transfer.text("sourceStep")); source != nil && source.source.isDisabled() && strings.HasPrefix(property, "Response") {
		return "", false
	}
	return c.stepProperty(transfer.text("sourceStep"), property, path, transfer.word("type"))
}

// requestProperty returns what a step's request has by now: a parameter, or some of its body.
func (s *step) requestProperty(property, path, language string) (string, bool) {
	if s.message == nil || s.isStale {
		return "", false
	}
	body := s.request.Body.Text
	switch {
	case strings.EqualFold(property, "Request") && path == "":
		return body, true
	case strings.EqualFold(property, "Request"):
		slot, found := findSlot(body, path, language)
		return body[slot.start:slot.end], found
	case path != "":
		return "", false
	}
	if value, isSet := imported.Lookup(s.overrides, property); isSet {
		return value, true
	}
	for _, p := range parametersOf(s.method, s.message) {
		if p.name == property && !strings.Contains(p.value, "${"+s.name+"#") && s.scope.nesting < maxNesting {
			s.scope.nesting++
			defer func() { s.scope.nesting-- }()
			return s.scope.expand(p.value, s.where), true
		}
	}
	return "", false
}

// hasProperty reports whether setting a property of a step changes its request.
func (s *step) hasProperty(name string) bool {
	return slices.Contains([]string{"Request", "Endpoint", "Username", "Password"}, name) ||
		slices.ContainsFunc(parametersOf(s.method, s.message), func(p parameter) bool { return strings.EqualFold(p.name, name) })
}

// setParameter gives a step's REST parameter a value, by converting the step again.
func (c *testCase) setParameter(target *step, name, value string) bool {
	r := target.request
	switch name {
	case "Endpoint":
		return c.setEndpoint(target, value)
	case "Username":
		r.Auth.Type = collections.AuthBasic
		r.Auth.Username = value
		return true
	case "Password":
		r.Auth.Type = collections.AuthBasic
		r.Auth.Password = value
		return true
	}
	if !slices.ContainsFunc(parametersOf(target.method, target.message), func(p parameter) bool { return p.name == name }) {
		return false
	}
	imported.Define(&target.overrides, name, value)
	fresh := c.properties.restRequest(target.method, target.message, target.where, target.overrides)
	r.URL = fresh.URL
	r.Query = fresh.Query
	r.Headers = fresh.Headers
	r.Body.Form = fresh.Body.Form
	r.Body.Multipart = fresh.Body.Multipart
	if endpoint, isSet := imported.Lookup(target.overrides, "Endpoint"); isSet {
		return c.setEndpoint(target, endpoint)
	}
	return true
}

// setEndpoint replaces the start of a step's URL, up to any resource's path.
func (c *testCase) setEndpoint(target *step, value string) bool {
	old := c.properties.expand(target.message.word("endpoint"), target.where)
	rest, ok := strings.CutPrefix(target.request.URL, strings.TrimSuffix(old, "/"))
	if !ok || old == "" {
		return false
	}
	imported.Define(&target.overrides, "Endpoint", value)
	target.request.URL = value + rest
	return true
}

// mirror is the variable for a ${step#Request#path}, which follows the changes to that request.
type mirror struct {
	name, property, path string
	of                   *step
	last                 write
}

func (c *testCase) mirrorOf(s *step, property, path string) string {
	for _, m := range c.mirrors {
		if m.of == s && m.property == property && m.path == path {
			return m.name
		}
	}
	name := c.properties.unused(s.name + " " + lastName(property+" "+path))
	c.mirrors = append(c.mirrors, &mirror{name: name, property: property, path: path, of: s})
	return name
}

func (c *testCase) refreshMirrors() {
	for _, m := range c.mirrors {
		text, found := m.of.requestProperty(m.property, m.path, "")
		w := write{name: m.name, owner: c.properties, value: text}
		if !found || slices.Contains(references(text), m.name) {
			w.kind = leftOut
			w.value = "a part of the request " + m.of.name
		}
		if w != m.last {
			c.properties.happen(&event{write: w, where: m.of.where})
		}
		m.last = w
	}
}
