package wire

import (
	"bufio"
	"crypto/tls"
	"errors"
	"net"
	"os"
	"time"
)

// conn is one connection to a server or a proxy.
type conn struct {
	route  route
	socket net.Conn
	// stream is the socket, or TLS on top of it.
	stream net.Conn
	reader *bufio.Reader
	expiry *time.Timer

	// identity is the client certificate, if there is one.
	identity *tls.Certificate
	// The server asked for it since its last response, or at any time.
	certificateAsked, everAsked bool
}

func newConn(to route, socket net.Conn) *conn {
	c := &conn{route: to, socket: socket, stream: socket}
	c.reader = bufio.NewReader(c)
	return c
}

// close closes the socket and not the stream, whose goodbye could block.
func (c *conn) close() { _ = c.socket.Close() }

func (c *conn) Read(p []byte) (int, error) { return c.stream.Read(p) }

// alive reports whether the server has neither closed an idle connection nor
// written to it.
func (c *conn) alive() bool {
	_ = c.stream.SetReadDeadline(time.Now().Add(probeWait))
	_, err := c.reader.Peek(1)
	_ = c.stream.SetReadDeadline(time.Time{})
	return errors.Is(err, os.ErrDeadlineExceeded) && quiet(c.socket)
}

func (c *conn) tlsState() tls.ConnectionState {
	if stream, secure := c.stream.(*tls.Conn); secure {
		return stream.ConnectionState()
	}
	return tls.ConnectionState{}
}
