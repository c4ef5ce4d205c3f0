package syntax

import "strings"

// modifiers are what comes before a declaration's type.
type modifiers struct{ any, isStatic, isField bool }

func (p *parser) modifiers() modifiers {
	var m modifiers
	for {
		switch {
		case p.take("@"):
			m.isField = p.needType().Simple() == "Field" || m.isField
			if p.sees("(") {
				p.at += p.closing(0)
				p.expect(")")
			}
			continue
		case p.take("static"):
			m.isStatic = true
		case p.take("def", "final", "public", "private", "protected", "abstract", "transient", "volatile"):
		case p.sees("var", "synchronized") && p.peek(1).kind == word:
			p.at++
		default:
			return m
		}
		m.any = true
	}
}

// typeBeforeName reads a type only if a name follows it.
func (p *parser) typeBeforeName(isDeclaration bool) Type {
	start := p.at
	t, ok := p.tryType()
	if ok && p.take("...") {
		t.Dimensions++
	}
	if ok && p.peek(0).isName() && p.continues() && (isDeclaration || t.isEvident() && !p.peek(1).is(".", "?.", "+") || p.peek(1).is("=")) {
		return t
	}
	p.at = start
	return Type{}
}

// declaration reads a declaration, if one is next. Only one of variables gives a
// node; classes and methods go to the file.
func (p *parser) declaration() (node Node, found bool) {
	m := p.modifiers()
	if p.seesClass() {
		p.class()
		return nil, true
	}
	if m.any && p.sees("(") {
		variables := p.parameters()
		p.expect("=")
		return &Declare{Variables: variables, From: p.command()}, true
	}
	if m.any {
		p.skipGenerics()
	}
	t := p.typeBeforeName(m.any)
	switch {
	case !m.any && t.Name == "":
		return nil, false
	case p.peek(1).is("("):
		p.file.Methods = append(p.file.Methods, p.method(t, m))
		return nil, true
	}
	return &Declare{Variables: p.variables(t), IsField: m.isField}, true
}

func (p *parser) variables(t Type) []Variable {
	var variables []Variable
	for more := true; more; more = p.take(",") {
		variables = append(variables, p.variable(t, p.command))
	}
	return variables
}

func (p *parser) variable(t Type, value func() Expr) Variable {
	v := Variable{Type: t, Name: p.name()}
	v.Type.Dimensions += p.dimensions()
	switch {
	case !p.take("="):
	case v.Type.Dimensions > 0 && p.sees("{"):
		v.Value = p.arrayItems()
	default:
		v.Value = value()
	}
	return v
}

func (p *parser) parameters() []Variable {
	defer p.within(true)()
	p.expect("(")
	return p.parametersUntil(")")
}

func (p *parser) parametersUntil(closing string) []Variable {
	var parameters []Variable
	for !p.take(closing) {
		if len(parameters) > 0 {
			p.expect(",")
		}
		p.modifiers()
		parameters = append(parameters, p.variable(p.typeBeforeName(true), func() Expr { return p.binary(1) }))
	}
	return parameters
}

func (p *parser) method(returns Type, m modifiers) *Method {
	method := &Method{Name: p.next().text, Returns: returns, IsStatic: m.isStatic}
	method.Parameters = p.parameters()
	p.typesAfter("throws")
	if p.sees("{") {
		method.Body = p.block()
	}
	return method
}

// typesAfter reads a list of types after a word, and returns the first.
func (p *parser) typesAfter(word string) Type {
	if !p.take(word) {
		return Type{}
	}
	first := p.needType()
	for p.take(",") {
		p.needType()
	}
	return first
}

func (p *parser) seesClass() bool {
	return p.sees("class", "interface", "enum", "trait") && p.peek(1).isName()
}

func (p *parser) class() {
	isEnum := p.next().is("enum")
	class := &Class{Name: p.name()}
	p.skipGenerics()
	class.Extends = p.typesAfter("extends").Name
	p.typesAfter("implements")
	p.file.Classes = append(p.file.Classes, class)
	p.members(class, isEnum)
}

func (p *parser) members(class *Class, isEnum bool) {
	defer p.enter()()
	defer p.within(false)()
	p.expect("{")
	for more := isEnum; more && p.peek(0).isName(); more = p.take(",") {
		constant := &Call{Property: Property{Name: &Text{p.name()}}}
		if p.sees("(") {
			constant.Args = p.arguments()
		}
		class.Constants = append(class.Constants, constant)
	}
	for !p.take("}") {
		if !p.take(";") {
			p.member(class)
		}
	}
}

func (p *parser) member(class *Class) {
	m := p.modifiers()
	if p.seesClass() {
		p.class()
		return
	}
	if m.isStatic && p.sees("{") {
		class.Setup = append(class.Setup, p.block()...)
		return
	}
	p.skipGenerics()
	t := p.typeBeforeName(true)
	if p.peek(1).is("(") {
		class.Methods = append(class.Methods, p.method(t, m))
		return
	}
	for _, v := range p.variables(t) {
		class.Fields = append(class.Fields, Field{Variable: v, IsStatic: m.isStatic})
	}
}

func (p *parser) importLine() Import {
	line := Import{IsStatic: p.take("static")}
	var names []string
	for more := true; more; more = p.take(".") {
		if p.peek(0).kind != word && !p.sees("*") {
			p.unexpected()
		}
		line.Alias = p.next().text
		names = append(names, line.Alias)
	}
	line.Path = strings.Join(names, ".")
	if p.continues() && p.take("as") {
		line.Alias = p.name()
	}
	return line
}
