package pretty

import (
	"encoding/xml"
	"fmt"
	"strings"
	"unicode/utf8"

	"sigpost/internal/text/jsondoc"
)

// Location names one value in a document.
type Location struct {
	// Path is an RFC 9535 JSONPath, or an XPath, that selects only this value.
	Path string
	// Value is a string's or an element's decoded text, a number as it is
	// spelt, or an object or array minified.
	Value string
	// Leaf is false for an object, an array or an element that has children.
	Leaf bool
}

// Locate finds the value to which the first token after offset belongs. It
// reads the text from its start, so call it for an action, not for each frame.
// It finds nothing in a value that is not UTF-8, which it could not give exactly.
func Locate(kind Kind, text string, offset int) (Location, bool) {
	switch kind {
	case JSON:
		return locateJSON(text, offset)
	case XML:
		return locateXML(text, offset)
	}
	return Location{}, false
}

// container is an open object or array, and the item that has been reached in it.
type container struct {
	start int
	key   string
	items int
}

func locateJSON(text string, offset int) (found Location, ok bool) {
	var open []container
	// Once the offset is passed, the value wanted is the next to end at this depth.
	depth := -1
	_ = scanJSON(text, func(t jsondoc.Token) bool {
		if depth < 0 && t.End > offset {
			depth = t.Depth
		}
		start := t.Start
		switch t.Kind {
		case jsondoc.Name:
			open[t.Depth-1].key = text[t.Start:t.End]
			return true
		case jsondoc.Opening:
			open = append(open, container{start: t.Start})
			return true
		case jsondoc.Closing:
			start = open[t.Depth].start
			open = open[:t.Depth]
		}
		if t.Depth != depth {
			if t.Depth > 0 {
				open[t.Depth-1].items++
			}
			return true
		}
		ok = utf8.ValidString(text[start:t.End])
		if ok {
			found = Location{jsonPath(open), jsonValue(text[start:t.End]), t.Kind == jsondoc.Scalar}
		}
		return false
	})
	return found, ok
}

func jsonValue(source string) string {
	if source[0] == '"' {
		return jsondoc.Unquote(source)
	}
	minified, _ := Minify(JSON, source)
	return minified
}

func jsonPath(open []container) string {
	var path strings.Builder
	path.WriteByte('$')
	for _, c := range open {
		if c.key == "" {
			fmt.Fprintf(&path, "[%d]", c.items)
		} else {
			path.WriteString(nameSelector(jsonValue(c.key)))
		}
	}
	return path.String()
}

func nameSelector(name string) string {
	needsQuotes := func(r rune) bool { return r > 'z' || !isLetter(byte(r)) && !isDigit(byte(r)) && r != '_' }
	if name != "" && !isDigit(name[0]) && !strings.ContainsFunc(name, needsQuotes) {
		return "." + name
	}
	var quoted strings.Builder
	for _, r := range name {
		switch {
		case r == '\'', r == '\\':
			quoted.WriteString(`\` + string(r))
		case r < ' ':
			fmt.Fprintf(&quoted, `\u%04x`, r)
		default:
			quoted.WriteRune(r)
		}
	}
	return "['" + quoted.String() + "']"
}

func locateXML(text string, offset int) (Location, bool) {
	// chain holds where the element wanted and its ancestors start.
	var chain []int
	depth, end, leaf := -1, 0, false
	_ = scanXML(text, func(t token) bool {
		if t.kind == opening {
			chain, leaf = append(chain, t.start), true
		}
		isLayout := t.kind == scalar && skipSpace(text, max(t.start, offset)) >= t.end
		if depth < 0 && t.end > offset && !isLayout {
			depth = len(chain)
		}
		if t.kind != closing {
			return depth != 0
		}
		if len(chain) == depth {
			end = t.end
			return false
		}
		chain, leaf = chain[:t.depth], false
		return true
	})
	if end == 0 || !utf8.ValidString(text[chain[depth-1]:end]) {
		return Location{}, false
	}
	return Location{xpath(text, chain), xmlValue(text[chain[depth-1]:end]), leaf}, true
}

// xpath gives a position only to elements that have a sibling of the same name.
func xpath(text string, chain []int) string {
	type step struct{ position, namesakes int }
	steps := make([]step, len(chain))
	// inside is how many elements of the chain are open.
	inside := 0
	_ = scanXML(text, func(t token) bool {
		switch {
		case t.kind == closing:
			inside = min(inside, t.depth)
		case t.kind != opening || t.depth != inside || inside == len(chain):
		case xmlName(text[t.start+1:]) == xmlName(text[chain[inside]+1:]):
			steps[inside].namesakes++
			if t.start == chain[inside] {
				steps[inside].position = steps[inside].namesakes
				inside++
			}
		}
		return true
	})
	var path strings.Builder
	for i, s := range steps {
		path.WriteString("/" + xmlName(text[chain[i]+1:]))
		if s.namesakes > 1 {
			fmt.Fprintf(&path, "[%d]", s.position)
		}
	}
	return path.String()
}

func xmlValue(element string) string {
	decoder := xml.NewDecoder(strings.NewReader(element))
	decoder.Strict = false
	var value strings.Builder
	for {
		t, err := decoder.RawToken()
		if err != nil {
			return value.String()
		}
		if data, ok := t.(xml.CharData); ok {
			value.Write(data)
		}
	}
}

func isDigit(c byte) bool  { return c >= '0' && c <= '9' }
func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }
