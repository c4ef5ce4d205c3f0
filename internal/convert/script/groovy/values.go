package groovy

import (
	"cmp"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// iterable is an object that a loop can go through.
type iterable interface {
	all(m *machine) []value
}

// items returns what a loop over v goes through.
func (m *machine) items(v value) []value {
	var all []value
	switch v := v.(type) {
	case nil:
	case *responsePart:
		m.lacks(dependsOnResponse)
	case iterable:
		all = v.all(m)
	case string:
		m.reserveItems(len(v))
		for _, r := range v {
			all = append(all, string(r))
		}
	default:
		all = []value{v}
	}
	m.reserveItems(len(all))
	return all
}

func (m *machine) truth(v value) bool {
	switch v := v.(type) {
	case nil:
		return false
	case bool:
		return v
	case string:
		return v != ""
	case *builder:
		return len(v.text) > 0
	case *matcher:
		return m.find(v)
	case iterable:
		return len(v.all(m)) > 0
	case *responsePart:
		m.lacks(dependsOnResponse)
	case object:
		return true
	}
	return m.toDouble(v) != 0
}

// show is Groovy's toString.
func (m *machine) show(v value) string {
	switch v := v.(type) {
	case nil:
		return "null"
	case string:
		return v
	case bool:
		return strconv.FormatBool(v)
	case char:
		return string(rune(v))
	case *big.Int:
		m.spend(v.BitLen())
		return v.String()
	case decimal:
		m.spend(v.unscaled.BitLen())
		return v.String()
	case float64:
		return showDouble(v)
	case object:
		defer m.enter()()
		if text, ok := m.ask(v, "toString", nil).(string); ok {
			return text
		}
		return v.className() + "@1b6d3586" // Java shows an address
	}
	return strconv.FormatInt(m.toLong(v), 10)
}

func (m *machine) join(items []value, separator string) string {
	texts := make([]string, len(items))
	size := 0
	for i, item := range items {
		texts[i] = m.show(item)
		size += len(texts[i]) + len(separator)
		if size > maxText {
			break
		}
	}
	m.reserve(size)
	m.spend(len(items))
	return strings.Join(texts, separator)
}

// asNumbers reports whether two values compare as numbers, and returns those.
func asNumbers(a, b value) (x, y value, ok bool) {
	if rankOf(a) != notNumber {
		b = asCharacter(b)
	} else if rankOf(b) != notNumber {
		a = asCharacter(a)
	}
	return a, b, rankOf(a) != notNumber && rankOf(b) != notNumber
}

// equal is Groovy's ==.
func (m *machine) equal(a, b value) bool {
	if x, y, ok := asNumbers(a, b); ok {
		return m.compareNumbers(x, y) == 0
	}
	if is[*responsePart](a) || is[*responsePart](b) {
		m.lacks(dependsOnResponse)
	}
	if a == nil || b == nil {
		return a == b
	}
	defer m.enter()()
	switch a := a.(type) {
	case *list, *span:
		return (is[*list](b) || is[*span](b)) && m.equalItems(a, b)
	case *dict:
		other, ok := b.(*dict)
		return ok && len(a.list) == len(other.list) && !slices.ContainsFunc(a.list, func(e *entry) bool {
			match := m.entryOf(other, e.key)
			return match == nil || !m.equal(e.value, match.value)
		})
	case *moment:
		return is[*moment](b) && m.compare(a, b) == 0
	case *xmlNodes:
		return m.show(a) == m.show(b)
	case *fixed, libraryName:
		return typeName(a) == typeName(b) && lastName(m.show(a)) == lastName(m.show(b))
	case *instance:
		if result, ok := m.ask(a, "equals", []value{b}).(bool); ok {
			return result
		}
	case string:
		m.reserve(len(a))
		if is[*xmlNodes](b) {
			return a == m.show(b)
		}
	}
	return a == b
}

func lastName(path string) string { return path[strings.LastIndexAny(path, ". ")+1:] }

func (m *machine) equalItems(a, b value) bool {
	x := m.items(a)
	y := m.items(b)
	if set, ok := a.(*list); ok && set.isSet {
		return len(x) == len(y) && !slices.ContainsFunc(x, func(item value) bool { return m.indexOf(y, item) < 0 })
	}
	return slices.EqualFunc(x, y, m.equal)
}

func (m *machine) indexOf(items []value, wanted value) int {
	m.spend(len(items))
	return slices.IndexFunc(items, func(item value) bool { return m.equal(item, wanted) })
}

// compare is Groovy's <=>, but gives Java's difference for strings.
func (m *machine) compare(a, b value) int {
	m.spend(1)
	if x, y, ok := asNumbers(a, b); ok {
		return m.compareNumbers(x, y)
	}
	switch {
	case a == nil && b == nil:
		return 0
	case a == nil:
		return -1
	case b == nil:
		return 1
	case is[*instance](a) && m.choose(a.(*instance).class.Methods, "compareTo", []value{b}) != nil:
		return int(m.toLong(m.method(a, "compareTo", b)))
	case is[*moment](a) && is[*moment](b):
		return a.(*moment).Compare(b.(*moment).Time)
	case is[string](a) && is[string](b), is[bool](a) && is[bool](b):
		m.reserve(len(m.show(a)) + len(m.show(b)))
		return compareText(m.show(a), m.show(b))
	}
	m.lacks("comparing %s with %s", typeName(a), typeName(b))
	return 0
}

func compareText(a, b string) int {
	x := units(a)
	y := units(b)
	for i := range min(len(x), len(y)) {
		if x[i] != y[i] {
			return int(x[i]) - int(y[i])
		}
	}
	return len(x) - len(y)
}

// ordering turns a comparator, or a closure that gives a key, into a function.
func (m *machine) ordering(by value) func(a, b value) int {
	key, isClosure := by.(*closure)
	switch {
	case by == nil:
		return m.compare
	case isClosure && key.code != nil && key.arity() == 1:
		return func(a, b value) int { return m.compare(m.callClosure(key, a), m.callClosure(key, b)) }
	}
	return func(a, b value) int { return cmp.Compare(m.toDouble(m.method(by, "compare", a, b)), 0) }
}

func (m *machine) hashCode(v value) int32 {
	switch v := v.(type) {
	case nil:
		return 0
	case string:
		m.reserve(len(v))
		var hash int32
		for _, unit := range units(v) {
			hash = 31*hash + int32(unit)
		}
		return hash
	case int8, int32, char:
		return int32(m.toLong(v))
	case int64:
		return int32(v ^ v>>32)
	}
	m.lacks("the hash code of %s", typeName(v))
	return 0
}
