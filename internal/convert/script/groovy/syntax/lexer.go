package syntax

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

type kind int

const (
	end kind = iota
	word
	number
	quoted
	symbol
)

type token struct {
	kind kind
	text string
	// pieces are those of a string that interpolates.
	pieces []piece
	line   int
	// startsLine and isJoined say what lies between it and the token before.
	startsLine, isJoined bool
}

// piece is text, or the tokens of an expression in a string.
type piece struct {
	text string
	code []token
}

// Error is a fault in a script. It quotes no string, since one may be a secret.
type Error struct {
	Line    int
	Problem string
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Problem) }

// operators are longest first. A > always stands alone, since >> may close two
// generic types; the parser joins them.
const operators = "<=> ==~ ..< ... <<= **= === !== ?. *. .& .@ ?: :: -> .. =~ == != <= << && || ++ -- += -= *= /= %= &= |= ^= ?= **"

type lexer struct {
	source  string
	at      int
	line    int
	nesting int
}

func (l *lexer) fail(problem string) { panic(&Error{l.line, problem}) }

func (l *lexer) rest() string { return l.source[l.at:] }

func (l *lexer) take(prefix string) bool {
	found := strings.HasPrefix(l.rest(), prefix)
	if found {
		l.at += len(prefix)
	}
	return found
}

// tokens reads to the end, or in a string to the brace that closes ${.
func (l *lexer) tokens(inString bool) []token {
	var tokens []token
	for depth := 0; ; {
		before := l.at
		startsLine := l.skipSpace()
		t := token{line: l.line, startsLine: startsLine, isJoined: before == l.at}
		if l.at == len(l.source) && inString {
			l.fail("a ${ is not closed")
		}
		if l.at == len(l.source) || inString && depth == 0 && l.take("}") {
			return append(tokens, t)
		}
		l.read(&t, startsLine || len(tokens) == 0 || awaitsValue(tokens[len(tokens)-1]))
		if t.is("{") {
			depth++
		} else if t.is("}") {
			depth--
		}
		tokens = append(tokens, t)
	}
}

func (t token) is(texts ...string) bool {
	return (t.kind == symbol || t.kind == word) && slices.Contains(texts, t.text)
}

// awaitsValue reports whether a slash after t opens a string.
func awaitsValue(t token) bool {
	return t.kind == symbol && !t.is(")", "]", "}", "++", "--") || t.is("return", "case", "assert", "in")
}

func (l *lexer) skipSpace() (hasBreak bool) {
	for l.at < len(l.source) {
		r, size := utf8.DecodeRuneInString(l.rest())
		switch {
		case l.take("\\\n"):
			l.line++
		case l.take("\n"):
			l.line++
			hasBreak = true
		case unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b':
			l.at += size
		case l.take("//") || l.at == 0 && l.take("#!"):
			comment, _, _ := strings.Cut(l.rest(), "\n")
			l.at += len(comment)
		case l.take("/*"):
			comment, _, closed := strings.Cut(l.rest(), "*/")
			if !closed {
				l.fail("a comment is not closed")
			}
			l.line += strings.Count(comment, "\n")
			l.at += len(comment) + len("*/")
		default:
			return hasBreak
		}
	}
	return hasBreak
}

func (l *lexer) read(t *token, mayBeSlashy bool) {
	for _, quote := range []string{`"""`, `'''`, `"`, `'`, "$/", "/"} {
		if (quote != "/" || mayBeSlashy && l.closesSlash()) && l.take(quote) {
			l.readString(t, quote)
			return
		}
	}
	start := l.at
	r, size := utf8.DecodeRuneInString(l.rest())
	switch {
	case l.take("‘") || l.take("“"): // as web pages print them
		t.kind = quoted
		l.skipWhile(func(r rune) bool { return r != '’' && r != '”' && r != '\n' })
		t.text = l.source[start+size : l.at]
		if !l.take("’") && !l.take("”") {
			l.fail("a string is not closed")
		}
		return
	case l.digitAt(0):
		t.kind = number
		t.text = l.readNumber()
		return
	case unicode.IsLetter(r) || r == '_' || r == '$':
		t.kind = word
		l.skipWhile(func(r rune) bool { return isNamePart(r) || r == '$' })
	default:
		t.kind = symbol
		for operator := range strings.FieldsSeq(operators) {
			if l.take(operator) {
				t.text = operator
				return
			}
		}
		l.at += size
	}
	t.text = l.source[start:l.at]
}

