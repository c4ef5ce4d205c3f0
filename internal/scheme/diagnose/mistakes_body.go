package diagnose

import (
	"bytes"
	"encoding/json"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/pretty"
)

const signWhatIsSent = "Serialise the body once, and sign and send those same bytes."

func (c *catalog) addBody() {
	sites, body := c.sites(syntax.Body), c.request.Body
	last := c.family(Body, "last line", finishing)
	if taint.Len(body) > 0 {
		last.add(altering(whole(trimLineEnding), sites...),
			"The body was signed without the final newline that it was sent with. Sign it too, or do not send it.")
		last.add(altering(appending("\n"), sites...),
			"The body was signed with a final newline that was not sent. Leave it out of both; echo adds one, and curl -d drops it.")
		last.add(altering(appending("\r\n"), sites...), "The body was signed with a final CRLF that was not sent. Leave it out of both.")
		last.add(altering(appending(" "), sites...), "The body was signed with a final space that was not sent. Leave it out of both.")
		last.add(altering(applying("trim"), sites...), "The body was signed without the whitespace around it. %s", signWhatIsSent)
	}

	f := c.family(Body, "body", composing)
	blind := f
	blind.blind = true
	blind.add(setting(taint.Text{}, sites...), "The body was signed as empty, but one was sent. Set the body before signing.")
	if taint.Len(body) == 0 {
		f.add(setting(taint.Plain("{}"), sites...), "The body was signed as {}, but none was sent. Sign an empty string when there is no body.")
	}
	f.add(setting(body, sites...), "The body was signed as it was sent, but %s counts this one as empty. Sign an empty string.", c.vendor)
	for _, text := range []string{"{}", "[object Object]", "null", "undefined", "None", `""`, "[]", "Array"} {
		blind.blind = text == "[object Object]"
		blind.add(setting(taint.Plain(text), sites...), "The body was signed as %s, which is not what was sent. %s", text, signWhatIsSent)
	}
	c.addObjectHash()
	c.addPrinted(sites)
	switch pretty.Detect("", body.Reveal()) {
	case pretty.JSON:
		c.addJSON(sites)
	case pretty.XML:
		f.add(altering(reformatting(pretty.Minify, pretty.XML), sites...),
			"The body was signed compact, but sent with whitespace. %s", signWhatIsSent)
		f.add(altering(reformatting(pretty.Indent, pretty.XML), sites...), "The body was signed indented, but not sent so. %s", signWhatIsSent)
	default:
		for _, decode := range []change{applying("url_decode"), chain(replacing("+", " "), applying("url_decode"))} {
			f.add(altering(decode, sites...), "The body was signed before it was URL-encoded. %s", signWhatIsSent)
		}
		f.add(altering(replacing("+", "%20"), sites...), "The body was signed with %%20 where + was sent. %s", signWhatIsSent)
		f.add(altering(replacing("%20", "+"), sites...), "The body was signed with + where %%20 was sent. %s", signWhatIsSent)
	}
	f.add(altering(chain(replacing("\r", ""), replacing("\n", "")), sites...), "The body was signed without its line breaks. %s", signWhatIsSent)
	f.add(altering(applying("remove_whitespace"), sites...),
		"The body was signed with all whitespace removed, even inside strings. %s", signWhatIsSent)
	c.addChangedDigit(sites)
}

func (c *catalog) addJSON(sites []*node) {
	f := c.family(Body, "body", composing)
	compact := compacting()
	for _, layout := range []struct {
		how    string
		change change
	}{
		{"compact", compact},
		{"indented by two spaces", indenting("  ")},
		{"indented by four spaces", indenting("    ")},
		{"indented by tabs", indenting("\t")},
		{"with a space after each colon and comma", chain(compact, tokens(spaceAfterMark))},
		{"as a JSON string, serialised twice", chain(applying("json_escape"), prepending(`"`), appending(`"`))},
	} {
		f.add(altering(remembering(layout.change), sites...), "The body was signed %s, but not sent so. %s", layout.how, signWhatIsSent)
	}
	// Parsing a body and writing it again changes its numbers and its spacing at once.
	const asNumbers = "The body was signed with its numbers rewritten, such as %s. " +
		"Do not parse it and serialise it again; sign the bytes that are sent."
	numbers := c.family(Body, "numbers", composing)
	numbers.add(altering(tokens(shortNumber), sites...), asNumbers, "10.00 as 10")
	f.add(altering(chain(compact, tokens(shortNumber)), sites...), asNumbers, "10.00 as 10, and compact")
	numbers.add(altering(tokens(floatNumber), sites...), asNumbers, "10.00 as 10.0")
	numbers.add(altering(tokens(quotedNumber), sites...), asNumbers, `"10.00" as "10"`)
	numbers.add(altering(tokens(twoDecimals), sites...), asNumbers, "10 as 10.00")

	escapes := c.family(Body, "escapes", composing)
	escapes.add(altering(replacing("/", `\/`), sites...), `The body was signed with each / escaped as \/, but not sent so. %s`, signWhatIsSent)
	escapes.add(altering(replacing(`\/`, "/"), sites...), `The body was signed with / where \/ was sent. %s`, signWhatIsSent)
	c.family(Body, "charset", encoding).add(altering(spanwise(escapeUnicode), sites...),
		`The body was signed with \u escapes for non-ASCII letters, but not sent so. %s`, signWhatIsSent)
	c.addSerialisers(sites)
}

