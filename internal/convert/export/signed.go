package export

import (
	"context"
	"errors"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/scheme/codegen"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/redact"
	"sigpost/internal/text/weburl"
)

// signedText writes the formats that hold a real signature.
func signedText(ctx context.Context, session *exchange.Session, request *collections.Request, options Options) (Output, error) {
	signed, err := session.Prepare(ctx, request, options.Draw)
	if err != nil {
		return Output{}, err
	}
	if signed.AwaitsToken() {
		return Output{}, errors.New("there is no access token yet, and an export fetches none; " +
			"send the request once, or give --var access_token=VALUE")
	}
	final := withTypedSecretsMarked(signed)
	if slices.Contains(signed.Automatic, "Proxy-Authorization") {
		final.Headers = withoutHeaders(final.Headers, "Proxy-Authorization")
	}
	refs := newReferences(signed, options.Reveal)
	write := curlCommand
	if options.Format == "http" {
		write = rawHTTP
	}
	text := write(final, refs)
	notes := slices.Concat(signed.Warnings, refs.notes, transportNotes(session.Environment()))
	if len(refs.names) > 0 {
		notes = append(notes, "secrets are left as references to "+strings.Join(refs.names, ", "))
	}
	return Output{Text: text, Notes: notes}, nil
}

// withTypedSecretsMarked makes a secret of its value where that was typed out. A
// short one is passed over, since it may as well be a word of the URL.
func withTypedSecretsMarked(signed *exchange.Signed) eval.Request {
	const shortest = 8
	values := slices.DeleteFunc(signed.SecretValues(), func(value string) bool { return len(value) < shortest })
	return signed.Concealing(redact.New(values...)).Request
}

// rawHTTP writes the request as it goes on the wire.
func rawHTTP(request eval.Request, refs *references) string {
	url, _ := weburl.Split(request.URL) // the pipeline has checked it
	var b strings.Builder
	b.WriteString(request.Method + " " + spelled(refs.hide(url.Target(), "URL")) + " HTTP/1.1\r\n")
	for _, h := range request.Headers {
		b.WriteString(h.Name + ": " + spelled(refs.hide(h.Value, h.Name)) + "\r\n")
	}
	return b.String() + "\r\n" + spelled(refs.hide(request.Body, "body"))
}

// spelled writes a reference as ${NAME}, and an encoded one as base64(${NAME}).
func spelled(e syntax.Expr) string {
	var b strings.Builder
	for _, piece := range codegen.Pieces(e) {
		if name, isEnv := codegen.EnvName(piece); isEnv {
			b.WriteString("${" + name + "}")
		} else if call, isCall := piece.(*syntax.Call); isCall {
			encoding, inner := encodingOf(call)
			b.WriteString(encoding + "(" + spelled(inner) + ")")
		} else {
			b.WriteString(string(piece.(syntax.Literal)))
		}
	}
	return b.String()
}

// encodingOf names one of the three encodings that a reference can have.
func encodingOf(call *syntax.Call) (name string, inner syntax.Expr) {
	if encoded, isForm := call.Args[0].(*syntax.Call); isForm && call.Func.Name == "replace" {
		return "form_encode", encoded.Args[0]
	}
	return call.Func.Name, call.Args[0]
}
