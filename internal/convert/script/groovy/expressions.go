package groovy

import (
	"strings"

	"sigpost/internal/convert/script/groovy/syntax"
)

func (m *machine) eval(e syntax.Expr, s *scope) value {
	m.spend(1)
	switch e := e.(type) {
	case nil:
		return nil
	case *syntax.Keyword:
		if e.Word == "null" {
			return nil
		}
		return e.Word == "true"
	case *syntax.Number:
		return m.literal(e.Text)
	case *syntax.Text:
		return e.Value
	case *syntax.Template:
		return m.join(m.evalAll(e.Parts, s), "")
	case *syntax.Name:
		return m.read(e.Name, s)
	case *syntax.List:
		return &list{items: m.evalAll(e.Items, s)}
	case *syntax.Map:
		return m.evalMap(e, s)
	case *syntax.Property:
		return m.reach(e, s, m.property)
	case *syntax.Index:
		return m.method(m.eval(e.Target, s), "getAt", m.eval(e.Index, s))
	case *syntax.Call:
		return m.evalCall(e, s)
	case *syntax.MethodPointer:
		target := m.eval(e.Target, s)
		return &closure{native: func(args []value) value { return m.callPointer(target, e.Name, args) }}
	case *syntax.New:
		return m.evalNew(e, s)
	case *syntax.Unary:
		return m.unary(e.Operator, m.eval(e.Value, s))
	case *syntax.Increment:
		return m.increment(e, s)
	case *syntax.Binary:
		return m.evalBinary(e, s)
	case *syntax.Assign:
		return m.evalAssign(e, s)
	case *syntax.Conditional:
		if m.truth(m.eval(e.Condition, s)) {
			return m.eval(e.Then, s)
		}
		return m.eval(e.Else, s)
	case *syntax.Cast:
		if e.IsAs {
			return m.convert(m.eval(e.Value, s), e.Type)
		}
		return m.coerce(m.eval(e.Value, s), e.Type)
	case *syntax.InstanceOf:
		return m.isInstance(m.eval(e.Value, s), e.Type)
	case *syntax.Closure:
		return &closure{code: e, scope: s, program: m.program}
	}
	return m.lacks("a * in this place")
}

func (m *machine) evalAll(exprs []syntax.Expr, s *scope) []value {
	values := make([]value, 0, len(exprs))
	for _, e := range exprs {
		if spread, ok := e.(*syntax.Spread); ok {
			values = append(values, m.items(m.eval(spread.Value, s))...)
			m.reserveItems(len(values))
		} else {
			values = append(values, m.eval(e, s))
		}
	}
	return values
}

func (m *machine) evalMap(e *syntax.Map, s *scope) value {
	d := &dict{}
	for _, entry := range e.Entries {
		if entry.Key == nil {
			m.method(d, "putAll", m.eval(entry.Value, s))
		} else {
			m.put(d, m.eval(entry.Key, s), m.eval(entry.Value, s))
		}
	}
	return d
}

// reach applies get to what stands before a dot, which may be ?. or *.
func (m *machine) reach(e *syntax.Property, s *scope, get func(target value, name string) value) value {
	target := m.eval(e.Target, s)
	name := m.show(m.eval(e.Name, s))
	switch {
	case target == nil && (e.IsSafe || e.IsSpread):
		return nil
	case !e.IsSpread:
		return get(target, name)
	}
	results := &list{}
	for _, item := range m.items(target) {
		if item != nil {
			item = get(item, name)
		}
		results.items = append(results.items, item)
	}
	return results
}

func (m *machine) evalCall(e *syntax.Call, s *scope) value {
	if e.Target == nil {
		return m.callByName(e.Word(), m.evalAll(e.Args, s), s)
	}
	return m.reach(&e.Property, s, func(target value, name string) value {
		return m.method(target, name, m.evalAll(e.Args, s)...)
	})
}

func (m *machine) evalNew(e *syntax.New, s *scope) value {
	args := m.evalAll(e.Args, s)
	switch {
	case e.Type.Dimensions > 0:
		return m.newArray(e.Type, m.evalAll(e.Sizes, s))
	case e.Body != nil:
		return m.instantiate(&class{Class: e.Body, program: m.program, outer: s}, nil)
	}
	return m.construct(m.classNamed(e.Type.Name), args)
}

