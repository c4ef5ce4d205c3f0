package paste

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/convert/paste/literal"
	"sigpost/internal/text/jsondoc"
)

// scanner goes through a text line by line, and offers each line that no request
// has used to the readers.
type scanner struct {
	text     string
	lines    []string
	starts   []int
	used     []bool
	readFile func(string) ([]byte, error)
	// budget is how many more bytes may be read in attempts that can fail, so that
	// the time does not grow with the square of the text.
	budget int
	// hasCall is set if assignments in the text belong to a call further down.
	hasCall bool
}

func newScanner(text string, readFile func(string) ([]byte, error)) *scanner {
	s := &scanner{text: text, readFile: readFile, budget: 8*len(text) + 1<<20}
	at := 0
	for line := range strings.Lines(text) {
		s.lines = append(s.lines, line)
		s.starts = append(s.starts, at)
		at += len(line)
	}
	s.used = make([]bool, len(s.lines))
	start := text[:min(len(text), 64<<10)]
	s.hasCall = calls().function.MatchString(start) || calls().cmdlet.MatchString(start)
	return s
}

// findDrafts returns at least one draft.
func findDrafts(text string, readFile func(string) ([]byte, error)) ([]*draft, error) {
	text = unwrapRecords(text)
	drafts, err := newScanner(text, readFile).scan()
	straight := straightSingleQuotes(straightDoubleQuotes(text))
	if straight == text || slices.ContainsFunc(drafts, isComplete) {
		return drafts, err
	}
	again, _ := newScanner(straight, readFile).scan() // the first error stands
	if !slices.ContainsFunc(again, isComplete) {
		return drafts, err
	}
	for _, d := range again {
		d.note(curlyNote)
		d.doubt(Body, Repaired, "copying has changed the quotes")
	}
	return again, nil
}

func isComplete(d *draft) bool { return d.target != "" && len(d.fields) > 0 }

// unwrapRecords replaces each line of a JSON log that has only a message with that message.
func unwrapRecords(text string) string {
	if !strings.HasPrefix(text, "{\"") || !strings.Contains(text, "}\n{\"") && !strings.Contains(text, "}\r\n{\"") {
		return text
	}
	var out strings.Builder
	for line := range strings.Lines(text) {
		record, _ := literal.Read(line)
		message := cmp.Or(record.Get("message"), record.Get("msg"), record.Get("log"))
		if message != nil && message.Kind == literal.Text && len(draftsIn(record, draft{})) == 0 {
			line = strings.TrimSuffix(message.Text, "\n") + "\n"
		}
		out.WriteString(line)
	}
	return out.String()
}

func (s *scanner) scan() ([]*draft, error) {
	readers := []func(int) ([]*draft, error){
		s.readDump, s.readHexDump, s.readCurl, s.readCall, s.readRequest, s.readStructure, s.readTranscript, s.readLabelled,
	}
	drafts := s.readYAML()
	if 0 < len(drafts) && len(drafts) <= MaxRequests {
		return drafts, nil
	}
	var failure error
	for index := 0; index < len(s.lines) && s.budget > 0; index++ {
		for _, read := range readers {
			if s.used[index] || isBlank(s.lines[index]) {
				break
			}
			found, err := read(index)
			failure = cmp.Or(failure, err)
			for _, d := range found {
				d.line = index + 1
				drafts = appendDraft(drafts, d)
				s.used[index] = true
			}
		}
		if len(drafts) > 4*MaxRequests {
			break
		}
	}
	drafts = s.withoutMentions(drafts)
	switch {
	case len(drafts) > MaxRequests:
		return nil, fmt.Errorf("the text has more than %d requests; keep those in question", MaxRequests)
	case s.budget <= 0:
		return nil, errors.New("the text is too tangled to search; cut it down to the requests in question")
	case len(drafts) > 0:
		return drafts, nil
	case failure != nil:
		return nil, failure
	}
	return s.bareDraft()
}

