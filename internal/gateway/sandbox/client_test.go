package sandbox_test

import (
	"bufio"
	"crypto/hmac"
	"crypto/md5"
	"crypto/rand"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"hash"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"sigpost/internal/gateway/sandbox"
	"sigpost/internal/scheme/eval"
)

// The requests here are signed with plain crypto code, never with the engine.

var noon = time.Date(2030, 5, 6, 12, 0, 0, 0, time.UTC)

type request struct {
	method, target, body string
	host                 string
	at                   time.Time
	headers              map[string]string
}

// signer signs as one vendor does, with credentials by the scheme's input names.
type signer func(r *request, with map[string]string)

var signers = map[string]signer{
	"tokenpay": signTokenPay, "visa-xpay": signVisa, "cybersource": signCybersource,
	"cybersource-jwt": signJWT, "worldpay-tms": signWorldpay, "ixopay": signIxopay,
}

func mac(h func() hash.Hash, key, text string) []byte {
	m := hmac.New(h, []byte(key))
	m.Write([]byte(text))
	return m.Sum(nil)
}

func sum256(text string) []byte {
	sum := sha256.Sum256([]byte(text))
	return sum[:]
}

var b64 = base64.StdEncoding.EncodeToString

func decoded(secret string) string {
	key, _ := base64.StdEncoding.DecodeString(secret)
	return string(key)
}

func signTokenPay(r *request, with map[string]string) {
	stamp := fmt.Sprint(r.at.Unix())
	r.headers["Authorization"] = "Bearer " + with["api_key"]
	r.headers["X-TokenPay-Timestamp"] = stamp
	text := fmt.Sprintf("%s\n%s\n%s\n%x", r.method, r.target, stamp, sum256(r.body))
	r.headers["X-TokenPay-Signature"] = hex.EncodeToString(mac(sha256.New, with["secret"], text))
}

func signVisa(r *request, with map[string]string) {
	resource, query := strings.SplitN(r.target, "/", 3)[2], "apikey="+with["api_key"]
	r.target += "?" + query
	stamp := fmt.Sprint(r.at.Unix())
	r.headers["x-pay-token"] = fmt.Sprintf("xv2:%s:%x", stamp, mac(sha256.New, with["secret"], stamp+resource+query+r.body))
}

func signCybersource(r *request, with map[string]string) {
	r.headers["Date"], r.headers["v-c-merchant-id"] = r.at.Format(http.TimeFormat), with["merchant_id"]
	names := "host date request-target"
	text := fmt.Sprintf("host: %s\ndate: %s\nrequest-target: %s %s", r.host, r.headers["Date"], strings.ToLower(r.method), r.target)
	if r.method == http.MethodPost {
		r.headers["Digest"] = "SHA-256=" + b64(sum256(r.body))
		names, text = names+" digest", text+"\ndigest: "+r.headers["Digest"]
	}
	signature := mac(sha256.New, decoded(with["secret"]), text+"\nv-c-merchant-id: "+with["merchant_id"])
	r.headers["Signature"] = fmt.Sprintf(`keyid=%q, algorithm="HmacSHA256", headers="%s v-c-merchant-id", signature=%q`, with["key_id"], names, b64(signature))
}

func signJWT(r *request, with map[string]string) {
	claims := map[string]any{
		"iat": r.at.Unix(), "exp": r.at.Unix() + 120, "request-host": r.host, "request-resource-path": r.target,
		"request-method": strings.ToLower(r.method), "iss": with["merchant_id"], "jti": rand.Text(),
		"v-c-jwt-version": "2", "v-c-merchant-id": with["merchant_id"],
	}
	if r.method == http.MethodPost {
		claims["digest"], claims["digestAlgorithm"] = b64(sum256(r.body)), "SHA-256"
	}
	payload, _ := json.Marshal(claims)
	encode := base64.RawURLEncoding.EncodeToString
	text := encode(fmt.Appendf(nil, `{"alg":"HS256","typ":"JWT","kid":%q}`, with["key_id"])) + "." + encode(payload)
	r.headers["Authorization"] = "Bearer " + text + "." + encode(mac(sha256.New, decoded(with["secret"]), text))
}

func signWorldpay(r *request, with map[string]string) {
	stamp, nonce := r.at.Format(time.RFC3339), rand.Text()
	raw := strings.Join([]string{with["merchant_id"], with["secret"], stamp, nonce, r.target[1:], r.method, r.body}, "|")
	r.headers["timeStamp"], r.headers["nonce"], r.headers["apiMerchantIdentifier"] = stamp, nonce, with["merchant_id"]
	r.headers["signature"] = hex.EncodeToString(sum256(b64([]byte(strings.Join(strings.Fields(strings.ToUpper(raw)), "")))))
}

