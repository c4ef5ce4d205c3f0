package funcs

import "sigpost/internal/secret/taint"

// many is the most arguments that a function takes.
const many = 64

// define makes a function that takes only the value piped in.
func define(name string, kind Kind, does string, apply Apply) *Func {
	return &Func{Name: name, Kind: kind, Does: does, MinArgs: 1, MaxArgs: 1, Apply: apply}
}

// taking sets how many arguments go in the brackets.
func (f *Func) taking(least, most int) *Func {
	f.MinArgs = 1 + least
	f.MaxArgs = 1 + most
	return f
}

func (f *Func) with(traits Trait) *Func {
	f.Traits |= traits
	return f
}

func (f *Func) counting() *Func {
	f.Counts = true
	return f
}

func (f *Func) phrased(phrase func(args []string) string) *Func {
	f.Phrase = phrase
	return f
}

func (f *Func) undoneBy(name string) *Func {
	f.Inverse = name
	return f
}

func (f *Func) guessedBy(guess Apply) *Func {
	f.Guess = guess
	return f
}

func (f *Func) growing(growth func(in taint.Text, args []taint.Text) int) *Func {
	f.Growth = growth
	return f
}

// infallible adapts a function that cannot fail.
func infallible(apply func(taint.Text, []taint.Text) taint.Text) Apply {
	return func(in taint.Text, args []taint.Text) (taint.Text, error) { return apply(in, args), nil }
}

func unchanged(in taint.Text, _ []taint.Text) (taint.Text, error) { return in, nil }

// edit makes a function that keeps track of which bytes are secret.
func edit(name, does string, args int, apply func(taint.Text, []taint.Text) taint.Text) *Func {
	return define(name, Editing, does, infallible(apply)).taking(args, args).with(KeepsHoles)
}

// unary is edit for a function with no arguments.
func unary(name, does string, apply func(taint.Text) taint.Text) *Func {
	return edit(name, does, 0, func(in taint.Text, _ []taint.Text) taint.Text { return apply(in) })
}

// bytewise makes a function that treats each byte on its own.
func bytewise(name, does string, change func(string) string) *Func {
	return unary(name, does, func(in taint.Text) taint.Text { return taint.Map(in, change) })
}

// optional returns an argument that may be left out.
func optional(args []taint.Text, i int) string {
	if i < len(args) {
		return args[i].Reveal()
	}
	return ""
}
