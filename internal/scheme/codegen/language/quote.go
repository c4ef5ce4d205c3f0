package language

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"sigpost/internal/text/printable"
)

// Quoting is one way to write a string.
type Quoting struct {
	Open  string
	Close string
	// Escapes replaces single characters.
	Escapes map[string]string
	// Forbids lists the characters that cannot be written this way.
	Forbids string
	// NotLast lists the characters that cannot come just before the closing quote.
	NotLast string `yaml:"not_last"`
	// Byte, Unit and Rune are formats for a character that is not printable: for
	// each of its bytes, for each of its UTF-16 units, or for the whole of it.
	Byte string
	Unit string
	Rune string
	// Hole is the format for a variable, or a member of one, in an interpolated
	// string. Variable, if set, is the format for a variable's bare name.
	Hole     string
	Variable string
}

// escape returns what goes between the quotes, if text can be written this way.
func (q *Quoting) escape(text string, asciiOnly bool) (string, bool) {
	if text != "" && strings.Contains(q.NotLast, text[len(text)-1:]) {
		return "", false
	}
	var b strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		char := text[:size]
		text = text[size:]
		invalid := r == utf8.RuneError && size == 1
		escaped, hasEscape := q.Escapes[char]
		switch {
		case hasEscape:
			b.WriteString(escaped)
		case strings.Contains(q.Forbids, char):
			return "", false
		case !invalid && isVisible(r) && (r < utf8.RuneSelf || !asciiOnly):
			b.WriteString(char)
		case q.Byte != "":
			for _, c := range []byte(char) {
				fmt.Fprintf(&b, q.Byte, c)
			}
		case q.Unit != "" && !invalid:
			for _, unit := range utf16.Encode([]rune{r}) {
				fmt.Fprintf(&b, q.Unit, unit)
			}
		case q.Rune != "" && !invalid:
			fmt.Fprintf(&b, q.Rune, r)
		default:
			return "", false
		}
	}
	return b.String(), true
}

func isVisible(r rune) bool {
	standIn, _ := printable.Substitute(string(r))
	return unicode.IsPrint(r) && standIn == ""
}

// quote writes text as a string, in the way that comes out shortest.
func (l *Language) quote(text string) (source string, ok bool) {
	for _, quoting := range l.Strings {
		escaped, possible := quoting.escape(text, l.ASCIIOnly)
		quoted := quoting.Open + escaped + quoting.Close
		if possible && (!ok || len(quoted) < len(source)) {
			source = quoted
			ok = true
		}
	}
	return source, ok
}

// inert makes text safe in a line comment of any language. Some sequences end a
// comment, or tell a compiler something, even there.
func (l *Language) inert(text string) string {
	text = printable.Line(strings.Join(strings.Fields(text), " "))
	text = strings.NewReplacer(
		`\u`, `\ u`, "*/", "* /", "?>", "? >", "coding:", "coding :", "coding=", "coding =", "+build", "+ build", "…", "...",
	).Replace(text)
	return strings.Map(func(r rune) rune {
		if !isVisible(r) || l.ASCIIOnly && r >= utf8.RuneSelf {
			return '?'
		}
		return r
	}, text)
}

// atoms holds every piece of a user's text: strings and comments. Until the end
// the source has only a numbered mark for each, so nothing that reads the source
// for operators, brackets or names can be misled by one.
type atoms []string

const (
	atomStart = "\x00"
	atomEnd   = "\x01"
)

var atomPattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(atomStart + `\d+` + atomEnd) })

func (a *atoms) add(text string) string {
	*a = append(*a, text)
	return atomStart + strconv.Itoa(len(*a)-1) + atomEnd
}

func (a *atoms) expand(source string) string {
	return atomPattern().ReplaceAllStringFunc(source, func(mark string) string {
		index, _ := strconv.Atoi(mark[1 : len(mark)-1])
		return (*a)[index]
	})
}
