package syntax

import (
	"slices"
	"sync"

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

// Func is a function of the language.
type Func struct {
	Name string
	Kind Kind
	// Does says what it does, in words that its arguments can follow.
	Does string
	// MinArgs and MaxArgs count the value piped in.
	MinArgs, MaxArgs int
	// Apply's error completes a sentence about the input: "is not Base64".
	Apply func(in taint.Text, args []taint.Text) (taint.Text, error)
	// Inverse names the function that undoes this one, if a verifier may use it.
	Inverse string
	// KeepsHoles is set if Apply makes sense of input with a missing variable in it.
	KeepsHoles bool
	// counts is set if the argument must be a number, written out.
	counts bool
}

const many = 64

// Funcs returns every function of the language.
var Funcs = sync.OnceValue(func() []*Func {
	return slices.Concat(hashFuncs(), encodingFuncs(), textFuncs(), urlFuncs(), jsonFuncs(), testFuncs(), []*Func{
		{Name: "header", Kind: Special, Does: "header", MinArgs: 1, MaxArgs: 1},
		{Name: "header_names", Kind: Special, Does: "sorted names of headers", MinArgs: 1, MaxArgs: many},
		{Name: "header_lines", Kind: Special, Does: "sorted lines of headers", MinArgs: 1, MaxArgs: many},
		{Name: "if", Kind: Special, MinArgs: 3, MaxArgs: 3},
		{Name: "and", Kind: Special, MinArgs: 2, MaxArgs: 2},
		{Name: "or", Kind: Special, MinArgs: 2, MaxArgs: 2},
		{Name: "not", Kind: Special, Does: "not", MinArgs: 1, MaxArgs: 1},
	})
})

// Lookup returns the function with this name, or nil.
func Lookup(name string) *Func {
	for _, f := range Funcs() {
		if f.Name == name {
			return f
		}
	}
	return nil
}

// infallible adapts a function that cannot fail to [Func.Apply].
func infallible(apply func(taint.Text, []taint.Text) taint.Text) func(taint.Text, []taint.Text) (taint.Text, error) {
	return func(in taint.Text, args []taint.Text) (taint.Text, error) { return apply(in, args), nil }
}

// edit makes a function that keeps track of which bytes are secret.
func edit(name, does string, extraArgs int, apply func(taint.Text, []taint.Text) taint.Text) *Func {
	return &Func{
		Name: name, Kind: Editing, Does: does, MinArgs: 1 + extraArgs, MaxArgs: 1 + extraArgs,
		Apply: infallible(apply), KeepsHoles: true,
	}
}

// bytewise makes a function that treats each byte on its own.
func bytewise(name, does string, change func(string) string) *Func {
	return edit(name, does, 0, func(in taint.Text, _ []taint.Text) taint.Text { return taint.Map(in, change) })
}
