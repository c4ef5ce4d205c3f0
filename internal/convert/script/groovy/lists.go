package groovy

import (
	"cmp"
	"math/bits"
	"slices"
	"strings"

	"sigpost/internal/convert/script/groovy/syntax"
)

// order is how a map or a set goes through its keys.
type order int

const (
	inserted order = iota
	sorted
	hashed
)

// list is a List, a Set or an array.
type list struct {
	items []value
	// element is the type of an array's items, and empty for the others.
	element string
	isSet   bool
	order   order
	// comparator orders a sorted set, if it is not nil.
	comparator value
}

func listOf(items []value) *list { return &list{items: slices.Clone(items)} }

func listOfTexts(texts []string) *list {
	l := &list{items: make([]value, len(texts))}
	for i, text := range texts {
		l.items[i] = text
	}
	return l
}

// arranged returns keys in the order of a TreeMap or a HashMap. A signature over a
// HashMap depends on its buckets.
func arranged[T any](m *machine, items []T, key func(T) value, by order, comparator value) []T {
	m.reserveItems(len(items))
	items = slices.Clone(items)
	switch by {
	case sorted:
		compare := m.ordering(comparator)
		slices.SortStableFunc(items, func(a, b T) int { return compare(key(a), key(b)) })
	case hashed:
		buckets := max(16, uint32(1)<<bits.Len(uint(max(0, (4*len(items)+2)/3-1))))
		bucket := func(item T) uint32 {
			m.spend(1)
			hash := uint32(m.hashCode(key(item)))
			return (hash ^ hash>>16) % buckets
		}
		slices.SortStableFunc(items, func(a, b T) int { return cmp.Compare(bucket(a), bucket(b)) })
	}
	return items
}

func (l *list) all(m *machine) []value {
	return arranged(m, l.items, func(v value) value { return v }, l.order, l.comparator)
}

// like returns a collection of the same kind with other items. For an array it is a list.
func (l *list) like(m *machine, items []value) *list {
	other := &list{isSet: l.isSet, order: l.order, comparator: l.comparator}
	other.add(m, items...)
	return other
}

func (l *list) add(m *machine, items ...value) bool {
	before := len(l.items)
	if l.element != "" {
		m.throw("UnsupportedOperationException", "an array cannot grow")
	}
	if before+len(items) > maxItems {
		m.reserve(maxText + 1)
	}
	m.spend(len(items))
	for _, item := range items {
		if !l.isSet || m.indexOf(l.items, item) < 0 {
			l.items = append(l.items, item)
		}
	}
	return len(l.items) > before
}

func (l *list) className() string {
	switch {
	case l.element != "":
		return l.element + "[]"
	case l.isSet:
		return "Set"
	}
	return "ArrayList"
}

func (l *list) property(m *machine, name string) value {
	switch {
	case name == "length" && l.element != "":
		return int32(len(l.items))
	case name == "class" || name == "empty":
		return unknown
	}
	defer m.enter()()
	values := &list{}
	for _, item := range l.all(m) {
		if item != nil {
			values.add(m, m.property(item, name))
		}
	}
	return values
}

func (l *list) invoke(c *call) value {
	switch c.name {
	case "size":
		return int32(len(l.items))
	case "get":
		c.checkRange(c.int(0), c.int(0)+1, len(l.items))
		return l.items[c.int(0)]
	case "getAt":
		return l.at(c)
	case "putAt", "set":
		return l.put(c)
	case "clone":
		copied := *l
		copied.items = c.items(l)
		return &copied
	case "toString":
		if l.element == "char" {
			return c.textOf(l)
		}
	case "plus":
		joined := l.like(c.machine, append(c.items(l), c.several(0)...))
		joined.element = l.element
		return joined
	}
	if result := l.change(c); result != unknown {
		return result
	}
	if l.element == "byte" || l.element == "Byte" {
		if result := c.onBytes(l); result != unknown {
			return result
		}
	}
	return c.onItems(l)
}

// several reads a collection as its items, and anything else as one.
func (c *call) several(i int) []value {
	switch v := c.arg(i).(type) {
	case *list, *span:
		return c.items(v)
	}
	return []value{c.arg(i)}
}

func (l *list) at(c *call) value {
	if is[string](c.peek(0)) {
		return unknown
	}
	items := l.items
	if l.order != inserted {
		items = l.all(c.machine)
	}
	positions := c.positions(c.arg(0), len(items))
	isOne := rankOf(c.arg(0)) != notNumber
	if isOne && positions[0] >= len(items) && l.element == "" {
		return nil
	}
	chosen := &list{}
	for _, at := range positions {
		c.checkRange(at, at+1, len(items))
		chosen.items = append(chosen.items, items[at])
	}
	if isOne {
		return chosen.items[0]
	}
	return chosen
}

// positions returns the places that an index, a range or a list of them selects.
func (m *machine) positions(index value, size int) []int {
	fromEnd := func(n int64) int64 {
		if n < 0 {
			return n + int64(size)
		}
		return n
	}
	var places []int
	switch index := index.(type) {
	case *span:
		resolved := &span{from: fromEnd(index.from), to: fromEnd(index.to), isExclusive: index.isExclusive}
		for _, n := range resolved.all(m) {
			places = append(places, int(m.toLong(n)))
		}
	case *list:
		defer m.enter()()
		for _, item := range index.items {
			places = append(places, m.positions(item, size)...)
		}
	default:
		places = append(places, int(fromEnd(int64(int32(m.toLong(index))))))
	}
	return places
}

