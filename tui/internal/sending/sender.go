// Package sending takes the request on screen through the questions that may
// stand before a send, sends it once, and keeps what came back.
package sending

import (
	"context"
	"maps"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/exchange/check"
	"sigpost/internal/exchange/wire"
	"sigpost/internal/gateway/sandbox"
	"sigpost/internal/store/history"
	"sigpost/tui/internal/collectiondialogs"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// Responses stay in memory for this many requests, and this many bytes.
const (
	keptResults = 50
	keptBytes   = 64 << 20
)

// Sender sends one thing at a time, so that a repeated key cannot pay twice.
type Sender struct {
	// Flight is the send under way, or nil.
	Flight *Flight
	// Sent counts the exchanges so far.
	Sent int
	// TrustedHost is never asked about: it is the demo's own sandbox.
	TrustedHost string
	History     *history.Store

	shell   *ui.Shell
	ws      *workspace.Workspace
	dialogs *collectiondialogs.Dialogs
	results map[*workspace.Buffer]*Result
}

// Flight is a request that has left, and has no answer yet.
type Flight struct {
	Name     string
	Started  time.Time
	Cancel   context.CancelFunc
	progress atomic.Pointer[wire.Progress]
}

// Progress tells how far the request has come.
func (f *Flight) Progress() wire.Progress {
	if progress := f.progress.Load(); progress != nil {
		return *progress
	}
	return wire.Progress{Phase: wire.Connecting}
}

// Result is an exchange, with what the composer has to say about it.
type Result struct {
	*exchange.Exchange
	// Checks and Captures stand in for the exchange's own, since those can be
	// judged again. Composed is the request as it was in the editor when they were.
	Checks   check.Results
	Captures []exchange.Capture
	Composed *collections.Request
	Findings []Finding
	// Simulated is set if sigpost's sandbox answered.
	Simulated bool
}

// NewResult examines an exchange. It hashes the body, so call it in the background.
func NewResult(composed *collections.Request, e *exchange.Exchange) *Result {
	simulated := e.Response != nil && e.Response.Header(sandbox.SimulationHeader) != ""
	return &Result{Exchange: e, Checks: e.Checks, Captures: e.Captures, Composed: composed, Findings: examine(e), Simulated: simulated}
}

// New returns a sender.
func New(shell *ui.Shell, ws *workspace.Workspace, dialogs *collectiondialogs.Dialogs) *Sender {
	s := &Sender{shell: shell, ws: ws, dialogs: dialogs, History: history.Open(ws.State.HistoryDir()), results: map[*workspace.Buffer]*Result{}}
	ws.Moved = func(from, to string) {
		shell.InOrder(func() ui.Then {
			err := s.History.Rename(from, to)
			return func() { shell.Failed(err) }
		})
	}
	return s
}

// Latest returns the last result of the request on screen, or nil.
func (s *Sender) Latest() *Result { return s.results[s.ws.Current] }

// Busy says why nothing can be sent now, or is empty.
func (s *Sender) Busy() string {
	if s.Flight != nil {
		return "a request is under way; " + s.shell.KeyFor("cancel") + " cancels it"
	}
	return ui.Unless(s.ws.Current != nil, "no request is open")
}

// Send sends the preview, as it is on screen.
func (s *Sender) Send() {
	buffer := s.ws.Current
	s.Prepare(func(signed *exchange.Signed) {
		composed := buffer.Request.Clone()
		s.Launch(signed, func(e *exchange.Exchange) ui.Then {
			result := NewResult(composed, e)
			return func() {
				if s.Keep(buffer, result); buffer != s.ws.Current {
					s.shell.Say(ui.Info, "%s: %s", composed.Name, Outcome(e))
				}
			}
		})
	})
}

// Prepare calls ready with the preview, once it has no problem and the user has
// agreed to where it goes.
func (s *Sender) Prepare(ready func(*exchange.Signed)) {
	s.ws.Refresh()
	signed, buffer, edits, sent := s.ws.Preview, s.ws.Current, s.ws.Edits, s.Sent
	// A key that was repeated while a slow keyring held up the first must not send again.
	overtaken := func() bool { return s.Flight != nil || s.Sent != sent }
	if len(signed.Needs) > 0 {
		s.load(signed, func() {
			if buffer == s.ws.Current && edits == s.ws.Edits && !overtaken() {
				s.Prepare(ready)
			}
		})
		return
	}
	if len(signed.Problems) > 0 {
		s.cure(signed.Problems)
		return
	}
	// A question can stay open for minutes, in which files change and a signature
	// grows stale. So the request must still be the same one, and is signed again.
	var proceed func(asked bool)
	proceed = func(asked bool) {
		again := signed
		if asked {
			again = s.ws.Session.Preview(buffer.Request, signed.Resolved.TimeAndSeed)
		}
		switch {
		case overtaken():
		case len(again.Needs) > 0:
			s.load(again, func() { proceed(asked) })
		case buffer != s.ws.Current || edits != s.ws.Edits || asked && !same(signed, again):
			s.shell.Say(ui.Bad, "Not sent: the request changed meanwhile. Look at it, and send it again.")
		case asked:
			ready(s.ws.Session.Preview(buffer.Request, s.ws.TimeAndSeed()))
		default:
			ready(signed)
		}
	}
	s.Approve(signed, OneRequest, proceed, func() {})
}

// load reads the secrets and files that a preview waits for, and then calls done.
func (s *Sender) load(preview *exchange.Signed, done func()) {
	session, ctx := s.ws.Session, s.ws.Context()
	s.shell.Hold(func() ui.Then {
		if session.Load(ctx, preview.Needs) != nil {
			return nil // the program is ending
		}
		return func() {
			s.ws.Invalidate()
			done()
		}
	})
}

func same(a, b *exchange.Signed) bool {
	return len(b.Problems) == 0 && a.Raw().Reveal() == b.Raw().Reveal() && a.Request.URL.Reveal() == b.Request.URL.Reveal() &&
		a.Proxy == b.Proxy && a.Production == b.Production && a.Insecure == b.Insecure
}

// Launch sends a request that has been approved. digest runs in the background.
func (s *Sender) Launch(signed *exchange.Signed, digest func(*exchange.Exchange) ui.Then) {
	ctx, flight := s.Begin(signed.Resolved.Name)
	session := s.ws.Session
	s.ws.Reseed()
	s.shell.Go(func() ui.Then {
		e := session.Send(ctx, signed, func(progress wire.Progress) { flight.progress.Store(&progress) })
		then := digest(e)
		return func() {
			s.End()
			s.shell.Privacy.Learn(e.SecretValues()...)
			then()
		}
	})
}

// Begin takes the one place for a send; End gives it back.
func (s *Sender) Begin(name string) (context.Context, *Flight) {
	ctx, cancel := context.WithCancel(s.ws.Context())
	flight := &Flight{Name: name, Started: time.Now(), Cancel: cancel}
	s.Flight = flight
	var animate ui.Then
	animate = func() {
		if s.Flight == flight {
			s.shell.After(100*time.Millisecond, animate)
		}
	}
	animate()
	return ctx, flight
}

// End is called when a send is over. It may have captured variables.
func (s *Sender) End() {
	if strings.HasSuffix(s.shell.Notice.Text, s.Busy()) {
		s.shell.Notice = ui.Notice{} // it is no longer true
	}
	s.Flight.Cancel()
	s.Flight = nil
	s.Sent++
	s.ws.Invalidate()
}

// Keep makes a result its request's latest, and adds it to the history.
func (s *Sender) Keep(buffer *workspace.Buffer, result *Result) {
	s.record(result.Exchange)
	s.results[buffer] = result
	newestFirst := slices.SortedFunc(maps.Keys(s.results), func(a, b *workspace.Buffer) int {
		return s.results[b].Started.Compare(s.results[a].Started)
	})
	size := 0
	for i, each := range newestFirst {
		if size += len(s.results[each].Content); i > 0 && (i >= keptResults || size > keptBytes) {
			delete(s.results, each)
		}
	}
}

func (s *Sender) record(e *exchange.Exchange) {
	s.shell.InOrder(func() ui.Then {
		if _, err := s.History.Add(e); err != nil {
			return func() { s.shell.Say(ui.Bad, "Not kept in the history: %v", err) }
		}
		return nil
	})
}
