package sending

import (
	"maps"
	"slices"

	"sigpost/internal/service"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// Responses stay in memory for this many requests, and this many bytes.
const (
	keptResults = 50
	keptBytes   = 64 << 20
)

// slot is what a result belongs to, so that a test's is never shown as production's.
type slot struct {
	buffer *workspace.Buffer
	service.Setting
}

func (s *Sender) slotOnScreen() slot {
	return slot{s.ws.Current, service.Setting{Environment: s.ws.Environment().Name, Production: s.ws.Production()}}
}

// Latest returns the last result of the request on screen, in the environment on
// screen, since the program started. It may be nil.
func (s *Sender) Latest() *Result { return s.results[s.slotOnScreen()] }

// Shown is Latest, or else the last result that the history has, once that is read.
func (s *Sender) Shown() *Result {
	if latest := s.Latest(); latest != nil {
		return latest
	}
	if wanted := s.slotOnScreen(); wanted != s.recalledFor {
		s.recall(wanted)
		return nil
	}
	return s.recalled
}

// recall reads one request's history at a time, so that a cursor running down the
// list piles up no work.
func (s *Sender) recall(wanted slot) {
	if s.recalling || wanted.buffer == nil || s.ws.Preview == nil || len(s.ws.Preview.Needs) > 0 {
		return // a secret that is still to be read may be a live key
	}
	s.recalling = true
	path := wanted.buffer.Request.Path
	s.shell.InOrder(func() ui.Then {
		past, _ := s.ws.Service.Recall(path, wanted.Setting) // the history's own screen reports a fault
		return func() {
			s.recalling = false
			s.recalledFor = wanted
			s.recalled = nil
			if past != nil {
				s.recalled = NewResult(nil, past.Outcome)
				s.recalled.Past = &past.Entry
			}
		}
	})
}

// ForgetRecalled has the history read again, after it has changed.
func (s *Sender) ForgetRecalled() { s.recalledFor = slot{} }

// Keep makes a result its request's latest, and adds it to the history.
func (s *Sender) Keep(buffer *workspace.Buffer, result *Result) {
	s.record(result.Outcome)
	s.ForgetRecalled()
	s.results[slot{buffer, service.Setting{Environment: result.Request.Resolved.Environment, Production: result.Request.Production}}] = result
	newestFirst := slices.SortedFunc(maps.Keys(s.results), func(a, b slot) int {
		return s.results[b].Started.Compare(s.results[a].Started)
	})
	size := 0
	for i, each := range newestFirst {
		size += len(s.results[each].Content)
		if i > 0 && (i >= keptResults || size > keptBytes) {
			delete(s.results, each)
		}
	}
}

func (s *Sender) record(outcome *service.Outcome) {
	s.shell.InOrder(func() ui.Then {
		if err := s.ws.Service.Record(outcome); err != nil {
			return func() { s.shell.Say(ui.Bad, "Not kept in the history: %v", err) }
		}
		return nil
	})
}
