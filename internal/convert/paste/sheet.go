package paste

import (
	"slices"
	"strings"

	"sigpost/internal/convert/paste/literal"
)

type section int

const (
	inHead section = iota
	inBody
	// inResponse lasts until a label says that what follows is the request's.
	inResponse
	inQuery
	ended
)

// sheet reads a request that is written line by line: raw HTTP, a log's lines, or
// a viewer's labels and tables.
type sheet struct {
	*draft
	rest    string
	section section
	// strict is set for raw HTTP, whose body may hold anything, labels included.
	strict bool
	table  headerTable
	// bodyLines and after are the text of the body and of what follows it.
	bodyLines, after strings.Builder
}

// readSheet returns the request that text starts with, and how much of text it takes.
func readSheet(text string, m margin, exact bool) (*draft, int) {
	s := &sheet{
		draft: &draft{form: formTable, exact: exact, verbose: strings.Contains(string(m), ">")},
		rest:  unwrapRequestLine(text),
	}
	s.readRequestLine()
	if hasWords(string(m)) {
		s.form = formLog
	}
	unread := s.readToEnd()
	return s.draft, max(0, len(text)-unread)
}

// readToEnd returns how much text follows the last line of the request.
func (s *sheet) readToEnd() (unread int) {
	const mostAfter = 2000
	unread = len(s.rest)
	for after := 0; s.rest != "" && s.section != ended && len(s.fields) <= maxHeaders && after < mostAfter; after++ {
		s.step()
		if s.section == inHead || s.section == inBody {
			unread = len(s.rest)
			after = 0
		}
	}
	s.close()
	return unread
}

func (s *sheet) readRequestLine() {
	line := firstLine(s.rest)
	found, ok := findRequestLine(line)
	if !ok || found.column > 0 {
		return
	}
	s.method = found.method
	s.target = plainSpaces(found.target)
	s.strict = found.versioned
	if found.versioned {
		s.form = formHTTP
	}
	s.rest = s.rest[found.end:]
	s.resumeAtLabel()
}

// resumeAtLabel goes on to the next label of this line, or else to the next line.
func (s *sheet) resumeAtLabel() {
	const farthest = 200
	line := firstLine(s.rest)
	for at := 0; at < min(len(line), farthest); at++ {
		if at > 0 && !strings.ContainsAny(line[at-1:at], " ,;") {
			continue
		}
		l, found := findLabel(line[at:])
		// Before its headers, .NET names only the type of the content.
		isType := l.role == bodyRole && strings.HasSuffix(strings.TrimSpace(line), "Headers:")
		if found && l.mark != "" && l.role != noRole && l.role != asideRole && !isType {
			s.rest = s.rest[at:]
			return
		}
	}
	s.rest = s.rest[len(line):]
}

func (s *sheet) takeLine() string {
	line := firstLine(s.rest)
	s.rest = s.rest[len(line):]
	return line
}

func (s *sheet) step() {
	line := firstLine(s.rest)
	bare := strings.TrimSpace(line)
	switch {
	case s.exact && s.section == inBody:
		s.bodyLines.WriteString(s.rest)
		s.rest = ""
	case s.startsAnother(line):
		s.section = ended
	case s.takeMarkedBody(line):
	case s.verbose && isRemark(line):
		s.takeLine()
		if strings.HasPrefix(line, "<") && !strings.Contains(line, " 100 ") && !isBlank(line[1:]) {
			s.section = inResponse
		}
	case patterns().status.MatchString(bare), s.hasContent() && patterns().end.MatchString(bare):
		s.takeLine()
		s.section = inResponse
	case strings.HasPrefix(bare, "```") || strings.HasPrefix(bare, "~~~") || bare == "{code}" || bare == "{noformat}":
		s.takeLine()
		s.fence()
	case s.takeLabel():
	case s.section == inHead:
		s.readHeadLine()
	case s.section == inBody:
		s.readBodyLine()
	default:
		s.after.WriteString(s.takeLine())
	}
}

