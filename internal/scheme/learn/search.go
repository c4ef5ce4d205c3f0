package learn

import (
	"cmp"
	"context"
	"fmt"
	"hash"
	"maps"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"sigpost/internal/text/phrase"
)

// The search tries every text of up to quickParts parts before any longer one
// that is not very usual. Within each stage the usual forms come first.
const (
	quickParts = 4
	mostParts  = 6
)

// dearest is the most that a job of so many parts may cost. It keeps the search of
// four parts to a few seconds, and that of five to half a minute.
func dearest(parts int) int { return [...]int{0, 40, 40, 32, 22, 17, 9}[parts] }

// selection is some parts, in no order.
type selection struct {
	values    []string
	cost      int
	hasSecret bool
	hasEmpty  bool
}

// layout is a way to join parts and to sign the result.
type layout struct {
	separator, end string
	seal           seal
	cost           int
}

// job is every order of a selection, in one layout.
type job struct {
	*selection
	*layout
}

func (j job) cost() int {
	cost := j.selection.cost + j.layout.cost
	if j.hasSecret && j.seal.key != nil {
		cost += 3
	}
	return cost
}

func (j job) isWorthTrying() bool {
	isRedundant := j.hasEmpty && j.separator == "" || len(j.values) == 1 && j.separator != j.end
	return (j.hasSecret || j.seal.key != nil) && !isRedundant && j.cost() <= dearest(len(j.values))
}

// turn says when a job is tried: the short texts first, and the cheap among them first.
func (j job) turn() int {
	const later, veryUsual = 1000, 3
	turn := j.cost() + 2*len(j.values)
	if len(j.values) > quickParts && j.cost() > veryUsual {
		turn += later
	}
	return turn
}

func (j job) size() int64 {
	return [...]int64{1, 1, 2, 6, 24, 120, 720}[len(j.values)]
}

// selections lists the ways to take at most one form from each group.
func (e *example) selections(most int) []*selection {
	type option struct {
		value string
		cost  int
	}
	groups := e.groups()
	options := make([][]option, len(groups))
	for i, g := range groups {
		for _, f := range g.forms {
			value, ok := f.in(e)
			isNew := !slices.ContainsFunc(options[i], func(o option) bool { return o.value == value })
			if ok && isNew && f.cost < rare && (value != "" || g.name == "body" || g.name == "query" || g.name == "content type") {
				options[i] = append(options[i], option{value, f.cost})
			}
		}
	}
	var all []*selection
	var extend func(next int, s selection)
	extend = func(next int, s selection) {
		if s.cost > dearest(max(1, len(s.values))) {
			return
		}
		if next == len(groups) {
			if len(s.values) > 0 {
				all = append(all, &s)
			}
			return
		}
		without := s
		without.cost += groups[next].expected
		extend(next+1, without)
		for _, o := range options[next] {
			if len(s.values) < most && !slices.Contains(s.values, o.value) {
				extend(next+1, selection{
					values:    append(slices.Clip(s.values), o.value),
					cost:      s.cost + o.cost,
					hasSecret: groups[next].name == SecretName,
					hasEmpty:  s.hasEmpty || o.value == "",
				})
			}
		}
	}
	extend(0, selection{})
	return all
}

// layoutsFor lists the layouts that could give one of the example's likelier signatures.
func (e *example) layoutsFor(all []seal) []*layout {
	var list []*layout
	for _, s := range all {
		at := slices.IndexFunc(e.signatures, func(candidate signature) bool { return len(candidate.bytes) == s.digest.Size() })
		if at < 0 || e.signatures[at].rank > e.signatures[0].rank+1 {
			continue
		}
		cost := min(at, 1) * 4
		if s.key != nil {
			cost += s.key.cost
		}
		for i, separator := range separators() {
			list = append(list, &layout{separator: separator, seal: s, cost: cost + [...]int{0, 0, 1, 1, 1, 1, 3, 3, 3, 5, 5, 5, 5, 5}[i]})
		}
		list = append(list, &layout{separator: "\n", end: "\n", seal: s, cost: cost + 1})
	}
	return list
}

// search looks for the text that an example's signature covers, with one of some
// seals, or with any that is usual.
func (l *learner) search(ctx context.Context, e *example, only []seal, most int) (found bool, err error) {
	if only == nil {
		only = seals(l.Secret, false)
	}
	layouts := e.layoutsFor(only)
	s := &searcher{example: e}
	stages := map[int][]job{}
	for _, parts := range e.selections(cmp.Or(most, mostParts)) {
		for _, way := range layouts {
			if j := (job{parts, way}); j.isWorthTrying() {
				stages[j.turn()] = append(stages[j.turn()], j)
				s.total += j.size()
			}
		}
	}
	var jobs []job
	for _, turn := range slices.Sorted(maps.Keys(stages)) {
		jobs = append(jobs, stages[turn]...)
	}

	limited, stop := context.WithTimeout(ctx, TimeLimit)
	defer stop()
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() { s.work(limited, jobs, stop) })
	}
	s.report(&workers, l.Progress)
	l.tried += s.tried.Load()
	if s.found != nil {
		return e.solve(s.text, s.found.seal), nil
	}
	return false, ctx.Err()
}