func (l *list) put(c *call) value {
	at := c.positions(c.long(0), len(l.items))[0]
	for c.name == "putAt" && l.element == "" && at >= len(l.items) {
		l.add(c.machine, nil)
		c.spend(1)
	}
	c.checkRange(at, at+1, len(l.items))
	before := l.items[at]
	l.items[at] = c.coerce(c.arg(1), syntax.Type{Name: l.element})
	return before
}

func (l *list) change(c *call) value {
	switch c.name {
	case "add", "addAll", "push":
		more := []value{c.arg(len(c.args) - 1)}
		if c.name == "addAll" {
			more = c.several(len(c.args) - 1)
		}
		if !c.has(1) {
			return l.add(c.machine, more...)
		}
		c.checkRange(c.int(0), c.int(0), len(l.items))
		c.reserveItems(len(l.items) + len(more))
		l.items = slices.Insert(l.items, c.int(0), more...)
		return true
	case "leftShift":
		l.add(c.machine, c.arg(0))
		return l
	case "remove", "removeAt", "removeElement":
		return l.remove(c)
	case "pop", "removeLast":
		return c.method(l, "removeAt", int32(len(l.items)-1))
	case "removeAll", "removeIf", "retainAll":
		before := len(l.items)
		l.items = slices.DeleteFunc(c.items(l), func(item value) bool { return c.isCase(c.arg(0), item) != (c.name == "retainAll") })
		return c.ignore(len(l.items) < before)
	case "clear":
		l.items = nil
		return nil
	case "sort", "unique":
		mutates := !l.isSet
		if is[bool](c.peek(0)) {
			mutates = c.flag(0)
		}
		result := c.reordered(c.items(l))
		if !mutates {
			return listOf(result)
		}
		l.items = result
		return l
	}
	return unknown
}

func (l *list) remove(c *call) value {
	c.reserveItems(len(l.items))
	if is[int32](c.arg(0)) && !l.isSet && c.name != "removeElement" {
		c.checkRange(c.int(0), c.int(0)+1, len(l.items))
		removed := l.items[c.int(0)]
		l.items = slices.Delete(l.items, c.int(0), c.int(0)+1)
		return removed
	}
	at := c.indexOf(l.all(c.machine), c.arg(0))
	if at >= 0 {
		l.items = slices.Delete(l.all(c.machine), at, at+1)
	}
	return at >= 0
}

// reordered sorts, or drops repeats, by the last argument if that is a closure or a comparator.
func (c *call) reordered(items []value) []value {
	var by value
	if last := len(c.args) - 1; last >= 0 && !is[bool](c.peek(last)) {
		by = c.arg(last)
	}
	compare := c.ordering(by)
	if !strings.Contains(strings.ToLower(c.name), "unique") && c.name != "distinct" {
		slices.SortStableFunc(items, compare)
		return items
	}
	var kept []value
	for _, item := range items {
		c.spend(len(kept))
		if !slices.ContainsFunc(kept, func(old value) bool { return by == nil && c.equal(old, item) || by != nil && compare(old, item) == 0 }) {
			kept = append(kept, item)
		}
	}
	return kept
}

// span is a range of whole numbers or of characters.
type span struct {
	from, to              int64
	isExclusive, isLetter bool
}

func (m *machine) newSpan(from, to value, isExclusive bool) value {
	if rankOf(from) > rankBig || from == nil || to == nil {
		m.lacks("a range of %s", typeName(from))
	}
	return &span{m.toLong(asCharacter(from)), m.toLong(asCharacter(to)), isExclusive, is[string](from)}
}

func (s *span) all(m *machine) []value {
	step := int64(cmp.Compare(s.to, s.from))
	count := int(min(uint64((s.to-s.from)*step), maxItems+1))
	if !s.isExclusive {
		count++
	}
	m.reserveItems(count)
	items := make([]value, count)
	for i := range items {
		switch n := s.from + int64(i)*step; {
		case s.isLetter:
			items[i] = string(rune(n))
		case n == int64(int32(n)):
			items[i] = int32(n)
		default:
			items[i] = n
		}
	}
	return items
}

func (s *span) className() string { return "IntRange" }

func (s *span) invoke(c *call) value {
	switch c.name {
	case "toString":
		if !s.isLetter && !s.isExclusive {
			return c.show(s.from) + ".." + c.show(s.to)
		}
	case "step":
		var chosen []value
		for group := range slices.Chunk(s.all(c.machine), max(1, c.int(0))) {
			chosen = append(chosen, group[0])
		}
		if c.has(1) {
			return c.method(listOf(chosen), "each", c.arg(1))
		}
		return listOf(chosen)
	}
	return listOf(s.all(c.machine)).invoke(c)
}

// iterator goes through items once.
type iterator struct{ items []value }

func (i *iterator) all(*machine) []value { return slices.Clone(i.items) }

func (i *iterator) className() string { return "Iterator" }

func (i *iterator) invoke(c *call) value {
	switch c.name {
	case "hasNext", "hasMoreElements", "hasMoreTokens":
		return len(i.items) > 0
	case "next", "nextElement", "nextToken":
		if len(i.items) == 0 {
			c.throw("NoSuchElementException", "")
		}
		item := i.items[0]
		i.items = i.items[1:]
		return item
	}
	return c.onItems(i)
}
