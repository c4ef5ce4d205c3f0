package cli

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"sigpost/internal/secret/redact"
	"sigpost/internal/service"
	"sigpost/internal/text/printable"
)

type sendFlags struct {
	targetFlags
	follow, raw bool
}

func (a *app) sendCommand() *cobra.Command {
	var flags sendFlags
	cmd := &cobra.Command{
		Use:   "send TARGET",
		Short: "Sign a request and send it once",
		Long: `Sign a request and send it once. The response's body goes to standard output,
byte for byte, and everything else to standard error. A body that the scheme
encrypts or wraps is opened first, unless you give --raw.

` + targetHelp,
		Example: `  sigpost send payments/create-payment.yaml --env test
  sigpost send '{{base_url}}/v1/payments/pay_8d1' --collection payments | jq .
  sigpost send https://api.example.com/v1/payments --scheme tokenpay \
    -H 'Idempotency-Key: {{$uuid}}' --data-binary @payment.json`,
		RunE: func(cmd *cobra.Command, args []string) error { return a.send(cmd.Context(), args[0], &flags) },
	}
	flags.addTo(cmd)
	cmd.Flags().BoolVarP(&flags.follow, "follow", "L", false, "follow redirects")
	cmd.Flags().BoolVar(&flags.raw, "raw", false, "write an encrypted or wrapped response as it came, not opened")
	a.addCommonFlags(cmd, signingFlags("timeout", "json", "reveal")...)
	return cmd
}

func (a *app) send(ctx context.Context, arg string, flags *sendFlags) error {
	t, err := a.openTarget(ctx, arg, &flags.targetFlags)
	if err != nil {
		return err
	}
	defer t.service.Close()
	t.request.FollowRedirects = t.request.FollowRedirects || flags.follow
	signed, err := t.prepare(ctx)
	if err != nil {
		return err
	}
	a.warn(signed.Warnings...)
	e := t.service.Send(ctx, signed)
	a.sent = e.WentOut()
	answer := a.readAnswer(e)
	answer.raw = flags.raw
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

func sendExitCode(e *service.Outcome) exitCode {
	switch {
	case e.Err != nil && e.Tried():
		return exitNoResponse
	case e.Err != nil:
		return exitBadInput
	case !e.Passed():
		return exitFailed
	}
	return 0
}

// answer is an outcome as it is to be printed.
type answer struct {
	*service.Outcome
	// mask hides the secrets and card data that the server echoed. It is nil with --reveal.
	mask         *redact.Redactor
	explanations []string
	// raw asks for the body as it came, though the scheme has opened it.
	raw bool
}

// body returns the text to show.
func (a answer) body() string {
	if a.raw && a.Opened != "" {
		return a.Content
	}
	return a.Text
}

func (a *app) readAnswer(outcome *service.Outcome) answer {
	result := answer{Outcome: outcome}
	// A redactor takes time to build, and most piped responses need none.
	if !a.reveal && (a.json || a.out.terminal || outcome.Response != nil && !isPlainSuccess(outcome)) {
		result.mask = outcome.Redactor().With(outcome.Request.Disguises()...).WithCards()
	}
	for _, text := range explanations(outcome) {
		result.explanations = append(result.explanations, result.mask.Mask(text))
	}
	return result
}

// isPlainSuccess reports whether printOutcome will repeat none of the server's words.
func isPlainSuccess(o *service.Outcome) bool {
	r := o.Response
	return r.Status < http.StatusMultipleChoices && r.Reason == http.StatusText(r.Status) && o.Passed() &&
		len(o.Redirects)+len(o.Warnings) == 0 && o.SandboxNote+o.SandboxDiagnosis == ""
}

func explanations(o *service.Outcome) []string {
	texts := []string{o.Refusal}
	if o.SandboxDiagnosis != "" {
		texts = append(texts, "The sandbox says: "+o.SandboxDiagnosis)
	}
	texts = append(texts, o.ClockDrift)
	return slices.DeleteFunc(texts, func(text string) bool { return text == "" })
}

// printAnswer puts the status last on a terminal, where it stays in sight, and
// first in a log, where the body may not end its line.
func (a *app) printAnswer(answer answer) {
	if a.out.terminal {
		a.out.document(answer.mask.Mask(answer.body()))
		a.printOutcome(answer)
		return
	}
	a.printOutcome(answer)
	if answer.Opened != "" && !answer.raw {
		a.out.document(answer.Text)
		return
	}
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
	if answer.Opened != "" && !answer.raw {
		facts += " · " + string(answer.Opened)
	}
	if answer.Simulated {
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
	a.err.remark(muted, "response signature", string(answer.Signature))
	a.note(mask.Mask(answer.SandboxNote))
	if location := response.Header("Location"); location != "" && response.Status/100 == 3 && len(answer.Warnings) == 0 {
		a.note("it redirects to " + mask.Mask(location) + "; give -L to follow")
	}
}

func statusText(response *service.Response) string {
	return strings.TrimSpace(fmt.Sprintf("%d %s", response.Status, response.Reason))
}
