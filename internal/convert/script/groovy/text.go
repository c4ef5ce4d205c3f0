package groovy

import (
	"encoding/binary"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// char is Java's: one UTF-16 unit.
type char uint16

// units returns a text as Java counts it.
func units(text string) []uint16 { return utf16.Encode([]rune(text)) }

func fromUnits(u []uint16) string { return string(utf16.Decode(u)) }

func length(text string) int {
	count := 0
	for _, r := range text {
		count += utf16.RuneLen(r)
	}
	return count
}

func (m *machine) substring(text string, from, to int) string {
	size := length(text)
	m.checkRange(from, to, size)
	if size == len(text) {
		return text[from:to]
	}
	return fromUnits(units(text)[from:to])
}

func capitalised(text string) string {
	r, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(r)) + text[size:]
}

func (m *machine) repeat(text string, times int) string {
	times = max(times, 0)
	m.reserve(len(text) * times)
	return strings.Repeat(text, times)
}

// pad returns the filling that brings a text up to a width.
func (m *machine) pad(text string, width int, filling string) string {
	missing := width - length(text)
	if missing <= 0 || filling == "" {
		return ""
	}
	return m.substring(m.repeat(filling, missing), 0, missing)
}

func trimmedText(text string) string {
	return strings.TrimFunc(text, func(r rune) bool { return r <= ' ' })
}

// charset reads the name of one, or a Charset. With neither, it is UTF-8.
func (c *call) charset(i int) string {
	if !c.has(i) {
		return "UTF8"
	}
	name := strings.NewReplacer("-", "", "_", "").Replace(strings.ToUpper(c.show(c.notNull(i))))
	switch name {
	case "UTF8", "UTF16", "UTF16LE", "UTF16BE", "ISO88591", "ASCII", "CP1252":
		return name
	case "USASCII":
		return "ASCII"
	case "LATIN1", "88591":
		return "ISO88591"
	case "WINDOWS1252":
		return "CP1252"
	}
	c.lacks("the charset %.20s", name)
	return ""
}

func encodeText(text, charset string) []byte {
	var data []byte
	switch charset {
	case "UTF8":
		return []byte(text)
	case "UTF16":
		return encodeText("\ufeff"+text, "UTF16BE")
	case "UTF16BE", "UTF16LE":
		data, _ = binary.Append(nil, byteOrder(charset), units(text)) // never fails for numbers
		return data
	}
	for _, r := range text {
		b, fits := singleBytes(charset).EncodeRune(r)
		if !fits || charset == "ASCII" && r > unicode.MaxASCII {
			b = '?'
		}
		data = append(data, b)
	}
	return data
}

func byteOrder(charset string) binary.ByteOrder {
	if charset == "UTF16LE" {
		return binary.LittleEndian
	}
	return binary.BigEndian
}

func singleBytes(charset string) *charmap.Charmap {
	if charset == "CP1252" {
		return charmap.Windows1252
	}
	return charmap.ISO8859_1
}

func decodeText(data []byte, charset string) string {
	if charset == "UTF8" {
		return string([]rune(string(data)))
	}
	if strings.HasPrefix(charset, "UTF16") {
		u := make([]uint16, len(data)/2)
		for i := range u {
			u[i] = byteOrder(charset).Uint16(data[2*i:])
		}
		return strings.TrimPrefix(fromUnits(u), "\ufeff")
	}
	runes := make([]rune, len(data))
	for i, b := range data {
		runes[i] = singleBytes(charset).DecodeByte(b)
		if charset == "ASCII" && b > unicode.MaxASCII {
			runes[i] = utf8.RuneError
		}
	}
	return string(runes)
}

func (c *call) onChar(letter char) value {
	switch c.name {
	case "charValue", "toCharacter":
		return letter
	case "next":
		return letter + 1
	case "previous":
		return letter - 1
	case "toUpperCase":
		return char(unicode.ToUpper(rune(letter)))
	case "toLowerCase":
		return char(unicode.ToLower(rune(letter)))
	case "isDigit":
		return unicode.IsDigit(rune(letter))
	case "isLetter", "isAlphabetic":
		return unicode.IsLetter(rune(letter))
	case "isLetterOrDigit":
		return unicode.IsLetter(rune(letter)) || unicode.IsDigit(rune(letter))
	case "isWhitespace":
		return unicode.IsSpace(rune(letter))
	case "isUpperCase":
		return unicode.IsUpper(rune(letter))
	case "isLowerCase":
		return unicode.IsLower(rune(letter))
	}
	return c.onNumber(letter)
}

