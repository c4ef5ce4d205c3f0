package codegen

import (
	"slices"
	"strings"

	"sigpost/internal/scheme/codegen/ir"
	"sigpost/internal/scheme/syntax"
)

func (f *function) headerCall(call *syntax.Call) ir.Expr {
	if call.Func.Name != "header" {
		var patterns []ir.Expr
		for i, arg := range call.Args {
			if i > 0 {
				patterns = append(patterns, ir.Literal(";"))
			}
			patterns = append(patterns, f.value(arg))
		}
		return ir.Apply(call.Func.Name, f.visibleHeaders(call), ir.Cat(patterns...))
	}
	name, _ := call.Args[0].(syntax.Literal)
	switch strings.ToLower(string(name)) {
	case "host":
		return f.input(syntax.Host)
	case "content-length":
		if !f.def.Verifier {
			return conditional(f.sendsLength(), ir.Apply("length", f.content), ir.Literal(""))
		}
	}
	return ir.Apply("get_header", f.visibleHeaders(call), f.value(call.Args[0]))
}

// hasHeader tests for the header that a call of header_names names.
func (f *function) hasHeader(listed *syntax.Call) ir.Expr {
	name, _ := listed.Args[0].(syntax.Literal)
	if name == "host" || f.certain[string(name)] {
		return ir.Literal("true")
	}
	return ir.Apply("has_header", f.visibleHeaders(listed), f.value(listed.Args[0]))
}

// visibleHeaders adds the headers that a client writes by itself, if the call may
// read them. They stay out of what is returned, since some clients refuse them.
func (f *function) visibleHeaders(call *syntax.Call) ir.Expr {
	var headers ir.Expr = f.headers
	if mayName(&f.def.Definition, call, "Host") {
		headers = ir.Apply("with_header", headers, ir.Literal("Host"), ir.Apply("url_host", f.url))
	}
	if !f.def.Verifier && mayName(&f.def.Definition, call, "Content-Length") {
		headers = ir.Apply("with_header", headers, ir.Literal("Content-Length"), ir.Apply("length", f.content))
		if !f.takesBody() {
			f.refuse("a list of signed headers that may have Content-Length, for a request with no body,")
		}
	}
	return headers
}

func (f *function) takesBody() bool {
	return f.Body != syntax.Literal("") || slices.Contains([]string{"POST", "PUT", "PATCH"}, f.Method)
}

func (f *function) sendsLength() ir.Expr {
	return f.condition(Call("or", syntax.Body, Call("is", syntax.Method, syntax.Literal("POST"), syntax.Literal("PUT"), syntax.Literal("PATCH"))))
}