// mostDigits is how many of a body's digits are tried for a change.
const mostDigits = 48

// addChangedDigit finds an amount or an id that was edited after signing, and a
// lone number that lost or gained its decimals.
func (c *catalog) addChangedDigit(sites []*node) {
	f, body := c.family(Body, "body", composing).rarely(), c.request.Body
	text, count := body.Reveal(), 0
	for at := 0; at < len(text) && count < mostDigits; at++ {
		if !isDigit(text[at]) || taint.HasSecret(taint.Slice(body, at, at+1)) {
			continue
		}
		count++
		before, after := taint.Slice(body, 0, at), taint.Slice(body, at+1, len(text))
		for digit := range 10 {
			f.add(setting(taint.Concat(before, taint.Plain(strconv.Itoa(digit)), after), sites...),
				"The body was changed after it was signed: byte %d was signed as %d and sent as %c. Sign last, when the body is final.",
				at+1, digit, text[at])
		}
		if strings.HasPrefix(text[at+1:], ".00") {
			f.add(setting(taint.Concat(taint.Slice(body, 0, at+1), taint.Slice(after, len(".00"), len(text))), sites...),
				"The number at byte %d of the body was sent with .00 and signed without. %s", at+1, signWhatIsSent)
		}
		if at+1 == len(text) || !isDigit(text[at+1]) && text[at+1] != '.' {
			f.add(setting(taint.Concat(taint.Slice(body, 0, at+1), taint.Plain(".00"), after), sites...),
				"The number that ends at byte %d of the body was signed with .00 and sent without. %s", at+1, signWhatIsSent)
		}
	}
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func trimLineEnding(text string) string {
	if rest, found := strings.CutSuffix(text, "\n"); found {
		return strings.TrimSuffix(rest, "\r")
	}
	return text
}

func reformatting(format func(pretty.Kind, string) (string, error), kind pretty.Kind) change {
	return whole(func(text string) string {
		if out, err := format(kind, text); err == nil {
			return strings.TrimSpace(out)
		}
		return text
	})
}

func compacting() change { return reformatting(pretty.Minify, pretty.JSON) }

// indenting goes by way of package pretty, which limits how far deep nesting may swell.
func indenting(indent string) change {
	return chain(reformatting(pretty.Indent, pretty.JSON), whole(func(text string) string {
		var b strings.Builder
		for line := range strings.Lines(text) {
			rest := strings.TrimLeft(line, " ")
			for range (len(line) - len(rest)) / 2 {
				b.WriteString(indent)
			}
			b.WriteString(rest)
		}
		return b.String()
	}))
}

func sortKeys(text string) string {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	var value any
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	if decoder.Decode(&value) != nil || encoder.Encode(value) != nil {
		return text
	}
	return strings.TrimSuffix(out.String(), "\n")
}

// tokens changes each string, number and other byte of JSON.
func tokens(f func(token string) string) change {
	return whole(func(text string) string {
		var b strings.Builder
		b.Grow(len(text))
		for text != "" {
			size := tokenSize(text)
			b.WriteString(f(text[:size]))
			text = text[size:]
		}
		return b.String()
	})
}

func tokenSize(text string) int {
	if text[0] != '"' {
		return max(1, len(text)-len(strings.TrimLeft(text, "0123456789.-+eE")))
	}
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case '"':
			return i + 1
		}
	}
	return len(text)
}

func spaceAfterMark(token string) string {
	if token == "," || token == ":" {
		return token + " "
	}
	return token
}

var decimalPattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^-?[0-9]+\.[0-9]+$`) })

func shortNumber(token string) string {
	if !strings.HasSuffix(token, "0") || !decimalPattern().MatchString(token) {
		return token
	}
	return strings.TrimSuffix(strings.TrimRight(token, "0"), ".")
}

func floatNumber(token string) string {
	short := shortNumber(token)
	if short != token && !strings.Contains(short, ".") {
		return short + ".0"
	}
	return short
}

func quotedNumber(token string) string {
	if len(token) > 2 && strings.HasSuffix(token, `0"`) {
		return `"` + shortNumber(token[1:len(token)-1]) + `"`
	}
	return token
}

func twoDecimals(token string) string {
	_, decimals, hasPoint := strings.Cut(token, ".")
	switch {
	case !isDigit(token[len(token)-1]) || len(decimals) > 1:
		return token
	case hasPoint:
		return token + "0"
	}
	return token + ".00"
}
