package paste

import (
	"errors"
	"slices"
	"strconv"
	"strings"
)

func (p *Paste) readBody(text string) error {
	if strings.Contains(strings.ToLower(p.header("Transfer-Encoding")), "chunked") {
		if body, ok := unchunk(text); ok {
			p.Readings = []Reading{{Body: body}}
			return nil
		}
		p.note("The body is said to be chunked but is not in whole chunks; it was taken as it stands.")
		p.readUnmeasured(text)
		return nil
	}
	stated, _, _ := strings.Cut(p.header("Content-Length"), ",")
	if stated == "" {
		p.readUnmeasured(text)
		return nil
	}
	length, err := strconv.Atoi(stated)
	switch {
	case err != nil || length < 0:
		p.note("Content-Length is not a number, and was ignored.")
	case p.readMeasured(text, length):
		return nil
	case strings.TrimSpace(text) == "":
		return errors.New("the request has a Content-Length of " + stated + " but no body; add the body after an empty line (curl -v does not print it)")
	default:
		p.note("Content-Length is %d but the pasted body has %d bytes. A log may have cut, masked or reformatted it, or the sender counted characters.",
			length, len(strings.TrimRight(text, "\r\n")))
	}
	p.readUnmeasured(text)
	return nil
}

// readMeasured keeps each reading that has the stated length, and reports
// whether there is one.
func (p *Paste) readMeasured(text string, length int) bool {
	unix := strings.ReplaceAll(text, "\r\n", "\n")
	windows := strings.ReplaceAll(unix, "\n", "\r\n")
	for _, form := range []Reading{
		{text, ""},
		{windows, "Content-Length fits the body only with CRLF line endings, so the paste changed them to LF; they were put back."},
		{unix, "Content-Length fits the body only with LF line endings, so the paste changed them to CRLF; they were put back."},
	} {
		if len(form.Body) < length || !endsRequest(form.Body[length:]) {
			continue
		}
		// Half a CRLF is a sign that these are the wrong line endings.
		if body := form.Body[:length]; !strings.HasSuffix(body, "\r") || !strings.HasPrefix(form.Body[length:], "\n") {
			p.add(Reading{body, form.Note})
		}
	}
	for _, form := range []string{text + "\n", text + "\r\n", windows + "\r\n"} {
		if len(form) == length && strings.TrimSpace(text) != "" {
			p.add(Reading{form, "Content-Length counts a final line ending that the paste lacks; it was put back."})
		}
	}
	return len(p.Readings) > 0
}

// endsRequest reports whether rest, which follows a body, is clearly no part of
// it: blank lines, perhaps followed by the response or the next request.
func endsRequest(rest string) bool {
	next := strings.TrimLeft(rest, " \t\r\n")
	line, _, _ := strings.Cut(next, "\n")
	_, _, isRequest := splitRequestLine(line)
	return next == "" || isRequest || strings.HasPrefix(next, "HTTP/") || strings.HasPrefix(next, "```")
}

// readUnmeasured reads a body whose length is not known. Final line endings may
// be an editor's or the sender's, so each number of them is a reading.
func (p *Paste) readUnmeasured(text string) {
	const mostEndings = 3
	body := strings.TrimRight(text, "\r\n")
	p.LineEndsUnsure = strings.Contains(body, "\n")
	if body == text || body == "" {
		p.add(Reading{Body: body})
		return
	}
	p.add(Reading{body, "The paste ends in a line break, which was not taken as part of the body. If it was sent, give the request's Content-Length."})
	for ending := range strings.Lines(text[len(body):]) {
		if body += ending; len(p.Readings) <= mostEndings {
			p.add(Reading{body, "The line break at the end of the paste was taken as part of the body."})
		} else {
			break
		}
	}
}

func (p *Paste) add(reading Reading) {
	if !slices.ContainsFunc(p.Readings, func(r Reading) bool { return r.Body == reading.Body }) {
		p.Readings = append(p.Readings, reading)
	}
}

// unchunk joins the chunks of a body. Their sizes show what the line endings
// were before the paste, so each kind is tried.
func unchunk(text string) (string, bool) {
	unix := strings.ReplaceAll(text, "\r\n", "\n")
	for _, form := range []string{text, strings.ReplaceAll(unix, "\n", "\r\n"), unix} {
		if body, ok := joinChunks(form); ok {
			return body, true
		}
	}
	return "", false
}

// joinChunks takes LF for CRLF between chunks, which net/http's reader refuses.
func joinChunks(text string) (string, bool) {
	var body strings.Builder
	for {
		line, rest, _ := strings.Cut(text, "\n")
		digits, _, _ := strings.Cut(line, ";")
		size, err := strconv.ParseUint(strings.TrimSpace(digits), 16, 31)
		if err != nil || int(size) > len(rest) {
			return "", false
		}
		if size == 0 {
			return body.String(), true
		}
		body.WriteString(rest[:size])
		ending := line[len(strings.TrimSuffix(line, "\r")):] + "\n"
		var whole bool
		if text, whole = strings.CutPrefix(rest[size:], ending); !whole {
			return "", false
		}
	}
}
