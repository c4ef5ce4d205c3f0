package wire

import (
	"crypto/tls"
	"io"
	"net/http"
	"strings"
	"sync"
	"time"
)

const (
	// writeSize is how much is written between reports of progress.
	writeSize = 64 << 10
	// writeGrace is how long the request may go on once its answer is complete.
	writeGrace = 200 * time.Millisecond
)

// stage is where a trip has got to, which decides what an error means.
type stage int

const (
	dialing stage = iota
	tunneling
	handshaking
	awaitingHead
	readingHead
	readingBody
)

// trip is the state of one call of [Client.Do].
type trip struct {
	request Request
	options Options
	started time.Time
	timing  Timing
	stage   stage
	// sent is set once a byte has been written; only the writer touches it
	// until run returns.
	sent     bool
	received int
	// status is that of the final response, once its first line has arrived.
	status int
	// conn is nil until a socket is open.
	conn *conn
	// adjust, if set, changes the settings of the handshake with the server.
	adjust func(*tls.Config)

	reporting sync.Mutex
	answered  bool
}

func (t *trip) report(phase Phase, done, total int64) {
	if t.options.Progress == nil {
		return
	}
	t.reporting.Lock()
	defer t.reporting.Unlock()
	t.answered = t.answered || phase == Receiving
	if phase == Receiving || !t.answered {
		t.options.Progress(Progress{phase, done, total})
	}
}

// run reads while it writes, because a server may refuse a large body without
// reading it.
func (t *trip) run(c *conn, head []byte) (response *Response, reusable bool, err error) {
	start := time.Now()
	written := make(chan error, 1)
	write := func() { written <- t.write(c.stream, head) }
	if len(head)+len(t.request.Body) <= fitsInBuffer {
		write()
	} else {
		go write()
	}
	response, reusable, err = t.read(c, start)
	if err != nil {
		c.close()
	}
	open := func() bool { return true }
	if len(written) == 0 { // setting a timer wakes the poller, so only if there is a wait
		open = time.AfterFunc(writeGrace, c.close).Stop
	}
	complete := <-written == nil
	if response != nil {
		response.Early = !complete
	}
	closing := strings.Contains(strings.ToLower(headerValue(t.request.Headers, "Connection")), "close")
	return response, open() && reusable && complete && !closing, err
}

// fitsInBuffer is a request that any socket takes at once, so that writing it need
// not run beside reading; waking another thread costs more than the write.
const fitsInBuffer = 4 << 10

func (t *trip) write(w io.Writer, buffer []byte) error {
	body := t.request.Body
	for done := 0; ; buffer = buffer[:0] {
		t.report(Sending, int64(done), int64(len(body)))
		end := min(len(body), done+writeSize)
		buffer = append(buffer, body[done:end]...)
		n, err := w.Write(buffer)
		t.sent = t.sent || n > 0
		if err != nil {
			return err
		}
		done = end
		if done == len(body) {
			t.report(Waiting, 0, -1)
			return nil
		}
	}
}

func (t *trip) read(c *conn, start time.Time) (response *Response, reusable bool, err error) {
	t.stage = awaitingHead
	response, err = c.readHead(func() {
		t.stage = readingHead
		t.timing.FirstByte = time.Since(start)
	})
	if response == nil {
		return nil, false, err
	}
	t.status = response.Status
	c.certificateAsked = false
	if err == nil {
		t.stage = readingBody
		reusable, err = c.readBody(t.request.Method, response, func(done, total int64) {
			t.received = int(done)
			t.report(Receiving, done, total)
		})
	}
	if wantsCertificate(response.Status) && t.lateAuthHint() != "" {
		response.Warnings = append(response.Warnings, t.lateAuthHint())
	}
	t.timing.Download = time.Since(start) - t.timing.FirstByte
	t.timing.Total = time.Since(t.started)
	response.Timing = t.timing
	return response, reusable, err
}

// wantsCertificate lists what Apache, IIS and nginx answer for want of one.
func wantsCertificate(status int) bool { return status == http.StatusForbidden || status == 496 }
