// Package sandbox is a simulated payment gateway. It verifies requests as the
// real ones are documented to, answers in each vendor's shapes, and says why it
// refuses. docs/sandbox.md is the manual.
package sandbox

import (
	"cmp"
	"fmt"
	"net/netip"
	"strings"
	"time"

	"sigpost/internal/gateway/receiver"
	"sigpost/internal/scheme/diagnose"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/text/printable"
)

// DefaultTolerance is the clock tolerance where a vendor publishes none.
const DefaultTolerance = 5 * time.Minute

// Headers that the sandbox adds to the vendor's.
const (
	// SimulationHeader is on every response.
	SimulationHeader = "X-Sigpost-Sandbox"
	// DiagnosisHeader says why a request was refused.
	DiagnosisHeader = "X-Sigpost-Diagnosis"
	// NoteHeader says how a request was accepted, such as with a previous secret.
	NoteHeader = "X-Sigpost-Note"
)

// Previous is the secret that a rotation replaced, and when it expires.
type Previous = receiver.Previous

// Config sets up a sandbox. The zero value serves every built-in scheme with
// its demo credentials, on a free loopback port.
type Config struct {
	// Addr is HOST:PORT; the host defaults to loopback.
	Addr string
	// Scheme, if set, verifies every path.
	Scheme *eval.Scheme
	// Variables replace the demo [Credentials], by the names of scheme inputs. If
	// they hold the secret, inputs that they lack are taken on the request's word.
	Variables map[string]eval.Text
	// Options apply to each scheme that has them.
	Options map[string]string
	// Tolerance replaces the scheme's and [DefaultTolerance].
	Tolerance time.Duration
	// Previous is accepted beside the secret until it expires.
	Previous Previous
	// Allow, if not empty, lists the only addresses that may call.
	Allow []netip.Prefix
	// Embedded is set if the user did not start this sandbox, and so cannot give it
	// credentials.
	Embedded bool
	// Now defaults to time.Now.
	Now func() time.Time
	// OnEvent is called from many goroutines, before the answer is sent.
	OnEvent func(Event)
}

// Event is a request that the sandbox answered, or a callback that it sent.
type Event struct {
	Time time.Time
	// Callback is set if the sandbox was the sender.
	Callback bool
	// Scheme is empty if none was recognised.
	Scheme string
	// Request is as the sender wrote it: make it printable before showing it.
	Request eval.Request
	// Status is 0 for a callback that got no answer.
	Status int
	// Diagnosis is one printable line. It is empty if all went well.
	Diagnosis string
	// Report is the whole diagnosis, if the scheme refused the request and there
	// was time to search. Otherwise it is nil.
	Report *diagnose.Report
	// Notes say how a request was accepted.
	Notes []string
}

// String returns a printable line for a log. It has no time, and leaves out the
// query, which may hold keys.
func (e Event) String() string {
	place, _, _ := strings.Cut(e.Request.URL.String(), "?")
	line := cmp.Or(e.Scheme, "unknown") + " "
	if e.Callback {
		line += "callback "
	} else if parts := strings.SplitN(place, "/", 4); len(parts) == 4 {
		place = "/" + parts[3]
	}
	line += fmt.Sprintf("%s %.200s", e.Request.Method, place)
	if e.Status != 0 {
		line += fmt.Sprintf(" %d", e.Status)
	}
	if len(e.Notes) > 0 {
		line += " (" + strings.Join(e.Notes, ", ") + ")"
	}
	if e.Diagnosis != "" {
		line += ": " + e.Diagnosis
	}
	return printable.Line(line)
}

// Server is a running sandbox.
type Server struct {
	// URL is where it listens, with no final slash.
	URL string
	// Exposed is set if other machines can reach it.
	Exposed bool

	http    *receiver.Server
	gateway *gateway
}

// Start runs a sandbox until [Server.Close]. A scheme of the user's own has no
// demo credentials, so the error may be a [*eval.MissingError].
func Start(config Config) (*Server, error) {
	g, err := newGateway(config)
	if err != nil {
		return nil, err
	}
	server, err := receiver.Serve(config.Addr, g)
	if err != nil {
		return nil, err
	}
	return &Server{URL: server.URL, Exposed: server.Exposed, http: server, gateway: g}, nil
}

// Close frees the port and abandons callbacks that are under way.
func (s *Server) Close() {
	s.http.Close()
	s.gateway.courier.close()
}

// ParseAllow reads an entry of [Config.Allow]: an address, or a range in CIDR form.
func ParseAllow(text string) (netip.Prefix, error) {
	if addr, err := netip.ParseAddr(text); err == nil {
		addr = addr.Unmap()
		return netip.PrefixFrom(addr, addr.BitLen()), nil
	}
	prefix, err := netip.ParsePrefix(text)
	if err != nil {
		return prefix, fmt.Errorf("%q is not an IP address or a range such as 203.0.113.0/24", text)
	}
	return prefix, nil
}
