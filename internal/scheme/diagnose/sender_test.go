package diagnose

import (
	"crypto/hmac"
	"crypto/md5"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"hash"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"sigpost/internal/scheme/eval"
)

// This file is an integrator's code: it signs the five main schemes from their
// descriptions, without the engine, and has a knob for each mistake.

const (
	testHost     = "api.example.test"
	testSecret   = "c2hhcmVkLXNlY3JldC1vZi10aGUtdGVzdHMhIQ=="
	testKeyID    = "a2V5LWlkLTAwMDAx"
	testPassword = "pass-word-77"
	testNonce    = "n0nce0123456789a"
	testType     = "application/json; charset=utf-8"
)

var (
	now   = time.Date(2025, 3, 14, 9, 26, 53, 589e6, time.UTC)
	seeds = []string{"visa-xpay", "cybersource", "tokenpay", "worldpay-tms", "ixopay"}
)

// message is what is sent, or what the sender believes it is sending.
type message struct {
	method, path, query, body string
	at                        time.Time
	millis                    bool
}

type sender struct {
	scheme       string
	sent, signed message
	secret       string

	path, text, key, cased func(string) string
	parts                  func([]string) []string
	separator              func(string) string
	encode                 func([]byte) string
	bodyHash               func() hash.Hash
	flipDecoding, swapKey  bool
	queryMark, brackets    bool
}

func newSender(scheme string) *sender {
	same := func(s string) string { return s }
	m := message{
		method: "POST", path: "/vdp/payments/v1", query: "note=a%20b%2Fc&apikey=" + testKeyID + "&b=2", at: now,
		body: `{"amount":10.00,"name":"Zoë €","tags":["a b"]}`,
	}
	s := &sender{scheme: scheme, sent: m, signed: m, secret: testSecret, path: same, text: same, key: same, cased: same, separator: same}
	s.parts = func(parts []string) []string { return parts }
	if scheme == "visa-xpay" {
		s.signed.query = sortedQuery(m.query)
	}
	return s
}

func sortedQuery(query string) string {
	return strings.Join(slices.Sorted(strings.SplitSeq(query, "&")), "&")
}

func (m message) unix() string {
	if m.millis {
		return strconv.FormatInt(m.at.UnixMilli(), 10)
	}
	return strconv.FormatInt(m.at.Unix(), 10)
}

func (m message) iso() string {
	if m.millis {
		return m.at.Format("2006-01-02T15:04:05.000Z")
	}
	return m.at.Format(time.RFC3339)
}

func (m message) date() string { return m.at.Format(http.TimeFormat) }

func withQuery(path, query string) string {
	if query == "" {
		return path
	}
	return path + "?" + query
}

func b64(data []byte) string { return base64.StdEncoding.EncodeToString(data) }

func sum(create func() hash.Hash, text string) []byte {
	h := create()
	h.Write([]byte(text))
	return h.Sum(nil)
}

func (s *sender) hashOfBody(usual func() hash.Hash) []byte {
	if s.bodyHash != nil {
		usual = s.bodyHash
	}
	return sum(usual, s.signed.body)
}

func (s *sender) join(separator string, parts ...string) string {
	return s.text(strings.Join(s.parts(parts), s.separator(separator)))
}

func (s *sender) keyBytes(decoded bool) string {
	if decoded != s.flipDecoding {
		data, _ := base64.StdEncoding.DecodeString(s.secret)
		return s.key(string(data))
	}
	return s.key(s.secret)
}

func (s *sender) write(digest []byte, usual func([]byte) string) string {
	if s.encode != nil {
		return s.encode(digest)
	}
	return usual(digest)
}

func (s *sender) mac(create func() hash.Hash, key, text string, usual func([]byte) string) string {
	if s.swapKey {
		key, text = text, key
	}
	return s.write(sum(func() hash.Hash { return hmac.New(create, []byte(key)) }, text), usual)
}

