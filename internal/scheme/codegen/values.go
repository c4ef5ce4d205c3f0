package codegen

import (
	"reflect"
	"slices"
	"strings"

	"sigpost/internal/scheme/codegen/ir"
	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
)

// value translates an expression whose steps have been prepared.
func (f *function) value(e syntax.Expr) ir.Expr {
	value := f.listOrValue(e)
	if f.isPairs(value) {
		return ir.Apply("pairs_text", value)
	}
	return value
}

// listOrValue is value, except that a list stays decoded pairs if it is that.
func (f *function) listOrValue(e syntax.Expr) ir.Expr {
	if known, found := f.known[e]; found {
		return known
	}
	switch e := e.(type) {
	case syntax.Literal:
		return ir.Literal(e)
	case syntax.Input:
		return f.input(e)
	case syntax.VariableRef:
		return f.variable(e)
	case syntax.Clock:
		if f.now == nil {
			return f.refuse("a verifier of a time that is signed and not always sent")
		}
		return f.clock(e, f.now)
	case *syntax.Template:
		return ir.Cat(f.values(e.Pieces)...)
	case *syntax.Join:
		return f.join(e)
	case *syntax.Loop:
		return f.loop(e)
	case *syntax.Call:
		return f.call(e)
	}
	return f.refuse("%s, where it stands,", syntax.Name(e))
}

func (f *function) values(list []syntax.Expr) []ir.Expr {
	translated := make([]ir.Expr, len(list))
	for i, e := range list {
		translated[i] = f.value(e)
	}
	return translated
}

func (f *function) input(input syntax.Input) ir.Expr {
	switch input {
	case syntax.Method:
		return ir.Apply("request_method")
	case syntax.Body, syntax.PlainBody:
		if len(f.signatures) > 0 {
			return f.refuse("a signature that is inside the very text that it signs")
		}
		return f.plainOr(input)
	case syntax.TheNonce:
		if f.def.Verifier {
			return f.refuse("a verifier of a nonce that is signed and not always sent")
		}
		return ir.Apply("nonce")
	case syntax.Host, syntax.Hostname, syntax.Port:
		return f.hostPart(input)
	case syntax.Protocol, syntax.Path, syntax.Query, syntax.Target, syntax.URL:
		return f.urlPart(input)
	}
	return f.refuse("the value %s", input)
}

// plainOr gives the body. The plain one is known by now, if the two differ.
func (f *function) plainOr(input syntax.Input) ir.Expr {
	if known, found := f.known[input]; found {
		return known
	}
	if input == syntax.PlainBody && f.def.Verifier && (f.def.Encrypt != nil || len(f.def.WrapOutputs) > 0) {
		return f.refuse("a verifier of a body that is signed before it is encrypted")
	}
	return f.content
}

func (f *function) urlPart(input syntax.Input) ir.Expr {
	switch {
	case input == syntax.URL && f.query == nil:
		return ir.Apply("url_text", f.url)
	case input == syntax.URL:
		return ir.Apply("with_query", f.url, f.query)
	case input == syntax.Query && f.query != nil:
		return f.query
	case input == syntax.Target && f.query != nil:
		return ir.Cat(ir.Apply("url_path", f.url), conditional(f.query, ir.Cat(ir.Literal("?"), f.query), ir.Literal("")))
	}
	return ir.Apply("url_"+string(input), f.url)
}

func (f *function) hostPart(input syntax.Input) ir.Expr {
	var host ir.Expr = ir.Apply("url_host", f.url)
	if slices.ContainsFunc(f.Headers, func(h Header) bool { return strings.EqualFold(h.Name, "Host") }) {
		host = &ir.Either{First: applyTo("get_header", f.headers, "Host"), Second: host}
	}
	if input == syntax.Host {
		return host
	}
	// What follows the last bracket keeps the colons of an IPv6 address out of it.
	port := f.sharedPort(host)
	if input == syntax.Hostname {
		return ir.Apply("trim_suffix", host, ir.Cat(ir.Literal(":"), port))
	}
	isPlain := applyTo("is", ir.Apply("url_protocol", f.url), "http")
	return &ir.Either{First: port, Second: conditional(isPlain, ir.Literal("80"), ir.Literal("443"))}
}

func (f *function) sharedPort(host ir.Expr) ir.Expr {
	if f.port == nil {
		tail := ir.Apply("split", host, ir.Literal("]"), ir.Number(-1))
		f.port = &ir.Shared{Name: "port", Value: applyTo("after", tail, ":")}
	}
	return f.port
}

func (f *function) variable(ref syntax.VariableRef) ir.Expr {
	variable, _ := f.def.Variable(string(ref))
	// A verifier has the public half.
	if f.def.Verifier && !f.opening && variable.Key == syntax.PrivateKey && f.def.IsKey(syntax.VariableRef(syntax.PublicKeyVariable)) && f.signsWith(ref) {
		return ir.Credential(syntax.PublicKeyVariable)
	}
	if variable.Default == nil {
		return ir.Credential(ref)
	}
	return &ir.Named{Name: variable.Name, Value: &ir.Either{First: ir.Credential(ref), Second: f.value(variable.Default)}}
}

