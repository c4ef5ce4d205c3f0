package eval

import "strings"

// MissingError says that variables which the scheme needs have no value.
type MissingError struct {
	Names []string
	// Reason is set when the scheme needs them only in this case.
	Reason string
}

func (e *MissingError) Error() string {
	text := "no value for " + strings.Join(e.Names, ", ")
	if e.Reason != "" {
		text += ": " + e.Reason
	}
	return text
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
	// Field is the header or query parameter at fault.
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
)
