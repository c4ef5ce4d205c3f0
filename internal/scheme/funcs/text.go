package funcs

import (
	"strconv"
	"strings"

	"sigpost/internal/scheme/document"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/jsondoc"
)

// Whitespace is what trim and remove_whitespace remove. Like upper and lower,
// they know ASCII only: languages and locales disagree about the rest.
const Whitespace = " \t\n\v\f\r"

func textFuncs() []*Func {
	replaceWith := func(args []string) string { return "replace " + strings.Join(args, " with ") }
	replaceBack := infallible(func(in taint.Text, args []taint.Text) taint.Text {
		return replace(in, []taint.Text{args[1], args[0]})
	})
	length := infallible(func(in taint.Text, _ []taint.Text) taint.Text { return taint.Plain(strconv.Itoa(taint.Len(in))) })
	return []*Func{
		bytewise("upper", "upper-case", upper).guessedBy(unchanged),
		bytewise("lower", "lower-case", lower).guessedBy(unchanged),
		bytewise("remove_whitespace", "remove whitespace", removeWhitespace),
		bytewise("json_escape", "JSON-escape", jsondoc.Escape),
		bytewise("xml_escape", "XML-escape", document.EscapeXML),
		unary("squeeze_spaces", "squeeze spaces", squeezeSpaces),
		edit("replace", "replace", 2, replace).phrased(replaceWith).growing(replaceGrowth).guessedBy(replaceBack),
		define("length", Editing, "length", length).with(EndsTaint | Extracts | Selects),
	}
}

func upper(text string) string { return flipCase(text, 'a', 'z') }

func lower(text string) string { return flipCase(text, 'A', 'Z') }

func squeezeSpaces(in taint.Text) taint.Text {
	for strings.Contains(in.Reveal(), "  ") {
		in = replaceText(in, "  ", " ")
	}
	return in
}

func replaceText(in taint.Text, old, replacement string) taint.Text {
	if !strings.Contains(in.Reveal(), old) {
		return in
	}
	return replace(in, []taint.Text{taint.Plain(old), taint.Plain(replacement)})
}

func replaceGrowth(in taint.Text, args []taint.Text) int {
	if taint.Len(args[0]) == 0 {
		return 0
	}
	return strings.Count(in.Reveal(), args[0].Reveal()) * Weight(args[1])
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
	var out []byte
	for i := range len(text) {
		if text[i] < from || text[i] > to {
			continue
		}
		if out == nil {
			out = []byte(text)
		}
		out[i] ^= 0x20
	}
	if out == nil {
		return text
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
