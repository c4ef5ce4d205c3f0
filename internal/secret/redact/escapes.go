package redact

import (
	"html"
	"sort"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// wrappedLine is the least width at which encoders break Base64 into lines.
const wrappedLine = 60

// unescaped is text with one level of URL, JSON and XML escapes undone.
type unescaped struct {
	text    string
	escapes []escape
}

// escape records that text[at:at+size] came from source[from:from+width].
type escape struct {
	at, from    int
	size, width uint8
}

func unescape(source string) (u unescaped, changed bool) {
	var b strings.Builder
	done := 0
	for i := 0; i < len(source); {
		if c := source[i]; c != '%' && c != '\\' && c != '&' && c != '\r' && c != '\n' {
			i++
			continue
		}
		meaning, width := readEscape(source, i)
		if width == 0 {
			i++
			continue
		}
		if done == 0 {
			b.Grow(len(source))
			u.escapes = make([]escape, 0, strings.Count(source, "%")+strings.Count(source, `\`))
		}
		b.WriteString(source[done:i])
		u.escapes = append(u.escapes, escape{at: b.Len(), from: i, size: uint8(len(meaning)), width: uint8(width)})
		b.WriteString(meaning)
		i += width
		done = i
	}
	if done == 0 {
		return u, false
	}
	b.WriteString(source[done:])
	u.text = b.String()
	return u, true
}

// origins turns ranges of the text into ranges of its source.
func (u unescaped) origins(ranges [][2]int) [][2]int {
	for i, hit := range ranges {
		ranges[i][0], _ = u.origin(hit[0])
		_, ranges[i][1] = u.origin(hit[1] - 1)
	}
	return ranges
}

// origin returns the range of the source that gave the byte at offset.
func (u unescaped) origin(offset int) (from, to int) {
	before := sort.Search(len(u.escapes), func(i int) bool { return u.escapes[i].at > offset })
	if before == 0 {
		return offset, offset + 1
	}
	e := u.escapes[before-1]
	end := e.from + int(e.width)
	if past := offset - e.at - int(e.size); past >= 0 {
		return end + past, end + past + 1
	}
	return e.from, end
}

// readEscape decodes the escape at text[i]. Its width is 0 if there is none.
func readEscape(text string, i int) (meaning string, width int) {
	switch rest := text[i:]; rest[0] {
	case '%':
		if code, ok := readHex(rest[1:], 2); ok {
			return string([]byte{byte(code)}), 3
		}
	case '\\':
		return readBackslash(rest)
	case '&':
		end := strings.IndexByte(rest[:min(len(rest), len("&#x0010FFFF;"))], ';') + 1
		if end > 0 && strings.LastIndexByte(rest[:end], '&') == 0 {
			if meaning = html.UnescapeString(rest[:end]); meaning != rest[:end] {
				return meaning, end
			}
		}
	default:
		if endsWithBase64Line(text[:i]) {
			return "", len(rest) - len(strings.TrimPrefix(strings.TrimPrefix(rest, "\r"), "\n"))
		}
	}
	return "", 0
}

func readBackslash(text string) (meaning string, width int) {
	const letters, meanings = `"'\/bfnrtav`, "\"'\\/\b\f\n\r\t\a\v"
	letter := byteAt(text, 1)
	if i := strings.IndexByte(letters, letter); i >= 0 {
		return meanings[i : i+1], 2
	}
	switch letter {
	case 'x':
		if code, ok := readHex(text[2:], 2); ok {
			return string([]byte{byte(code)}), 4
		}
	case 'u', 'U':
		code, ok := readHex(text[2:], 4)
		if !ok {
			break
		}
		if byteAt(text, 6) == '\\' && byteAt(text, 7) == letter {
			low, _ := readHex(text[8:], 4)
			if pair := utf16.DecodeRune(code, low); pair != utf8.RuneError {
				return string(pair), 12
			}
		}
		return string(code), 6
	}
	return "", 0
}

func readHex(text string, digits int) (code rune, ok bool) {
	for i := range digits {
		if !isHex(byteAt(text, i)) {
			return 0, false
		}
	}
	n, err := strconv.ParseInt(text[:digits], 16, 32)
	return rune(n), err == nil
}

func endsWithBase64Line(text string) bool {
	for back := 1; back <= wrappedLine; back++ {
		if sextet(byteAt(text, len(text)-back)) < 0 {
			return false
		}
	}
	return true
}
