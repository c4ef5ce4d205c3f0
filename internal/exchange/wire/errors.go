package wire

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"time"

	"sigpost/internal/text/printable"
)

// Kind is the cause of an [Error].
type Kind string

// The kinds of error.
const (
	Invalid     Kind = "invalid" // the request or its settings; nothing was tried
	DNS         Kind = "dns"
	Refused     Kind = "refused"
	Unreachable Kind = "unreachable"
	Proxy       Kind = "proxy"
	Certificate Kind = "certificate"
	Handshake   Kind = "tls"
	Timeout     Kind = "timeout"
	Canceled    Kind = "canceled"
	Dropped     Kind = "dropped"
	NotHTTP     Kind = "not-http"
	TooLarge    Kind = "too-large"
)

// Error says in one line why there is no complete response, and what to do. It
// wraps nothing, since the errors beneath it may quote the request.
type Error struct {
	Kind Kind
	// Sent is set if any of the request went out, so that it may have taken effect.
	Sent    bool
	message string
}

func (e *Error) Error() string {
	if e.Sent {
		return e.message + ". The request went out and may have been processed: check before sending it again"
	}
	return e.message
}

// explain turns what stopped a trip into an [*Error].
func (t *trip) explain(ctx context.Context, err error) error {
	if known, ok := errors.AsType[*Error](err); ok {
		return known
	}
	e := &Error{Sent: t.sent}
	switch {
	case errors.Is(ctx.Err(), context.Canceled):
		e.Kind, e.message = Canceled, "canceled while "+t.activity()
	case expired(ctx):
		waited := cmp.Or(t.options.Timeout, time.Since(t.started).Round(time.Millisecond))
		e.Kind, e.message = Timeout, fmt.Sprintf("timed out after %v while %s; try a longer --timeout", waited, t.activity())
	case t.stage == dialing:
		e.Kind, e.message = t.dialFailure(err)
	case t.stage == tunneling:
		e.Kind, e.message = Proxy, t.proxyFailure(err)
	case t.stage == handshaking:
		e.Kind, e.message = t.tlsFailure(ctx, err)
	case t.refusedLate(err):
		return &Error{Kind: Certificate, message: t.clientCertificateFault(err)}
	case isLateCertificateRequest(err) && t.status == 0:
		return &Error{Kind: Handshake, message: t.peer() + " asks for the client certificate by " + lateAuth}
	case errors.Is(err, errHTTP2):
		return &Error{Kind: NotHTTP, message: t.peer() + onlyHTTP2}
	default:
		e.Kind, e.message = t.responseFailure(err)
	}
	if t.status != 0 {
		e.message += fmt.Sprintf("; its status was %d", t.status)
	}
	return e
}

// expired does not wait for ctx to notice, since a socket's deadline can fire first.
func expired(ctx context.Context) bool {
	deadline, set := ctx.Deadline()
	return set && !time.Now().Before(deadline)
}

// peer names whom the trip was talking to.
func (t *trip) peer() string {
	if t.options.Proxy != nil && t.stage <= tunneling {
		return "the proxy " + printable.Line(t.options.Proxy.Host)
	}
	return t.server()
}

func (t *trip) server() string { return printable.Line(cmp.Or(t.options.HostLabel, t.request.Host)) }

func (t *trip) activity() string {
	switch t.stage {
	case awaitingHead, readingHead:
		return "waiting for " + t.peer() + " to answer"
	case readingBody:
		return fmt.Sprintf("reading the body from %s (%d bytes arrived)", t.peer(), t.received)
	}
	return "connecting to " + t.peer()
}

// detail returns the innermost cause, without the addresses wrapped round it.
func (t *trip) detail(err error) string {
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	text := strings.TrimPrefix(strings.TrimPrefix(err.Error(), "tls: "), "x509: ")
	if name := hostname(t.request.Host); name != "" && t.server() != t.request.Host {
		text = strings.ReplaceAll(text, name, t.server())
	}
	return printable.Line(text)
}

func (t *trip) dialFailure(err error) (Kind, string) {
	if lookup, ok := errors.AsType[*net.DNSError](err); ok {
		if lookup.IsNotFound {
			return DNS, "cannot find " + t.peer() + ": no such host; check its spelling"
		}
		return DNS, "cannot look up " + t.peer() + ": the name server did not answer; check the network"
	}
	if errors.Is(err, errRefused) {
		return Refused, "connection refused by " + t.peer() + "; check the port, and that the server is running"
	}
	return Unreachable, fmt.Sprintf("cannot connect to %s (%s); check the address and the network", t.peer(), t.detail(err))
}

func (t *trip) proxyFailure(err error) string {
	if fault := t.certificateFault(err); fault != "" {
		return fault
	}
	detail := "no answer that could be understood"
	if _, refused := errors.AsType[tunnelRefused](err); refused || isNetwork(err) {
		detail = t.detail(err)
	}
	return fmt.Sprintf("%s did not connect to %s (%s); check the proxy's URL, user and password", t.peer(), t.server(), detail)
}

func (t *trip) responseFailure(err error) (Kind, string) {
	switch {
	case errors.Is(err, errTooLarge):
		return TooLarge, fmt.Sprintf("the response from %s is over the limit of %d MiB", t.peer(), MaxBody>>20)
	case errors.Is(err, errHeadTooLarge):
		return TooLarge, fmt.Sprintf("the headers from %s are over the limit of %d MiB", t.peer(), maxHead>>20)
	case t.stage == readingBody:
		return Dropped, fmt.Sprintf("the response from %s broke off after %d bytes of its body", t.peer(), t.received)
	case errors.Is(err, errNotHTTP):
		return NotHTTP, "the answer from " + t.peer() + " is not valid HTTP/1.1; check the port, and http:// or https://"
	case !t.sent:
		return Dropped, t.peer() + " closed the connection before the request went out; send it again"
	case t.certificateAsked() && t.conn.identity == nil:
		// The handshake was completed, so it may have been optional.
		return Dropped, t.peer() + " closed the connection without an answer. " + t.clientCertificateFault(err)
	case t.status == 0 && t.lateAuthHint() != "":
		return Dropped, t.peer() + " closed the connection without an answer; " + t.lateAuthHint()
	}
	return Dropped, t.peer() + " closed the connection without a complete answer"
}

func isNetwork(err error) bool {
	_, ok := errors.AsType[*net.OpError](err)
	return ok || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
}
