package detect

import (
	"iter"
	"strings"
)

// How far the reader of pairs looks, so that its time grows only with the text.
const (
	maxName  = 64
	maxTag   = 512
	maxBlock = 8 << 10 // a CDATA section or a part of a multipart body
	maxApart = 200     // between the two halves of {"name": …, "value": …}
)

// Syntax is how a name is joined to its value.
type Syntax int

// The syntaxes.
const (
	// Delimited has a clear end, as in JSON, XML and multipart bodies.
	Delimited Syntax = iota
	// Assigned is name=value, as in a query, a form or a connection string.
	Assigned
	// Line is "Name: value" on a line of its own, as in HTTP and YAML.
	Line
	// Inline is "name: word" in the middle of a line.
	Inline
)

func (s Syntax) mayBeProse() bool { return s == Line || s == Inline }

// Pair is a name, and the offsets of its value as that is written.
type Pair struct {
	Name       string
	Start, End int
	Syntax     Syntax
}

// Pairs yields the named values in text. It parses no format, so it reads broken
// and cut documents, and those quoted inside others. Values may lie within values.
func Pairs(text string) iter.Seq[Pair] {
	return func(yield func(Pair) bool) {
		r := pairReader{text: text, yield: yield}
		for start := 0; start < len(text) && !r.stopped; {
			end := wordEnd(text, start)
			if end == start {
				start++
				continue
			}
			r.readAfter(start, end)
			start = end
		}
	}
}

type pairReader struct {
	text    string
	yield   func(Pair) bool
	stopped bool
	// label is the last pair whose value may name the next pair's.
	label Pair
	// assignedEnd is where the last Assigned value ended.
	assignedEnd int
}

func (r *pairReader) emit(name string, start, end int, syntax Syntax) {
	if r.stopped || start >= end {
		return
	}
	pair := Pair{Name: name, Start: start, End: end, Syntax: syntax}
	switch name {
	case "name", "Name", "key", "Key":
		r.label = pair
	case "value", "Value":
		size := r.label.End - r.label.Start
		if size > 0 && size <= maxName && start >= r.label.End && start-r.label.End <= maxApart {
			pair.Name = r.text[r.label.Start:r.label.End]
		}
		r.label = Pair{}
	}
	r.stopped = !r.yield(pair)
}

// readAfter reads the value, if any, that the word text[start:end] names.
func (r *pairReader) readAfter(start, end int) {
	text := r.text
	if byteAt(text, start-1) == '%' && end-start > len("5B") {
		start += len("5B")
	}
	name := text[max(start, end-maxName):end]
	if opensElement(text, start) && byteAt(text, end) != ':' {
		r.readElement(name, end)
		return
	}
	at := end
	if byteAt(text, at) == ']' { // as in user[password]
		at++
	} else if strings.HasPrefix(text[at:], "%5D") {
		at += len("%5D")
	}
	if quote := quoteAt(text, at); quote != "" {
		r.readMember(quotedName(text, start, end), at+len(quote), startsCouple(text, start, name))
		return
	}
	switch byteAt(text, at) {
	case '=':
		r.readAssigned(name, start, at+1)
	case ':':
		r.readAfterColon(name, start, at+1)
	case ' ':
		if strings.HasPrefix(text[at:], " = ") {
			r.readQuoted(name, at+len(" = "))
		} else if strings.HasPrefix(text[at:], " | `") { // a table in Markdown
			at += len(" | `")
			r.emit(name, at, until(text, at, "`\n"), Delimited)
		}
	}
}

// quoteAt returns the quotation mark at i, with its backslash if it has one.
func quoteAt(text string, i int) string {
	switch c := byteAt(text, i); {
	case c == '"', c == '\'':
		return text[i : i+1]
	case c == '\\' && byteAt(text, i+1) == '"':
		return text[i : i+2]
	}
	return ""
}

// quotedName takes in the word before a name's last, as in "API Key".
func quotedName(text string, start, end int) string {
	if byteAt(text, start-1) == ' ' {
		start--
		for end-start < maxName && isWordByte(byteAt(text, start-1)) {
			start--
		}
	}
	return text[max(start, end-maxName):end]
}

// startsCouple reports whether a name in quotes may have its value after a comma,
// as where a program sets a header. In a list, only a header's name is taken so.
func startsCouple(text string, start int, name string) bool {
	opening := byteAt(text, start-2)
	return opening == '(' || opening == '{' || opening == '[' && strings.Contains(name, "-")
}

// readMember reads what follows a name in quotes: a string, a list of them or a number.
func (r *pairReader) readMember(name string, at int, inCouple bool) {
	const space = " \t\r\n"
	text := r.text
	at = skip(text, at, space)
	switch {
	case byteAt(text, at) == ':', byteAt(text, at) == ',' && inCouple:
		at++
	case strings.HasPrefix(text[at:], "=>"):
		at += len("=>")
	default:
		return
	}
	at = skip(text, at, space)
	switch c := byteAt(text, at); {
	case isDigit(c):
		r.emit(name, at, wordEnd(text, at), Delimited)
	case c == '[':
		for found := true; found; found = found && byteAt(text, at) == ',' {
			at, found = r.readQuoted(name, skip(text, at+1, space))
			at = skip(text, at, space)
		}
	default:
		r.readQuoted(name, at)
	}
}

