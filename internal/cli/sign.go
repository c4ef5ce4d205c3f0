package cli

import (
	"context"

	"github.com/spf13/cobra"

	"sigpost/internal/exchange"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/redact"
	"sigpost/internal/text/printable"
)

func (a *app) signCommand() *cobra.Command {
	var flags targetFlags
	cmd := &cobra.Command{
		Use:   "sign TARGET",
		Short: "Show how a request is signed, and send nothing",
		Long:  "Print every step of a request's signature, its headers, and its body if the\nscheme changes that. Nothing is sent.\n\n" + targetHelp,
		Example: `  sigpost sign payments/create-payment.yaml --env test
  sigpost sign https://api.example.com/v1/payments --scheme tokenpay \
    --data-binary @payment.json --time 2026-03-04T12:00:00Z --json`,
		RunE: func(cmd *cobra.Command, args []string) error { return a.sign(cmd.Context(), args[0], &flags) },
	}
	flags.addTo(cmd)
	a.addCommonFlags(cmd, signingFlags("json", "reveal")...)
	return cmd
}

func (a *app) sign(ctx context.Context, arg string, flags *targetFlags) error {
	t, err := a.openTarget(ctx, arg, flags)
	if err != nil {
		return err
	}
	signed, err := t.prepare(ctx)
	if err != nil {
		return err
	}
	if !a.reveal {
		signed = t.service.ForShowing(ctx, t.request, signed)
	}
	if a.json {
		return a.out.json(a.signedJSON(signed))
	}
	shown := a.withoutCards(signed)
	a.printTrace(shown.Trace)
	a.printHead(signed)
	if signed.Shaped() {
		a.out.print("\n" + printable.Block(a.shown(shown.Request.Body)) + "\n")
	}
	a.warn(signed.Warnings...)
	a.note(signed.Notes...)
	if signed.Resolved.Scheme == nil {
		a.note("this request has no scheme, so it is not signed; choose one with --scheme")
	}
	return nil
}

// withoutCards returns a copy for showing, in which the card data of the body is
// marked as secret there and in the trace.
func (a *app) withoutCards(signed *exchange.Signed) *exchange.Signed {
	cards := redact.New().WithCards()
	if a.reveal || len(cards.Ranges(signed.PlainBody.Reveal())) == 0 {
		return signed
	}
	masked := signed.Concealing(cards.With(signed.Disguises()...))
	// A signature or an id in the head can look like a card number.
	masked.Request.URL = signed.Request.URL
	masked.Request.Headers = signed.Request.Headers
	return masked
}

// In the JSON forms, a _base64 field is there only if the one before it is not UTF-8.
type signedJSON struct {
	requestJSON
	// PlainBody is there if the scheme wraps or encrypts the body.
	PlainBody       string     `json:"plain_body,omitempty"`
	Encrypted       bool       `json:"encrypted,omitempty"`
	Scheme          string     `json:"scheme"`
	Signed          bool       `json:"signed"`
	Canonical       string     `json:"canonical"`
	CanonicalBase64 string     `json:"canonical_base64,omitempty"`
	Steps           []stepJSON `json:"steps"`
	Warnings        []string   `json:"warnings"`
	Notes           []string   `json:"notes"`
}

type requestJSON struct {
	Method  string      `json:"method"`
	URL     string      `json:"url"`
	Headers []namedJSON `json:"headers"`
	bodyJSON
}

type bodyJSON struct {
	Body       string `json:"body"`
	BodyBase64 string `json:"body_base64,omitempty"`
}

// namedJSON is a header, a part of a step or a step's result.
type namedJSON struct {
	Name        string `json:"name"`
	Value       string `json:"value"`
	ValueBase64 string `json:"value_base64,omitempty"`
}

type stepJSON struct {
	namedJSON
	Title     string      `json:"title"`
	Operation string      `json:"operation"`
	Parts     []namedJSON `json:"parts"`
}

func newNamedJSON(name, value string) namedJSON { return namedJSON{name, value, base64IfBinary(value)} }

func newBodyJSON(body string) bodyJSON { return bodyJSON{body, base64IfBinary(body)} }

func (a *app) requestJSON(request eval.Request) requestJSON {
	headers := []namedJSON{}
	for _, h := range request.Headers {
		headers = append(headers, newNamedJSON(h.Name, a.shown(h.Value)))
	}
	return requestJSON{request.Method, a.shown(request.URL), headers, newBodyJSON(a.shown(request.Body))}
}

func (a *app) signedJSON(signed *exchange.Signed) signedJSON {
	canonical := a.shown(signed.Trace.Canonical()) // scripts rely on its being exact, so it keeps card data
	signed = a.withoutCards(signed)
	document := signedJSON{
		requestJSON: a.requestJSON(signed.Request), Scheme: signed.Resolved.SchemeName, Signed: !signed.Unsigned,
		Canonical: canonical, CanonicalBase64: base64IfBinary(canonical),
		Steps: []stepJSON{}, Warnings: listOf(signed.Warnings), Notes: listOf(signed.Notes),
	}
	document.Encrypted = signed.Encrypted
	if signed.PlainBody.Reveal() != signed.Request.Body.Reveal() {
		document.PlainBody = a.shown(signed.PlainBody)
	}
	for _, step := range signed.Trace {
		parts := []namedJSON{}
		for _, part := range step.Parts {
			parts = append(parts, newNamedJSON(part.Label, a.shown(part.Value)))
		}
		document.Steps = append(document.Steps, stepJSON{newNamedJSON(step.Name, a.shown(step.Value)), step.Title, step.Operation, parts})
	}
	return document
}
