package sandbox

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"sync"
	"time"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/text/printable"
)

const (
	callbackTimeout = 10 * time.Second
	maxCallbacks    = 64
)

var errNotLoopback = errors.New("the sandbox calls back only to 127.0.0.1, [::1] or localhost")

// dialer opens a connection to an IP address and port.
type dialer func(ctx context.Context, network, address string) (net.Conn, error)

// courier delivers callbacks: once each, and to this machine only.
type courier struct {
	dial    dialer
	onEvent func(Event)

	ctx    context.Context
	cancel context.CancelFunc
	mu     sync.Mutex
	flying int
	landed sync.WaitGroup
}

func newCourier(dial dialer, onEvent func(Event)) *courier {
	ctx, cancel := context.WithCancel(context.Background())
	return &courier{dial: dial, onEvent: onEvent, ctx: ctx, cancel: cancel}
}

// send delivers a callback in the background, unless it has a diagnosis already.
func (c *courier) send(event Event) {
	if event.Diagnosis == "" && !c.launch(event) {
		event.Diagnosis = "Not sent: too many callbacks are waiting for an answer, or the sandbox is closing."
	}
	if event.Diagnosis != "" {
		c.onEvent(event)
	}
}

func (c *courier) launch(event Event) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.ctx.Err() != nil || c.flying == maxCallbacks {
		return false
	}
	c.flying++
	c.landed.Go(func() {
		var err error
		if event.Status, err = c.deliver(event.Request); err != nil {
			event.Diagnosis = printable.Line("Not delivered: " + err.Error() + ".")
		} else if event.Status != http.StatusOK {
			event.Diagnosis = "The receiver must answer 200."
		}
		c.mu.Lock()
		c.flying--
		c.mu.Unlock()
		c.onEvent(event)
	})
	return true
}

func (c *courier) close() {
	c.mu.Lock()
	c.cancel()
	c.mu.Unlock()
	c.landed.Wait()
}

func (c *courier) deliver(signed eval.Request) (status int, err error) {
	ctx, cancel := context.WithTimeout(c.ctx, callbackTimeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, signed.Method, signed.URL.Reveal(), strings.NewReader(signed.Body.Reveal()))
	if err != nil {
		return 0, errors.New("the callback's URL cannot be read")
	}
	keepTarget(request.URL, signed.URL.Reveal())
	for _, h := range signed.Headers {
		request.Header.Add(h.Name, h.Value.Reveal())
	}
	request.Header.Set(SimulationHeader, "simulation")
	// A bare transport follows no redirect, and this one has no proxy. It retries
	// only on a reused connection.
	transport := &http.Transport{DialContext: c.dialLoopback, DisableKeepAlives: true, DisableCompression: true}
	response, err := transport.RoundTrip(request)
	if err != nil {
		return 0, err
	}
	return response.StatusCode, response.Body.Close()
}

// keepTarget stops net/url from re-encoding the path that was signed.
func keepTarget(u *url.URL, signed string) {
	withoutQuery, _, _ := strings.Cut(signed, "?")
	if parts := strings.SplitN(withoutQuery, "/", 4); len(parts) == 4 && !strings.HasPrefix(parts[3], "/") {
		u.Opaque = "/" + parts[3]
	}
}

// dialLoopback dials literal loopback addresses. It looks up no name, so no
// answer from DNS can lead it elsewhere.
func (c *courier) dialLoopback(ctx context.Context, network, address string) (net.Conn, error) {
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		return nil, err
	}
	hosts := []string{"127.0.0.1", "::1"}
	if addr, err := netip.ParseAddr(host); err == nil && addr.Unmap().IsLoopback() {
		hosts = []string{addr.Unmap().String()}
	} else if !strings.EqualFold(host, "localhost") {
		return nil, fmt.Errorf("%w, not to %.100s", errNotLoopback, host)
	}
	var first error
	for _, host := range hosts {
		conn, err := c.dial(ctx, network, net.JoinHostPort(host, port))
		if err == nil {
			return conn, nil
		} else if first == nil {
			first = err
		}
	}
	return nil, first
}
