package groovy

import (
	"slices"
	"strings"

	"sigpost/internal/convert/script/groovy/syntax"
)

// onItems has the methods of anything that can be gone through, Java's streams too.
func (c *call) onItems(source value) value {
	if strings.HasPrefix(c.name, "get") {
		return unknown
	}
	items := c.items(source)
	for _, group := range []func(value, []value) value{c.visitItems, c.transformItems, c.searchItems, c.selectItems, c.combineItems} {
		if result := group(source, items); result != unknown {
			return result
		}
	}
	return unknown
}

// applied returns the last argument as a function of an item. With none, an item is its own result.
func (c *call) applied() func(item value) value {
	if len(c.args) == 0 {
		return func(item value) value { return item }
	}
	f := c.closure(len(c.args) - 1)
	return func(item value) value { return c.callClosure(f, item) }
}

func (c *call) condition() func(item value) bool {
	apply := c.applied()
	return func(item value) bool { return c.truth(apply(item)) }
}

func (c *call) visitItems(source value, items []value) value {
	switch c.name {
	case "each", "forEach", "reverseEach":
		if c.name == "reverseEach" {
			slices.Reverse(items)
		}
		apply := c.applied()
		for _, item := range items {
			apply(item)
		}
		return source
	case "eachWithIndex":
		f := c.closure(0)
		for i, item := range items {
			if pair, ok := item.(*entry); ok && f.arity() == 3 {
				c.callClosure(f, pair.key, pair.value, int32(i))
			} else {
				c.callClosure(f, item, int32(i))
			}
		}
		return source
	case "iterator", "listIterator":
		return &iterator{items}
	case "toList", "asList", "stream", "asImmutable":
		return listOf(items)
	case "toSet":
		return (&list{isSet: true, order: hashed}).like(c.machine, items)
	case "toArray":
		return c.ignore(&list{element: "Object", items: items})
	case "toString", "toListString":
		return "[" + c.join(items, ", ") + "]"
	case "size":
		return int32(len(items))
	case "isEmpty":
		return len(items) == 0
	}
	return unknown
}

func (c *call) transformItems(_ value, items []value) value {
	result := &list{}
	switch c.name {
	case "collect", "map", "findResults", "collectMany":
		if collector, ok := c.peek(0).(*helper); ok {
			return c.ignore(c.method(collector, "gather", listOf(items)))
		}
		apply := c.applied()
		for _, item := range items {
			switch v := apply(item); {
			case c.name == "collectMany":
				result.add(c.machine, c.items(v)...)
			case v != nil || c.name != "findResults":
				result.add(c.machine, v)
			}
		}
	case "collectEntries", "groupBy":
		return c.toMap(items)
	case "flatten":
		c.flatten(result, items)
	case "withIndex":
		for i, item := range items {
			result.add(c.machine, listOf([]value{item, int32(i)}))
		}
	case "collate":
		for group := range slices.Chunk(items, max(1, c.int(0))) {
			result.add(c.machine, listOf(group))
		}
	case "reverse":
		slices.Reverse(items)
		result.items = items
	case "sort", "toSorted", "sorted", "toUnique", "distinct":
		result.items = c.reordered(items)
	default:
		return unknown
	}
	return result
}

func (m *machine) flatten(into *list, items []value) {
	defer m.enter()()
	for _, item := range items {
		if is[*list](item) || is[*span](item) {
			m.flatten(into, m.items(item))
		} else {
			into.add(m, item)
		}
	}
}

func (c *call) toMap(items []value) value {
	result := &dict{}
	apply := c.applied()
	for _, item := range items {
		v := apply(item)
		switch {
		case c.name == "groupBy":
			c.method(c.method(result, "get", v, &list{}), "add", item)
		case is[*list](v):
			c.put(result, c.method(v, "getAt", int32(0)), c.method(v, "getAt", int32(1)))
		default:
			c.method(result, "putAll", v)
		}
	}
	return result
}

func (c *call) searchItems(_ value, items []value) value {
	switch c.name {
	case "contains":
		return c.indexOf(items, c.arg(0)) >= 0
	case "containsAll":
		return !slices.ContainsFunc(c.several(0), func(item value) bool { return c.indexOf(items, item) < 0 })
	case "indexOf":
		return int32(c.indexOf(items, c.arg(0)))
	case "findIndexOf":
		return int32(slices.IndexFunc(items, c.condition()))
	case "any", "anyMatch":
		return slices.ContainsFunc(items, c.condition())
	case "every", "allMatch":
		holds := c.condition()
		return !slices.ContainsFunc(items, func(item value) bool { return !holds(item) })
	case "find":
		if at := slices.IndexFunc(items, c.condition()); at >= 0 {
			return items[at]
		}
		return nil
	case "findResult":
		apply := c.applied()
		for _, item := range items {
			if v := apply(item); v != nil {
				return v
			}
		}
		return nil
	case "first", "head", "last":
		c.checkRange(0, 1, len(items))
		if c.name == "last" {
			return items[len(items)-1]
		}
		return items[0]
	case "count":
		sought := c.arg(0)
		return int32(len(slices.DeleteFunc(items, func(item value) bool { return !c.isCase(sought, item) })))
	}
	return unknown
}

