package wire

import (
	"errors"
	"net/http"
	"strconv"
	"strings"
)

var (
	errHeadTooLarge = errors.New("response head too large")
	errNotHTTP      = errors.New("not HTTP")
	errHTTP2        = errors.New("HTTP/2 frames")
)

// headReader reads as leniently as curl does, because a response that net/http
// refuses may still say whether money moved.
type headReader struct {
	*conn
	// left is how many more bytes the heads may take.
	left int
}

// readHead reads up to the body of the final response. Once a status line has
// arrived, it returns a response even beside an error.
func (c *conn) readHead(arrived func()) (*Response, error) {
	if _, err := c.reader.Peek(1); err != nil {
		return nil, err
	}
	arrived()
	r := headReader{c, maxHead}
	for {
		response, err := r.statusLine()
		if err != nil {
			return nil, err
		}
		err = r.headers(response)
		if response.Status/100 != 1 || response.Status == http.StatusSwitchingProtocols {
			return response, err
		}
		if err != nil {
			return nil, err
		}
	}
}

func (r *headReader) statusLine() (*Response, error) {
	if err := r.expectHTTP(); err != nil {
		return nil, err
	}
	line, err := r.line()
	proto, rest, _ := strings.Cut(line, " ")
	code, reason, _ := strings.Cut(strings.TrimLeft(rest, " "), " ")
	status, notNumber := strconv.Atoi(code)
	switch {
	case notNumber == nil && len(code) == 3 && status >= 100 && !errors.Is(err, errHeadTooLarge):
		// If the line was cut short, reading the headers reports it.
		return &Response{Proto: proto, Status: status, Reason: reason}, nil
	case err != nil:
		return nil, err
	}
	return nil, errNotHTTP
}

// expectHTTP skips blank lines, and fails early on what may never send a line break.
func (r *headReader) expectHTTP() error {
	const (
		frameHeaderSize = 9
		settingsFrame   = 4
		goAwayFrame     = 7
	)
	for {
		first, err := r.reader.Peek(1)
		if err != nil {
			return err
		}
		if first[0] != '\r' && first[0] != '\n' {
			break
		}
		if _, err := r.line(); err != nil {
			return err
		}
	}
	start, err := r.reader.Peek(frameHeaderSize)
	arrived := min(len(start), len("HTTP/"))
	switch {
	case strings.EqualFold(string(start[:arrived]), "HTTP/"[:arrived]):
		return err
	case err == nil && start[0] == 0 && (start[3] == settingsFrame || start[3] == goAwayFrame) && string(start[5:]) == "\x00\x00\x00\x00":
		return errHTTP2
	}
	return errNotHTTP
}

func (r *headReader) headers(response *Response) error {
	var folded []string
	unfold := func() {
		if len(folded) > 0 {
			last := &response.Headers[len(response.Headers)-1]
			last.Value = strings.TrimSpace(last.Value + " " + strings.Join(folded, " "))
			folded = nil
		}
	}
	defer unfold()
	for {
		line, err := r.line()
		if err != nil || line == "" {
			return err
		}
		if (line[0] == ' ' || line[0] == '\t') && len(response.Headers) > 0 {
			folded = append(folded, strings.Trim(line, " \t"))
			continue
		}
		unfold()
		name, value, found := strings.Cut(line, ":")
		if !found {
			response.noteFlaw("a line among the response's headers has no colon, and was left out")
			continue
		}
		response.Headers = append(response.Headers, Header{strings.Trim(name, " \t"), strings.Trim(value, " \t")})
	}
}

// line returns a line without its ending, which may be a bare line feed.
func (r *headReader) line() (string, error) {
	var line []byte
	for r.left > 0 {
		r.left--
		c, err := r.reader.ReadByte()
		if err != nil || c == '\n' {
			return strings.TrimSuffix(string(line), "\r"), err
		}
		line = append(line, c)
	}
	return "", errHeadTooLarge
}
