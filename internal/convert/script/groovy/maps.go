package groovy

import (
	"fmt"
	"slices"
	"strings"
)

// dict is a Map.
type dict struct {
	list       []*entry
	index      map[value]*entry
	order      order
	comparator value
	// fallback makes the value of a key that has none, if it is not nil.
	fallback *closure
	// isMultiple marks SoapUI's StringToStringsMap, whose put adds to a list.
	isMultiple bool
}

type entry struct{ key, value value }

// keyOf returns what is the same for equal keys.
func (m *machine) keyOf(key value) value {
	switch key := key.(type) {
	case string:
		m.reserve(len(key))
	case *list, *dict, *fixed, *moment, decimal:
		return [2]string{typeName(key), m.show(key)}
	case fmt.Stringer:
		return [2]string{typeName(key), key.String()}
	}
	return key
}

func (m *machine) entryOf(d *dict, key value) *entry {
	if d.comparator == nil {
		return d.index[m.keyOf(key)]
	}
	compare := m.ordering(d.comparator)
	for _, e := range d.list {
		if compare(e.key, key) == 0 {
			return e
		}
	}
	return nil
}

func (m *machine) lookup(d *dict, key value) value {
	if e := m.entryOf(d, key); e != nil {
		return e.value
	}
	if d.fallback == nil {
		return nil
	}
	made := m.callClosure(d.fallback, key)
	m.put(d, key, made)
	return made
}

// put returns the value that the key had.
func (m *machine) put(d *dict, key, v value) value {
	m.spend(2)
	if d.isMultiple && !is[*list](v) {
		return m.method(m.method(d, "computeIfAbsent", key, &closure{native: func([]value) value { return &list{} }}), "add", v)
	}
	e := m.entryOf(d, key)
	if e == nil {
		if d.index == nil {
			d.index = map[value]*entry{}
		}
		e = &entry{key: key}
		d.index[m.keyOf(key)] = e
		d.list = append(d.list, e)
	}
	before := e.value
	e.value = v
	return before
}

func (m *machine) entries(d *dict) []*entry {
	return arranged(m, d.list, func(e *entry) value { return e.key }, d.order, d.comparator)
}

func (d *dict) all(m *machine) []value {
	var items []value
	for _, e := range m.entries(d) {
		items = append(items, e)
	}
	return items
}

// like returns a map of the same kind with some entries.
func (d *dict) like(m *machine, entries []value) *dict {
	other := &dict{order: d.order, comparator: d.comparator, isMultiple: d.isMultiple}
	other.putAll(m, entries)
	return other
}

func (d *dict) putAll(m *machine, entries []value) {
	for _, item := range entries {
		m.put(d, m.property(item, "key"), m.property(item, "value"))
	}
}

func (d *dict) className() string {
	return [...]string{inserted: "LinkedHashMap", sorted: "TreeMap", hashed: "HashMap"}[d.order]
}

func (d *dict) property(m *machine, name string) value { return m.lookup(d, name) }

func (d *dict) setProperty(m *machine, name string, v value) bool {
	m.put(d, name, v)
	return true
}

func (d *dict) invoke(c *call) value {
	for _, group := range []func(*call) value{d.read, d.change, d.derive} {
		if result := group(c); result != unknown {
			return result
		}
	}
	if code, ok := d.index[c.name]; ok && is[*closure](code.value) {
		return c.method(code.value, "call", c.rest(0)...)
	}
	return c.onItems(d)
}

func (d *dict) read(c *call) value {
	switch c.name {
	case "get", "getAt", "getOrDefault", "getProperty":
		if c.has(1) && c.entryOf(d, c.arg(0)) == nil {
			if c.name == "get" && !d.isMultiple {
				c.put(d, c.arg(0), c.arg(1))
			}
			return c.arg(1)
		}
		if d.isMultiple && is[string](c.peek(1)) {
			return c.ignore(c.method(c.lookup(d, c.arg(0)), "getAt", int32(0)))
		}
		return c.ignore(c.lookup(d, c.arg(0)))
	case "containsKey", "has", "hasValues":
		return c.entryOf(d, c.arg(0)) != nil
	case "containsValue":
		return c.indexOf(c.items(c.method(d, "values")), c.arg(0)) >= 0
	case "keySet", "keys", "getKeys":
		return &list{isSet: true, items: c.items(c.property(listOf(d.all(c.machine)), "key"))}
	case "values":
		return c.property(listOf(d.all(c.machine)), "value")
	case "entrySet":
		return listOf(d.all(c.machine))
	case "toString", "toMapString":
		var pairs []value
		for _, e := range c.entries(d) {
			pairs = append(pairs, c.join([]value{e.key, e.value}, ":"))
		}
		if len(pairs) == 0 {
			return "[:]"
		}
		return "[" + c.join(pairs, ", ") + "]"
	}
	return unknown
}

