package paste

import (
	"slices"
	"strings"

	"sigpost/internal/convert/paste/literal"
	"sigpost/internal/text/jsondoc"
	"sigpost/internal/text/pretty"
)

// repair undoes one thing that copying does. It leaves alone a text that shows no
// sign of that.
type repair struct {
	note  string
	apply func(string) string
}

// version is a text, and the notes of the repairs that gave it.
type version struct {
	text  string
	notes []string
}

func (v version) with(text, note string) version {
	return version{text: text, notes: append(slices.Clip(v.notes), note)}
}

func addVersion(list []version, v version) []version {
	if slices.ContainsFunc(list, func(other version) bool { return other.text == v.text }) {
		return list
	}
	return append(list, v)
}

// repaired returns a version, and what any number of the repairs make of it, in their order.
func repaired(start version, repairs []repair) []version {
	const mostVersions, mostBytes = 256, 32 << 20
	versions := []version{start}
	for _, r := range repairs {
		for _, v := range versions {
			if len(versions) >= mostVersions || len(versions)*len(start.text) > mostBytes {
				return versions
			}
			versions = addVersion(versions, v.with(r.apply(v.text), r.note))
		}
	}
	return versions
}

func replacing(pairs ...string) func(string) string {
	return func(text string) string {
		for pair := range slices.Chunk(pairs, 2) {
			text = strings.ReplaceAll(text, pair[0], pair[1])
		}
		return text
	}
}

const (
	oddSpacesNote = "No-break spaces and invisible characters were taken to come from copying."
	curlyNote     = "Curly quotes were read as straight ones."
)

func plainSpaces(text string) string {
	return replacing("\u00a0", " ", "\u202f", " ", "\u200b", "", "\u2060", "", "\u00ad", "", "\u200e", "", "\ufeff", "")(text)
}

func straightDoubleQuotes(text string) string {
	return replacing("“", `"`, "”", `"`, "„", `"`, "″", `"`)(text)
}

func straightSingleQuotes(text string) string { return replacing("‘", "'", "’", "'")(text) }

func typographyRepairs() []repair {
	return []repair{
		{"HTML escapes such as &quot; were undone.", replacing("&quot;", `"`, "&#34;", `"`, "&#39;", "'", "&lt;", "<", "&gt;", ">", "&amp;", "&")},
		{oddSpacesNote, plainSpaces},
		{curlyNote, straightDoubleQuotes},
		{"Curly apostrophes were read as straight ones.", straightSingleQuotes},
	}
}

const (
	unwrapNote  = "The body was wrapped onto several lines, and was joined again."
	printedNote = "The body is printed as a quoted string, and was taken to be the text inside."
)

// repairsFor lists what may be undone in a body. With a length to check the
// result against, a repair needs no other sign.
func (b pastedBody) repairsFor(text string, measured bool) []repair {
	var repairs []repair
	if b.printed || measured || strings.HasPrefix(text, "b'") {
		repairs = append(repairs, repair{printedNote, unquoted})
	}
	if b.dotted {
		repairs = append(repairs, repair{"The dump shows each line feed as a dot; they were put back.", undotted})
	}
	typography := typographyRepairs()
	if !measured && (startsXML(text) || jsondoc.Valid(text)) {
		typography = typography[1:] // such a body may well hold escapes
	}
	repairs = append(repairs, typography...)
	repairs = append(repairs,
		repair{"The empty line after each line of the body was taken to come from copying.", singleSpaced},
		repair{"The spaces at the ends of the body's lines were taken to come from copying.", withoutTrailingSpaces},
		repair{"The body's margin was taken to come from copying.", dedented},
		repair{unwrapNote, unwrapping(byWidth)},
		repair{unwrapNote, unwrapping(func(string, int) string { return "" })},
		repair{unwrapNote, unwrapping(func(string, int) string { return " " })},
	)
	return append(repairs, b.layouts(measured)...)
}

// layouts are the ways that a JSON or XML body may have been written before a
// viewer indented it, or a web page took its indentation away.
func (b pastedBody) layouts(measured bool) []repair {
	const indentNote = "The body's indentation was lost or changed in the paste, and was put back."
	const compactNote = "The body was laid out for reading, and was taken to be sent on one line."
	free := measured || b.viewed
	var repairs []repair
	if free {
		repairs = append(repairs, repair{compactNote, compact}, repair{compactNote, spaced})
	}
	for _, indent := range []string{"  ", "    ", "\t"} {
		repairs = append(repairs, repair{indentNote, func(text string) string {
			// A body on one line was indented only if a structure held it as data.
			if !b.parsed && !strings.Contains(text, "\n") || !free && !lostIndentation(text) {
				return text
			}
			return indented(text, indent)
		}})
	}
	return repairs
}

func toLF(text string) string   { return strings.ReplaceAll(text, "\r\n", "\n") }
func toCRLF(text string) string { return strings.ReplaceAll(toLF(text), "\n", "\r\n") }

func startsJSON(text string) bool {
	return strings.HasPrefix(text, "{") || strings.HasPrefix(text, "[")
}
func startsXML(text string) bool { return strings.HasPrefix(text, "<") }

