package cli

import (
	"strings"
	"sync"
	"time"
)

// batchDelay is shorter than a request to any real gateway, so a line is held
// back only among others that follow it at once.
const batchDelay = 20 * time.Millisecond

// batch joins lines that come in quick succession into one write, since each
// write to a pipe wakes its reader.
type batch struct {
	to      *stream
	mu      sync.Mutex
	pending strings.Builder
}

func (b *batch) print(text string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.to.terminal {
		b.to.print(text)
		return
	}
	if b.pending.Len() == 0 {
		time.AfterFunc(batchDelay, b.flush)
	}
	b.pending.WriteString(text)
}

func (b *batch) flush() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.to.print(b.pending.String())
	b.pending.Reset()
}
