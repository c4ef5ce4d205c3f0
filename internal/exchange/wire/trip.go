package wire

import (
	"errors"
	"io"
	"net/http"
	"strings"
	"sync"
	"time"
	"unsafe"
)

const (
	// writeSize is how much is written between reports of progress.
	writeSize = 64 << 10
	// writeGrace is how long the request may go on once its answer is complete.
	writeGrace = 200 * time.Millisecond
)

var errTooLarge = errors.New("too large")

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
	// certificateAsked is set if the server asked for a client certificate.
	certificateAsked bool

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
	if write := func() { written <- t.write(c.stream, head) }; len(head)+len(t.request.Body) <= fitsInBuffer {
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
		if done = end; done == len(body) {
			t.report(Waiting, 0, -1)
			return nil
		}
	}
}

func (t *trip) read(c *conn, start time.Time) (response *Response, reusable bool, err error) {
	t.stage = awaitingHead
	// The body is never closed, which would drain an endless one; the connection is.
	parsed, headers, err := c.readHead(t.request.Method, func() {
		t.stage, t.timing.FirstByte = readingHead, time.Since(start)
	})
	if err != nil {
		return nil, false, err
	}
	t.stage = readingBody
	_, reason, _ := strings.Cut(parsed.Status, " ")
	response = &Response{Proto: parsed.Proto, Status: parsed.StatusCode, Reason: reason, Headers: headers}
	tunnel := parsed.StatusCode == http.StatusSwitchingProtocols ||
		t.request.Method == http.MethodConnect && parsed.StatusCode/100 == 2
	if parsed.Body != http.NoBody && !tunnel {
		response.Body, err = readLimited(parsed.Body, parsed.ContentLength, func(done int) {
			t.received = done
			t.report(Receiving, int64(done), parsed.ContentLength)
		})
	}
	t.timing.Download = time.Since(start) - t.timing.FirstByte
	t.timing.Total = time.Since(t.started)
	response.Timing = t.timing
	return response, err == nil && !parsed.Close && !tunnel, err
}

// readLimited reads up to MaxBody bytes, and returns what it got even beside an
// error. size is what to expect, or -1.
func readLimited(r io.Reader, size int64, progress func(done int)) (string, error) {
	if size > MaxBody {
		return "", errTooLarge
	}
	if size < 0 {
		size = 4 << 10
	}
	data := make([]byte, 0, size+1)
	for {
		progress(len(data))
		if len(data) == cap(data) {
			// Growing eightfold copies little, and pages never written cost nothing.
			data = append(make([]byte, 0, min(8*len(data), MaxBody+1)), data...)
		}
		n, err := r.Read(data[len(data):cap(data)])
		data = data[:len(data)+n]
		if len(data) > MaxBody {
			return freeze(data[:MaxBody]), errTooLarge
		}
		if err != nil {
			progress(len(data))
			if errors.Is(err, io.EOF) {
				err = nil
			}
			return freeze(data), err
		}
	}
}

// freeze turns bytes that nothing else holds into a string, without the copy
// that would double the memory of a large body.
func freeze(data []byte) string { return unsafe.String(unsafe.SliceData(data), len(data)) }
