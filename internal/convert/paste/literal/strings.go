package literal

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

func (p *parser) atString() bool {
	rest := p.rest()
	if p.powerShell {
		rest = strings.TrimPrefix(rest, "@")
		return rest != "" && (rest[0] == '"' || rest[0] == '\'')
	}
	if len(rest) > 1 && strings.IndexByte("burf", rest[0]) >= 0 {
		rest = rest[1:]
	}
	return rest != "" && strings.IndexByte("\"'`", rest[0]) >= 0
}

// joinedStrings reads a string, and those that are added to it. Printers break a
// long one so.
func (p *parser) joinedStrings() *Value {
	var joined strings.Builder
	for {
		text, closed := p.oneString()
		if !closed {
			return nil
		}
		joined.WriteString(text)
		end := p.at
		p.skip(" \t\r\n")
		added := p.take("+") || p.take(". ")
		p.skip(" \t\r\n")
		adjacent := p.depth > 1 && !p.powerShell
		if !p.atString() || !added && !adjacent {
			p.at = end
			return &Value{Kind: Text, Text: joined.String()}
		}
	}
}

func (p *parser) oneString() (text string, closed bool) {
	if p.powerShell {
		return p.powerShellString()
	}
	prefix := p.peek()
	p.skip("burf")
	quote := p.rest()[:1]
	if strings.HasPrefix(p.rest(), strings.Repeat(quote, 3)) {
		quote = strings.Repeat(quote, 3)
	}
	start := p.at + len(quote)
	for p.at = start; p.at < len(p.text); p.at++ {
		if p.take(quote) {
			return p.undo(p.text[start:p.at-len(quote)], prefix, quote), true
		}
		if p.peek() == '\\' {
			p.at++
		}
	}
	p.at = len(p.text)
	return "", false
}

func (p *parser) undo(written string, prefix byte, quote string) string {
	switch {
	case prefix == 'r':
		return written
	case p.php && quote == "'":
		return strings.NewReplacer(`\\`, `\`, `\'`, `'`).Replace(written)
	}
	// In Python's and JavaScript's text, \xe9 is a letter; elsewhere it is a byte.
	return unescape(written, prefix != 'b' && quote != `"`)
}

// Unescape undoes the backslash escapes that most languages share.
func Unescape(text string) string { return unescape(text, false) }

func unescape(text string, hexIsLetter bool) string {
	var out strings.Builder
	for {
		before, after, found := strings.Cut(text, `\`)
		out.WriteString(before)
		if !found || after == "" {
			return out.String()
		}
		meant, size := escaped(after, hexIsLetter)
		out.WriteString(meant)
		text = after[size:]
	}
}

// escaped reads what follows a backslash.
func escaped(text string, hexIsLetter bool) (meant string, size int) {
	if i := strings.IndexByte("nrtbf\"'`\\/#$", text[0]); i >= 0 {
		return "\n\r\t\b\f\"'`\\/#$"[i : i+1], 1
	}
	if code, ok := number(text, "x", 2, 16); ok {
		if hexIsLetter {
			return string(code), 3
		}
		return string([]byte{byte(code)}), 3
	}
	if code, ok := number(text, "u", 4, 16); ok {
		low, paired := number(text[5:], `\u`, 4, 16)
		if paired && utf16.IsSurrogate(code) {
			return string(utf16.DecodeRune(code, low)), 11
		}
		return string(code), 5
	}
	if code, ok := number(text, "U", 8, 16); ok {
		return string(code), 9
	}
	if code, ok := number(text, "", 3, 8); ok {
		return string([]byte{byte(code)}), 3
	}
	if text[0] == '\n' {
		return "", 1
	}
	return `\`, 0
}

func number(text, mark string, digits, base int) (rune, bool) {
	text, found := strings.CutPrefix(text, mark)
	if !found || len(text) < digits {
		return 0, false
	}
	code, err := strconv.ParseUint(text[:digits], base, 31)
	return rune(code), err == nil
}

func (p *parser) powerShellString() (string, bool) {
	if p.take("@") {
		return p.hereString()
	}
	quote := p.rest()[:1]
	p.at++
	var units []rune
	for p.at < len(p.text) {
		switch {
		case p.take(quote + quote):
			units = append(units, rune(quote[0]))
		case p.take(quote):
			return string(units), true
		case quote == `"` && p.take("`"):
			units = append(units, p.backticked())
		case quote == `"` && p.take("$([char]"):
			units = appendUnit(units, p.charCode())
		default:
			units = append(units, p.nextRune())
		}
	}
	return "", false
}

func (p *parser) nextRune() rune {
	r, size := utf8.DecodeRuneInString(p.rest())
	p.at += size
	return r
}

func (p *parser) backticked() rune {
	r := p.nextRune()
	if i := strings.IndexRune("nrt", r); i >= 0 {
		return rune("\n\r\t"[i])
	}
	return r
}

// charCode reads the rest of $([char]235), as browsers write what is not ASCII.
func (p *parser) charCode() rune {
	start := p.at
	p.skip("0123456789")
	code, _ := strconv.ParseUint(p.text[start:p.at], 10, 16) // nonsense gives some other character
	p.take(")")
	return rune(code)
}

func appendUnit(units []rune, unit rune) []rune {
	last := len(units) - 1
	if last < 0 || !utf16.IsSurrogate(units[last]) {
		return append(units, unit)
	}
	units[last] = utf16.DecodeRune(units[last], unit)
	return units
}

func (p *parser) hereString() (string, bool) {
	closer := "\n" + p.rest()[:1] + "@"
	p.skipTo("\n")
	text, _, closed := strings.Cut(p.rest(), closer)
	p.at += len(text)
	p.take(closer)
	return strings.TrimSuffix(strings.TrimPrefix(text, "\n"), "\r"), closed
}