func (s *sender) headers() []string {
	m := s.signed
	query := m.query
	if s.queryMark {
		query = "?" + query
	}
	target := withQuery(s.path(m.path), query)
	switch s.scheme {
	case "visa-xpay":
		text := s.join("", m.unix(), s.path(strings.SplitN(m.path, "/", 3)[2]), query, m.body)
		return []string{"X-Pay-Token", "xv2:" + s.sent.unix() + ":" + s.mac(sha256.New, s.keyBytes(false), text, hex.EncodeToString)}
	case "tokenpay":
		text := s.join("\n", s.cased(m.method), target, m.unix(), hex.EncodeToString(s.hashOfBody(sha256.New)))
		return []string{
			"Authorization", "Bearer " + testKeyID, "X-TokenPay-Timestamp", s.sent.unix(),
			"X-TokenPay-Signature", s.mac(sha256.New, s.keyBytes(false), text, hex.EncodeToString),
		}
	case "ixopay":
		text := s.join("\n", s.cased(m.method), hex.EncodeToString(s.hashOfBody(sha512.New)), testType, m.date(), target)
		return []string{
			"Authorization", "Basic " + b64([]byte(testKeyID+":"+testPassword)), "Date", s.sent.date(),
			"X-Signature", s.mac(sha512.New, s.keyBytes(false), text, b64),
		}
	case "worldpay-tms":
		uri := strings.ReplaceAll(withQuery(s.path(m.path[1:]), query), " ", "%20")
		var text []byte
		for _, c := range []byte(s.join("|", testKeyID, s.keyBytes(false), m.iso(), testNonce, uri, s.cased(m.method), m.body)) {
			if 'a' <= c && c <= 'z' {
				c -= 'a' - 'A'
			}
			if c != ' ' && (c < '\t' || c > '\r') {
				text = append(text, c)
			}
		}
		return []string{
			"timeStamp", s.sent.iso(), "apiMerchantIdentifier", testKeyID, "nonce", testNonce,
			"signature", s.write(sum(sha256.New, b64(text)), hex.EncodeToString),
		}
	}
	name, digest := "request-target", "SHA-256="+b64(s.hashOfBody(sha256.New))
	if s.brackets {
		name = "(request-target)"
	}
	lines := []string{"host: " + testHost, "date: " + m.date(), name + ": " + s.cased(strings.ToLower(m.method)) + " " + target, "digest: " + digest, "v-c-merchant-id: shop"}
	list, headers := "host date "+name+" digest v-c-merchant-id", []string{"Digest", digest}
	if m.method == http.MethodGet {
		lines, list, headers = slices.Delete(lines, 3, 4), strings.Replace(list, " digest", "", 1), nil
	}
	return append(headers, "Date", s.sent.date(), "v-c-merchant-id", "shop", "Signature", fmt.Sprintf(
		`keyid="%s", algorithm="HmacSHA256", headers="%s", signature="%s"`, testKeyID, list, s.mac(sha256.New, s.keyBytes(true), s.join("\n", lines...), b64)))
}

func (s *sender) request() eval.Request {
	r := eval.Request{Method: s.sent.method, URL: eval.Plain("https://" + testHost + withQuery(s.sent.path, s.sent.query)), Body: eval.Plain(s.sent.body)}
	for pair := range slices.Chunk(append(s.headers(), "Content-Type", testType), 2) {
		r.Headers = append(r.Headers, eval.Header{Name: pair[0], Value: eval.Plain(pair[1])})
	}
	return r
}

func builtin(t testing.TB, name string) *eval.Scheme {
	t.Helper()
	scheme, err := eval.Builtin(name)
	if err != nil {
		t.Fatal(err)
	}
	return scheme
}

func testParams() eval.Params {
	variables := map[string]eval.Text{}
	for name, value := range map[string]string{
		"secret": testSecret, "api_key": testKeyID, "key_id": testKeyID, "username": testKeyID, "password": testPassword,
		"merchant_id": "shop", "region": "eu-west-1", "service": "execute-api",
	} {
		variables[name] = eval.Plain(value)
	}
	return eval.Params{Variables: variables, Time: now, Nonce: testNonce, Tolerance: 5 * time.Minute}
}

