package redact

import (
	"encoding/json"
	"strings"
)

// maskJSON masks a JSON object or array without breaking it. It fails on other
// text, and where a range covers more than one token.
func maskJSON(text string, ranges [][2]int) (masked string, ok bool) {
	if first := byteAt(strings.TrimLeft(text, " \t\r\n"), 0); first != '{' && first != '[' || !json.Valid([]byte(text)) {
		return "", false
	}
	var b strings.Builder
	done := 0
	for start := 0; len(ranges) > 0; {
		from, to := nextScalar(text, start)
		quoted := byteAt(text, from) == '"'
		if start = to; quoted {
			from, to = from+1, to-1
		}
		if ranges[0][0] >= start {
			continue
		}
		inside := 0
		for inside < len(ranges) && ranges[inside][0] < start {
			inside++
		}
		if ranges[0][0] < from || ranges[inside-1][1] > to {
			return "", false
		}
		b.WriteString(text[done:from])
		if quoted {
			writeMasked(&b, text, from, to, wholeEscapes(text, from, ranges[:inside]))
		} else {
			b.WriteByte('"')
			writeMasked(&b, text, from, to, ranges[:inside])
			b.WriteByte('"')
		}
		done, ranges = to, ranges[inside:]
	}
	b.WriteString(text[done:])
	return b.String(), true
}

// nextScalar finds the next string, number or literal in valid JSON.
func nextScalar(text string, from int) (start, end int) {
	const between = "{}[],: \t\r\n"
	start = len(text) - len(strings.TrimLeft(text[from:], between))
	if start == len(text) {
		return start, start
	}
	if text[start] != '"' {
		return start, start + strings.IndexAny(text[start:], between)
	}
	for end = start + 1; text[end] != '"'; {
		end += stringUnit(text, end)
	}
	return start, end + 1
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
