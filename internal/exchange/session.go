// Package exchange is the one pipeline that resolves, signs and sends a request,
// for the composer and the command line alike. Each stage has its own type:
//
//	collections.Request → [Resolved] → [Signed] → [Exchange]
//
// [Session.Preview] does no I/O and never waits, so it can run on every
// keystroke. It gives as much as it can, beside the [Problem]s that would stop
// a send and the [Need]s that [Session.Load] can fetch. [Session.Prepare] does
// both until nothing is needed. [Session.Send] puts the bytes of a [Signed] on
// the wire unchanged.
//
// Values of the stage types are shared between goroutines and must not be changed.
package exchange

import (
	"context"
	"maps"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange/auth"
	"sigpost/internal/exchange/wire"
	"sigpost/keyring"
)

// DefaultTimeout bounds a send when [Config.Timeout] is zero.
const DefaultTimeout = 30 * time.Second

// Config is what a session starts from. Every field is optional.
type Config struct {
	// Collection is nil for a bare URL; file names are then the system's own.
	Collection *collections.Collection
	// Environment is empty for the collection's first.
	Environment string
	// Vars are the values of --var.
	Vars map[string]string
	// Environ is the process environment, as os.Environ gives it. Only
	// SIGPOST_VAR_ names and the proxy settings are read.
	Environ []string
	// Store holds the collection's secrets; it is usually a *vault.Vault.
	Store keyring.Store
	// Simulator answers the requests of a simulation.
	Simulator Simulator
	// Logins keeps cookies and access tokens. The default is memory.
	Logins LoginStore
	// SignIn is [auth.Channel.SignIn]. Without it, nobody can sign in.
	SignIn func(ctx context.Context, address string) error
	// CollectionFlag is the --collection that a suggested command needs, if any.
	CollectionFlag string

	// Scheme replaces every request's scheme: a name, a file or "none".
	Scheme string
	// Options are laid over the scheme's options.
	Options map[string]string
	// Time and Nonce, if set, replace those of every [TimeAndSeed].
	Time  time.Time
	Nonce string

	Timeout time.Duration
	// UserAgent defaults to "sigpost".
	UserAgent string
}

// Session holds all that requests share. It is safe for concurrent use, and
// only the methods that take a context do I/O.
type Session struct {
	client *wire.Client
	// origin is the session that this one was pinned from, or nil.
	origin *Session
	// current is replaced whole, so that a preview sees one consistent state
	// and takes no lock.
	current  atomic.Pointer[state]
	updating sync.Mutex
	// asking admits one caller at a time to the store.
	asking chan struct{}
	turns  *loginTurns
	// failedGrants holds, in a pinned session, the [*Problem] of each client that got no token.
	failedGrants sync.Map
}

// state is a session at one moment. It and its maps are never changed.
type state struct {
	// lastRedactor is a cache that every state of the session shares.
	lastRedactor *atomic.Pointer[builtRedactor]

	config      Config
	environ     map[string]string
	collection  *collections.Collection
	environment collections.Environment
	// capturers are by the name of the variable that they capture.
	capturers map[string]capturer
	row       map[string]string
	// captures are by environment, and then by name.
	captures map[string]map[string]Capture
	secrets  *cache
	files    *cache
	// loginsByEnvironment has those that have been loaded.
	loginsByEnvironment map[string]loadedLogins
	// justFetched is the token to sign over, however short its life.
	justFetched *auth.Token
}

