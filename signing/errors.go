package signing

import (
	"errors"
	"strings"

	"sigpost/internal/scheme/eval"
)

// MissingError says that variables which the scheme needs have no value.
type MissingError struct {
	Names []string
	// Reason is set when the scheme needs them only in this case.
	Reason string
}

func (e *MissingError) Error() string {
	return (&eval.MissingError{Names: e.Names, Reason: e.Reason}).Error()
}

// VerifyError says why a request is not authentic or not fresh. It holds no
// secret and no valid signature, so it may be shown to the sender.
type VerifyError struct {
	Problems []Problem
}

func (e *VerifyError) Error() string {
	messages := make([]string, len(e.Problems))
	for i, p := range e.Problems {
		messages[i] = p.Message
	}
	return strings.Join(messages, "; ")
}

// Problem is one thing wrong with a request.
type Problem struct {
	Fault Fault
	// Field is the header, query parameter or member of the body at fault.
	Field   string
	Message string
}

// Fault is a kind of [Problem]. Later versions may add more.
type Fault string

// The faults that [Scheme.Verify] reports.
const (
	FaultUnsigned   Fault = "unsigned"   // there is no signature
	FaultMissing    Fault = "missing"    // another required field is absent
	FaultMalformed  Fault = "malformed"  // a field is not in the scheme's form
	FaultCredential Fault = "credential" // a key, id or password is not the verifier's
	FaultContent    Fault = "content"    // a field, such as a digest, does not fit the request
	FaultSignature  Fault = "signature"  // the signature does not match
	FaultTime       Fault = "time"       // the request is too old or too new
	FaultCiphertext Fault = "ciphertext" // the body is not encrypted, or cannot be opened
	FaultUncovered  Fault = "uncovered"  // the sender's list leaves out what must be signed
)

func publicError(err error) error {
	if err == nil {
		return nil
	}
	if missing, is := errors.AsType[*eval.MissingError](err); is {
		return &MissingError{Names: missing.Names, Reason: missing.Reason}
	}
	refusal, is := errors.AsType[*eval.VerifyError](err)
	if !is {
		return err
	}
	problems := make([]Problem, len(refusal.Problems))
	for i, p := range refusal.Problems {
		problems[i] = Problem{Fault: Fault(p.Fault), Field: p.Field, Message: p.Message}
	}
	return &VerifyError{Problems: problems}
}
