// Package syntax is the language of scheme files: its syntax tree and its
// parser. Package eval evaluates the tree; diagnosis rewrites it, and the code
// generator translates it. docs/scheme-language.md is the manual.
package syntax

import (
	"slices"
	"time"

	"sigpost/internal/scheme/document"
)

// The two steps of every scheme that signs.
const (
	CanonicalStep = "canonical"
	SignatureStep = "signature"
)

// Definition is a parsed scheme file, with whatever it extends worked in. It is
// shared, so copy it to change it.
type Definition struct {
	Source             string
	Name, Title, About string
	// Vendor groups schemes in lists.
	Vendor string
	// Checked is what the scheme was tested against: "published", "sdk" or
	// "description". CheckedAgainst names it.
	Checked, CheckedAgainst string
	// Callback is set if the vendor signs these requests and the user receives them.
	Callback  bool
	Variables []Variable
	Options   []Option
	Nonce     Nonce
	// Tolerance is 0 if age is not checked. ToleranceUnpublished is then set if
	// the file says that the vendor publishes no limit.
	Tolerance            time.Duration
	ToleranceUnpublished bool

	// SignWhen, unless it is nil, says whether to sign at all. It is already among
	// the conditions of the outputs that belong to signing.
	SignWhen Expr
	Steps    []Step

	// The stages of a message, in the order in which they are applied.
	// BodyOutputs are members set in the body. WrapOutputs make a new body around
	// it. Outputs are the query parameters, then the headers.
	BodyOutputs []Output
	WrapOutputs []Output
	Encrypt     *Encryption
	Outputs     []Output

	// BodyFormat is that of a body which the scheme makes, if the file gives one.
	BodyFormat document.Format
	// Batch is the path of the items of a body, if each has its own signature.
	Batch string
	// HeaderJoin is what header() puts between the values of a repeated header.
	HeaderJoin string
	// SortQuery sorts the query that is sent, and not only the one signed.
	SortQuery bool
	Rules     []Rule

	// CallbackSide and ResponseSide are set if the vendor's messages have steps
	// of their own. Each is a whole definition, with IsSide set.
	CallbackSide, ResponseSide *Definition
	IsSide                     bool
	// Reply is what the receiver of a valid callback must answer.
	Reply           Reply
	SignedResponses bool
	Refusals        []Refusal

	// Tests sign a request. OtherTests verify, or are about the vendor's messages.
	Tests, OtherTests []Test
	// Cautions name what is legal in the file but likely a mistake.
	Cautions []string
	// Inspect is for a copy: verifying shows it what was read from the request.
	Inspect func(Reading)
}

// KeyKind says which half of a key pair a variable is for.
type KeyKind string

// The kinds of key, spelt as in a scheme file.
const (
	PrivateKey KeyKind = "private"
	PublicKey  KeyKind = "public"
)

// The variables that have a meaning by their names.
const (
	// PasswordVariable opens protected keys, unless a key names another.
	PasswordVariable = "key_password"
	// PublicKeyVariable stands in, for a verifier, for the key that signs.
	PublicKeyVariable = "public_key"
)

// Variable is an input that the user supplies.
type Variable struct {
	Name, About      string
	Secret, Optional bool
	// ToSign is set on an optional variable that is needed once SignWhen holds.
	ToSign bool
	// Key is empty unless the value is a key. Password then names what opens it.
	Key      KeyKind
	Password string
	// Default, unless it is nil, gives the value if the user does not.
	Default Expr
}

// Option is a switch between forms of a scheme. With no Values it is free text.
type Option struct {
	Name, About, Default string
	Values               []string
	// AcceptAny makes verifying try each of Values.
	AcceptAny bool
}

// Nonce says how to make one. With no Alphabet it is a version 4 UUID.
type Nonce struct {
	Alphabet string
	Length   int
}

// Step is a named value. It may refer only to the steps before it.
type Step struct {
	Name, Title, About string
	// Operation says what Value does: in the file's own words, or else in Describe's.
	Operation string
	// ByCase is set if the case that applies describes the step better than Operation.
	ByCase bool
	Value  Expr
	When   Expr // nil means always; a step that does not apply is empty
	// Secret masks a value that is as good as the key, though a hash made it.
	Secret bool
	// AsSent lets the sender choose the value: a verifier reads it from the
	// request and does not recompute it.
	AsSent bool
	// MustList, unless it is nil, gives the names that the sender's list must hold.
	MustList Expr
}

// Output is a header, a query parameter or a member of the body that signing adds.
type Output struct {
	// Name is a path if InBody is set. A wrapper that is all one text has none.
	Name string
	// Also lists other names that do the same job, and win over Name.
	Also            []string
	InQuery, InBody bool
	Value           Expr
	When            Expr // nil means always
	// Default marks a mere convenience: any value, or none, verifies.
	Default bool
	// Optional lets a sender leave it out. One that is there is checked, whatever When says.
	Optional bool
	// RequestOnly outputs are absent from callbacks and responses.
	RequestOnly bool
	// Bare is set on a JSON member that is written without quotes, and Markup on
	// a default that is a whole XML element or JSON value.
	Bare, Markup bool
}

// Names returns the output's names, the one that wins first.
func (o Output) Names() []string { return append(slices.Clip(o.Also), o.Name) }

// Place says in words where the output goes.
func (o Output) Place() string {
	switch {
	case o.InBody:
		return "member of the body"
	case o.InQuery:
		return "query parameter"
	}
	return "header"
}

// Encryption turns a body, or some of its members, into compact JWEs.
type Encryption struct {
	When Expr // nil means whenever there is a body
	// Key is a key variable for RSA, and otherwise the key's bytes.
	Key      Expr
	Alg, Enc Expr
	// Accept lists other values of Enc that are opened too.
	Accept []string
	// Header is a JSON object of the members besides alg and enc.
	Header *Join
	// Members gives the paths to encrypt, joined by commas; none means the whole body.
	Members Expr
	// Into gives the path of the member that holds the JWE. With none, the JWE
	// takes the place of what it hides.
	Into Expr
	// Alone is set if a body counts as encrypted only when Into is its one member.
	Alone bool
}

// Effect is what a [Rule] does.
type Effect string

// The effects, spelt as their keys are in a scheme file.
const (
	Warn       Effect = "warn"
	Refuse     Effect = "error"
	Unsigned   Effect = "unsigned"
	Production Effect = "production"
)

// Rule applies an effect when signing, if its condition holds. A warning is also
// given when verifying.
type Rule struct {
	When    Expr
	Effect  Effect
	Message string
	// Needs names the optional variable whose absence an error is about.
	Needs string
}

// Reply is an HTTP answer.
type Reply struct {
	Status int
	Body   string
}

// Refusal explains one of a vendor's errors. It matches a response that has the
// Status, if that is set, and any of the Codes as a word of its body.
type Refusal struct {
	Status  int
	Codes   []string
	Meaning string
}

// Test is a test vector that a scheme file carries.
type Test struct {
	Name               string
	Line               int
	Variables, Options []Pair
	Time               time.Time
	Nonce              string
	// Callback and Response say whose message it is.
	Callback, Response bool
	Method, URL, Body  string
	Headers            []Pair
	// Received is set if the message is to be verified and opened, and not signed.
	Received, WantValid, WantInvalid bool
	// What must come of it; empty fields are not compared.
	WantCanonical, WantURL, WantBody, WantOpened string
	WantSteps, WantHeaders                       []Pair
}

// Pair is a name and its value.
type Pair struct{ Name, Value string }
