package groovy

import (
	"math"
	"strings"

	"sigpost/internal/convert/script/world"
)

// object is any value but a string, a number or a truth value.
type object interface {
	className() string
	// invoke answers a call, or returns unknown.
	invoke(c *call) value
}

// propertyHolder is an object with properties that are not getters. It returns unknown for others.
type propertyHolder interface {
	property(m *machine, name string) value
}

type propertySetter interface {
	setProperty(m *machine, name string, v value) bool
}

// noAnswer is the type of unknown, which is the answer of what has no such member.
type noAnswer int

const unknown noAnswer = 0

// call is a call of a library method. It notes which arguments are read, so that
// an overload that is not implemented cannot pass for one that is.
type call struct {
	*machine
	name string
	args []value
	read uint64
}

func (c *call) has(i int) bool { return i < len(c.args) }

// peek returns an argument, or nil, without counting it as read.
func (c *call) peek(i int) value {
	if i < 0 || !c.has(i) {
		return nil
	}
	return c.args[i]
}

func (c *call) wrongArguments() value {
	types := make([]string, len(c.args))
	for i, arg := range c.args {
		types[i] = typeName(arg)
	}
	return c.lacks("%s(%s)", c.name, strings.Join(types, ", "))
}

func (c *call) arg(i int) value {
	if i < 0 || !c.has(i) {
		c.wrongArguments()
	}
	c.read |= 1 << i
	return c.args[i]
}

// rest returns the arguments from one on.
func (c *call) rest(from int) []value {
	c.read |= math.MaxUint64 << from
	return c.args[min(from, len(c.args)):]
}

// ignore accepts any arguments, and returns result.
func (c *call) ignore(result value) value {
	c.rest(0)
	return result
}

// varargs is rest, where a lone array stands for its items.
func (c *call) varargs(from int) []value {
	if array, ok := c.peek(from).(*list); ok && len(c.args) == from+1 && array.element != "byte" {
		c.arg(from)
		return array.items
	}
	return c.rest(from)
}

func (c *call) notNull(i int) value {
	if c.arg(i) == nil {
		c.throw("NullPointerException", "%s was given null", c.name)
	}
	return c.args[i]
}

// argument returns an argument that must have a type.
func argument[T any](c *call, i int) T {
	v, ok := c.notNull(i).(T)
	if !ok {
		c.wrongArguments()
	}
	return v
}

func is[T any](v value) bool {
	_, ok := v.(T)
	return ok
}

func (c *call) text(i int) string {
	switch v := c.notNull(i).(type) {
	case char, *builder, *responsePart:
		return c.show(v)
	}
	return argument[string](c, i)
}

func (c *call) textOr(i int, otherwise string) string {
	if !c.has(i) {
		return otherwise
	}
	return c.text(i)
}

func (c *call) long(i int) int64 {
	if rankOf(c.notNull(i)) == notNumber {
		c.wrongArguments()
	}
	return c.toLong(c.args[i])
}

func (c *call) int(i int) int { return int(int32(c.long(i))) }

func (c *call) intOr(i, otherwise int) int {
	if !c.has(i) {
		return otherwise
	}
	return c.int(i)
}

func (c *call) flag(i int) bool { return c.has(i) && argument[bool](c, i) }

func (c *call) closure(i int) *closure { return argument[*closure](c, i) }

// bytes returns an argument that is an array of bytes, or a buffer of them.
func (c *call) bytes(i int) []byte {
	if buffer, ok := c.notNull(i).(*byteBuffer); ok {
		return buffer.data
	}
	items := argument[*list](c, i).items
	c.reserve(len(items))
	data := make([]byte, len(items))
	for at, item := range items {
		data[at] = byte(c.toLong(item))
	}
	return data
}

// data is like bytes, but takes a string as UTF-8.
func (c *call) data(i int) []byte {
	if text, ok := c.arg(i).(string); ok {
		return []byte(text)
	}
	return c.bytes(i)
}

// byteRange reads the first argument as an array, with the offset and length that may follow it.
func (c *call) byteRange() []byte {
	data := c.bytes(0)
	if rankOf(c.peek(1)) == notNumber || rankOf(c.peek(2)) == notNumber {
		return data
	}
	c.checkRange(c.int(1), c.int(1)+c.int(2), len(data))
	return data[c.int(1):][:c.int(2)]
}

func (m *machine) checkRange(from, to, length int) {
	if from < 0 || to < from || to > length {
		m.throw("IndexOutOfBoundsException", "%d to %d of %d", from, to, length)
	}
}

// answer puts a call to a function, and sees that it read every argument.
func (m *machine) answer(name string, args []value, invoke func(*call) value) value {
	c := &call{machine: m, name: name, args: args}
	result := invoke(c)
	if result == unknown {
		return unknown
	}
	if all := uint64(1)<<len(args) - 1; c.read&all != all {
		c.wrongArguments()
	}
	if text, ok := result.(string); ok {
		m.reserve(len(text))
	}
	return result
}

