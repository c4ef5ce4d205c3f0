package codegen

import (
	"slices"
	"strconv"
	"strings"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
)

func (g *generator) value(e syntax.Expr) code {
	switch e := e.(type) {
	case syntax.Literal:
		return g.literal(string(e))
	case syntax.Input:
		return g.input(e)
	case syntax.VariableRef:
		return g.variable(e)
	case syntax.StepRef:
		return g.names[e]
	case syntax.Clock:
		return g.clock(e, g.declared(syntax.Clock{}, word("now"), "", func() code { return g.form("now") }))
	case *syntax.Template:
		return g.template(e.Pieces)
	case *syntax.Join:
		return g.join(e)
	}
	return g.call(e.(*syntax.Call)) // options were folded away
}

func (g *generator) text(e syntax.Expr) code { return g.toText(g.value(e)) }

func (g *generator) toText(c code) code {
	switch c.kind {
	case bytesKind:
		g.needsBytes = true
		return g.form("text", c)
	case boolKind:
		return g.ternary("if", c, g.literal("true"), g.literal(""))
	}
	return c
}

func (g *generator) toBytes(c code) code {
	if c.kind == bytesKind {
		return c
	}
	return g.form("bytes", g.toText(c)).as(bytesKind)
}

// hashable is toBytes, except in a language whose hashes take text.
func (g *generator) hashable(e syntax.Expr) code {
	c := g.value(e)
	if c.kind == textKind && g.has("hashable") {
		return g.form("hashable", c)
	}
	return g.toBytes(c)
}

func (g *generator) texts(list []syntax.Expr) []code {
	codes := make([]code, len(list))
	for i, e := range list {
		codes[i] = g.text(e)
	}
	return codes
}

func (g *generator) template(pieces []syntax.Expr) code {
	codes := g.texts(pieces)
	if c, ok := g.interpolate(pieces, codes); ok {
		return c
	}
	return chain(" + ", operation, codes...)
}

// chain puts an operator between operands.
func chain(operator string, level binding, operands ...code) code {
	if len(operands) == 1 {
		return operands[0]
	}
	sources := make([]string, len(operands))
	for i, operand := range operands {
		sources[i] = operand.within(level).source
	}
	return code{strings.Join(sources, operator), operands[0].kind, level}
}

func (g *generator) call(call *syntax.Call) code {
	name, in := call.Func.Name, call.Args[0]
	switch call.Func.Kind {
	case funcs.Hashing:
		return g.form("hash", g.form(name), g.hashable(in)).as(bytesKind)
	case funcs.Keyed:
		return g.form("hmac", g.form(strings.TrimPrefix(name, "hmac_")), g.hashable(call.Args[1]), g.hashable(in)).as(bytesKind)
	case funcs.Encoding:
		return g.encode(name, g.toBytes(g.value(in)))
	case funcs.Decoding:
		return g.decode(call, "")
	case funcs.Testing:
		return g.test(name, g.text(in), g.texts(call.Args[1:]))
	case funcs.Editing:
		return g.edit(call)
	}
	return g.special(call)
}

// encode lets a hash write its own text, where the language has a way.
func (g *generator) encode(name string, in code) code {
	if hash, isDigest := strings.CutSuffix(in.source, ".digest()"); isDigest && in.binding == primary && g.has(name+" digest") {
		return g.form(name+" digest", word(hash))
	}
	return g.form(name, in)
}

// decode may name its result, in a language where it can fail only in a statement.
func (g *generator) decode(call *syntax.Call, name string) code {
	c := g.form(call.Func.Name, g.text(call.Args[0])).as(bytesKind)
	switch {
	case !g.has("checked"):
		return c
	case g.lazy > 0:
		return g.form("must", c).as(bytesKind)
	case name == "":
		name = "decoded"
	}
	result := g.newName(name).as(bytesKind)
	g.emit("checked", result, c, g.literal("cannot "+call.Func.Does+" in "+strings.ReplaceAll(syntax.Name(call.Args[0]), "%", "%%")+": %w"))
	return result
}

func (g *generator) edit(call *syntax.Call) code {
	name, in := call.Func.Name, call.Args[0]
	switch name {
	case "length":
		return g.form(name, g.toBytes(g.value(in)))
	case "first", "drop_segments":
		count, _ := strconv.Atoi(string(call.Args[1].(syntax.Literal))) // the parser has checked it
		g.needsBytes = g.needsBytes || name == "first" && !g.isPlainASCII(in)
		return g.form(name, g.text(in), word(strconv.Itoa(count)))
	case "upper", "lower":
		if g.isPlainASCII(in) {
			name = "native " + name
		}
	}
	return g.form(name, g.texts(call.Args)...)
}

