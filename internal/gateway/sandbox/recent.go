package sandbox

import "sync"

// recent is a map that forgets its oldest entry when it is full. It is safe for
// concurrent use.
type recent[K comparable, V any] struct {
	mu      sync.Mutex
	limit   int
	entries map[K]V
	order   []K
	oldest  int
}

func newRecent[K comparable, V any](limit int) *recent[K, V] {
	return &recent[K, V]{limit: limit, entries: map[K]V{}}
}

// add reports whether the key was new. If not, it changes nothing.
func (r *recent[K, V]) add(key K, value V) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if _, known := r.entries[key]; known {
		return false
	}
	r.entries[key] = value
	if len(r.order) < r.limit {
		r.order = append(r.order, key)
		return true
	}
	delete(r.entries, r.order[r.oldest])
	r.order[r.oldest] = key
	r.oldest = (r.oldest + 1) % r.limit
	return true
}

func (r *recent[K, V]) get(key K) (value V, known bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	value, known = r.entries[key]
	return value, known
}
