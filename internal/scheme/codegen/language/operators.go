package language

import (
	"fmt"
	"slices"
	"strings"
)

// level is how loosely an operator binds. The languages agree on the order.
type level int

const (
	primary level = iota
	unary
	product
	sum
	comparison
	negation // the word "not"
	conjunction
	disjunction
	choice
	loosest
)

// levelOf returns the level of a word that has a space on each side.
func (l *Language) levelOf(word string) level {
	if l.Operators != nil && !slices.Contains(l.Operators, word) {
		return primary
	}
	switch word {
	case "*", "/", "//", "%":
		return product
	case "+", "-", ".":
		return sum
	case "==", "!=", "===", "!==", "<", ">", "<=", ">=", "in":
		return comparison
	case "not":
		return negation
	case "&&", "and":
		return conjunction
	case "||", "or":
		return disjunction
	case "?", ":", "?:", "??", "if", "else":
		return choice
	}
	return primary
}

// span is a stretch of source, from start up to end.
type span struct{ start, end int }

// outline finds what is outside all brackets and quotes: the words between
// spaces, the commas, and the outermost pairs of brackets.
type outline struct {
	words    []span
	commas   []int
	brackets []span
}

func outlineOf(source string) outline {
	var o outline
	var depth, opened, wordStart int
	for i := 0; i < len(source); i++ {
		switch c := source[i]; {
		case c == '"' || c == '\'' || c == '`':
			i = endOfQuote(source, i)
		case c == '(' || c == '[' || c == '{':
			if depth == 0 {
				opened = i
			}
			depth++
		case depth > 0 && (c == ')' || c == ']' || c == '}'):
			depth--
			if depth == 0 {
				o.brackets = append(o.brackets, span{opened, i + 1})
			}
		case depth == 0 && c == ',':
			o.commas = append(o.commas, i)
		case depth == 0 && c == ' ':
			o.words = append(o.words, span{wordStart, i})
			wordStart = i + 1
		}
	}
	o.words = append(o.words, span{wordStart, len(source)})
	return o
}

func endOfQuote(source string, start int) int {
	for i := start + 1; i < len(source); i++ {
		switch source[i] {
		case '\\':
			i++
		case source[start]:
			return i
		}
	}
	return start
}

// binding returns the level of the loosest operator in an expression.
func (l *Language) binding(source string) level {
	result := primary
	o := outlineOf(source)
	isCast := len(o.brackets) > 0 && o.brackets[0].start == 0 && source[0] == '(' && strings.HasPrefix(source[o.brackets[0].end:], " ")
	if l.Operators == nil && (isCast || strings.HasPrefix(source, "!") || strings.HasPrefix(source, "-")) {
		result = unary
	}
	for _, word := range o.words {
		result = max(result, l.levelOf(source[word.start:word.end]))
	}
	return result
}

// operand returns source as it must be written between before and after.
func (l *Language) operand(before, source, after string) string {
	own := l.binding(source)
	left := l.pullFromLeft(before)
	right := l.pullFromRight(after)
	tightest := min(left, right)
	// Mixed "and" and "or" always get brackets: not every language ranks them.
	mixed := own == conjunction && tightest == disjunction
	chains := own == conjunction || own == disjunction || own == sum && !strings.HasSuffix(before, "- ")
	if own == primary || !mixed && (own < tightest || own == tightest && chains) {
		return source
	}
	return fmt.Sprintf(l.Group, source)
}

func (l *Language) pullFromLeft(before string) level {
	if strings.HasSuffix(before, "!") || strings.HasSuffix(before, "! ") {
		return unary
	}
	rest, spaced := strings.CutSuffix(before, " ")
	word := rest[strings.LastIndexAny(rest, " (")+1:]
	if found := l.levelOf(word); spaced && found != primary {
		return found
	}
	return loosest
}

func (l *Language) pullFromRight(after string) level {
	if l.Operators == nil && (strings.HasPrefix(after, ".") || strings.HasPrefix(after, "[") || strings.HasPrefix(after, "->")) {
		return primary
	}
	rest, spaced := strings.CutPrefix(after, " ")
	word, _, _ := strings.Cut(rest, " ")
	if found := l.levelOf(word); spaced && found != primary {
		return found
	}
	return loosest
}
