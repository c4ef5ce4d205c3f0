// Package inbox receives a vendor's callbacks, verifies them, and answers as the
// scheme requires.
package inbox

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"sigpost/internal/gateway/receiver"
	"sigpost/internal/scheme/diagnose"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/text/printable"
	"sigpost/internal/text/weburl"
)

// Previous is the secret that a rotation replaced, and when it expires.
type Previous = receiver.Previous

// Config sets up an inbox. Scheme and its secret are required.
type Config struct {
	// Addr is HOST:PORT. The default is a free port on loopback.
	Addr   string
	Scheme *eval.Scheme
	// Params holds the variables, options and tolerance. The inbox sets the rest.
	Params eval.Params
	// Previous is accepted beside the secret until it expires.
	Previous Previous
	// Public is the path or URL that the vendor calls, if a tunnel rewrites it.
	// What it leaves out (host, path or query) is taken from the request.
	Public string
	// Now defaults to time.Now.
	Now func() time.Time
	// OnEvent is called from many goroutines, before the answer is sent.
	OnEvent func(Event)
}

// Event is a callback that arrived.
type Event struct {
	Time time.Time
	// Request is what was verified, so it has the public URL. It is as the sender
	// wrote it: make it printable before showing it.
	Request eval.Request
	// Status is that of the answer.
	Status int
	Valid  bool
	// OnlyEncrypted is set, and Valid is not, if it was opened but has no signature.
	// Anyone with the certificate could have sent it.
	OnlyEncrypted bool
	// Opened is the body with its encryption or wrapping undone, if it had any.
	Opened eval.Text
	// NotCovered names the parts that could be changed without breaking the signature.
	NotCovered []string
	// Previous is set if it was signed with the previous secret.
	Previous bool
	// Notes say which secret and which form, such as body_hash=md5, matched.
	Notes []string
	// Diagnosis is one printable line. It is empty if the callback is valid.
	Diagnosis string
	// Report is the whole diagnosis of an invalid signature, if there was time to
	// search. Otherwise it is nil.
	Report *diagnose.Report
}

// String returns a printable line for a log, without the time or the query.
func (e Event) String() string {
	url, _ := weburl.Split(e.Request.URL)
	line := fmt.Sprintf("%s %.200s", e.Request.Method, url.Path.String())
	if !e.Valid {
		return printable.Line(line + ": " + e.Diagnosis)
	}
	line += " valid"
	if len(e.Notes) > 0 {
		line += " (" + strings.Join(e.Notes, ", ") + ")"
	}
	return printable.Line(line)
}

// Server is a running inbox, with its URL and a Close method.
type Server = receiver.Server

// Start runs an inbox until it is closed. If the secret is not set, the error is
// a [*eval.MissingError].
func Start(config Config) (*Server, error) {
	config.Params.Callback = true
	h := &handler{
		verifier:  receiver.Verifier{Scheme: config.Scheme, Params: config.Params, Previous: config.Previous},
		explainer: receiver.NewExplainer(),
		now:       config.Now,
		onEvent:   config.OnEvent,
	}
	if h.now == nil {
		h.now = time.Now
	}
	public, err := parsePublic(config.Public)
	if err != nil {
		return nil, err
	}
	h.public = public
	if err := h.verifier.Check(); err != nil {
		return nil, err
	}
	return receiver.Serve(config.Addr, h)
}

type handler struct {
	verifier  receiver.Verifier
	explainer receiver.Explainer
	public    public
	now       func() time.Time
	onEvent   func(Event)
}

func (h *handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	event := h.receive(w, r)
	body := http.StatusText(event.Status)
	if event.Valid || event.OnlyEncrypted {
		reply := h.verifier.Scheme.Side(event.Request, h.verifier.Params).Definition().Reply
		event.Status = reply.Status
		body = reply.Body
	}
	if h.onEvent != nil {
		h.onEvent(event)
	}
	w.WriteHeader(event.Status)
	_, _ = io.WriteString(w, body) // the sender may have gone
}

func (h *handler) receive(w http.ResponseWriter, r *http.Request) Event {
	request, unread := receiver.Read(w, r)
	event := Event{Time: h.now(), Request: receiver.Conceal(h.verifier.Scheme, h.public.restore(request))}
	if unread != nil {
		event.Status = unread.Status
		event.Diagnosis = unread.Reason
		return event
	}
	verdict := h.verifier.Verify(event.Request, event.Time)
	event.Previous = verdict.Previous
	if !verdict.Valid() {
		event.Status = http.StatusUnauthorized
		event.Diagnosis, event.Report = h.explainer.Explain(r.Context(), h.verifier, event.Request, verdict, event.Time)
		return event
	}
	event.Valid = !verdict.OnlyEncrypted
	event.OnlyEncrypted = verdict.OnlyEncrypted
	if event.OnlyEncrypted {
		event.Diagnosis = "Not signed. It is only encrypted, which does not show who sent it."
	}
	event.Notes = verdict.Notes()
	event.NotCovered = verdict.Uncovered
	if verdict.Opened.Encrypted || verdict.Opened.Wrapped {
		event.Opened = verdict.Opened.Body
	}
	return event
}
