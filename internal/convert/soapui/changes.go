package soapui

import (
	"slices"
	"strings"

	"sigpost/internal/convert/imported"
)

// change has the calls that alter a property, a request or the order of steps.
func (r *reader) change(c invocation) symbol {
	switch c.name {
	case "setPropertyValue":
		if len(c.args) == 3 { // of GroovyUtils
			return r.set(r.stepNamed(c.arg(0)), c.arg(1), c.arg(2))
		}
		return r.set(c.target, c.arg(0), c.arg(1))
	case "removeProperty":
		return r.set(c.target, c.arg(0), template(""))
	case "addProperty":
		if owner, _ := r.ownerOf(c.target); owner != nil {
			return propertyOf{c.target, c.arg(0)}
		}
		return r.set(c.target, c.arg(0), nil)
	case "setProperty", "put", "putAt":
		if c.target == theContext {
			return r.set(c.target, c.arg(0), c.arg(1))
		}
	case "setValue":
		if property, ok := c.target.(propertyOf); ok {
			return r.set(property.owner, property.name, c.arg(0))
		}
	case "setRequestContent", "setRequestHeaders", "setEndpoint", "setMethod", "setPath", "setMediaType", "setUsername", "setPassword",
		"updateProperty", "addHeader", "setHeader", "attachFile":
		r.touch(c.target)
		return done{}
	case "gotoStep", "gotoStepByName", "setDisabled", "runTestStep":
		r.steers = true
	case "runTestStepByName":
		return r.follow(r.stepNamed(c.arg(0)))
	case "run":
		return r.follow(c.target)
	case "sleep":
		if pause, known := c.arg(0).(whole); known && r.isCertain && r.role == inOrder && r.test != nil {
			r.test.wait(int64(pause))
			return done{}
		}
	}
	return nil
}

// setMember is target.key = value.
func (r *reader) setMember(target, key, value symbol) {
	name, _ := fixedText(key)
	switch target := target.(type) {
	case done:
	case part: // a parsed response is changed, so no part of one can be trusted
		for local, held := range r.locals {
			if other, isPart := held.(part); isPart && other.step == target.step {
				r.locals[local] = nil
			}
		}
	case propertiesOf:
		r.set(target.owner, key, nil)
	default:
		if target == theContext {
			r.set(target, key, value)
		} else if name != "" && r.call(invocation{target, "set" + strings.ToUpper(name[:1]) + name[1:], []symbol{value}}) == nil {
			r.unconverted.add(r.statement)
		}
	}
}

func (r *reader) set(target, key, value symbol) symbol {
	property, isNamed := fixedText(key)
	owner, sender := r.ownerOf(target)
	other, isElsewhere := target.(elsewhere)
	switch {
	case target == theContext && isNamed && (property == "requestContent" || strings.Contains(property, "#")):
		r.touch(nil)
	case target == theContext && isNamed:
		r.setVariable(r.context(), property, value)
	case target == theContext:
		r.mayWrite(r.context())
	case sender != nil:
		r.setParameter(sender, property, value)
	case owner != nil && isNamed:
		r.setVariable(owner, property, value)
	case owner != nil:
		r.mayWrite(owner)
	case isElsewhere:
		r.computes.add(r.statement)
		r.foreign = append(r.foreign, foreignWrite{other.name, strings.ToLower(property)})
	case isNamed:
		r.setAnywhere(property)
	default:
		r.mayDoAnything()
	}
	return done{}
}

// setAnywhere notes a property whose owner is not known.
func (r *reader) setAnywhere(property string) {
	r.computes.add(r.statement)
	for _, owner := range r.visible() {
		if owner.variables[strings.ToLower(property)] != "" {
			r.perhaps(func() { r.setVariable(owner, property, nil) })
		}
	}
	if r.test == nil {
		return
	}
	for _, s := range r.test.steps {
		if s.request != nil && s.hasProperty(property) {
			r.touch(s)
		}
	}
}

func (r *reader) setVariable(owner *scope, property string, value symbol) {
	w := write{name: owner.variable(property), owner: owner, kind: computed, isCertain: r.isCertain}
	from, isPart := r.asPart(value)
	text, known := r.asText(value)
	if source, isFixed := fixedText(value); isFixed && strings.Contains(source, "${#") {
		text = r.expand(source, r.where)
	}
	switch {
	case !known || !r.isCertain || r.role == onEvent:
	case isPart && !slices.ContainsFunc(r.writes, w.meets) && r.test.captureInto(w.name, from):
		w.kind = captured
	case value == keyword("null"):
		w.kind = assigned
	default:
		w.kind = assigned
		w.value = text
	}
	r.written[w.name] = nil
	if w.kind == computed {
		r.computes.add(r.statement)
	} else {
		r.written[w.name] = done{}
	}
	r.writes = append(r.writes, w)
}

// setParameter gives a later request's parameter a variable of its own.
func (r *reader) setParameter(to *step, property string, value symbol) {
	if _, known := r.asText(value); known && r.isCertain && r.role == inOrder && !to.isSent && to.hasProperty(property) {
		name := to.name + " " + property
		if r.test.setParameter(to, property, imported.Ref(r.test.properties.variable(name))) {
			r.setVariable(r.test.properties, name, value)
			return
		}
	}
	r.touch(to)
}

// touch notes that a request may be changed.
func (r *reader) touch(target symbol) {
	r.computes.add(r.statement)
	_, sender := r.ownerOf(target)
	if holder, ok := target.(xmlOf); ok {
		sender = holder.step
	}
	if sender == nil {
		r.touchesAny = true
	} else {
		r.touches = append(r.touches, sender)
		sender.isStale = true
	}
}

func (r *reader) mayWrite(owner *scope) {
	r.computes.add(r.statement)
	r.writesAny = append(r.writesAny, owner)
}

func (r *reader) mayDoAnything() {
	r.touch(nil)
	r.writesAny = append(r.writesAny, r.visible()...)
}

// follow reads a Groovy step that the script runs. Running anything else steers the test.
func (r *reader) follow(target symbol) symbol {
	var called *element
	switch target := target.(type) {
	case *step:
		called = target.source
	case elsewhere:
		called = r.library[target.name]
	}
	if called.attr("type") != "groovy" {
		r.steers = true
		return nil
	}
	if !slices.Contains(r.calls, called) && len(r.calls) < maxFollowed {
		r.calls = append(r.calls, called)
		statement := r.statement
		r.perhaps(func() { r.readSource(called.text("config", "script"), false) })
		r.computes = lineSet{}
		r.computes.add(statement)
	}
	return done{}
}

// callUnknown allows for what a call that was not understood may do.
func (r *reader) callUnknown(c invocation) {
	spoil(c)
	class, _ := c.target.(thing)
	if c.name == "evaluate" || c.name == "parseClass" || class == "GroovyShell" {
		r.mayDoAnything()
	}
	if r.declared[c.name] || r.declared[string(class)] || class == "" || class == "Script" || class == theRunner || class == theContext {
		return
	}
	for _, arg := range c.args { // a library that is not in the project is handed SoapUI's objects
		owner, sender := r.ownerOf(arg)
		if owner != nil || sender != nil || arg == theRunner || arg == theContext {
			r.mayDoAnything()
		}
	}
}