// signsWith reports whether a key makes the signature.
func (f *function) signsWith(key syntax.VariableRef) bool {
	return f.def.Reaches(syntax.StepRef(syntax.SignatureStep), func(e syntax.Expr) bool {
		return isKind(e, funcs.Signing) && f.def.MadeFrom(syntax.Children(e)[1], key)
	})
}

// conditional is an If, unless the condition is known.
func conditional(condition, then, otherwise ir.Expr) ir.Expr {
	literal, known := condition.(ir.Literal)
	switch {
	case known && literal != "":
		return then
	case known:
		return otherwise
	}
	if not, is := condition.(*ir.Not); is {
		return &ir.If{Cond: not.Value, Then: otherwise, Else: then}
	}
	return &ir.If{Cond: condition, Then: then, Else: otherwise}
}

// condition translates an expression of which only emptiness matters.
func (f *function) condition(e syntax.Expr) ir.Expr {
	if e == syntax.Body || e == syntax.PlainBody {
		return f.plainOr(e.(syntax.Input))
	}
	call := asCall(e, "and", "or", "not")
	if call == nil {
		return f.value(e)
	}
	first := f.condition(call.Args[0])
	switch call.Func.Name {
	case "and":
		return &ir.And{Left: first, Right: f.condition(call.Args[1])}
	case "or":
		return &ir.Or{Left: first, Right: f.condition(call.Args[1])}
	}
	return ir.Negate(first)
}

// isTest reports whether e is only ever "true" or empty.
func isTest(e syntax.Expr) bool {
	switch {
	case asCall(e, "and") != nil:
		return isTest(syntax.Children(e)[1])
	case asCall(e, "or") != nil:
		return isTest(syntax.Children(e)[0]) && isTest(syntax.Children(e)[1])
	}
	return isKind(e, funcs.Testing) || asCall(e, "not") != nil
}

func (f *function) logic(call *syntax.Call) ir.Expr {
	args := call.Args
	switch {
	case call.Func.Name == "not":
		return &ir.Not{Value: f.condition(args[0])}
	case isTest(call):
		return f.condition(call)
	case call.Func.Name == "or":
		return &ir.Either{First: f.value(args[0]), Second: f.value(args[1])}
	case call.Func.Name == "and":
		return conditional(f.condition(args[0]), f.value(args[1]), ir.Literal(""))
	}
	return conditional(f.condition(args[0]), f.value(args[1]), f.value(args[2]))
}

func (f *function) test(call *syntax.Call) ir.Expr {
	name := call.Func.Name
	if listed := asCall(call.Args[0], "header_names"); name == "is" && listed != nil && reflect.DeepEqual(listed.Args, call.Args[1:]) {
		return f.hasHeader(listed)
	}
	subject := f.testSubject(call)
	others := f.values(call.Args[1:])
	if len(others) <= 1 {
		return ir.Apply(name, append([]ir.Expr{subject}, others...)...)
	}
	if f.lang.Has(name + "_any") {
		return ir.Apply(name+"_any", append([]ir.Expr{subject}, others...)...)
	}
	subject = share("subject", subject)
	var found ir.Expr = ir.Apply(name, subject, others[0])
	for _, other := range others[1:] {
		found = &ir.Or{Left: found, Right: ir.Apply(name, subject, other)}
	}
	return found
}

// testSubject lets a header be lower-cased the ordinary way, where it is only searched.
func (f *function) testSubject(call *syntax.Call) ir.Expr {
	if lower := asCall(call.Args[0], "lower"); lower != nil && asCall(lower.Args[0], "header") != nil {
		return ir.Apply("lower", f.value(lower.Args[0]))
	}
	return f.value(call.Args[0])
}

// share keeps a value from being written twice, unless it is as short as a name.
func share(name string, e ir.Expr) ir.Expr {
	switch e := e.(type) {
	case *ir.Var, ir.Literal, ir.Credential, *ir.Shared:
		return e
	case *ir.Call:
		if len(e.Args) == 0 {
			return e
		}
		if noun := ir.Forms()[e.Form].Noun; noun != "" {
			name = noun
		}
	}
	return &ir.Shared{Name: name, Value: e}
}

// isASCII reports whether e is sure to be ASCII, so that a character is a byte.
func (f *function) isASCII(e ir.Expr) bool {
	switch e := e.(type) {
	case ir.Literal:
		return isASCIIText(string(e))
	case ir.Number, *ir.Clock:
		return true
	case *ir.Var:
		return f.ascii[e]
	case *ir.If:
		return f.isASCII(e.Then) && f.isASCII(e.Else)
	case *ir.Named:
		return f.isASCII(e.Value)
	case *ir.Shared:
		return f.isASCII(e.Value)
	case *ir.Concat:
		return f.allASCII(e.Pieces)
	case *ir.Call:
		form := ir.Forms()[e.Form]
		return form.ASCII || form.Cuts && f.allASCII(e.Args)
	}
	return false
}

func (f *function) allASCII(list []ir.Expr) bool {
	return !slices.ContainsFunc(list, func(e ir.Expr) bool { return !f.isASCII(e) })
}
