package syntax

import (
	"crypto"

	"sigpost/internal/secret/taint"
)

// Reading is a request as a verifier understood it. It gives away the valid
// signature, so it is for diagnosis alone.
type Reading struct {
	// Value evaluates an expression for this request.
	Value func(Expr) taint.Text
	// Parts returns the parts of a join that apply, in the sender's order.
	Parts func(*Join) []Part
	// Unroll returns a loop as a join with a part for each of this request's items.
	Unroll func(*Loop) *Join
	// Sent holds what was read back from the request, and wins in Value.
	Sent   map[Expr]taint.Text
	Claims []Claim
	// Signature is set if the signature is made with a key pair.
	Signature *KeySignature
}

// Claim is the request's word that an expression has one of these values.
type Claim struct {
	Field  string
	Expr   Expr
	Values []taint.Text
	// Fault and Message are those of a signing.Problem, if the claim is false.
	Fault, Message string
}

// KeySignature is a signature that only its public key can check.
type KeySignature struct {
	// Call is the signing function; its first argument is the message.
	Call *Call
	// Public is nil if the verifier has no key.
	Public crypto.PublicKey
	// Values are the signatures in the request, decoded.
	Values [][]byte
}
