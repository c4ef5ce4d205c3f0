// Package export writes a request out for use elsewhere: as a curl command, as
// raw HTTP, as a program that signs and sends it, or as a worked example.
// docs/exporting.md is the manual.
package export

import (
	"context"
	"fmt"
	"strings"

	"sigpost/collections"
	"sigpost/internal/exchange"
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
}

// Formats lists the formats in the order to offer them.
func Formats() []Format {
	return []Format{
		{"curl", "curl command", "request.sh", true},
		{"http", "Raw HTTP", "request.http", true},
		{"go", "Go program", "main.go", false},
		{"python", "Python program", "request.py", false},
		{"node", "Node.js program", "request.mjs", false},
		{"java", "Java program", "Request.java", false},
		{"markdown", "Worksheet in Markdown", "worksheet.md", false},
	}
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
	var output Output
	switch {
	case format.Signed:
		output, err = signedText(ctx, session, request, options)
	case format.Name == "markdown":
		output, err = worksheet(ctx, session, request)
	default:
		output, err = program(ctx, session, request, format.Name)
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
