package world

import (
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"

	"sigpost/internal/text/placeholder"
	"sigpost/internal/text/uuid"
)

const (
	// stillReadings is how often the clock can be read before it starts to move,
	// so that a script which waits for a moment comes to an end.
	stillReadings = 1000
	maxExpansions = 20
	maxDetail     = 200
)

// Run is a world while scripts act on it. It records what they do.
type Run struct {
	Scripts []Script
	// Request is the one that is about to be sent. Change it in place.
	Request *Request
	Others  []Request

	world    *World
	result   Result
	values   map[string]string
	source   *rand.ChaCha8
	random   *rand.Rand
	readings int
	recorded int // bytes
}

// Watch runs a world's scripts, and returns what they did.
func Watch(w *World, interpret Interpreter) *Result {
	var seed [32]byte
	binary.BigEndian.PutUint64(seed[:], w.Seed)
	r := &Run{
		Scripts: w.Scripts,
		Others:  w.Others,
		world:   w,
		result:  Result{Request: w.Request.Clone(), Set: map[string]string{}},
		values:  map[string]string{},
		source:  rand.NewChaCha8(seed),
	}
	r.Request = &r.result.Request
	r.random = rand.New(r.source)
	maps.Copy(r.values, w.Values)
	if err := r.guarded(interpret); err != nil && r.result.Stop == nil {
		r.result.Stop = asStop(err)
	}
	return &r.result
}

// guarded keeps a fault in an interpreter from ending the import.
func (r *Run) guarded(interpret Interpreter) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("%v", fault)
		}
	}()
	return interpret(r)
}

func asStop(err error) *Stop {
	if stop, ok := errors.AsType[*Stop](err); ok {
		return stop
	}
	detail, _, _ := strings.Cut(err.Error(), "\n")
	return &Stop{Cause: Failed, Detail: strings.ToValidUTF8(detail[:min(len(detail), maxDetail)], "")}
}

// Refuse records that a script asked for what it may not or cannot have, and
// returns the error to end it with. The run counts as stopped even if the
// script catches that error.
func (r *Run) Refuse(cause Cause, what string) error {
	if r.result.Stop == nil {
		r.result.Stop = &Stop{Cause: cause, Detail: what}
	}
	return r.result.Stop
}

// Steer records that a script chose which requests are sent.
func (r *Run) Steer() { r.result.Steered = true }

// AskedForHeader records that a script looked a request header up by name, so
// that it can be tried with and without that header.
func (r *Run) AskedForHeader(name string) { addOnce(&r.result.Headers, strings.ToLower(name)) }

func addOnce[T comparable](list *[]T, item T) {
	if !slices.Contains(*list, item) {
		*list = append(*list, item)
	}
}

// name returns the collection's name for a variable.
func (r *Run) name(key Key) string {
	name, known := r.world.Names[key]
	if !known {
		addOnce(&r.result.Unknown, key)
		return key.Scope + "#" + key.Name
	}
	return name
}

// Get returns a variable's value.
func (r *Run) Get(key Key) (value string, isSet bool) { return r.get(r.name(key)) }

func (r *Run) get(name string) (value string, isSet bool) {
	if _, wasSet := r.result.Set[name]; !wasSet {
		addOnce(&r.result.Read, name)
	}
	value, isSet = r.values[name]
	return value, isSet
}

// Set gives a variable a value.
func (r *Run) Set(key Key, value string) {
	name := r.name(key)
	r.values[name] = value
	r.result.Set[name] = value
}

// Unset removes a variable.
func (r *Run) Unset(key Key) {
	name := r.name(key)
	delete(r.values, name)
	delete(r.result.Set, name)
}

// Variables returns the collection's names of the variables that are set, sorted.
func (r *Run) Variables() []string { return slices.Sorted(maps.Keys(r.values)) }

// Expand fills in the {{name}} references in the request's text. One that has no
// value stays.
func (r *Run) Expand(text string) string { return Expand(text, r.get) }

// Expand fills in {{name}} references, and those in their values.
func Expand(text string, lookup func(name string) (string, bool)) string {
	return expand(text, lookup, nil)
}

func expand(text string, lookup func(string) (string, bool), open []string) string {
	var b strings.Builder
	from := 0
	for ref := range placeholder.All(text) {
		if slices.Contains(open, ref.Name) || len(open) >= maxExpansions || b.Len() > maxRecorded {
			continue
		}
		if value, isSet := lookup(ref.Name); isSet {
			b.WriteString(text[from:ref.Start])
			b.WriteString(expand(value, lookup, append(open, ref.Name)))
			from = ref.End
		}
	}
	return b.String() + text[from:]
}

// Now returns the made-up time, in UTC, which is also the local zone.
func (r *Run) Now() time.Time {
	r.readings++
	return r.world.Time.UTC().Add(time.Duration(max(0, r.readings-stillReadings)) * time.Millisecond)
}

// Random returns a number from 0 up to 1. Every other random number must come from it.
func (r *Run) Random() float64 { return r.random.Float64() }

// RandomBytes returns n random bytes.
func (r *Run) RandomBytes(n int) []byte {
	b := make([]byte, n)
	_, _ = r.source.Read(b) // never fails
	r.draw(Draw{Value: string(b)})
	return b
}

// RandomNumber stands for a whole number in a range. It is a marker of seven
// digits whatever the range, so that it can be told wherever it ends up.
func (r *Run) RandomNumber(least, most int64) int64 {
	const smallest = 1_000_000
	number := smallest + r.random.Int64N(9*smallest)
	r.draw(Draw{Value: strconv.FormatInt(number, 10), Least: least, Most: most})
	return number
}

// UUID returns a random UUID in lower case.
func (r *Run) UUID() string {
	var b [16]byte
	_, _ = r.source.Read(b[:]) // never fails
	id := uuid.V4(b)
	r.draw(Draw{IsUUID: true, Value: id})
	return id
}

func (r *Run) draw(d Draw) {
	if len(r.result.Draws) < maxOperations {
		r.result.Draws = append(r.result.Draws, d)
	}
}
