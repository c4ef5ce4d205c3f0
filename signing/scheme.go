package signing

import (
	"io"
	"sync"
	"time"

	"sigpost/internal/scheme/eval"
)

// Scheme is one vendor's way to sign. Get one from [Builtin] or [Parse].
type Scheme struct{ inner *eval.Scheme }

// Variable describes an input of a scheme.
type Variable struct {
	Name, About      string
	Secret, Optional bool
}

// Option describes a switch of a scheme. With no Values it takes any text.
type Option struct {
	Name, About, Default string
	Values               []string
}

// builtins makes every call of Builtin with one name return one pointer.
var builtins sync.Map

// BuiltinNames lists the schemes that [Builtin] knows, sorted.
func BuiltinNames() []string { return eval.BuiltinNames() }

// Builtin returns a scheme that ships with sigpost, such as "visa-xpay".
func Builtin(name string) (*Scheme, error) {
	if cached, found := builtins.Load(name); found {
		return cached.(*Scheme), nil
	}
	inner, err := eval.Builtin(name)
	if err != nil {
		return nil, err
	}
	scheme, _ := builtins.LoadOrStore(name, &Scheme{inner})
	return scheme.(*Scheme), nil
}

// Parse reads a scheme file. An error gives the line and the cause.
func Parse(source []byte) (*Scheme, error) {
	inner, err := eval.Parse(source)
	if err != nil {
		return nil, err
	}
	return &Scheme{inner}, nil
}

// Name returns the name that collections and commands call the scheme by.
func (s *Scheme) Name() string { return s.inner.Name() }

// Title returns the scheme's name for people.
func (s *Scheme) Title() string { return s.inner.Title() }

// Source returns the scheme's file.
func (s *Scheme) Source() string { return s.inner.Source() }

// Tolerance returns how far a request's time may be from the verifier's, or 0
// if its age is not checked.
func (s *Scheme) Tolerance() time.Duration { return s.inner.Tolerance() }

// Variables lists the scheme's inputs.
func (s *Scheme) Variables() []Variable {
	var variables []Variable
	for _, v := range s.inner.Variables() {
		variables = append(variables, Variable{Name: v.Name, About: v.About, Secret: v.Secret, Optional: v.Optional})
	}
	return variables
}

// Options lists the scheme's switches.
func (s *Scheme) Options() []Option {
	var options []Option
	for _, o := range s.inner.Options() {
		options = append(options, Option(o))
	}
	return options
}

// Nonce makes a nonce of the shape that the scheme asks for. Pass crypto/rand.Reader.
func (s *Scheme) Nonce(random io.Reader) (string, error) { return s.inner.Nonce(random) }