func ixopaySignature(secret, bodyHash, method, body, contentType, date, target string) string {
	sum := fmt.Sprintf("%x", sha512.Sum512([]byte(body)))
	if bodyHash == "md5" {
		sum = fmt.Sprintf("%x", md5.Sum([]byte(body)))
	}
	return b64(mac(sha512.New, secret, strings.Join([]string{method, sum, contentType, date, target}, "\n")))
}

func signIxopay(r *request, with map[string]string) {
	r.headers["Authorization"] = "Basic " + b64([]byte(with["username"]+":"+with["password"]))
	r.headers["Date"], r.headers["Content-Type"] = r.at.Format(http.TimeFormat), "application/json"
	r.headers["X-Signature"] = ixopaySignature(with["secret"], with["body_hash"], r.method, r.body, "application/json", r.headers["Date"], r.target)
}

// client talks to a sandbox whose clock stands at noon, unless the test has its own.
type client struct {
	t      testing.TB
	host   string
	events chan sandbox.Event
}

func start(t testing.TB, config sandbox.Config) *client {
	t.Helper()
	c := &client{t: t, events: make(chan sandbox.Event, 1000)}
	if config.Now == nil {
		config.Now = func() time.Time { return noon }
	}
	if config.OnEvent == nil {
		config.OnEvent = func(e sandbox.Event) { c.events <- e }
	}
	server, err := sandbox.Start(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(server.Close)
	c.host = strings.TrimPrefix(server.URL, "http://")
	return c
}

func (c *client) request(method, target, body string) *request {
	return &request{method: method, target: target, body: body, host: c.host, at: noon, headers: map[string]string{}}
}

// signed signs with the demo credentials, changed by pairs of name and value.
func (c *client) signed(scheme, method, target, body string, changes ...string) *request {
	r, with := c.request(method, target, body), sandbox.Credentials(scheme)
	for i := 0; i < len(changes); i += 2 {
		with[changes[i]] = changes[i+1]
	}
	signers[scheme](r, with)
	return r
}

func (r *request) raw() string {
	text := fmt.Sprintf("%s %s HTTP/1.1\r\nHost: %s\r\nContent-Length: %d\r\n", r.method, r.target, r.host, len(r.body))
	for name, value := range r.headers {
		text += name + ": " + value + "\r\n"
	}
	return text + "\r\n" + r.body
}

type response struct {
	status int
	header http.Header
	body   string
}

func (r response) diagnosis() string { return r.header.Get(sandbox.DiagnosisHeader) }

// field follows a dotted path into the JSON body.
func (r response) field(path string) string {
	var value any
	_ = json.Unmarshal([]byte(r.body), &value)
	for name := range strings.SplitSeq(path, ".") {
		object, _ := value.(map[string]any)
		value = object[name]
	}
	return fmt.Sprint(value)
}

// send writes a request's exact bytes, and checks what every response must have.
func (c *client) send(r *request) response {
	conn, err := net.Dial("tcp", c.host)
	if err != nil {
		c.t.Error(err)
		return response{}
	}
	defer conn.Close()
	go func() { _, _ = io.WriteString(conn, r.raw()) }() // the answer may come first
	answer, err := http.ReadResponse(bufio.NewReader(conn), &http.Request{Method: r.method})
	if err != nil {
		c.t.Error(err)
		return response{}
	}
	defer answer.Body.Close()
	body, _ := io.ReadAll(answer.Body)
	got := response{answer.StatusCode, answer.Header, string(body)}
	if got.header.Get(sandbox.SimulationHeader) == "" || got.header.Get("Date") == "" || (got.status >= 400) != (got.diagnosis() != "") {
		c.t.Errorf("%s %s: status %d came with the headers %v", r.method, r.target, got.status, got.header)
	}
	return got
}

// expect sends a request, and checks its status and pairs of field and value.
func (c *client) expect(r *request, status int, fields ...string) response {
	c.t.Helper()
	got := c.send(r)
	if got.status != status {
		c.t.Errorf("%s %s: status %d, want %d\n%s\n%s", r.method, r.target, got.status, status, got.body, got.diagnosis())
	}
	for i := 0; i < len(fields); i += 2 {
		if value := got.field(fields[i]); value != fields[i+1] {
			c.t.Errorf("%s %s: %s is %q, want %q", r.method, r.target, fields[i], value, fields[i+1])
		}
	}
	return got
}

func builtin(t testing.TB, name string) *eval.Scheme {
	t.Helper()
	scheme, err := eval.Builtin(name)
	if err != nil {
		t.Fatal(err)
	}
	return scheme
}

func wantText(t testing.TB, got, want string) {
	t.Helper()
	if !strings.Contains(got, want) {
		t.Errorf("%q does not say %q", got, want)
	}
}
