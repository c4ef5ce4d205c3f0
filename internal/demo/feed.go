package demo

import "sync"

// backlog is how many unread events a feed holds.
const backlog = 64

// feed is a channel that never keeps its writers waiting.
type feed[E any] struct {
	mu     sync.Mutex
	events chan E
	closed bool
}

func newFeed[E any]() *feed[E] { return &feed[E]{events: make(chan E, backlog)} }

// push drops the oldest event if there is no room.
func (f *feed[E]) push(event E) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.closed {
		return
	}
	if len(f.events) == backlog {
		select {
		case <-f.events:
		default: // the reader has just emptied it
		}
	}
	f.events <- event
}

func (f *feed[E]) close() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.closed = true
	close(f.events)
}
