// Package export writes a request out for use elsewhere: as a curl command, as
// raw HTTP, as a program that signs or verifies it, or as a worked example.
// docs/exporting.md is the manual.
package export

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/scheme/codegen/language"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/text/suggest"
)

// Format is one way to write a request out.
type Format struct {
	// Name is the word after --as.
	Name  string
	Title string
	// File is a file name to suggest.
	File string
	// Signed is set if the output holds a real signature. Only these formats
	// need the secrets to be set, and only these can reveal them.
	Signed bool
	// Side is set for a programming language.
	Side Side
}

// Side says which end of an exchange a program is for.
type Side int

const (
	// Usual is the verifier if only the vendor sends the scheme's messages, and
	// otherwise the sender.
	Usual Side = iota
	// Sender signs requests.
	Sender
	// Verifier checks the vendor's callbacks, or requests if the scheme has none.
	Verifier
)

// Formats lists each word that --as takes.
func Formats() []Format { return Offered(nil) }

// Offered lists what suits a scheme, which may be nil, in the order to offer it.
func Offered(scheme *eval.Scheme) []Format {
	var senders, verifiers []Format
	for _, l := range language.All() {
		senders = append(senders, Format{Name: l.Name, Title: l.Title + " program", File: l.File, Side: Sender})
		verifiers = append(verifiers, Format{Name: l.Name, Title: l.Title + " verifier", File: l.VerifierFile, Side: Verifier})
	}
	signed := []Format{
		{Name: "curl", Title: "curl command", File: "request.sh", Signed: true},
		{Name: "http", Title: "Raw HTTP", File: "request.http", Signed: true},
	}
	worksheet := []Format{{Name: "markdown", Title: "Worksheet in Markdown", File: "worksheet.md"}}
	switch {
	case scheme == nil:
		return slices.Concat(signed, senders, worksheet)
	case scheme.Definition().Callback:
		return slices.Concat(verifiers, signed, worksheet)
	}
	return slices.Concat(signed, senders, worksheet, verifiers)
}

// Lookup finds a format by its name.
func Lookup(name string) (Format, error) {
	var names []string
	for _, format := range Formats() {
		if format.Name == name {
			return format, nil
		}
		names = append(names, format.Name)
	}
	return Format{}, fmt.Errorf("unknown format %q%s; use one of %s", name, suggest.Hint(name, names), strings.Join(names, ", "))
}

// Options say how to render a request.
type Options struct {
	// Format is the Name of one of [Formats].
	Format string
	// Draw is the time and nonce of a Signed format; the zero value is fresh.
	Draw exchange.TimeAndSeed
	// Reveal writes secrets into a Signed format. The others never hold any.
	Reveal bool
	// Side is for a programming language, and Tolerance replaces the scheme's in a verifier.
	Side      Side
	Tolerance time.Duration
}

// Output is a rendered request.
type Output struct {
	// Text is for a file or a pipe. Only "http" can hold control characters,
	// which a terminal must not be given.
	Text string
	// File is a name to suggest for it.
	File string
	// Notes are printable lines for the user, and no part of Text.
	Notes []string
}

// Render writes a request in one format, and sends nothing. It may read files
// and the secret store. If the request is at fault, the error is an
// [*exchange.Problem].
func Render(ctx context.Context, session *exchange.Session, request *collections.Request, options Options) (Output, error) {
	format, err := Lookup(options.Format)
	if err != nil {
		return Output{}, err
	}
	if format.Side != Usual {
		return program(ctx, session, request, options)
	}
	if options.Side == Verifier {
		return Output{}, fmt.Errorf("a verifier is a program, and %s is not a programming language; use one such as python", format.Name)
	}
	var output Output
	if format.Signed {
		output, err = signedText(ctx, session, request, options)
	} else {
		output, err = worksheet(ctx, session, request)
	}
	output.File = format.File
	return output, err
}

// transportNotes says what the environment sets up that an export leaves out.
func transportNotes(environment collections.Environment) []string {
	if environment.Proxy == "" && environment.TLS == (collections.TLS{}) {
		return nil
	}
	return []string{"the environment's proxy and TLS settings are not exported; add them by hand"}
}
