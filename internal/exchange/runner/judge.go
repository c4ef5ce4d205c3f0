package runner

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"sigpost/internal/exchange"
	"sigpost/internal/text/pretty"
)

// judge turns an exchange into a masked result.
func (r *run) judge(e *exchange.Exchange) Result {
	resolved := e.Request.Resolved
	result := Result{
		Path: resolved.Path, Name: cmp.Or(resolved.Name, resolved.Path),
		Method: e.Request.Request.Method, URL: e.Request.Request.URL.String(),
		Sent: e.WentOut(), Checks: slices.Clone(e.Checks),
	}
	result.Outcome, result.Reason = r.outcome(e)
	if e.Response != nil {
		result.Status, result.Duration = e.Response.Status, e.Response.Timing.Total
	}
	if result.Outcome == Failed && result.Status >= http.StatusBadRequest && pretty.Detect(e.Response.Header("Content-Type"), e.Text) != pretty.Binary {
		result.Refusal = strings.TrimSpace(e.Text)
	}
	for i := range result.Checks {
		if result.Checks[i].Passed {
			result.Checks[i].Got = ""
		}
	}
	for _, c := range e.Captures {
		if c.Err == nil {
			result.Captures = append(result.Captures, Capture{Name: c.Name})
			continue
		}
		r.uncaptured[c.Name] = fmt.Sprintf("it needs %s, which %q did not capture: %v", c.Name, result.Name, c.Err)
		if e.Err == nil {
			result.Captures = append(result.Captures, Capture{Name: c.Name, Error: c.Err.Error()})
		}
	}
	for _, warning := range slices.Concat(e.Request.Warnings, e.Warnings) {
		if !r.warned[warning] {
			r.warned[warning], result.Warnings = true, append(result.Warnings, warning)
		}
	}
	if result.Outcome == Failed {
		return result.masked(r.redactor.WithCodesIn(e.Request.Raw().Reveal()))
	}
	return result.masked(r.redactor)
}

func (r *run) outcome(e *exchange.Exchange) (outcome Outcome, reason string) {
	if hole := e.Request.Problems.Find(exchange.CaptureFailed); hole != nil {
		return Skipped, cmp.Or(r.uncaptured[hole.Name], hole.Error())
	}
	switch {
	case e.Passed():
		return Passed, ""
	case e.Err == nil && e.Response.Status >= http.StatusBadRequest && !e.Checks.CoverStatus():
		return Failed, fmt.Sprintf("no check expected status %d", e.Response.Status)
	case e.Err == nil:
		return Failed, ""
	case e.Tried():
		return NoResponse, e.Err.Error()
	}
	return BadInput, e.Err.Error()
}
