package sending

import (
	"fmt"
	"net/http"
	"strings"
	"time"

	"sigpost/internal/exchange"
	"sigpost/internal/service"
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

// findings explains a failure, and gives the verdict on a signed response.
func findings(outcome *service.Outcome) []Finding {
	var all []Finding
	add := func(level ui.Level, text string) {
		if text != "" {
			all = append(all, Finding{Level: level, Text: text})
		}
	}
	if outcome.Err != nil {
		add(ui.Bad, outcome.Err.Error())
	}
	if outcome.Unopened != nil {
		add(ui.Bad, "The body is shown as it came, since it could not be opened: "+outcome.Unopened.Error())
	}
	for _, warning := range outcome.Warnings {
		add(ui.Info, warning)
	}
	if outcome.SandboxDiagnosis != "" {
		add(ui.Bad, "Sandbox: "+outcome.SandboxDiagnosis)
	}
	if at := outcome.SignedAsOf; !at.IsZero() {
		add(ui.Info, "It was signed as of "+at.UTC().Format(time.RFC3339)+", because the clock is frozen.")
	}
	add(ui.Bad, outcome.ClockDrift)
	add(ui.Info, outcome.Refusal)
	switch outcome.Signature {
	case service.ResponseVerified:
		add(ui.Good, "The response's signature is verified.")
	case service.ResponseNotVerified:
		add(ui.Info, "The response's signature could not be verified.")
	}
	return all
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
