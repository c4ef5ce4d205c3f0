package cli

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"sigpost/internal/exchange"
	"sigpost/internal/exchange/wire"
	"sigpost/internal/gateway/sandbox"
	"sigpost/internal/scheme/diagnose"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/redact"
	"sigpost/internal/text/printable"
)

type sendFlags struct {
	targetFlags
	follow bool
}

func (a *app) sendCommand() *cobra.Command {
	var flags sendFlags
	cmd := &cobra.Command{
		Use:   "send TARGET",
		Short: "Sign a request and send it once",
		Long: `Sign a request and send it once. The response's body goes to standard output,
byte for byte, and everything else to standard error.

` + targetHelp,
		Example: `  sigpost send payments/create-payment.yaml --env test
  sigpost send '{{base_url}}/v1/payments/pay_8d1' --collection payments | jq .
  sigpost send https://api.example.com/v1/payments --scheme tokenpay \
    -H 'Idempotency-Key: {{$uuid}}' --data-binary @payment.json`,
		RunE: func(cmd *cobra.Command, args []string) error { return a.send(cmd.Context(), args[0], &flags) },
	}
	flags.addTo(cmd)
	cmd.Flags().BoolVarP(&flags.follow, "follow", "L", false, "follow redirects")
	a.addCommonFlags(cmd, signingFlags("timeout", "json", "reveal")...)
	return cmd
}

func (a *app) send(ctx context.Context, arg string, flags *sendFlags) error {
	t, err := a.openTarget(ctx, arg, &flags.targetFlags)
	if err != nil {
		return err
	}
	defer t.session.Close()
	t.request.FollowRedirects = t.request.FollowRedirects || flags.follow
	signed, err := t.prepare(ctx)
	if err != nil {
		return err
	}
	a.warn(signed.Warnings...)
	e := t.session.Send(ctx, signed, nil)
	a.sent = e.WentOut()
	answer := a.readAnswer(e)
	if a.json {
		err = a.out.json(a.answerJSON(answer))
	} else if e.Response != nil {
		a.printAnswer(answer)
	}
	if e.Err != nil {
		a.complain(e.Err)
	}
	if code := sendExitCode(e); code != 0 {
		return code
	}
	return err
}

func sendExitCode(e *exchange.Exchange) exitCode {
	failure, tried := errors.AsType[*wire.Error](e.Err)
	switch {
	case tried && (failure.Kind != wire.Invalid || e.WentOut()):
		return exitNoResponse
	case e.Err != nil:
		return exitBadInput
	case !e.Passed():
		return exitFailed
	}
	return 0
}

// answer is an exchange with what sigpost makes of it.
type answer struct {
	*exchange.Exchange
	// mask hides the secrets and card data that the server echoed. It is nil with --reveal.
	mask         *redact.Redactor
	explanations []string
	signature    diagnose.ResponseCheck
}

func (a *app) readAnswer(e *exchange.Exchange) answer {
	result := answer{Exchange: e}
	// A redactor takes time to build, and most piped responses need none.
	if !a.reveal && (a.json || a.out.terminal || e.Response != nil && !isPlainSuccess(e)) {
		result.mask = e.Redactor().WithCards()
	}
	if e.Response == nil {
		return result
	}
	last := e.Request
	if n := len(e.Redirects); n > 0 {
		last = e.Redirects[n-1].Next
	}
	if e.Response.Status >= http.StatusBadRequest {
		result.explanations = explainRefusal(e, last.Resolved.Scheme, result.mask)
	}
	if e.Err == nil && !last.Unsigned {
		var headers []eval.Header
		for _, h := range e.Response.Headers {
			headers = append(headers, eval.Header{Name: h.Name, Value: eval.Plain(h.Value)})
		}
		input := diagnose.Input{Scheme: last.Resolved.Scheme, Request: last.Request, Params: last.Params}
		result.signature = diagnose.CheckResponse(input, headers, e.Content)
	}
	return result
}

// isPlainSuccess reports whether printOutcome will repeat none of the server's words.
func isPlainSuccess(e *exchange.Exchange) bool {
	r := e.Response
	return r.Status < http.StatusMultipleChoices && r.Reason == http.StatusText(r.Status) && e.Passed() &&
		len(e.Redirects)+len(e.Warnings) == 0 && r.Header(sandbox.NoteHeader) == ""
}

func explainRefusal(e *exchange.Exchange, scheme *eval.Scheme, mask *redact.Redactor) (explanations []string) {
	add := func(text string) {
		if text != "" {
			explanations = append(explanations, mask.Mask(text))
		}
	}
	if scheme != nil {
		add(diagnose.ExplainRefusal(scheme, e.Response.Status, e.Text))
	}
	if diagnosis := e.Response.Header(sandbox.DiagnosisHeader); diagnosis != "" {
		add("The sandbox says: " + diagnosis)
	}
	if drift, known := diagnose.ClockDrift(e.Response.Header("Date"), e.Started.Add(e.Response.Timing.Total)); known && scheme != nil {
		add(drift.Explain(scheme))
	}
	return explanations
}

// printAnswer puts the status last on a terminal, where it stays in sight, and
// first in a log, where the body may not end its line.
func (a *app) printAnswer(answer answer) {
	if a.out.terminal {
		a.out.document(answer.mask.Mask(answer.Text))
		a.printOutcome(answer)
		return
	}
	a.printOutcome(answer)
	if encoding := answer.Response.Header("Content-Encoding"); answer.Content != answer.Response.Body {
		a.note("the body is written as it arrived, in " + encoding + "; --json gives it decoded")
	}
	a.out.document(answer.Response.Body)
}

func (a *app) printOutcome(answer answer) {
	response, mask := answer.Response, answer.mask
	for _, redirect := range answer.Redirects {
		a.err.print(printable.Line(mask.Mask(statusText(redirect.Response)+" → "+a.shown(redirect.Next.Request.URL))) + "\n")
	}
	ink := good
	if !answer.Passed() {
		ink = bad
	}
	facts := fmt.Sprintf(" · %d ms · %d B", response.Timing.Total.Round(time.Millisecond).Milliseconds(), len(response.Body))
	if response.Header(sandbox.SimulationHeader) != "" {
		facts += " · simulated by the sandbox"
	}
	a.err.print(a.err.paint(ink, printable.Line(mask.Mask(statusText(response)))) + a.err.paint(muted, facts) + "\n")
	a.err.remark(caution, "why", answer.explanations...)
	for _, result := range answer.Checks {
		if result = result.Masked(mask); !result.Passed {
			a.err.remark(bad, "failed", fmt.Sprintf("%s: wanted %s, got %.500s", result.Description, result.Wanted, result.Got))
		}
	}
	for _, capture := range answer.Captures {
		if capture.Err != nil && answer.Err == nil {
			a.err.remark(bad, "failed", mask.Mask(fmt.Sprintf("%s was not captured: %v", capture.Name, capture.Err)))
		}
	}
	for _, warning := range answer.Warnings {
		a.warn(mask.Mask(warning))
	}
	a.err.remark(muted, "response signature", string(answer.signature))
	a.note(mask.Mask(response.Header(sandbox.NoteHeader)))
	if location := response.Header("Location"); location != "" && response.Status/100 == 3 && len(answer.Warnings) == 0 {
		a.note("it redirects to " + mask.Mask(location) + "; give -L to follow")
	}
}

func statusText(response *wire.Response) string {
	return strings.TrimSpace(fmt.Sprintf("%d %s", response.Status, response.Reason))
}
