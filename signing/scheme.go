package signing

import (
	"embed"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"time"

	"sigpost/internal/scheme/syntax"
	"sigpost/internal/text/suggest"
)

// Scheme is one vendor's way to sign. Get one from [Builtin] or [Parse].
type Scheme syntax.Handle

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

//go:embed schemes/*.yaml
var builtinFiles embed.FS

// builtins caches the schemes parsed so far, by name.
var builtins sync.Map

// BuiltinNames lists the schemes that [Builtin] knows, sorted.
func BuiltinNames() []string {
	entries, _ := builtinFiles.ReadDir("schemes") // embedded, so it is there
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = strings.TrimSuffix(entry.Name(), ".yaml")
	}
	slices.Sort(names)
	return names
}

// Builtin returns a scheme that ships with sigpost, such as "visa-xpay".
func Builtin(name string) (*Scheme, error) {
	if cached, found := builtins.Load(name); found {
		return cached.(*Scheme), nil
	}
	source, err := builtinFiles.ReadFile("schemes/" + name + ".yaml")
	if err != nil {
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
	scheme := Scheme(definition.Handle())
	return &scheme, nil
}

func (s *Scheme) definition() *syntax.Definition { return syntax.Handle(*s).Definition() }

// Name returns the name that collections and commands call the scheme by.
func (s *Scheme) Name() string { return s.definition().Name }

// Title returns the scheme's name for people.
func (s *Scheme) Title() string { return s.definition().Title }

// Source returns the scheme's file.
func (s *Scheme) Source() string { return s.definition().Source }

// Tolerance returns how far a request's time may be from the verifier's, or 0
// if the vendor publishes no limit.
func (s *Scheme) Tolerance() time.Duration { return s.definition().Tolerance }

// Variables lists the scheme's inputs.
func (s *Scheme) Variables() []Variable {
	var variables []Variable
	for _, v := range s.definition().Variables {
		variables = append(variables, Variable(v))
	}
	return variables
}

// Options lists the scheme's switches.
func (s *Scheme) Options() []Option {
	var options []Option
	for _, o := range s.definition().Options {
		options = append(options, Option{o.Name, o.About, o.Default, slices.Clone(o.Values)})
	}
	return options
}

// Nonce makes a nonce of the shape that the scheme asks for. Pass crypto/rand.Reader.
func (s *Scheme) Nonce(random io.Reader) (string, error) {
	shape := s.definition().Nonce
	// Two bytes a character keep the bias of the remainder below 0.1%.
	b := make([]byte, max(16, 2*shape.Length))
	if _, err := io.ReadFull(random, b); err != nil {
		return "", fmt.Errorf("making a nonce: %w", err)
	}
	if shape.Alphabet == "" {
		b[6], b[8] = b[6]&0x0f|0x40, b[8]&0x3f|0x80
		return fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:]), nil
	}
	nonce := make([]byte, shape.Length)
	for i := range nonce {
		nonce[i] = shape.Alphabet[(int(b[2*i])<<8|int(b[2*i+1]))%len(shape.Alphabet)]
	}
	return string(nonce), nil
}
