package language

import (
	"iter"
	"slices"
	"strconv"
	"strings"
)

func isNameByte(c byte) bool {
	return c == '_' || '0' <= c && c <= '9' || 'a' <= c|0x20 && c|0x20 <= 'z'
}

func isComment(line string) bool {
	for _, start := range []string{"//", "#", `"""`, "/*", "* "} {
		if strings.HasPrefix(line, start) {
			return true
		}
	}
	return false
}

// mentions yields the names in source that are not members of something else, each
// also with its dot if it has one. It skips comments.
func mentions(source string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for line := range strings.Lines(source) {
			if !isComment(strings.TrimSpace(line)) && !mentionsIn(line, yield) {
				return
			}
		}
	}
}

func mentionsIn(line string, yield func(string) bool) bool {
	for start := 0; start < len(line); start++ {
		end := start
		for end < len(line) && isNameByte(line[end]) {
			end++
		}
		isMember := strings.HasSuffix(line[:start], ".") && !strings.HasSuffix(line[:start], "...")
		if end > start && !isMember {
			if !yield(line[start:end]) || strings.HasPrefix(line[end:], ".") && !yield(line[start:end+1]) {
				return false
			}
		}
		start = end
	}
	return true
}

// identifier writes any text as a name in a style: "snake", "camel" or "pascal".
func identifier(text, style string, initialisms []string) string {
	words := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return r > 'z' || r == '_' || !isNameByte(byte(r)) })
	if len(words) == 0 || words[0][0] <= '9' {
		words = append([]string{"value"}, words...)
	}
	if style == "snake" {
		return strings.Join(words, "_")
	}
	for i, word := range words {
		switch {
		case i == 0 && style != "pascal":
		case slices.Contains(initialisms, word):
			words[i] = strings.ToUpper(word)
		default:
			words[i] = strings.ToUpper(word[:1]) + word[1:]
		}
	}
	return strings.Join(words, "")
}

// namer hands out names that differ from each other and from the language's own.
type namer struct {
	style       string
	initialisms []string
	// taken holds every name that is in use, and given those that were handed out.
	taken map[string]bool
	given map[string]bool
}

func (l *Language) newNamer(style string) namer {
	n := namer{style: style, initialisms: strings.Fields(l.Initialisms), taken: map[string]bool{}, given: map[string]bool{}}
	for name := range strings.FieldsSeq(l.Reserved) {
		n.taken[name] = true
	}
	for name := range l.Imports {
		n.taken[strings.TrimSuffix(name, ".")] = true
	}
	for _, helper := range l.helpers {
		n.taken[helper.Name] = true
	}
	return n
}

func (n namer) fresh(wish string) string {
	name := identifier(wish, n.style, n.initialisms)
	if n.taken[name] && !n.given[name] {
		name = identifier(wish+" value", n.style, n.initialisms)
	}
	for i := 2; n.taken[name]; i++ {
		name = identifier(wish+" "+strconv.Itoa(i), n.style, n.initialisms)
	}
	n.taken[name] = true
	n.given[name] = true
	return name
}