// appendDraft makes one of a request that is there twice, such as a command and
// its output, or the lines of two loggers.
func appendDraft(drafts []*draft, d *draft) []*draft {
	if len(drafts) == 0 {
		return append(drafts, d)
	}
	last := drafts[len(drafts)-1]
	sameTarget := strings.TrimPrefix(last.target, originOf(last.target)) == strings.TrimPrefix(d.target, originOf(d.target))
	switch {
	case last.form == formCurl && len(last.fields) == 0 && d.verbose:
		drafts[len(drafts)-1] = d
		return drafts
	case last.method != d.method || !sameTarget || len(d.fields) == 0 || len(last.fields) == 0:
	case last.form == formCurl && d.form != formCurl && isBlank(d.body.text) && hasHeadersOf(d, last):
		d.body = last.body
		d.scheme, _, _ = strings.Cut(last.target, "://")
		d.line = last.line
		drafts[len(drafts)-1] = d
		return drafts
	case last.exact && !d.exact && hasHeadersOf(last, d), last.line == d.line && hasHeadersOf(last, d) && last.body.text == d.body.text:
		return drafts
	case d.exact && !last.exact && hasHeadersOf(d, last):
		drafts[len(drafts)-1] = d
		return drafts
	}
	return append(drafts, d)
}

// hasHeadersOf reports whether a has each header of b, but for those that hold a variable.
func hasHeadersOf(a, b *draft) bool {
	return !slices.ContainsFunc(b.fields, func(f field) bool {
		return a.header(f.name) != f.value() && !strings.Contains(f.value(), "${")
	})
}

// withoutMentions drops requests with no headers, such as an access log's, if
// there are better ones. Headers that stand alone get the URL of a sole mention.
func (s *scanner) withoutMentions(drafts []*draft) []*draft {
	isMention := func(d *draft) bool {
		return len(d.fields) == 0 && (d.form == formHTTP || d.form == formTable || d.form == formLog)
	}
	if slices.ContainsFunc(drafts, func(d *draft) bool { return !isMention(d) }) {
		return slices.DeleteFunc(drafts, isMention)
	}
	d := cmp.Or(s.readEnvironment(), s.readBuilder(), s.readHeadersAlone())
	if d == nil {
		return drafts
	}
	if len(drafts) == 1 && d.target == "" {
		d.adoptAddress(drafts[0])
	}
	return []*draft{d}
}

func (s *scanner) readCurl(index int) ([]*draft, error) {
	column := findCurl(s.lines[index])
	if column < 0 {
		return nil, nil
	}
	e := s.excerpt(index, column)
	d, size, err := s.readCommand(e.text, s.lines[:index])
	if err != nil {
		s.budget -= len(e.text)
		return nil, err
	}
	s.use(e, size)
	return []*draft{d}, nil
}

func (s *scanner) readCall(index int) ([]*draft, error) {
	const longestProgram = 16 << 10
	line := s.lines[index][:min(len(s.lines[index]), longestLead)]
	if !s.hasCall {
		return nil, nil
	}
	before := s.text[max(0, s.starts[index]-longestProgram):s.starts[index]]
	var d *draft
	var e excerpt
	size := 0
	if at := calls().cmdlet.FindStringSubmatchIndex(line); at != nil {
		e = s.excerpt(index, at[2])
		d, size = readCmdlet(e.text, program{before: before, read: literal.ReadPowerShell})
	} else if at := calls().function.FindStringSubmatchIndex(line); at != nil {
		e = s.excerpt(index, at[2])
		var call *literal.Value
		call, size = literal.Read(e.text)
		if call != nil {
			d = draftOfCall(program{before: before, read: literal.Read}.resolve(call, 0))
		}
	}
	s.budget -= size
	if d == nil || d.target == "" && len(d.fields) == 0 {
		return nil, nil
	}
	s.use(e, size)
	return []*draft{d}, nil
}

func (s *scanner) nextLine(index int) string {
	if index+1 == len(s.lines) {
		return ""
	}
	return s.lines[index+1]
}

