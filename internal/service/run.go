package service

import (
	"context"
	"errors"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/exchange/runner"
	"sigpost/internal/store/filenames"
)

// Run is a list of requests that is ready to start. It keeps the collection and
// the environment as they were when it was planned, so what the user agrees to
// is what runs.
type Run struct {
	runner.Plan
	// ProductionAgreed says that the user was told that this is production, and agreed.
	ProductionAgreed bool
	// Sent, if set, is given each request that went out, with nothing masked.
	Sent func(*collections.Request, *Outcome)

	service *Service
	session *exchange.Session
}

// PlanRun plans to send a request, a folder or, for "", the whole collection.
// Any of edits takes the place of the saved request of its path.
func (s *Service) PlanRun(path string, edits ...*collections.Request) *Run {
	run := &Run{service: s, session: s.session.Pinned()}
	c := run.session.Collection()
	run.Name = c.Name
	run.Named = path
	within := func(item string) bool { return path == "" || item == path || strings.HasPrefix(item, path+"/") }
	for _, request := range c.Requests() {
		if !within(request.Path) {
			continue
		}
		edited := slices.IndexFunc(edits, func(edit *collections.Request) bool { return edit.Path == request.Path })
		if edited >= 0 {
			request = edits[edited].Clone()
		}
		run.Requests = append(run.Requests, request)
	}
	for _, problem := range c.Problems {
		if within(problem.Path) || isAbove(problem.Path, path) {
			run.Broken = append(run.Broken, problem)
		}
	}
	return run
}

// isAbove reports whether file is the settings of a folder that holds item.
func isAbove(file, item string) bool {
	dir := filenames.Parent(file)
	isSettings := filenames.Stem(file) == filenames.Stem(filenames.FolderFile)
	return isSettings && (dir == "" || strings.HasPrefix(item, dir+"/"))
}

// Start sends the requests in order, each approved as a single one is, except
// that one answer about production holds for all. To decline is to stop the run.
func (r *Run) Start(ctx context.Context) *runner.Report {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	plan := r.Plan
	plan.Send = func(ctx context.Context, request *collections.Request, signed *exchange.Signed) *exchange.Exchange {
		production := changesProduction(signed) && !r.ProductionAgreed
		approved, err := r.service.approve(ctx, r.session, SendQuestion{Request: signed, Production: production, WholeRun: true})
		switch {
		case errors.Is(err, ErrDeclined), ctx.Err() != nil:
			stop()
			return nil
		case err != nil:
			return r.session.Withhold(signed, err)
		}
		r.ProductionAgreed = r.ProductionAgreed || production
		e := approved.send(ctx, nil)
		if r.Sent != nil && e.WentOut() {
			r.Sent(request, examine(e))
		}
		return e
	}
	return runner.Run(ctx, r.session, plan)
}