type searcher struct {
	*example
	total        int64
	next, tried  atomic.Int64
	longestParts atomic.Int64

	once  sync.Once
	found *layout
	text  string
}

// report waits for the workers, and tells their progress meanwhile.
func (s *searcher) report(workers *sync.WaitGroup, progress func(Progress)) {
	done := make(chan struct{})
	go func() {
		workers.Wait()
		close(done)
	}()
	ticker := time.NewTicker(200 * time.Millisecond)
	defer ticker.Stop()
	for {
		select {
		case <-done:
			return
		case <-ticker.C:
			if progress != nil {
				progress(Progress{Parts: int(s.longestParts.Load()), Tried: s.tried.Load(), Total: s.total})
			}
		}
	}
}

func (s *searcher) work(ctx context.Context, jobs []job, stop func()) {
	w := &worker{signatures: s.signatures}
	hashers := map[seal]hash.Hash{}
	for ctx.Err() == nil {
		at := s.next.Add(1) - 1
		if at >= int64(len(jobs)) {
			return
		}
		w.job = jobs[at]
		if hashers[w.seal] == nil {
			hashers[w.seal] = w.seal.hasher()
		}
		w.hasher = hashers[w.seal]
		if parts := int64(len(w.values)); parts > s.longestParts.Load() {
			s.longestParts.Store(parts)
		}
		w.text = w.text[:0]
		isFound := w.arrange(0, len(w.values))
		s.tried.Add(w.size())
		if isFound {
			s.once.Do(func() {
				s.found = w.layout
				s.text = string(w.text)
			})
			stop()
		}
	}
}

type worker struct {
	job
	signatures []signature
	hasher     hash.Hash
	text, sum  []byte
}

// arrange tries each order of the parts that are not used yet, after the text so far.
func (w *worker) arrange(used uint, left int) bool {
	if left == 0 {
		w.hasher.Reset()
		w.hasher.Write(w.text)
		w.sum = w.hasher.Sum(w.sum[:0])
		for i := range w.signatures {
			if w.signatures[i].bytes == string(w.sum) {
				return true
			}
		}
		return false
	}
	after := w.separator
	if left == 1 {
		after = w.end
	}
	length := len(w.text)
	for i, value := range w.values {
		if used&(1<<i) == 0 {
			w.text = append(append(w.text[:length], value...), after...)
			if w.arrange(used|1<<i, left-1) {
				return true
			}
		}
	}
	return false
}

func (l *learner) nothingFits(e *example) error {
	var names, marks []string
	for _, g := range e.groups() {
		names = append(names, g.name)
	}
	for _, separator := range separators()[1:] {
		marks = append(marks, fmt.Sprintf("%q", separator))
	}
	tried := append(e.describeSeals(seals(l.Secret, false)),
		"The parts, in any order and in their usual forms: "+strings.Join(names, ", ")+".",
		"Between them: nothing, "+strings.Join(marks, " ")+".",
		fmt.Sprintf("In all, %s of up to %d parts.", phrase.Count(int(l.tried), "text"), cmp.Or(l.MostParts, mostParts)),
		"Check the secret. If it is right, the text has fixed words or more parts: give the canonical string that the vendor prints.",
	)
	return &NoFitError{Reason: "no usual form gives the signature of " + l.Examples[e.index].Name, Tried: tried}
}

// describeSeals says what was taken for the signature, and how it was computed.
func (e *example) describeSeals(all []seal) []string {
	var places, hashes, keys []string
	add := func(list *[]string, text string) {
		if !slices.Contains(*list, text) {
			*list = append(*list, text)
		}
	}
	for _, candidate := range e.signatures {
		add(&places, candidate.String())
		for _, s := range all {
			if s.digest.Size() == len(candidate.bytes) && s.key != nil {
				add(&hashes, s.digest.String())
				add(&keys, s.key.about)
			}
		}
	}
	return []string{
		"The signature: " + strings.Join(places, " or ") + ".",
		"The hash: " + strings.Join(hashes, " or ") + ", as an HMAC or with the secret in the text.",
		"The key: the secret " + strings.Join(keys, ", ") + ".",
	}
}