// readRequest reads what starts with a request line.
func (s *scanner) readRequest(index int) ([]*draft, error) {
	line := s.lines[index]
	found, ok := findRequestLine(line)
	if !ok {
		found.column, ok = s.findWrappedRequestLine(index)
	}
	if !ok || strings.HasPrefix(line[found.end:], ` HTTP/1.1\`) {
		return nil, nil
	}
	// Postman's console puts the rest in a structure.
	if strings.HasSuffix(strings.TrimSpace(line), ": {") {
		e := s.excerpt(index, found.column)
		start := strings.LastIndexByte(firstLine(e.text), '{')
		value, size := literal.Read(e.text[start:])
		s.budget -= size
		if value != nil && memberWithRole(value, headersRole).Value != nil {
			s.use(e, start+size)
			return draftsIn(value, draft{method: found.method, target: found.target}), nil
		}
	}
	return s.readSheetAt(index, found.column), nil
}

// findWrappedRequestLine finds a method at the end of a line, with its target on the next.
func (s *scanner) findWrappedRequestLine(index int) (column int, found bool) {
	line := strings.TrimRight(s.lines[index], " \t\r\n")
	column = strings.LastIndexAny(line, " \t>") + 1
	if method := line[column:]; column > longestLead || len(method) > len("OPTIONS") || method != strings.ToUpper(method) || !isMethod(method) {
		return 0, false
	}
	next, _ := findMargin(line[:column], s.lines[index+1:]).cut(s.nextLine(index))
	return column, isTarget(strings.TrimSpace(next))
}

// readLabelled reads what starts with a label for the URL or the method.
func (s *scanner) readLabelled(index int) ([]*draft, error) {
	line := s.lines[index]
	column := findLeadLabel(line, s.nextLine(index))
	if column < 0 || s.hasCall && strings.Contains(line, "=") {
		return nil, nil
	}
	return s.readSheetAt(index, column), nil
}

func (s *scanner) readSheetAt(index, column int) []*draft {
	e := s.excerpt(index, column)
	d, size := readSheet(e.text, e.margin, false)
	if len(d.fields) > 0 {
		s.use(e, size)
	} else {
		s.budget -= size
	}
	return []*draft{d}
}

// readStructure reads the requests in data that starts on this line.
func (s *scanner) readStructure(index int) ([]*draft, error) {
	const mostOpenings = 6
	line := s.lines[index]
	for _, column := range openings(line, mostOpenings) {
		e := excerpt{text: line[column:], first: index}
		value, size := literal.Read(e.text)
		if value == nil || value.Kind != literal.List {
			e = s.excerpt(index, column)
			value, size = literal.Read(e.text)
		}
		s.budget -= size
		if value == nil {
			continue
		}
		if drafts := draftsIn(value, draft{}); len(drafts) > 0 {
			s.readFollowingBody(drafts, e.text[size:])
			s.use(e, size)
			return drafts, nil
		}
		if size >= len(line)-column && jsondoc.Valid(e.text[:size]) {
			break
		}
	}
	return nil, nil
}

// readFollowingBody covers a program that prints the request, and then its body.
func (s *scanner) readFollowingBody(drafts []*draft, text string) {
	const farthest = 1 << 20
	if d := drafts[0]; len(drafts) == 1 && !d.body.bounded && takesBody(d.method) {
		after := &sheet{draft: d, rest: text[:min(len(text), farthest)], section: inBody}
		after.readToEnd()
	}
}

// openings returns the columns at which a map or a list may start.
func openings(line string, most int) []int {
	var columns []int
	if at := strings.Index(strings.ToLower(line[:min(len(line), longestLead)]), "array"); at >= 0 {
		columns = append(columns, at)
	}
	for at := 0; at < min(len(line), longestLead) && len(columns) < most; at++ {
		// A bracket before a word or a digit is more likely a logger's.
		opensList := line[at] == '[' && (isBlank(line[at+1:]) || strings.ContainsAny(line[at+1:at+2], `{'"`))
		if line[at] == '{' || opensList {
			columns = append(columns, at)
		}
	}
	return columns
}
