package exchange

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange/auth"
	"sigpost/internal/exchange/wire"
)

// The phases of a send that come before those of [wire].
const (
	GettingToken wire.Phase = "getting a token"
	SigningIn    wire.Phase = "waiting for you to sign in"
)

// authorise gives the exchange's request a usable access token if it needs one,
// and signs it again over that.
func (s *Session) authorise(ctx context.Context, e *Exchange, progress func(wire.Progress)) error {
	planned := e.Request
	o := planned.Resolved.oauth
	if o == nil || planned.altered || !o.awaited && o.kept.Usable(time.Now()) {
		return nil
	}
	select {
	case s.turns.fetching <- struct{}{}:
		defer func() { <-s.turns.fetching }()
	case <-ctx.Done():
		return tokenProblem(e, ctx.Err())
	}
	logins, _ := s.Logins(ctx, planned.Resolved.Environment) // the preview has warned of any error
	token := logins.token(o.key)
	if !token.Usable(time.Now()) {
		var err error
		token, err = s.fetchToken(ctx, e, token, progress)
		if err != nil {
			return err
		}
	}
	e.Request = planned.renew(&token)
	e.Started = time.Now()
	return e.Request.Problems.Err()
}

// fetchToken asks only once in a run, lest a wrong password lock an account.
func (s *Session) fetchToken(ctx context.Context, e *Exchange, old auth.Token, progress func(wire.Progress)) (auth.Token, error) {
	r := e.Request.Resolved
	if earlier, failed := s.failedGrants.Load(r.oauth.key); failed {
		return auth.Token{}, earlier.(*Problem)
	}
	e.learnt = append(e.learnt, old.Refresh)
	token, err := r.oauth.client.Fetch(ctx, old, s.channel(e, progress))
	if err != nil {
		problem := tokenProblem(e, err)
		if s.origin != nil {
			s.failedGrants.Store(r.oauth.key, problem)
		}
		return token, problem
	}
	_, err = s.UpdateLogins(ctx, r.Environment, func(logins Logins) Logins { return logins.withToken(r.oauth.keep(token)) })
	switch grant := r.oauth.client.Grant; {
	case grant == collections.GrantAuthorizationCode:
		s.warnUnkept(e, "your sign-in", err)
	case grant == collections.GrantRefreshToken && token.Refresh != r.oauth.client.RefreshToken:
		s.warnUnkept(e, "the server replaced the refresh token, and the new one", err)
	}
	return token, nil
}

func (o *oauth) keep(token auth.Token) KeptToken {
	issuer, _, _ := strings.Cut(o.tokenURL.String(), "?")
	return KeptToken{Token: token, Key: o.key, Issuer: issuer, Scope: o.scope}
}

func (s *Session) channel(e *Exchange, progress func(wire.Progress)) auth.Channel {
	r := e.Request.Resolved
	enter := func(phase wire.Phase) {
		if progress != nil {
			progress(wire.Progress{Phase: phase})
		}
	}
	return auth.Channel{
		Post: func(ctx context.Context, form, authorization string) (auth.Reply, error) {
			enter(GettingToken)
			fields, _ := url.ParseQuery(form)
			e.learnt = append(e.learnt, fields.Get("code"), fields.Get("code_verifier"))
			response, err := s.transmit(ctx, r.tokenRequest(form, authorization), nil)
			if err != nil {
				return auth.Reply{}, err
			}
			body, err := wire.Decompress(response.Body, response.Codings())
			return auth.Reply{Status: response.Status, Body: body}, err
		},
		SignIn: func(ctx context.Context, address string) error {
			if r.scope.config.SignIn == nil {
				return errors.New("it needs a person to sign in")
			}
			enter(SigningIn)
			return r.scope.config.SignIn(ctx, address)
		},
	}
}

// tokenProblem never says that anything may have been processed: a token is not a payment.
func tokenProblem(e *Exchange, err error) *Problem {
	cause := err.Error()
	failure, unanswered := errors.AsType[*wire.Error](err)
	if unanswered && failure.Sent {
		cause = "no complete answer came"
	}
	problem := newProblem(NoToken, "", "the request was not sent, because there is no access token from %s: %s",
		e.Request.tokenRoute.Host, e.Redactor().Mask(cause))
	problem.unanswered = unanswered || errors.Is(err, context.Canceled)
	return problem
}

// dropRefusedToken has the next send fetch another token. This one is never repeated.
func (s *Session) dropRefusedToken(ctx context.Context, e *Exchange) {
	answered := e.Answered()
	o := answered.Resolved.oauth
	if o == nil || answered.altered || e.Response == nil || e.Response.Status != http.StatusUnauthorized {
		return
	}
	// If this fails, the next sigpost learns the same from its own 401.
	_, _ = s.UpdateLogins(ctx, answered.Resolved.Environment, func(logins Logins) Logins {
		token := logins.token(o.key)
		if token.Access == o.kept.Access {
			token.Access = ""
		}
		return logins.withToken(o.keep(token))
	})
	e.warn("the access token may have been refused, so the next send gets a new one; this request was not repeated")
}
