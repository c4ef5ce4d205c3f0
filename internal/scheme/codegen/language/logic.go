package language

import (
	"cmp"
	"fmt"

	"sigpost/internal/scheme/codegen/ir"
)

// arm is an expression that may be skipped, with the statements that it needs.
type arm struct {
	lines []string
	value code
	// canFail is set if it must not be evaluated unless it is chosen.
	canFail bool
	// failure is the message, if all that it does is fail.
	failure ir.Expr
}

func (p *printer) arm(e ir.Expr) arm {
	a := arm{canFail: ir.CanFail(e)}
	if call, is := e.(*ir.Call); is && call.Form == "failure" {
		a.failure = call.Args[0]
	}
	a.lines = p.aside(func() { a.value = p.value(e) })
	return a
}

func (p *printer) constant(text string) arm { return arm{value: p.literal(text)} }

func (p *printer) convertArm(a arm, kind ir.Kind) arm {
	a.canFail = a.canFail || a.value.kind == ir.Bytes && kind == ir.Text
	a.lines = append(a.lines, p.aside(func() { a.value = p.convert(a.value, kind) })...)
	return a
}

func (p *printer) logic(e ir.Expr) code {
	switch e := e.(type) {
	case *ir.If:
		return p.conditional("", e)
	case *ir.Either:
		return p.either(e)
	case *ir.Not:
		return p.not(e.Value)
	case *ir.And:
		left := p.as(e.Left, ir.Bool)
		right := p.convertArm(p.arm(e.Right), ir.Bool)
		if len(right.lines) > 0 {
			return p.choose("", left, right, arm{value: p.apply("false")})
		}
		return p.apply("and", left, right.value)
	case *ir.Or:
		left := p.as(e.Left, ir.Bool)
		right := p.convertArm(p.arm(e.Right), ir.Bool)
		if len(right.lines) > 0 {
			return p.choose("", left, arm{value: p.apply("true")}, right)
		}
		return p.apply("or", left, right.value)
	}
	p.fail(fmt.Errorf("the printer does not know %T", e))
	return code{kind: ir.Text}
}

func (p *printer) not(e ir.Expr) code {
	if call, is := e.(*ir.Call); is && p.Has(call.Form+" | not") {
		return p.applyAs(call.Form+" | not", call.Form, "not", p.arguments(call))
	}
	value := p.value(e)
	if value.kind != ir.Bool && p.Has("present | not") {
		return p.applyAs("present | not", "present", "not", []code{value})
	}
	return p.apply("not", value)
}

func (p *printer) either(e *ir.Either) code {
	first := p.value(e.First)
	second := p.arm(e.Second)
	name := cmp.Or(first.noun, "first")
	bothText := first.kind == ir.Text && second.value.kind == ir.Text
	if p.Has("either") && bothText && len(second.lines) == 0 {
		return p.apply("either", first, second.value)
	}
	if first.variable == "" && !isPlainName(first.source) {
		first = p.declare(p.locals.fresh(name), first, false)
	}
	return p.choose("", p.convert(first, ir.Bool), arm{value: first}, second)
}

// conditional writes a chain of choices as one statement with several branches.
func (p *printer) conditional(name string, e *ir.If) code {
	conditions := []code{p.as(e.Cond, ir.Bool)}
	arms := []arm{p.arm(e.Then)}
	last := e.Else
	for {
		next, chained := last.(*ir.If)
		if !chained {
			break
		}
		condition := p.convertArm(p.arm(next.Cond), ir.Bool)
		if len(condition.lines) > 0 {
			break
		}
		conditions = append(conditions, condition.value)
		arms = append(arms, p.arm(next.Then))
		last = next.Else
	}
	if len(arms) == 1 {
		return p.choose(name, conditions[0], arms[0], p.arm(last))
	}
	return p.branches(name, conditions, append(arms, p.arm(last)))
}

// choose writes a conditional expression, or else statements that set a variable,
// which has the given name if there is one.
func (p *printer) choose(name string, condition code, then, otherwise arm) code {
	result := common(then.value, otherwise.value)
	if p.Has("conditional") {
		then = p.convertArm(then, result.kind)
		otherwise = p.convertArm(otherwise, result.kind)
		if len(then.lines)+len(otherwise.lines) == 0 {
			result.source = p.apply("conditional", condition, then.value, otherwise.value).source
			return result
		}
	}
	if len(otherwise.lines) > 0 || otherwise.canFail || otherwise.value.kind != result.kind && result.kind == ir.Text {
		return p.branches(name, []code{condition}, []arm{then, otherwise})
	}
	result = p.reference(p.nameOr(name), result)
	p.store("let_mutable", result, otherwise.value)
	p.line("if", condition)
	p.block(p.setting(result, then))
	p.line("end_if")
	return result
}

// branches sets a variable under each condition, and to the last arm if none holds.
func (p *printer) branches(name string, conditions []code, arms []arm) code {
	result := arms[0].value
	for _, a := range arms {
		result = common(result, a.value)
	}
	result = p.reference(p.nameOr(name), result)
	p.statement(p.apply("declare", word(result.variable), p.typeOf(result)))
	for i, a := range arms {
		switch i {
		case 0:
			p.line("if", conditions[i])
		case len(conditions):
			p.line("else")
		default:
			p.line("else_if", conditions[i])
		}
		p.block(p.setting(result, a))
	}
	p.line("end_if")
	return result
}

func (p *printer) nameOr(name string) string {
	if name != "" {
		return name
	}
	return p.locals.fresh(cmp.Or(p.wish, "value"))
}

func (p *printer) setting(variable code, a arm) func() {
	return func() {
		if a.failure != nil {
			p.statement(p.call(ir.Apply("fail", a.failure)))
			return
		}
		p.write(a.lines...)
		p.assign(variable, a.value)
	}
}

// common describes a value that is one or the other.
func common(a, b code) code {
	isText := func(c code) bool { return c.kind != ir.Bytes || c.textual }
	switch {
	case a.kind == ir.Bytes || b.kind == ir.Bytes:
		return code{kind: ir.Bytes, binary: a.binary || b.binary, textual: isText(a) && isText(b)}
	case a.kind == b.kind:
		return code{kind: a.kind}
	}
	return code{kind: ir.Text}
}
