package wire

import (
	"cmp"
	"context"
	"crypto/tls"
	"net"
	"sync/atomic"
	"syscall"
	"time"
)

// dial opens a connection that is ready for the request.
func (t *trip) dial(ctx context.Context, to route, config *tls.Config) (*conn, error) {
	t.report(Connecting, 0, -1)
	first := address(to.scheme, to.host)
	if proxy := t.options.Proxy; proxy != nil {
		first = address(proxy.Scheme, proxy.Host)
	}
	start := time.Now()
	var lookup atomic.Int64
	dialer := net.Dialer{Control: func(string, string, syscall.RawConn) error {
		lookup.CompareAndSwap(0, int64(time.Since(start))) // the first socket follows the look-up
		return nil
	}}
	socket, err := dialer.DialContext(ctx, "tcp", first)
	if err != nil {
		return nil, err
	}
	if net.ParseIP(hostname(first)) == nil {
		t.timing.DNS = time.Duration(lookup.Load())
	}
	c := newConn(to, socket)
	t.conn = c
	defer context.AfterFunc(ctx, c.close)()
	if t.options.Proxy != nil {
		t.stage = tunneling
		err = t.tunnel(ctx, c, config)
	}
	t.timing.Connect = time.Since(start) - t.timing.DNS
	if err == nil && to.scheme == "https" {
		err = t.handshake(c, config)
	}
	if err != nil {
		c.close()
		return nil, err
	}
	return c, nil
}

func (t *trip) handshake(c *conn, shared *tls.Config) error {
	t.stage = handshaking
	config := shared.Clone()
	config.ServerName = hostname(t.request.Host)
	if len(shared.Certificates) > 0 {
		c.identity = &shared.Certificates[0]
	}
	// Offer the certificate whatever authorities the server lists, as curl does.
	config.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
		c.certificateAsked = true
		c.everAsked = true
		return cmp.Or(c.identity, &tls.Certificate{}), nil
	}
	if t.adjust != nil {
		t.adjust(config)
	}
	start := time.Now()
	err := c.secure(config)
	t.timing.TLS = time.Since(start)
	return err
}

func (c *conn) secure(config *tls.Config) error {
	stream := tls.Client(c.stream, config)
	c.stream = stream
	return stream.Handshake()
}
