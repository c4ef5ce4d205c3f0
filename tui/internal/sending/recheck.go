package sending

import (
	"sigpost/internal/exchange"
	"sigpost/tui/internal/ui"
)

// Judged returns the exchange with its latest checks and captures.
func (r *Result) Judged() *exchange.Exchange {
	judged := *r.Exchange
	judged.Checks, judged.Captures = r.Checks, r.Captures
	return &judged
}

// Recheck applies the checks and captures of the request on screen to its last
// response, and sends nothing.
func (s *Sender) Recheck() {
	result := s.Latest()
	if result == nil {
		return
	}
	session, request := s.ws.Session, s.ws.Current.Request.Clone()
	s.shell.Hold(func() ui.Then {
		judged := session.Recheck(result.Exchange, request)
		if judged == nil {
			return nil
		}
		return func() {
			s.shell.Privacy.LearnFrom(judged)
			result.Checks, result.Captures, result.Composed = judged.Checks, judged.Captures, request
			s.ws.Invalidate()
		}
	})
}
