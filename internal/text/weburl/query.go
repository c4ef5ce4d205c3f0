package weburl

import (
	"slices"
	"strconv"
	"strings"

	"sigpost/internal/secret/taint"
)

// Unreserved reports whether RFC 3986 lets a byte stand unescaped anywhere.
func Unreserved(c byte) bool {
	return 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || strings.IndexByte("-_.~", c) >= 0
}

// Escape percent-encodes every byte that keep does not accept.
func Escape(text string, keep func(byte) bool) string {
	const digits = "0123456789ABCDEF"
	clean := 0
	for clean < len(text) && keep(text[clean]) {
		clean++
	}
	if clean == len(text) {
		return text
	}
	var b strings.Builder
	b.Grow(len(text))
	for i := range len(text) {
		if c := text[i]; keep(c) {
			b.WriteByte(c)
		} else {
			b.Write([]byte{'%', digits[c>>4], digits[c&15]})
		}
	}
	return b.String()
}

// Encode percent-encodes all but the unreserved bytes of text.
func Encode(text taint.Text) taint.Text {
	return taint.Map(text, func(s string) string { return Escape(s, Unreserved) })
}

// Unescape decodes each %XX. A plus sign and a stray percent sign stay as they are.
func Unescape(text string) string {
	var b strings.Builder
	for i := 0; i < len(text); i++ {
		c := text[i]
		if c == '%' && i+2 < len(text) {
			if n, err := strconv.ParseUint(text[i+1:i+3], 16, 8); err == nil {
				c, i = byte(n), i+2
			}
		}
		b.WriteByte(c)
	}
	return b.String()
}

// Decode is Unescape for text that may hold secrets.
func Decode(text taint.Text) taint.Text {
	whole := Unescape(text.Reveal())
	if bySpan := taint.Map(text, Unescape); bySpan.Reveal() == whole {
		return bySpan
	}
	return taint.Derive(text, whole) // an escape straddles two spans
}

// Param is one name=value of a query, still encoded.
type Param struct {
	Name, Value taint.Text
	// Raw is the parameter as written, with its "=" if it has one.
	Raw taint.Text
}

// NewParam encodes a name and a value.
func NewParam(name string, value taint.Text) Param {
	p := Param{Name: Encode(taint.Plain(name)), Value: Encode(value)}
	p.Raw = taint.Concat(p.Name, taint.Plain("="), p.Value)
	return p
}

// Is reports whether the parameter's decoded name is the given one.
func (p Param) Is(name string) bool { return Unescape(p.Name.Reveal()) == name }

// Params splits a query at its ampersands.
func Params(query taint.Text) []Param {
	if taint.Len(query) == 0 {
		return nil
	}
	var params []Param
	for _, raw := range taint.Split(query, "&") {
		name, value, _ := taint.Cut(raw, "=")
		params = append(params, Param{name, value, raw})
	}
	return params
}

// Query is the inverse of Params.
func Query(params []Param) taint.Text {
	raws := make([]taint.Text, len(params))
	for i, p := range params {
		raws[i] = p.Raw
	}
	return taint.Join(raws, "&")
}

// Sort orders a query's parameters by name, bytewise, and keeps the order of
// those that share one.
func Sort(query taint.Text) taint.Text {
	params := Params(query)
	slices.SortStableFunc(params, func(a, b Param) int { return strings.Compare(a.Name.Reveal(), b.Name.Reveal()) })
	return Query(params)
}
