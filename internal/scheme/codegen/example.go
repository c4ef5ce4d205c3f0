package codegen

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"sigpost/internal/exchange/dynamic"
	"sigpost/internal/scheme/codegen/ir"
	"sigpost/internal/scheme/syntax"
)

// Limits on how a body is written: the most lines that go one to a line, and the
// most bytes in one string, since a compiler may refuse a longer one.
const (
	maxLines  = 200
	maxString = 10_000
)

// example translates the request that the program sends when it is run.
func (u *unit) example() ir.Example {
	example := ir.Example{Method: u.Method}
	example.URL = u.given(u.URL, &example)
	for _, h := range u.Headers {
		if !u.lang.AnyHeader && !isASCIIText(sample(h.Value)) {
			u.refuse("the header %s, which is not ASCII,", h.Name)
		}
		example.Headers = append(example.Headers, ir.Header{Name: h.Name, Value: u.given(h.Value, &example)})
	}
	example.Body = laidOut(u.given(u.Body, &example))
	return example
}

func isASCIIText(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}

// credentials lists the scheme's variables, with the example's value for each.
func (u *unit) credentials(example *ir.Example) []ir.Field {
	var fields []ir.Field
	for _, v := range u.Scheme.Variables {
		field := ir.Field{Name: v.Name, About: v.About, Optional: v.Optional}
		if u.Scheme.Verifier && (v.ToSign || v.Name == syntax.PublicKeyVariable) {
			field.Optional = false
		}
		if v.Key != "" {
			field.About = "The " + string(v.Key) + " key" + map[syntax.KeyKind]string{syntax.PublicKey: " or certificate"}[v.Key] + ", as PEM"
		}
		if v.Key != "" && u.Scheme.Verifier && u.Scheme.Encrypt != nil && u.Scheme.Encrypt.Key == syntax.VariableRef(v.Name) {
			field.About = "The private key that bodies are encrypted to, as PEM"
		}
		input := u.Inputs[v.Name]
		if name, isEnv := EnvName(input); isEnv && field.Optional {
			field.Value = ir.Apply("optional_env", u.envName(name))
		} else {
			field.Value = u.given(input, example)
		}
		fields = append(fields, field)
	}
	return fields
}

func (u *unit) envName(name string) ir.Word {
	isOdd := func(r rune) bool { return r != '_' && (r < '0' || r > '9') && (r < 'A' || r > 'Z') }
	if strings.ContainsFunc(name, isOdd) {
		u.refuse("the environment variable %q", name)
	}
	return ir.Word(name)
}

// given translates an expression of the example.
func (u *unit) given(e syntax.Expr, example *ir.Example) ir.Expr {
	var args []ir.Expr
	for _, child := range syntax.Children(e) {
		args = append(args, u.given(child, example))
	}
	switch e := e.(type) {
	case syntax.Literal:
		return ir.Literal(e)
	case *syntax.Template:
		return ir.Cat(args...)
	case *syntax.Call:
		return ir.Apply(e.Func.Name, args...)
	case syntax.VariableRef:
		if name, isEnv := EnvName(e); isEnv {
			return ir.Apply("require_env", u.envName(name))
		}
		return u.drawn(e, example)
	}
	return ir.Literal("")
}

// drawn draws a dynamic value as the composer does, once however often it is used.
func (u *unit) drawn(ref syntax.VariableRef, example *ir.Example) ir.Expr {
	if v, found := u.draws[ref]; found {
		return v
	}
	name := string(ref[:strings.LastIndexByte(string(ref), ' ')])
	drawn, _ := dynamic.Parse(name) // resolving the request has checked it
	var value ir.Expr
	switch drawn.Kind {
	case dynamic.Time:
		value = u.clock(drawn.Clock, &ir.Shared{Name: "moment", Value: ir.Apply("current_time")})
	case dynamic.Number:
		value = ir.Apply("random_int", ir.Number(drawn.Least), ir.Number(drawn.Most), ir.Number(drawn.Most-drawn.Least+1))
	default:
		value = u.nonce(drawn.Nonce)
	}
	kind, _, _ := strings.Cut(strings.ToLower(name), " ")
	v := &ir.Var{Name: "fresh " + cmp.Or(strings.TrimPrefix(kind, "$random"), "text")}
	u.draws[ref] = v
	example.Setup = append(example.Setup, &ir.Let{Var: v, Value: value})
	return v
}

// sample is the fixed text of an expression.
func sample(e syntax.Expr) string {
	var b strings.Builder
	for _, piece := range Pieces(e) {
		literal, _ := piece.(syntax.Literal)
		b.WriteString(string(literal))
	}
	return b.String()
}

func isBinary(body syntax.Expr) bool { return !utf8.ValidString(sample(body)) }

// laidOut cuts a body into its lines, so that it reads in the source as it was typed.
func laidOut(body ir.Expr) ir.Expr {
	pieces := []ir.Expr{body}
	if concat, is := body.(*ir.Concat); is {
		pieces = concat.Pieces
	}
	var lines, chunks []ir.Expr
	size := 0
	for _, piece := range pieces {
		literal, isLiteral := piece.(ir.Literal)
		if !isLiteral {
			lines = append(lines, piece)
			chunks = append(chunks, piece)
		}
		size += len(literal)
		lines = append(lines, literals(slices.Collect(strings.Lines(string(literal)))...)...)
		chunks = append(chunks, literals(chunked(string(literal))...)...)
	}
	if size > maxString {
		join := &ir.Join{}
		for _, chunk := range chunks {
			join.Items = append(join.Items, ir.Item{Value: chunk})
		}
		return join
	}
	if len(lines) <= len(pieces) || len(lines) > maxLines {
		return body
	}
	return &ir.Concat{Pieces: lines}
}

// chunked cuts text between characters.
func chunked(text string) []string {
	var chunks []string
	for text != "" {
		end := min(len(text), maxString)
		for back := 0; back < utf8.UTFMax && end < len(text) && !utf8.RuneStart(text[end]); back++ {
			end--
		}
		chunks = append(chunks, text[:end])
		text = text[end:]
	}
	return chunks
}