// readQuoted reads a string that opens at the given offset. One that is not
// closed, as while it is typed, ends with its line.
func (r *pairReader) readQuoted(name string, at int) (next int, found bool) {
	text := r.text
	quote := quoteAt(text, at)
	if quote == "" {
		return at, false
	}
	start := at + len(quote)
	end := start
	for end < len(text) && text[end] != '\n' && text[end] != '\r' {
		if text[end] == quote[0] && strings.HasPrefix(text[end:], quote) {
			break
		}
		if text[end] == '\\' {
			end++
		}
		end++
	}
	end = min(end, len(text))
	r.emit(name, start, end, Delimited)
	return min(end+len(quote), len(text)), true
}

func (r *pairReader) readAssigned(name string, nameStart, at int) {
	text := r.text
	if next, found := r.readQuoted(name, at); found {
		if name == "name" && strings.HasSuffix(strings.TrimRight(text[max(0, nameStart-maxName):nameStart], " "), "form-data;") {
			r.readPart(text[at:next], next)
		}
		return
	}
	if byteAt(text, at) == '=' || byteAt(text, at) == '>' {
		return // the padding of Base64, or an operator
	}
	// A value inside another, as in a URL to return to, is read only so far.
	limit := len(text)
	if at < r.assignedEnd {
		limit = min(limit, at+maxTag)
	}
	before := byteAt(text, nameStart-1)
	inForm := before == '&' || before == '?'
	end := at
	for end < limit && !endsAssigned(text, end, inForm) {
		end++
	}
	r.assignedEnd = max(r.assignedEnd, end)
	r.emit(name, at, end, Assigned)
}

func endsAssigned(text string, i int, inForm bool) bool {
	switch next := byteAt(text, i+1); text[i] {
	case '&', ' ', '\t', '\r', '\n', '"', '<', 0:
		return true
	case ';':
		return !inForm
	case '\\':
		return next == '"'
	case '{':
		return next == '"' // a body that follows a query in a canonical string
	case '\'', '`', ',':
		return next <= ' '
	}
	return false
}

// readPart reads the content of a multipart body's part, whose headers go on from the offset.
func (r *pairReader) readPart(quotedName string, at int) {
	block := r.text[at:min(len(r.text), at+maxBlock)]
	blank := "\r\n\r\n"
	if byteAt(block, until(block, 0, "\r\n")) == '\n' {
		blank = "\n\n"
	}
	headers, content, found := strings.Cut(block, blank)
	if !found || len(headers) > maxTag {
		return
	}
	content, _, _ = strings.Cut(content, "\n--")
	start := at + len(headers) + len(blank)
	r.emit(strings.Trim(quotedName, `\"'`), start, start+len(strings.TrimRight(content, "\r\n")), Delimited)
}

func (r *pairReader) readAfterColon(name string, nameStart, afterColon int) {
	text := r.text
	at := skip(text, afterColon, " \t")
	before := byteAt(text, nameStart-1)
	spaced := at > afterColon
	inQuotes := spaced && (before == '\'' || before == '"') // as in curl -H 'Name: value'
	if !inQuotes {
		if _, found := r.readQuoted(name, at); found {
			return
		}
	}
	switch {
	case strings.HasPrefix(text[at:], "//"):
	case inQuotes:
		r.emit(name, at, until(text, at, string(before)+"\r\n"), Line)
	case startsLine(text, nameStart):
		line := strings.TrimRight(text[at:until(text, at, "\r\n")], " \t")
		r.emit(name, at, at+len(strings.TrimSuffix(line, "↵")), Line)
	case spaced:
		word := text[at:until(text, at, " \t\r\n\"'<")]
		r.emit(name, at, at+len(strings.TrimRight(word, ".,;)")), Inline)
	}
}

// startsLine allows for indentation, and the marks of a diff, a list and curl's log.
func startsLine(text string, i int) bool {
	lead := strings.TrimRight(text[max(0, i-maxName):i], " \t+-<>")
	return lead == "" || lead[len(lead)-1] == '\n' || lead[len(lead)-1] == '\r'
}

// opensElement reports whether the word at start is the name in a start tag.
func opensElement(text string, start int) bool {
	if byteAt(text, start-1) == ':' {
		start--
		for limit := start - maxName; start > limit && isWordByte(byteAt(text, start-1)); {
			start--
		}
	}
	return byteAt(text, start-1) == '<'
}

func (r *pairReader) readElement(name string, at int) {
	const cdata = "<![CDATA["
	text := r.text
	at = until(text[:min(len(text), at+maxTag)], at, "<>")
	if byteAt(text, at) != '>' || text[at-1] == '/' {
		return
	}
	start := skip(text, at+1, " \t\r\n")
	if strings.HasPrefix(text[start:], cdata) {
		start += len(cdata)
		content, _, _ := strings.Cut(text[start:min(len(text), start+maxBlock)], "]]>")
		r.emit(name, start, start+len(content), Delimited)
		return
	}
	end := until(text, start, "<")
	if !strings.HasPrefix(text[end:], "</") {
		if start > at+1 {
			return // not an element with text, but perhaps a <word> in a sentence
		}
		end = until(text[:end], start, " \r\n")
	}
	r.emit(name, start, start+len(strings.TrimRight(text[start:end], " \t\r\n")), Delimited)
}
