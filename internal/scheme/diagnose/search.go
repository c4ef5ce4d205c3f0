package diagnose

import (
	"context"
	"crypto/subtle"
	"hash/maphash"
	"slices"
	"time"

	"sigpost/internal/secret/taint"
)

// Work is counted in bytes computed, so that the outcome is the same on a busy
// machine. The single mistakes fit for a body of 1 MB, and pairs for some 10 kB.
const (
	singlesAllowance = 768 << 20
	pairsAllowance   = 192 << 20
	guessAllowance   = 250 * time.Millisecond
	// nodeCost is what any node costs, whatever its size.
	nodeCost = 128
	// Values above smallValue are remembered only until cacheSize is used up.
	smallValue = 1 << 10
	cacheSize  = 24 << 20
)

// budget is shared by all the searches for one report.
type budget struct {
	ctx context.Context
	// singles and pairs are the work that is left; cache is the memory.
	singles, pairs, cache int
	// guesses is the time that is left for checking guesses against a public key.
	guesses time.Duration
	// cutSingles and cutPairs record that a search was stopped for lack of it.
	cutSingles, cutPairs bool
}

func newBudget(ctx context.Context) *budget {
	return &budget{ctx: ctx, singles: singlesAllowance, pairs: pairsAllowance, cache: cacheSize, guesses: guessAllowance}
}

// search looks for the mistakes that give root a value that matches.
type search struct {
	*budget
	graph *graph
	root  *node
	keyCheck
	list func() []*mistake

	mistakes []*mistake
	// trials are the mistakes that change the root, each in a way of its own.
	trials []*trial
	// spent is the work since it was last charged, and failed is set when a
	// function has refused its input.
	spent  int
	failed bool
	// both holds the values that two mistakes bear on, for the present pair.
	both    []taint.Text
	benches []bench
}

// bench is room to compute one node in, kept to save allocating it each time.
type bench struct {
	formula
	values []taint.Text
}

// trial is a mistake and what it makes of the nodes that it bears on.
type trial struct {
	*mistake
	touched []bool
	values  []taint.Text
}

func isAmong(value taint.Text, targets []taint.Text) bool {
	return slices.ContainsFunc(targets, func(target taint.Text) bool {
		return subtle.ConstantTimeCompare([]byte(target.Reveal()), []byte(value.Reveal())) == 1
	})
}

func (s *search) isTarget(value taint.Text) bool {
	if s.failed {
		return false
	}
	s.guesses -= s.cost
	s.spent += taint.Len(value)
	return s.matches(value)
}

// find tries exactly this many mistakes at once; call it for 0, 1 and 2 in turn.
func (s *search) find(count int) (mistakes []*mistake, found bool) {
	switch {
	case hasHole(s.root.value) || s.matches == nil:
		return nil, false
	case count == 0:
		found = s.isTarget(s.root.value)
	case count == 1:
		mistakes = s.findSingle()
	case s.cost > 0: // there will not be time for every pair
		mistakes = firstFound(s.findRare, s.findPair)
	default:
		mistakes = firstFound(s.findPair, s.findRare)
	}
	if !found && mistakes == nil {
		return nil, false
	}
	return slices.Concat(mistakes, s.given), true
}

func firstFound(first, second func() []*mistake) []*mistake {
	if mistakes := first(); mistakes != nil {
		return mistakes
	}
	return second()
}

// afford charges the work done so far, and reports whether to go on.
func (s *search) afford(left *int, cut *bool) bool {
	*left -= s.spent
	s.spent = 0
	s.failed = false
	exhausted := *left <= 0 || s.cost > 0 && s.guesses <= 0
	*cut = *cut || exhausted
	return !exhausted && s.ctx.Err() == nil
}

func (s *search) newTrial(m *mistake) *trial {
	s.spent += 16 * len(s.graph.nodes)
	return &trial{m, s.graph.reach(m), make([]taint.Text, len(s.graph.nodes))}
}

