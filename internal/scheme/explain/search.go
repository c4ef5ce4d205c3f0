package explain

import (
	"container/heap"
	"encoding/binary"
	"slices"
	"strings"
)

// maxStates bounds one search. A text that needs more counts as unexplained.
const maxStates = 60_000

// token is one byte of fixed text, a known value or a result.
type token struct {
	fixed  string
	term   *Term
	result *result

	// present says, by shape, whether the token is in the text. A shape in which
	// its value is empty is not listed, since it makes no difference there.
	present map[int]bool
	// done holds the operation that a result is, in each observation that has it.
	done map[*Observation]int
	when string
}

// length returns how much of a sample's text the token is at a place, or -1.
func (t *token) length(s sample, place int) int {
	value, ok := t.fixed, true
	switch {
	case t.result != nil:
		if _, length := t.result.at(s, place); length > 0 {
			return length
		}
		return -1
	case t.term != nil:
		value, ok = t.term.Value(s.Observation)
	}
	if !ok || !strings.HasPrefix(s.text[place:], value) {
		return -1
	}
	return len(value)
}

// advance returns the places after the token in every sample, or nil.
func (t *token) advance(samples []sample, places []int) []int {
	var next []int
	for i, s := range samples {
		length := t.length(s, places[i])
		if length < 0 {
			return nil
		}
		if next == nil {
			next = slices.Clone(places)
		}
		next[i] += length
	}
	return next
}

// edit is one move in fitting a row of tokens to samples.
type edit int

const (
	keep edit = iota
	skip
	insert
)

// state is a point in the search, and the cheapest way to it.
type state struct {
	// next is the first token of the row that has not been kept or skipped.
	next   int
	places []int
	cost   int
	// order breaks ties, so that the same samples always get the same answer.
	order int

	previous *state
	edit     edit
	token    *token
}

func (s *state) key() string {
	key := binary.AppendUvarint([]byte{byte(s.edit)}, uint64(s.next))
	for _, place := range s.places {
		key = binary.AppendUvarint(key, uint64(place))
	}
	return string(key)
}

type frontier []*state

func (f frontier) Len() int      { return len(f) }
func (f frontier) Swap(i, j int) { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(s any)   { *f = append(*f, s.(*state)) }

func (f frontier) Less(i, j int) bool {
	return f[i].cost < f[j].cost || f[i].cost == f[j].cost && f[i].order < f[j].order
}

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}

// search finds the cheapest edits that make a row of tokens give every sample.
// With an empty row, that is the cheapest explanation of the samples.
type search struct {
	row     []*token
	samples []sample
	choices []choice
	waiting frontier
	pushed  int
}

// choice is a token that may be inserted.
type choice struct {
	*token
	cost int
}

// run returns the edits in order, or false.
func (s *search) run() ([]*state, bool) {
	s.waiting = frontier{{places: make([]int, len(s.samples))}}
	visited := map[string]bool{}
	for len(s.waiting) > 0 && len(visited) < maxStates {
		at := heap.Pop(&s.waiting).(*state)
		key := at.key()
		if visited[key] {
			continue
		}
		visited[key] = true
		if s.isEnd(at) {
			return at.path(), true
		}
		s.expand(at)
	}
	return nil, false
}

func (s *search) isEnd(at *state) bool {
	for i, sample := range s.samples {
		if at.places[i] < len(sample.text) {
			return false
		}
	}
	return at.next == len(s.row)
}

func (s *state) path() []*state {
	var path []*state
	for at := s; at.previous != nil; at = at.previous {
		path = append(path, at)
	}
	slices.Reverse(path)
	return path
}

func (s *search) expand(at *state) {
	if at.next < len(s.row) {
		t := s.row[at.next]
		s.push(at, keep, t, t.advance(s.samples, at.places), 0)
		s.push(at, skip, t, at.places, 1)
	}
	for _, c := range s.choices {
		if places := c.advance(s.samples, at.places); !slices.Equal(places, at.places) {
			s.push(at, insert, c.token, places, c.cost)
		}
	}
	if first := s.samples[0]; at.places[0] < len(first.text) {
		fixed := &token{fixed: first.text[at.places[0]:][:1]}
		s.push(at, insert, fixed, fixed.advance(s.samples, at.places), byteCost)
	}
}

func (s *search) push(from *state, e edit, t *token, places []int, cost int) {
	if places == nil {
		return
	}
	s.pushed++
	to := &state{
		next:     from.next,
		places:   places,
		cost:     from.cost + cost,
		order:    s.pushed,
		previous: from,
		edit:     e,
		token:    t,
	}
	if e != insert {
		to.next++
	}
	if e != keep && e != from.edit && len(s.row) > 0 {
		to.cost += branchCost
	}
	heap.Push(&s.waiting, to)
}
