package codegen

import (
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"strings"
	"testing"

	"sigpost/internal/scheme/codegen/language"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/text/printable"
)

// Go's own parser must read the body back, whatever it and the request's name hold.
func FuzzTextStaysText(f *testing.F) {
	for _, seed := range []string{"", "a\n\"b\"`\n", "\x00\x011\x01\x02\x03\x04\xff", "*/ ?> \\u000a \u2028 {{.}} a || b, (", strings.Repeat("é", maxString)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		p := Program{Name: text, Method: "POST", URL: syntax.Literal("http://h/"), Body: syntax.Literal(text)}
		for _, l := range language.All() {
			printed, _ := Generate(l.Name, p)
			if printable.Block(printed.Source) != printed.Source {
				t.Fatalf("%s has a control character", l.Name)
			}
		}
		printed, err := Generate("go", p)
		if err != nil {
			t.Fatal(err)
		}
		if got := bodyOf(t, printed.Source); got != text {
			t.Fatalf("the body is %q", got)
		}
	})
}

// bodyOf runs together the strings that the example's body is made of.
func bodyOf(t *testing.T, source string) string {
	t.Helper()
	file, err := parser.ParseFile(token.NewFileSet(), "", source, 0)
	if err != nil {
		t.Fatal(err)
	}
	var body strings.Builder
	collect := func(node ast.Node) bool {
		if literal, is := node.(*ast.BasicLit); is {
			body.WriteString(constant.StringVal(constant.MakeFromLiteral(literal.Value, literal.Kind, 0)))
		}
		return true
	}
	ast.Inspect(file, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.KeyValueExpr:
			if key, is := node.Key.(*ast.Ident); is && key.Name == "Body" {
				ast.Inspect(node.Value, collect)
			}
		case *ast.AssignStmt:
			if name, is := node.Lhs[0].(*ast.Ident); is && name.Name == "parts" {
				ast.Inspect(node.Rhs[0], collect)
			}
		}
		return true
	})
	return body.String()
}

// Any scheme is translated or refused, and what comes out as Go parses.
func FuzzSchemes(f *testing.F) {
	for _, scheme := range schemes(f) {
		source, _, _ := strings.Cut(scheme.Definition().Source, "\ntests:")
		if strings.HasPrefix(scheme.Name(), "r") {
			f.Add(source, "{}")
		}
	}
	f.Fuzz(func(t *testing.T, source, body string) {
		scheme, err := eval.Parse([]byte(source))
		if err != nil {
			return
		}
		s := specimen{scheme: scheme, request: eval.Request{Body: eval.Plain(body)}}
		for _, verifier := range []bool{false, true} {
			if _, err := s.generate("go", verifier); err != nil && !strings.Contains(err.Error(), " cannot be exported ") && !strings.Contains(err.Error(), " as code") {
				t.Fatal(err)
			}
		}
	})
}
