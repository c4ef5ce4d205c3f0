// Package world is what an imported script sees while it is watched, and the
// record of what it did. It is the same for every language.
//
// The importer makes up a [World]: a request, variables, a clock and a seed. An
// [Interpreter] runs the scripts against a [Run] of that world, and must take
// the time, randomness, variables and every hash from it. What the run recorded
// is the [Result], from which a scheme is worked out.
package world

import (
	"slices"
	"strings"
	"time"
)

// Language is a script's language.
type Language string

// The languages of Postman and SoapUI.
const (
	JavaScript Language = "JavaScript"
	Groovy     Language = "Groovy"
)

// Script is the text of one script.
type Script struct {
	Language Language
	// Name says where the script is in its file.
	Name   string
	Source string
	// Setting is whatever else its importer has to tell its interpreter.
	Setting string
}

// World is all that a script is given. Nothing in it is real but the request's
// text and the variables that hold no credential.
type World struct {
	// Scripts run in order, and are in one language.
	Scripts []Script
	Request Request
	// Others are requests that a script can read by name, such as the other
	// steps of a test case. Changes to them are lost.
	Others []Request
	// Names gives the collection's name for each variable that a script is known
	// to use. A run that meets another reports it, and is then repeated.
	Names map[Key]string
	// Values holds the variables that are set, by the collection's names.
	Values map[string]string
	Time   time.Time
	Seed   uint64
	// PrivateKey is a made-up RSA key in PKCS#1 DER. It is left out until a run
	// reports that it is needed.
	PrivateKey []byte
}

// Key is a variable as a script names it. Scope means whatever the interpreter
// and its importer agree on, such as "TestCase".
type Key struct {
	Scope, Name string
}

// Request is a request as a script sees and changes it. Its variables are filled
// in, except for one that starts the URL and those that the scripts set. These
// are spelt {{name}}, with the collection's names; see [Run.Expand].
type Request struct {
	Name   string
	Method string
	// URL has no query.
	URL string
	// Query is as typed: nothing in it is decoded.
	Query   []Field
	Headers []Field
	Kind    BodyKind
	// Body is the content of a [Text] body, and Form that of the other kinds, not encoded.
	Body string
	Form []Field
}

// BodyKind says how a request's body is made.
type BodyKind int

// The kinds of body. An empty Text is no body.
const (
	Text BodyKind = iota
	Form
	Multipart
	File
)

// Field is a header, a query parameter or a form field.
type Field struct {
	Name, Value string
	// NoValue marks a query parameter that has no equals sign.
	NoValue bool
}

// Clone returns a copy that shares nothing.
func (r Request) Clone() Request {
	r.Query = slices.Clone(r.Query)
	r.Headers = slices.Clone(r.Headers)
	r.Form = slices.Clone(r.Form)
	return r
}

// Header returns the first header with a name, in any case.
func (r *Request) Header(name string) (value string, found bool) {
	for _, h := range r.Headers {
		if strings.EqualFold(h.Name, name) {
			return h.Value, true
		}
	}
	return "", false
}

// SetHeader replaces a header's value, or adds the header.
func (r *Request) SetHeader(name, value string) {
	for i, h := range r.Headers {
		if strings.EqualFold(h.Name, name) {
			r.Headers[i].Value = value
			return
		}
	}
	r.Headers = append(r.Headers, Field{Name: name, Value: value})
}

// FullURL returns the URL with its query.
func (r *Request) FullURL() string {
	if len(r.Query) == 0 {
		return r.URL
	}
	return r.URL + "?" + JoinQuery(r.Query)
}

// SetFullURL replaces the URL and the query.
func (r *Request) SetFullURL(address string) {
	place, query, _ := strings.Cut(address, "?")
	r.URL = place
	r.Query = SplitQuery(query)
}

// JoinQuery writes parameters as a query, and encodes nothing.
func JoinQuery(fields []Field) string {
	pairs := make([]string, len(fields))
	for i, f := range fields {
		pairs[i] = f.Name
		if !f.NoValue {
			pairs[i] += "=" + f.Value
		}
	}
	return strings.Join(pairs, "&")
}

// SplitQuery is the inverse of [JoinQuery].
func SplitQuery(query string) []Field {
	var fields []Field
	for pair := range strings.FieldsFuncSeq(query, func(r rune) bool { return r == '&' }) {
		name, value, hasValue := strings.Cut(pair, "=")
		fields = append(fields, Field{Name: name, Value: value, NoValue: !hasValue})
	}
	return fields
}

// Interpreter runs a world's scripts in order. It returns the first error: a
// [*Stop] from [Run.Refuse] as it is, or whatever the script threw. It need not
// limit time or memory, since its process is limited.
type Interpreter func(run *Run) error
