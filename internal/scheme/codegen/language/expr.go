package language

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"

	"sigpost/internal/scheme/codegen/ir"
)

// maxNodes keeps a scheme from a stranger from filling memory.
const maxNodes = 50_000

// value prints an expression that can stand anywhere. It may first write
// statements, in a language that cannot say it in one expression.
func (p *printer) value(e ir.Expr) code { return p.settle(p.unsettled(e), "value") }

// settle gives a checked value its own statement, under this name if it suggests none.
func (p *printer) settle(c code, name string) code {
	if !c.checked {
		return c
	}
	return p.declare(p.locals.fresh(cmp.Or(c.noun, name)), c, false)
}

func (p *printer) as(e ir.Expr, kind ir.Kind) code { return p.convert(p.value(e), kind) }

func (p *printer) unsettled(e ir.Expr) code {
	p.nodes++
	if p.nodes > maxNodes {
		p.fail(errors.New("the scheme has an expression that is too deeply nested to write as code; split it into steps"))
		return code{kind: ir.Text}
	}
	switch e := e.(type) {
	case ir.Literal:
		return p.literal(string(e))
	case ir.Number:
		return code{source: strconv.FormatInt(int64(e), 10), kind: ir.Fixed}
	case ir.Word:
		return code{source: string(e), kind: ir.Fixed}
	case *ir.Var:
		return p.variable(e)
	case ir.Credential:
		return p.credential(e)
	case *ir.Call:
		return p.call(e)
	case *ir.Concat:
		return p.concat(p.all(e.Pieces))
	case *ir.Join:
		return p.join(e)
	case *ir.Clock:
		return p.clock(e)
	case *ir.Named:
		defer p.suggest(e.Name)()
		named := p.unsettled(e.Value)
		named.noun = e.Name
		return named
	case *ir.Collect:
		return p.collect(e)
	case *ir.AsText:
		return p.recast(e.Value, ir.Text)
	case *ir.AsBytes:
		return p.recast(e.Value, ir.Bytes)
	case *ir.Shared:
		return p.shared(e)
	}
	return p.logic(e)
}

// recast converts a value, unless a string already is bytes and can be cut as such.
func (p *printer) recast(e ir.Expr, kind ir.Kind) code {
	c := p.unsettled(e)
	if c.kind == kind || kind == ir.Bytes && p.StringsHoldBytes && c.kind == ir.Text {
		return c
	}
	c = p.convert(p.settle(c, "data"), kind)
	c.textual = false
	return c
}

func (p *printer) all(list []ir.Expr) []code {
	printed := make([]code, len(list))
	for i, e := range list {
		printed[i] = p.value(e)
	}
	return printed
}

func (p *printer) literal(text string) code {
	quoted, ok := p.quote(text)
	if !ok {
		data := p.apply("bytes_literal", p.literal(hex.EncodeToString([]byte(text))))
		data.binary = true
		return data
	}
	return code{source: p.atoms.add(quoted), kind: ir.Text, literal: &text}
}

func (p *printer) variable(v *ir.Var) code {
	known, found := p.variables[v]
	if !found {
		p.fail(fmt.Errorf("the translator reads %s before it has a value", v.Name))
	}
	return known
}

func (p *printer) credential(name ir.Credential) code {
	field := p.fields[string(name)]
	form := "credential"
	if field.Optional && p.Has("optional_credential") {
		form = "optional_credential"
	}
	c := p.apply(form, word(field.Name))
	c.noun = string(name)
	return c
}

func word(source string) code { return code{source: source, kind: ir.Fixed} }

func (p *printer) shared(e *ir.Shared) code {
	known, found := p.scope[e]
	if !found {
		known = p.value(e.Value)
		if known.variable == "" && known.literal == nil {
			known = p.declare(p.locals.fresh(e.Name), known, false)
		}
		p.scope[e] = known
	}
	return known
}

func (p *printer) call(e *ir.Call) code {
	if inner := soleCall(e); inner != nil && p.Has(inner.Form+" | "+e.Form) {
		return p.applyAs(inner.Form+" | "+e.Form, inner.Form, e.Form, p.arguments(inner))
	}
	return p.apply(e.Form, p.arguments(e)...)
}

// soleCall returns the only argument of e, if that is a call.
func soleCall(e *ir.Call) *ir.Call {
	if len(e.Args) != 1 {
		return nil
	}
	inner, _ := e.Args[0].(*ir.Call)
	return inner
}

func (p *printer) arguments(e *ir.Call) []code {
	takes := ir.Forms()[e.Form].Takes
	printed := make([]code, len(e.Args))
	for i, arg := range e.Args {
		name := "value"
		if len(takes) > 0 {
			name = takes[min(i, len(takes)-1)].Name
		}
		printed[i] = p.settle(p.unsettled(arg), name)
	}
	return printed
}
