package runner

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// Text returns a line for the result and an indented one for each detail and
// warning, each with its line feed.
func (r Result) Text() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%-5s %s", r.Outcome.label(), r.Title())
	if r.Outcome == LeftOut { // an import may bring dozens
		return b.String() + "  (skip: true)\n"
	}
	if r.Status != 0 {
		fmt.Fprintf(&b, "  %d  %s", r.Status, rounded(r.Duration))
	}
	for _, detail := range r.Details() {
		b.WriteString("\n      " + detail)
	}
	for _, warning := range r.Warnings {
		b.WriteString("\n      warning: " + warning)
	}
	return b.String() + "\n"
}

// Title is the request's name, after its row if it has one.
func (r Result) Title() string {
	if r.Row == 0 {
		return r.Name
	}
	return "row " + strconv.Itoa(r.Row) + ": " + r.Name
}

// Details returns a line for each thing that went wrong.
func (r Result) Details() (details []string) {
	if r.Reason != "" {
		details = append(details, r.Reason)
	}
	for _, c := range r.Checks {
		if !c.Passed {
			details = append(details, c.Description+": wanted "+c.Wanted+", got "+c.Got)
		}
	}
	for _, c := range r.Captures {
		if c.Error != "" {
			details = append(details, c.Name+" was not captured: "+c.Error)
		}
	}
	if r.Refusal != "" {
		details = append(details, "response: "+r.Refusal)
	}
	return details
}

func (o Outcome) label() string {
	switch o {
	case Passed:
		return "ok"
	case Failed:
		return "FAIL"
	case Skipped:
		return "skip"
	case LeftOut:
		return "off"
	}
	return "ERROR"
}

// Summary counts the outcomes in one line.
func (r *Report) Summary() string {
	if r.isEmpty() {
		return "there are no requests to run; name a collection, folder or request file that has some"
	}
	parts := []string{fmt.Sprintf("%d passed", r.Count(Passed))}
	add := func(n int, words string) {
		if n > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", n, words))
		}
	}
	add(r.Count(Failed), "failed")
	add(r.Count(Skipped), "skipped")
	add(r.Count(LeftOut), "left out")
	add(r.Count(BadInput), "with bad input")
	add(r.Count(NoResponse), "with no response")
	add(r.NotRun, "not run")
	summary := strings.Join(parts, ", ") + " in " + rounded(r.Duration).String()
	if r.Interrupted {
		return "interrupted: " + summary
	}
	return summary
}

func rounded(d time.Duration) time.Duration {
	if d < time.Millisecond {
		return d.Round(time.Microsecond)
	}
	return d.Round(time.Millisecond)
}