func (s *sender) input(t testing.TB) Input {
	params := testParams()
	if s.scheme == "worldpay-tms" {
		params.Variables["merchant_id"] = eval.Plain(testKeyID)
	}
	return Input{Scheme: builtin(t, s.scheme), Request: s.request(), Params: params}
}

// slip is a mistake. Send changes the request, and sign then gets it wrong.
type slip struct {
	kind       Kind
	name, says string
	send, sign func(*sender)
}

func sending(body string) func(*sender) {
	return func(s *sender) { s.sent.body, s.signed.body = body, body }
}

func inBody(pairs ...string) func(*sender) {
	return func(s *sender) { s.signed.body = strings.NewReplacer(pairs...).Replace(s.signed.body) }
}

func signingBody(body string) func(*sender) { return func(s *sender) { s.signed.body = body } }

func inSignedQuery(pairs ...string) func(*sender) {
	return func(s *sender) { s.signed.query = strings.NewReplacer(pairs...).Replace(s.signed.query) }
}

func clockOff(by time.Duration) func(*sender) {
	return func(s *sender) { s.sent.at, s.signed.at = s.sent.at.Add(by), s.signed.at.Add(by) }
}

func encodedAs(encode func([]byte) string) func(*sender) {
	return func(s *sender) { s.encode = encode }
}

