package pretty

import (
	"strings"
	"unicode/utf8"

	"sigpost/internal/text/syntaxerror"
)

// findSpacedElements says of each element, in order, whether the white space in
// it is mere layout: it holds other elements and no text.
func findSpacedElements(text string) ([]bool, *SyntaxError) {
	type element struct {
		index             int
		hasChild, hasText bool
	}
	var spaced []bool
	open := []element{{}}
	err := scanXML(text, func(t token) bool {
		parent, source := &open[len(open)-1], text[t.start:t.end]
		switch t.kind {
		case opening:
			parent.hasChild = true
			preserved := strings.Contains(source, "xml:space") && strings.Contains(source, "preserve")
			open = append(open, element{index: len(spaced), hasText: preserved})
			spaced = append(spaced, false)
		case closing:
			spaced[parent.index] = parent.hasChild && !parent.hasText
			open = open[:len(open)-1]
		case scalar:
			parent.hasText = parent.hasText || skipSpace(source, 0) < len(source)
		}
		return true
	})
	return spaced, err
}

func writeXML(out *output, text string, spaced []bool) *SyntaxError {
	// Everything inside an element at depth copying is copied as it stands.
	const never = maxDepth + 1
	copying, elements := never, 0
	return scanXML(text, func(t token) bool {
		source := text[t.start:t.end]
		if t.kind == opening {
			elements++
		}
		switch {
		case t.depth == copying:
			copying = never
		case t.depth > copying:
		case t.kind == scalar:
			if source = strings.Trim(source, space); source != "" {
				out.startLine(t.depth)
			}
		default:
			out.startLine(t.depth)
			if t.kind == opening && !spaced[elements-1] {
				copying = t.depth
			}
		}
		out.write(source)
		return out.hasRoom()
	})
}

type xmlScanner struct {
	text string
	at   int
	// open holds where each open element starts.
	open    []int
	visit   func(token) bool
	stopped bool
	hasRoot bool
}

// scanXML passes each token to visit, until it returns false. It expands no
// entity and reads no DTD.
func scanXML(text string, visit func(token) bool) *SyntaxError {
	s := xmlScanner{text: text, at: contentStart(text), visit: visit}
	for s.at < len(text) && !s.stopped {
		if err := s.advance(); err != nil {
			return err
		}
	}
	if len(s.open) > 0 && !s.stopped {
		start := s.open[len(s.open)-1]
		return syntaxerror.At(text, start, "<%s> is never closed", excerpt(xmlName(text[start+1:])))
	}
	return nil
}

func (s *xmlScanner) emit(kind tokenKind, end int) {
	s.stopped = s.stopped || !s.visit(token{kind, s.at, end, len(s.open)})
	s.at = end
}

func (s *xmlScanner) advance() *SyntaxError {
	switch rest := s.text[s.at:]; {
	case rest[0] != '<':
		return s.characters()
	case strings.HasPrefix(rest, "</"):
		return s.endTag()
	case strings.HasPrefix(rest, "<!--"):
		return s.section(aside, "<!--", "-->")
	case strings.HasPrefix(rest, "<?"):
		return s.section(aside, "<?", "?>")
	case strings.HasPrefix(rest, "<![CDATA[") && len(s.open) > 0:
		return s.section(scalar, "<![CDATA[", "]]>")
	case strings.HasPrefix(rest, "<!") && !s.hasRoot:
		return s.doctype()
	}
	return s.startTag()
}

func (s *xmlScanner) section(kind tokenKind, opener, closer string) *SyntaxError {
	inside, _, closed := strings.Cut(s.text[s.at+len(opener):], closer)
	if !closed {
		return syntaxerror.At(s.text, s.at, "%s has no closing %s", opener, closer)
	}
	s.emit(kind, s.at+len(opener)+len(inside)+len(closer))
	return nil
}

func (s *xmlScanner) doctype() *SyntaxError {
	depth := 0
	for i := s.at; i < len(s.text); i++ {
		switch c := s.text[i]; {
		case strings.HasPrefix(s.text[i:], "<!--"):
			comment, _, _ := strings.Cut(s.text[i:], "-->")
			i += len(comment) + len("--")
		case c == '"', c == '\'':
			quoted, _, _ := strings.Cut(s.text[i+1:], string(c))
			i += len(quoted) + 1
		case c == '<':
			depth++
		case c == '>':
			if depth--; depth == 0 {
				s.emit(aside, i+1)
				return nil
			}
		}
	}
	return syntaxerror.At(s.text, s.at, "<! has no closing >")
}

