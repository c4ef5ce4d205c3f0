package soapui

import (
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
)

// elsewhere is another test suite or case, or a step of one. Its name is empty if it is not known.
type elsewhere struct{ name string }

// foreignWrite is a property of one, in lower case.
type foreignWrite struct{ holder, property string }

// holderNamed returns the script's own suite or case if it has a name, and otherwise another.
func (r *reader) holderNamed(key symbol) symbol {
	name, _ := fixedText(key)
	for own := r.scope; own.parent != nil; own = own.parent {
		if own.holder.Name == name {
			return own
		}
	}
	return elsewhere{name}
}

// navigate follows SoapUI's objects. A getter such as getTestCase means the same on any of them.
func (r *reader) navigate(c invocation) symbol {
	own, _ := c.target.(*step)
	_, isElsewhere := c.target.(elsewhere)
	switch c.name {
	case "getProject", "getGlobalProperties":
		return r.named("Project")
	case "getTestSuite", "getTestCase":
		if isElsewhere {
			return elsewhere{}
		}
		return r.named(strings.TrimPrefix(c.name, "get"))
	case "getTestRunner":
		return theRunner
	case "getRunContext":
		return theContext
	case "getTestSuites", "getTestCases", "getTestSuiteByName", "getTestCaseByName":
		return r.holderNamed(c.arg(0))
	case "getTestSteps":
		if isElsewhere {
			return elsewhere{}
		}
		return theSteps
	case "getTestStepByName":
		if name, _ := fixedText(c.arg(0)); isElsewhere {
			return elsewhere{name}
		}
		return r.stepNamed(c.arg(0))
	case "getCurrentStep":
		return asSymbol(r.step)
	case "getTestRequest", "getHttpRequest":
		if own != nil && own.request != nil {
			return requestOf{own}
		}
	case "getProperties", "getParams":
		return propertiesOf{c.target}
	case "getProperty", "get", "getAt":
		return r.lookUp(c)
	case "getPropertyValue":
		return r.get(c.target, c.arg(0))
	case "getValue":
		if property, ok := c.target.(propertyOf); ok {
			return r.get(property.owner, property.name)
		}
	}
	return nil
}

func asSymbol(s *step) symbol {
	if s == nil {
		return nil
	}
	return s
}

func (r *reader) lookUp(c invocation) symbol {
	switch c.target.(type) {
	case *scope, *step, requestOf:
		return propertyOf{c.target, c.arg(0)}
	case part, propertiesOf, thing, elsewhere:
		if len(c.args) == 1 {
			return r.member(c.target, c.arg(0), false)
		}
	}
	return nil
}

func (r *reader) stepNamed(name symbol) symbol {
	text, _ := fixedText(name)
	return asSymbol(r.test.step(text))
}

// ownerOf returns the scope that holds a target's properties, or else the step whose request does.
func (r *reader) ownerOf(target symbol) (*scope, *step) {
	switch target := target.(type) {
	case *scope:
		return target, nil
	case propertiesOf:
		return r.ownerOf(target.owner)
	case requestOf:
		return nil, target.step
	case *step:
		if target.request != nil {
			return nil, target
		}
		return target.properties, nil
	}
	return nil, nil
}

// get reads a property.
func (r *reader) get(target, key symbol) symbol {
	property, isNamed := fixedText(key)
	owner, sender := r.ownerOf(target)
	switch {
	case !isNamed:
		return nil
	case target == theContext && strings.Contains(property, "#"):
		return r.current(r.expand("${"+property+"}", r.where))
	case target == theContext:
		if text, known := r.current(imported.Ref(r.inContext(property))).(template); known {
			return scalar(text)
		}
	case owner != nil:
		return r.current(imported.Ref(owner.variable(property)))
	case sender != nil && strings.EqualFold(property, "Response"):
		return r.responseText(sender)
	case sender != nil && strings.EqualFold(property, "ResponseAsXml"):
		return xmlView{sender}
	}
	return nil
}

// responseText is the response of a step that has been sent by now.
func (r *reader) responseText(s *step) symbol {
	if s == nil || !s.isSent {
		return nil
	}
	r.readsResponse = true
	return part{step: s, source: collections.FromBody}
}

func (r *reader) readResponse(c invocation) symbol {
	var from *step
	switch target := c.target.(type) {
	case part:
		return target.call(c)
	case xmlOf:
		return r.readXML(target, c)
	case requestOf:
		from = target.step
	case responseOf:
		from = target.step
	case thing:
		if target != theExchange && target != theContext {
			return r.parseResponse(target, c)
		}
		from = r.step
	}
	text, isSent := r.responseText(from).(part)
	if !isSent {
		return nil
	}
	switch c.name {
	case "getResponse":
		if c.target == theContext {
			return text
		}
		return responseOf{from}
	case "getResponseContent", "getContentAsString", "getResponseContentAsString":
		return text
	case "getResponseContentAsXml", "getContentAsXml":
		return xmlView{from}
	case "getResponseStatusCode", "getStatusCode":
		return part{step: from, source: collections.FromStatus}
	case "getTimeTaken":
		return part{step: from, source: collections.FromTime}
	case "getResponseHeaders":
		return part{step: from, source: collections.FromHeader}
	}
	return nil
}

func (p part) call(c invocation) symbol {
	switch {
	case len(c.args) > 0 || p.isLength:
	case c.name == "size" || c.name == "length":
		p.isLength = true
		return p
	case slices.Contains([]string{"toString", "text", "trim", "toInteger", "toLong"}, c.name):
		return p
	case c.name == "first":
		return p.member(whole(0))
	case c.name == "last":
		return p.member(whole(-1))
	}
	return nil
}

// parseResponse has JsonSlurper, XmlSlurper and the ways to make an XmlHolder.
func (r *reader) parseResponse(class thing, c invocation) symbol {
	text, isPart := r.asPart(c.arg(0))
	isWhole := isPart && text.source == collections.FromBody
	isReader := slices.Contains([]thing{"JsonSlurper", "JsonSlurperClassic", "XmlSlurper", "GroovyUtils", "GroovyUtilsPro"}, class)
	switch {
	case c.name == "new" && isReader:
		return class
	case c.name == "parseText" && isWhole && class == "XmlSlurper":
		return part{step: text.step, source: collections.FromXPath, path: "/*"}
	case c.name == "parseText" && isWhole && isReader:
		return part{step: text.step, source: collections.FromJSON, path: "$"}
	case c.name != "getXmlHolder" && (c.name != "new" || class != "XmlHolder"):
		return nil
	case isWhole:
		return xmlOf{text.step, true}
	}
	if view, ok := c.arg(0).(xmlView); ok {
		return xmlOf{view.step, true}
	}
	written, _ := fixedText(c.arg(0))
	name, property, _ := strings.Cut(written, "#")
	if s := r.test.step(name); s != nil && s.request != nil {
		return xmlOf{s, strings.HasPrefix(strings.ToLower(property), "response")}
	}
	return nil
}

// readXML reads a node. A holder's prefixes are set by other statements, so any namespace will do.
func (r *reader) readXML(holder xmlOf, c invocation) symbol {
	path, known := fixedText(c.arg(0))
	switch {
	case c.name == "declareNamespace":
		return done{}
	case c.name != "getNodeValue" || !known || !holder.isResponse || r.responseText(holder.step) == nil:
		return nil
	case path == "namespaces":
		return done{}
	case withoutDeclarations(path) == strings.TrimSpace(path):
		path = paths().prefix.ReplaceAllString(path, "/*:$1")
	}
	source, path := locate(path, "XPATH", holder.step.request.URL)
	return part{step: holder.step, source: source, path: path}
}
