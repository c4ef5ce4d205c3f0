package diagnose

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
)

const byteOrderMark = "\ufeff"

func toLF(text string) string   { return strings.ReplaceAll(text, "\r\n", "\n") }
func toCRLF(text string) string { return strings.ReplaceAll(toLF(text), "\n", "\r\n") }

func (c *catalog) addLineEndings() {
	body := c.sites(syntax.Body)
	inBody := c.family(LineEndings, "body line endings", endingLines)
	between := c.family(LineEndings, "separators", endingLines)
	const keepBody = "Read and send the body as bytes, so that nothing converts them."
	const literal = `a backslash and an n in place of each line feed. Write "\n" where your language unescapes it, such as in double quotes.`
	escaped := func(text string) string { return strings.ReplaceAll(text, "\n", `\n`) }

	between.add(c.separating(toCRLF), `The lines were joined with CRLF; %s expects LF alone. Use "\n", not the platform's line separator.`, c.vendor)
	between.add(c.separating(toLF), `The lines were joined with LF; %s expects CRLF. Use "\r\n".`, c.vendor)
	between.add(c.separating(escaped), "The lines were joined with %s", literal)
	onceIndented := inBody
	onceIndented.latent = true
	onceIndented.add(altering(spanwise(toCRLF), body...), "The body was signed with CRLF line endings, but sent with LF. %s", keepBody)
	inBody.add(altering(spanwise(toLF), body...), "The body was signed with LF line endings, but sent with CRLF. %s", keepBody)
	inBody.add(altering(spanwise(escaped), body...), "The body was signed with %s", literal)
	inBody.add(altering(replacing(`\n`, "\n"), body...),
		`The body was signed with line feeds, but sent with a backslash and an n for each. %s`, signWhatIsSent)
}

// separating edits the line endings that the scheme itself writes.
func (c *catalog) separating(f func(string) string) []edit {
	edits := altering(spanwise(f), c.where(func(n *node) bool {
		_, isLiteral := n.expr.(syntax.Literal)
		return (isLiteral || isHeader(n)) && strings.Contains(n.value.Reveal(), "\n")
	})...)
	for _, n := range c.where(isJoin) {
		edits = append(edits, edit{n, func(r *formula) { r.separator, r.end = f(r.separator), f(r.end) }})
	}
	return edits
}

func (c *catalog) addCharset() {
	const cure = "Encode it as UTF-8 once, and name the charset where text becomes bytes."
	f := c.family(Charset, "charset", encoding)
	body, text := c.sites(syntax.Body), c.signedText()
	mark := c.family(Charset, "byte-order mark", encoding)
	const unmark = "Write UTF-8 without one."
	mark.add(altering(applying("trim_prefix", byteOrderMark), body...),
		"The body was sent with a byte-order mark, but signed without it. %s", unmark)
	mark.add(altering(prepending(byteOrderMark), body...), "The body was signed with a byte-order mark that was not sent. %s", unmark)
	mark.add(altering(prepending(byteOrderMark), text...), "The signed text started with a byte-order mark. %s", unmark)

	for _, charset := range []*charmap.Charmap{charmap.ISO8859_1, charmap.Windows1252} {
		signed, err := charset.NewEncoder().String(c.request.Body.Reveal())
		if err == nil && utf8.ValidString(signed) && len(signed) < taint.Len(c.request.Body) {
			f.add(setting(taint.Derive(c.request.Body, signed), body...),
				"The body was signed as UTF-8, and then decoded as Latin-1 and encoded again. %s", cure)
		}
	}
	for _, place := range []struct {
		name           string
		nodes, sources []*node
	}{
		{"body", body, body},
		{"text", text, c.where(func(n *node) bool { return n.role != syntax.Body && (len(n.formula.inputs) == 0 || n.role != "") })},
	} {
		if !slices.ContainsFunc(place.sources, isNotASCII) {
			continue
		}
		for _, way := range misencodings() {
			f.add(altering(spanwise(way.convert), place.nodes...), "The %s was signed %s. %s", place.name, way.how, cure)
		}
	}
	f.add(altering(spanwise(toUTF16), text...), "The text was signed as UTF-16. %s", cure)
	for _, n := range c.where(func(n *node) bool { return n.is(funcs.Editing) && n.formula.fn.Name == "upper" && isNotASCII(n) }) {
		c.family(Charset, "", composing).add(altering(spanwise(strings.ToUpper), n),
			"Non-ASCII letters were upper-cased too; this scheme changes only a to z. "+
				"Keep such letters out of the request, or leave them as they are.")
	}
}

func isNotASCII(n *node) bool {
	return strings.ContainsFunc(n.value.Reveal(), func(r rune) bool { return r >= utf8.RuneSelf })
}

type misencoding struct {
	how     string
	convert func(string) string
}

func misencodings() []misencoding {
	latin1, windows := charmap.ISO8859_1, charmap.Windows1252
	// Each rune has a byte in a legacy charset, or becomes a question mark.
	narrow := func(charset *charmap.Charmap) func(string) string {
		return eachNonASCII(func(r rune, _ string) string {
			if b, ok := charset.EncodeRune(r); ok {
				return string([]byte{b})
			}
			return "?"
		})
	}
	widen := func(charset *charmap.Charmap) func(string) string {
		return eachNonASCII(func(_ rune, bytes string) string {
			var out []rune
			for _, b := range []byte(bytes) {
				out = append(out, charset.DecodeByte(b))
			}
			return string(out)
		})
	}
	return []misencoding{
		{"with ? for each non-ASCII letter", eachNonASCII(func(rune, string) string { return "?" })},
		{"with ? for each non-ASCII byte", eachNonASCII(func(_ rune, bytes string) string { return strings.Repeat("?", len(bytes)) })},
		{"as Latin-1, but sent in another encoding", narrow(latin1)},
		{"as Windows-1252, but sent in another encoding", narrow(windows)},
		{"as Latin-1 with the high bits of other letters cut off", eachNonASCII(func(r rune, _ string) string { return string([]byte{byte(r)}) })},
		{"with one more round of UTF-8 encoding than it was sent with, as if its bytes were Latin-1", widen(latin1)},
		{"with one more round of UTF-8 encoding than it was sent with, as if its bytes were Windows-1252", widen(windows)},
		{"without its non-ASCII letters", eachNonASCII(func(rune, string) string { return "" })},
	}
}

func eachNonASCII(f func(r rune, bytes string) string) func(string) string {
	return func(text string) string {
		out := make([]byte, 0, len(text))
		for i := 0; i < len(text); {
			if text[i] < utf8.RuneSelf {
				out, i = append(out, text[i]), i+1
				continue
			}
			r, size := utf8.DecodeRuneInString(text[i:])
			out, i = append(out, f(r, text[i:i+size])...), i+size
		}
		return string(out)
	}
}

func escapeUnicode(text string) string {
	return eachNonASCII(func(r rune, _ string) string {
		var out []byte
		for _, unit := range utf16.AppendRune(nil, r) {
			out = fmt.Appendf(out, `\u%04x`, unit)
		}
		return string(out)
	})(text)
}

func toUTF16(text string) string {
	out := make([]byte, 0, 2*len(text))
	for _, unit := range utf16.Encode([]rune(text)) {
		out = append(out, byte(unit), byte(unit>>8))
	}
	return string(out)
}

// visible shows fixed text of a scheme in a sentence.
func visible(text string) string {
	if text == "" {
		return "nothing"
	}
	return fmt.Sprintf("%q", text)
}