func (l *lexer) closesSlash() bool {
	return strings.HasPrefix(l.rest(), "/") && strings.Contains(l.rest()[1:], "/")
}

func isNamePart(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' }

func (l *lexer) skipWhile(wanted func(rune) bool) {
	l.at = len(l.source) - len(strings.TrimLeftFunc(l.rest(), wanted))
}

func (l *lexer) digitAt(offset int) bool {
	return offset < len(l.rest()) && '0' <= l.rest()[offset] && l.rest()[offset] <= '9'
}

func (l *lexer) readNumber() string {
	start := l.at
	isHex := l.take("0x") || l.take("0X")
	l.skipWhile(isNamePart)
	if !isHex && l.digitAt(1) && l.take(".") {
		l.skipWhile(isNamePart)
	}
	if last := l.source[l.at-1]; !isHex && (last == 'e' || last == 'E') && l.digitAt(1) && (l.take("-") || l.take("+")) {
		l.skipWhile(isNamePart)
	}
	return strings.ReplaceAll(l.source[start:l.at], "_", "")
}

func (l *lexer) readString(t *token, quote string) {
	closing := quote
	if quote == "$/" {
		closing = "/$"
	}
	t.kind = quoted
	var text strings.Builder
	for !l.take(closing) {
		if l.at == len(l.source) || l.source[l.at] == '\n' && (quote == `"` || quote == "'") {
			l.fail("a string is not closed")
		}
		if l.readEscape(&text, quote) {
			continue
		}
		if code := l.readInterpolation(quote); code != nil {
			t.pieces = append(t.pieces, piece{text: text.String()}, piece{code: code})
			text.Reset()
			continue
		}
		if l.source[l.at] == '\n' {
			l.line++
		}
		text.WriteByte(l.source[l.at])
		l.at++
	}
	t.text = text.String()
}

func (l *lexer) readEscape(text *strings.Builder, quote string) bool {
	switch {
	case quote == "/" && l.take(`\/`), quote == "$/" && l.take("$/"):
		text.WriteByte('/')
	case quote == "$/" && l.take("$$"):
		text.WriteByte('$')
	case quote == "/" || quote == "$/":
		return false
	case l.take("\\\n"):
		l.line++
	case l.take(`\u`):
		r := l.readUnit()
		if utf16.IsSurrogate(r) && l.take(`\u`) {
			r = utf16.DecodeRune(r, l.readUnit())
		}
		text.WriteRune(r)
	case l.take(`\`):
		text.WriteRune(l.readShortEscape())
	default:
		return false
	}
	return true
}

func (l *lexer) readUnit() rune {
	const digits = 4
	unit, err := strconv.ParseUint(l.rest()[:min(digits, len(l.rest()))], 16, 16)
	if err != nil || len(l.rest()) < digits {
		l.fail(`\u needs four hex digits`)
	}
	l.at += digits
	return rune(unit)
}

func (l *lexer) readShortEscape() rune {
	const letters, meanings = `btnfrs"'\$`, "\b\t\n\f\r \"'\\$"
	for i := range len(letters) {
		if l.take(letters[i : i+1]) {
			return rune(meanings[i])
		}
	}
	var octal rune
	start := l.at
	for l.at < start+3 && l.digitAt(0) && l.source[l.at] < '8' && octal < 0o40 {
		octal = octal*8 + rune(l.source[l.at]-'0')
		l.at++
	}
	if l.at == start {
		l.fail("a string has a backslash that escapes nothing")
	}
	return octal
}

// readInterpolation reads ${code} or $name.name, or returns nil.
func (l *lexer) readInterpolation(quote string) []token {
	if quote[0] == '\'' {
		return nil
	}
	if l.take("${") {
		l.nesting++
		if l.nesting > maxNesting {
			l.fail(tooDeep)
		}
		code := l.tokens(true)
		l.nesting--
		return code
	}
	var code []token
	for mark := "$"; l.nameFollows(mark); mark = "." {
		l.at++
		start := l.at
		l.skipWhile(isNamePart)
		code = append(code, token{kind: symbol, text: ".", line: l.line}, token{kind: word, text: l.source[start:l.at], line: l.line})
	}
	if code == nil {
		return nil
	}
	return append(code[1:], token{line: l.line})
}

func (l *lexer) nameFollows(mark string) bool {
	after, found := strings.CutPrefix(l.rest(), mark)
	r, _ := utf8.DecodeRuneInString(after)
	return found && (unicode.IsLetter(r) || r == '_')
}