func (c *call) onCharacterClass() value {
	const digits = "0123456789abcdefghijklmnopqrstuvwxyz"
	if !c.has(0) {
		return unknown
	}
	letter := char(c.toLong(asCharacter(c.arg(0))))
	switch c.name {
	case "new", "valueOf":
		return letter
	case "forDigit":
		c.checkRange(int(letter), int(letter)+1, min(c.int(1), len(digits)))
		return char(digits[letter])
	case "digit", "getNumericValue":
		radix := max(0, min(c.intOr(1, len(digits)), len(digits)))
		return int32(strings.IndexRune(digits[:radix], unicode.ToLower(rune(letter))))
	}
	return c.tryMethod(letter, c.name, nil)
}

// builder is a StringBuilder, a StringBuffer or a StringWriter.
type builder struct{ text []byte }

func (b *builder) className() string { return "StringBuilder" }

func (b *builder) invoke(c *call) value {
	switch c.name {
	case "append", "leftShift", "write":
		more := c.textOf(c.arg(0))
		if c.has(1) {
			more = c.substring(more, c.int(1), c.int(2))
		}
		b.add(c.machine, more)
		return b
	case "flush", "close":
		return nil
	}
	text := string(b.text)
	c.reserve(len(text))
	switch c.name {
	case "toString":
		return text
	case "insert":
		return b.splice(c, c.int(0), c.int(0), c.textOf(c.arg(1)))
	case "delete":
		return b.splice(c, c.int(0), min(c.int(1), length(text)), "")
	case "deleteCharAt":
		return b.splice(c, c.int(0), c.int(0)+1, "")
	case "setCharAt":
		return b.splice(c, c.int(0), c.int(0)+1, c.text(1))
	case "replace":
		if c.has(2) {
			return b.splice(c, c.int(0), min(c.int(1), length(text)), c.text(2))
		}
	case "setLength":
		return b.splice(c, c.int(0), length(text), "")
	case "reverse":
		b.text = []byte(c.show(c.onString(text)))
		return b
	}
	return c.onString(text)
}

func (b *builder) add(m *machine, more string) {
	if len(b.text) > maxText {
		m.reserve(len(b.text))
	}
	m.reserve(len(more))
	b.text = append(b.text, more...)
}

func (b *builder) splice(c *call, from, to int, middle string) value {
	text := string(b.text)
	c.checkRange(from, to, length(text))
	b.text = []byte(c.substring(text, 0, from) + middle + c.substring(text, to, length(text)))
	return b
}

// textOf is String.valueOf, which runs an array of characters together.
func (m *machine) textOf(v value) string {
	if array, ok := v.(*list); ok && array.element == "char" {
		return m.join(array.items, "")
	}
	return m.show(v)
}

func (c *call) onStringClass() value {
	switch c.name {
	case "new":
		array, isArray := c.peek(0).(*list)
		if !isArray {
			return c.textOr(0, "")
		}
		if array.element == "char" {
			return c.textOf(c.arg(0))
		}
		if len(c.args) > 2 {
			return decodeText(c.byteRange(), c.charset(3))
		}
		return decodeText(c.bytes(0), c.charset(1))
	case "valueOf", "copyValueOf":
		return c.textOf(c.arg(0))
	case "format":
		if typeName(c.peek(0)) == "Locale" {
			c.locale(0)
			return c.format(c.text(1), c.varargs(2))
		}
		return c.format(c.text(0), c.varargs(1))
	case "join":
		return c.join(c.varargs(1), c.text(0))
	}
	return unknown
}

// locale accepts the locales that write numbers and dates as the library does.
func (c *call) locale(i int) {
	if !c.has(i) {
		return
	}
	switch name := strings.ToUpper(c.show(c.arg(i))); name {
	case "US", "ENGLISH", "ROOT", "UK", "EN":
	default:
		c.lacks("the locale %.20s", name)
	}
}

func newJoiner(separator, before, after string) value {
	var parts []value
	joiner := &helper{class: "StringJoiner"}
	joiner.methods = func(c *call) value {
		switch c.name {
		case "add":
			parts = append(parts, c.arg(0))
			return joiner
		case "toString":
			return before + c.join(parts, separator) + after
		}
		return unknown
	}
	return joiner
}
