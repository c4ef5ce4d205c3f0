package wire

import (
	"context"
	"errors"
	"net"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"sigpost/internal/exchange/wire/wiretest"
)

const marker = "s3cretMarker"

var fine = wiretest.Response("200 OK", "fine")

func post(scheme, host, body string) Request {
	return Request{Method: "POST", Scheme: scheme, Host: host, Target: "/pay?key=" + marker, Body: body, Headers: []Header{
		{"Host", host}, {"Idempotency-Key", "1"}, {"Content-Length", strconv.Itoa(len(body))},
	}}
}

func newClient(t testing.TB) *Client {
	client := new(Client)
	t.Cleanup(client.Close)
	return client
}

func mustDo(t testing.TB, client *Client, request Request, options Options) *Response {
	t.Helper()
	response, err := client.Do(t.Context(), request, options)
	if err != nil {
		t.Fatal(err)
	}
	return response
}

func wantError(t *testing.T, err error, kind Kind, sent bool, words string) {
	t.Helper()
	e, ok := errors.AsType[*Error](err)
	if !ok || e.Kind != kind || e.Sent != sent || !strings.Contains(e.Error(), words) {
		t.Fatalf("got %#v, want kind %s, sent %v and %q", err, kind, sent, words)
	}
	if strings.Contains(e.Error(), "may have been processed") != sent {
		t.Errorf("sent is %v, but the message is %q", sent, e)
	}
	if strings.Contains(e.Error(), marker) || strings.Contains(e.Error(), "\n") {
		t.Errorf("message holds a secret or a line break: %q", e)
	}
}

func closedPort(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return listener.Addr().String()
}

