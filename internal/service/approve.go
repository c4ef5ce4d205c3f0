package service

import (
	"cmp"
	"context"
	"errors"
	"sync/atomic"

	"sigpost/internal/exchange"
)

// ErrChanged means that a request became another while the user was asked about it.
var ErrChanged = errors.New("the request changed meanwhile")

// Approved is a request that may be sent, once. Only [Service.Approve] makes
// one, and nothing can change it, so what was approved is what is sent.
type Approved struct {
	session *exchange.Session
	signed  *exchange.Signed
	// spent is shared with any altered copy.
	spent *atomic.Bool
}

// Request returns what will be sent.
func (a *Approved) Request() *exchange.Signed { return a.signed }

// Approve asks before a request changes something in production, and before a
// stored secret goes to a new host. It fails with the request's first problem,
// [ErrDeclined] or [ErrChanged].
//
// With nobody to ask, production is allowed. A collection's own directory may
// send its stored secrets anywhere; another that has its id, only to loopback
// and where they have gone before.
func (s *Service) Approve(ctx context.Context, signed *exchange.Signed) (*Approved, error) {
	signed = signed.Complete()
	return s.approve(ctx, s.session, SendQuestion{Request: signed, Production: changesProduction(signed)})
}

func changesProduction(signed *exchange.Signed) bool { return signed.Production && signed.Mutating() }

func (s *Service) approve(ctx context.Context, session *exchange.Session, question SendQuestion) (*Approved, error) {
	signed := question.Request
	err := signed.Problems.Err()
	if err != nil {
		return nil, err
	}
	approved := &Approved{session: session, signed: signed, spent: new(atomic.Bool)}
	hosts := s.hostBookOf(signed)
	var uses []hostUse
	uses, question.NewUses = hosts.newUses(signed, s.settings.TrustedHost)
	if !question.Production && len(uses) == 0 {
		return approved, nil
	}
	err = s.user.asker.ApproveSend(ctx, question)
	switch {
	case errors.Is(err, ErrUnattended):
		err = hosts.allowUnattended(uses)
	case err != nil:
	case session.Outdated(ctx, signed):
		err = cmp.Or(ctx.Err(), ErrChanged)
	default:
		hosts.allow(uses)
		approved.signed = signed.Renew() // a question can stay open for minutes
	}
	if err != nil {
		return nil, err
	}
	return approved, nil
}
