package wire

import (
	"bufio"
	"bytes"
	"errors"
	"net"
	"net/http"
	"os"
	"strings"
	"time"
)

var errHeadTooLarge = errors.New("response head too large")

// conn is one connection to a server or a proxy.
type conn struct {
	route  route
	socket net.Conn
	// stream is the socket, or TLS on top of it.
	stream net.Conn
	reader *bufio.Reader
	// seen records what reader takes from stream while a head is being read.
	seen   *bytes.Buffer
	expiry *time.Timer
}

func newConn(to route, socket net.Conn) *conn {
	c := &conn{route: to, socket: socket, stream: socket}
	c.reader = bufio.NewReader(c)
	return c
}

// close closes the socket and not the stream, whose goodbye could block.
func (c *conn) close() { _ = c.socket.Close() }

func (c *conn) Read(p []byte) (int, error) {
	if c.seen == nil {
		return c.stream.Read(p)
	}
	if c.seen.Len() > maxHead {
		return 0, errHeadTooLarge
	}
	n, err := c.stream.Read(p)
	c.seen.Write(p[:n])
	return n, err
}

// alive reports whether the server has neither closed an idle connection nor
// written to it.
func (c *conn) alive() bool {
	_ = c.stream.SetReadDeadline(time.Now().Add(probeWait))
	_, err := c.reader.Peek(1)
	_ = c.stream.SetReadDeadline(time.Time{})
	return errors.Is(err, os.ErrDeadlineExceeded) && quiet(c.socket)
}

// readHead reads up to the body of the final response. net/http does the
// parsing; it forgets the headers' order and spelling, so they come from the
// recorded bytes.
func (c *conn) readHead(method string, arrived func()) (*http.Response, []Header, error) {
	c.seen = new(bytes.Buffer)
	defer func() { c.seen = nil }()
	if _, err := c.reader.Peek(1); err != nil {
		return nil, nil, err
	}
	arrived()
	for start := 0; ; {
		parsed, err := http.ReadResponse(c.reader, &http.Request{Method: method})
		if c.seen.Len() > maxHead {
			err = errHeadTooLarge
		}
		if err != nil {
			return nil, nil, err
		}
		end := c.seen.Len() - c.reader.Buffered()
		if parsed.StatusCode/100 != 1 || parsed.StatusCode == http.StatusSwitchingProtocols {
			return parsed, headerLines(string(c.seen.Bytes()[start:end])), nil
		}
		start = end
	}
}

func headerLines(head string) []Header {
	if strings.Contains(head, "\n ") || strings.Contains(head, "\n\t") {
		head = strings.NewReplacer("\r\n ", " ", "\r\n\t", " ", "\n ", " ", "\n\t", " ").Replace(head)
	}
	var headers []Header
	_, lines, _ := strings.Cut(head, "\n")
	for line := range strings.Lines(lines) {
		if name, value, found := strings.Cut(line, ":"); found {
			headers = append(headers, Header{name, strings.Trim(value, " \t\r\n")})
		}
	}
	return headers
}
