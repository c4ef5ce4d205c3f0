// Package wire sends a request over HTTP/1.1 exactly as it is given.
//
// net/http's client re-cases and reorders headers, adds its own, and replays a
// request when a reused connection drops. Each of those breaks a signature or
// doubles a payment, so this package writes the bytes itself and never retries.
package wire

import (
	"fmt"
	"net"
	"net/url"
	"slices"
	"strings"
	"time"

	"golang.org/x/net/http/httpguts"
)

// Limits on a response, so that an endless one ends.
const (
	MaxBody = 128 << 20 // also after decompression
	maxHead = 1 << 20   // with any 1xx responses before it
)

// Header is one header line.
type Header struct {
	Name, Value string
}

// Request is what goes on the wire. Nothing is added to it, so Headers must
// hold Host and, for a body, Content-Length.
type Request struct {
	Method string
	// Scheme is "http" or "https".
	Scheme string
	// Host is where to connect: a name or address, with a port if it has one.
	Host string
	// Target is the middle of the request line. It is the path and query, or
	// the whole URL where [Forwarded] says so.
	Target  string
	Headers []Header
	Body    string
}

// Options say how a request travels.
type Options struct {
	// Proxy is nil for a direct connection. See [ChooseProxy].
	Proxy *url.URL
	TLS   TLS
	// Timeout bounds the whole exchange; 0 is no limit.
	Timeout time.Duration
	// Progress, if set, is called often, from one goroutine at a time. It must
	// not block.
	Progress func(Progress)
	// HostLabel names the host in errors, where Request.Host holds a secret.
	HostLabel string
}

// Phase is a stage of an exchange.
type Phase string

// The phases, in order.
const (
	Connecting Phase = "connecting"
	Sending    Phase = "sending"
	Waiting    Phase = "waiting"
	Receiving  Phase = "receiving"
)

// Progress tells how far an exchange has come.
type Progress struct {
	Phase Phase
	// Done and Total count body bytes. Total is -1 if it is not known.
	Done, Total int64
}

// Timing splits an exchange into consecutive stages.
type Timing struct {
	DNS time.Duration
	// Connect includes setting up a proxy's tunnel.
	Connect time.Duration
	TLS     time.Duration
	// FirstByte runs from the first byte sent to the first received.
	FirstByte time.Duration
	Download  time.Duration
	Total     time.Duration
	Reused    bool
}

// Response is an answer as it arrived.
type Response struct {
	Proto  string
	Status int
	Reason string
	// Headers keep their order and spelling.
	Headers []Header
	// Body has lost only its chunk framing. See [Decompress] and [ToUTF8].
	Body   string
	Timing Timing
	// Early is set if the server answered without reading the whole request.
	Early bool
	// Warnings name flaws that were read past, and likely causes of a refusal.
	Warnings []string
}

func (r *Response) noteFlaw(flaw string) {
	if !slices.Contains(r.Warnings, flaw) {
		r.Warnings = append(r.Warnings, flaw)
	}
}

// Codings lists what [Decompress] must undo: the content codings, and then any
// transfer coding other than chunking.
func (r *Response) Codings() string {
	codings := listItems(r.Header("Content-Encoding") + "," + r.Header("Transfer-Encoding"))
	return strings.Join(slices.DeleteFunc(codings, func(coding string) bool { return coding == "chunked" }), ", ")
}

// Header returns the values of a header, joined by commas.
func (r *Response) Header(name string) string { return headerValue(r.Headers, name) }

func headerValue(headers []Header, name string) string {
	var values []string
	for _, h := range headers {
		if strings.EqualFold(h.Name, name) {
			values = append(values, h.Value)
		}
	}
	return strings.Join(values, ", ")
}

// IsToken reports whether text can be a method or a header's name.
func IsToken(text string) bool { return httpguts.ValidHeaderFieldName(text) }

// IsHeaderValue reports whether text can be a header's value.
func IsHeaderValue(text string) bool { return httpguts.ValidHeaderFieldValue(text) }

// IsLoopback reports whether a host, with or without a port, is this machine.
func IsLoopback(host string) bool {
	name := strings.ToLower(hostname(host))
	return name == "localhost" || net.ParseIP(name).IsLoopback()
}

func hostname(host string) string { return (&url.URL{Host: host}).Hostname() }

// address returns host with a port.
func address(scheme, host string) string {
	u := url.URL{Host: host}
	port := u.Port()
	if port == "" {
		switch scheme {
		case "http":
			port = "80"
		case "https":
			port = "443"
		default:
			port = "1080"
		}
	}
	return net.JoinHostPort(u.Hostname(), port)
}

// head returns the request line and headers. It refuses whatever would let the
// server read them as something else.
func (r *Request) head() ([]byte, error) {
	notInLine := func(c rune) bool { return c <= ' ' || c == 0x7f }
	if !IsToken(r.Method) || r.Target == "" || strings.ContainsFunc(r.Target+r.Host, notInLine) {
		return nil, &Error{Kind: Invalid, message: "the method or URL holds a space or control character; remove it"}
	}
	head := fmt.Appendf(make([]byte, 0, 512), "%s %s HTTP/1.1\r\n", r.Method, r.Target)
	for i, h := range r.Headers {
		if !IsToken(h.Name) || !IsHeaderValue(h.Value) {
			return nil, &Error{Kind: Invalid, message: fmt.Sprintf("header %d holds a character that HTTP forbids; remove it", i+1)}
		}
		head = append(append(append(append(head, h.Name...), ": "...), h.Value...), "\r\n"...)
	}
	return append(head, "\r\n"...), nil
}
