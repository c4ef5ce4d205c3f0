package service

import (
	"errors"

	"sigpost/internal/exchange"
	"sigpost/internal/exchange/check"
	"sigpost/internal/exchange/wire"
	"sigpost/internal/gateway/sandbox"
	"sigpost/internal/store/history"
)

// Setting is where a request is sent from. A response belongs to its setting: a
// live key or a flag can make production of an environment that was not.
type Setting struct {
	Environment string
	Production  bool
}

// Recalled is an exchange as the history has it: masked, and perhaps cut short.
// Its outcome has no Request, so nothing can be sent again or captured from it.
type Recalled struct {
	*Outcome
	Entry history.Entry
}

// Recall returns a request's last exchange in a setting, or nil. It waits for the disk.
func (s *Service) Recall(path string, setting Setting) (*Recalled, error) {
	entries, err := s.History(path)
	for _, entry := range entries {
		if entry.Environment == setting.Environment && entry.Production == setting.Production {
			return &Recalled{Outcome: outcomeOf(entry), Entry: entry}, nil
		}
	}
	return nil, err
}

func outcomeOf(entry history.Entry) *Outcome {
	e := &exchange.Exchange{Started: entry.Time, Content: entry.Response.Body, Text: entry.Response.Body}
	if entry.Error != "" {
		e.Err = errors.New(entry.Error)
	}
	for _, c := range entry.Checks {
		e.Checks = append(e.Checks, check.Result{Description: c.Description, Passed: c.Passed, Wanted: c.Wanted, Got: c.Got})
	}
	outcome := &Outcome{Exchange: e}
	if entry.Status == 0 {
		return outcome
	}
	e.Response = &wire.Response{Status: entry.Status, Timing: wire.Timing{Total: entry.Duration}}
	for _, h := range entry.Response.Headers {
		e.Response.Headers = append(e.Response.Headers, wire.Header(h))
	}
	outcome.Simulated = e.Response.Header(sandbox.SimulationHeader) != ""
	outcome.SandboxDiagnosis = e.Response.Header(sandbox.DiagnosisHeader)
	return outcome
}
