package service

import (
	"context"
	"errors"
	"net/http"
	"time"

	"sigpost/internal/exchange"
	"sigpost/internal/gateway/sandbox"
	"sigpost/internal/scheme/diagnose"
	"sigpost/internal/scheme/eval"
)

// Mistake is a way to get a request refused on purpose.
type Mistake struct {
	Title string
	// Kind is the kind of cause that diagnosis finds, or [Replay].
	Kind string
	// Unavailable says why the mistake cannot be made yet.
	Unavailable string
	// Explanation is set if only the receiver can find it, so that a diagnosis will not.
	Explanation string

	breakage diagnose.Breakage
}

// Replay is the kind of the one mistake that only a server can tell.
const Replay = "replay"

// Mistakes lists those that would get a request refused. last is its latest
// exchange, or nil. It signs the request many times, so it is not for Update.
func Mistakes(request *exchange.Signed, last *exchange.Exchange) []Mistake {
	// With nothing to replay, the request stands in, to show whether a replay exists.
	used := request
	if canReplay(last, request) {
		used = last.Request
	}
	earlier := &eval.Signed{Request: used.Request}
	var mistakes []Mistake
	for _, breakage := range diagnose.Breakages(request.Resolved.Scheme, request.Input, asJudged(request), earlier) {
		mistake := Mistake{Title: breakage.Title, Kind: string(breakage.Kind), Explanation: breakage.Explanation, breakage: breakage}
		if breakage.Kind == "" {
			mistake.Kind = Replay
		}
		if mistake.Kind == Replay && !canReplay(last, request) {
			mistake.Unavailable = "have it accepted once first"
		}
		mistakes = append(mistakes, mistake)
	}
	return mistakes
}

func canReplay(last *exchange.Exchange, request *exchange.Signed) bool {
	if last == nil || last.Response == nil || last.Response.Status >= http.StatusBadRequest {
		return false
	}
	return !last.Request.Production && last.Request.Host.Reveal() == request.Host.Reveal()
}

// asJudged gives a scheme that states no clock tolerance the sandbox's.
func asJudged(signed *exchange.Signed) eval.Params {
	params := signed.Params
	if signed.Resolved.Scheme.Tolerance() == 0 {
		params.Tolerance = sandbox.DefaultTolerance
	}
	return params
}

// Make returns the approval of a sound request, with the mistake in the request.
// It refuses one for production.
func (m Mistake) Make(approved *Approved) (*Approved, error) {
	sound := approved.signed
	if sound.Production {
		return nil, errors.New("a request for production is never sent with a mistake")
	}
	if sound.AwaitsToken() {
		return nil, errors.New("there is no access token yet; send the request as it is once, which fetches one")
	}
	broken, err := m.breakage.Sign(sound.Input, sound.Params)
	if err != nil {
		return nil, err
	}
	altered := *approved
	altered.signed = sound.Replace(broken.Request)
	if !altered.signed.SameDestination(sound) {
		return nil, errors.New("the mistake would take the request to a host that was not approved")
	}
	return &altered, nil
}

// Diagnose judges a request of one's own as its receiver would at this moment.
func Diagnose(ctx context.Context, sent *exchange.Signed) (*Diagnosis, error) {
	params := asJudged(sent)
	params.Time = time.Now()
	report, err := diagnose.Run(ctx, diagnose.Input{Scheme: sent.Resolved.Scheme, Request: sent.Request, Params: params})
	if err == nil {
		report.Opened = eval.Text{} // the user has it in the editor
	}
	return report, err
}
