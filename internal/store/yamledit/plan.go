package yamledit

import (
	"slices"

	"go.yaml.in/yaml/v3"
)

// step is one entry of a mapping or a sequence once it is edited.
type step struct {
	// from is the index of the user's entry that this one continues, or -1.
	from int
	// key is set for a mapping's entry that is new or renamed.
	key           *yaml.Node
	before, after *yaml.Node
}

func (s step) unchanged() bool { return s.from >= 0 && s.key == nil && Equal(s.before, s.after) }

// plan lists the entries that the user's mapping or sequence must end up with.
func (e *editor) plan(user, before, after *yaml.Node) []step {
	if before == nil || before.Kind != user.Kind || user.Kind == yaml.SequenceNode && len(before.Content) != len(user.Content) {
		before = user
	}
	if user.Kind == yaml.SequenceNode {
		return planSequence(before.Content, after.Content)
	}
	return planMapping(index(user), index(before), index(after), e.strict && user != e.top)
}

// planSequence follows items that moved, and takes one that differs for an
// edit of the item that was in its place.
func planSequence(before, after []*yaml.Node) []step {
	places := make(map[string][]int, len(before))
	for i, item := range before {
		id := fingerprint(item)
		places[id] = append(places[id], i)
	}
	steps, used := make([]step, len(after)), make([]bool, len(before))
	for i, item := range after {
		steps[i] = step{from: -1, after: item}
		if id := fingerprint(item); len(places[id]) > 0 {
			from := places[id][0]
			places[id], used[from] = places[id][1:], true
			steps[i].from, steps[i].before = from, before[from]
		}
	}
	next := 0
	for i := range steps {
		if steps[i].from < 0 && next < len(before) && !used[next] {
			steps[i].from, steps[i].before, used[next] = next, before[next], true
		}
		if steps[i].from >= 0 {
			next = steps[i].from + 1
		}
	}
	return steps
}

type mapping struct {
	keys     []*yaml.Node
	values   map[string]*yaml.Node
	position map[string]int
}

func index(node *yaml.Node) mapping {
	m := mapping{values: map[string]*yaml.Node{}, position: map[string]int{}}
	for pair := range slices.Chunk(node.Content, 2) {
		m.position[pair[0].Value], m.values[pair[0].Value] = len(m.keys), pair[1]
		m.keys = append(m.keys, pair[0])
	}
	return m
}

// shared returns the keys that other has too, in m's order.
func (m mapping) shared(other mapping) []string {
	var names []string
	for _, key := range m.keys {
		if other.values[key.Value] != nil {
			names = append(names, key.Value)
		}
	}
	return names
}

func planMapping(user, before, after mapping, strict bool) []step {
	var steps []step
	var names []string
	for i, key := range user.keys {
		name := key.Value
		s := step{from: i, before: before.values[name], after: after.values[name]}
		if s.after == nil && s.before != nil {
			if s.key = renamed(name, user, before, after); s.key == nil {
				continue
			}
			name, s.after = s.key.Value, s.before
		}
		// A key in neither version spells out a default, such as `disabled: false`.
		if s.after != nil || !strict {
			steps, names = append(steps, s), append(names, name)
		}
	}
	at := 0
	for _, key := range after.keys {
		was, value := before.values[key.Value], after.values[key.Value]
		if i := slices.Index(names, key.Value); i >= 0 {
			at = max(at, i+1)
		} else if strict || !Equal(was, value) { // else it is a default that the user left out
			steps = slices.Insert(steps, at, step{from: -1, key: key, after: value})
			names = slices.Insert(names, at, key.Value)
			at++
		}
	}
	if !slices.Equal(before.shared(after), after.shared(before)) { // the edit itself moved keys
		rank := make(map[*yaml.Node]int, len(steps))
		for i, s := range steps {
			rank[s.after] = after.position[names[i]]
		}
		slices.SortStableFunc(steps, func(a, b step) int { return rank[a.after] - rank[b.after] })
	}
	return steps
}

// renamed returns the new key that has the place and the value of a removed one.
func renamed(name string, user, before, after mapping) *yaml.Node {
	i := before.position[name]
	if i >= len(after.keys) {
		return nil
	}
	key := after.keys[i]
	if user.values[key.Value] != nil || before.values[key.Value] != nil || !Equal(before.values[name], after.values[key.Value]) {
		return nil
	}
	return key
}