func (m *machine) evalBinary(e *syntax.Binary, s *scope) value {
	left := m.eval(e.Left, s)
	switch e.Operator {
	case "&&":
		return m.truth(left) && m.truth(m.eval(e.Right, s))
	case "||":
		return m.truth(left) || m.truth(m.eval(e.Right, s))
	case "?:":
		if m.truth(left) {
			return left
		}
		return m.eval(e.Right, s)
	}
	return m.binary(e.Operator, left, m.eval(e.Right, s))
}

// operatorMethod names the method that an operator stands for.
func operatorMethod(operator string) string {
	const names = " + plus - minus * multiply / div % mod ** power << leftShift >> rightShift >>> rightShiftUnsigned & and | or ^ xor "
	_, after, _ := strings.Cut(names, " "+operator+" ")
	name, _, _ := strings.Cut(after, " ")
	return name
}

func (m *machine) binary(operator string, left, right value) value {
	switch operator {
	case "==":
		return m.equal(left, right)
	case "!=":
		return !m.equal(left, right)
	case "===", "!==":
		return (left == right) == (operator == "===")
	case "<":
		return m.compare(left, right) < 0
	case "<=":
		return m.compare(left, right) <= 0
	case ">":
		return m.compare(left, right) > 0
	case ">=":
		return m.compare(left, right) >= 0
	case "<=>":
		return int32(max(-1, min(1, m.compare(left, right))))
	case "in", "!in":
		return m.isCase(right, left) == (operator == "in")
	case "..", "..<":
		return m.newSpan(left, right, operator == "..<")
	case "=~":
		return &matcher{regex: m.regex(right), text: m.show(left)}
	case "==~":
		return left != nil && m.matches(m.regex(right), m.show(left))
	}
	return m.method(left, operatorMethod(operator), right)
}

func (m *machine) unary(operator string, v value) value {
	switch operator {
	case "!":
		return !m.truth(v)
	case "-":
		return m.method(v, "negate")
	case "~":
		return m.method(v, "bitwiseNegate")
	}
	return v
}

// place is something that can be given a value.
type place struct {
	get func() value
	set func(value)
}

func (m *machine) placeOf(e syntax.Expr, s *scope) place {
	switch e := e.(type) {
	case *syntax.Name:
		return place{
			get: func() value { return m.read(e.Name, s) },
			set: func(v value) { m.write(e.Name, v, s) },
		}
	case *syntax.Property:
		target := m.eval(e.Target, s)
		name := m.show(m.eval(e.Name, s))
		if e.IsSpread {
			break
		}
		if e.IsSafe && target == nil {
			return place{func() value { return nil }, func(value) {}}
		}
		return place{
			get: func() value { return m.property(target, name) },
			set: func(v value) { m.setProperty(target, name, v) },
		}
	case *syntax.Index:
		target := m.eval(e.Target, s)
		index := m.eval(e.Index, s)
		return place{
			get: func() value { return m.method(target, "getAt", index) },
			set: func(v value) { m.method(target, "putAt", index, v) },
		}
	case *syntax.List:
		return place{func() value { return m.eval(e, s) }, func(v value) {
			for i, target := range e.Items {
				m.placeOf(target, s).set(m.method(v, "getAt", int32(i)))
			}
		}}
	}
	m.lacks("an assignment of this form")
	return place{}
}

func (m *machine) evalAssign(e *syntax.Assign, s *scope) value {
	target := m.placeOf(e.Target, s)
	var v value
	if e.Operator == "" {
		v = m.eval(e.Value, s)
	} else {
		v = m.binary(e.Operator, target.get(), m.eval(e.Value, s))
	}
	target.set(v)
	return v
}

func (m *machine) increment(e *syntax.Increment, s *scope) value {
	target := m.placeOf(e.Target, s)
	before := target.get()
	name := "next"
	if e.Operator == "-" {
		name = "previous"
	}
	after := m.method(before, name)
	target.set(after)
	if e.IsPrefix {
		return after
	}
	return before
}
