package demo

import (
	"sync"

	"sigpost/internal/gateway/inbox"
)

// backlog is how many unread events a feed holds.
const backlog = 64

// feed is a channel that never keeps its writers waiting.
type feed struct {
	mu     sync.Mutex
	events chan inbox.Event
	closed bool
}

func newFeed() *feed { return &feed{events: make(chan inbox.Event, backlog)} }

// push drops the oldest event if there is no room.
func (f *feed) push(event inbox.Event) {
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

func (f *feed) close() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.closed = true
	close(f.events)
}