// isPlainASCII reports whether e is known to be ASCII that JSON need not escape.
func (g *generator) isPlainASCII(e syntax.Expr) bool {
	switch e := e.(type) {
	case syntax.StepRef:
		return g.isPlainASCII(g.Scheme.Step(string(e)).Value)
	case syntax.Input:
		return e == syntax.Method || e == syntax.TheNonce
	case syntax.Clock:
		return isASCII(e.Pattern) && funcs.JSONEscape(e.Pattern) == e.Pattern
	}
	return isKind(e, funcs.Encoding) || isCall(e, "upper", "lower") && g.isPlainASCII(Children(e)[0])
}

func (g *generator) test(name string, in code, args []code) code {
	switch {
	case name == "is_ascii":
		return g.form(name, in).as(boolKind)
	case len(args) > 1 && g.has(name+" any"):
		return g.form(name+" any", in, commas(args)).as(boolKind)
	}
	for i, arg := range args {
		args[i] = g.form(name, in, arg).as(boolKind)
	}
	return g.anyOf(args...)
}

func (g *generator) anyOf(conditions ...code) code {
	return chain(" "+g.forms["or"]+" ", disjunction, conditions...)
}

func (g *generator) allOf(conditions ...code) code {
	return chain(" "+g.forms["and"]+" ", conjunction, conditions...)
}

func (g *generator) not(c code) code {
	c = g.form("not", c)
	return code{c.source, boolKind, negation}
}

func (g *generator) special(call *syntax.Call) code {
	args := call.Args
	switch name := call.Func.Name; {
	case name == "not":
		return g.condition(call)
	case name == "and":
		return g.branch(args[0], args[1], never)
	case name == "if":
		return g.branch(args[0], args[1], args[2])
	case name == "or" && mayFail(args[1]):
		return g.branch(args[0], args[0], args[1])
	case name == "or":
		c := g.form("either", g.texts(args)...)
		if c.binding == operation {
			c.binding = disjunction
		}
		return c
	case name == "header":
		return g.form("get_header", word("headers"), g.text(args[0]))
	}
	patterns := slices.Clone(args[:1])
	for _, arg := range args[1:] {
		patterns = append(patterns, syntax.Literal(";"), arg)
	}
	return g.form(call.Func.Name, word("headers"), g.text(Concat(patterns...)))
}

// mayFail reports whether e must not be computed unless its value is wanted.
func mayFail(e syntax.Expr) bool {
	return Contains(e, func(e syntax.Expr) bool { return isKind(e, funcs.Decoding) })
}

func (g *generator) branch(condition, then, otherwise syntax.Expr) code {
	test := g.condition(condition)
	g.lazy++
	defer func() { g.lazy-- }()
	a, b := g.value(then), g.value(otherwise)
	switch {
	case g.has("lazy if") && (mayFail(then) || mayFail(otherwise)):
		return g.ternary("lazy if", test, g.toText(a), g.toText(b))
	case a.kind == bytesKind || b.kind == bytesKind:
		return g.ternary("if", test, g.toBytes(a), g.toBytes(b))
	}
	return g.ternary("if", test, g.toText(a), g.toText(b))
}

func (g *generator) ternary(form string, test, a, b code) code {
	c := g.form(form, test.within(disjunction), a, b).as(a.kind)
	if c.binding == operation {
		c.binding = conditional
	}
	return c
}

// condition translates e for a place where only its emptiness matters.
func (g *generator) condition(e syntax.Expr) code {
	args := Children(e)
	switch {
	case isCall(e, "and", "or"):
		first := g.condition(args[0])
		g.lazy++
		defer func() { g.lazy-- }()
		if isCall(e, "and") {
			return g.allOf(first, g.condition(args[1]))
		}
		return g.anyOf(first, g.condition(args[1]))
	case isCall(e, "not") && isCall(args[0], "and", "or", "not"):
		return g.not(g.condition(args[0]))
	case isCall(e, "not"):
		c := g.value(args[0])
		if c.kind == boolKind || !g.has("empty") {
			return g.not(g.truth(c))
		}
		return g.form("empty", g.toText(c)).as(boolKind)
	}
	return g.truth(g.value(e))
}

func (g *generator) truth(c code) code {
	switch {
	case c.kind == boolKind:
		return c
	case !g.has("filled"): // the language's own strings are conditions
		return g.toText(c).as(boolKind)
	}
	return g.form("filled", g.toText(c)).as(boolKind)
}
