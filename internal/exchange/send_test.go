package exchange

import (
	"bytes"
	"compress/gzip"
	"crypto/tls"
	"errors"
	"io"
	"math/rand/v2"
	"mime"
	"mime/multipart"
	"strings"
	"testing"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange/wire"
	"sigpost/internal/exchange/wire/wiretest"
	"sigpost/internal/secret/taint"
)

const tokenpay = "signing: {scheme: tokenpay}\n"

func TestExactBytesOnTheSocket(t *testing.T) {
	server := wiretest.Always(t, fine)
	r := post("http://"+server.Host+"/a%2Fb/../c d?b=2&a&b=%7e+&=#part", "a\r\n\tb\xff\n", "x-lower", " 1\t2 ", "X-API-kEY", "\xe9", "x-lower", "")
	r.Method = "patch"
	r.Query = []collections.Field{{Name: "q=", Value: "%2F&{{v}} é+5%z:%"}, {Name: "off", Disabled: true}, {}}
	send(t, start(t, Config{Vars: map[string]string{"v": "+/%41"}}), r)
	wantEqual(t, server.Requests()[0], "PATCH /a%2Fb/../c%20d?b=2&a&b=%7e+&=&q%3D=%2F%26%2B%2F%2541%20%C3%A9%2B5%25z:%25 HTTP/1.1\r\nHost: "+server.Host+
		"\r\nx-lower: 1\t2\r\nX-API-kEY: \xe9\r\nx-lower: \r\nUser-Agent: sigpost\r\nContent-Type: text/plain\r\nContent-Length: 7\r\n\r\na\r\n\tb\xff\n")
}

func TestPreviewIsSignedAndSent(t *testing.T) {
	server := wiretest.Always(t, fine)
	s := start(t, Config{Collection: open(t, tokenpay+"variables: {ref: '{{$guid}}'}"), Store: tokenpayStore()})
	prepare(t, s, post("http://"+server.Host, ""))
	random := rand.New(rand.NewPCG(1, 2))
	mix := func(pieces ...string) (text string) {
		for range random.IntN(8) {
			text += pieces[random.IntN(len(pieces))]
		}
		return text
	}
	for i := range 200 {
		r := post("http://"+server.Host+"/"+mix("%2F", "/", "?", "a=1&", "a&", " ", "é", "\xff", "%", "{{ref}}", "{{$timestamp}}", ".."),
			mix("\r\n", "\n", "\t", "\xff", "\x00", "{", "{{ref}}", "{{$uuid}}", "{{secret}}", "{{$braces}}"),
			"x-Ref", mix("{{ref}}", "\t", "\xfe", "{{$randomInt}}"))
		seed := NewTimeAndSeed(noon.Time)
		shown := s.Preview(r, seed).Raw().Reveal()
		if e := s.Send(t.Context(), s.Preview(r, seed), nil); !e.Passed() {
			t.Fatalf("%q: %v", r.URL, e.Err)
		}
		wantEqual(t, server.Requests()[i], shown)
		wantTokenPaySignature(t, server.Requests()[i])
	}
}

func TestTypedFramingCannotCorruptTheRequest(t *testing.T) {
	server := wiretest.Always(t, fine)
	e := send(t, start(t, Config{}), post("http://"+server.Host, "{}", "content-length", "1", "Transfer-Encoding", "chunked", "Content-Length", "9", "host", "h"))
	wantEqual(t, server.Requests()[0], "POST / HTTP/1.1\r\ncontent-length: 2\r\nhost: h\r\nUser-Agent: sigpost\r\nContent-Type: application/json\r\n\r\n{}")
	wantEqual(t, len(e.Request.Warnings), 2)
	wantEqual(t, strings.Join(e.Request.Automatic, " "), "User-Agent Content-Type")
}

func TestContentType(t *testing.T) {
	vars := map[string]string{"username": "u", "password": "p", "secret": "s", "key_id": "k"}
	text := func(text string) collections.Body { return collections.Body{Text: text} }
	for _, c := range []struct {
		scheme string
		body   collections.Body
		want   string
	}{
		{"worldline", text(" [1]"), "application/json"},
		{"worldline", text("<a/>"), "text/xml"},
		{"ixopay", text("<a/>"), "application/json; charset=utf-8"},
		{"ixopay", collections.Body{Kind: collections.BodyForm}, formType},
		{"worldline", text(""), ""},
	} {
		r := post("https://pay.test/", "")
		r.Body = c.body
		signed := prepare(t, start(t, Config{Scheme: c.scheme, Vars: vars}), r)
		wantEqual(t, header(signed, "Content-Type"), c.want)
		if canonical := signed.Trace.Canonical().Reveal(); !strings.Contains(canonical, "\n"+c.want+"\n") {
			t.Errorf("%s signed %q, without %q", c.scheme, canonical, c.want)
		}
	}
}