func (s *sheet) hasContent() bool { return len(s.fields) > 0 || s.bodyLines.Len() > 0 }

func (s *sheet) startsAnother(line string) bool {
	if s.target == "" && s.section == inHead && startsRequest(line) {
		found, _ := findRequestLine(line)
		s.method = found.method
		s.target = found.target
		return false
	}
	if startsRequest(line) {
		found, _ := findRequestLine(line)
		return s.hasContent() || found.versioned || found.target != s.target
	}
	return s.hasContent() && findCurl(line) >= 0
}

// takeMarkedBody reads a body as Insomnia's timeline and wget's log mark it.
func (s *sheet) takeMarkedBody(line string) bool {
	if s.exact || s.section == inHead {
		return false
	}
	if text, found := strings.CutPrefix(line, "| "); found && s.verbose && s.section == inBody {
		s.takeLine()
		s.bodyLines.WriteString(text)
		return true
	}
	text, found := strings.CutPrefix(s.rest, "[BODY data: ")
	if !found {
		return false
	}
	text, s.rest, _ = strings.Cut(text, "\nHTTP request sent")
	s.bodyLines.Reset()
	s.bodyLines.WriteString(strings.TrimSuffix(strings.TrimRight(text, "\r\n"), "]"))
	s.section = inResponse
	return true
}

func isRemark(line string) bool {
	marks := []string{"* ", "< ", "} [", "{ ["}
	return strings.TrimSpace(line) == "<" || slices.ContainsFunc(marks, func(mark string) bool { return strings.HasPrefix(line, mark) })
}

// fence ends a body, or the headers: the body may be in a block of its own.
func (s *sheet) fence() {
	switch {
	case s.section == inBody && documentSize(withoutLeadingBlankLines(s.bodyLines.String())) > 0:
		s.section = inResponse
	case s.section == inHead && len(s.fields) > 0:
		s.section = inBody
		s.strict = false
	case s.section == inBody && !isBlank(s.bodyLines.String()):
		s.bodyLines.WriteString("\n")
	}
}

func (s *sheet) readBodyLine() {
	line := s.takeLine()
	lower := strings.ToLower(strings.TrimSpace(line))
	words := []string{"response", "error", " get", "answer", "reply", "return"}
	introducesAnswer := strings.HasSuffix(lower, ":") && !strings.ContainsAny(lower, `"{<`) &&
		slices.ContainsFunc(words, func(word string) bool { return strings.Contains(lower, word) })
	if introducesAnswer {
		s.section = inResponse
		return
	}
	s.bodyLines.WriteString(line)
}

// takeLabel reads a label and its value, if the line starts with one that makes sense here.
func (s *sheet) takeLabel() bool {
	line := firstLine(s.rest)
	l, found := findLabel(line)
	if !found || l.role == noRole || !s.expects(l, line) {
		return false
	}
	value := strings.TrimSpace(line[l.size:])
	switch l.role {
	case urlRole, methodRole:
		return s.takeScalar(l)
	case headersRole:
		s.rest = s.rest[l.size:]
		s.startHeaders(l)
	case bodyRole:
		s.rest = s.rest[l.size:]
		s.startBody()
	case responseRole:
		s.takeLine()
		s.section = inResponse
	case queryRole:
		s.takeLine()
		s.addQuery(value)
	default:
		s.takeLine()
		if value == "" {
			s.takeLine()
		}
	}
	return true
}

