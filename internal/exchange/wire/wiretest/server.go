// Package wiretest runs loopback servers that show tests the raw bytes of a request.
package wiretest

import (
	"bufio"
	"io"
	"net"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
)

// Server is a listener on loopback that ends with its test.
type Server struct {
	// Host is the address and port.
	Host string

	mu       sync.Mutex
	requests []string
	conns    []net.Conn
}

// Conn is one accepted connection.
type Conn struct {
	net.Conn
	Reader *bufio.Reader
	server *Server
}

// Listen calls serve for each connection, and then closes it.
func Listen(t testing.TB, serve func(*Conn)) *Server {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	s := &Server{Host: listener.Addr().String()}
	t.Cleanup(func() {
		_ = listener.Close()
		s.mu.Lock()
		defer s.mu.Unlock()
		for _, conn := range s.conns {
			_ = conn.Close()
		}
	})
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			s.mu.Lock()
			s.conns = append(s.conns, conn)
			s.mu.Unlock()
			go func() {
				defer conn.Close()
				serve(&Conn{conn, bufio.NewReader(conn), s})
			}()
		}
	}()
	return s
}

// Answer replies to each raw request with the raw response that reply returns.
// An empty one drops the connection.
func Answer(t testing.TB, reply func(request string) string) *Server {
	t.Helper()
	return Listen(t, func(c *Conn) {
		for request := c.Request(); request != ""; request = c.Request() {
			response := reply(request)
			if response == "" {
				return
			}
			c.Send(response)
		}
	})
}

// Always gives every request the same raw response.
func Always(t testing.TB, response string) *Server {
	t.Helper()
	return Answer(t, func(string) string { return response })
}

// Response builds a raw response from a status such as "200 OK", a body and header lines.
func Response(status, body string, headers ...string) string {
	lines := slices.Concat([]string{"HTTP/1.1 " + status}, headers, []string{"Content-Length: " + strconv.Itoa(len(body)), "", body})
	return strings.Join(lines, "\r\n")
}

// Requests returns the raw requests read so far.
func (s *Server) Requests() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.requests)
}

// Connections returns how many connections have been accepted.
func (s *Server) Connections() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.conns)
}

// Head reads a request up to its body, and returns "" at the connection's end.
func (c *Conn) Head() (head string, contentLength int) {
	for !strings.HasSuffix(head, "\r\n\r\n") {
		line, err := c.Reader.ReadString('\n')
		if err != nil {
			return "", 0
		}
		if value, found := strings.CutPrefix(strings.ToLower(line), "content-length:"); found {
			contentLength, _ = strconv.Atoi(strings.TrimSpace(value))
		}
		head += line
	}
	return head, contentLength
}

// Request reads and records a whole request, and returns "" at the connection's end.
func (c *Conn) Request() string {
	head, length := c.Head()
	body := make([]byte, length)
	if _, err := io.ReadFull(c.Reader, body); err != nil || head == "" {
		return ""
	}
	c.server.mu.Lock()
	defer c.server.mu.Unlock()
	c.server.requests = append(c.server.requests, head+string(body))
	return head + string(body)
}

// Send writes text, and reports whether the client is still there.
func (c *Conn) Send(text string) bool {
	_, err := io.WriteString(c, text)
	return err == nil
}

// Stall waits until the client hangs up.
func (c *Conn) Stall() { _, _ = io.Copy(io.Discard, c.Reader) }
