package openapi

import (
	"cmp"
	"slices"

	"sigpost/internal/convert/tree"
)

// Limits on examples, since a few schemas that refer to one another can
// describe a body of any size.
const (
	maxExamples = 64 << 20 // bytes, for the whole description
	maxNesting  = 20
	// A body of more than fullSize values is made again from the required ones alone.
	fullSize    = 300
	largestSize = 5000
)

// givenExample returns the example on a media type object or a parameter.
func (r *reader) givenExample(holder *tree.Node) *tree.Node {
	for _, example := range holder.Get("examples").Entries() {
		if value := r.resolve(example).Get("value"); value != nil {
			return value
		}
	}
	for _, example := range holder.Get("x-examples").Entries() {
		return cmp.Or(example.Get("value"), example)
	}
	return cmp.Or(holder.Get("example"), holder.Get("x-example"))
}

// withExample gives a body parameter the first of the named examples that some
// descriptions keep in x-example, on it or on its operation.
func withExample(parameter, operation *tree.Node) *tree.Node {
	for _, example := range cmp.Or(parameter.Get("x-example"), operation.Get("x-example")).Entries() {
		if value := example.Get("value"); value.Kind() == tree.Map {
			media := tree.NewMap()
			media.Set("schema", parameter.Get("schema"))
			media.Set("example", value)
			return media
		}
	}
	return parameter
}

// stated returns the value that a schema itself suggests.
func stated(schema *tree.Node) *tree.Node {
	var first *tree.Node
	if schema.Get("examples").Kind() == tree.List {
		first = schema.First("examples")
	}
	return cmp.Or(schema.Get("example"), first, schema.Get("const"), schema.Get("default"), schema.First("enum"))
}

// maker makes up one example from a schema.
type maker struct {
	*reader
	open         []*tree.Node // the schemas being expanded, to stop at a cycle
	left         int          // values that may still be made
	requiredOnly bool
}

func (r *reader) example(schema *tree.Node) *tree.Node {
	full := maker{reader: r, left: fullSize}
	if value := full.value(schema); full.left > 0 {
		return value
	}
	spare := maker{reader: r, left: largestSize, requiredOnly: true}
	if value := spare.value(schema); value.Kind() != tree.Map || len(value.Keys()) > 0 {
		return value
	}
	full.left = largestSize // nothing is required, and an empty body would teach nothing
	return full.value(schema)
}

func (m *maker) value(schema *tree.Node) *tree.Node {
	schema = m.resolve(schema)
	if m.left--; schema == nil || m.left < 0 || len(m.open) > maxNesting || slices.Contains(m.open, schema) {
		return nil
	}
	// A default that is no object may be meant for one of an object's members.
	if value := stated(schema); value != nil && (value.Kind() == tree.Map || schema.Get("properties") == nil || schema.Get("example") != nil) {
		m.left -= len(value.JSON()) / 1000 // a large example counts as many values
		return value
	}
	m.open = append(m.open, schema)
	defer func() { m.open = m.open[:len(m.open)-1] }()
	kinds := schema.Texts("type")
	switch {
	case slices.Contains(kinds, "array") || schema.Get("items") != nil:
		if item := m.value(schema.First("items")); item != nil {
			return tree.NewList(item)
		}
		return tree.NewList()
	case slices.Contains(kinds, "string"):
		return tree.NewScalar(tree.String, sampleText(schema.Text("format")))
	case slices.Contains(kinds, "integer") || slices.Contains(kinds, "number"):
		if least := schema.Get("minimum"); least.Kind() == tree.Literal {
			return least
		}
		return tree.NewScalar(tree.Literal, "0")
	case slices.Contains(kinds, "boolean"):
		return tree.NewScalar(tree.Literal, "false")
	}
	return m.object(schema)
}

func (m *maker) object(schema *tree.Node) *tree.Node {
	object := tree.NewMap()
	for _, part := range append(schema.Items("allOf"), schema.First("oneOf"), schema.First("anyOf")) {
		if part == nil {
			continue
		}
		value := m.value(part)
		if value != nil && value.Kind() != tree.Map {
			return value
		}
		for name, member := range value.Entries() {
			object.Set(name, member)
		}
	}
	required := schema.Texts("required")
	for name, property := range schema.Get("properties").Entries() {
		if m.left < 0 || m.resolve(property).Is("readOnly") || m.requiredOnly && !slices.Contains(required, name) {
			continue
		}
		if value := m.value(property); value != nil {
			object.Set(name, value)
		}
	}
	return object
}

func sampleText(format string) string {
	switch format {
	case "date":
		return "2030-01-31"
	case "date-time":
		return "2030-01-31T12:00:00Z"
	case "email":
		return "user@example.com"
	case "uri", "url":
		return "https://example.com/"
	case "uuid":
		return "00000000-0000-4000-8000-000000000000"
	}
	return "string"
}
