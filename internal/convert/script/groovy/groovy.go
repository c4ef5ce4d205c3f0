// Package groovy runs the Groovy of a SoapUI project in a made-up world.
//
// It is an interpreter of the trees of package syntax, with the parts of Groovy's,
// Java's and SoapUI's libraries that scripts use to prepare a request. It has no
// files, network, processes or reflection. A script that asks for one of those, or
// for a class or method that is not here, is stopped with its name: nothing is
// guessed, since a wrong guess would become a wrong signature.
//
// A library class is a Go type that implements [object], or a function in
// library.go. Each answers a [call] in one switch on the method's name, and
// properties reach it as getters and setters. Exceptions and stops are panics,
// which [Interpret] turns into errors.
//
// The default charset is UTF-8 and the default time zone UTC.
package groovy

import (
	"fmt"
	"strings"

	"sigpost/internal/convert/script/groovy/syntax"
	"sigpost/internal/convert/script/world"
)

// Limits on one run.
const (
	maxSteps = 5_000_000
	// bytesInStep makes large values count as work, which bounds all memory too.
	bytesInStep = 32
	maxText     = 16 << 20
	maxItems    = 2 << 20
	maxDepth    = 250
	maxBits     = 1 << 16
)

// value is what a script holds: nil, a bool, a string, a [char], a number (int8,
// int32, int64, *big.Int, [decimal] or float64), or an [object].
type value = any

// machine is the state of one run.
type machine struct {
	run   *world.Run
	spent int
	depth int
	line  int
	// program is the script whose code is running.
	program *program
	// self is the object whose method is running.
	self     value
	patterns map[string]*regex
	// magnitudes holds the bytes that BigIntegers were made from, for [Place.KeepsZeros].
	magnitudes map[value][]byte
	soapUI
}

// program is one script, with what it declares.
type program struct {
	file    *syntax.File
	classes map[string]*class
	// binding holds the variables that were never declared.
	binding map[string]value
	// locals holds those of its outermost block.
	locals *scope
}

// Interpret runs a world's scripts in order.
func Interpret(run *world.Run) (err error) {
	m := &machine{run: run, patterns: map[string]*regex{}, magnitudes: map[value][]byte{}}
	defer func() {
		switch fault := recover().(type) {
		case nil, sent:
		case *world.Stop:
			err = fault
		case thrown:
			err = fmt.Errorf("line %d: %s", fault.line, fault.summary)
		default:
			panic(fault)
		}
	}()
	m.runScripts()
	return nil
}

// evaluate runs a script, and returns the value of its last statement.
func (m *machine) evaluate(source string, binding map[string]value) value {
	return m.start(m.load(source, binding))
}

func (m *machine) load(source string, binding map[string]value) *program {
	m.spend(len(source))
	file, err := syntax.Parse(source)
	if err != nil {
		m.refuse(world.Unsupported, "its syntax, at "+err.Error())
	}
	p := &program{file: file, classes: map[string]*class{}, binding: binding}
	for _, declared := range file.Classes {
		p.classes[declared.Name] = &class{Class: declared, program: p}
	}
	p.locals = (&scope{self: p}).inner()
	return p
}

func (m *machine) start(p *program) value {
	defer m.enter()()
	defer m.switchTo(p)()
	if len(p.file.Body) == 0 {
		return m.runMain(p)
	}
	return m.sequence(p.file.Body, p.locals).value
}

// runMain runs a pasted Java program.
func (m *machine) runMain(p *program) value {
	args := []value{&list{element: "String"}}
	for _, declared := range p.file.Classes {
		if result := m.tryMethod(p.classes[declared.Name], "main", args); result != unknown {
			return result
		}
	}
	return nil
}

func (m *machine) switchTo(p *program) (restore func()) {
	before := m.program
	m.program = p
	return func() { m.program = before }
}

func (m *machine) refuse(cause world.Cause, what string) { panic(m.run.Refuse(cause, what)) }

// lacks stops the script because something is not implemented.
func (m *machine) lacks(format string, args ...any) value {
	m.refuse(world.Unsupported, fmt.Sprintf(format, args...)+fmt.Sprintf(", on line %d", m.line))
	return nil
}

// check stops the script if the world refused something.
func (m *machine) check(err error) {
	if err != nil {
		m.refuse(world.Failed, err.Error())
	}
}

func (m *machine) spend(steps int) {
	m.spent += steps
	if m.spent > maxSteps {
		m.refuse(world.TooSlow, fmt.Sprintf("it was stopped on line %d", m.line))
	}
}

// reserve is called before a text of some size is made.
func (m *machine) reserve(size int) {
	if size > maxText || size < 0 {
		m.refuse(world.TooLarge, fmt.Sprintf("line %d", m.line))
	}
	m.spend(size / bytesInStep)
}

// reserveItems is called before a list of some length is made.
func (m *machine) reserveItems(count int) { m.reserve(min(count, maxItems+1) * (maxText / maxItems)) }

// enter counts one level of calls, until the result is called.
func (m *machine) enter() (leave func()) {
	m.depth++
	m.spend(1)
	if m.depth > maxDepth {
		m.refuse(world.TooSlow, fmt.Sprintf("its calls nest too deeply on line %d", m.line))
	}
	return func() { m.depth-- }
}

// sent ends a run whose script sends the request itself, since nothing later can change that.
type sent struct{}

// thrown is an exception on its way up.
type thrown struct {
	exception value
	summary   string
	line      int
}

// throw raises one of Java's exceptions. Its message must hold none of the script's values.
func (m *machine) throw(class, format string, args ...any) value {
	message := fmt.Sprintf(format, args...)
	panic(thrown{&exception{class, message}, strings.TrimSuffix(class+": "+message, ": "), m.line})
}

// exception is one of the library's, or one that a script made.
type exception struct {
	class   string
	message value
}

func (e *exception) className() string { return e.class }

func (e *exception) invoke(c *call) value {
	switch c.name {
	case "getMessage", "getLocalizedMessage":
		return e.message
	case "toString":
		return e.class + ": " + c.show(e.message)
	case "printStackTrace", "getCause":
		return nil
	}
	return unknown
}

func isExceptionName(name string) bool {
	return strings.HasSuffix(name, "Exception") || strings.HasSuffix(name, "Error") || name == "Throwable"
}

// catches reports whether a handler for one class takes an exception of another.
func catches(handler, class string) bool {
	switch handler {
	case class, "Throwable":
		return true
	case "Error":
		return strings.HasSuffix(class, "Error")
	case "Exception":
		return strings.HasSuffix(class, "Exception")
	case "RuntimeException":
		return strings.HasSuffix(class, "Exception") && class != "Exception" && class != "ParseException"
	case "IllegalArgumentException":
		return class == "NumberFormatException"
	}
	return false
}
