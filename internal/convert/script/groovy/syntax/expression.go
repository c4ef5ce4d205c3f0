package syntax

import "strings"

// command reads an expression, which may be a call without parentheses.
func (p *parser) command() Expr {
	e := p.expression()
	if assign, ok := e.(*Assign); ok {
		assign.Value = p.commandArguments(assign.Value)
		return assign
	}
	return p.commandArguments(e)
}

func (p *parser) commandArguments(e Expr) Expr {
	t := p.peek(0)
	startsValue := t.kind == quoted || t.kind == number || t.isName() || t.is("new", "null", "true", "false", "!", "~")
	if !startsValue || t.startsLine {
		return e
	}
	switch e.(type) {
	case *Name, *Property:
		return callOf(e, p.argumentsUntil(""))
	}
	return e
}

// callOf calls a method, or whatever else e is.
func callOf(e Expr, args []Expr) *Call {
	switch e := e.(type) {
	case *Name:
		return &Call{Property{Name: &Text{e.Name}}, args}
	case *Text:
		return &Call{Property{Name: e}, args}
	case *Property:
		return &Call{*e, args}
	}
	return &Call{Property{Target: e, Name: &Text{"call"}}, args}
}

func (p *parser) expression() Expr {
	defer p.enter()()
	if lambda := p.lambda(); lambda != nil {
		return lambda
	}
	e := p.binary(1)
	operator, length := p.operator()
	switch operator {
	case "?:":
		p.at++
		return &Binary{operator, e, p.expression()}
	case "?":
		p.at++
		choice := &Conditional{Condition: e, Then: p.expression()}
		p.expect(":")
		choice.Else = p.expression()
		return choice
	case "?=":
		p.at++
		return &Assign{Target: e, Value: &Binary{"?:", e, p.expression()}}
	case "=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>=", ">>>=", "**=":
		p.at += length
		return &Assign{strings.TrimSuffix(operator, "="), e, p.expression()}
	}
	return e
}

// operator returns the operator that is next, and how many tokens it takes.
func (p *parser) operator() (text string, length int) {
	t := p.peek(0)
	switch {
	case t.kind != symbol && t.kind != word, !p.continues() && !t.is("?", "?:", "&&", "||", "="):
		return "", 0
	case t.is("!") && p.peek(1).is("in", "instanceof"):
		return "!" + p.peek(1).text, 2
	}
	text = t.text
	for length = 1; t.is(">") && !strings.HasSuffix(text, "=") && p.peek(length).isJoined && p.peek(length).is(">", "="); length++ {
		text += p.peek(length).text
	}
	return text, length
}

func precedence(operator string) int {
	switch operator {
	case "||":
		return 1
	case "&&":
		return 2
	case "|":
		return 3
	case "^":
		return 4
	case "&":
		return 5
	case "=~", "==~":
		return 6
	case "==", "!=", "<=>", "===", "!==":
		return 7
	case "<", "<=", ">", ">=", "in", "!in", "instanceof", "!instanceof", "as":
		return 8
	case "<<", ">>", ">>>", "..", "..<":
		return 9
	case "+", "-":
		return 10
	case "*", "/", "%":
		return 11
	case "**":
		return 12
	}
	return 0
}

func (p *parser) binary(weakest int) Expr {
	e := p.unary()
	for chain := 0; ; chain++ {
		p.limitChain(chain)
		operator, length := p.operator()
		if precedence(operator) < weakest {
			return e
		}
		p.at += length
		switch operator {
		case "as":
			e = &Cast{Type: p.needType(), Value: e, IsAs: true}
		case "instanceof":
			e = &InstanceOf{p.needType(), e}
		case "!instanceof":
			e = &Unary{"!", &InstanceOf{p.needType(), e}}
		default:
			e = &Binary{operator, e, p.binary(precedence(operator) + 1)}
		}
	}
}

