package curl

import (
	"strconv"
	"strings"
)

// decodeANSI returns the bytes of a $'...' string.
func decodeANSI(text string) string {
	const letters, meanings = `abeEfnrtv\'"?`, "\a\b\x1b\x1b\f\n\r\t\v\\'\"?"
	var b strings.Builder
	for {
		before, after, _ := strings.Cut(text, `\`)
		b.WriteString(before)
		if after == "" {
			return b.String()
		}
		if i := strings.IndexByte(letters, after[0]); i >= 0 {
			b.WriteByte(meanings[i])
			text = after[1:]
			continue
		}
		decoded, size := decodeNumber(after)
		b.WriteString(decoded)
		text = after[size:]
	}
}

// decodeNumber reads the escape that follows a backslash: xHH, uHHHH,
// UHHHHHHHH or octal. Anything else leaves the backslash as it is.
func decodeNumber(text string) (decoded string, size int) {
	skip, base, width := 1, 16, 2
	switch text[0] {
	case 'x':
	case 'u':
		width = 4
	case 'U':
		width = 8
	default:
		skip, base, width = 0, 8, 3
	}
	for end := min(len(text), skip+width); end > skip; end-- {
		n, err := strconv.ParseUint(text[skip:end], base, 31)
		if err != nil {
			continue
		}
		if width > 3 {
			return string(rune(n)), end
		}
		return string([]byte{byte(n)}), end
	}
	return `\`, 0
}
