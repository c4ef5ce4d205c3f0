package sending

import (
	"fmt"
	"net/http"
	"strings"
	"time"

	"sigpost/internal/exchange"
	"sigpost/internal/gateway/sandbox"
	"sigpost/internal/scheme/diagnose"
	"sigpost/internal/scheme/eval"
	"sigpost/tui/internal/ui"
)

// Finding is a sentence about an exchange that its body does not say.
type Finding struct {
	Level ui.Level
	Text  string
}

// Outcome is an exchange's status, in a few words.
func Outcome(e *exchange.Exchange) string {
	if e.Response == nil {
		return "no response"
	}
	reason := e.Response.Reason
	if reason == "" {
		reason = http.StatusText(e.Response.Status)
	}
	return strings.TrimSpace(fmt.Sprintf("%d %s", e.Response.Status, reason))
}

// examine explains a failure, and checks a signed response.
func examine(e *exchange.Exchange) (findings []Finding) {
	add := func(level ui.Level, text string) {
		if text != "" {
			findings = append(findings, Finding{level, text})
		}
	}
	if e.Err != nil {
		add(ui.Bad, e.Err.Error())
	}
	for _, warning := range e.Warnings {
		add(ui.Info, warning)
	}
	response, scheme := e.Response, e.Request.Resolved.Scheme
	if response == nil {
		return findings
	}
	if diagnosis := response.Header(sandbox.DiagnosisHeader); diagnosis != "" {
		add(ui.Bad, "Sandbox: "+diagnosis)
	}
	if scheme == nil {
		return findings
	}
	if response.Status >= http.StatusBadRequest {
		if at := e.Request.Params.Time; e.Started.Sub(at).Abs() > time.Minute {
			add(ui.Info, "It was signed as of "+at.UTC().Format(time.RFC3339)+", because the clock is frozen.")
		}
		if drift, known := diagnose.ClockDrift(response.Header("Date"), e.Started.Add(response.Timing.Total-response.Timing.Download)); known {
			add(ui.Bad, drift.Explain(scheme))
		}
		add(ui.Info, diagnose.ExplainRefusal(scheme, response.Status, e.Text))
	}
	var headers []eval.Header
	for _, h := range response.Headers {
		headers = append(headers, eval.Header{Name: h.Name, Value: eval.Plain(h.Value)})
	}
	switch check := diagnose.CheckResponse(diagnose.Input{Scheme: scheme, Request: e.Request.Request, Params: e.Request.Params}, headers, e.Content); check {
	case diagnose.Verified:
		add(ui.Good, "The response's signature is verified.")
	case diagnose.NotVerified:
		add(ui.Info, "The response's signature could not be verified.")
	}
	return findings
}

// Draw draws a finding.
func (f Finding) Draw(shell *ui.Shell, width int) []string {
	th, text := shell.Theme, shell.Privacy.Mask(f.Text)
	switch f.Level {
	case ui.Good:
		return shell.Bullet(width, ui.In(th.Good, "✓"), ui.In(th.Good, text))
	case ui.Bad:
		return shell.Bullet(width, ui.In(th.Bad, "✗"), ui.In(th.Bad, text))
	}
	return shell.Bullet(width, ui.In(th.Warn, "!"), ui.In(th.Warn, text))
}