func (p *parser) unary() Expr {
	defer p.enter()()
	switch {
	case p.sees("-", "+"):
		return &Unary{p.next().text, p.binary(precedence("**"))}
	case p.sees("!", "~"):
		return &Unary{p.next().text, p.unary()}
	case p.sees("++", "--"):
		return &Increment{Operator: p.next().text[:1], Target: p.unary(), IsPrefix: true}
	}
	if t, isCast := p.cast(); isCast {
		return &Cast{Type: t, Value: p.unary()}
	}
	return p.postfix(p.primary())
}

func (p *parser) cast() (Type, bool) {
	start := p.at
	if p.take("(") {
		t, ok := p.tryType()
		if ok && t.isEvident() && p.take(")") && p.continues() && p.startsOperand(t) {
			return t, true
		}
	}
	p.at = start
	return Type{}, false
}

func (p *parser) startsOperand(of Type) bool {
	t := p.peek(0)
	return t.kind == quoted || t.kind == number || t.isName() || t.is("(", "[", "!", "~", "new", "null", "true", "false") ||
		IsPrimitive(of.Name) && t.is("-", "+", "++", "--")
}

func (p *parser) postfix(e Expr) Expr {
	for chain := 0; ; chain++ {
		p.limitChain(chain)
		switch {
		case p.sees(".", "?.", "*.", ".@"):
			e = p.property(e)
		case p.take(".&", "::"):
			e = &MethodPointer{e, p.next().text}
		case p.sees("{") && p.takesClosure(e):
			e = withClosure(e, p.closure())
		case !p.continues():
			return e
		case p.sees("("):
			e = callOf(e, p.arguments())
		case p.sees("["):
			e = p.index(e)
		case p.sees("++", "--"):
			e = &Increment{Operator: p.next().text[:1], Target: e}
		default:
			return e
		}
	}
}

func (p *parser) takesClosure(e Expr) bool {
	switch e.(type) {
	case *Call, *Property:
		return true
	case *Name, *Text:
		return p.continues()
	}
	return false
}

func withClosure(e, closure Expr) Expr {
	if call, ok := e.(*Call); ok {
		call.Args = append(call.Args, closure)
		return call
	}
	return callOf(e, []Expr{closure})
}

func (p *parser) property(target Expr) Expr {
	dot := p.next()
	property := &Property{Target: target, IsSafe: dot.is("?."), IsSpread: dot.is("*.")}
	p.skipGenerics()
	switch {
	case p.peek(0).kind == word:
		property.Name = &Text{p.next().text}
	case p.peek(0).kind == quoted, p.sees("("):
		property.Name = p.primary()
	default:
		p.unexpected()
	}
	if word := property.Word(); dot.is(".@") {
		property.Name = &Text{"@" + word}
	}
	return property
}

func (p *parser) index(target Expr) Expr {
	defer p.within(true)()
	p.expect("[")
	indexes := p.argumentsUntil("]")
	if len(indexes) == 1 {
		return &Index{target, indexes[0]}
	}
	return &Index{target, &List{indexes}}
}

func (p *parser) arguments() []Expr {
	defer p.within(true)()
	p.expect("(")
	return p.argumentsUntil(")")
}

// argumentsUntil gathers the named arguments in a map, which comes first.
func (p *parser) argumentsUntil(closing string) []Expr {
	items, entries := p.itemsUntil(closing)
	if len(entries) > 0 {
		return append([]Expr{&Map{entries}}, items...)
	}
	return items
}

// itemsUntil reads values and entries. With no closing mark, it reads while commas follow.
func (p *parser) itemsUntil(closing string) (items []Expr, entries []Entry) {
	for more := true; more && !p.sees(closing); more = p.take(",") {
		switch {
		case p.peek(1).is(":") && p.take("*"):
			p.at++
			entries = append(entries, Entry{Value: p.expression()})
		case p.take("*"):
			items = append(items, &Spread{p.expression()})
		case p.peek(0).kind == word && p.peek(1).is(":"):
			key := &Text{p.next().text}
			p.at++
			entries = append(entries, Entry{key, p.expression()})
		default:
			e := p.expression()
			if p.take(":") {
				entries = append(entries, Entry{e, p.expression()})
			} else {
				items = append(items, e)
			}
		}
	}
	if closing != "" {
		p.expect(closing)
	}
	return items, entries
}