func slips() []slip {
	const indented = "{\n  \"a\": [\n    1\n  ]\n}"
	windows := strings.ReplaceAll(indented, "\n", "\r\n")
	flipCase := func(m string) string {
		if m == strings.ToLower(m) {
			return strings.ToUpper(m)
		}
		return strings.ToLower(m)
	}
	all := []slip{
		{Body, "compact", "compact", sending(indented), signingBody(`{"a":[1]}`)},
		{Body, "indented", "two spaces", sending(`{"a":[1]}`), signingBody(indented)},
		{Body, "indented by four", "four spaces", sending(`{"a":[1]}`), signingBody(strings.ReplaceAll(indented, "  ", "    "))},
		{Body, "spaced", "a space after", sending(`{"a":[1,"b,c:"]}`), signingBody(`{"a": [1, "b,c:"]}`)},
		{Body, "escaped", `\u escapes`, sending(`["é"]`), signingBody(`["\u00e9"]`)},
		{Body, "Python", `\u escapes`, sending(`{"a":"é😀"}`), signingBody(`{"a": "\u00e9\ud83d\ude00"}`)},
		{Body, "Python sorted", "sort", sending(`{"b":1,"a":"é"}`), signingBody(`{"a": "\u00e9", "b": 1}`)},
		{Body, "sent by Python", "escapes undone", sending(`{"a": "\u00e9\n"}`), signingBody(`{"a":"é\n"}`)},
		{Body, "PHP", "PHP", sending(`{"a": "é/"}`), signingBody(`{"a":"\u00e9\/"}`)},
		{Body, "Go", "json.Marshal", sending(`{"a":"<&="}`), signingBody(`{"a":"\u003c\u0026="}`)},
		{Body, "Gson", "Gson", sending(`{"a":"<&="}`), signingBody(`{"a":"\u003c\u0026\u003d"}`)},
		{Body, "parsed", "JSON.stringify", sending(`{"a": "\/", "n": 1.50}`), signingBody(`{"a":"/","n":1.5}`)},
		{Body, "Jackson", "Jackson", sending(`{"a":":"}`), signingBody("{\n  \"a\" : \":\"\n}")},
		{Body, "dict", "single quotes", sending(`{"a":1,"b":"c"}`), signingBody(`{'a': 1, 'b': 'c'}`)},
		{Body, "printed bytes", "prints bytes", sending(`{"a":1}`), signingBody(`b'{"a":1}'`)},
		{Body, "form decoded", "before it was URL-encoded", sending("a=b+c%2F"), signingBody("a=b c/")},
		{Body, "form with %20", "%20 where +", sending("a=b+c"), signingBody("a=b%20c")},
		{Query, "key last of many", "in the order", func(s *sender) {
			s.sent.query = sortedQuery(s.sent.query) + "&w=1&x=1&y=1&z=1"
			s.signed.query = s.sent.query
		}, func(s *sender) {
			s.signed.query = strings.Replace(s.signed.query, "&w=1", "", 1) + "&w=1"
		}},
		{Body, "empty", "empty", nil, signingBody("")},
		{Body, "braces", "{}", nil, signingBody("{}")},
		{Body, "braces for none", "{}", sending(""), signingBody("{}")},
		{Body, "final newline added", "with a final newline", nil, func(s *sender) { s.signed.body += "\n" }},
		{Body, "final newline lost", "without the final newline", sending("{\"a\":1}\n"), signingBody(`{"a":1}`)},
		{Body, "decimals lost", "10.00 as 10", nil, inBody("10.00", "10")},
		{Body, "decimals not sent", "10 as 10.00", sending(`{"a":10}`), signingBody(`{"a":10.00}`)},
		{Body, "decimals lost in a form", "signed without", sending("amount=10.00&a=b"), inBody("10.00", "10")},
		{Body, "object", "[object Object]", nil, signingBody("[object Object]")},
		{Body, "amount changed", "byte 11", nil, inBody("10.00", "90.00")},

		{Layout, "method case", "method", nil, func(s *sender) { s.cased = flipCase }},
		{Layout, "brackets", "(request-target)", nil, func(s *sender) { s.brackets = true }},
		{Layout, "another hash", "SHA-384", nil, func(s *sender) { s.bodyHash = sha512.New384 }},
		{Layout, "final line", "at its end", func(s *sender) {
			if s.scheme == "visa-xpay" { // after a body it would be the body's
				sending("")(s)
			}
		}, func(s *sender) { s.text = func(text string) string { return text + "\n" } }},
		{Layout, "empty line", "an empty line", nil, func(s *sender) {
			s.parts = func(p []string) []string { return slices.Concat(p[:2], []string{"\n" + p[2]}, p[3:]) }
		}},

		{Query, "left out", "left out", nil, func(s *sender) { s.signed.query = "" }},
		{Query, "question mark", "?", nil, func(s *sender) { s.queryMark = true }},
		{Query, "sorted", "sorted", nil, func(s *sender) { s.signed.query = sortedQuery(s.signed.query) }},
		{Query, "not sorted", "as it was sent", nil, func(s *sender) { s.signed.query = s.sent.query }},
		{Query, "apiKey", "with apiKey", nil, inSignedQuery("apikey", "apiKey")},
		{Query, "apikey", "with apikey", func(s *sender) {
			inSignedQuery("apikey", "apiKey")(s)
			s.sent.query = strings.Replace(s.sent.query, "apikey", "apiKey", 1)
		}, inSignedQuery("apiKey", "apikey")},
		{Query, "decoded", "decoded", nil, inSignedQuery("%20", " ", "%2F", "/")},
		{Query, "twice encoded", "twice", nil, inSignedQuery("%", "%25")},
		{Query, "plus", "+ for %20", nil, inSignedQuery("%20", "+")},

		{Time, "milliseconds", "is in milliseconds", nil, func(s *sender) {
			s.sent.millis = s.scheme != "worldpay-tms" // there they are valid
			s.signed.millis = s.sent.millis
		}},
		{Time, "milliseconds signed", "signed in milliseconds", nil, func(s *sender) { s.signed.millis = true }},
		{Time, "milliseconds sent", "but sent as", nil, func(s *sender) { s.sent.millis = true }},
		{Time, "read twice", "read twice", nil, func(s *sender) { s.signed.at = s.signed.at.Add(-time.Second) }},
		{Time, "read twice, slowly", "40s after", nil, func(s *sender) { s.signed.at = s.signed.at.Add(40 * time.Second) }},
		{Time, "local time", "5h30m", nil, clockOff(330 * time.Minute)},
		{Time, "local time signed", "labelled GMT", nil, func(s *sender) { s.signed.at = s.signed.at.Add(-5 * time.Hour) }},
		{Time, "expired", "expired: it is 23m", nil, clockOff(-23 * time.Minute)},

		{Path, "first segment kept", "Drop the first segment", nil, func(s *sender) {
			if s.scheme == "visa-xpay" {
				s.path = func(string) string { return s.sent.path }
			}
		}},
		{Path, "first segment dropped", "Keep the first segment", nil, func(s *sender) {
			s.path = func(p string) string { return strings.Replace(strings.TrimPrefix(p, "payments/"), "vdp/", "", 1) }
		}},
		{Path, "leading slash", "leading slash", nil, func(s *sender) {
			s.path = func(p string) string { return strings.TrimPrefix("/"+p, "//") }
		}},
		{Path, "trailing slash", "trailing slash", nil, func(s *sender) { s.path = func(p string) string { return p + "/" } }},
		{Path, "whole URL", "Leave out the scheme", nil, func(s *sender) {
			s.path = func(string) string { return "https://" + testHost + s.sent.path }
		}},

		{Key, "decoding", "decoded", nil, func(s *sender) { s.flipDecoding = true }},
		{Key, "trailing newline", "trailing newline", nil, func(s *sender) { s.key = func(k string) string { return k + "\n" } }},
		{Key, "trailing space", "trailing space", nil, func(s *sender) { s.key = func(k string) string { return k + " " } }},
		{Key, "key id", "in place of the secret", nil, func(s *sender) { s.secret = testKeyID }},
		{Key, "swapped", "swapped", nil, func(s *sender) { s.swapKey = true }},

		{LineEndings, "CRLF in the body", "with CRLF", sending(indented), signingBody(windows)},
		{LineEndings, "LF in the body", "with LF", sending(windows), signingBody(indented)},
		{LineEndings, "literal in the body", "backslash", sending(indented), inBody("\n", `\n`)},
		{LineEndings, "CRLF between", "joined with CRLF", nil, func(s *sender) { s.separator = strings.NewReplacer("\n", "\r\n").Replace }},
		{LineEndings, "literal between", "backslash", nil, func(s *sender) { s.separator = strings.NewReplacer("\n", `\n`).Replace }},

		{Charset, "Latin-1", "Latin-1", nil, inBody("ë", "\xeb", "€", "?")},
		{Charset, "Windows-1252", "Windows-1252", nil, inBody("ë", "\xeb", "€", "\x80")},
		{Charset, "question marks", "with ?", nil, inBody("ë", "?", "€", "?")},
		{Charset, "UTF-8 twice", "one more round", nil, inBody("ë", "Ã«", "€", "â\u0082¬")},
		{Charset, "UTF-8 twice on Windows", "one more round", nil, inBody("ë", "Ã«", "€", "â‚¬")},
		{Charset, "mark on the body", "byte-order mark", nil, func(s *sender) { s.signed.body = "\ufeff" + s.signed.body }},
		{Charset, "mark sent", "byte-order mark", sending("\ufeff{}"), signingBody("{}")},
		{Charset, "mark on the text", "byte-order mark", nil, func(s *sender) { s.text = func(text string) string { return "\ufeff" + text } }},

		{Output, "upper-case hex", "as upper-case hex", nil, encodedAs(func(b []byte) string { return fmt.Sprintf("%X", b) })},
		{Output, "hex", "as hex", nil, encodedAs(hex.EncodeToString)},
		{Output, "Base64", "as Base64;", nil, encodedAs(b64)},
		{Output, "Base64 of hex", "Base64 of the hex text", nil, encodedAs(func(b []byte) string { return b64([]byte(hex.EncodeToString(b))) })},
	}
	for i := range 3 {
		all = append(all, slip{Layout, fmt.Sprint("swapped ", i), "swapped", nil, func(s *sender) {
			s.parts = func(p []string) []string { p[i], p[3] = p[3], p[i]; return p }
		}})
	}
	for i := range 2 {
		all = append(all, slip{Layout, fmt.Sprint("left out ", i), "left out", nil, func(s *sender) {
			s.parts = func(p []string) []string { return slices.Delete(p, i, i+1) }
		}})
	}
	return all
}

func useMD5(s *sender) { s.bodyHash = md5.New }