// findSingle also settles the trials. Of two mistakes that give the same bytes,
// the earlier in the list stands for both.
func (s *search) findSingle() []*mistake {
	if !s.afford(&s.singles, &s.cutSingles) {
		return nil
	}
	s.mistakes = s.list()
	s.benches = make([]bench, len(s.graph.nodes))
	seed := maphash.MakeSeed()
	seen := map[uint64]bool{maphash.String(seed, s.root.value.Reveal()): true}
	for _, m := range s.mistakes {
		if m.rare {
			continue
		}
		if !s.afford(&s.singles, &s.cutSingles) {
			break
		}
		t := s.newTrial(m)
		value := s.single(s.root, t)
		sum := maphash.String(seed, value.Reveal())
		if !seen[sum] && s.isTarget(value) {
			return []*mistake{m}
		}
		if !s.failed && (m.latent || !seen[sum]) {
			seen[sum] = true
			s.trials = append(s.trials, t)
		}
	}
	return nil
}

func (s *search) findPair() []*mistake {
	s.both = make([]taint.Text, len(s.graph.nodes))
	// The likelier mistakes come first, so their pairs are tried first too.
	for j, b := range s.trials {
		for _, a := range s.trials[:j] {
			if a.group != "" && a.group == b.group {
				continue
			}
			if !s.afford(&s.pairs, &s.cutPairs) {
				return nil
			}
			first, second := a, b
			if a.stage > b.stage {
				first, second = b, a
			}
			clear(s.both)
			s.spent += len(s.both)
			if s.isTarget(s.pair(s.root, first, second)) {
				return []*mistake{a.mistake, b.mistake}
			}
		}
	}
	return nil
}

func (s *search) findRare() []*mistake {
	for _, m := range s.mistakes {
		if !m.rare {
			continue
		}
		if !s.afford(&s.pairs, &s.cutPairs) {
			break
		}
		if s.isTarget(s.single(s.root, s.newTrial(m))) {
			return []*mistake{m}
		}
	}
	return nil
}

func (s *search) single(n *node, t *trial) taint.Text {
	if !t.touched[n.id] {
		return n.value
	}
	if known := t.values[n.id]; known != (taint.Text{}) {
		return known
	}
	value := s.compute(n, func(input *node) taint.Text { return s.single(input, t) }, t.mistake)
	size := taint.Len(value)
	if !s.failed && (size <= smallValue || size <= s.cache) {
		t.values[n.id] = value
		s.cache -= size
	}
	return value
}

func (s *search) pair(n *node, a, b *trial) taint.Text {
	switch {
	case !a.touched[n.id]:
		return s.single(n, b)
	case !b.touched[n.id]:
		return s.single(n, a)
	case s.both[n.id] == taint.Text{}:
		s.both[n.id] = s.compute(n, func(input *node) taint.Text { return s.pair(input, a, b) }, a.mistake, b.mistake)
	}
	return s.both[n.id]
}

// compute counts what functions read and changes write; joining costs little.
func (s *search) compute(n *node, valueOf func(*node) taint.Text, mistakes ...*mistake) taint.Text {
	const changeCost = 4 // reformatting a byte is slower than hashing it
	bench := &s.benches[n.id]
	bench.revise(n, mistakes...)
	bench.values = bench.values[:0]
	same := !n.stated && !slices.ContainsFunc(mistakes, func(m *mistake) bool { return m.edited(n) })
	size := 0
	for _, input := range bench.inputs {
		value := valueOf(input)
		bench.values = append(bench.values, value)
		same = same && value == input.value
		size += taint.Len(value)
	}
	s.spent += nodeCost
	if same {
		return n.value
	}
	value, err := bench.compute(bench.values, (*formula).joinBytes)
	s.spent += len(bench.after) * (changeCost*taint.Len(value) + nodeCost*taint.Count(value))
	if bench.fn != nil {
		s.spent += size
	}
	s.failed = s.failed || err != nil
	// A large value that came out unchanged need not be hashed again.
	if size := taint.Len(value); size > smallValue && size == taint.Len(n.value) && value.Reveal() == n.value.Reveal() {
		return n.value
	}
	return value
}
