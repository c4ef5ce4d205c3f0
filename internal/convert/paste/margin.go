package paste

import "strings"

// margin is what a logger, a mail program or an editor put before each line. It
// matches the same text with other numbers in it, such as a later time.
type margin string

// match compares the margin with the start of a line. It returns how much of each
// they have in common, up to the end of a word.
func (m margin) match(line string) (ofMargin, ofLine int) {
	i, j := 0, 0
	for i < len(m) && j < len(line) {
		ours, theirs := m.step(i, line[j:])
		if ours == 0 {
			break
		}
		i += ours
		j += theirs
		if last := m[i-1]; !isLetter(last) && !isDigit(last) {
			ofMargin = i
			ofLine = j
		}
	}
	return ofMargin, ofLine
}

// step returns the sizes of the next piece of the margin and of the text that
// matches it, or zeros.
func (m margin) step(at int, text string) (ours, theirs int) {
	const digits = "0123456789"
	rest := string(m[at:])
	switch {
	case isDigit(rest[0]) && isDigit(text[0]):
		ours = runOf(rest, digits)
		theirs = runOf(text, digits)
		// The number in exec-2 or http-outgoing-0 tells one thread's lines from another's.
		names := at >= 2 && m[at-1] == '-' && isLetter(m[at-2])
		if names && rest[:ours] != text[:theirs] {
			return 0, 0
		}
		return ours, theirs
	case rest[0] != text[0]:
		return 0, 0
	case rest[0] == ' ' && runOf(rest, " ") < len(rest):
		return runOf(rest, " "), runOf(text, " ") // columns are padded
	}
	return 1, 1
}

func runOf(text, characters string) int { return len(text) - len(strings.TrimLeft(text, characters)) }

// cut returns a line without the margin, if it has it.
func (m margin) cut(line string) (string, bool) {
	ours, theirs := m.match(line)
	switch {
	case ours == len(m):
		return line[theirs:], true
	case isBlank(string(m[ours:])) && isBlank(line[theirs:]):
		return strings.TrimLeft(line[theirs:], " \t"), true
	}
	return line, false
}

// findMargin returns the part of a line's lead-in that the following lines share.
func findMargin(lead string, following []string) margin {
	const mostLines = 12
	size := 0
	for _, line := range following[:min(len(following), mostLines)] {
		// The arrow before a request line or its end is on those lines alone.
		if _, isRequestLine := findRequestLine(line); isRequestLine || isBlank(line) || strings.Contains(line, "> END") {
			continue
		}
		ours, _ := margin(lead).match(line)
		if ours == 0 {
			break
		}
		size = max(size, ours)
		if !hasWords(lead[:ours]) {
			break
		}
	}
	// A progress meter may stand before the first line of curl -v.
	if size == 0 && strings.HasSuffix(lead, "> ") && len(following) > 0 && strings.HasPrefix(following[0], "> ") {
		return "> "
	}
	return margin(lead[:size])
}

func hasWords(text string) bool {
	return strings.ContainsFunc(text, func(r rune) bool { return r < 0x80 && (isLetter(byte(r)) || isDigit(byte(r))) })
}

// excerpt is the text from somewhere in a line onward, without its margin.
type excerpt struct {
	text   string
	margin margin
	first  int
	// lines are the indexes of the lines that the text came from. If it is nil,
	// they follow one another.
	lines []int
}

// excerpt starts at a column of a line. Lines of the same log with another
// margin are left out, and lines with none continue the message before them.
func (s *scanner) excerpt(index, column int) excerpt {
	const mostSkipped = 200
	m := findMargin(plainSpaces(s.lines[index][:column]), s.lines[index+1:])
	if m == "" {
		return excerpt{text: s.text[s.starts[index]+column:], first: index}
	}
	e := excerpt{margin: m, first: index, lines: []int{index}}
	var text strings.Builder
	text.WriteString(s.lines[index][column:])
	skipped := 0
	for i := index + 1; i < len(s.lines) && skipped < mostSkipped; i++ {
		s.budget -= len(s.lines[i])
		line, kind := m.classify(s.lines[i])
		if kind == continuation && skipped > 0 || kind == foreign {
			skipped++
			continue
		}
		if kind == reply || startsRequest(line) && i > index+1 {
			break
		}
		skipped = 0
		text.WriteString(line)
		e.lines = append(e.lines, i)
	}
	e.text = text.String()
	return e
}

type lineKind int

const (
	own lineKind = iota
	continuation
	foreign
	reply
)

func (m margin) classify(line string) (string, lineKind) {
	if rest, found := m.cut(line); found {
		return rest, own
	}
	if rest, found := m.cut(plainSpaces(line)); found {
		return rest, own
	}
	ours, theirs := m.match(line)
	switch {
	case !hasWords(string(m[:ours])):
		return line[theirs:], continuation
	case strings.HasPrefix(line[theirs:], "<"):
		return line, reply
	}
	return line, foreign
}

// use marks the lines that the first bytes of an excerpt came from as read.
func (s *scanner) use(e excerpt, size int) {
	count := strings.Count(strings.TrimSuffix(e.text[:size], "\n"), "\n") + 1
	for i := range count {
		if e.lines == nil {
			s.used[e.first+i] = true
		} else {
			s.used[e.lines[i]] = true
		}
	}
}