// ask calls a method that an object has itself, or returns unknown.
func (m *machine) ask(target object, name string, args []value) value {
	return m.answer(name, args, target.invoke)
}

func (m *machine) method(target value, name string, args ...value) value {
	if result := m.tryMethod(target, name, args); result != unknown {
		return result
	}
	if target == nil {
		return m.throw("NullPointerException", "%s() is called on null", name)
	}
	return m.lacks("%s.%s()", ownerName(target), name)
}

func (m *machine) tryMethod(target value, name string, args []value) value {
	return m.answer(name, args, func(c *call) value {
		if result := c.onItsType(target); result != unknown {
			return result
		}
		return c.onAnything(target)
	})
}

func (c *call) onItsType(target value) value {
	switch target := target.(type) {
	case nil:
		return c.onNull()
	case object:
		return target.invoke(c)
	case string:
		c.reserve(len(target))
		return c.onString(target)
	case bool:
		return c.onBoolean(target)
	case char:
		return c.onChar(target)
	}
	return c.onNumber(target)
}

func (c *call) onNull() value {
	if c.name == "plus" && is[string](c.peek(0)) {
		return "null" + c.text(0)
	}
	return unknown
}

func (c *call) onBoolean(b bool) value {
	switch c.name {
	case "and":
		return c.flag(0) && b
	case "or":
		return c.flag(0) || b
	case "xor":
		return c.flag(0) != b
	case "booleanValue", "toBoolean":
		return b
	}
	return unknown
}

// onAnything has the methods that Groovy gives every object.
func (c *call) onAnything(target value) value {
	switch c.name {
	case "toString":
		return c.show(target)
	case "equals":
		return c.equal(target, c.arg(0)) && (rankOf(target) == rankOf(c.arg(0)))
	case "is":
		return target == c.arg(0)
	case "compareTo":
		return int32(c.compare(target, c.arg(0)))
	case "hashCode":
		return c.hashCode(target)
	case "asBoolean":
		return c.truth(target)
	case "with", "identity":
		return c.callClosure(c.closure(0).delegatingTo(target), target)
	case "tap":
		c.callClosure(c.closure(0).delegatingTo(target), target)
		return target
	case "getClass":
		return classOf(target)
	case "getMetaClass", "invokeMethod":
		c.refuse(world.System, "reflection")
	case "getAt":
		return c.property(target, c.text(0))
	case "putAt":
		c.setProperty(target, c.text(0), c.arg(1))
		return nil
	case "each", "eachWithIndex", "collect", "find", "findAll", "any", "every":
		return c.onItems(target)
	}
	return unknown
}

func (m *machine) property(target value, name string) value {
	if v := m.tryProperty(target, name); v != unknown {
		return v
	}
	if target == nil {
		return m.throw("NullPointerException", "%s is read from null", name)
	}
	return m.lacks("%s.%s", ownerName(target), name)
}

func (m *machine) tryProperty(target value, name string) value {
	if holder, ok := target.(propertyHolder); ok {
		if v := holder.property(m, name); v != unknown {
			return v
		}
	}
	if target == nil || name == "" {
		return unknown
	}
	if v := m.tryMethod(target, "get"+capitalised(name), nil); v != unknown {
		return v
	}
	return m.tryMethod(target, "is"+capitalised(name), nil)
}

func (m *machine) setProperty(target value, name string, v value) {
	if target == nil {
		m.throw("NullPointerException", "%s is set on null", name)
	}
	if !m.trySetProperty(target, name, v) {
		m.lacks("setting %s.%s", ownerName(target), name)
	}
}

func (m *machine) trySetProperty(target value, name string, v value) bool {
	if setter, ok := target.(propertySetter); ok && setter.setProperty(m, name, v) {
		return true
	}
	return name != "" && m.tryMethod(target, "set"+capitalised(name), []value{v}) != unknown
}

// callPointer calls what target.&name or Type::name stands for.
func (m *machine) callPointer(target value, name string, args []value) value {
	if result := m.tryMethod(target, name, args); result != unknown {
		return result
	}
	if is[libraryName](target) && len(args) > 0 {
		return m.method(args[0], name, args[1:]...)
	}
	return m.method(target, name, args...)
}

// fixed is an object that has only getters, and perhaps a text.
type fixed struct {
	class   string
	text    string
	members map[string]value
}

func (f *fixed) className() string { return f.class }

func (f *fixed) invoke(c *call) value {
	if c.name == "toString" || c.name == "name" {
		return f.text
	}
	if v, found := f.members[strings.TrimPrefix(c.name, "get")]; found {
		return v
	}
	return unknown
}

// constant is a member of one of the library's enums.
func constant(class, name string) *fixed { return &fixed{class: class, text: name} }

// helper is an object whose methods are one function.
type helper struct {
	class   string
	methods func(*call) value
}

func (h *helper) className() string { return h.class }

func (h *helper) invoke(c *call) value { return h.methods(c) }
