package syntax

// statements reads up to a closing brace, a case or the end.
func (p *parser) statements() []Statement {
	var body []Statement
	for p.peek(0).kind != end && !p.sees("}", "case", "default") {
		if p.take(";") {
			continue
		}
		body = append(body, p.statement()...)
		if !p.endsStatement() && !p.tokens[p.at-1].is("}", ";") {
			p.unexpected()
		}
	}
	return body
}

func (p *parser) endsStatement() bool {
	return p.peek(0).kind == end || p.peek(0).startsLine || p.sees(";", "}", "else")
}

// statement returns one statement, or none for what only declares.
func (p *parser) statement() []Statement {
	defer p.enter()()
	s := Statement{Line: p.peek(0).line}
	if p.peek(0).isName() && p.peek(1).is(":") {
		s.Label = p.name()
		p.at++
	}
	s.Action = p.action()
	if s.Action == nil {
		return nil
	}
	s.LastLine = p.tokens[p.at-1].line
	return []Statement{s}
}

func (p *parser) action() Node {
	switch {
	case p.take("import"):
		p.file.Imports = append(p.file.Imports, p.importLine())
		return nil
	case p.sees("package") && p.peek(1).kind == word:
		p.at++
		p.importLine()
		return nil
	case p.sees("{") && !p.seesArrow(1):
		return &Block{p.block()}
	case p.sees("synchronized") && p.peek(1).is("("):
		p.at++
		p.condition()
		return &Block{p.block()}
	case p.take("if"):
		return p.ifStatement()
	case p.take("while"):
		return &Loop{Condition: p.condition(), Body: p.body()}
	case p.take("do"):
		loop := &Loop{Body: p.block(), TestsLast: true}
		p.expect("while")
		loop.Condition = p.condition()
		return loop
	case p.take("for"):
		return p.forStatement()
	case p.take("switch"):
		return p.switchStatement()
	case p.take("try"):
		return p.tryStatement()
	case p.sees("return", "throw", "break", "continue"):
		return p.jump()
	case p.take("assert"):
		assert := &Assert{Condition: p.expression()}
		if p.take(":", ",") {
			assert.Message = p.expression()
		}
		return assert
	}
	if node, found := p.declaration(); found {
		return node
	}
	return p.command()
}

func (p *parser) block() []Statement {
	defer p.within(false)()
	p.expect("{")
	body := p.statements()
	p.expect("}")
	return body
}

// body reads a block or a lone statement.
func (p *parser) body() []Statement {
	switch {
	case p.sees("{"):
		return p.block()
	case p.take(";"):
		return nil
	}
	return p.statement()
}

func (p *parser) condition() Expr {
	defer p.within(true)()
	p.expect("(")
	e := p.command()
	p.expect(")")
	return e
}

func (p *parser) ifStatement() Node {
	s := &If{Condition: p.condition(), Then: p.body()}
	if p.peek(1).is("else") {
		p.take(";")
	}
	if p.take("else") {
		s.Else = p.body()
	}
	return s
}

func (p *parser) forStatement() Node {
	restore := p.within(true)
	p.expect("(")
	start := p.at
	p.modifiers()
	t := p.typeBeforeName(true)
	if p.peek(1).is("in", ":") {
		each := &ForIn{Variable: Variable{Type: t, Name: p.name()}}
		p.at++
		each.Variable.Value = p.expression()
		p.expect(")")
		restore()
		each.Body = p.body()
		return each
	}
	p.at = start
	loop := &Loop{Start: p.clause(";")}
	if !p.sees(";") {
		loop.Condition = p.expression()
	}
	p.expect(";")
	loop.Step = p.clause(")")
	restore()
	loop.Body = p.body()
	return loop
}

// clause reads statements with commas between them.
func (p *parser) clause(closing string) []Statement {
	var body []Statement
	for more := !p.sees(closing); more; more = p.take(",", ";") {
		body = append(body, p.statement()...)
		if p.sees(closing) {
			break
		}
	}
	p.expect(closing)
	return body
}

func (p *parser) switchStatement() Node {
	s := &Switch{Value: p.condition()}
	defer p.within(false)()
	p.expect("{")
	for !p.take("}") {
		var c Case
		if !p.take("default") {
			p.expect("case")
			c.Value = p.expression()
		}
		p.expect(":")
		c.Body = p.statements()
		s.Cases = append(s.Cases, c)
	}
	return s
}

func (p *parser) tryStatement() Node {
	s := &Try{}
	if p.take("(") {
		s.Body = p.clause(")")
	}
	s.Body = append(s.Body, p.block()...)
	for p.take("catch") {
		var c Catch
		p.expect("(")
		p.modifiers()
		for more := !p.peek(1).is(")"); more; more = p.take("|") {
			c.Types = append(c.Types, p.needType())
		}
		c.Name = p.name()
		p.expect(")")
		c.Body = p.block()
		s.Catches = append(s.Catches, c)
	}
	if p.take("finally") {
		s.Finally = p.block()
	}
	return s
}

func (p *parser) jump() Node {
	jump := &Jump{Word: p.next().text}
	switch {
	case p.endsStatement():
	case jump.Word == "return" || jump.Word == "throw":
		jump.Value = p.command()
	default:
		jump.Label = p.name()
	}
	return jump
}