func (d *dict) change(c *call) value {
	switch c.name {
	case "put", "putAt", "setProperty", "add":
		return c.put(d, c.arg(0), c.arg(1))
	case "putAll", "leftShift":
		d.putAll(c.machine, c.items(c.arg(0)))
		return d
	case "putIfAbsent":
		if present := c.lookup(d, c.arg(0)); present != nil {
			return c.ignore(present)
		}
		return c.put(d, c.arg(0), c.arg(1))
	case "computeIfAbsent":
		if c.lookup(d, c.arg(0)) == nil {
			c.put(d, c.arg(0), c.callClosure(c.closure(1), c.arg(0)))
		}
		return c.ignore(c.lookup(d, c.arg(0)))
	case "remove":
		e := c.entryOf(d, c.arg(0))
		if e == nil {
			return nil
		}
		c.reserveItems(len(d.list))
		delete(d.index, c.keyOf(e.key))
		d.list = slices.DeleteFunc(d.list, func(old *entry) bool { return old == e })
		return e.value
	case "clear":
		d.list = nil
		d.index = nil
		return nil
	}
	return unknown
}

func (d *dict) derive(c *call) value {
	switch c.name {
	case "clone", "asImmutable":
		return d.like(c.machine, d.all(c.machine))
	case "plus":
		return d.like(c.machine, append(d.all(c.machine), c.items(c.arg(0))...))
	case "findAll", "take", "drop":
		return d.like(c.machine, c.items(c.onItems(d)))
	case "subMap":
		var chosen []value
		for _, key := range c.varargs(0) {
			if e := c.entryOf(d, key); e != nil {
				chosen = append(chosen, e)
			}
		}
		return (&dict{}).like(c.machine, chosen)
	case "withDefault":
		d.fallback = c.closure(0)
		return d
	case "sort", "toSorted":
		if f, ok := c.peek(0).(*closure); ok && f.code != nil {
			return (&dict{}).like(c.machine, c.reordered(d.all(c.machine)))
		}
		if c.name == "sort" {
			return c.ignore((&dict{order: sorted, comparator: c.peek(0)}).like(c.machine, d.all(c.machine)))
		}
	}
	return unknown
}

func (e *entry) className() string { return "Entry" }

func (e *entry) invoke(c *call) value {
	switch c.name {
	case "getKey", "getName":
		return e.key
	case "getValue":
		return e.value
	case "setValue":
		e.value = c.arg(0)
		return nil
	case "toString":
		return c.join([]value{e.key, e.value}, "=")
	}
	return unknown
}

// newCollection makes one of Java's lists, sets or maps, or returns unknown.
func (c *call) newCollection(class string) value {
	by := inserted
	switch class {
	case "TreeMap", "TreeSet", "SortedSet":
		by = sorted
	case "HashMap", "HashSet", "StringToStringMap", "StringToStringsMap", "StringToObjectMap":
		by = hashed
	case "ArrayList", "LinkedList", "Vector", "Stack", "LinkedHashMap", "LinkedHashSet", "Set", "Expando":
	default:
		return unknown
	}
	var items []value
	var comparator value
	switch first := c.peek(0); {
	case is[iterable](first):
		items = c.items(c.arg(0))
	case by == sorted && c.has(0):
		comparator = c.arg(0)
	case by != hashed && c.has(0):
		c.int(0) // a capacity
	}
	if strings.HasSuffix(class, "Map") || class == "Expando" {
		return (&dict{order: by, comparator: comparator, isMultiple: class == "StringToStringsMap"}).like(c.machine, items)
	}
	return (&list{isSet: strings.HasSuffix(class, "Set"), order: by, comparator: comparator}).like(c.machine, items)
}
