package redact

import (
	"strings"

	"sigpost/internal/text/jsondoc"
)

// maskJSON masks a JSON object or array without breaking it. It fails on other
// text, and where a range covers more than one token.
func maskJSON(text string, ranges [][2]int) (masked string, ok bool) {
	first := byteAt(strings.TrimLeft(text, " \t\r\n"), 0)
	if first != '{' && first != '[' {
		return "", false
	}
	m := jsonMasker{text: text, ranges: ranges}
	err := jsondoc.Dialect{}.Scan(text, m.maskToken)
	if err != nil || len(m.ranges) > 0 {
		return "", false
	}
	m.out.WriteString(text[m.done:])
	return m.out.String(), true
}

type jsonMasker struct {
	text string
	// ranges are still to be masked, and out holds text up to done.
	ranges [][2]int
	out    strings.Builder
	done   int
}

// maskToken masks the ranges within a token. It returns false if one reaches outside.
func (m *jsonMasker) maskToken(t jsondoc.Token) bool {
	inside := 0
	for inside < len(m.ranges) && m.ranges[inside][0] < t.End {
		inside++
	}
	if inside == 0 {
		return true
	}
	from := t.Start
	to := t.End
	quoted := m.text[from] == '"'
	if quoted {
		from++
		to--
	}
	hits := m.ranges[:inside]
	if t.Kind == jsondoc.Opening || t.Kind == jsondoc.Closing || hits[0][0] < from || hits[inside-1][1] > to {
		return false
	}
	m.out.WriteString(m.text[m.done:from])
	if quoted {
		writeMasked(&m.out, m.text, from, to, wholeEscapes(m.text, from, hits))
	} else {
		m.out.WriteByte('"')
		writeMasked(&m.out, m.text, from, to, hits)
		m.out.WriteByte('"')
	}
	m.done = to
	m.ranges = m.ranges[inside:]
	return true
}

// wholeEscapes widens ranges in the string whose content starts at from, so
// that none cuts an escape in two.
func wholeEscapes(text string, from int, ranges [][2]int) [][2]int {
	widened := make([][2]int, len(ranges))
	for i, hit := range ranges {
		for from+stringUnit(text, from) <= hit[0] {
			from += stringUnit(text, from)
		}
		widened[i][0] = from
		for from < hit[1] {
			from += stringUnit(text, from)
		}
		widened[i][1] = from
	}
	return merge(widened)
}

// stringUnit is the size of the byte or escape at text[i] in a JSON string.
func stringUnit(text string, i int) int {
	switch {
	case text[i] != '\\':
		return 1
	case text[i+1] == 'u':
		return 6
	}
	return 2
}
