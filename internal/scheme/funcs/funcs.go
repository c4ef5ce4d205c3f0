// Package funcs holds the functions of the scheme language.
//
// A function is one record, a [Func], which says all that another package may
// want to know about it. Ask for a [Kind] or a [Trait], and keep no list of names.
package funcs

import (
	"slices"
	"strings"
	"sync"
	"time"

	"sigpost/internal/secret/taint"
)

// Kind groups functions that can stand in for one another.
type Kind int

// The kinds of function.
const (
	Hashing Kind = iota
	Keyed        // an HMAC: Args[1] is the key
	Encoding
	Decoding
	Editing
	Testing
	// Special functions read the request or choose among their arguments, so
	// the evaluator implements them and their Apply is nil.
	Special
)

// Trait is a set of facts about a function.
type Trait uint16

const (
	// CanFail means that Apply refuses some input.
	CanFail Trait = 1 << iota
	// Random means that the same arguments give another result each time. A
	// function without it is pure, unless it has ReadsHeaders.
	Random
	// Binary means that the result is bytes which need not be text.
	Binary
	// EndsTaint means that the result tells nothing of a secret in the input.
	EndsTaint
	// KeepsHoles means that Apply makes sense of input with a missing variable in it.
	KeepsHoles
	// Extracts means that the result is something read from the input, and not
	// the input in another spelling.
	Extracts
	// DecodesURL means that the function decodes %XX on the way.
	DecodesURL
	// ReadsHeaders means that the arguments name headers of the request.
	ReadsHeaders
)

// Func is a function of the language.
type Func struct {
	Name   string
	Kind   Kind
	Traits Trait
	// Does says what it does, in words that its arguments can follow.
	Does string
	// Phrase, if set, replaces Does where the arguments go inside the sentence.
	Phrase func(args []string) string
	// MinArgs and MaxArgs count the value piped in.
	MinArgs, MaxArgs int
	// Counts is set if the first argument must be a number, written out.
	Counts bool
	// Apply's error completes a sentence about the input: "is not Base64".
	Apply func(in taint.Text, args []taint.Text) (taint.Text, error)
	// Inverse names the function that undoes this one, if a verifier may use it.
	Inverse string
	// Growth is set if the result can be many times the input. It returns the
	// [Weight] that a call would add, so that it can be refused beforehand.
	Growth func(in taint.Text, args []taint.Text) int
	// Cost is roughly what one call takes whatever its input, or 0 if that is
	// next to nothing.
	Cost time.Duration
}

// Has reports whether f has any of the traits.
func (f *Func) Has(traits Trait) bool { return f.Traits&traits != 0 }

// Describe says what a call does, given phrases for the arguments in its brackets.
func (f *Func) Describe(args []string) string {
	if f.Phrase != nil {
		return f.Phrase(args)
	}
	return strings.TrimSpace(f.Does + " " + strings.Join(args, ", "))
}

func (f *Func) with(traits Trait) *Func {
	f.Traits |= traits
	return f
}

// Weight is what a value costs to keep. Spans count, since empty ones multiply too.
func Weight(value taint.Text) int { return taint.Len(value) + 64*taint.Count(value) }

const many = 64

// All returns every function of the language.
var All = sync.OnceValue(func() []*Func {
	return slices.Concat(hashFuncs(), encodingFuncs(), textFuncs(), urlFuncs(), jsonFuncs(), testFuncs(), specialFuncs())
})

// Lookup returns the function with this name, or nil.
func Lookup(name string) *Func {
	for _, f := range All() {
		if f.Name == name {
			return f
		}
	}
	return nil
}

func specialFuncs() []*Func {
	between := func(word string) func([]string) string {
		return func(args []string) string { return strings.Join(args, word) }
	}
	choice := func(args []string) string { return args[1] + " if " + args[0] + ", else " + args[2] }
	return []*Func{
		{Name: "header", Kind: Special, Traits: ReadsHeaders, Does: "header", MinArgs: 1, MaxArgs: 1},
		{Name: "header_names", Kind: Special, Traits: ReadsHeaders, Does: "sorted names of headers", MinArgs: 1, MaxArgs: many},
		{Name: "header_lines", Kind: Special, Traits: ReadsHeaders, Does: "sorted lines of headers", MinArgs: 1, MaxArgs: many},
		{Name: "if", Kind: Special, Phrase: choice, MinArgs: 3, MaxArgs: 3},
		{Name: "and", Kind: Special, Phrase: between(" and "), MinArgs: 2, MaxArgs: 2},
		{Name: "or", Kind: Special, Phrase: between(" or "), MinArgs: 2, MaxArgs: 2},
		{Name: "not", Kind: Special, Does: "not", MinArgs: 1, MaxArgs: 1},
	}
}

// infallible adapts a function that cannot fail to [Func.Apply].
func infallible(apply func(taint.Text, []taint.Text) taint.Text) func(taint.Text, []taint.Text) (taint.Text, error) {
	return func(in taint.Text, args []taint.Text) (taint.Text, error) { return apply(in, args), nil }
}

// edit makes a function that keeps track of which bytes are secret.
func edit(name, does string, extraArgs int, apply func(taint.Text, []taint.Text) taint.Text) *Func {
	return &Func{
		Name:    name,
		Kind:    Editing,
		Traits:  KeepsHoles,
		Does:    does,
		MinArgs: 1 + extraArgs,
		MaxArgs: 1 + extraArgs,
		Apply:   infallible(apply),
	}
}

// bytewise makes a function that treats each byte on its own.
func bytewise(name, does string, change func(string) string) *Func {
	return edit(name, does, 0, func(in taint.Text, _ []taint.Text) taint.Text { return taint.Map(in, change) })
}
