package soapui

import (
	"encoding/xml"
	"strconv"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/exchange/check"
	"sigpost/internal/text/jsondoc"
)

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

func placeInSlot(body, path, language, text string) (string, bool) {
	slot, found := findSlot(body, path, language)
	if !found {
		return body, false
	}
	return body[:slot.start] + text + body[slot.end:], true
}

// findSlot numbers every value in a copy, and asks which the path selects.
func findSlot(body, path, language string) (span, bool) {
	// Digits in place of references keep the offsets, and are valid anywhere.
	masked := imported.Rewrite(body, imported.Same, func(name string) string { return strings.Repeat("1", len(imported.Ref(name))) })
	capture := collections.Capture{Name: "slot", Source: collections.FromXPath, Path: path}
	slots := xmlSlots(masked)
	if jsondoc.Valid(masked) {
		slots = jsonSlots(masked)
		capture.Source, capture.Path = locate(path, language, "")
		if capture.Source == collections.FromXPath {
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
		return span{}, false
	}
	return slots[i], true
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
