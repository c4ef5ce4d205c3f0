package openapi

import (
	"bytes"
	"cmp"
	"encoding/json"
	"html"
	"slices"
	"strconv"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/tree"
	"sigpost/internal/text/placeholder"
)

const (
	formType      = "application/x-www-form-urlencoded"
	multipartType = "multipart/form-data"
)

// preferred chooses among media types: JSON if it is offered.
func preferred(mediaTypes []string) string {
	if at := slices.IndexFunc(mediaTypes, func(t string) bool { return strings.Contains(t, "json") }); at >= 0 {
		return mediaTypes[at]
	}
	return append(mediaTypes, "application/json")[0]
}

// setBody makes a body from a media type object, or from a body parameter.
func (r *reader) setBody(request *collections.Request, mediaType string, media *tree.Node) {
	value := r.givenExample(media)
	if value == nil {
		value = r.example(media.Get("schema"))
	}
	if r.budget -= len(value.JSON()); r.budget < 0 {
		r.Skip(r.where, "the example body, since the examples together are over the limit of %d MiB", maxExamples>>20)
		return
	}
	if strings.Contains(mediaType, "*") {
		mediaType = "application/json"
	}
	schema, text := r.resolve(media.Get("schema")), value.Text()
	isMultipart := strings.HasPrefix(mediaType, multipartType)
	switch {
	case value == nil:
		return
	case value.Kind() == tree.Map && (isMultipart || strings.HasPrefix(mediaType, formType)):
		for name, field := range value.Entries() {
			property := r.resolve(schema.Get("properties", name))
			for _, f := range flatten(placeholder.Escape(name), field, isMultipart) {
				addField(&request.Body, f, isMultipart, property.Text("format") == "binary")
			}
		}
		return
	case schema.Text("format") == "binary":
		request.Body = collections.Body{Kind: collections.BodyFile, File: "body"}
	case value.Kind() == tree.String && (!strings.Contains(mediaType, "json") || json.Valid([]byte(text))):
	case strings.Contains(mediaType, "xml"):
		ref := media.Text("schema", "$ref")
		text = toXML(cmp.Or(schema.Text("xml", "name"), ref[strings.LastIndex(ref, "/")+1:], "request"), value, "")
	default:
		var indented bytes.Buffer
		_ = json.Indent(&indented, []byte(value.JSON()), "", "  ") // a tree's JSON is valid
		text = indented.String()
	}
	if request.Body.Kind == collections.BodyText {
		request.Body.Text = placeholder.Escape(text)
	}
	imported.DefaultHeader(request, "Content-Type", placeholder.Escape(mediaType))
}

// flatten spells nested values as a form does, a[b][0]. A part holds them as JSON.
func flatten(name string, value *tree.Node, isPart bool) []collections.Field {
	if isPart || value.Kind() != tree.Map && value.Kind() != tree.List {
		return []collections.Field{{Name: name, Value: fieldText(value)}}
	}
	var fields []collections.Field
	for key, member := range value.Entries() {
		fields = append(fields, flatten(name+"["+placeholder.Escape(key)+"]", member, false)...)
	}
	if value.Kind() == tree.List {
		for i, item := range value.Items() {
			fields = append(fields, flatten(name+"["+strconv.Itoa(i)+"]", item, false)...)
		}
	}
	return fields
}

func addField(body *collections.Body, f collections.Field, isPart, isFile bool) {
	if !isPart && !isFile && body.Kind != collections.BodyMultipart {
		body.Kind, body.Form = collections.BodyForm, append(body.Form, f)
		return
	}
	for _, earlier := range append(body.Form, f) {
		body.Multipart = append(body.Multipart, collections.Part{Name: earlier.Name, Value: earlier.Value, Disabled: earlier.Disabled})
	}
	if body.Kind, body.Form = collections.BodyMultipart, nil; isFile {
		part := &body.Multipart[len(body.Multipart)-1]
		part.Value, part.File = "", imported.Spell(f.Name)
	}
}

func toXML(name string, value *tree.Node, indent string) string {
	var b strings.Builder
	name = imported.Spell(name)
	switch value.Kind() {
	case tree.List:
		for _, item := range value.Items() {
			b.WriteString(toXML(name, item, indent))
		}
		return b.String()
	case tree.Map:
		b.WriteString("\n")
		for key, member := range value.Entries() {
			b.WriteString(toXML(key, member, indent+"  "))
		}
		b.WriteString(indent)
	default:
		b.WriteString(html.EscapeString(value.Text()))
	}
	return indent + "<" + name + ">" + b.String() + "</" + name + ">\n"
}
