package paste

import (
	"strings"
	"unicode/utf8"

	"sigpost/internal/convert/paste/literal"
)

// headerTable is what the lines so far have shown of how the headers are written.
type headerTable struct {
	// labelled is set after a label such as "Request Headers".
	labelled bool
	// alternating is set if names and values have lines of their own, and cells if
	// something other than a colon parts them.
	alternating, cells bool
	// printed is set if a program printed them as a map.
	printed bool
	// spaced is set if an empty line follows each line.
	spaced bool
	indent string
	// last is the latest line, and width the length of the longest.
	last  string
	width int
}

// readHeadLine reads the next header, or finds that the headers have ended.
func (s *sheet) readHeadLine() {
	raw := strings.TrimRight(firstLine(s.rest), "\r\n")
	line := raw
	if !s.exact {
		line = plainSpaces(raw)
	}
	if line != raw && !isBlank(raw) {
		s.note(oddSpacesNote)
	}
	switch {
	case isBlank(line):
		s.takeLine()
		s.blankLine()
	case s.takeHeaderMap():
	case s.takeHeader(line):
		s.table.last = line
		s.table.width = max(s.table.width, utf8.RuneCountInString(line))
	case strings.Trim(line, " \t.…[]()") == "" && hasEllipsis(line):
		s.takeLine()
		s.doubt(Headers, Masked, "some headers are left out")
	case len(s.fields) == 0 && !s.strict && documentSize(s.rest) == 0 || strings.Trim(line, " \t{}()|:-") == "" && line != "{" && line != "{}":
		s.takeLine() // a viewer's summary, or the frame of a table
	case len(s.fields) > 0 && s.isWrapped(line):
		s.takeLine()
		s.continueHeader(line)
	default:
		s.section = inBody
	}
}

// blankLine ends the headers, unless more of them follow.
func (s *sheet) blankLine() {
	next := strings.TrimRight(plainSpaces(firstLine(withoutLeadingBlankLines(s.rest))), "\r\n")
	name, _, isHeader := splitHeader(next)
	isNew := isHeader && s.header(name) == "" && !s.exact
	switch {
	case len(s.fields) == 0 && (isNew || !s.strict):
		s.table.spaced = isNew
	case isNew && s.table.spaced && !startsJSON(next) && (isLikelyHeader(name) || !strings.ContainsAny(name, "-") && !strings.HasSuffix(next, ":")):
		s.note("The empty line after each header was taken to come from copying.")
	case isNew && isLikelyHeader(name) && !strings.HasPrefix(s.header("Content-Type"), "text/"):
		s.table.spaced = true
		s.note("An empty line among the headers was taken to come from copying.")
	default:
		s.section = inBody
		s.protectBody()
	}
}

// protectBody keeps a body of the stated length that has lines like a request's
// or a response's in it, as a batch has.
func (s *sheet) protectBody() {
	length := s.statedLength()
	if length <= 0 || length > len(s.rest) || startsJSON(s.rest) || startsXML(s.rest) || !strings.Contains(s.rest[:length], "\n") {
		return
	}
	contentType := s.header("Content-Type")
	isText := strings.HasPrefix(contentType, "multipart/") || strings.HasPrefix(contentType, "text/")
	if isText && (s.rest[length-1] == '\n' || isBlank(firstLine(s.rest[length:]))) {
		s.bodyLines.WriteString(s.rest[:length])
		s.rest = s.rest[length:]
	}
}

// takeHeaderMap reads headers that are printed as one structure.
func (s *sheet) takeHeaderMap() bool {
	text := strings.TrimLeft(s.rest, " \t")
	line := firstLine(text)
	opens := strings.ContainsAny(line[:min(len(line), 32)], "{[(") || strings.HasPrefix(line, "Array")
	if s.strict || len(s.fields) > 0 || !opens {
		return false
	}
	if strings.TrimSpace(line) == "{" && isPlainHeader(firstLine(text[len(line):])) {
		s.table.printed = true
		s.takeLine() // .NET prints plain lines between braces
		return true
	}
	value, size := literal.Read(text)
	found := &draft{}
	if value != nil && isQuotedData(value) {
		found.addHeaders(value)
	} else {
		found.fields, size = listedHeaders(line)
	}
	if len(found.fields) == 0 || !s.table.labelled && !looksLikeHeaders(found.fields) {
		return false
	}
	s.table.printed = true
	s.fields = found.fields
	s.adoptAddress(found)
	s.rest = text[size:]
	s.section = inBody
	s.resumeAtLabel()
	return true
}

func isPlainHeader(line string) bool {
	name, value, found := strings.Cut(strings.TrimSpace(line), ": ")
	return found && isHeaderName(name) && !strings.ContainsAny(value[:1], `"'[{`) && !strings.HasSuffix(value, ",")
}

func looksLikeHeaders(fields []field) bool {
	for _, f := range fields {
		if isLikelyHeader(f.name) && !strings.EqualFold(f.name, "date") && !strings.EqualFold(f.name, "signature") {
			return true
		}
	}
	return false
}

