package funcs

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sigpost/internal/secret/taint"
)

// Whitespace is what trim and remove_whitespace remove. Like upper and lower,
// they know ASCII only: languages and locales disagree about the rest.
const Whitespace = " \t\n\v\f\r"

func textFuncs() []*Func {
	first := edit("first", "first bytes:", 1, func(in taint.Text, args []taint.Text) taint.Text {
		return taint.Slice(in, 0, number(args[0]))
	})
	first.Counts = true
	swap := edit("replace", "replace", 2, replace)
	swap.Phrase = func(args []string) string { return "replace " + strings.Join(args, " with ") }
	swap.Growth = func(in taint.Text, args []taint.Text) int {
		if taint.Len(args[0]) == 0 {
			return 0
		}
		return strings.Count(in.Reveal(), args[0].Reveal()) * Weight(args[1])
	}
	return []*Func{
		bytewise("upper", "upper-case", func(s string) string { return flipCase(s, 'a', 'z') }),
		bytewise("lower", "lower-case", func(s string) string { return flipCase(s, 'A', 'Z') }),
		bytewise("remove_whitespace", "remove whitespace", removeWhitespace),
		bytewise("json_escape", "JSON-escape", JSONEscape),
		edit("trim", "trim", 0, func(in taint.Text, _ []taint.Text) taint.Text { return taint.Trim(in, Whitespace) }),
		edit("trim_prefix", "drop a leading", 1, func(in taint.Text, args []taint.Text) taint.Text {
			rest := strings.TrimPrefix(in.Reveal(), args[0].Reveal())
			return taint.Slice(in, taint.Len(in)-len(rest), taint.Len(in))
		}),
		edit("trim_suffix", "drop a trailing", 1, func(in taint.Text, args []taint.Text) taint.Text {
			return taint.Slice(in, 0, len(strings.TrimSuffix(in.Reveal(), args[0].Reveal())))
		}),
		edit("squeeze_spaces", "squeeze spaces", 0, func(in taint.Text, _ []taint.Text) taint.Text {
			for strings.Contains(in.Reveal(), "  ") {
				in = replace(in, []taint.Text{taint.Plain("  "), taint.Plain(" ")})
			}
			return in
		}),
		swap,
		first,
		{
			Name: "length", Kind: Editing, Does: "length", MinArgs: 1, MaxArgs: 1,
			Traits: EndsTaint | Extracts,
			Apply:  infallible(func(in taint.Text, _ []taint.Text) taint.Text { return taint.Plain(strconv.Itoa(taint.Len(in))) }),
		},
	}
}

func number(text taint.Text) int {
	n, _ := strconv.Atoi(text.Reveal()) // the parser has checked it
	return n
}

func removeWhitespace(text string) string {
	var b strings.Builder
	b.Grow(len(text))
	start := 0
	for i := range len(text) {
		if c := text[i]; c <= ' ' && (c == ' ' || '\t' <= c && c <= '\r') {
			b.WriteString(text[start:i])
			start = i + 1
		}
	}
	b.WriteString(text[start:])
	return b.String()
}

func flipCase(text string, from, to byte) string {
	out := []byte(text)
	for i, c := range out {
		if from <= c && c <= to {
			out[i] ^= 0x20
		}
	}
	return string(out)
}

func replace(in taint.Text, args []taint.Text) taint.Text {
	old := args[0].Reveal()
	if old == "" {
		return in
	}
	between, matches := taint.Separate(in, old)
	pieces := append(make([]taint.Text, 0, 2*len(between)), between[0])
	concealed := taint.Conceal(args[1])
	for i, match := range matches {
		// What stands in for a piece of a secret tells of that piece.
		if taint.HasSecret(match) {
			pieces = append(pieces, concealed, between[i+1])
		} else {
			pieces = append(pieces, args[1], between[i+1])
		}
	}
	return taint.Concat(pieces...)
}

// JSONEscape escapes text for a JSON string as JavaScript's JSON.stringify
// does: quotes, backslashes and control characters, and nothing else.
func JSONEscape(text string) string {
	var b strings.Builder
	for i := range len(text) {
		c := text[i]
		switch short := strings.IndexByte("\"\\\b\f\n\r\t", c); {
		case short >= 0:
			b.Write([]byte{'\\', `"\bfnrt`[short]})
		case c < ' ':
			fmt.Fprintf(&b, `\u%04x`, c)
		default:
			b.WriteByte(c)
		}
	}
	return b.String()
}

// Truth returns the value of a condition.
func Truth(holds bool) taint.Text {
	if holds {
		return taint.Plain("true")
	}
	return taint.Text{}
}

func testFuncs() []*Func {
	anyOf := func(name, does string, holds func(text, arg string) bool) *Func {
		return &Func{
			Name: name, Kind: Testing, Does: does, MinArgs: 2, MaxArgs: many,
			Traits: EndsTaint,
			Apply: infallible(func(in taint.Text, args []taint.Text) taint.Text {
				text := in.Reveal()
				return Truth(slices.ContainsFunc(args, func(arg taint.Text) bool { return holds(text, arg.Reveal()) }))
			}),
		}
	}
	return []*Func{
		anyOf("is", "is", func(text, arg string) bool { return text == arg }),
		anyOf("starts_with", "starts with", strings.HasPrefix),
		anyOf("ends_with", "ends with", strings.HasSuffix),
		anyOf("contains", "contains", strings.Contains),
		{
			Name: "is_ascii", Kind: Testing, Does: "is ASCII", MinArgs: 1, MaxArgs: 1,
			Traits: EndsTaint,
			Apply: infallible(func(in taint.Text, _ []taint.Text) taint.Text {
				return Truth(!strings.ContainsFunc(in.Reveal(), func(r rune) bool { return r > 0x7f }))
			}),
		},
	}
}
