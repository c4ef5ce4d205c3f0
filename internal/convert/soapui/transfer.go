package soapui

import (
	"cmp"
	"encoding/xml"
	"slices"
	"strconv"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/exchange/check"
	"sigpost/internal/text/jsondoc"
)

func (c *testCase) readTransfer(transfer *element, where string, later []*collections.Request) {
	switch {
	case transfer.isDisabled():
		c.Skip(where, "a disabled transfer")
	case transfer.word("type") == "XQUERY" || transfer.attr("useXQuery") == "true":
		c.Skip(where, "a transfer by XQuery")
	case !c.convertTransfer(transfer, where, later):
		c.Skip(where, "the transfer from %s of %q to %s of %q", transfer.word("sourceType"), transfer.word("sourceStep"),
			transfer.word("targetType"), transfer.word("targetStep"))
	}
}

// propertiesOf returns the scope that a transfer's step names, or nil.
func (c *testCase) propertiesOf(step string) *scope {
	if strings.HasPrefix(step, "#") && strings.HasSuffix(step, "#") {
		return c.properties.named(strings.Trim(step, "#"))
	}
	return c.propertyStep(step)
}

func (c *testCase) convertTransfer(transfer *element, where string, later []*collections.Request) bool {
	property, path := transfer.word("targetType"), transfer.word("targetPath")
	if target := c.propertiesOf(transfer.text("targetStep")); target != nil {
		if path != "" {
			return false
		}
		name := target.variable(property)
		source, ok := c.transferSource(transfer, name)
		return ok && (source == name || c.properties.assign(name, imported.Ref(source), later, where))
	}
	target := c.step(transfer.text("targetStep"))
	if target == nil || target.request == nil {
		return false
	}
	source, ok := c.transferSource(transfer, "")
	if !ok {
		return false
	}
	if property != "Request" {
		return c.setParameter(target, property, imported.Ref(source))
	}
	target.request.Body.Text, ok = placeInBody(target.request.Body.Text, path, transfer.word("targetTransferType"), imported.Ref(source))
	return ok
}

// transferSource returns the variable that holds what is transferred. A capture
// takes name, if there is one.
func (c *testCase) transferSource(transfer *element, name string) (string, bool) {
	property, path := transfer.word("sourceType"), transfer.word("sourcePath")
	if source := c.propertiesOf(transfer.text("sourceStep")); source != nil {
		return source.variable(property), path == ""
	}
	if source := c.step(transfer.text("sourceStep")); source != nil && source.request != nil {
		return c.capture(source.request, name, property, path, transfer.word("type"))
	}
	return c.stepProperty(transfer.text("sourceStep"), property, path)
}

// setParameter gives a step's REST parameter a value, by converting the step again.
func (c *testCase) setParameter(target *step, name, value string) bool {
	r := target.request
	switch name {
	case "Endpoint":
		return c.setEndpoint(target, value)
	case "Username":
		r.Auth.Type, r.Auth.Username = collections.AuthBasic, value
		return true
	case "Password":
		r.Auth.Type, r.Auth.Password = collections.AuthBasic, value
		return true
	}
	config := target.source.first("config")
	m, _ := c.findMethod(config)
	source := cmp.Or(config.first("restRequest"), config)
	if !slices.ContainsFunc(parametersOf(m, source), func(p parameter) bool { return p.name == name }) {
		return false
	}
	target.overrides = append(target.overrides, collections.Variable{Name: name, Value: value})
	fresh := c.properties.restRequest(m, source, target.where, target.overrides)
	r.URL, r.Query, r.Headers, r.Body.Form, r.Body.Multipart = fresh.URL, fresh.Query, fresh.Headers, fresh.Body.Form, fresh.Body.Multipart
	return true
}

