package syntax

func (p *parser) primary() Expr {
	switch t := p.peek(0); {
	case t.kind == number:
		return &Number{p.next().text}
	case t.kind == quoted:
		return p.text(p.next())
	case t.is("null", "true", "false"):
		return &Keyword{p.next().text}
	case p.take("new"):
		return p.creation()
	case t.is("("):
		return p.parenthesised()
	case t.is("["):
		return p.collection()
	case t.is("{"):
		return p.closure()
	}
	return &Name{p.name()}
}

// parenthesised also reads the (a, b) that is given several values at once.
func (p *parser) parenthesised() Expr {
	if !p.peek(2).is(",") {
		return p.condition()
	}
	return &List{p.arguments()}
}

func (p *parser) text(t token) Expr {
	if t.pieces == nil {
		return &Text{t.text}
	}
	template := &Template{}
	for _, part := range t.pieces {
		if part.code == nil {
			template.Parts = append(template.Parts, &Text{part.text})
		} else {
			template.Parts = append(template.Parts, p.interpolated(part.code))
		}
	}
	template.Parts = append(template.Parts, &Text{t.text})
	return template
}

func (p *parser) interpolated(code []token) Expr {
	inner := &parser{file: p.file, tokens: code, nesting: p.nesting}
	inner.take("->")
	body := inner.statements()
	if inner.peek(0).kind != end {
		inner.unexpected()
	}
	if len(body) == 1 && IsExpr(body[0].Action) {
		return body[0].Action
	}
	return callOf(&Closure{Method: Method{Body: body}}, nil)
}

// IsExpr reports whether a statement's action is an expression.
func IsExpr(action Node) bool {
	switch action.(type) {
	case *Declare, *Block, *If, *Loop, *ForIn, *Switch, *Try, *Jump, *Assert:
		return false
	}
	return true
}

func (p *parser) collection() Expr {
	defer p.within(true)()
	p.expect("[")
	if p.take(":") {
		p.expect("]")
		return &Map{}
	}
	items, entries := p.itemsUntil("]")
	if len(entries) == 0 {
		return &List{items}
	}
	if len(items) > 0 {
		p.unexpected()
	}
	return &Map{entries}
}

func (p *parser) arrayItems() Expr {
	defer p.enter()()
	defer p.within(true)()
	p.expect("{")
	list := &List{}
	for more := true; more && !p.sees("}"); more = p.take(",") {
		if p.sees("{") {
			list.Items = append(list.Items, p.arrayItems())
		} else {
			list.Items = append(list.Items, p.expression())
		}
	}
	p.expect("}")
	return list
}

func (p *parser) creation() Expr {
	e := &New{Type: p.needType()}
	if e.Type.Dimensions > 0 {
		return &Cast{Type: e.Type, Value: p.arrayItems(), IsAs: true}
	}
	if !p.sees("[") {
		e.Args = p.arguments()
		if p.sees("{") && p.continues() {
			e.Body = &Class{Name: e.Type.Simple()}
			p.members(e.Body, false)
		}
		return e
	}
	for p.continues() && p.take("[") {
		e.Type.Dimensions++
		if !p.sees("]") {
			e.Sizes = append(e.Sizes, p.expression())
		}
		p.expect("]")
	}
	return e
}

// seesArrow reports whether parameters and an arrow start some tokens ahead.
func (p *parser) seesArrow(ahead int) bool {
	const longest = 100
	hasComma := false
	for i := ahead; i < ahead+longest; i++ {
		t := p.peek(i)
		hasComma = hasComma || t.is(",")
		switch {
		case t.is("->"):
			return true
		case i > ahead && t.startsLine && !p.peek(i-1).is(","):
			return false
		case t.is("=") && !hasComma && p.peek(i+2).is("->") && p.peek(i+1).isName(): // a lambda is assigned
			return false
		case t.kind == end, t.kind == symbol && !t.is(",", ".", "[", "]", "<", ">", "=", "...", "?", ":", "-"):
			return false
		}
	}
	return false
}

func (p *parser) closure() Expr {
	defer p.enter()()
	defer p.within(false)()
	p.expect("{")
	closure := &Closure{TakesIt: !p.seesArrow(0)}
	if !closure.TakesIt {
		closure.Parameters = p.parametersUntil("->")
	}
	closure.Body = p.statements()
	p.expect("}")
	return closure
}

// lambda reads Java's x -> value or (a, b) -> {…}, or returns nil.
func (p *parser) lambda() Expr {
	closure := &Closure{}
	switch {
	case p.peek(0).isName() && p.peek(1).is("->"):
		closure.Parameters = []Variable{{Name: p.name()}}
	case p.sees("(") && (p.peek(1).kind == word || p.peek(1).is(")")) && p.peek(p.closing(0)+1).is("->"):
		closure.Parameters = p.parameters()
	default:
		return nil
	}
	p.expect("->")
	if line := p.peek(0).line; p.sees("{") {
		closure.Body = p.block()
	} else {
		closure.Body = []Statement{{Line: line, LastLine: line, Action: p.expression()}}
	}
	return closure
}
