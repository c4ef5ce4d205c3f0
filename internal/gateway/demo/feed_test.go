package demo

import (
	"testing"

	"sigpost/internal/gateway/inbox"
)

func TestAFullFeedDropsItsOldestEvent(t *testing.T) {
	f := newFeed()
	for i := range backlog + 2 {
		f.push(inbox.Event{Status: i})
	}
	f.close()
	f.push(inbox.Event{})
	if oldest := <-f.events; len(f.events) != backlog-1 || oldest.Status != 2 {
		t.Errorf("got event %d, with %d behind it", oldest.Status, len(f.events))
	}
}
