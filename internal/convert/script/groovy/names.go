package groovy

import (
	"strings"
	"unicode"

	"sigpost/internal/convert/script/groovy/syntax"
	"sigpost/internal/convert/script/world"
)

// read returns what a bare name stands for.
func (m *machine) read(name string, s *scope) value {
	if v := s.find(name); v != nil {
		return v.value
	}
	switch name {
	case "this":
		return s.self
	case "super":
		return &parentView{s.self, m.parent(s.owner)}
	case "delegate":
		return s.delegate
	}
	if v := m.readAround(name, s); v != unknown {
		return v
	}
	for _, owner := range m.staticImports(name) {
		if v := m.tryProperty(owner.class, owner.member); v != unknown {
			return v
		}
	}
	switch name {
	case "log": // as @Slf4j gives a class
		return silent()
	case "java", "javax", "jakarta", "groovy", "groovyx", "org", "com", "sun", "net", "io":
		return libraryName(name)
	}
	if isCapitalised(name) || syntax.IsPrimitive(name) {
		return m.classNamed(name)
	}
	return m.throw("MissingPropertyException", "no such property: %s", name)
}

func isCapitalised(name string) bool { return name != "" && unicode.IsUpper(rune(name[0])) }

// readAround looks in the code's own object, and then in its delegate.
func (m *machine) readAround(name string, s *scope) value {
	if field := m.field(s.self, name); field != nil {
		return field.value
	}
	if v, found := m.program.binding[name]; found && s.root().self == value(m.program) {
		return v
	}
	if name == "Class" { // not getClass()
		return unknown
	}
	if v := m.tryProperty(s.self, name); v != unknown {
		return v
	}
	if _, isMap := s.delegate.(*dict); s.delegate == nil || isMap && isCapitalised(name) {
		return unknown
	}
	return m.tryProperty(s.delegate, name)
}

func (s *scope) root() *scope {
	for s.parent != nil {
		s = s.parent
	}
	return s
}

func (m *machine) write(name string, v value, s *scope) {
	target := s.find(name)
	if target == nil {
		target = m.field(s.self, name)
	}
	switch {
	case target != nil:
		target.value = m.coerce(v, target.typ)
	case s.delegate != nil && m.trySetProperty(s.delegate, name, v):
	default:
		m.setProperty(s.self, name, v)
	}
}

// classNamed finds a class of the script's own, or else names one of the library.
func (m *machine) classNamed(name string) object {
	if own := m.program.classes[syntax.Type{Name: name}.Simple()]; own != nil {
		return own
	}
	for _, line := range m.program.file.Imports {
		if line.Alias == name && !line.IsStatic {
			return libraryName(line.Path)
		}
	}
	return libraryName(name)
}

type staticImport struct {
	class  object
	member string
}

// staticImports returns the members that a bare name may have been imported from.
func (m *machine) staticImports(name string) []staticImport {
	var found []staticImport
	for _, line := range m.program.file.Imports {
		dot := strings.LastIndexByte(line.Path, '.')
		switch {
		case !line.IsStatic || dot < 0:
		case line.Alias == name:
			found = append(found, staticImport{m.classNamed(line.Path[:dot]), line.Path[dot+1:]})
		case line.Alias == "*" && !isClassName(name):
			found = append(found, staticImport{m.classNamed(line.Path[:dot]), name})
		}
	}
	return found
}

// isClassName tells String from UTF_8.
func isClassName(name string) bool { return isCapitalised(name) && name != strings.ToUpper(name) }

// callByName makes a call that has no target.
func (m *machine) callByName(name string, args []value, s *scope) value {
	if v := s.find(name); v != nil && (is[*closure](v.value) || is[*jsonBuilder](v.value)) {
		return m.method(v.value, "call", args...)
	}
	if self, isInstance := s.self.(*instance); isInstance && (name == "this" || name == "super") {
		return m.chainConstructor(self, s.owner, name, args)
	}
	for _, target := range []value{s.self, s.delegate, m.program} {
		if own, declares := target.(object); declares {
			if result := m.ask(own, name, args); result != unknown {
				return result
			}
		}
	}
	for _, owner := range m.staticImports(name) {
		if result := m.ask(owner.class, owner.member, args); result != unknown {
			return result
		}
	}
	if s.delegate != nil {
		if result := m.tryMethod(s.delegate, name, args); result != unknown {
			return result
		}
	}
	return m.callGlobal(name, args)
}

// callGlobal has the methods that every script has.
func (m *machine) callGlobal(name string, args []value) value {
	switch name {
	case "println", "print", "printf", "sleep":
		return nil
	case "sprintf":
		return m.method(libraryName("String"), "format", args...)
	case "use":
		if len(args) == 2 && strings.HasSuffix(m.show(args[0]), "TimeCategory") {
			return m.method(args[1], "call")
		}
	case "evaluate", "run":
		m.refuse(world.System, name)
	}
	return m.lacks("the method %s", name)
}

func (p *program) className() string { return "Script" }

func (p *program) invoke(c *call) value {
	if method := c.choose(p.file.Methods, c.name, c.args); method != nil {
		return c.callMethod(method, c.rest(0), &scope{self: p}, p)
	}
	if code, ok := p.binding[c.name].(*closure); ok {
		return c.callClosure(code, c.rest(0)...)
	}
	switch c.name {
	case "getBinding":
		return p
	case "hasVariable", "hasProperty":
		_, found := p.binding[c.text(0)]
		return found
	case "getVariable", "getProperty":
		return c.property(p, c.text(0))
	case "setVariable", "setProperty":
		p.binding[c.text(0)] = c.arg(1)
		return nil
	}
	return unknown
}

func (p *program) property(_ *machine, name string) value {
	if v, found := p.binding[name]; found {
		return v
	}
	return unknown
}

func (p *program) setProperty(_ *machine, name string, v value) bool {
	p.binding[name] = v
	return true
}
