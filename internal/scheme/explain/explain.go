// Package explain works out how a text was built, from several observations of it.
//
// An [Observation] is one occasion: a request, variables, a time, a nonce, and
// the hashes that were computed. [Explainer.Text] takes what a text was on each
// occasion, and returns the cheapest [Text] that gives all of them: a row of
// known values, earlier results and fixed text, each of which may have a
// condition. The input and key of every result that it uses are explained too.
//
// An explanation is a guess until it is proved on other observations.
package explain

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// Observation is what was known on one occasion.
type Observation struct {
	// Shape is the same for observations that differ only in their values. Each
	// shape needs two or more, or a value cannot be told from fixed text.
	Shape   int
	Request Request
	// Variables holds the scheme's inputs. One that is not set is empty.
	Variables map[string]string
	Time      time.Time
	Nonce     string
	// Operations are in the order that they were done.
	Operations []Operation
}

// Request is a request as a scheme reads it: without the signature.
type Request struct {
	Method, URL, Body string
	Headers           []Header
}

// Header is a header line.
type Header struct{ Name, Value string }

// Operation is a hash, HMAC or signature. An encoding has no Function, and its
// Output is its Input.
type Operation struct {
	Function           string
	Key, Input, Output string
}

// Text is an explanation: its pieces, run together.
type Text []Piece

// Piece is fixed text, a known value or an earlier result.
type Piece struct {
	Fixed string
	// Value is set for a known value.
	Value *Term
	// Step is set for an earlier result, which is then piped through Calls.
	Step  *Step
	Calls []Call
	// When is the expression that must be true for the piece to be there, or empty.
	When string
}

// IsFixed reports whether the piece is fixed text.
func (p Piece) IsFixed() bool { return p.Value == nil && p.Step == nil }

// Step is an operation whose result is used.
type Step struct {
	// Function is empty for a text that is only encoded.
	Function   string
	Key, Input Text
	// When is the condition under which it is needed, or empty.
	When string

	// done holds its place among the operations of each observation that uses it.
	done map[*Observation]int
}

// IsKeyed reports whether the step is an HMAC or a signature.
func (s *Step) IsKeyed() bool { return strings.Contains(s.Function, "_") }

// Operation returns what the step was in an observation.
func (s *Step) Operation(o *Observation) (Operation, bool) {
	at, found := s.done[o]
	if !found {
		return Operation{}, false
	}
	return o.Operations[at], true
}

// Walk yields the pieces of a text, and those of the steps behind it.
func (t Text) Walk(yield func(Piece) bool) {
	seen := map[*Step]bool{}
	var walk func(Text) bool
	walk = func(text Text) bool {
		for _, piece := range text {
			if !yield(piece) {
				return false
			}
			if piece.Value != nil && slices.ContainsFunc(piece.Value.within, func(t *Term) bool { return !yield(Piece{Value: t}) }) {
				return false
			}
			if step := piece.Step; step != nil && !seen[step] {
				seen[step] = true
				if !walk(step.Key) || !walk(step.Input) {
					return false
				}
			}
		}
		return true
	}
	walk(t)
}

// Options say what may be used in an explanation, beside the request and the clock.
type Options struct {
	// Variables names the inputs.
	Variables []string
	// Headers names the headers that may be read one by one.
	Headers []string
	// HeaderPrefixes start the names of headers that may be listed together.
	HeaderPrefixes []string
	// Written names the parameters and members that the scheme itself writes, and
	// so must not be read one by one.
	Written []string
	// Likely are terms to try beside the usual ones, and before them. With any,
	// one observation of a shape will do: a long value is then no coincidence.
	Likely []*Term
	// SameMembers says that the observations all have the same members, with the
	// signature among them. Their values in a row are then taken for those members,
	// and not for a list of whatever is there, nor for the variables that fill them.
	SameMembers bool
	// OnlyValues leaves out the request and every result.
	OnlyValues bool
}

// Error says that a text could not be explained.
type Error struct {
	// What names the text.
	What string
	// Shape is the first that did not fit.
	Shape int
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s is not made of known values and fixed text", e.What)
}

// Explainer explains texts from one set of observations.
type Explainer struct {
	observations []*Observation
	options      Options
	catalog      *catalog
	steps        []*Step
	// results are by function.
	results map[string][]*result
}

// New returns an explainer. The first shape should be the one with most in it.
func New(observations []*Observation, options Options) *Explainer {
	return &Explainer{
		observations: observations,
		options:      options,
		catalog:      newCatalog(options),
		results:      map[string][]*result{},
	}
}

// Text explains a text from its value in each observation that has it. What names
// it in an error, which is an [*Error].
func (e *Explainer) Text(what string, values map[*Observation]string) (Text, error) {
	var samples []sample
	for _, o := range e.observations {
		if value, found := values[o]; found {
			samples = append(samples, sample{Observation: o, text: value, before: len(o.Operations)})
		}
	}
	return e.explain(what, samples)
}

// sample is a text in one observation. Only the operations before a point can be in it.
type sample struct {
	*Observation
	text   string
	before int
}

func (e *Explainer) explain(what string, samples []sample) (Text, error) {
	fitted, err := e.fit(what, samples)
	if err != nil {
		return nil, err
	}
	var text Text
	for _, t := range fitted {
		piece := Piece{Fixed: t.fixed, Value: t.term, When: t.when}
		if t.result != nil {
			piece.Calls = t.result.calls
			piece.Step, err = e.stepFor(t.result.function, t.done)
			if err != nil {
				return nil, err
			}
		}
		last := len(text) - 1
		if last >= 0 && piece.IsFixed() && text[last].IsFixed() && text[last].When == piece.When {
			text[last].Fixed += piece.Fixed
		} else {
			text = append(text, piece)
		}
	}
	return joinClocks(text), nil
}

// stepFor returns the step that these operations are, explained.
func (e *Explainer) stepFor(function string, done map[*Observation]int) (*Step, error) {
	at := slices.IndexFunc(e.steps, func(s *Step) bool { return s.Function == function && s.isAlso(done) })
	if at < 0 {
		at = len(e.steps)
		e.steps = append(e.steps, &Step{Function: function, done: map[*Observation]int{}})
	}
	step := e.steps[at]
	known := len(step.done)
	for o, index := range done {
		step.done[o] = index
	}
	if len(step.done) == known {
		return step, nil
	}
	return step, e.explainStep(step)
}

// isAlso reports whether the step and the operations agree, wherever both are known.
func (s *Step) isAlso(done map[*Observation]int) bool {
	shared := false
	for o, index := range done {
		own, found := s.done[o]
		if found && own != index {
			return false
		}
		shared = shared || found
	}
	return shared
}

func (e *Explainer) explainStep(step *Step) error {
	var keys, inputs []sample
	for _, o := range e.observations {
		if index, found := step.done[o]; found {
			keys = append(keys, sample{Observation: o, text: o.Operations[index].Key, before: index})
			inputs = append(inputs, sample{Observation: o, text: o.Operations[index].Input, before: index})
		}
	}
	what := "the text that is encoded"
	if step.Function != "" {
		what = "the input of " + step.Function
	}
	var err error
	step.Input, err = e.explain(what, inputs)
	if err != nil {
		return err
	}
	step.Key, err = e.explain("the key of "+step.Function, keys)
	step.When, _ = e.Condition(func(o *Observation) bool {
		_, needed := step.done[o]
		return needed
	})
	return err
}
