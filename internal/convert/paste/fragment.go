package paste

import (
	"net/http"
	"regexp"
	"strings"
	"sync"
)

var fragmentPattern = sync.OnceValue(func() *regexp.Regexp {
	const name = `:?[A-Za-z]\w*(?:-\w+)+|:authority|(?i:host|authorization|signature|digest)`
	const title = `(?i:(?:request )?headers)\s*(?:[:=]|$)`
	const data = `Array\s*$|array ?\(|map\[|[{\[]\s*$|[{\[]\s*["'A-Za-z]`
	return regexp.MustCompile(`(?:^|[\s>:|])(` + title + `|(?:` + name + `)(?::\s|:?\r?\n|\t| {2}| \|)|` + data + `)`)
})

// readHeadersAlone finds headers that have no request line before them.
func (s *scanner) readHeadersAlone() *draft {
	const mostAttempts = 200
	attempts := 0
	for index, line := range s.lines {
		at := fragmentPattern().FindStringSubmatchIndex(line[:min(len(line), longestLead)])
		if at == nil || s.inMailHeadersOrResponse(index) {
			continue
		}
		first, column := s.firstHeaderLine(index, at[2])
		e := s.excerpt(first, column)
		d, _ := readSheet(e.text, e.margin, false)
		if looksLikeHeaders(d.fields) || len(d.fields) > 1 && d.header("signature") != "" && !startsJSON(e.text) {
			d.line = first + 1
			return d
		}
		attempts++
		if attempts == mostAttempts {
			break
		}
	}
	return nil
}

// inMailHeadersOrResponse looks at the lines above, as far as an empty one.
func (s *scanner) inMailHeadersOrResponse(index int) bool {
	const farthest = 60
	for i := index; i >= max(0, index-farthest) && !isBlank(s.lines[i]); i-- {
		line := strings.TrimLeft(s.lines[i], "> \t")
		if strings.HasPrefix(line, "From: ") || strings.HasPrefix(line, "Subject: ") || patterns().status.MatchString(line) {
			return true
		}
	}
	return false
}

// firstHeaderLine goes up past the headers whose names say nothing, such as Date.
func (s *scanner) firstHeaderLine(index, column int) (int, int) {
	m := margin(s.lines[index][:column])
	for index > 0 {
		above, found := m.cut(s.lines[index-1])
		_, value, isHeader := splitHeader(strings.TrimRight(above, "\r\n"))
		if !found || !isHeader || value == "" {
			break
		}
		index--
		column = len(s.lines[index]) - len(above)
	}
	return index, column
}

// bareDraft takes the whole text as a URL or as a body. Some schemes need no more.
func (s *scanner) bareDraft() ([]*draft, error) {
	text := strings.TrimSpace(s.text)
	d := &draft{line: 1}
	switch {
	case isAbsolute(text) && !strings.ContainsAny(text, " \n"):
		d.form = "a URL"
		d.method = http.MethodGet
		d.target = text
	case documentSize(text) == len(text) && (startsJSON(text) || startsXML(text)),
		isForm(text) && strings.Contains(text, "&") && !strings.Contains(text, "\n"):
		d.form = formBody
		d.body = pastedBody{text: s.text, labelled: true, viewed: true}
	default:
		return nil, ErrNoRequest
	}
	d.doubt(Headers, Absent, "the paste shows no headers")
	return []*draft{d}, nil
}
