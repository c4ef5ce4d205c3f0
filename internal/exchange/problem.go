package exchange

import (
	"fmt"
	"slices"

	"sigpost/internal/text/printable"
)

// ProblemKind is the cause of a [Problem].
type ProblemKind string

// The kinds of problem. The comments say what [Problem.Name] holds.
const (
	Loading          ProblemKind = "loading"
	SecretNotSet     ProblemKind = "secret-not-set"    // the variable
	StoreUnavailable ProblemKind = "store-unavailable" // the variable
	StoreLocked      ProblemKind = "store-locked"      // the variable
	UnknownVariable  ProblemKind = "unknown-variable"  // the variable
	VariableCycle    ProblemKind = "variable-cycle"    // the variable
	ExpansionLimit   ProblemKind = "expansion-limit"
	CaptureFailed    ProblemKind = "capture-failed" // the variable
	HeldBack         ProblemKind = "held-back"
	BadURL           ProblemKind = "bad-url"
	BadMethod        ProblemKind = "bad-method"
	BadHeader        ProblemKind = "bad-header" // the header
	BadAuth          ProblemKind = "bad-auth"
	BadProxy         ProblemKind = "bad-proxy"
	BadFile          ProblemKind = "bad-file"       // a body, certificate or folder file
	UnknownScheme    ProblemKind = "unknown-scheme" // the scheme
	BrokenScheme     ProblemKind = "broken-scheme"  // the file
	CannotSign       ProblemKind = "cannot-sign"    // a bad option or a malformed secret
	NoToken          ProblemKind = "no-token"       // from OAuth 2
	NotPermitted     ProblemKind = "not-permitted"  // by the user, or a rule on their behalf
)

// maxProblems keeps a body full of unknown variables from slowing the preview.
const maxProblems = 20

// Problem is a reason why a request cannot be sent.
type Problem struct {
	Kind ProblemKind
	Name string
	// Line is the place in the file that Name is, or 0.
	Line    int
	message string
	// unanswered is set if the cause is that a server gave no answer.
	unanswered bool
}

// Error gives the cause and the cure in one printable line that holds no secret.
func (p *Problem) Error() string { return p.message }

func newProblem(kind ProblemKind, name, format string, args ...any) *Problem {
	return &Problem{Kind: kind, Name: name, message: printable.Line(fmt.Sprintf(format, args...))}
}

// Problems are in the order they were met, without repeats.
type Problems []*Problem

// Err returns the first problem, or nil.
func (ps Problems) Err() error {
	if len(ps) == 0 {
		return nil
	}
	return ps[0]
}

// Find returns the first problem of any of the given kinds, or nil.
func (ps Problems) Find(kinds ...ProblemKind) *Problem {
	for _, p := range ps {
		if slices.Contains(kinds, p.Kind) {
			return p
		}
	}
	return nil
}

func (ps *Problems) add(p *Problem) {
	if len(*ps) < maxProblems && !slices.ContainsFunc(*ps, func(known *Problem) bool { return *known == *p }) {
		*ps = append(*ps, p)
	}
}
