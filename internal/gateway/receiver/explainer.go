package receiver

import (
	"context"
	"time"

	"sigpost/internal/scheme/diagnose"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/text/printable"
)

const (
	maxSearches = 2
	// searchTimeout includes the wait for a turn.
	searchTimeout = 10 * time.Second
)

// Explainer diagnoses refused requests a few at a time, so that a flood of them
// leaves room for the rest.
type Explainer struct{ turns chan struct{} }

// NewExplainer returns an explainer with nobody waiting.
func NewExplainer() Explainer { return Explainer{make(chan struct{}, maxSearches)} }

// Explain says in one printable line why a request got an invalid verdict. The
// report is nil if there was no search, and the line then has the bare problems.
func (c Explainer) Explain(ctx context.Context, v Verifier, request eval.Request, verdict Verdict, now time.Time) (string, *diagnose.Report) {
	in := diagnose.Input{Scheme: v.Scheme, Request: request, Params: v.Params}
	in.Params.Time = now
	if v.Previous.Secret.Reveal() != "" && !v.Previous.Expired(now) {
		in.Previous = map[string]eval.Text{SigningSecret(v.side()): v.Previous.Secret}
	}
	if !verdict.Previous || in.Previous != nil {
		if report := c.search(ctx, in); report != nil && !report.Valid {
			return oneLine(report), report
		}
	}
	return Describe(verdict.Problems), nil
}

// oneLine gives a report's causes with their cures, which its summary leaves out.
func oneLine(report *diagnose.Report) string {
	line := "Not valid."
	for _, cause := range report.Causes {
		line += " " + cause.Message
	}
	if len(report.Tried) > 0 && len(report.Causes) == 0 {
		line += " No known mistake reproduces the signature; check that both sides have the same secret."
	} else if len(report.Causes) == 0 {
		return report.Summary()
	}
	return printable.Line(line)
}

// Describe lists problems in one printable line.
func Describe(problems []eval.Problem) string {
	return printable.Line("Not valid: " + (&eval.VerifyError{Problems: problems}).Error() + ".")
}

func (c Explainer) search(ctx context.Context, in diagnose.Input) *diagnose.Report {
	ctx, cancel := context.WithTimeout(ctx, searchTimeout)
	defer cancel()
	select {
	case c.turns <- struct{}{}:
		defer func() { <-c.turns }()
	case <-ctx.Done():
		return nil
	}
	report, err := diagnose.Run(ctx, in)
	if err != nil {
		return nil
	}
	return report
}
