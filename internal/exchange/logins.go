package exchange

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"sigpost/internal/exchange/auth"
	"sigpost/internal/exchange/cookies"
)

// maxTokens is how many an environment keeps, the newest.
const maxTokens = 100

// Logins are what servers have given an environment to be known by again. Their
// JSON is a stored format, and all of it is secret.
type Logins struct {
	Cookies cookies.Jar `json:"cookies,omitempty"`
	Tokens  []KeptToken `json:"tokens,omitempty"`
}

// KeptToken is an OAuth 2 token, and where it came from.
type KeptToken struct {
	auth.Token
	// Key is that of the client that may use it.
	Key string `json:"key"`
	// Issuer and Scope are for showing, with their secrets masked.
	Issuer string `json:"issuer"`
	Scope  string `json:"scope,omitempty"`
}

func (l Logins) token(key string) auth.Token {
	for _, kept := range l.Tokens {
		if kept.Key == key {
			return kept.Token
		}
	}
	return auth.Token{}
}

// withToken also drops the tokens that are of no more use.
func (l Logins) withToken(token KeptToken) Logins {
	now := time.Now()
	tokens := slices.DeleteFunc(slices.Clone(l.Tokens), func(kept KeptToken) bool { return kept.Key == token.Key })
	tokens = slices.DeleteFunc(append(tokens, token), func(kept KeptToken) bool { return !kept.Usable(now) && kept.Refresh == "" })
	l.Tokens = tokens[max(0, len(tokens)-maxTokens):]
	return l
}

// LoginStore keeps each environment's logins. Beside an error, which says why
// they will not outlast the process, its methods still return them.
type LoginStore interface {
	Load(ctx context.Context, environment string) (Logins, error)
	// Update stores what change makes of them. change must not alter its argument's slices.
	Update(ctx context.Context, environment string, change func(Logins) Logins) (Logins, error)
}

// MemoryLogins is a [LoginStore] that lasts as long as the process. The zero value is empty.
type MemoryLogins struct {
	mu  sync.Mutex
	all map[string]Logins
}

// Load never fails.
func (m *MemoryLogins) Load(_ context.Context, environment string) (Logins, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.all[environment], nil
}

// Update never fails.
func (m *MemoryLogins) Update(_ context.Context, environment string, change func(Logins) Logins) (Logins, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.all == nil {
		m.all = map[string]Logins{}
	}
	m.all[environment] = change(m.all[environment])
	return m.all[environment], nil
}

// loginTurns is shared by a session and those pinned from it.
type loginTurns struct {
	// keeping is held from asking the store until previews have its answer.
	keeping sync.Mutex
	// fetching admits one token request at a time.
	fetching chan struct{}
	// warned is set once the user has been told that logins are not kept.
	warned atomic.Bool
}

// loadedLogins are an environment's logins as previews see them.
type loadedLogins struct {
	Logins
	// unread says why those that were kept earlier are missing.
	unread error
}

// logins returns the environment's, or else asks for them.
func (x *expander) logins() Logins {
	if x.config.Logins == nil {
		return Logins{}
	}
	loaded, found := x.loginsByEnvironment[x.environment.Name]
	if !found {
		need := Need{kind: needLogins, key: x.secretKey("")}
		x.require(need)
		x.fail(Loading, "", "reading %s", need)
	}
	if loaded.unread != nil {
		x.warn("the cookies and tokens that were kept earlier cannot be read: %v", loaded.unread)
	}
	return loaded.Logins
}

// Logins reads an environment's logins from the store again, since another
// sigpost may have changed them.
func (s *Session) Logins(ctx context.Context, environment string) (Logins, error) {
	s.turns.keeping.Lock()
	defer s.turns.keeping.Unlock()
	logins, err := s.current.Load().config.Logins.Load(ctx, environment)
	if ctx.Err() == nil {
		s.showLogins(environment, loadedLogins{Logins: logins, unread: err})
	}
	return logins, err
}

// UpdateLogins is [LoginStore.Update], with the result shown in previews.
func (s *Session) UpdateLogins(ctx context.Context, environment string, change func(Logins) Logins) (Logins, error) {
	s.turns.keeping.Lock()
	defer s.turns.keeping.Unlock()
	// What a server has given must be kept, even if the user has just cancelled.
	logins, err := s.current.Load().config.Logins.Update(context.WithoutCancel(ctx), environment, change)
	s.showLogins(environment, loadedLogins{Logins: logins})
	return logins, err
}

func (s *Session) showLogins(environment string, loaded loadedLogins) {
	if s.origin != nil {
		s.origin.showLogins(environment, loaded)
	}
	s.update(func(st *state) {
		all := map[string]loadedLogins{}
		maps.Copy(all, st.loginsByEnvironment)
		all[environment] = loaded
		st.loginsByEnvironment = all
	})
}

// warnUnkept says once that something is lost when sigpost exits.
func (s *Session) warnUnkept(e *Exchange, what string, cause error) {
	if cause != nil && !s.turns.warned.Swap(true) {
		e.warn(fmt.Sprintf("%s is kept only until sigpost exits: %v", what, cause))
	}
}