func TestBodyKinds(t *testing.T) {
	const file = "\x00{{v}}\r\n\xff"
	s := start(t, Config{Collection: open(t, "secrets: [v]", "in/data.bin", file), Vars: map[string]string{"v": "a&b marker"}})
	r := post("https://pay.test", "")
	r.Body = collections.Body{Kind: collections.BodyForm, Form: []collections.Field{{Name: "z z", Value: "{{v}}"}, {Name: "off", Disabled: true}, {Name: "a"}}}
	body := prepare(t, s, r).Request.Body
	wantEqual(t, body.Reveal(), "z+z=a%26b+marker&a=")
	wantNoMarker(t, body)

	r.Body = collections.Body{Kind: collections.BodyFile, File: "in/data.bin"}
	wantEqual(t, prepare(t, s, r).Request.Body.Reveal(), file)
	r.Body.File = "../outside"
	wantProblem(t, s, r, BadFile, "../outside")
	r.Body.File = "{{$uuid}}"
	if _, err := s.Prepare(t.Context(), r, TimeAndSeed{}); err == nil {
		t.Error("a file that does not exist was read")
	}

	r.Body = collections.Body{Kind: collections.BodyMultipart, Multipart: []collections.Part{{Name: "a\"\n", Value: "{{v}}"}, {Name: "f", File: "in/data.bin"}}}
	for _, typed := range []string{"", "multipart/mixed", "multipart/related; boundary=mine"} {
		r.Headers = []collections.Field{{Name: "Content-Type", Value: typed, Disabled: typed == ""}}
		signed := prepare(t, s, r)
		wantNoMarker(t, signed.Raw())
		_, parameters, _ := mime.ParseMediaType(header(signed, "Content-Type"))
		reader := multipart.NewReader(strings.NewReader(signed.Request.Body.Reveal()), parameters["boundary"])
		for _, want := range []string{"a%22%0A||a&b marker", "f|data.bin|" + file} {
			part, err := reader.NextPart()
			if err != nil {
				t.Fatal(err)
			}
			content, _ := io.ReadAll(part)
			wantEqual(t, part.FormName()+"|"+part.FileName()+"|"+string(content), want)
		}
		wantEqual(t, prepare(t, s, r).Raw().Reveal(), signed.Raw().Reveal())
	}
}

func TestAuth(t *testing.T) {
	s := start(t, Config{Vars: map[string]string{"pw": "a marker"}})
	for _, c := range []struct {
		auth        collections.Auth
		sent, shown string
	}{
		{collections.Auth{Type: collections.AuthBasic, Username: "u", Password: "{{pw}}"}, "Authorization: Basic dTphIG1hcmtlcg==\r", "Basic " + taint.Mask},
		{collections.Auth{Type: collections.AuthBearer, Token: "a marker"}, "Authorization: Bearer a marker\r", "Bearer " + taint.Mask},
		{collections.Auth{Type: collections.AuthAPIKey, Name: "x-key", Value: "{{pw}}"}, "x-key: a marker\r", "x-key: " + taint.Mask},
		{collections.Auth{Type: collections.AuthAPIKey, Name: "key", Value: "{{pw}}", InQuery: true}, "/?a&key=a%20marker ", "key=" + taint.Mask},
	} {
		r := post("http://pay.test?a", "")
		r.Auth = c.auth
		signed := prepare(t, s, r)
		if raw := signed.Raw(); !strings.Contains(raw.Reveal(), c.sent) || !strings.Contains(raw.String(), c.shown) {
			t.Errorf("got %q", raw.Reveal())
		}
		wantNoMarker(t, signed, signed.Resolved, (&Exchange{Request: signed}).Redactor().Mask("echo a marker"))
		wantEqual(t, strings.Contains(strings.Join(signed.Warnings, ""), "plain HTTP"), true)
	}
	r := post("http://localhost:1", "", "authorization", "Own")
	r.Auth = collections.Auth{Type: collections.AuthBearer, Token: "{{unset}}"}
	signed := prepare(t, s, r)
	wantEqual(t, header(signed, "Authorization"), "Own")
	wantEqual(t, len(signed.Warnings), 0)
}

