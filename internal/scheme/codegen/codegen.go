// Package codegen translates a scheme into a program that signs a request, or one
// that verifies it. It knows no programming language: it builds a program of
// package ir, which package language prints.
//
// [Fold] first decides whatever is known before the program runs, such as the
// options. What has no translation is refused by name, and never guessed at.
package codegen

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"sigpost/internal/scheme/codegen/ir"
	"sigpost/internal/scheme/codegen/language"
	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/syntax"
)

// Program is what to translate. Its expressions are made of literals, templates,
// calls, [Env] and [Drawn].
type Program struct {
	// Scheme is from [Fold], or nil to send the request unsigned.
	Scheme *Folded
	// Inputs give the scheme's variables their values in the example.
	Inputs map[string]syntax.Expr

	// The rest is the example's request, which a verifier does not have.
	Name   string
	Method string
	URL    syntax.Expr
	// Headers have distinct names.
	Headers []Header
	Body    syntax.Expr
}

// Header is one header of the request.
type Header struct {
	Name  string
	Value syntax.Expr
}

// Settings are what is decided when a scheme is exported.
type Settings struct {
	Options map[string]string
	// Verifier asks for the receiving side: of callbacks, if the scheme has any.
	Verifier bool
	// Tolerance replaces the scheme's.
	Tolerance time.Duration
	// Steps gives steps their values, for those that only a key can tell.
	Steps map[string]string
	// Body and ContentType are the request's, and tell the format of a body.
	Body        string
	ContentType string
}

// Generate writes a program in one of [language.All]. If the scheme or the request
// cannot be expressed in it, the error is a [*language.Refusal].
func Generate(name string, p Program) (language.Printed, error) {
	lang, err := language.Load(name)
	if err != nil {
		return language.Printed{}, err
	}
	u := &unit{lang: lang, Program: p, draws: map[syntax.VariableRef]*ir.Var{}}
	program := u.translate()
	if u.err != nil {
		return language.Printed{}, u.err
	}
	return lang.Print(program)
}

// unit is the translation of one file. It keeps its first error, and carries on.
type unit struct {
	Program
	lang *language.Language
	// formats lists the formats of the bodies that were read or changed.
	formats  []document.Format
	hasStamp bool
	draws    map[syntax.VariableRef]*ir.Var
	err      error
}

func (u *unit) refuse(format string, args ...any) ir.Expr {
	u.err = cmp.Or(u.err, error(&language.Refusal{Language: u.lang.Title, What: fmt.Sprintf(format, args...)}))
	return ir.Literal("")
}

func (u *unit) translate() *ir.Program {
	program := &ir.Program{}
	scheme := u.Scheme
	switch {
	case scheme == nil:
		program.Example = u.example()
	case scheme.Verifier:
		program.RawBody = true
		if scheme.IsSigned() {
			program.Verify = u.verifyFunction()
		}
		program.Open = u.openFunction(scheme)
	default:
		program.Sign = u.signFunction()
		program.Open = u.openFunction(scheme.Response)
		program.Example = u.example()
	}
	if scheme != nil {
		program.Credentials = u.credentials(&program.Example)
	}
	if u.hasStamp {
		program.Tolerance = int64(scheme.Tolerance.Round(time.Second) / time.Second)
	}
	program.RawBody = program.RawBody || isBinary(u.Body)
	program.About = u.about(program)
	return program
}

func (u *unit) about(program *ir.Program) []string {
	request := "a request"
	if u.Name != "" {
		request = `"` + u.Name + `"`
	}
	if u.Scheme == nil {
		return []string{"Sends " + request + " once, and prints the status and the body."}
	}
	title := cmp.Or(u.Scheme.Title, u.Scheme.Name)
	paragraphs := []string{title + ": signs requests. " + u.Scheme.About}
	if u.Scheme.Verifier {
		paragraphs = []string{title + ": verifies " + u.Scheme.received() + ". " + u.Scheme.About}
	}
	if limits := u.limits(program); len(limits) > 0 {
		paragraphs = append(paragraphs, strings.Join(limits, " "))
	}
	if !u.Scheme.Verifier {
		paragraphs = append(paragraphs, "The example at the end sends "+request+" once.")
	}
	return paragraphs
}

// limits says what the program takes for granted.
func (u *unit) limits(program *ir.Program) []string {
	var sentences []string
	if len(u.formats) > 0 {
		names := map[document.Format]string{document.JSON: "JSON", document.Form: "a form", document.XML: "XML"}
		var formats []string
		for _, format := range u.formats {
			formats = append(formats, names[format])
		}
		sentences = append(sentences, "It reads a body as "+strings.Join(formats, " or ")+".")
	}
	if slices.ContainsFunc(u.Scheme.Variables, func(v syntax.Variable) bool { return v.Key != "" }) {
		sentences = append(sentences, "A key is PEM text with no password, followed by its certificate if it has one.")
	}
	if program.Verify == nil {
		return sentences
	}
	if len(u.Scheme.Fixed) > 0 {
		sentences = append(sentences, "Of the forms that senders use, it takes "+strings.Join(u.Scheme.Fixed, " and ")+".")
	}
	if program.Tolerance == 0 {
		sentences = append(sentences, "It does not check a message's age.")
	}
	return append(sentences, "It keeps no record, so it cannot tell if a message comes twice.")
}
