package service

import (
	"context"
	"sync"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/gateway/sandbox"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/store/history"
	"sigpost/internal/store/state"
)

// Settings are what a user can choose when opening a collection. Every field is optional.
type Settings struct {
	// Environment is empty for the collection's first.
	Environment string
	// Vars win over every other definition.
	Vars map[string]string
	// Environ is the process environment, as os.Environ gives it.
	Environ []string
	// Scheme replaces every request's own: a name, a file or "none".
	Scheme        string
	SchemeOptions map[string]string
	// Time and Nonce replace the clock and the random nonce.
	Time  time.Time
	Nonce string
	// Timeout bounds each send.
	Timeout time.Duration
	// CollectionFlag is the --collection that a suggested command needs, if any.
	CollectionFlag string
	// TrustedHost is never asked about: it is the demo's own sandbox.
	TrustedHost string
}

// Service is an open collection, or the lack of one for a bare URL.
type Service struct {
	user     *User
	settings Settings
	session  *exchange.Session
	// state is opened when it is first needed, since most commands need none.
	state   func() (*state.Store, error)
	history func() (*history.Store, error)
	// hostBooks holds a [*hostBook] for each collection id.
	hostBooks sync.Map
	logins    *loginStore
}

// Open starts work on c, which is nil for a bare URL. It fails only if c has no
// such environment. A collection with no ID has no stored secrets.
func (u *User) Open(c *collections.Collection, settings Settings) (*Service, error) {
	s := &Service{user: u, settings: settings}
	s.logins = &loginStore{service: s, unkept: map[string]error{}}
	config := exchange.Config{
		Collection:     c,
		Environment:    settings.Environment,
		Vars:           settings.Vars,
		Environ:        settings.Environ,
		CollectionFlag: settings.CollectionFlag,
		Scheme:         settings.Scheme,
		Options:        settings.SchemeOptions,
		Time:           settings.Time,
		Nonce:          settings.Nonce,
		Timeout:        settings.Timeout,
		Simulator:      new(sandbox.Simulation).Answer,
		SignIn:         s.signIn,
	}
	if c != nil && c.ID != "" {
		config.Store = u.vault
		config.Logins = s.logins
	}
	session, err := exchange.NewSession(config)
	if err != nil {
		return nil, err
	}
	s.session = session
	s.state = sync.OnceValues(func() (*state.Store, error) { return u.openState(s.Collection()) })
	s.history = sync.OnceValues(s.openHistory)
	return s, nil
}

// Close closes the connections that are kept for reuse.
func (s *Service) Close() { s.session.Close() }

// User returns whom the service acts for.
func (s *Service) User() *User { return s.user }

// Previewer is as much of an [exchange.Session] as a front end may have. It cannot
// send, so the only way to the network is through [Service.Approve].
type Previewer interface {
	Preview(*collections.Request, exchange.TimeAndSeed) *exchange.Signed
	QuickPreview(*collections.Request, exchange.TimeAndSeed) *exchange.Signed
	Load(context.Context, []exchange.Need) error
	Prepare(context.Context, *collections.Request, exchange.TimeAndSeed) (*exchange.Signed, error)
	Recheck(*exchange.Exchange, *collections.Request) *exchange.Exchange

	Scheme(ctx context.Context, name string) (*eval.Scheme, error)
	SchemeNames() []string

	Environment() collections.Environment
	SetEnvironment(name string) error
	SetCollection(*collections.Collection)
	ForgetFiles()
	ForgetSecrets()
}

// Session returns the pipeline, for previews and for what a preview needs.
func (s *Service) Session() Previewer { return s.session }

// Collection returns the latest snapshot of the collection, which must not be
// changed. For a bare URL it is an empty one, with no directory.
func (s *Service) Collection() *collections.Collection { return s.session.Collection() }

// Environment returns the environment in force.
func (s *Service) Environment() collections.Environment { return s.session.Environment() }

// State returns what the user keeps about this collection: drafts, history and
// the trash. The first call waits for the disk.
func (s *Service) State() (*state.Store, error) { return s.state() }
