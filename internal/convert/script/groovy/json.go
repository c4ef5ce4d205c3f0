package groovy

import (
	"fmt"
	"strings"

	"sigpost/internal/text/jsondoc"
)

func (c *call) newJSON(class string) value {
	switch class {
	case "JsonSlurper":
		if c.place.SortsJSON {
			return slurper(sorted)
		}
		return slurper(inserted)
	case "JsonSlurperClassic":
		return slurper(hashed)
	case "JsonBuilder":
		return c.ignore(&jsonBuilder{c.peek(0)})
	}
	return unknown
}

func slurper(by order) value {
	return &helper{"JsonSlurper", func(c *call) value {
		switch c.name {
		case "parseText":
			return c.parseJSON(c.text(0), by)
		case "parse":
			if !is[*helper](c.peek(0)) && !is[*address](c.peek(0)) {
				return c.parseJSON(decodeText(c.bytes(0), c.charset(1)), by)
			}
			return c.method(c.arg(0), "getText")
		}
		return unknown
	}}
}

func (m *machine) parseJSON(text string, by order) value {
	if from, isResponse := m.responses[text]; isResponse {
		return &responsePart{from, "$"}
	}
	m.spend(len(text) / 4)
	root, err := jsondoc.Parse(text)
	if err != nil {
		m.throw("JsonException", "a text is not JSON")
	}
	return m.fromJSON(root, by)
}

func (m *machine) fromJSON(v *jsondoc.Value, by order) value {
	defer m.enter()()
	switch v.Kind() {
	case jsondoc.Boolean:
		return v.Raw == "true"
	case jsondoc.String:
		return v.Text()
	case jsondoc.Number:
		if strings.ContainsAny(v.Raw, ".eE") {
			return m.parseDecimal(v.Raw)
		}
		return narrowest(m.parseWhole(v.Raw, 10))
	case jsondoc.Array:
		items := &list{}
		for _, item := range v.Members() {
			items.add(m, m.fromJSON(item, by))
		}
		return items
	case jsondoc.Object:
		members := &dict{order: by}
		for _, member := range v.Members() {
			m.put(members, member.Name, m.fromJSON(member, by))
		}
		return members
	}
	return nil
}

// quoteJSON escapes all that is not ASCII, as Groovy does.
func quoteJSON(text string) string {
	var b strings.Builder
	for _, unit := range units(jsondoc.Quote(text)) {
		if unit > 0x7f {
			fmt.Fprintf(&b, `\u%04x`, unit)
		} else {
			b.WriteByte(byte(unit))
		}
	}
	return b.String()
}

// toJSON writes a value. The margin starts each line, and is empty for compact JSON.
func (m *machine) toJSON(v value, margin string) string {
	defer m.enter()()
	inner := margin
	colon := ":"
	if margin != "" {
		inner += "    "
		colon = ": "
	}
	var parts []value
	switch v := v.(type) {
	case string, char, *builder, *fixed, *responsePart:
		m.reserve(len(m.show(v)))
		return quoteJSON(m.show(v))
	case *moment:
		if v.class == "Date" {
			return quoteJSON(v.Format("2006-01-02T15:04:05-0700"))
		}
	case *closure:
		return m.toJSON(m.buildJSON(v), margin)
	case *jsonBuilder:
		return m.toJSON(v.content, margin)
	case *dict:
		for _, e := range m.entries(v) {
			parts = append(parts, quoteJSON(m.show(e.key))+colon+m.toJSON(e.value, inner))
		}
		return "{" + inner + m.join(parts, ","+inner) + margin + "}"
	case *list, *span:
		for _, item := range m.items(v) {
			parts = append(parts, m.toJSON(item, inner))
		}
		return "[" + inner + m.join(parts, ","+inner) + margin + "]"
	}
	if is[object](v) {
		m.lacks("JSON for %s", typeName(v))
	}
	return m.show(v)
}

func (c *call) onJSONOutput() value {
	switch c.name {
	case "toJson":
		return c.toJSON(c.arg(0), "")
	case "prettyPrint":
		return c.toJSON(c.parseJSON(c.text(0), inserted), "\n")
	}
	return unknown
}

type jsonBuilder struct{ content value }

func (b *jsonBuilder) className() string { return "JsonBuilder" }

func (b *jsonBuilder) invoke(c *call) value {
	switch c.name {
	case "toString":
		return c.toJSON(b.content, "")
	case "toPrettyString":
		return c.toJSON(b.content, "\n")
	case "getContent":
		return b.content
	case "call":
		b.content = c.jsonMember()
	default:
		if !c.has(0) {
			return unknown
		}
		root := &dict{}
		c.put(root, c.name, c.jsonMember())
		b.content = root
	}
	return b.content
}

// jsonMember returns what the arguments of a call in a builder stand for.
func (c *call) jsonMember() value {
	switch {
	case len(c.args) == 1 && is[*closure](c.peek(0)):
		return c.buildJSON(c.closure(0))
	case len(c.args) == 1:
		return c.arg(0)
	case len(c.args) == 2 && is[*closure](c.peek(1)):
		items := &list{}
		for _, item := range c.items(c.arg(0)) {
			items.add(c.machine, c.buildJSON(c.closure(1), item))
		}
		return c.ignore(items)
	}
	return listOf(c.rest(0))
}

// buildJSON runs a closure in which each call adds a member.
func (m *machine) buildJSON(code *closure, args ...value) value {
	members := &dict{}
	m.callClosure(code.delegatingTo(&helper{"JsonDelegate", func(c *call) value {
		if !c.has(0) {
			return unknown
		}
		c.put(members, c.name, c.jsonMember())
		return nil
	}}), args...)
	return members
}
