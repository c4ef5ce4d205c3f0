package wire

import (
	"bufio"
	"crypto/tls"
	"encoding/base64"
	"fmt"
	"io"
	"net"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"sigpost/internal/exchange/wire/wiretest"
)

func TestChooseProxy(t *testing.T) {
	env := map[string]string{"HTTPS_PROXY": "secure:1", "http_proxy": "socks5://plain:2", "no_proxy": ".inside.test"}
	getenv := func(name string) string { return env[name] }
	for _, c := range []struct{ explicit, scheme, host, want string }{
		{"", "https", "pay.test", "http://secure:1"},
		{"", "http", "pay.test:8080", "socks5://plain:2"},
		{"", "https", "pay.inside.test", "<nil>"},
		{"", "https", "127.0.0.1:1", "<nil>"},
		{"none", "https", "pay.test", "<nil>"},
		{"https://own:3", "http", "localhost", "https://own:3"},
	} {
		if got, err := ChooseProxy(c.explicit, getenv, c.scheme, c.host); err != nil || fmt.Sprint(got) != c.want {
			t.Errorf("%+v: got %v, %v", c, got, err)
		}
	}
	for _, bad := range []string{"http://u:" + marker + "%@p", "ftp://p", "http://u:1/" + marker + "@p"} {
		env["HTTPS_PROXY"] = bad
		_, err := ChooseProxy("", getenv, "https", "pay.test")
		wantError(t, err, Invalid, false, "HTTPS_PROXY is not a proxy URL")
	}
}

func TestProxyVariablesRankAsInCurl(t *testing.T) {
	ranked := []string{"https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY"}
	for i := range ranked {
		getenv := func(name string) string {
			if rank := slices.Index(ranked, name); rank >= i {
				return fmt.Sprint("rank", rank)
			}
			return ""
		}
		got, err := ChooseProxy("", getenv, "https", "pay.test")
		if err != nil || fmt.Sprint(got) != fmt.Sprint("http://rank", i) {
			t.Errorf("with %v set, got %v, %v", ranked[i:], got, err)
		}
	}
}

func relay(c *wiretest.Conn, to string) {
	server, err := net.Dial("tcp", to)
	if err != nil {
		return
	}
	defer server.Close()
	go func() { _, _ = io.Copy(c, server) }()
	_, _ = io.Copy(server, c.Reader)
}

func proxyAt(scheme, host, password string) *url.URL {
	return &url.URL{Scheme: scheme, Host: host, User: url.UserPassword("u", password)}
}

func TestTunnels(t *testing.T) {
	id := wiretest.NewIdentity(t, "server", time.Hour)
	host := id.ServeTLS(t, &tls.Config{})
	connect := func(c *wiretest.Conn) {
		want := fmt.Sprintf("CONNECT %s HTTP/1.1\r\nHost: %[1]s\r\nProxy-Authorization: Basic %s\r\n\r\n",
			host, base64.StdEncoding.EncodeToString([]byte("u:"+marker)))
		if c.Request() != want {
			c.Send(wiretest.Response("407 No", ""))
			return
		}
		c.Send("HTTP/1.1 200 OK\r\n\r\n")
		relay(c, host)
	}
	for scheme, serve := range map[string]func(*wiretest.Conn){
		"http": connect,
		"https": func(c *wiretest.Conn) {
			c.Conn = tls.Server(c.Conn, &tls.Config{Certificates: []tls.Certificate{id.Pair}})
			c.Reader = bufio.NewReader(c.Conn)
			connect(c)
		},
		"socks5": func(c *wiretest.Conn) {
			read := func(n int) string {
				data := make([]byte, n)
				_, _ = io.ReadFull(c.Reader, data)
				return string(data)
			}
			read(int(read(2)[1]))
			c.Send("\x05\x02")
			if read(int(read(4)[3])) != marker {
				c.Send("\x01\x01")
				return
			}
			c.Send("\x01\x00")
			if to := read(10); fmt.Sprintf("%v:%d", net.IP(to[4:8]), int(to[8])<<8|int(to[9])) == host {
				c.Send("\x05\x00\x00\x01\x00\x00\x00\x00\x00\x00")
				relay(c, host)
			}
		},
	} {
		t.Run(scheme, func(t *testing.T) {
			proxy := wiretest.Listen(t, serve)
			options := Options{TLS: TLS{CA: id.Cert}, Proxy: proxyAt(scheme, proxy.Host, marker)}
			if got := mustDo(t, newClient(t), post("https", host, "x"), options); got.Body != "hello" || proxy.Connections() != 1 {
				t.Errorf("got %q over %d connections", got.Body, proxy.Connections())
			}
			options.Proxy = proxyAt(scheme, proxy.Host, marker+"x")
			_, err := newClient(t).Do(t.Context(), post("https", host, "x"), options)
			wantError(t, err, Proxy, false, "uthentication")
		})
	}
}

func TestProxyThatIsDownIsNotBypassed(t *testing.T) {
	server, down := wiretest.Always(t, fine), closedPort(t)
	_, err := newClient(t).Do(t.Context(), post("http", server.Host, ""), Options{Proxy: proxyAt("http", down, marker)})
	wantError(t, err, Refused, false, "the proxy "+down)
	if got := strings.Join(server.Requests(), ""); got != "" {
		t.Errorf("the server got %q", got)
	}
}