// setEndpoint replaces the start of a step's URL, up to any resource's path.
func (c *testCase) setEndpoint(target *step, value string) bool {
	config := target.source.first("config")
	old := c.properties.expand(cmp.Or(config.word("endpoint"), config.word("restRequest", "endpoint"), config.word("request", "endpoint")), target.where)
	rest, ok := strings.CutPrefix(target.request.URL, strings.TrimSuffix(old, "/"))
	if ok = ok && old != ""; ok {
		target.request.URL = value + rest
	}
	return ok
}

// span is a range of bytes in a body.
type span struct{ start, end int }

// placeInBody puts text at a path in a body, and changes no other value.
func placeInBody(body, path, language, text string) (string, bool) {
	if path == "" {
		return text, true
	}
	if placed, ok := placeInSlot(body, path, language, text); ok {
		return placed, true
	}
	// An element written <a/> has no content to replace, so try each opened up.
	for _, at := range paths().empty.FindAllStringSubmatchIndex(body, maxLeaves) {
		opened := body[:at[1]-len("/>")] + "></" + body[at[2]:at[3]] + ">" + body[at[1]:]
		if placed, ok := placeInSlot(opened, path, language, text); ok {
			return placed, true
		}
	}
	return body, false
}

// placeInSlot numbers every value in a copy, and asks which the path selects.
func placeInSlot(body, path, language, text string) (string, bool) {
	// Digits in place of references keep the offsets, and are valid anywhere.
	masked := imported.Rewrite(body, imported.Same, func(name string) string { return strings.Repeat("1", len(imported.Ref(name))) })
	capture := collections.Capture{Name: "slot", Source: collections.FromXPath, Path: path}
	slots := xmlSlots(masked)
	if jsondoc.Valid(masked) {
		slots = jsonSlots(masked)
		if capture.Source, capture.Path = locate(path, language, ""); capture.Source == collections.FromXPath {
			capture.Source = collections.FromJSON
			capture.Path, _ = toJSONPath(withoutDeclarations(path))
		}
	}
	var numbered strings.Builder
	from := 0
	for i, slot := range slots {
		numbered.WriteString(masked[from:slot.start] + slotMark + strconv.Itoa(i))
		from = slot.end
	}
	found, err := (&check.Response{Body: numbered.String() + masked[from:]}).Capture(capture)
	number, marked := strings.CutPrefix(strings.TrimSpace(found), slotMark)
	i, notNumber := strconv.Atoi(number)
	if err != nil || !marked || notNumber != nil || i < 0 || i >= len(slots) || len(masked) != len(body) {
		return body, false
	}
	return body[:slots[i].start] + text + body[slots[i].end:], true
}

// slotMark starts a slot's number. It is a JSON number as well as text, and
// two of them together are not a number.
const slotMark = "-7."

// jsonSlots returns the scalars of valid JSON, strings without their quotes.
func jsonSlots(text string) []span {
	var slots []span
	_ = jsondoc.Dialect{}.Scan(text, func(t jsondoc.Token) bool {
		switch {
		case t.Kind != jsondoc.Scalar:
		case text[t.Start] == '"':
			slots = append(slots, span{t.Start + 1, t.End - 1})
		default:
			slots = append(slots, span{t.Start, t.End})
		}
		return true
	})
	return slots
}

// xmlSlots returns the attribute values and the content of elements without children.
func xmlSlots(text string) []span {
	var slots []span
	decoder := xml.NewDecoder(strings.NewReader(text))
	opened := -1
	for {
		before := int(decoder.InputOffset())
		token, err := decoder.RawToken()
		if err != nil {
			return slots
		}
		switch token := token.(type) {
		case xml.StartElement:
			opened = int(decoder.InputOffset())
			for i, at := range paths().attribute.FindAllStringSubmatchIndex(text[before:opened], len(token.Attr)) {
				if name := token.Attr[i].Name; name.Space != "xmlns" && name.Local != "xmlns" {
					slots = append(slots, span{before + max(at[2], at[4]), before + max(at[3], at[5])})
				}
			}
		case xml.EndElement:
			if opened >= 0 && int(decoder.InputOffset()) > before {
				slots = append(slots, span{opened, before})
			}
			opened = -1
		}
	}
}
