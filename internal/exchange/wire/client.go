package wire

import (
	"context"
	"crypto/tls"
	"slices"
	"sync"
	"time"
)

// idleLimit is shorter than the keep-alive time of common servers, so that
// none closes a connection just as a request is written to it.
const idleLimit = 1500 * time.Millisecond

// Client sends requests and reuses connections. The zero value is ready, and
// it is safe for concurrent use.
type Client struct {
	mu      sync.Mutex
	idle    []*conn
	configs map[TLS]*tls.Config
}

// route is all that two requests must share to use one connection.
type route struct {
	scheme, host, proxy string
	tls                 TLS
}

// Do sends the request once. An error is an [*Error]; if the response broke
// off in its body, the part that arrived is returned beside it.
func (c *Client) Do(ctx context.Context, request Request, options Options) (*Response, error) {
	head, err := request.head()
	if err != nil {
		return nil, err
	}
	if options.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, options.Timeout)
		defer cancel()
	}
	t := &trip{request: request, options: options, started: time.Now()}
	conn, err := c.connect(ctx, t)
	if err != nil {
		return nil, t.explain(ctx, err)
	}
	keepOpen := context.AfterFunc(ctx, conn.close)
	response, reusable, err := t.run(conn, head)
	if keepOpen() && reusable {
		c.park(conn)
	} else {
		conn.close()
	}
	if err != nil {
		return response, t.explain(ctx, err)
	}
	return response, nil
}

// Close closes the idle connections. The client can still be used.
func (c *Client) Close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, conn := range c.idle {
		conn.expiry.Stop()
		conn.close()
	}
	c.idle = nil
}

func (c *Client) connect(ctx context.Context, t *trip) (*conn, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	to := route{scheme: t.request.Scheme, host: t.request.Host, tls: t.options.TLS}
	if t.options.Proxy != nil {
		to.proxy = t.options.Proxy.String()
	}
	for {
		conn := c.take(func(idle *conn) bool { return idle.route == to })
		if conn == nil {
			break
		}
		if conn.alive() {
			t.timing.Reused = true
			t.conn = conn
			return conn, nil
		}
		conn.close()
	}
	config, err := c.config(to.tls)
	if err != nil {
		return nil, err
	}
	return t.dial(ctx, to, config)
}

// config keeps each configuration, since opening a PKCS#12 bundle is slow by design.
func (c *Client) config(settings TLS) (*tls.Config, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if config := c.configs[settings]; config != nil {
		return config, nil
	}
	config, err := settings.config()
	if err != nil {
		return nil, err
	}
	if c.configs == nil {
		c.configs = map[TLS]*tls.Config{}
	}
	c.configs[settings] = config
	return config, nil
}

func (c *Client) take(wanted func(*conn) bool) *conn {
	c.mu.Lock()
	defer c.mu.Unlock()
	i := slices.IndexFunc(c.idle, wanted)
	if i < 0 {
		return nil
	}
	conn := c.idle[i]
	conn.expiry.Stop()
	c.idle = slices.Delete(c.idle, i, i+1)
	return conn
}

func (c *Client) park(parked *conn) {
	c.mu.Lock()
	defer c.mu.Unlock()
	parked.expiry = time.AfterFunc(idleLimit, func() {
		if c.take(func(idle *conn) bool { return idle == parked }) != nil {
			parked.close()
		}
	})
	c.idle = append(c.idle, parked)
}