func (s *sheet) takeHeader(line string) bool {
	name, value, ok := splitHeader(line)
	if left, right, found := strings.Cut(strings.TrimSpace(line), "="); found && s.table.labelled && s.mayBeName(left) {
		s.takeLine()
		s.table.cells = true
		s.table.printed = true
		s.addRow(left, right)
		return true
	}
	if !ok {
		return s.takeAlternating(strings.TrimSpace(line))
	}
	// A wrapped value may have a colon in it, but has no space after it.
	tight := !strings.Contains(line, name+": ") && !strings.HasSuffix(line, name+":") && strings.Contains(line, name+":")
	folded := len(indentOf(line)) > len(s.table.indent)
	if len(s.fields) > 0 && !isLikelyHeader(name) && (folded || tight && strings.Contains(s.table.last, ":") && s.isWrapped(line)) {
		return false
	}
	s.takeLine()
	s.table.indent = indentOf(line)
	s.table.cells = s.table.cells || !strings.Contains(line, name+":")
	if isBlank(value) && s.valueFollows() {
		value = strings.TrimRight(plainSpaces(s.takeLine()), "\r\n")
		s.table.alternating = s.table.alternating || !s.strict
	}
	s.addRow(name, value)
	return true
}

// mayBeName reports whether the text before an equals sign is a header's name.
func (s *sheet) mayBeName(text string) bool {
	if len(s.fields) == 0 {
		return isLikelyHeader(text) && !strings.Contains(text, ":")
	}
	return s.table.cells && s.table.printed && isHeaderName(text)
}

// valueFollows reports whether the next line is the value of a header that has none.
func (s *sheet) valueFollows() bool {
	next := firstLine(s.rest)
	name, _, isHeader := splitHeader(strings.TrimRight(next, "\r\n"))
	startsHeader := isHeader && (strings.Contains(next, name+": ") || strings.TrimSpace(next) == name+":" || isLikelyHeader(name))
	return !s.exact && !isBlank(next) && !startsHeader
}

// takeAlternating reads a name with no colon, and its value from the next line.
func (s *sheet) takeAlternating(name string) bool {
	next := firstLine(s.rest[len(firstLine(s.rest)):])
	starts := len(s.fields) == 0 && isLikelyHeader(name)
	if s.strict || !isHeaderName(name) || isBlank(next) || !starts && !s.table.alternating {
		return false
	}
	s.takeLine()
	s.table.alternating = true
	s.addRow(name, strings.TrimSpace(plainSpaces(s.takeLine())))
	return true
}

// addRow knows that a browser lists the response's headers first, with no label
// in the copy. The request's then start the alphabet again.
func (s *sheet) addRow(name, value string) {
	const fewestSorted = 3
	if count := len(s.fields); s.table.alternating && !s.table.labelled && count > 0 {
		restarts := strings.HasPrefix(name, ":") || count >= fewestSorted && strings.EqualFold(name, "accept") && isSorted(s.fields)
		if restarts {
			s.fields = nil
		}
	}
	s.addHeader(name, value)
}

func isSorted(fields []field) bool {
	for i := 1; i < len(fields); i++ {
		if strings.ToLower(fields[i-1].name) > strings.ToLower(fields[i].name) {
			return false
		}
	}
	return true
}

// isWrapped reports whether a line that is no header goes on with the one before.
func (s *sheet) isWrapped(line string) bool {
	const longLine = 40
	start := strings.TrimSpace(line)
	last := strings.TrimSpace(s.table.last)
	switch {
	case startsJSON(start), startsXML(start), strings.HasPrefix(start, "b'"), s.table.alternating, s.table.cells:
		return false
	case indentOf(line) != s.table.indent, s.headerFollows():
		return true
	case strings.Contains(s.header("Content-Type"), "urlencoded") && isForm(start) && strings.Contains(start, "&"):
		return false
	}
	firstWord, _, _ := strings.Cut(start, " ")
	return strings.HasSuffix(last, ",") || len(last)+len(firstWord) >= max(longLine, s.table.width)
}

// headerFollows reports whether another header comes before the next empty line.
func (s *sheet) headerFollows() bool {
	const mostLines = 40
	rest := s.rest
	for range mostLines {
		rest = rest[len(firstLine(rest)):]
		line := firstLine(rest)
		if isBlank(line) {
			return false
		}
		if name, _, found := strings.Cut(line, ": "); found && isLikelyHeader(name) {
			return true
		}
	}
	return false
}

func (s *sheet) continueHeader(line string) {
	glue := " "
	last := s.table.last
	full := utf8.RuneCountInString(last) >= s.table.width && !strings.HasSuffix(last, ",")
	switch {
	case len(indentOf(line)) > 1 || strings.HasPrefix(line, "\t"):
		line = strings.TrimSpace(line)
	case strings.HasSuffix(last, " "), strings.HasSuffix(last, "-"), indentOf(line) != "", full:
		glue = ""
	}
	s.fields[len(s.fields)-1].continueWith(line, glue)
	s.table.last = line
}
