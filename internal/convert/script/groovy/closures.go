package groovy

import (
	"slices"

	"sigpost/internal/convert/script/groovy/syntax"
)

// closure is a script's code with its scope, or a function of the library's.
type closure struct {
	code     *syntax.Closure
	scope    *scope
	program  *program
	delegate value
	native   func(args []value) value
}

func (f *closure) className() string { return "Closure" }

func (f *closure) invoke(c *call) value {
	switch c.name {
	case "call", "doCall", "apply", "accept", "test", "compare", "get":
		return c.callClosure(f, c.rest(0)...)
	case "curry":
		first := c.rest(0)
		return &closure{native: func(args []value) value { return c.callClosure(f, slices.Concat(first, args)...) }}
	case "rightShift", "andThen":
		then := c.closure(0)
		return &closure{native: func(args []value) value { return c.callClosure(then, c.callClosure(f, args...)) }}
	case "reversed":
		return &closure{native: func(args []value) value { return c.unary("-", c.callClosure(f, args...)) }}
	case "memoize":
		return f
	case "setDelegate":
		f.delegate = c.arg(0)
		return nil
	}
	return unknown
}

func (f *closure) delegatingTo(delegate value) *closure {
	bound := *f
	bound.delegate = delegate
	return &bound
}

// arity is how many arguments a closure declares.
func (f *closure) arity() int {
	if f.code == nil || f.code.TakesIt {
		return 1
	}
	return len(f.code.Parameters)
}

func (m *machine) callClosure(f *closure, args ...value) value {
	if f.native != nil {
		defer m.enter()()
		return f.native(args)
	}
	s := f.scope.inner()
	if f.delegate != nil {
		s.delegate = f.delegate
	}
	if len(args) == 1 && f.arity() > 1 {
		switch pair := args[0].(type) {
		case *list:
			args = pair.items
		case *entry:
			args = []value{pair.key, pair.value}
		}
	}
	switch {
	case f.code.TakesIt && len(args) <= 1:
		m.declare(s, syntax.Variable{Name: "it"}, append(slices.Clip(args), nil)[0])
		args = nil
	case !takes(&f.code.Method, len(args)):
		m.throw("MissingMethodException", "a closure is given %d arguments", len(args))
	}
	return m.callMethod(&f.code.Method, args, s, f.program)
}

func required(method *syntax.Method) int {
	count := 0
	for _, p := range method.Parameters {
		if p.Value == nil {
			count++
		}
	}
	return count
}

func isVariadic(method *syntax.Method) bool {
	return len(method.Parameters) > 0 && method.Parameters[len(method.Parameters)-1].Type.Dimensions > 0
}

func takes(method *syntax.Method, count int) bool {
	if isVariadic(method) {
		return count >= required(method)-1
	}
	return count >= required(method) && count <= len(method.Parameters) || count == 0 && len(method.Parameters) == 1
}

// choose returns the overload that fits the arguments best, or nil.
func (m *machine) choose(methods []*syntax.Method, name string, args []value) *syntax.Method {
	m.spend(len(methods) / bytesInStep)
	var best *syntax.Method
	bestScore := 0
	for _, method := range methods {
		if method.Name != name || !takes(method, len(args)) {
			continue
		}
		score := 0
		if len(method.Parameters) == len(args) {
			score++
		}
		for i, p := range method.Parameters[:min(len(args), len(method.Parameters))] {
			score += m.fit(args[i], p.Type)
		}
		if best == nil || score > bestScore {
			best = method
			bestScore = score
		}
	}
	return best
}

func (m *machine) fit(v value, t syntax.Type) int {
	const exact, near, wrong = 4, 2, -100
	switch {
	case v == nil || t.Name == "" || t.Name == "Object" && t.Dimensions == 0:
		return 0
	case m.isInstance(v, t):
		return exact
	case t.Dimensions == 0 && rankOf(v) != notNumber && isNumeric(boxed(t.Simple())):
		return near
	}
	return wrong
}

func (m *machine) callMethod(method *syntax.Method, args []value, s *scope, p *program) value {
	defer m.enter()()
	defer m.switchTo(p)()
	caller := m.self
	line := m.line
	m.self = s.self
	defer func() { m.self = caller }()
	optional := len(args) - required(method)
	for i, parameter := range method.Parameters {
		var v value
		switch {
		case parameter.Value != nil && optional <= 0:
			v = m.eval(parameter.Value, s)
		case i == len(method.Parameters)-1 && isVariadic(method) && (len(args) != 1 || args[0] != nil && !is[*list](args[0])):
			v = listOf(args)
		case len(args) > 0:
			v = args[0]
			args = args[1:]
		}
		if parameter.Value != nil {
			optional--
		}
		m.declare(s, parameter, v)
	}
	result := m.coerce(m.sequence(method.Body, s).value, method.Returns)
	m.line = line
	return result
}
