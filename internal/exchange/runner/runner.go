// Package runner sends a list of requests in order, once for each row of data,
// and reports on them as text, JSON or JUnit XML. Everything it returns is free
// of secrets and card data, and safe to print.
package runner

import (
	"context"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/exchange/datafile"
	"sigpost/internal/secret/redact"
)

// Plan says what to run.
type Plan struct {
	// Name titles the report.
	Name     string
	Requests []*collections.Request
	// Named is the path that the user gave. To name a request is to ask for it,
	// even if it is marked to be skipped.
	Named string
	// Broken are the files that would have been run had they loaded.
	Broken []*collections.FileError
	// Rows repeat the requests. With none, the requests run once.
	Rows []datafile.Row
	// Bail stops the run at the first result that is a fault.
	Bail bool
	// Progress, if set, is given each result as it comes, on Run's goroutine.
	Progress func(Result)
	// Send, if set, stands in for the session's. It returns nil if it has ended
	// Run's context and sent nothing.
	Send func(context.Context, *collections.Request, *exchange.Signed) *exchange.Exchange
}

// Total is the number of results of a run that is not stopped.
func (p Plan) Total() int { return len(p.Broken) + len(p.Requests)*max(1, len(p.Rows)) }

// LeavesOut reports whether one of the plan's requests will not be sent.
func (p Plan) LeavesOut(request *collections.Request) bool {
	return request.Skip && request.Path != p.Named
}

type run struct {
	Plan
	session *exchange.Session
	report  *Report
	// settled counts the results that have their final text.
	settled int
	// redactor knows every secret met so far in this row.
	redactor *redact.Redactor
	// uncaptured says, by variable, why it was not captured in this row.
	uncaptured map[string]string
	warned     map[string]bool
}

// Run carries out a plan, until ctx ends. No request is ever sent again.
//
// Without rows it uses and adds to the session's captures. With rows, each starts
// with none, and the session must not be used for anything else meanwhile.
func Run(ctx context.Context, session *exchange.Session, plan Plan) *Report {
	r := &run{Plan: plan, session: session, redactor: redact.New().WithCards(), warned: map[string]bool{}}
	r.report = &Report{Started: time.Now(), Results: make([]Result, 0, len(plan.Requests))}
	for _, broken := range plan.Broken {
		r.add(Result{Path: broken.Path, Name: broken.Path, Outcome: BadInput, Reason: broken.Error()}.masked(r.redactor))
	}
	if len(plan.Rows) == 0 {
		r.pass(ctx, 0, 0)
	} else {
		r.passPerRow(ctx)
	}
	r.settle(0)
	report := r.report
	report.Name, report.Environment = line(r.redactor.Mask(plan.Name)), line(r.redactor.Mask(session.Environment().Name))
	report.Duration, report.NotRun = time.Since(report.Started), plan.Total()-len(report.Results)
	report.Interrupted = ctx.Err() != nil && report.NotRun > 0
	return report
}

func (r *run) passPerRow(ctx context.Context) {
	defer r.session.SetRow(nil)
	// Each row starts from the secrets of the first and not of all before it, so
	// that a row costs the same however many there are.
	shared := r.redactor
	for i, row := range r.Rows {
		if r.stopped(ctx) {
			return
		}
		r.redactor = shared
		values := make(map[string]string, len(row.Values))
		for _, v := range row.Values {
			if values[v.Name] = v.Value; redact.IsCodeField(v.Name) {
				r.redactor = r.redactor.With(v.Value)
			}
		}
		r.session.ForgetCaptures()
		r.session.SetRow(values)
		if r.pass(ctx, i+1, row.Line); i == 0 {
			shared = r.redactor
		}
	}
}

// pass runs the requests once.
func (r *run) pass(ctx context.Context, row, line int) {
	r.uncaptured = map[string]string{}
	lastLearnt := 0
	for _, request := range r.Requests {
		if r.stopped(ctx) {
			break
		}
		if r.LeavesOut(request) {
			r.add(Result{
				Path: request.Path, Name: request.Name, Row: row, Line: line, Outcome: LeftOut, Reason: "left out, as it has skip: true",
			}.masked(r.redactor))
			continue
		}
		e := r.send(ctx, request)
		if e == nil {
			break
		}
		if wiser := r.redactor.With(e.SecretValues()...); wiser != r.redactor {
			r.redactor, lastLearnt = wiser, len(r.report.Results)
		}
		result := r.judge(e)
		result.Row, result.Line = row, line
		r.add(result)
	}
	r.settle(lastLearnt)
}

// settle masks the results before lastLearnt again, since an early response may
// hold what only a later request showed to be secret, and then shortens them all.
func (r *run) settle(lastLearnt int) {
	for results := r.report.Results; r.settled < len(results); r.settled++ {
		if r.settled < lastLearnt {
			results[r.settled] = results[r.settled].masked(r.redactor)
		}
		results[r.settled] = results[r.settled].shown()
	}
}

func (r *run) stopped(ctx context.Context) bool {
	results := r.report.Results
	return ctx.Err() != nil || r.Bail && len(results) > 0 && results[len(results)-1].Outcome.IsFault()
}

func (r *run) add(result Result) {
	r.report.Results = append(r.report.Results, result)
	if r.Progress != nil {
		r.Progress(result.shown())
	}
}

// send returns nil if ctx ended before the request was ready to go.
func (r *run) send(ctx context.Context, request *collections.Request) *exchange.Exchange {
	if request.Delay > 0 && r.session.Resolve(request, exchange.TimeAndSeed{}).Problems.Find(exchange.CaptureFailed) == nil {
		select {
		case <-time.After(request.Delay):
		case <-ctx.Done():
		}
	}
	// Its problems are the error, and Send holds back a request that has any.
	signed, _ := r.session.Prepare(ctx, request, exchange.TimeAndSeed{})
	switch {
	case ctx.Err() != nil:
		return nil
	case r.Send != nil:
		return r.Send(ctx, request, signed)
	}
	return r.session.Send(ctx, signed, nil)
}