func TestEnvironmentTLS(t *testing.T) {
	server, user := wiretest.NewIdentity(t, "server", time.Hour), wiretest.NewIdentity(t, "user", time.Hour)
	secrets := &store{values: map[string]string{"bundle/pw": testSecret}}
	s := start(t, Config{Store: secrets, Collection: open(t, `environments:
  pem: {tls: {ca: ca.pem, cert: user.pem, key: user.key}}
  bundle: {tls: {ca: ca.pem, pkcs12: user.p12, password: "{{pw}}"}}
  lax: {production: true, tls: {insecure: true}}
`, "ca.pem", server.Cert, "user.pem", user.Cert, "user.key", user.Key, "user.p12", user.PKCS12(t, testSecret))})
	mutual, public := server.ServeTLS(t, user.Mutual()), server.ServeTLS(t, &tls.Config{})
	for _, c := range [][3]string{{"pem", mutual, "hello user"}, {"bundle", mutual, "hello user"}, {"lax", public, "hello"}} {
		wantEqual(t, s.SetEnvironment(c[0]), nil)
		e := send(t, s, post("https://"+c[1], ""))
		wantEqual(t, e.Text, c[2])
		lax := c[0] == "lax"
		wantEqual(t, [3]bool{e.Request.Insecure, len(e.Request.Warnings) == 1, e.Request.Production}, [3]bool{lax, lax, lax})
		wantNoMarker(t, e.Request.Resolved)
	}
}

func TestProxyGetsWhatThePreviewShows(t *testing.T) {
	proxy := wiretest.Always(t, fine)
	s := start(t, Config{Environ: []string{"http_proxy=http://u:marker@" + proxy.Host}})
	signed := prepare(t, s, post("http://pay.test/a%2Fb?x", "{}"))
	if signed.Proxy != "http://"+proxy.Host {
		t.Fatalf("proxy is %q", signed.Proxy)
	}
	e := s.Send(t.Context(), signed, nil)
	wantEqual(t, e.Err, nil)
	wantEqual(t, proxy.Requests()[0], signed.Raw().Reveal())
	wantEqual(t, strings.Fields(proxy.Requests()[0])[1], "http://pay.test/a%2Fb?x")
	wantEqual(t, header(signed, "Proxy-Authorization"), "Basic dTptYXJrZXI=")
	wantNoMarker(t, signed, e.Redactor().Mask("a marker"))
	wantProblem(t, start(t, Config{Environ: []string{"HTTP_PROXY=u:marker%@p"}}), post("http://pay.test", ""), BadProxy, "HTTP_PROXY")
}

func TestResponseIsDecodedAndKept(t *testing.T) {
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	_, _ = w.Write([]byte("caf\xe9"))
	_ = w.Close()
	server := wiretest.Always(t, wiretest.Response("200 OK", zipped.String(), "Content-Encoding: gzip", "Content-Type: text/plain; charset=latin1"))
	e := send(t, start(t, Config{}), post("http://"+server.Host, ""))
	wantEqual(t, [3]string{e.Response.Body, e.Content, e.Text}, [3]string{zipped.String(), "caf\xe9", "café"})
}

func TestHalfABodyIsKeptAndTheHostIsMasked(t *testing.T) {
	server := wiretest.Listen(t, func(c *wiretest.Conn) { c.Request(); c.Send(fine[:len(fine)-2]) })
	s := start(t, Config{Collection: open(t, "secrets: [host]"), Vars: map[string]string{"host": server.Host}})
	e := s.Send(t.Context(), prepare(t, s, post("http://{{host}}", "")), nil)
	failure, _ := errors.AsType[*wire.Error](e.Err)
	if failure == nil || !e.WentOut() || e.Passed() || e.Text != "fi" || strings.Contains(failure.Error(), server.Host) {
		t.Errorf("got %q, %v", e.Text, e.Err)
	}
}

func TestResignAndReplace(t *testing.T) {
	server := wiretest.Always(t, fine)
	s := start(t, Config{Collection: open(t, tokenpay), Store: tokenpayStore()})
	signed := prepare(t, s, post("http://"+server.Host, "{}"))
	before := signed.Raw().Reveal()

	input, params := signed.Input, signed.Params
	input.Body, params.Time = taint.Plain("[1,2]"), time.Unix(7, 0)
	s.Send(t.Context(), signed.Resign(input, params), nil)
	wantTokenPaySignature(t, server.Requests()[0])
	wantEqual(t, strings.Contains(server.Requests()[0], "Timestamp: 7\r\n") && strings.HasSuffix(server.Requests()[0], "[1,2]"), true)

	tampered := signed.Request
	tampered.Body = taint.Plain("{} ")
	s.Send(t.Context(), signed.Replace(tampered), nil)
	wantEqual(t, server.Requests()[1], strings.Replace(before, "Length: 2", "Length: 3", 1)+" ")
	wantEqual(t, signed.Raw().Reveal(), before)

	tampered.Body = taint.Unknown("x")
	wantEqual(t, s.Send(t.Context(), signed.Replace(tampered), nil).WentOut(), false)
}
