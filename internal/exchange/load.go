package exchange

import (
	"context"
	"fmt"
	"sync"

	"sigpost/collections"
	"sigpost/internal/secret/taint"
	"sigpost/internal/store/safefile"
	"sigpost/internal/text/textfile"
	"sigpost/keyring"
)

// maxFileBytes bounds a file that is named on the command line.
const maxFileBytes = 256 << 20

// Need is something a preview lacks that takes I/O to get. Needs can be compared.
type Need struct {
	kind needKind
	key  keyring.Key
	path string
}

type needKind int

const (
	needSecret needKind = iota
	needFile
	needSchemeFile   // outside the collection, by --scheme
	needSchemeFolder // all of the collection's schemes/
	needLogins
)

// SchemesNeed loads the collection's own schemes, for [Session.SchemeNames].
func SchemesNeed() Need { return Need{kind: needSchemeFolder} }

// String names what is needed.
func (n Need) String() string {
	switch n.kind {
	case needSecret:
		return "the secret " + n.key.Name
	case needLogins:
		return "the cookies and tokens"
	case needSchemeFolder:
		return "the collection's schemes"
	}
	return n.path
}

// loaded is the outcome of a need. Failures are kept too, so that a keyring
// that hangs is not asked on every keystroke.
type loaded struct {
	secret  taint.Text
	content string
	schemes []schemeFile
	err     error
}

// cache only grows. Forgetting replaces it, so a load that was under way at
// that moment fills a cache that nothing reads any more.
type cache struct{ entries sync.Map }

func (st *state) cacheFor(need Need) *cache {
	if need.kind == needSecret {
		return st.secrets
	}
	return st.files
}

// cached returns nil if the need has not been loaded.
func (st *state) cached(need Need) *loaded {
	entry, _ := st.cacheFor(need).entries.Load(need)
	result, _ := entry.(*loaded)
	return result
}

// Load fetches what a preview needs. It fails only when ctx ends; whatever
// could not be fetched is a [Problem] of the next preview. That preview may have
// further needs. Calls may overlap, and the store is still asked only once.
func (s *Session) Load(ctx context.Context, needs []Need) error {
	st := s.current.Load()
	for _, need := range needs {
		if need.kind != needSecret && need.kind != needLogins && st.cached(need) == nil {
			st.files.entries.Store(need, st.read(need))
		}
	}
	for _, need := range needs {
		switch need.kind {
		case needSecret:
			if err := s.loadSecret(ctx, st, need); err != nil {
				return err
			}
		case needLogins:
			_, _ = s.Logins(ctx, need.key.Environment) // the next preview warns of an error
		}
	}
	return ctx.Err()
}

func (s *Session) loadSecret(ctx context.Context, st *state, need Need) error {
	select {
	case s.asking <- struct{}{}:
		defer func() { <-s.asking }()
	case <-ctx.Done():
		return ctx.Err()
	}
	if st.cached(need) != nil {
		return nil
	}
	secret, err := st.config.Store.Get(ctx, need.key)
	if err != nil && ctx.Err() != nil {
		return ctx.Err()
	}
	st.secrets.entries.Store(need, &loaded{secret: taint.Conceal(taint.Text(secret)), err: err})
	return nil
}

func (st *state) read(need Need) *loaded {
	switch need.kind {
	case needSchemeFolder:
		return readSchemeFolder(st.collection)
	case needSchemeFile:
		return &loaded{schemes: []schemeFile{readScheme(need.path, readOutside)}}
	}
	read := st.collection.ReadFile
	if st.bare() {
		read = readOutside
	}
	data, err := read(need.path)
	return &loaded{content: string(data), err: err}
}

// readOutside reads a file that the user, and never a collection, has named.
func readOutside(name string) ([]byte, error) {
	data, err := textfile.ReadFile(name, maxFileBytes)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, safefile.Cause(err))
	}
	return data, nil
}

// Preview resolves and signs a request without I/O. The result is never nil.
func (s *Session) Preview(request *collections.Request, seed TimeAndSeed) *Signed {
	return s.Resolve(request, seed).Sign()
}

// Prepare is Preview with every need loaded. The error is the context's or the
// first [*Problem]; the result is never nil. A seed with no time is signed at
// the moment loading ends.
func (s *Session) Prepare(ctx context.Context, request *collections.Request, seed TimeAndSeed) (*Signed, error) {
	seed = seed.seeded()
	for {
		resolved := s.Resolve(request, seed)
		if len(resolved.Needs) == 0 {
			signed := resolved.Sign()
			return signed, signed.Problems.Err()
		}
		if err := s.Load(ctx, resolved.Needs); err != nil {
			return resolved.Sign(), err
		}
	}
}
