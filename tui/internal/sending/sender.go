// Package sending takes the request on screen through the questions that may
// stand before a send, sends it once, and keeps what came back.
package sending

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/exchange/check"
	"sigpost/internal/service"
	"sigpost/internal/store/history"
	"sigpost/tui/internal/asking"
	"sigpost/tui/internal/collectiondialogs"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// Sender sends one thing at a time, so that a repeated key cannot pay twice.
type Sender struct {
	// Flight is the send under way, or nil.
	Flight *Flight
	// Sent counts the exchanges so far.
	Sent int

	shell   *ui.Shell
	ws      *workspace.Workspace
	dialogs *collectiondialogs.Dialogs
	results map[slot]*Result
	// recalled is what the history has for a slot with no result; it may be nil.
	recalled    *Result
	recalledFor slot
	recalling   bool
}

// Flight is a request that has left, and has no answer yet.
type Flight struct {
	Name     string
	Started  time.Time
	Cancel   context.CancelFunc
	progress atomic.Pointer[service.Progress]
}

// Progress tells how far the request has come.
func (f *Flight) Progress() service.Progress {
	if progress := f.progress.Load(); progress != nil {
		return *progress
	}
	return service.Progress{Phase: service.Connecting}
}

// Result is an exchange, with what the composer has to say about it.
type Result struct {
	*service.Outcome
	// Checks and Captures stand in for the exchange's own, since those can be
	// judged again. Composed is the request as it was in the editor when they were.
	Checks   check.Results
	Captures []exchange.Capture
	Composed *collections.Request
	Findings []Finding
	// Past is set on a result from the history, which has no Request.
	Past *history.Entry
}

// NewResult puts an outcome into words.
func NewResult(composed *collections.Request, outcome *service.Outcome) *Result {
	return &Result{
		Outcome:  outcome,
		Checks:   outcome.Checks,
		Captures: outcome.Captures,
		Composed: composed,
		Findings: findings(outcome),
	}
}

// New returns a sender.
func New(shell *ui.Shell, ws *workspace.Workspace, dialogs *collectiondialogs.Dialogs) *Sender {
	ws.Moved = func(from, to string) {
		shell.InOrder(func() ui.Then {
			err := ws.Service.MoveHistory(from, to)
			return func() { shell.Failed(err) }
		})
	}
	return &Sender{shell: shell, ws: ws, dialogs: dialogs, results: map[slot]*Result{}}
}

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
	s.Prepare(func(approved *service.Approved) {
		composed := buffer.Request.Clone()
		s.Launch(approved, func(outcome *service.Outcome) ui.Then {
			result := NewResult(composed, outcome)
			return func() {
				s.Keep(buffer, result)
				if s.Latest() != result {
					where := outcome.Request.Resolved.Environment
					s.shell.Say(ui.Info, "%s%s: %s", composed.Name, ui.Unless(where == s.ws.Environment().Name, " in "+where), Outcome(outcome.Exchange))
				}
			}
		})
	})
}

// Prepare calls ready with the preview, once it has no problem and is approved.
func (s *Sender) Prepare(ready func(*service.Approved)) {
	s.ws.Refresh()
	signed := s.ws.Preview
	buffer := s.ws.Current
	composed := buffer.Request.Clone()
	sent := s.Sent
	// A key that was repeated while a slow keyring held up the first must not send again.
	overtaken := func() bool { return s.Flight != nil || s.Sent != sent }
	onScreen := func() bool {
		return buffer == s.ws.Current && buffer.Request.Equal(composed) && signed.Resolved.Environment == s.ws.Environment().Name
	}
	if len(signed.Needs) > 0 {
		s.load(signed, func() {
			if onScreen() && !overtaken() {
				s.Prepare(ready)
			}
		})
		return
	}
	if signed.Deferred {
		s.shell.Hold(func() ui.Then {
			whole := signed.Complete()
			return func() {
				if onScreen() && !overtaken() {
					s.ws.Finished(signed, whole)
					s.Prepare(ready)
				}
			}
		})
		return
	}
	if len(signed.Problems) > 0 {
		s.cure(signed.Problems)
		return
	}
	asking.Do(s.ws.Context(), s.shell, func(ctx context.Context) ui.Then {
		approved, err := s.ws.Service.Approve(ctx, signed)
		return func() {
			switch {
			case overtaken():
			case errors.Is(err, service.ErrChanged), err == nil && !onScreen():
				s.shell.Say(ui.Bad, "Not sent: the request changed meanwhile. Look at it, and send it again.")
			case !asking.Failed(s.shell, err):
				ready(approved)
			}
		}
	})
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

// Launch sends a request. digest runs in the background.
func (s *Sender) Launch(approved *service.Approved, digest func(*service.Outcome) ui.Then) {
	ctx, flight := s.Begin(approved.Request().Resolved.Name)
	s.ws.Reseed()
	s.shell.Go(func() ui.Then {
		outcome := approved.Send(ctx, func(progress service.Progress) { flight.progress.Store(&progress) })
		then := digest(outcome)
		return func() {
			s.End()
			s.shell.Privacy.LearnFrom(outcome)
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