func unquoted(text string) string {
	value, size := literal.Read(text)
	if value == nil || value.Kind != literal.Text || size < len(text) {
		return text
	}
	return value.Text
}

// undotted takes a dot for a line feed where JSON cannot have one.
func undotted(text string) string {
	if !startsJSON(text) {
		return strings.ReplaceAll(text, ">.", ">\n")
	}
	out := []byte(text)
	outsideStrings(text, func(at int) bool {
		inNumber := at+1 < len(text) && isDigit(text[at+1])
		if text[at] == '.' && !inNumber {
			out[at] = '\n'
		}
		return true
	})
	return string(out)
}

// outsideStrings visits the offset of each byte of JSON that is in no string,
// until visit returns false.
func outsideStrings(text string, visit func(at int) bool) {
	inString := false
	for at := 0; at < len(text); at++ {
		switch {
		case inString && text[at] == '\\':
			at++
		case text[at] == '"':
			inString = !inString
		case !inString && !visit(at):
			return
		}
	}
}

func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

func singleSpaced(text string) string {
	var kept []string
	for i, line := range strings.Split(text, "\n") {
		if i%2 == 0 {
			kept = append(kept, line)
		} else if strings.TrimSpace(line) != "" {
			return text
		}
	}
	return strings.Join(kept, "\n")
}

func withoutTrailingSpaces(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		bare, hadCR := strings.CutSuffix(line, "\r")
		lines[i] = strings.TrimRight(bare, " \t")
		if hadCR {
			lines[i] += "\r"
		}
	}
	return strings.Join(lines, "\n")
}

func indentOf(line string) string { return line[:len(line)-len(strings.TrimLeft(line, " \t"))] }

// dedented takes off the indentation of the last line, which closes what the first opens.
func dedented(text string) string {
	margin := indentOf(text[strings.LastIndexByte(text, '\n')+1:])
	return strings.TrimPrefix(strings.ReplaceAll(text, "\n"+margin, "\n"), margin)
}

// byWidth takes a line of the full width to be broken inside a word.
func byWidth(line string, width int) string {
	if len(line) >= width || strings.HasSuffix(line, "-") || strings.HasSuffix(line, " ") {
		return ""
	}
	return " "
}

// unwrapping joins the lines that look wrapped: every one if the text was one
// line, and otherwise those that break a JSON string.
func unwrapping(glue func(line string, width int) string) func(string) string {
	return func(text string) string {
		lines := strings.Split(toLF(text), "\n")
		width := 0
		for _, line := range lines {
			width = max(width, len(line))
		}
		whole := wasOneLine(lines)
		if !whole && !startsJSON(text) || len(lines) == 1 {
			return text
		}
		var out strings.Builder
		inString := false
		for _, line := range lines[:len(lines)-1] {
			inString = inString != ((strings.Count(line, `"`)-strings.Count(line, `\"`))%2 == 1)
			out.WriteString(line)
			if whole || inString {
				out.WriteString(glue(line, width))
			} else {
				out.WriteByte('\n')
			}
		}
		joined := out.String() + lines[len(lines)-1]
		if joined == toLF(text) {
			return text
		}
		return joined
	}
}

// wasOneLine tells wrapped text from text that was laid out, which starts with a
// short line or indents the next.
func wasOneLine(lines []string) bool {
	const shortLine = 30
	if len(lines) < 2 || len(indentOf(lines[1])) > 1 || strings.TrimSpace(lines[1]) == "" {
		return false
	}
	first := strings.TrimSpace(lines[0])
	if startsJSON(first) {
		return strings.Contains(first, `"`)
	}
	return len(first) >= shortLine && !strings.HasSuffix(first, ">") && !strings.HasPrefix(first, "--")
}

// lostIndentation reports whether JSON or XML has a line for each member, all
// flush left or squeezed to one space.
func lostIndentation(text string) bool {
	return strings.Count(text, "\n") > 1 && !strings.Contains(text, "\n  ") && !strings.Contains(text, "\n\t")
}

func reformatted(text string, format func(pretty.Kind, string) (string, error)) string {
	kind := pretty.JSON
	if startsXML(text) {
		kind = pretty.XML
	} else if !startsJSON(text) {
		return text
	}
	out, err := format(kind, text)
	if err != nil {
		return text
	}
	return strings.TrimSpace(out)
}

func compact(text string) string { return reformatted(text, pretty.Minify) }

// spaced writes JSON on one line with a space after each colon and comma, as Python does.
func spaced(text string) string {
	if !startsJSON(text) || !jsondoc.Valid(text) {
		return text
	}
	text = compact(text)
	var out strings.Builder
	from := 0
	outsideStrings(text, func(at int) bool {
		if text[at] == ',' || text[at] == ':' {
			out.WriteString(text[from:at+1] + " ")
			from = at + 1
		}
		return true
	})
	return out.String() + text[from:]
}

func indented(text, indent string) string {
	if pretty.Check(pretty.Detect("", text), text) != nil || !startsJSON(text) && !startsXML(text) {
		return text
	}
	var out strings.Builder
	for line := range strings.Lines(reformatted(toLF(text), pretty.Indent)) {
		depth := len(indentOf(line))
		out.WriteString(strings.Repeat(indent, depth/2) + line[depth:])
	}
	return out.String()
}
