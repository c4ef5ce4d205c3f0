package service

import (
	"context"
	"errors"
	"time"

	"sigpost/internal/exchange"
	"sigpost/internal/exchange/wire"
)

// Progress tells how far a request has come.
type Progress = wire.Progress

// The phases of a [Progress], in order.
const (
	Connecting = wire.Connecting
	Sending    = wire.Sending
	Waiting    = wire.Waiting
	Receiving  = wire.Receiving
)

// Response is an answer as it arrived.
type Response = wire.Response

// Send is [Service.Approve] and then [Approved.Send]. The result is never nil:
// if the request is held back, it has the reason as its error.
func (s *Service) Send(ctx context.Context, signed *exchange.Signed) *Outcome {
	approved, err := s.Approve(ctx, signed)
	if err != nil {
		return examine(s.session.Withhold(signed, err))
	}
	return approved.Send(ctx, nil)
}

// Send sends the request, runs its checks and keeps its captures. A second call
// sends nothing. progress may be nil, and must not block.
func (a *Approved) Send(ctx context.Context, progress func(Progress)) *Outcome {
	return examine(a.send(ctx, progress))
}

func (a *Approved) send(ctx context.Context, progress func(Progress)) *exchange.Exchange {
	if a.spent.Swap(true) {
		return &exchange.Exchange{Request: a.signed, Started: time.Now(), Err: errors.New("this request has been sent already")}
	}
	return a.session.Send(ctx, a.signed, progress)
}

// IsToken reports whether text can be a method or a header's name.
func IsToken(text string) bool { return wire.IsToken(text) }
