package wire

import (
	"bufio"
	"io"
	"net/http"
	"strings"
	"testing"

	"sigpost/internal/exchange/wire/wiretest"
)

func TestFlawedResponsesKeepTheirOutcome(t *testing.T) {
	const chunks = "\r\n\r\n2\r\nok\r\n0\r\n\r\n"
	for name, c := range map[string]struct{ rest, warning string }{
		"a control byte":     {"Set-Cookie: a=\x01\x7f\r\nContent-Length: 2\r\n\r\nok", ""},
		"chunked twice":      {"Transfer-Encoding: chunked\r\nTransfer-Encoding: chunked" + chunks, ""},
		"chunked, listed":    {"Transfer-Encoding: Chunked, chunked\r\nContent-Length: 9" + chunks, ""},
		"identity":           {"Transfer-Encoding: identity\r\nContent-Length: 2\r\n\r\nok", ""},
		"a length twice":     {"Content-Length: 2, 2\r\n\r\nok", ""},
		"a space in a name":  {"Content-Length : 2\r\nOdd Name: 1\r\n\r\nok", ""},
		"no end to trailers": {"Transfer-Encoding: chunked\r\n\r\n2\r\nok\r\n0\r\n", ""},
		"two lengths":        {"Content-Length: 9\r\nContent-Length: 2\r\n\r\nok", "different values"},
		"no number":          {"Content-Length: -1\r\n\r\nok", "not a number"},
		"no colon":           {"stray\r\nContent-Length: 2\r\n\r\nok", "no colon"},
	} {
		t.Run(name, func(t *testing.T) {
			server := wiretest.Listen(t, func(conn *wiretest.Conn) {
				conn.Request()
				conn.Send("\r\nHTTP/1.1 201 Created\r\n" + c.rest)
			})
			got := mustDo(t, newClient(t), post("http", server.Host, "x"), Options{})
			warnings := strings.Join(got.Warnings, "")
			if got.Status != 201 || got.Body != "ok" || !strings.Contains(warnings, c.warning) || (warnings == "") != (c.warning == "") {
				t.Errorf("got %d %q, warnings %q", got.Status, got.Body, got.Warnings)
			}
		})
	}
}

func TestAStatusLineIsKeptWhateverFollows(t *testing.T) {
	for _, raw := range []string{
		"HTTP/1.1 402",
		"HTTP/1.1 402 Declined\r\nX: 1",
		"HTTP/1.1 402 Declined\r\nX: " + strings.Repeat("x", maxHead),
		"HTTP/1.1 402 Declined\r\nTransfer-Encoding: chunked\r\n\r\nnot chunks\r\n",
	} {
		server := wiretest.Listen(t, func(conn *wiretest.Conn) {
			conn.Request()
			conn.Send(raw)
		})
		got, err := newClient(t).Do(t.Context(), post("http", server.Host, "x"), Options{})
		if got == nil || got.Status != 402 || err == nil || !strings.Contains(err.Error(), "its status was 402") {
			t.Errorf("%.40q gave %v, %v", raw, got, err)
		}
	}
}

// FuzzResponse holds the reader to net/http, wherever that accepts the response.
func FuzzResponse(f *testing.F) {
	f.Add(fine)
	f.Add("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\nA: 1\r\n 2\r\n\r\n1\r\na\r\n0\r\nT: 1\r\n\r\n")
	f.Add("HTTP/1.1 204\n\n")
	f.Add("\x00\x00\x00\x04\x00\x00\x00\x00\x00")
	f.Fuzz(func(t *testing.T, raw string) {
		c := &conn{reader: bufio.NewReader(strings.NewReader(raw))}
		got, err := c.readHead(func() {})
		if err == nil {
			_, err = c.readBody(http.MethodPost, got, func(_, _ int64) {})
		}
		want, refusal := http.ReadResponse(bufio.NewReader(strings.NewReader(raw)), nil)
		if refusal != nil {
			return
		}
		defer want.Body.Close()
		body, refusal := io.ReadAll(want.Body)
		spacedName := strings.Contains(raw, " :") // net/http takes it for another header
		if refusal != nil || want.StatusCode < 200 || want.Proto != "HTTP/1.1" || spacedName {
			return
		}
		if err != nil || got.Status != want.StatusCode || got.Body != string(body) {
			t.Errorf("got %+v, %v; want %d %q", got, err, want.StatusCode, body)
		}
	})
}
