// Package codegen translates a scheme and a request into a program that signs
// and sends it. The translator knows no language: files under languages/
// spell the forms and the helpers of each.
package codegen

import (
	"fmt"
	"go/format"
	"slices"
	"strings"

	"sigpost/internal/scheme/syntax"
)

// Program is what to translate. Its expressions are made of literals,
// templates, calls, [Env] and [Drawn].
type Program struct {
	// Name is the request's, for a comment.
	Name      string
	Method    string
	URL, Body syntax.Expr
	// Headers have distinct names.
	Headers []Header
	// Scheme is from [Fold], or nil to send the request unsigned.
	Scheme *syntax.Definition
	// Inputs give every variable of the scheme its value.
	Inputs map[string]syntax.Expr
}

// Header is one header of the request.
type Header struct {
	Name  string
	Value syntax.Expr
}

const envPrefix = "$env "

// Env stands for a variable of the program's environment.
func Env(name string) syntax.Expr { return syntax.VariableRef(envPrefix + name) }

// EnvName undoes [Env].
func EnvName(e syntax.Expr) (name string, ok bool) {
	ref, _ := e.(syntax.VariableRef)
	return strings.CutPrefix(string(ref), envPrefix)
}

// Drawn stands for a dynamic value, such as "$uuid", that the program draws
// once. Values with different ids are drawn apart.
func Drawn(dynamic string, id int) syntax.Expr {
	return syntax.VariableRef(fmt.Sprintf("%s %d", dynamic, id))
}

// Generate writes the program in "go", "python", "node" or "java".
func Generate(language string, p Program) (string, error) {
	flags := flagsFor(language, p)
	g, source := translate(language, p, flags)
	if g.needsBytes && !flags[flagBinary] {
		flags[flagBinary] = true
		g, source = translate(language, p, flags)
	}
	if g.err != nil || language != "go" {
		return source, g.err
	}
	formatted, err := format.Source([]byte(source))
	return string(formatted), err
}

func translate(language string, p Program, flags map[string]bool) (*generator, string) {
	g := newGenerator(loadDialect(language, flags), p)
	var sign string
	if p.Scheme != nil {
		sign = g.signFunction()
	}
	request := g.request()
	g.need(g.frame)
	source := strings.NewReplacer(
		"«about»", g.about(), "«imports»", g.importLines(), "«drawn»\n", g.drawnLines(),
		"«scheme»", indent(g.comment(g.schemeSentence()), g.bodyDepth-1), "«sign»", sign, "«request»", request, "«helpers»", g.helperSource(),
	).Replace(g.frame)
	return g, strings.ReplaceAll(source, "\t", g.forms["indent"])
}

// request declares the method, URL, headers and body.
func (g *generator) request() string {
	g.lines, g.depth = nil, g.bodyDepth
	var entries []string
	for i, h := range g.Headers {
		form := "entry"
		if _, differs := g.forms["last entry"]; differs && i == len(g.Headers)-1 {
			form = "last entry"
		}
		entries = append(entries, indent(g.form(form, g.literal(h.Name), g.text(h.Value)).source, 1)+"\n")
	}
	g.emit("let", word("method"), g.literal(g.Method))
	g.emit("let", word("url"), g.text(g.URL))
	if len(entries) == 0 {
		g.emit("no headers")
	} else {
		g.emit("headers", word(strings.Join(entries, "")))
	}
	g.emit("let", word("body"), g.text(byLine(g.Body)))
	return strings.Join(g.lines, "\n")
}

func (g *generator) about() string {
	what := "Sends"
	if g.Scheme != nil {
		what = "Signs and sends"
	}
	name := "a request"
	if g.Name != "" {
		name = `"` + g.Name + `"`
	}
	lines := []string{g.comment(what + " " + name + " once, and prints the status and the body.")}
	if len(g.environment) > 0 {
		lines = append(lines, g.comment(""), g.comment("It reads these environment variables:"))
	}
	for _, name := range g.environment {
		if !slices.Contains(g.required, name) {
			name += " (optional)"
		}
		lines = append(lines, g.comment("- "+name))
	}
	return strings.Join(lines, "\n")
}

func (g *generator) schemeSentence() string {
	if g.Scheme == nil {
		return ""
	}
	title := g.Scheme.Title
	if title == "" {
		title = g.Scheme.Name
	}
	return "The scheme is " + title + ". " + g.Scheme.About
}

func (g *generator) drawnLines() string {
	if len(g.drawn) == 0 {
		return ""
	}
	lines := append([]string{g.comment("These are new on every run.")}, g.drawn...)
	return "\n" + indent(strings.Join(lines, "\n"), g.bodyDepth-1) + "\n" + g.forms["after drawn"]
}