func (s *xmlScanner) characters() *SyntaxError {
	content, _, _ := strings.Cut(s.text[s.at:], "<")
	end := s.at + len(content)
	if len(s.open) == 0 {
		for at := skipSpace(s.text, s.at); at < end; at = skipSpace(s.text, at) {
			size := variableLength(s.text[at:])
			if size == 0 {
				return syntaxerror.At(s.text, at, "text cannot stand outside the root element")
			}
			at += size
		}
	}
	if err := s.checkEntities(s.at, end); err != nil {
		return err
	}
	s.emit(scalar, end)
	return nil
}

func (s *xmlScanner) checkEntities(from, to int) *SyntaxError {
	for {
		i := strings.IndexByte(s.text[from:to], '&')
		if i < 0 {
			return nil
		}
		from += i + 1
		rest := strings.TrimPrefix(s.text[from:to], "#")
		if size := nameLength(rest); size == 0 || !strings.HasPrefix(rest[size:], ";") {
			return syntaxerror.At(s.text, from-1, "write &amp; for '&'")
		}
	}
}

func (s *xmlScanner) startTag() *SyntaxError {
	name := xmlName(s.text[s.at+1:])
	switch {
	case name == "":
		return syntaxerror.At(s.text, s.at, "expected a name after '<'; write &lt; for '<' in text")
	case len(s.open) == 0 && s.hasRoot:
		return syntaxerror.At(s.text, s.at, "there can be only one root element")
	case len(s.open) == maxDepth:
		return syntaxerror.At(s.text, s.at, "nested more than %d deep", maxDepth)
	}
	s.hasRoot = true
	for end := s.at + 1 + len(name); ; {
		at := skipSpace(s.text, end)
		switch rest := s.text[at:]; {
		case strings.HasPrefix(rest, ">"):
			start := s.at
			s.emit(opening, at+1)
			s.open = append(s.open, start)
			return nil
		case strings.HasPrefix(rest, "/>"):
			s.emit(opening, at+2)
			s.emit(closing, at+2)
			return nil
		case at == end, xmlName(rest) == "":
			return syntaxerror.Expected(s.text, at, "'>' to end the tag")
		}
		var err *SyntaxError
		if end, err = s.attribute(at); err != nil {
			return err
		}
	}
}

func (s *xmlScanner) attribute(at int) (end int, err *SyntaxError) {
	at = skipSpace(s.text, at+nameLength(s.text[at:]))
	if !strings.HasPrefix(s.text[at:], "=") {
		return 0, syntaxerror.Expected(s.text, at, "'=' after the attribute's name")
	}
	at = skipSpace(s.text, at+1)
	if at == len(s.text) || s.text[at] != '"' && s.text[at] != '\'' {
		return 0, syntaxerror.Expected(s.text, at, "a value in quotes")
	}
	value, _, closed := strings.Cut(s.text[at+1:], s.text[at:at+1])
	if !closed || strings.Contains(value, "<") {
		return 0, syntaxerror.At(s.text, at, "this value has no closing quote, or needs &lt; for '<'")
	}
	end = at + 1 + len(value)
	return end + 1, s.checkEntities(at+1, end)
}

func (s *xmlScanner) endTag() *SyntaxError {
	if len(s.open) == 0 {
		return syntaxerror.At(s.text, s.at, "this tag closes nothing")
	}
	name, wanted := xmlName(s.text[s.at+2:]), xmlName(s.text[s.open[len(s.open)-1]+1:])
	if name != wanted {
		return syntaxerror.At(s.text, s.at, "expected </%s>, found </%s>", excerpt(wanted), excerpt(name))
	}
	end := skipSpace(s.text, s.at+2+len(name))
	if !strings.HasPrefix(s.text[end:], ">") {
		return syntaxerror.Expected(s.text, end, "'>' to end the tag")
	}
	s.open = s.open[:len(s.open)-1]
	s.emit(closing, end+1)
	return nil
}

// xmlName returns the name that text starts with, if any.
func xmlName(text string) string {
	if text == "" || isDigit(text[0]) || text[0] == '-' || text[0] == '.' {
		return ""
	}
	return text[:nameLength(text)]
}

func nameLength(text string) int {
	n := 0
	for n < len(text) {
		c := text[n]
		if isLetter(c) || isDigit(c) || c >= utf8.RuneSelf || c == '_' || c == ':' || c == '-' || c == '.' {
			n++
			continue
		}
		size := variableLength(text[n:])
		if size == 0 {
			break
		}
		n += size
	}
	return n
}