func TestSendsExactlyWhatIsGiven(t *testing.T) {
	server := wiretest.Always(t, fine)
	mustDo(t, newClient(t), Request{
		Method: "PATCH", Scheme: "http", Host: server.Host, Target: "/a%2Fb/../c//?b=1&a&b=%7e+", Body: "a\r\n\t\xff",
		Headers: []Header{{"zZ-last", "1"}, {"hOST", "h"}, {"x-a", "\xe9\t2"}, {"zZ-last", ""}, {"content-length", "5"}},
	}, Options{})
	want := "PATCH /a%2Fb/../c//?b=1&a&b=%7e+ HTTP/1.1\r\nzZ-last: 1\r\nhOST: h\r\nx-a: \xe9\t2\r\nzZ-last: \r\ncontent-length: 5\r\n\r\na\r\n\t\xff"
	if got := server.Requests(); !slices.Equal(got, []string{want}) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

func TestRefusesWhatWouldSplitARequest(t *testing.T) {
	server := wiretest.Always(t, fine)
	for _, change := range []func(*Request){
		func(r *Request) { r.Method = "GET /" },
		func(r *Request) { r.Target += "\r\nX: y" },
		func(r *Request) { r.Headers[1].Value = marker + "\nX: y" },
		func(r *Request) { r.Headers[1].Name = "a:b" },
	} {
		request := post("http", server.Host, "")
		change(&request)
		_, err := newClient(t).Do(t.Context(), request, Options{})
		wantError(t, err, Invalid, false, "remove it")
	}
}

func TestReadsResponses(t *testing.T) {
	for name, c := range map[string]struct {
		method, raw, body string
		headers           []Header
	}{
		"order and spelling": {"POST", "HTTP/1.1 200 OK\r\nz-B: 1\r\nA: x\r\n y\r\nz-B:2\r\n\r\nto the end", "to the end",
			[]Header{{"z-B", "1"}, {"A", "x y"}, {"z-B", "2"}}},
		"after 1xx": {"POST", "HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 103 Early\r\nLink: x\r\n\r\n" + fine, "fine",
			[]Header{{"Content-Length", "4"}}},
		"chunked": {"POST", "HTTP/1.1 200 OK\r\ntransfer-encoding: chunked\r\n\r\n1\r\na\r\n2\r\nbc\r\n0\r\nT: 1\r\n\r\n", "abc",
			[]Header{{"transfer-encoding", "chunked"}}},
		"bare line feeds": {"POST", "HTTP/1.0 200\nA: 1\n\nx", "x", []Header{{"A", "1"}}},
		"HEAD":            {"HEAD", "HTTP/1.1 200 OK\r\nContent-Length: 999999999999\r\n\r\n", "", []Header{{"Content-Length", "999999999999"}}},
	} {
		t.Run(name, func(t *testing.T) {
			server := wiretest.Listen(t, func(conn *wiretest.Conn) { conn.Request(); conn.Send(c.raw) })
			request := post("http", server.Host, "")
			request.Method = c.method
			got := mustDo(t, newClient(t), request, Options{})
			if got.Status != 200 || got.Body != c.body || !reflect.DeepEqual(got.Headers, c.headers) {
				t.Errorf("got %d %q %q", got.Status, got.Headers, got.Body)
			}
		})
	}
}

func TestNoReplayWhenAReusedConnectionDrops(t *testing.T) {
	var count atomic.Int32
	server := wiretest.Answer(t, func(string) string {
		if count.Add(1) == 2 {
			return ""
		}
		return fine
	})
	client := newClient(t)
	mustDo(t, client, post("http", server.Host, "1"), Options{})
	_, err := client.Do(t.Context(), post("http", server.Host, "2"), Options{})
	wantError(t, err, Dropped, true, "closed the connection")
	if len(server.Requests()) != 2 {
		t.Errorf("server got %q", server.Requests())
	}
}

func TestReusesConnections(t *testing.T) {
	server := wiretest.Always(t, fine)
	client := newClient(t)
	reused := 0
	for range 20 {
		if mustDo(t, client, post("http", server.Host, "x"), Options{}).Timing.Reused {
			reused++
		}
	}
	if reused == 0 || server.Connections() != 20-reused {
		t.Errorf("%d reused, over %d connections", reused, server.Connections())
	}
}

func TestSpoiledIdleConnectionIsNotUsed(t *testing.T) {
	for name, spoil := range map[string]func(*wiretest.Conn){
		"closed":       func(c *wiretest.Conn) { _ = c.Close() },
		"stray answer": func(c *wiretest.Conn) { c.Send(wiretest.Response("408 Timeout", "")) },
	} {
		t.Run(name, func(t *testing.T) {
			conns := make(chan *wiretest.Conn, 2)
			server := wiretest.Listen(t, func(c *wiretest.Conn) { c.Request(); c.Send(fine); conns <- c; c.Stall() })
			client := newClient(t)
			mustDo(t, client, post("http", server.Host, "1"), Options{})
			spoil(<-conns)
			time.Sleep(50 * time.Millisecond) // loopback delivery is not synchronous everywhere
			if got := mustDo(t, client, post("http", server.Host, "2"), Options{}); got.Status != 200 || got.Timing.Reused {
				t.Errorf("got %+v", got)
			}
		})
	}
}

func TestIdleConnectionExpires(t *testing.T) {
	t.Parallel()
	closed := make(chan struct{})
	server := wiretest.Listen(t, func(c *wiretest.Conn) { c.Request(); c.Send(fine); c.Stall(); close(closed) })
	mustDo(t, newClient(t), post("http", server.Host, ""), Options{})
	select {
	case <-closed:
	case <-time.After(time.Minute):
		t.Error("the idle connection stayed open")
	}
}

func TestBrokenServers(t *testing.T) {
	t.Parallel()
	const half = "HTTP/1.1 201 Created\r\nContent-Length: 10\r\n\r\nhalf"
	forever := func(first, again string) func(*wiretest.Conn, string) {
		return func(c *wiretest.Conn, _ string) {
			for open := c.Send(first); open; {
				open = c.Send(again)
			}
		}
	}
	send := func(text string) func(*wiretest.Conn, string) {
		return func(c *wiretest.Conn, _ string) { c.Send(text) }
	}
	for name, c := range map[string]struct {
		serve func(c *wiretest.Conn, request string)
		kind  Kind
		words string
		kept  int
	}{
		"reset":        {func(c *wiretest.Conn, _ string) { _ = c.Conn.(*net.TCPConn).SetLinger(0) }, Dropped, "without a complete answer", 0},
		"half a head":  {send("HTTP/1.1 200 OK\r\nA: 1\r\n"), Dropped, "without a complete answer", 0},
		"half a body":  {send(half), Dropped, "after 4 bytes", 4},
		"half chunks":  {send("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nab\r\n"), Dropped, "after 2 bytes", 2},
		"echo":         {func(c *wiretest.Conn, request string) { c.Send(request) }, NotHTTP, "not valid HTTP", 0},
		"huge length":  {send("HTTP/1.1 200 OK\r\nContent-Length: 99999999999\r\n\r\n"), TooLarge, "128 MiB", 0},
		"endless 1xx":  {forever("", strings.Repeat("HTTP/1.1 102 Wait\r\n\r\n", 999)), TooLarge, "headers", 0},
		"endless head": {forever("HTTP/1.1 200 OK\r\nA: ", strings.Repeat("a", 9999)), TooLarge, "headers", 0},
		"endless body": {forever("HTTP/1.1 200 OK\r\n\r\n", strings.Repeat("a", 1<<20)), TooLarge, "128 MiB", MaxBody},
	} {
		t.Run(name, func(t *testing.T) {
			server := wiretest.Listen(t, func(conn *wiretest.Conn) { c.serve(conn, conn.Request()) })
			response, err := newClient(t).Do(t.Context(), post("http", server.Host, "x"), Options{})
			wantError(t, err, c.kind, true, c.words)
			if c.kept > 0 && len(response.Body) != c.kept {
				t.Errorf("kept %d bytes, want %d", len(response.Body), c.kept)
			}
		})
	}
}

func TestTimeoutOnAStall(t *testing.T) {
	t.Parallel()
	server := wiretest.Listen(t, (*wiretest.Conn).Stall)
	_, err := newClient(t).Do(t.Context(), post("http", server.Host, "x"), Options{Timeout: time.Second})
	wantError(t, err, Timeout, true, "timed out after 1s while waiting")
	_, err = newClient(t).Do(t.Context(), post("https", server.Host, "x"), Options{Timeout: 50 * time.Millisecond})
	wantError(t, err, Timeout, false, "while connecting")
}

func TestCancel(t *testing.T) {
	server := wiretest.Listen(t, func(c *wiretest.Conn) {
		c.Request()
		c.Send("HTTP/1.1 200 OK\r\nContent-Length: 10\r\n\r\nhalf")
		c.Stall()
	})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	response, err := newClient(t).Do(ctx, post("http", server.Host, "x"), Options{Progress: func(p Progress) {
		if p == (Progress{Receiving, 4, 10}) {
			cancel()
		}
	}})
	wantError(t, err, Canceled, true, "4 bytes arrived")
	if response.Body != "half" {
		t.Errorf("kept %q", response.Body)
	}
	_, err = newClient(t).Do(ctx, post("http", server.Host, "x"), Options{})
	wantError(t, err, Canceled, false, "canceled")
}

func TestRefusedNamesOnlyTheLabel(t *testing.T) {
	host := closedPort(t)
	_, err := newClient(t).Do(t.Context(), post("http", host, ""), Options{HostLabel: "masked"})
	wantError(t, err, Refused, false, "refused by masked;")
}

func TestUnknownHost(t *testing.T) {
	trip := trip{request: Request{Host: "pay.test"}}
	err := trip.explain(t.Context(), &net.OpError{Op: "dial", Err: &net.DNSError{IsNotFound: true}})
	wantError(t, err, DNS, false, "cannot find pay.test")
}

func TestAnswerBeforeTheBodyIsRead(t *testing.T) {
	server := wiretest.Listen(t, func(c *wiretest.Conn) {
		c.Head()
		c.Send(wiretest.Response("413 Too Large", "no"))
		<-t.Context().Done()
	})
	got := mustDo(t, newClient(t), post("http", server.Host, strings.Repeat("x", 48<<20)), Options{})
	if got.Status != 413 || !got.Early {
		t.Errorf("got %+v", got)
	}
}

func TestTimingAndProgress(t *testing.T) {
	server := wiretest.Answer(t, func(string) string { time.Sleep(20 * time.Millisecond); return fine })
	var seen []Progress
	timing := mustDo(t, newClient(t), post("http", server.Host, "x"), Options{Progress: func(p Progress) { seen = append(seen, p) }}).Timing
	if timing.FirstByte < 20*time.Millisecond || timing.Total < timing.Connect+timing.FirstByte+timing.Download || timing.TLS != 0 {
		t.Errorf("timing %+v", timing)
	}
	if seen[0].Phase != Connecting || seen[1] != (Progress{Sending, 0, 1}) || seen[len(seen)-1] != (Progress{Receiving, 4, 4}) {
		t.Errorf("progress %+v", seen)
	}
}

func BenchmarkReusedConnection(b *testing.B) {
	server, client := wiretest.Always(b, fine), newClient(b)
	for b.Loop() {
		mustDo(b, client, post("http", server.Host, "x"), Options{Timeout: time.Minute})
	}
}

func BenchmarkRead10MB(b *testing.B) {
	body := strings.Repeat("x", 10<<20)
	for name, size := range map[string]int64{"known length": int64(len(body)), "unknown length": -1} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := readLimited(strings.NewReader(body), size, func(int) {}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
