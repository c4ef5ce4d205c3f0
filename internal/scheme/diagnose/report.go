package diagnose

import (
	"slices"
	"strings"
	"time"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/redact"
	"sigpost/internal/secret/taint"
)

// Verdict is what can be said of a request.
type Verdict string

// The verdicts.
const (
	// Valid means that the signature was verified, and that nothing else is wrong.
	Valid Verdict = "valid"
	// Invalid means that the request has a fault which no damage to the paste explains.
	Invalid Verdict = "invalid"
	// Unknown means that no such fault shows, but that something could not be checked.
	Unknown Verdict = "unknown"
)

// Kind is the family of a mistake, as verify --json reports it.
type Kind string

// The kinds of cause. The last three are read off the request and need no search.
const (
	Body        Kind = "body"
	Layout      Kind = "layout"
	Query       Kind = "query"
	Time        Kind = "time"
	Path        Kind = "path"
	Key         Kind = "key"
	LineEndings Kind = "line-endings"
	Charset     Kind = "charset"
	Output      Kind = "output"
	Header      Kind = "header"      // a header or parameter is missing or malformed
	Credentials Kind = "credentials" // a key id, user or password is not the expected one
	Encryption  Kind = "encryption"  // the body cannot be opened
)

// Cause is one thing that was done wrong.
type Cause struct {
	Kind Kind `json:"kind"`
	// Message says what happened, and then the cure. It may quote the request,
	// so pass it through package printable on the way to a terminal.
	Message string `json:"message"`
}

// Problem is a check that failed, in the engine's words.
type Problem struct {
	Fault   eval.Fault `json:"fault"`
	Field   string     `json:"field,omitempty"`
	Message string     `json:"message"`
}

// Doubt is something that could not be checked.
type Doubt struct {
	// Part is one of package paste's, or [SecretPart]. Name is that of the header
	// or of the variable.
	Part string `json:"part"`
	Name string `json:"name,omitempty"`
	// Reason is a clause, and Ask a sentence that says what would settle it.
	Reason string `json:"reason"`
	Ask    string `json:"ask"`
}

// SecretPart is the part in doubt when the verifier lacks the secret or the key.
const SecretPart = "secret"

// Secret says which secret of a rotation made a signature.
type Secret string

// The secrets of a rotation.
const (
	Current  Secret = "current"
	Previous Secret = "previous"
)

// Report is the verdict on one request. Printed or marshalled, it holds no
// secret and no valid signature, so it may be shown to the sender.
type Report struct {
	// Valid is set only for the verdict [Valid].
	Valid   bool    `json:"valid"`
	Verdict Verdict `json:"verdict"`
	Scheme  string  `json:"scheme"`
	// Causes is never nil. The best comes first, and a pair of mistakes is two.
	Causes   []Cause   `json:"causes"`
	Problems []Problem `json:"problems,omitempty"`
	Doubts   []Doubt   `json:"doubts,omitempty"`
	// Warnings say why a gateway may refuse the request although it is well signed.
	Warnings []string `json:"warnings,omitempty"`
	// NotCovered names the parts that could be changed without breaking the signature.
	NotCovered []string `json:"not_covered,omitempty"`

	// Secret and Options are what the signature was made with, rightly or by
	// way of the Causes. They are empty if nothing reproduces it.
	Secret  Secret            `json:"secret,omitempty"`
	Options map[string]string `json:"options,omitempty"`
	// SignedAt and Nonce are the sender's, if the request states them.
	SignedAt time.Time `json:"signed_at,omitzero"`
	Nonce    string    `json:"nonce,omitempty"`
	// Opened is the body with its encryption or wrapping undone.
	Opened taint.Text `json:"opened_body,omitzero"`

	// Expected is the canonical string that the request calls for. Theirs is the
	// one that the sender signed, if that is known. Spans carry their parts' labels.
	Expected taint.Text `json:"expected,omitzero"`
	Theirs   taint.Text `json:"theirs,omitzero"`
	// Diff is empty unless Theirs is known and differs.
	Diff []DiffLine `json:"diff,omitempty"`
	// Comparison is set if the sender's own canonical string was given.
	Comparison *Difference `json:"canonical,omitempty"`

	// If nothing reproduces the signature, RuledOut lists the faults that were
	// checked for without the secret, and Tried the mistakes that were made with it.
	RuledOut []string `json:"ruled_out,omitempty"`
	Tried    []string `json:"tried,omitempty"`
	// Incomplete is set if the search was cut short. One of the Notes then says
	// what was left out.
	Incomplete bool     `json:"incomplete,omitempty"`
	Notes      []string `json:"notes,omitempty"`

	// Trace shows how the request should have been signed, for [Compare].
	Trace eval.Trace `json:"-"`

	// confirmed is set if the signature itself is right.
	confirmed bool
	// proviso is what a valid verdict leaves open, and forms are the options worth naming.
	proviso string
	forms   []string
}

// Mask hides further secrets and card data wherever the report quotes the request.
func (r *Report) Mask(mask *redact.Redactor) {
	for _, text := range []*taint.Text{&r.Expected, &r.Theirs, &r.Opened} {
		if taint.Len(*text) > 0 {
			*text = mask.Text(*text)
		}
	}
	for i, line := range r.Diff {
		r.Diff[i].Text = mask.Text(line.Text)
	}
	for i, cause := range r.Causes {
		r.Causes[i].Message = mask.Mask(cause.Message)
	}
	for i, problem := range r.Problems {
		r.Problems[i].Message = mask.Mask(problem.Message)
	}
	for i, note := range r.Notes {
		r.Notes[i] = mask.Mask(note)
	}
	r.proviso = mask.Mask(r.proviso)
}

// Side says which canonical string a [DiffLine] belongs to.
type Side string

// The sides of a diff.
const (
	Both     Side = "both"
	Expected Side = "expected"
	Theirs   Side = "theirs"
)

// DiffLine is a line of a canonical string, or a part that shares its line
// with others. Text keeps its line ending.
type DiffLine struct {
	Side  Side       `json:"side"`
	Label string     `json:"label"`
	Text  taint.Text `json:"text"`
}

// ExpiredAt returns when a request was signed, if it was refused as too old.
func (r *Report) ExpiredAt() (signedAt time.Time, expired bool) {
	isOld := func(p Problem) bool { return p.Fault == eval.FaultTime && strings.Contains(p.Message, " old") }
	return r.SignedAt, r.SignedAt.Year() > 2000 && slices.ContainsFunc(r.Problems, isOld)
}
