// Package receiver is what the sandbox and the inbox share: a small HTTP server, the
// request as it arrived, and a verdict on its signature.
package receiver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"time"
)

const (
	loopback      = "127.0.0.1"
	headerTimeout = 10 * time.Second
	bodyTimeout   = 30 * time.Second
	answerTimeout = time.Minute
	idleTimeout   = 2 * time.Minute
	closeGrace    = 250 * time.Millisecond
	maxHeader     = 64 << 10
)

// Server is a running HTTP server.
type Server struct {
	// URL is where it listens, with no final slash.
	URL string
	// Exposed is set if other machines can reach it.
	Exposed bool

	server *http.Server
	done   chan struct{}
}

// Serve listens on HOST:PORT. The host defaults to loopback, and the port to a
// free one.
func Serve(addr string, handler http.Handler) (*Server, error) {
	host, port, err := net.SplitHostPort(cmp.Or(addr, ":0"))
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %q: write the address as HOST:PORT, such as %s:8080", addr, loopback)
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(cmp.Or(host, loopback), port))
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %q: %w; choose another address, or port 0 for a free one", addr, cause(err))
	}
	s := &Server{
		URL:     "http://" + listener.Addr().String(),
		Exposed: !listener.Addr().(*net.TCPAddr).IP.IsLoopback(),
		done:    make(chan struct{}),
		server: &http.Server{
			Handler:                      handler,
			DisableGeneralOptionsHandler: true,
			ReadHeaderTimeout:            headerTimeout,
			ReadTimeout:                  bodyTimeout,
			WriteTimeout:                 answerTimeout,
			IdleTimeout:                  idleTimeout,
			MaxHeaderBytes:               maxHeader,
			ErrorLog:                     log.New(io.Discard, "", 0), // stderr may be the composer's screen
		},
	}
	go func() {
		defer close(s.done)
		_ = s.server.Serve(listener) // it ends with Close
	}()
	return s, nil
}

// cause drops the operation and address, which the caller's message has already.
func cause(err error) error {
	if op, ok := errors.AsType[*net.OpError](err); ok {
		return op.Err
	}
	return err
}

// Close gives answers under way a moment to finish, and frees the port.
func (s *Server) Close() {
	ctx, cancel := context.WithTimeout(context.Background(), closeGrace)
	defer cancel()
	if s.server.Shutdown(ctx) != nil {
		_ = s.server.Close()
	}
	<-s.done
}
