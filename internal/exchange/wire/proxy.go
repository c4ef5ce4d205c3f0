package wire

import (
	"cmp"
	"context"
	"crypto/tls"
	"encoding/base64"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/net/http/httpproxy"
	"golang.org/x/net/proxy"
)

// noProxy is the explicit proxy that connects directly whatever the environment says.
const noProxy = "none"

// ChooseProxy returns the proxy for a request, or nil. Without an explicit one
// it follows http_proxy or https_proxy, then all_proxy, with no_proxy. As in curl,
// lower case wins over upper. None of them applies to loopback.
func ChooseProxy(explicit string, getenv func(string) string, scheme, host string) (*url.URL, error) {
	if explicit == noProxy {
		return nil, nil
	}
	if explicit != "" {
		return parseProxy(explicit, "the environment's proxy")
	}
	name := firstSet(getenv, scheme+"_proxy", "all_proxy")
	if name == "" {
		return nil, nil
	}
	// httpproxy goes direct when a proxy does not parse, so it is only asked
	// about the exceptions.
	exceptions := httpproxy.Config{HTTPProxy: "proxy", HTTPSProxy: "proxy", NoProxy: cmp.Or(getenv("no_proxy"), getenv("NO_PROXY"))}
	if chosen, err := exceptions.ProxyFunc()(&url.URL{Scheme: scheme, Host: host}); chosen == nil {
		return nil, err
	}
	return parseProxy(getenv(name), name)
}

// firstSet returns the first of the variables that has a value, in lower or upper case.
func firstSet(getenv func(string) string, names ...string) string {
	for _, name := range names {
		for _, spelling := range []string{name, strings.ToUpper(name)} {
			if getenv(spelling) != "" {
				return spelling
			}
		}
	}
	return ""
}

// parseProxy never quotes text, which may hold a password.
func parseProxy(text, source string) (*url.URL, error) {
	text = strings.TrimSpace(text)
	if !strings.Contains(text, "://") {
		text = "http://" + text
	}
	parsed, err := url.Parse(text)
	if err != nil || parsed.Hostname() == "" || len(parsed.Path) > 1 || parsed.RawQuery+parsed.Fragment != "" ||
		!slices.Contains([]string{"http", "https", "socks5", "socks5h"}, parsed.Scheme) {
		return nil, &Error{Kind: Invalid, message: source + " is not a proxy URL; write http://, https:// or " +
			"socks5://[user:password@]host:port, with the password percent-encoded"}
	}
	return parsed, nil
}

// Forwarded reports whether the proxy reads the request itself instead of
// carrying it in a tunnel. The request's target must then be its whole URL,
// and its headers must hold any [ProxyAuthorization].
func Forwarded(proxy *url.URL, scheme string) bool {
	return proxy != nil && scheme == "http" && strings.HasPrefix(proxy.Scheme, "http")
}

// ProxyAuthorization returns the value of that header for a proxy, or "".
func ProxyAuthorization(proxy *url.URL) string {
	if proxy.User == nil {
		return ""
	}
	password, _ := proxy.User.Password()
	return "Basic " + base64.StdEncoding.EncodeToString([]byte(proxy.User.Username()+":"+password))
}

// tunnel turns a connection to the proxy into one that leads to the server.
func (t *trip) tunnel(ctx context.Context, c *conn, config *tls.Config) error {
	via, server := t.options.Proxy, address(t.request.Scheme, t.request.Host)
	if strings.HasPrefix(via.Scheme, "socks5") {
		return socks(ctx, c.socket, via, server)
	}
	if via.Scheme == "https" {
		// The client certificate is for the server, not the proxy.
		err := c.secure(&tls.Config{
			ServerName: via.Hostname(), MinVersion: config.MinVersion,
			RootCAs: config.RootCAs, InsecureSkipVerify: config.InsecureSkipVerify,
		})
		if err != nil {
			return err
		}
	}
	if Forwarded(via, t.request.Scheme) {
		return nil
	}
	return c.askForTunnel(via, server)
}

// tunnelRefused is the status with which a proxy answered CONNECT.
type tunnelRefused int

func (status tunnelRefused) Error() string {
	return strings.TrimSpace(fmt.Sprintf("%d %s", int(status), http.StatusText(int(status))))
}

func (c *conn) askForTunnel(via *url.URL, server string) error {
	request := Request{Method: http.MethodConnect, Target: server, Headers: []Header{{"Host", server}}}
	if credentials := ProxyAuthorization(via); credentials != "" {
		request.Headers = append(request.Headers, Header{"Proxy-Authorization", credentials})
	}
	head, err := request.head()
	if err != nil {
		return err
	}
	if _, err := c.stream.Write(head); err != nil {
		return err
	}
	answer, err := c.readHead(func() {})
	if err != nil {
		return err
	}
	if answer.Status/100 != 2 {
		return tunnelRefused(answer.Status)
	}
	// Bytes that came before the handshake must not pass for the server's.
	_, err = c.reader.Discard(c.reader.Buffered())
	return err
}

// connected hands the SOCKS client a socket that is already open.
type connected struct{ socket net.Conn }

func (c connected) Dial(string, string) (net.Conn, error) { return c.socket, nil }

func socks(ctx context.Context, socket net.Conn, via *url.URL, server string) error {
	var auth *proxy.Auth
	if via.User != nil {
		password, _ := via.User.Password()
		auth = &proxy.Auth{User: via.User.Username(), Password: password}
	}
	dialer, err := proxy.SOCKS5("tcp", address(via.Scheme, via.Host), auth, connected{socket})
	if err != nil {
		return err
	}
	_, err = dialer.(proxy.ContextDialer).DialContext(ctx, "tcp", server)
	return err
}