func (c *call) selectItems(source value, items []value) value {
	within := func(n int) int { return max(0, min(n, len(items))) }
	keep := func(holds func(value) bool) {
		items = slices.DeleteFunc(items, func(item value) bool { return !holds(item) })
	}
	switch c.name {
	case "findAll", "filter":
		keep(c.condition())
	case "grep":
		filter := c.arg(0)
		keep(func(item value) bool { return c.isCase(filter, item) })
	case "minus", "intersect":
		others := c.several(0)
		keep(func(item value) bool { return (c.indexOf(others, item) >= 0) == (c.name == "intersect") })
	case "take", "limit":
		items = items[:within(c.int(0))]
	case "drop", "skip":
		items = items[within(c.int(0)):]
	case "takeRight":
		items = items[within(len(items)-c.int(0)):]
	case "dropRight":
		items = items[:within(len(items)-c.int(0))]
	case "tail":
		items = items[within(1):]
	case "init":
		items = items[:within(len(items)-1)]
	case "subList":
		c.checkRange(c.int(0), c.int(1), len(items))
		items = items[c.int(0):c.int(1)]
	default:
		return unknown
	}
	if l, ok := source.(*list); ok && l.element != "" && (strings.HasPrefix(c.name, "take") || strings.HasPrefix(c.name, "drop")) {
		return &list{element: l.element, items: items}
	}
	return listOf(items)
}

func (c *call) combineItems(_ value, items []value) value {
	switch c.name {
	case "join":
		return c.join(items, c.textOr(0, ""))
	case "multiply":
		c.reserveItems(len(items) * max(0, c.int(0)))
		return listOf(slices.Repeat(items, max(0, c.int(0))))
	case "sum":
		return c.sum(items)
	case "inject", "reduce":
		if c.has(1) {
			items = slices.Insert(items, 0, c.arg(0))
		}
		f := c.closure(len(c.args) - 1)
		c.checkRange(0, 1, len(items))
		total := items[0]
		for _, item := range items[1:] {
			if pair, ok := item.(*entry); ok && f.arity() == 3 {
				total = c.callClosure(f, total, pair.key, pair.value)
			} else {
				total = c.callClosure(f, total, item)
			}
		}
		return total
	case "min", "max":
		compare := c.ordering(c.peek(0))
		c.rest(0)
		switch {
		case len(items) == 0:
			return nil
		case c.name == "min":
			return slices.MinFunc(items, compare)
		}
		return slices.MaxFunc(items, compare)
	}
	return unknown
}

func (c *call) sum(items []value) value {
	var total value
	apply := func(item value) value { return item }
	if is[*closure](c.peek(len(c.args) - 1)) {
		apply = c.applied()
	}
	if c.has(0) && !is[*closure](c.peek(0)) {
		total = c.arg(0)
	}
	for _, item := range items {
		if total == nil {
			total = apply(item)
		} else {
			total = c.binary("+", total, apply(item))
		}
	}
	return total
}

// onCollections has the static methods of Collections, Arrays, List and Collectors.
func (c *call) onCollections() value {
	switch c.name {
	case "sort":
		return c.method(c.arg(0), "sort", c.rest(1)...)
	case "reverse":
		slices.Reverse(argument[*list](c, 0).items)
		return nil
	case "shuffle":
		items := argument[*list](c, 0).items
		c.spend(len(items))
		for i := range items {
			other := c.below(int64(i + 1))
			items[i], items[other] = items[other], items[i]
		}
		return c.ignore(nil)
	case "asList", "of", "emptyList":
		return listOf(c.varargs(0))
	case "singletonList":
		return listOf([]value{c.arg(0)})
	case "emptyMap":
		return &dict{}
	case "unmodifiableList", "unmodifiableMap", "unmodifiableSet":
		return c.arg(0)
	case "list", "stream":
		return listOf(c.items(c.arg(0)))
	case "toString":
		return c.show(listOf(c.items(c.arg(0))))
	case "equals", "isEqual":
		return c.equal(c.arg(0), c.arg(1))
	case "copyOf":
		return c.copyRange(0, c.int(1))
	case "copyOfRange":
		return c.copyRange(c.int(1), c.int(2))
	case "fill":
		for i := range argument[*list](c, 0).items {
			c.method(c.arg(0), "putAt", int32(i), c.arg(1))
		}
		return c.ignore(nil)
	case "joining":
		separator := c.textOr(0, "")
		return &helper{"Collector", func(gather *call) value { return gather.join(gather.items(gather.arg(0)), separator) }}
	case "toList":
		return &helper{"Collector", func(gather *call) value { return gather.arg(0) }}
	}
	return c.onComparatorClass()
}

func (c *call) copyRange(from, to int) value {
	source := argument[*list](c, 0)
	c.checkRange(from, from, len(source.items))
	array := c.newArray(syntax.Type{Name: source.element, Dimensions: 1}, []value{int32(to - from)}).(*list)
	copy(array.items, source.items[from:])
	return array
}

func (m *machine) comparator(key func(value) value, sign int) value {
	return &closure{native: func(pair []value) value {
		m.checkRange(0, 2, len(pair))
		return int32(sign * m.compare(key(pair[0]), key(pair[1])))
	}}
}

func (c *call) onComparatorClass() value {
	same := func(v value) value { return v }
	switch c.name {
	case "naturalOrder":
		return c.comparator(same, 1)
	case "reverseOrder":
		return c.comparator(same, -1)
	case "comparing":
		return c.comparator(c.applied(), 1)
	case "comparingByKey":
		return c.comparator(func(v value) value { return c.property(v, "key") }, 1)
	}
	return unknown
}
