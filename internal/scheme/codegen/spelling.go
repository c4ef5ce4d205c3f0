package codegen

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"sigpost/internal/scheme/syntax"
	"sigpost/internal/text/printable"
)

const (
	// maxLiteral keeps a string well under Java's limit of 65,535 bytes.
	maxLiteral   = 8000
	commentWidth = 84
)

// spell writes a name in the language's style.
func (d *dialect) spell(name string) string {
	parts := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return (r < 'a' || r > 'z') && (r < '0' || r > '9') })
	if len(parts) == 0 || parts[0][0] <= '9' {
		parts = append([]string{"value"}, parts...)
	}
	if d.language == "python" {
		return strings.Join(parts, "_")
	}
	for i, part := range parts[1:] {
		if parts[i+1] = strings.ToUpper(part[:1]) + part[1:]; d.language == "go" && (part == "id" || part == "uuid") {
			parts[i+1] = strings.ToUpper(part)
		}
	}
	return strings.Join(parts, "")
}

// newName returns a variable name that nothing else has.
func (d *dialect) newName(wanted string) code {
	name := d.spell(wanted)
	for n := 2; d.taken[name]; n++ {
		name = d.spell(wanted + strconv.Itoa(n))
	}
	d.taken[name] = true
	return word(name)
}

func (g *generator) literal(text string) code {
	if len(text) > maxLiteral {
		return g.join(&syntax.Join{Parts: chunks(text)})
	}
	if g.language == "go" {
		if strings.Contains(text, `"`) && !strings.Contains(text, "`") && utf8.ValidString(text) && !strings.ContainsFunc(text, unprintable) {
			return word("`" + text + "`")
		}
		return word(strconv.Quote(text))
	}
	quote := `"`
	if g.language != "java" && strings.Contains(text, `"`) && !strings.Contains(text, "'") {
		quote = "'"
	}
	return word(quote + g.escape(text, quote) + quote)
}

func unprintable(r rune) bool { return !unicode.IsPrint(r) }

func chunks(text string) []syntax.Part {
	var parts []syntax.Part
	for text != "" {
		end := min(maxLiteral, len(text))
		for back := 1; back < utf8.UTFMax && end < len(text) && !utf8.RuneStart(text[end]); back++ {
			end--
		}
		parts, text = append(parts, syntax.Part{Value: syntax.Literal(text[:end])}), text[end:]
	}
	return parts
}

// escape writes the inside of a string, with a backslash before each of special.
func (g *generator) escape(text, special string) string {
	g.needsBytes = g.needsBytes || !utf8.ValidString(text)
	var b strings.Builder
	for text != "" {
		r, size := rune(text[0]), 1
		if !g.binary {
			r, size = utf8.DecodeRuneInString(text)
		}
		text = text[size:]
		switch short := strings.IndexRune("\n\r\t", r); {
		case short >= 0:
			b.WriteString(`\` + "nrt"[short:short+1])
		case r == '\\' || strings.ContainsRune(special, r):
			b.WriteString(`\` + string(r))
		case unicode.IsPrint(r) && (r < utf8.RuneSelf || !g.binary && g.language != "java"):
			b.WriteRune(r)
		default:
			b.WriteString(g.escapeRune(r))
		}
	}
	return b.String()
}

func (d *dialect) escapeRune(r rune) string {
	switch {
	case r <= 0xff && d.language == "java":
		return fmt.Sprintf(`\%03o`, r) // Java reads \u before it reads the string
	case r <= 0xff:
		return fmt.Sprintf(`\x%02x`, r)
	case r <= 0xffff:
		return fmt.Sprintf(`\u%04x`, r)
	case d.language == "python":
		return fmt.Sprintf(`\U%08x`, r)
	}
	high, low := utf16.EncodeRune(r)
	return fmt.Sprintf(`\u%04x\u%04x`, high, low)
}

// interpolate writes a template as one string, where the language can and the
// result is easy to read.
func (g *generator) interpolate(pieces []syntax.Expr, codes []code) (result code, ok bool) {
	if !g.has("interpolated") {
		return code{}, false
	}
	quote := `"`
	if g.language == "node" {
		quote = "`$"
	} else if text := sample(Concat(pieces...)); strings.Contains(text, `"`) && !strings.Contains(text, "'") {
		quote = "'"
	}
	var b strings.Builder
	for i, piece := range pieces {
		literal, isLiteral := piece.(syntax.Literal)
		switch {
		case len(literal) > maxLiteral, !isLiteral && strings.ContainsAny(codes[i].source, "\"'`\\\n{:"):
			return code{}, false
		case !isLiteral:
			b.WriteString(g.form("interpolated", codes[i]).source)
		case g.language == "python":
			b.WriteString(strings.NewReplacer("{", "{{", "}", "}}").Replace(g.escape(string(literal), quote)))
		default:
			b.WriteString(g.escape(string(literal), quote))
		}
	}
	return g.form("template", word(quote[:1]+b.String()+quote[:1])), true
}

// inert makes text safe on one line of a comment.
func (d *dialect) inert(text string) string {
	text = printable.Line(strings.Join(strings.Fields(text), " "))
	// Java reads \u even in a comment, and Go takes +build as a directive.
	text = strings.NewReplacer(`\u`, `\ u`, "+build", "+ build", "…", "...").Replace(text)
	if d.language != "java" {
		return text
	}
	return strings.Map(func(r rune) rune { // javac 17 reads source in the locale's encoding
		if r >= utf8.RuneSelf {
			return '?'
		}
		return r
	}, text)
}

// comment wraps text in lines of comment.
func (d *dialect) comment(text string) string {
	mark := d.forms["comment"]
	lines := []string{mark}
	for _, word := range strings.Fields(d.inert(text)) {
		if last := lines[len(lines)-1]; last != mark && len(last)+len(word) > commentWidth {
			lines = append(lines, mark)
		}
		lines[len(lines)-1] += " " + word
	}
	return strings.Join(lines, "\n")
}

func indent(source string, depth int) string {
	tabs := strings.Repeat("\t", depth)
	return tabs + strings.ReplaceAll(source, "\n", "\n"+tabs)
}
