package eval

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"time"

	"sigpost/internal/scheme/builtin"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/text/suggest"
	"sigpost/internal/text/uuid"
)

// Scheme is one vendor's way to sign. Get one from [Builtin] or [Parse].
type Scheme struct {
	def  *syntax.Definition
	plan func() *plan
	// callback and response are nil if those messages are made like requests.
	callback, response *Scheme
}

// New returns the scheme that evaluates def, which must not change afterwards.
func New(def *syntax.Definition) *Scheme {
	s := &Scheme{def: def, plan: sync.OnceValue(func() *plan { return newPlan(def) })}
	if def.CallbackSide != nil {
		s.callback = New(def.CallbackSide)
	}
	switch {
	case def.ResponseSide != nil:
		s.response = New(def.ResponseSide)
	case !def.SignedResponses && !def.IsSide:
		s.response = New(untouched(def))
	}
	return s
}

// Variable describes an input of a scheme.
type Variable struct {
	Name, About      string
	Secret, Optional bool
	// Key is "private" or "public" if the value is a key or a certificate.
	Key syntax.KeyKind
}

// Option describes a switch of a scheme. With no Values it takes any text.
type Option struct {
	Name, About, Default string
	Values               []string
}

// builtins caches the schemes parsed so far, by name.
var builtins sync.Map

// BuiltinNames lists the schemes that [Builtin] knows, sorted.
func BuiltinNames() []string { return builtin.Names() }

// Builtin returns a scheme that ships with sigpost, such as "visa-xpay".
func Builtin(name string) (*Scheme, error) {
	if cached, found := builtins.Load(name); found {
		return cached.(*Scheme), nil
	}
	source, found := builtin.Source(name)
	if !found {
		names := BuiltinNames()
		return nil, fmt.Errorf("unknown scheme %q%s; the built-in ones are %s", name, suggest.Hint(name, names), strings.Join(names, ", "))
	}
	scheme, err := Parse(source)
	if err != nil {
		return nil, fmt.Errorf("scheme %s: %w", name, err)
	}
	builtins.Store(name, scheme)
	return scheme, nil
}

// Parse reads a scheme file. An error gives the line and the cause.
func Parse(source []byte) (*Scheme, error) {
	definition, err := syntax.Parse(source)
	if err != nil {
		return nil, err
	}
	return New(definition), nil
}

// Definition returns the syntax tree. It is shared, so copy it to change it.
func (s *Scheme) Definition() *syntax.Definition { return s.def }

// Name returns the name that collections and commands call the scheme by.
func (s *Scheme) Name() string { return s.def.Name }

// Title returns the scheme's name for people.
func (s *Scheme) Title() string { return s.def.Title }

// Vendor returns whose scheme it is, or its title if the file does not say.
func (s *Scheme) Vendor() string { return cmp.Or(s.def.Vendor, s.def.Title) }

// Source returns the scheme's file.
func (s *Scheme) Source() string { return s.def.Source }

// Tolerance returns how far a request's time may be from the verifier's, or 0
// if its age is not checked.
func (s *Scheme) Tolerance() time.Duration { return s.def.Tolerance }

// Variables lists the scheme's inputs.
func (s *Scheme) Variables() []Variable {
	var variables []Variable
	for _, v := range s.def.Variables {
		variables = append(variables, Variable{v.Name, v.About, v.Secret, v.Optional, v.Key})
	}
	return variables
}

// Options lists the scheme's switches.
func (s *Scheme) Options() []Option {
	var options []Option
	for _, o := range s.def.Options {
		options = append(options, Option{o.Name, o.About, o.Default, slices.Clone(o.Values)})
	}
	return options
}

// Nonce makes a nonce of the shape that the scheme asks for. Pass crypto/rand.Reader.
func (s *Scheme) Nonce(random io.Reader) (string, error) {
	shape := s.def.Nonce
	// Two bytes a character keep the bias of the remainder below 0.1%.
	b := make([]byte, max(16, 2*shape.Length))
	if _, err := io.ReadFull(random, b); err != nil {
		return "", fmt.Errorf("making a nonce: %w", err)
	}
	if shape.Alphabet == "" {
		return uuid.V4([16]byte(b)), nil
	}
	nonce := make([]byte, shape.Length)
	for i := range nonce {
		nonce[i] = shape.Alphabet[(int(b[2*i])<<8|int(b[2*i+1]))%len(shape.Alphabet)]
	}
	return string(nonce), nil
}
