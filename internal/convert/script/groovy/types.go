package groovy

import (
	"math/big"
	"slices"
	"strings"

	"sigpost/internal/convert/script/groovy/syntax"
)

func typeName(v value) string {
	switch v := v.(type) {
	case nil:
		return "null"
	case object:
		return v.className()
	case bool:
		return "Boolean"
	case string:
		return "String"
	case char:
		return "Character"
	case int8:
		return "Byte"
	case int32:
		return "Integer"
	case int64:
		return "Long"
	case *big.Int:
		return "BigInteger"
	case decimal:
		return "BigDecimal"
	}
	return "Double"
}

// ownerName names the class that a member was looked for in.
func ownerName(v value) string {
	if name, ok := v.(libraryName); ok {
		return string(name)
	}
	return typeName(v)
}

func classOf(v value) value {
	switch v := v.(type) {
	case *instance:
		return v.class
	case libraryName:
		return v
	case object:
		return libraryName(v.className())
	case *big.Int, decimal:
		return libraryName("java.math." + typeName(v))
	}
	return libraryName("java.lang." + typeName(v))
}

// boxed returns the class of a primitive.
func boxed(name string) string {
	switch {
	case name == "int":
		return "Integer"
	case name == "char":
		return "Character"
	case syntax.IsPrimitive(name):
		return capitalised(name)
	}
	return name
}

func isNumeric(class string) bool {
	return slices.Contains([]string{"Byte", "Short", "Integer", "Long", "Float", "Double", "BigInteger", "BigDecimal"}, class)
}

func (m *machine) isInstance(v value, t syntax.Type) bool {
	name := boxed(t.Simple())
	if array, ok := v.(*list); t.Dimensions > 0 {
		return ok && array.element != "" && (boxed(array.element) == name || name == "Object" || t.Dimensions > 1)
	}
	if v == nil || name == "Object" || name == typeName(v) {
		return v != nil
	}
	switch v := v.(type) {
	case string:
		return name == "CharSequence" || name == "Comparable"
	case *builder:
		return name == "CharSequence" || name == "StringBuffer"
	case *list:
		isCollection := name == "Collection" || name == "Iterable"
		return v.element == "" && (isCollection || v.isSet == strings.HasSuffix(name, "Set") && (v.isSet || name == "List"))
	case *span:
		return name == "List" || name == "Collection" || name == "Range"
	case *dict:
		return name == "Map" || name == "HashMap" || name == "LazyMap"
	case *exception:
		return catches(name, v.class)
	case *instance:
		return slices.ContainsFunc(m.lineage(v.class), func(k *class) bool {
			return k.Name == name || isExceptionName(k.Extends) && catches(name, k.Extends)
		})
	case *step:
		return v.isA(name)
	}
	return name == "Number" && rankOf(v) != notNumber
}

// coerce is what a declared type, or a cast in parentheses, does to a value.
func (m *machine) coerce(v value, t syntax.Type) value {
	name := boxed(t.Simple())
	switch {
	case t.Name == "":
		return v
	case v == nil && (t.Dimensions > 0 || !syntax.IsPrimitive(t.Name)), t.Name == "void":
		return nil
	case t.Dimensions > 0:
		return m.toArray(v, t)
	case name == "String":
		return m.show(v)
	case name == "Boolean":
		return m.truth(v)
	case name == "Character":
		return char(m.toLong(asCharacter(v)))
	case isNumeric(name):
		return m.toNumber(asCharacter(v), name)
	}
	return m.toCollection(v, name)
}

// asCharacter takes a string of one character for that character.
func asCharacter(v value) value {
	if text, ok := v.(string); ok && len(text) <= 3 && length(text) == 1 {
		return char(units(text)[0])
	}
	return v
}

// convert is the as operator, which also parses.
func (m *machine) convert(v value, t syntax.Type) value {
	name := boxed(t.Simple())
	text, isText := v.(string)
	switch {
	case v == nil && name != "Boolean":
		return nil
	case t.Dimensions > 0:
	case isText && isNumeric(name):
		return m.parseNumber(strings.TrimSpace(text), name, 10)
	case name == "List" || name == "ArrayList" || name == "Collection":
		return listOf(m.items(v))
	case isText && (name == "URL" || name == "URI" || name == "File"):
		return m.construct(libraryName(name), []value{text})
	}
	return m.coerce(v, t)
}

func (m *machine) toCollection(v value, name string) value {
	switch v := v.(type) {
	case *list:
		if name == "TreeSet" || name == "SortedSet" || !v.isSet && strings.HasSuffix(name, "Set") {
			return m.construct(libraryName(name), []value{v})
		}
		if v.element != "" && strings.HasSuffix(name, "List") {
			return listOf(v.items)
		}
	case *dict:
		if v.order != sorted && (name == "TreeMap" || name == "SortedMap") {
			return m.construct(libraryName("TreeMap"), []value{v})
		}
		if own := m.program.classes[name]; own != nil {
			return m.instantiate(own, []value{v})
		}
	}
	return v
}

func (m *machine) toArray(v value, t syntax.Type) value {
	if array, ok := v.(*list); ok && array.element != "" && (array.element == t.Simple() || t.Name == "Object" || t.Dimensions > 1) {
		return array
	}
	t.Dimensions--
	array := &list{element: elementName(t)}
	for _, item := range m.items(v) {
		array.items = append(array.items, m.coerce(item, t))
	}
	return array
}

func elementName(t syntax.Type) string { return t.Simple() + strings.Repeat("[]", t.Dimensions) }

func (m *machine) newArray(t syntax.Type, sizes []value) value {
	if len(sizes) == 0 {
		return m.coerce(nil, t)
	}
	size := int(int32(m.toLong(sizes[0])))
	if size < 0 {
		m.throw("NegativeArraySizeException", "")
	}
	m.reserveItems(size)
	m.spend(size / 2)
	t.Dimensions--
	array := &list{element: elementName(t), items: make([]value, size)}
	for i := range array.items {
		array.items[i] = m.newArray(t, sizes[1:])
	}
	return array
}

// byteArray returns Java's byte[].
func (m *machine) byteArray(data []byte) *list {
	m.reserveItems(len(data))
	array := &list{element: "byte", items: make([]value, len(data))}
	for i, b := range data {
		array.items[i] = int8(b)
	}
	return array
}
