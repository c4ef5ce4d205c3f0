package paste

import (
	"net/http"
	"strings"

	"sigpost/internal/text/jsondoc"
)

const cutNote = "The text around the body was taken to be no part of the request."

// extents lists the stretches of text that may be the body, likeliest first. Each
// keeps the blank space that follows it. sure is false if the first is a guess.
func (d *draft) extents() (extents []version, sure bool) {
	text := d.body.text
	whole := version{text: text}
	if d.body.bounded {
		return []version{whole}, true
	}
	trimmed := withoutLeadingBlankLines(text)
	if trimmed == "" {
		return []version{whole}, true
	}
	if size := documentSize(trimmed); size > 0 {
		return d.documentExtents(trimmed, size)
	}
	if d.cannotBeBody(trimmed) {
		return d.extentsInProse(trimmed)
	}
	extents = paragraphPrefixes(trimmed)
	if !isForm(firstLine(trimmed)) && !startsJSON(trimmed) {
		extents = append([]version{{text: trimmed}}, extents...)
	}
	sure = len(paragraphs(trimmed)) == 1 || isForm(firstLine(trimmed))
	if line := firstLine(trimmed); len(line) < len(trimmed) && isForm(line) {
		extents = addVersion(extents, whole.with(line, cutNote))
	}
	return addVersion(extents, whole), sure
}

func (d *draft) documentExtents(text string, size int) ([]version, bool) {
	whole := version{text: d.body.text}
	after := strings.TrimLeft(text[size:], " \t\r\n")
	document := version{text: text[:len(text)-len(after)]}
	extents := []version{document}
	if after != "" {
		extents[0].notes = []string{cutNote}
	}
	extents = addVersion(extents, whole)
	// A request that takes no body is often followed by the body of its response.
	if !takesBody(d.method) && d.method != "" && !d.body.labelled {
		none := whole.with("", "The text after the headers was taken to be no part of the request.")
		if d.method == http.MethodGet || d.method == http.MethodHead {
			return append([]version{none}, extents...), false
		}
		return append(extents, none), false
	}
	return extents, !startsJSON(after)
}

// cannotBeBody reports whether text is not of the type that the request states.
func (d *draft) cannotBeBody(text string) bool {
	start := strings.TrimSpace(plainSpaces(firstLine(text)))
	if d.body.labelled || strings.ContainsAny(start[:min(len(start), 2)], `{[<"'`) || isForm(start) {
		return false
	}
	contentType := strings.ToLower(d.header("Content-Type"))
	for _, structured := range []string{"json", "xml", "urlencoded"} {
		if strings.Contains(contentType, structured) {
			return true
		}
	}
	return !takesBody(d.method) || contentType == "" && strings.ContainsAny(start, " ,")
}

// extentsInProse looks for a body among sentences, such as after "and the body is".
func (d *draft) extentsInProse(text string) ([]version, bool) {
	whole := version{text: text}
	extents := []version{whole.with("", "The text after the headers was taken to be no part of the request.")}
	const mostLines = 50
	rest := text
	for range mostLines {
		rest = rest[len(firstLine(rest)):]
		size := documentSize(rest)
		if size == 0 && isForm(firstLine(rest)) {
			size = len(firstLine(rest))
		}
		if size > 0 && (takesBody(d.method) || d.method == "") {
			return append([]version{whole.with(rest[:size], cutNote)}, extents[0], whole), false
		}
	}
	return append(extents, whole), true
}

func firstLine(text string) string {
	if end := strings.IndexByte(text, '\n'); end >= 0 {
		return text[:end+1]
	}
	return text
}

func isBlank(text string) bool { return strings.Trim(text, " \t\r\n\u00a0\u200b") == "" }

func withoutLeadingBlankLines(text string) string {
	for text != "" && isBlank(firstLine(text)) {
		text = text[len(firstLine(text)):]
	}
	return text
}

// isForm reports whether a line looks like name=value&name=value.
func isForm(line string) bool {
	line = strings.TrimSpace(line)
	name, _, found := strings.Cut(line, "=")
	return found && name != "" && !strings.ContainsAny(name, " \t:\"{<")
}

// documentSize returns the length of the JSON, the XML or the quoted string that
// text starts with, or 0.
func documentSize(text string) int {
	indent := len(indentOf(text))
	text = text[indent:]
	size := 0
	switch {
	case startsJSON(text):
		size = bracketedSize(text)
	case startsXML(text):
		size = elementSize(text)
	case strings.HasPrefix(text, "b'"), strings.HasPrefix(text, `"`), strings.HasPrefix(text, "'"):
		line := strings.TrimSpace(firstLine(text))
		if unquoted(line) != line {
			size = len(line)
		}
	}
	if size == 0 {
		return 0
	}
	return indent + size
}

func bracketedSize(text string) int {
	size, depth := 0, 0
	outsideStrings(text, func(at int) bool {
		switch text[at] {
		case '{', '[':
			depth++
		case '}', ']':
			depth--
		}
		if depth == 0 {
			size = at + 1
		}
		return depth > 0
	})
	// Brackets in a damaged string may close early.
	if size > 0 && !jsondoc.Valid(text[:size]) && !isBlank(firstLine(text[size:])) {
		return 0
	}
	return size
}

func elementSize(text string) int {
	root := text
	for strings.HasPrefix(root, "<?") || strings.HasPrefix(root, "<!") {
		_, root, _ = strings.Cut(root, ">")
		root = strings.TrimSpace(root)
	}
	end := strings.IndexAny(root, " \t\r\n>")
	if end < 1 {
		return 0
	}
	closer := "</" + root[1:end] + ">"
	at := strings.LastIndex(text, closer)
	if at < 0 {
		return 0
	}
	return at + len(closer)
}

// paragraphs cuts text after each run of blank lines.
func paragraphs(text string) []string {
	var list []string
	start, at := 0, 0
	afterBlank := false
	for line := range strings.Lines(text) {
		if afterBlank && !isBlank(line) {
			list = append(list, text[start:at])
			start = at
		}
		afterBlank = isBlank(line)
		at += len(line)
	}
	return append(list, text[start:])
}

// paragraphPrefixes returns text up to the end of each of its first paragraphs.
func paragraphPrefixes(text string) []version {
	const most = 6
	var prefixes []version
	size := 0
	for _, paragraph := range paragraphs(text) {
		size += len(paragraph)
		prefix := version{text: text[:size]}
		if size < len(text) {
			prefix.notes = []string{cutNote}
		}
		if len(prefixes) < most {
			prefixes = append(prefixes, prefix)
		}
	}
	return prefixes
}
