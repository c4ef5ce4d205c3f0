package eval

import (
	"errors"
	"strings"
)

var (
	// ErrOnlyEncrypted comes from verifying a message that the scheme does not sign.
	// Anyone can encrypt to a public key, so it says nothing of the sender.
	ErrOnlyEncrypted = errors.New("the scheme gives this message no signature, so its sender cannot be verified")
	// ErrSignatureNotChecked comes from verifying with [Params.Keyless].
	ErrSignatureNotChecked = errors.New("the signature was not checked")
	// ErrDeferred says that [Params.Defer] kept a key from being opened.
	ErrDeferred = errors.New("the key is not loaded yet")
)

// KeyError says that a key cannot be read or cannot do its job.
type KeyError struct {
	Variable string
	// Err is a clause about "it", and is often a *keys.Error.
	Err error
}

func (e *KeyError) Error() string { return e.Variable + ": " + e.Err.Error() }

func (e *KeyError) Unwrap() error { return e.Err }

// OpenError says that an encrypted or wrapped body cannot be opened.
type OpenError struct {
	// Field is the member at fault, or "body".
	Field string
	Err   error
}

func (e *OpenError) Error() string { return e.Field + " cannot be opened: " + e.Err.Error() }

func (e *OpenError) Unwrap() error { return e.Err }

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
	// Field is the header, query parameter or member at fault.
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
