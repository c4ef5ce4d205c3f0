package service

import (
	"net/http"
	"time"

	"sigpost/internal/exchange"
	"sigpost/internal/gateway/sandbox"
	"sigpost/internal/scheme/diagnose"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/taint"
)

// ResponseSignature is the verdict on a response's signature. It prints as its own words.
type ResponseSignature = diagnose.ResponseCheck

// The verdicts on a response that is signed. Any other has the empty one.
const (
	ResponseVerified    = diagnose.Verified
	ResponseNotVerified = diagnose.NotVerified
)

// Outcome is an exchange, with what sigpost makes of it. Its texts may repeat
// the server's words, so mask them as the response is masked.
type Outcome struct {
	*exchange.Exchange
	Signature ResponseSignature

	// Refusal is what the scheme says that the vendor's error means.
	Refusal string
	// ClockDrift says how far the server's clock is from ours, if that may be the cause.
	ClockDrift string
	// SignedAsOf is the time in a refused signature, if it was not the present.
	SignedAsOf time.Time

	// Simulated is set if sigpost's sandbox answered. The others are its words.
	Simulated        bool
	SandboxDiagnosis string
	SandboxNote      string
}

// examine judges a response by the request that it answers, which after a
// redirect is not the first. It hashes the body.
func examine(e *exchange.Exchange) *Outcome {
	outcome := &Outcome{Exchange: e}
	response := e.Response
	if response == nil {
		return outcome
	}
	outcome.Simulated = response.Header(sandbox.SimulationHeader) != ""
	outcome.SandboxDiagnosis = response.Header(sandbox.DiagnosisHeader)
	outcome.SandboxNote = response.Header(sandbox.NoteHeader)
	request := e.Answered()
	if request.Resolved.Scheme == nil {
		return outcome
	}
	if response.Status >= http.StatusBadRequest {
		outcome.explainRefusal(request)
	}
	if e.Err == nil && !request.Unsigned {
		outcome.checkSignature(request)
	}
	return outcome
}

func (o *Outcome) explainRefusal(request *exchange.Signed) {
	scheme := request.Resolved.Scheme
	o.Refusal = diagnose.ExplainRefusal(scheme, o.Response.Status, o.Text)
	if o.Started.Sub(request.Params.Time).Abs() > time.Minute {
		o.SignedAsOf = request.Params.Time
	}
	answered := o.Started.Add(o.Response.Timing.Total - o.Response.Timing.Download)
	if drift, known := diagnose.ClockDrift(o.Response.Header("Date"), answered); known {
		o.ClockDrift = drift.Explain(scheme)
	}
}

func (o *Outcome) checkSignature(request *exchange.Signed) {
	var headers []eval.Header
	for _, h := range o.Response.Headers {
		headers = append(headers, eval.Header{Name: h.Name, Value: taint.Plain(h.Value)})
	}
	input := diagnose.Input{Scheme: request.Resolved.Scheme, Request: request.Request, Params: request.Params}
	o.Signature = diagnose.CheckResponse(input, headers, o.Content)
}
