package groovy

import (
	"slices"
	"strings"

	"sigpost/internal/convert/script/groovy/syntax"
)

// class is one that a script declares.
type class struct {
	*syntax.Class
	program *program
	// outer is the scope around an anonymous class.
	outer *scope
	// statics is nil until the class is first used.
	statics   *scope
	constants []value
}

type instance struct {
	class  *class
	fields scope
}

// parentView is what super stands for.
type parentView struct {
	self  value
	class *class
}

func (m *machine) parent(k *class) *class {
	if k == nil {
		return nil
	}
	return k.program.classes[k.Extends]
}

// lineage returns a class and those that it extends.
func (m *machine) lineage(k *class) []*class {
	var classes []*class
	for ; k != nil && !slices.Contains(classes, k); k = m.parent(k) {
		m.spend(1)
		classes = append(classes, k)
	}
	return classes
}

func (m *machine) staticsOf(k *class) *scope {
	if k.statics != nil {
		return k.statics
	}
	defer m.enter()()
	defer m.switchTo(k.program)()
	k.statics = &scope{self: k, owner: k}
	for i, declared := range k.Constants {
		member := m.instantiate(k, m.evalAll(declared.Args, k.statics))
		m.declare(&member.fields, syntax.Variable{Name: "$name"}, declared.Word())
		m.declare(&member.fields, syntax.Variable{Name: "$ordinal"}, int32(i))
		m.declare(k.statics, syntax.Variable{Name: declared.Word()}, member)
		k.constants = append(k.constants, member)
	}
	for _, f := range k.Fields {
		if f.IsStatic {
			m.declare(k.statics, f.Variable, m.eval(f.Value, k.statics))
		}
	}
	m.block(k.Setup, k.statics)
	return k.statics
}

// field returns a variable of an instance or a class, or nil.
func (m *machine) field(self value, name string) *variable {
	k, _ := self.(*class)
	if own, ok := self.(*instance); ok {
		if v := own.fields.find(name); v != nil {
			return v
		}
		k = own.class
	}
	for _, k := range m.lineage(k) {
		if v := m.staticsOf(k).find(name); v != nil {
			return v
		}
	}
	return nil
}

func (m *machine) instantiate(k *class, args []value) *instance {
	defer m.enter()()
	defer m.switchTo(k.program)()
	self := &instance{class: k}
	for _, part := range slices.Backward(m.lineage(k)) {
		for _, f := range part.Fields {
			if !f.IsStatic {
				m.declare(&self.fields, f.Variable, m.eval(f.Value, &scope{parent: k.outer, self: self, owner: part}))
			}
		}
	}
	m.initialise(self, k, args)
	return self
}

// initialise runs the constructor that fits, or sets the properties of a map.
func (m *machine) initialise(self *instance, k *class, args []value) {
	defer m.enter()()
	constructor := m.choose(k.Methods, k.Name, args)
	if above := m.parent(k); above != nil && !chains(constructor) {
		m.initialise(self, above, nil)
	}
	switch {
	case constructor != nil:
		m.callMethod(constructor, args, &scope{self: self, owner: k}, k.program)
	case len(args) == 1 && is[*dict](args[0]):
		for _, e := range m.entries(args[0].(*dict)) {
			m.setProperty(self, m.show(e.key), e.value)
		}
	case len(args) > 0:
		m.lacks("a constructor of %s for these arguments", k.Name)
	}
}

// chains reports whether a constructor starts by calling another.
func chains(constructor *syntax.Method) bool {
	if constructor == nil || len(constructor.Body) == 0 {
		return false
	}
	first, ok := constructor.Body[0].Action.(*syntax.Call)
	return ok && (first.Word() == "this" || first.Word() == "super")
}

func (m *machine) chainConstructor(self *instance, k *class, word string, args []value) value {
	if word == "super" {
		k = m.parent(k)
	}
	if k != nil {
		m.initialise(self, k, args)
	} else if len(args) > 0 {
		m.declare(&self.fields, syntax.Variable{Name: "message"}, args[0])
	}
	return nil
}

// onDeclared calls a method of a class, or of one that it extends.
func (c *call) onDeclared(self value, k *class) value {
	for _, k := range c.lineage(k) {
		method := c.choose(k.Methods, c.name, c.args)
		if method != nil && (method.IsStatic || !is[*class](self)) {
			return c.callMethod(method, c.rest(0), &scope{parent: k.outer, self: self, owner: k}, k.program)
		}
	}
	if field := c.field(self, c.name); field != nil && is[*closure](field.value) {
		return c.method(field.value, "call", c.rest(0)...)
	}
	return c.onAccessor(self)
}

// onAccessor has the getter and setter that Groovy makes for each field.
func (c *call) onAccessor(self value) value {
	for _, verb := range []string{"get", "is", "set"} {
		name, found := strings.CutPrefix(c.name, verb)
		if !found || name == "" {
			continue
		}
		field := c.field(self, strings.ToLower(name[:1])+name[1:])
		if field == nil {
			field = c.field(self, name)
		}
		if field != nil && verb == "set" {
			field.value = c.coerce(c.arg(0), field.typ)
		}
		if field != nil {
			return field.value
		}
	}
	return unknown
}

func (k *class) className() string { return "Class" }

func (k *class) invoke(c *call) value {
	c.staticsOf(k)
	if result := c.onDeclared(k, k); result != unknown {
		return result
	}
	switch c.name {
	case "newInstance":
		return c.instantiate(k, c.rest(0))
	case "getName", "getSimpleName", "toString":
		return k.Name
	case "values":
		return listOf(k.constants)
	case "valueOf":
		return c.property(k, c.text(0))
	}
	return unknown
}

func (k *class) property(m *machine, name string) value {
	if field := m.field(k, name); field != nil {
		return field.value
	}
	if nested := k.program.classes[name]; nested != nil {
		return nested
	}
	return unknown
}

func (o *instance) className() string { return o.class.Name }

func (o *instance) invoke(c *call) value {
	if result := c.onDeclared(o, o.class); result != unknown {
		return result
	}
	name := o.fields.find("$name")
	switch {
	case name != nil && (c.name == "name" || c.name == "toString"):
		return name.value
	case name != nil && c.name == "ordinal":
		return o.fields.find("$ordinal").value
	}
	return unknown
}

// direct returns the field for this.name or .@name, which pass accessors by.
func (o *instance) direct(m *machine, name string) *variable {
	name, isDirect := strings.CutPrefix(name, "@")
	if isDirect || m.self == value(o) {
		return m.field(o, name)
	}
	return nil
}

func (o *instance) property(m *machine, name string) value {
	if field := o.direct(m, name); field != nil {
		return field.value
	}
	return unknown
}

func (o *instance) setProperty(m *machine, name string, v value) bool {
	field := o.direct(m, name)
	if field != nil {
		field.value = m.coerce(v, field.typ)
	}
	return field != nil
}

func (p *parentView) className() string { return "super" }

func (p *parentView) invoke(c *call) value { return c.onDeclared(p.self, p.class) }
