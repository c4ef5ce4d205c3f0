package syntax

import "sigpost/internal/secret/taint"

// Reading is a request as a verifier understood it. It gives away the valid
// signature, so it is for diagnosis alone.
type Reading struct {
	// Value evaluates an expression for this request.
	Value func(Expr) taint.Text
	// Sent holds what was read back from the request, and wins in Value.
	Sent   map[Expr]taint.Text
	Claims []Claim
}

// Claim is the request's word that an expression has one of these values.
type Claim struct {
	Field  string
	Expr   Expr
	Values []taint.Text
	// Fault and Message are those of a signing.Problem, if the claim is false.
	Fault, Message string
}
