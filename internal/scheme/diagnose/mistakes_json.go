package diagnose

import (
	"encoding/json"
	"fmt"
	"html"
	"slices"
	"strings"
	"unicode/utf8"

	"sigpost/internal/convert/paste/literal"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/jsondoc"
)

// ordinaryBody is the size up to which a body is rewritten in every library's
// way as a matter of course, and each result is kept.
const ordinaryBody = 64 << 10

// addSerialisers covers a body that one library wrote for signing and another
// for sending. Spacing and escapes then differ together, and it is one mistake.
func (c *catalog) addSerialisers(sites []*node) {
	f := c.family(Body, "body", composing)
	f.rare = taint.Len(c.request.Body) > ordinaryBody
	compact, spaced, sorted := compacting(), tokens(spaceAfterMark), whole(sortKeys)
	plain, ascii := tokens(plainString), spanwise(escapeUnicode)
	// A way is tried only if the body has what sets it apart from a plainer one.
	body := c.request.Body.Reveal()
	has := func(marks string) bool { return strings.ContainsAny(body, marks) }
	escaped := has(`\`)
	const separators = "\u2028\u2029" // some libraries escape these two alone
	letters := escaped || slices.ContainsFunc(sites, isNotASCII)
	for _, way := range []struct {
		how    string
		when   bool
		change change
	}{
		{"with its escapes undone", escaped, plain},
		{"compact, with its escapes undone", escaped, chain(compact, plain)},
		{`compact, with \u escapes`, letters, chain(compact, plain, ascii)},
		{`indented by two spaces, with \u escapes`, letters, chain(indenting("  "), plain, ascii)},
		{`indented by four spaces, with \u escapes`, letters, chain(indenting("    "), plain, ascii)},
		{`as Python's json.dumps writes it, with spaces and \u escapes`, letters, chain(compact, plain, spaced, ascii)},
		{`as PHP's json_encode writes it, with \/ and \u escapes`, has("/"), chain(compact, plain, ascii, replacing("/", `\/`))},
		{"as Go's json.Marshal writes it, with <, > and & escaped", has("<>&" + separators), chain(compact, plain, escaping("<>&"+separators))},
		{`as Rails writes it, with \/ and with <, > and & escaped`,
			has("/<>&" + separators), chain(compact, plain, escaping("<>&"+separators), replacing("/", `\/`))},
		{"as .NET's System.Text.Json writes it, with upper-case escapes",
			letters || has("<>&+'"), chain(compact, plain, ascii, escaping("<>&+'"), spanwise(upperEscapes))},
		{"with {} where it has [], which PHP's json_decode does not tell apart", strings.Contains(body, "[]"), substituting("[]", "{}")},
		{`with {} and / where it has [] and \/, as PHP's json_encode writes them`,
			escaped && strings.Contains(body, "[]"), chain(plain, substituting("[]", "{}"))},
		{"with [] where it has {}, as PHP writes an empty array", strings.Contains(body, "{}"), substituting("{}", "[]")},
		{"as Gson writes it, with <, >, &, = and ' escaped", has("='"), chain(compact, plain, escaping("<>&='"))},
		{"as JavaScript's JSON.stringify writes it once parsed", escaped, chain(compact, plain, tokens(shortNumber))},
		{"as Python's json.dumps writes it once parsed", has("."), chain(compact, plain, tokens(floatNumber), spaced, ascii)},
		// Sorting comes last: it is no cause if the keys were in order anyway.
		{"compact with its keys sorted", true, sorted},
		{`compact, with its keys sorted and \u escapes`, letters, chain(sorted, ascii)},
		{"as Python's json.dumps writes it with sort_keys", true, chain(sorted, spaced, ascii)},
	} {
		if way.when {
			f.add(altering(remembering(way.change), sites...), "The body was signed %s, but not sent so. %s", way.how, signWhatIsSent)
		}
	}
	f = f.rarely()
	f.add(altering(chain(indenting("  "), tokens(spaceBeforeColon)), sites...),
		"The body was signed indented, with a space before each colon as Jackson writes it, but not sent so. %s", signWhatIsSent)
	f.add(altering(chain(compact, spaced, replacing(`"`, "'")), sites...),
		"The body was signed with single quotes, as Python prints a dict, but sent as JSON. %s", signWhatIsSent)
	f.add(altering(chain(prepending("b'"), appending("'")), sites...),
		"The body was signed inside b'…', as Python prints bytes. Sign the bytes themselves.")
}

// addPrinted covers a body that was printed, or encoded once more, after it was signed.
func (c *catalog) addPrinted(sites []*node) {
	f := c.family(Body, "body", composing)
	body := c.request.Body
	if taint.Len(body) > ordinaryBody {
		return
	}
	add := func(signed, how string) {
		f.add(setting(taint.Derive(body, signed), sites...), "The body was %s after it was signed. %s", how, signWhatIsSent)
	}
	add(html.UnescapeString(body.Reveal()), "HTML-escaped")
	value, _ := literal.Read(body.Reveal())
	switch {
	case value == nil:
	case value.Kind == literal.Text && strings.HasPrefix(value.Source, "b"):
		add(value.Text, "printed inside b'…', as Python's str() prints bytes,")
	case value.Kind == literal.Text:
		add(value.Text, "JSON-encoded as a string")
	case value.Kind == literal.List && !jsondoc.Valid(body.Reveal()):
		text, _ := value.JSON()
		for _, layout := range []change{compacting(), indenting("  "), tokens(spaceAfterMark)} {
			add(layout(taint.Plain(text)).Reveal(), "parsed, and printed as a dict or a hash,")
		}
	}
}

func upperEscapes(text string) string {
	pieces := strings.Split(text, `\u`)
	for i, piece := range pieces {
		if i > 0 && len(piece) >= 4 {
			pieces[i] = strings.ToUpper(piece[:4]) + piece[4:]
		}
	}
	return strings.Join(pieces, `\u`)
}

func spaceBeforeColon(token string) string {
	if token == ":" {
		return " :"
	}
	return token
}

// remembering saves a slow change from being made again for each pair that it is in.
func remembering(c change) change {
	var in, out taint.Text
	return func(text taint.Text) taint.Text {
		if taint.Len(text) > ordinaryBody {
			return c(text)
		}
		if text != in || out == (taint.Text{}) {
			in, out = text, c(text)
		}
		return out
	}
}

// plainString rewrites a JSON string with only the escapes that JSON requires.
func plainString(token string) string {
	if !strings.Contains(token, `\`) || !utf8.ValidString(token) {
		return token
	}
	var text string
	if json.Unmarshal([]byte(token), &text) != nil {
		return token
	}
	return `"` + jsondoc.Escape(text) + `"`
}

// escaping writes marks, which JSON has only inside strings, as \u escapes.
func escaping(marks string) change {
	var pairs []string
	for _, mark := range marks {
		pairs = append(pairs, string(mark), fmt.Sprintf(`\u%04x`, mark))
	}
	return spanwise(strings.NewReplacer(pairs...).Replace)
}
