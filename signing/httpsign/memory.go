package httpsign

import (
	"context"
	"maps"
	"sync"
	"time"
)

// Memory remembers the requests that were admitted. Servers that share a load
// need one that they all see, such as a table in a database.
type Memory interface {
	// Remember keeps a fingerprint until a time, and reports whether it was new.
	// Of concurrent calls with one fingerprint, only one may be told that it was.
	Remember(ctx context.Context, fingerprint string, until time.Time) (isNew bool, err error)
	// Forget drops a fingerprint.
	Forget(ctx context.Context, fingerprint string)
}

const (
	maxRemembered = 1_000_000
	sweepEvery    = time.Minute
)

// localMemory refuses a request when it is full, since forgetting early would admit a replay.
type localMemory struct {
	limit int
	now   func() time.Time

	mu        sync.Mutex
	until     map[string]time.Time
	nextSweep time.Time
}

func newLocalMemory(limit int, now func() time.Time) *localMemory {
	return &localMemory{limit: limit, now: now, until: map[string]time.Time{}}
}

func (m *localMemory) Remember(_ context.Context, fingerprint string, until time.Time) (bool, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	now := present(m.now)
	if now.After(m.nextSweep) {
		maps.DeleteFunc(m.until, func(_ string, until time.Time) bool { return now.After(until) })
		m.nextSweep = now.Add(sweepEvery)
	}
	if known, found := m.until[fingerprint]; found && !now.After(known) {
		return false, nil
	}
	if len(m.until) >= m.limit {
		return false, errMemoryFull
	}
	m.until[fingerprint] = until
	return true, nil
}

func (m *localMemory) Forget(_ context.Context, fingerprint string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	delete(m.until, fingerprint)
}
