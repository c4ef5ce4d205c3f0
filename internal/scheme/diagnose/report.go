package diagnose

import (
	"time"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/redact"
	"sigpost/internal/secret/taint"
)

// Kind is the family of a mistake, as verify --json reports it.
type Kind string

// The kinds of cause. The last two are read off the request and need no search.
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
)

// Cause is one thing that the sender did wrong.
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
	Valid  bool   `json:"valid"`
	Scheme string `json:"scheme"`
	// Causes is never nil. The best comes first, and a pair of mistakes is two.
	Causes   []Cause   `json:"causes"`
	Problems []Problem `json:"problems,omitempty"`

	// Secret and Options are what the signature was made with, rightly or by
	// way of the Causes. They are empty if nothing reproduces it.
	Secret  Secret            `json:"secret,omitempty"`
	Options map[string]string `json:"options,omitempty"`
	// SignedAt and Nonce are the sender's, if the request states them.
	SignedAt time.Time `json:"signed_at,omitzero"`
	Nonce    string    `json:"nonce,omitempty"`

	// Expected is the canonical string that the request calls for. Theirs is the
	// one that the sender signed, if that is known. Spans carry their parts' labels.
	Expected taint.Text `json:"expected,omitzero"`
	Theirs   taint.Text `json:"theirs,omitzero"`
	// Diff is empty unless Theirs is known and differs.
	Diff []DiffLine `json:"diff,omitempty"`

	// RuledOut lists what was tried, if nothing reproduces the signature.
	RuledOut []string `json:"ruled_out,omitempty"`
	// Incomplete is set if the request was too large for the whole search. One
	// of the Notes then says what was left out.
	Incomplete bool     `json:"incomplete,omitempty"`
	Notes      []string `json:"notes,omitempty"`

	// Trace shows how the request should have been signed, for [Compare].
	Trace eval.Trace `json:"-"`
}

// Mask hides further secrets and card data wherever the report quotes the request.
func (r *Report) Mask(mask *redact.Redactor) {
	r.Expected = mask.Text(r.Expected)
	r.Theirs = mask.Text(r.Theirs)
	for i, line := range r.Diff {
		r.Diff[i].Text = mask.Text(line.Text)
	}
	for i, cause := range r.Causes {
		r.Causes[i].Message = mask.Mask(cause.Message)
	}
	for i, problem := range r.Problems {
		r.Problems[i].Message = mask.Mask(problem.Message)
	}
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