// expects tells a label from a header or a line of the body that has the same name.
func (s *sheet) expects(l label, line string) bool {
	value := strings.TrimSpace(line[l.size:])
	inForm := l.mark == "=" && !strings.Contains(line[:l.size], " ") && s.section == inBody
	inData := s.section == inBody && (strings.ContainsAny(line[:l.size], `"'`) || indentOf(line) != "" && s.bodyLines.Len() > 0)
	switch {
	case s.exact, inForm, inData:
		return false
	case s.section == inResponse:
		return l.namesRequest()
	case l.role == responseRole:
		return s.section != inHead || !strings.Contains(l.name, "-") || strings.EqualFold(l.name, "Response-Code")
	case s.strict && s.section == inBody:
		return l.role == bodyRole && l.mark != "=" && isBlank(s.bodyLines.String())
	case s.strict && len(s.fields) > 0:
		return l.role == bodyRole && (value == "" || startsJSON(value))
	case l.role == asideRole:
		return s.section == inHead && len(s.fields) == 0
	}
	return true
}

// takeScalar reads the URL or the method, which may be on the next line.
func (s *sheet) takeScalar(l label) bool {
	rest := strings.TrimLeft(s.rest[l.size:], " \t\r\n")
	end := strings.IndexAny(rest, " \t\r\n")
	if end < 0 {
		end = len(rest)
	}
	word, _, _ := strings.Cut(rest[:end], ";")
	value := strings.Trim(word, `"'<>,`)
	switch {
	case l.role == methodRole && isMethod(value):
		if s.method != "" && s.section != inHead {
			s.section = ended
			return true
		}
		s.method = strings.ToUpper(value)
	case l.role == urlRole && isTarget(value):
		if s.target != "" && s.section != inHead {
			s.section = ended
			return true
		}
		s.setTarget(value)
	default:
		return false
	}
	s.rest = rest[len(word):]
	s.resumeAtLabel()
	return true
}

func (s *sheet) addQuery(value string) {
	switch {
	case value == "":
		s.section = inQuery
	case isForm(value) && s.target != "" && !strings.Contains(s.target, "?"):
		s.target += "?" + strings.TrimPrefix(value, "?")
	}
}

// startHeaders drops what came before the label: a viewer's summary only looks like headers.
func (s *sheet) startHeaders(l label) {
	s.section = inHead
	s.strict = false
	if strings.HasSuffix(strings.ToLower(l.name), "s") {
		s.fields = nil
		s.table = headerTable{labelled: true}
	}
	if isBlank(firstLine(s.rest)) {
		s.takeLine()
	}
}

func (s *sheet) startBody() {
	s.body.labelled = true
	s.section = inBody
	s.bodyLines.Reset()
	line := firstLine(s.rest)
	if isBlank(line) {
		s.takeLine()
		return
	}
	value, size := literal.Read(s.rest)
	isData := value != nil && (value.Kind == literal.Text || value.Kind == literal.List)
	if !isData || size >= len(strings.TrimSpace(line)) {
		return
	}
	// More follows on the line, such as another label.
	s.bodyLines.WriteString(s.rest[:size])
	s.rest = s.rest[size:]
	s.section = inQuery
	s.resumeAtLabel()
}

func (s *sheet) close() {
	s.body.text = s.bodyLines.String()
	s.body.printed = !s.strict
	s.body.viewed = s.form == formTable && !s.table.printed && (s.table.labelled || s.table.alternating || s.table.cells)
	if s.exact {
		s.body.bounded = true
	}
	s.unquoteHeaders()
	if value, _ := literal.Read(strings.TrimSpace(s.body.text)); s.body.printed && value != nil && isPrintedData(value) {
		s.setParsedBody(value)
	}
	// curl -v does not print the body, so people add it at the end.
	if list := paragraphs(s.after.String()); s.verbose && len(list) > 1 {
		s.body.elsewhere = append(s.body.elsewhere, strings.TrimRight(list[len(list)-1], "\r\n"))
	}
}

// unquoteHeaders undoes the quotes that some viewers put around every value.
func (s *sheet) unquoteHeaders() {
	for _, f := range s.fields {
		if value := f.value(); len(value) < 2 || value[0] != '"' || value[len(value)-1] != '"' {
			return
		}
	}
	for i, f := range s.fields {
		value := unquoted(f.value())
		if value == f.value() {
			value = value[1 : len(value)-1]
		}
		s.fields[i] = newField(f.name, value)
	}
}
