package service

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"sigpost/internal/exchange"
	"sigpost/internal/exchange/auth/browser"
	"sigpost/internal/exchange/cookies"
)

// Logins are the cookies and the OAuth 2 tokens of an environment.
type Logins = exchange.Logins

// Cookie is one cookie in an environment's jar.
type Cookie = cookies.Cookie

// Logins returns those of the environment in force, without the cookies that have expired.
func (s *Service) Logins(ctx context.Context) (Logins, error) {
	var logins Logins
	err := s.user.withStore(ctx, func() (err error) {
		logins, err = s.session.Logins(ctx, s.Environment().Name)
		return err
	})
	logins.Cookies = logins.Cookies.Live(time.Now())
	return logins, err
}

// ClearCookies removes the cookies that match from the jar, and counts them.
func (s *Service) ClearCookies(ctx context.Context, match func(Cookie) bool) (int, error) {
	return s.clearLogins(ctx, func(logins Logins) Logins {
		logins.Cookies = slices.DeleteFunc(logins.Cookies.Live(time.Now()), match)
		return logins
	})
}

// ClearTokens forgets the tokens that match, so that the next send fetches another, and counts them.
func (s *Service) ClearTokens(ctx context.Context, match func(exchange.KeptToken) bool) (int, error) {
	return s.clearLogins(ctx, func(logins Logins) Logins {
		logins.Tokens = slices.DeleteFunc(slices.Clone(logins.Tokens), match)
		return logins
	})
}

func (s *Service) clearLogins(ctx context.Context, remove func(Logins) Logins) (int, error) {
	count := func(logins Logins) int { return len(logins.Cookies) + len(logins.Tokens) }
	before, err := s.Logins(ctx)
	removed := count(before) - count(remove(before))
	if err != nil || removed == 0 {
		return 0, err
	}
	environment := s.Environment().Name
	wasKept := s.logins.isKept(environment)
	_, err = s.session.UpdateLogins(ctx, environment, remove)
	if err != nil && wasKept {
		return 0, fmt.Errorf("they are cleared only until sigpost exits: %w", err)
	}
	return removed, nil
}

// signIn has the user sign in, for a request that needs an authorisation code.
func (s *Service) signIn(ctx context.Context, address string) error {
	question := SignInQuestion{
		URL:           address,
		OpenBrowser:   func() error { return browser.Open(address) },
		BrowserChosen: browser.Chosen() != "",
	}
	err := s.user.asker.SignIn(ctx, question)
	switch {
	case errors.Is(err, ErrUnattended):
		return errors.New("it needs a person to sign in; send it once from a terminal, or give a token as SIGPOST_VAR_ACCESS_TOKEN")
	case errors.Is(err, ErrDeclined):
		return errors.New("the sign-in was cancelled")
	}
	return err
}
