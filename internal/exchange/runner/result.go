package runner

import (
	"slices"
	"time"

	"sigpost/internal/exchange/check"
	"sigpost/internal/secret/redact"
	"sigpost/internal/text/phrase"
	"sigpost/internal/text/printable"
)

// A text is kept at some length while it may yet be masked again, so that no
// secret learnt later has been cut in two within what is shown.
const (
	maxKept  = 16 << 10
	maxShown = 500
)

// Outcome is what became of one request.
type Outcome string

// The outcomes, spelt as in the JSON report.
const (
	Passed Outcome = "passed"
	// Failed is a failed check or capture, or an error status that no check expected.
	Failed Outcome = "failed"
	// Skipped is a request that needs a capture that failed.
	Skipped Outcome = "skipped"
	// LeftOut is a request that is marked to be skipped.
	LeftOut Outcome = "left-out"
	// BadInput is a file that did not load or a request that could not be built.
	BadInput   Outcome = "bad-input"
	NoResponse Outcome = "no-response"
)

// IsFault reports whether the outcome makes a run fail.
func (o Outcome) IsFault() bool { return o != Passed && o != LeftOut }

// Result tells of one request in one row, or of a file that did not load.
type Result struct {
	Path, Name string
	// Row counts from 1, and Line is its place in the data file. Without one
	// both are 0.
	Row, Line   int
	Method, URL string
	Outcome     Outcome
	// Reason explains the outcome, unless Checks or Captures do.
	Reason string
	// Sent is set if any of the request went out, so that it may have taken effect.
	Sent     bool
	Status   int
	Duration time.Duration
	// Refusal is the start of the body of a failed request with an error status.
	Refusal string
	// Checks that passed have no Got.
	Checks   check.Results
	Captures []Capture
	// Warnings leave out those that the run has given already.
	Warnings []string
}

// Capture says whether a variable was captured. Its value is left out, since a
// token that nobody marked as secret would end up in a build log.
type Capture struct {
	Name  string `json:"name"`
	Error string `json:"error,omitempty"`
}

// rewritten returns a copy with every text changed. The function is also given
// the name under which a value was found, if it has one.
func (r Result) rewritten(change func(name, text string) string) Result {
	r.Checks, r.Captures, r.Warnings = slices.Clone(r.Checks), slices.Clone(r.Captures), slices.Clone(r.Warnings)
	apply := func(name string, texts ...*string) {
		for _, text := range texts {
			if *text != "" {
				*text = change(name, *text)
			}
		}
	}
	apply("", &r.Path, &r.Name, &r.Method, &r.URL, &r.Reason, &r.Refusal)
	for i := range r.Checks {
		c := &r.Checks[i]
		apply(c.Path, &c.Description, &c.Wanted, &c.Got)
		apply("", &c.Path)
	}
	for i := range r.Captures {
		apply("", &r.Captures[i].Name, &r.Captures[i].Error)
	}
	for i := range r.Warnings {
		apply("", &r.Warnings[i])
	}
	return r
}

func (r Result) masked(redactor *redact.Redactor) Result {
	return r.rewritten(func(name, text string) string { return phrase.Clip(redactor.MaskNamed(name, text), maxKept) })
}

func (r Result) shown() Result {
	return r.rewritten(func(_, text string) string { return line(text) })
}

func line(text string) string { return printable.Line(phrase.Clip(text, maxShown)) }

// Report is the outcome of a run.
type Report struct {
	Name, Environment string
	Started           time.Time
	Duration          time.Duration
	Results           []Result
	// NotRun counts the requests that a bail or an interruption cut off.
	NotRun      int
	Interrupted bool
}

// Count returns the number of results with an outcome.
func (r *Report) Count(outcome Outcome) (n int) {
	for i := range r.Results {
		if r.Results[i].Outcome == outcome {
			n++
		}
	}
	return n
}

// ExitCode is 2 for bad input or nothing to run, or else 3 for a missing response
// or an interruption, or else 1 for a failure or a skip, or else 0. The earlier
// a fault lies in a request's life, the more of the others it may explain.
func (r *Report) ExitCode() int {
	switch {
	case r.Count(BadInput) > 0 || r.isEmpty():
		return 2
	case r.Count(NoResponse) > 0 || r.Interrupted:
		return 3
	case r.Count(Passed)+r.Count(LeftOut) < len(r.Results):
		return 1
	}
	return 0
}

func (r *Report) isEmpty() bool { return len(r.Results)+r.NotRun == 0 }