// NewSession fails only if the collection has no such environment.
func NewSession(config Config) (*Session, error) {
	st := &state{
		lastRedactor: new(atomic.Pointer[builtRedactor]),
		config:       config,
		environ:      map[string]string{},
		collection:   config.Collection,
		secrets:      new(cache),
		files:        new(cache),
	}
	st.config.Vars = maps.Clone(config.Vars)
	st.config.Options = maps.Clone(config.Options)
	st.config.Collection = nil
	st.config.Environ = nil
	if config.Logins == nil {
		st.config.Logins = new(MemoryLogins)
	}
	for _, entry := range config.Environ {
		name, value, _ := strings.Cut(entry, "=")
		if strings.HasPrefix(name, keyring.EnvName("")) || strings.HasSuffix(strings.ToUpper(name), "_PROXY") {
			st.environ[name] = value
		}
	}
	if st.collection == nil {
		st.collection = &collections.Collection{Root: &collections.Folder{}}
	}
	st.capturers = capturers(st.collection)
	s := &Session{
		client: new(wire.Client),
		asking: make(chan struct{}, 1),
		turns:  &loginTurns{fetching: make(chan struct{}, 1)},
	}
	s.current.Store(st)
	if err := s.SetEnvironment(config.Environment); err != nil {
		return nil, err
	}
	return s, nil
}

// Pinned returns a session that keeps the collection and the environment as they
// are now, whatever happens to s. What it captures, s has too.
func (s *Session) Pinned() *Session {
	pinned := &Session{client: s.client, origin: s, asking: s.asking, turns: s.turns}
	pinned.current.Store(s.current.Load())
	return pinned
}

// bare reports whether there is no collection.
func (st *state) bare() bool { return st.collection.Dir == "" && st.collection.ID == "" }

func (s *Session) update(change func(*state)) {
	s.updating.Lock()
	defer s.updating.Unlock()
	next := *s.current.Load()
	change(&next)
	s.current.Store(&next)
}

// Close closes the connections that are kept for reuse.
func (s *Session) Close() { s.client.Close() }

// Collection returns the latest snapshot. For a bare URL it is an empty one.
func (s *Session) Collection() *collections.Collection { return s.current.Load().collection }

// Environment returns the environment in force.
func (s *Session) Environment() collections.Environment { return s.current.Load().environment }

// SetEnvironment switches environment. Each keeps its own captures.
func (s *Session) SetEnvironment(name string) (err error) {
	s.update(func(st *state) {
		var environment collections.Environment
		if environment, err = st.collection.Environment(name); err == nil {
			st.environment = environment
		}
	})
	return err
}

// SetCollection swaps in a snapshot, which must not be changed afterwards. If
// the environment is gone from it, the first takes its place. Files that were
// loaded are kept, unless it is another collection.
func (s *Session) SetCollection(c *collections.Collection) {
	s.update(func(st *state) {
		if c.ID != st.collection.ID || c.Dir != st.collection.Dir {
			st.captures, st.files = nil, new(cache)
		}
		st.collection, st.capturers = c, capturers(c)
		var err error
		if st.environment, err = c.Environment(st.environment.Name); err != nil {
			st.environment, _ = c.Environment("")
		}
	})
}

// SetRow gives the variables of a data file's row, or nil for none.
func (s *Session) SetRow(row map[string]string) {
	s.update(func(st *state) { st.row = maps.Clone(row) })
}

// ForgetSecrets makes previews ask the store again. Call it when a secret has
// changed or the store has been unlocked.
func (s *Session) ForgetSecrets() {
	s.update(func(st *state) {
		st.secrets = new(cache)
		st.loginsByEnvironment = nil
	})
}

// ForgetFiles makes previews read body, certificate and scheme files again.
func (s *Session) ForgetFiles() { s.update(func(st *state) { st.files = new(cache) }) }

// ForgetCaptures drops what was captured, or failed to be, in every environment.
func (s *Session) ForgetCaptures() { s.update(func(st *state) { st.captures = nil }) }

// SecretKey returns where the store keeps a secret of the environment in force.
func (s *Session) SecretKey(name string) keyring.Key { return s.current.Load().secretKey(name) }

func (st *state) secretKey(name string) keyring.Key {
	return keyring.Key{Collection: st.collection.ID, Environment: st.environment.Name, Name: name}
}
