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

	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/keys"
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
	// Signing functions have a [Signature], and Args[1] is a key variable.
	Signing
	// KeyReading functions have ReadKey, and Args[0] is a key variable.
	KeyReading
	// Ciphering functions encrypt or decrypt with the bytes of Args[1].
	Ciphering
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
	// Selects means that most of the input can change while the result stays.
	Selects
	// TakesList means that the input is a query, a form or a list in that shape.
	TakesList
	// TakesPath means that the first argument, if there is one, is a path in a body.
	TakesPath
	// TakesName means that the first argument names one item of a list.
	TakesName
	// Filters means that the result is a list with some of the input's items.
	Filters
)

// Apply computes a function. Its error completes a sentence about the input, as
// in "is not Base64", unless it is an [*ArgumentError].
type Apply func(in taint.Text, args []taint.Text) (taint.Text, error)

// ArgumentError blames an argument in a function's brackets, and not its input.
type ArgumentError struct {
	// Index counts from 0, and Message completes a sentence about that argument.
	Index   int
	Message string
}

func (e *ArgumentError) Error() string { return e.Message }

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

	Apply Apply
	// ReadBody does what Apply does, for a caller that has parsed the input.
	ReadBody func(body *document.Document, args []taint.Text) (taint.Text, error)
	// ReadKey and Signature need a loaded key, so Apply only fails for them.
	ReadKey   func(key *keys.Bundle, args []taint.Text) (taint.Text, error)
	Signature *Signature

	// Inverse names the function that undoes this one, with the same arguments.
	Inverse string
	// Guess, if set, gives a likely input for a result. Unlike the inverse it
	// takes sloppy text, so the caller must compute the result again to be sure.
	Guess Apply
	// Growth is set if the result can be many times the input. It returns the
	// [Weight] that a call would add, so that it can be refused beforehand.
	Growth func(in taint.Text, args []taint.Text) int
	// Caution, if set, says why a call is likely a mistake, or returns "". Its
	// words complete a sentence about the input.
	Caution func(in taint.Text, args []taint.Text) string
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

// Weight is what a value costs to keep. Spans count, since empty ones multiply too.
func Weight(value taint.Text) int { return taint.Len(value) + 64*taint.Count(value) }

// All returns every function of the language.
var All = sync.OnceValue(func() []*Func {
	return slices.Concat(
		hashFuncs(), encodingFuncs(), signingFuncs(), keyFuncs(), cipherFuncs(),
		textFuncs(), cuttingFuncs(), urlFuncs(), listFuncs(), jsonFuncs(), bodyFuncs(),
		testFuncs(), specialFuncs(),
	)
})

var byName = sync.OnceValue(func() map[string]*Func {
	index := map[string]*Func{}
	for _, f := range All() {
		index[f.Name] = f
	}
	return index
})

// Lookup returns the function with this name, or nil.
func Lookup(name string) *Func { return byName()[name] }

func specialFuncs() []*Func {
	special := func(name, does string, least, most int) *Func {
		return &Func{Name: name, Kind: Special, Does: does, MinArgs: least, MaxArgs: most}
	}
	between := func(word string) func([]string) string {
		return func(args []string) string { return strings.Join(args, word) }
	}
	choice := func(args []string) string { return args[1] + " if " + args[0] + ", else " + args[2] }
	return []*Func{
		special("header", "header", 1, 1).with(ReadsHeaders),
		special("header_names", "sorted names of headers", 1, many).with(ReadsHeaders),
		special("header_lines", "sorted lines of headers", 1, many).with(ReadsHeaders),
		special("if", "", 3, 3).phrased(choice),
		special("and", "", 2, 2).phrased(between(" and ")),
		special("or", "", 2, 2).phrased(between(" or ")),
		special("not", "not", 1, 1),
		special("fail", "the error", 1, 1).with(CanFail),
	}
}
