//go:build unix

package e2e

import (
	"crypto/hmac"
	"crypto/sha512"
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"
)

func TestVerifyAndCompare(t *testing.T) {
	const at, body = "1704164645", `{"amount":"10.00"}`
	s := newUser(t).serve(nil).openTill("tokenpay", "method: POST\nbody: x", "--time", "2024-01-02T03:04:05Z")
	raw := func(timestamp, canonical string) string {
		return fmt.Sprintf("POST /v1/pay HTTP/1.1\r\nHost: pay.test\r\nAuthorization: Bearer tp_test_till0451\r\nX-TokenPay-Timestamp: %s\r\nX-TokenPay-Signature: %s\r\n\r\n%s",
			timestamp, tillHMAC(tillSecret, canonical), body)
	}
	right, shortPath := tillCanonical("/v1/pay", at, body), tillCanonical("/pay", at, body)
	s.do("verify").sees("Paste a request above").paste("hello").sees("✗")
	s.paste(raw(at, right)).sees("✓ Valid").gone("✗")
	s.paste(raw("1704160000", tillCanonical("/v1/pay", "1704160000", body))).sees("✗ time", "has expired")
	s.paste(fmt.Sprintf("curl https://pay.test/v1/pay \\\n -H 'Authorization: Bearer tp_test_till0451' -H 'X-TokenPay-Timestamp: %s' \\\n -H 'X-TokenPay-Signature: %s' \\\n -d '%s'",
		at, tillHMAC(tillSecret, shortPath), body)).sees("✗ path", "- /v1/pay↵", "+ /pay↵").picture("verify")

	s.press("tab").sees("Compared with their request").paste(shortPath).sees("expected", "theirs", "^", "path").picture("compare")
	s.paste(right).sees("✓").gone("✗")
	s.press("tab", "ctrl+x", "esc").do("compare").sees("Compared with the request in the editor", "✗", "byte 25")
}

// callsBack posts a Stripe event, and returns the status of the answer.
func (u *user) callsBack(url, secret, body string) int {
	u.t.Helper()
	now := strconv.FormatInt(time.Now().Unix(), 10)
	return u.posts(url, http.Header{"Stripe-Signature": {"t=" + now + ",v1=" + tillHMAC(secret, now+"."+body)}}, body)
}

func (u *user) posts(url string, header http.Header, body string) int {
	u.t.Helper()
	request, err := http.NewRequestWithContext(u.t.Context(), http.MethodPost, url, strings.NewReader(body))
	u.must(err)
	request.Header = header
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request)
	u.must(err)
	_, _ = io.Copy(io.Discard, response.Body)
	u.must(response.Body.Close())
	return response.StatusCode
}

func TestInboxJudgesCallbacksAcrossARotation(t *testing.T) {
	u := newUser(t).serve(nil).collection("signing: {scheme: stripe-webhook}\nsecrets: [secret]").user
	u.write("hook.yaml", "name: Hook\nmethod: POST\nurl: '{{base_url}}/hook'\n")
	s := u.open().sees("to enter secret").press("ctrl+r").keepsForThisRun("old-secret-1")
	s.press("alt+i").sees("Press l to listen").press("l", "ctrl+u").answer("127.0.0.1:0").press("enter")
	url := s.captures(`listening on (http://[\d.:]+) `)
	answers := func(want int, path, secret string) {
		t.Helper()
		if got := u.callsBack(url+path, secret, `{"id":"evt_1"}`); got != want {
			t.Fatalf("%s was answered with %d", path, got)
		}
	}
	answers(http.StatusOK, "/first", "old-secret-1")
	s.sees("✓ POST /first", "The signature is valid", "evt_1")
	answers(http.StatusUnauthorized, "/second", "old-secret-1\n")
	s.sees("✗ POST /second", "✗ key").picture("inbox")

	s.press("esc", "ctrl+g").sees("secret").press("enter", "r").answer("new-secret-2").sees("Rotated")
	s.press("esc", "alt+i").sees("listening on " + url)
	answers(http.StatusOK, "/third", "old-secret-1")
	s.sees("✓ POST /third", "previous").press("esc").gone("Inbox")
	answers(http.StatusOK, "/fourth", "new-secret-2")
	s.sees("A callback arrived with a valid signature").press("alt+i").sees("✓ POST /fourth").press("x").sees("Inbox").gone("listening")
}

func TestInboxOfTheDemoGetsTheDebitsCallback(t *testing.T) {
	s := newUser(t).open("demo").sees("Create payment").press("ctrl+o").answer("ixopay debit").press("ctrl+r")
	s.sees("The response's signature is verified").press("alt+i").sees("✓ POST /callbacks/ixopay", "The signature is valid")
}

// ixopayCallback returns the headers of a callback to /hook whose body is {}.
func ixopayCallback(secret string) http.Header {
	date := time.Now().UTC().Format(http.TimeFormat)
	mac := hmac.New(sha512.New, []byte(secret))
	fmt.Fprintf(mac, "POST\n%x\napplication/json\n%s\n/hook", sha512.Sum512([]byte("{}")), date)
	return http.Header{
		"Content-Type": {"application/json"},
		"Date":         {date},
		"X-Signature":  {base64.StdEncoding.EncodeToString(mac.Sum(nil))},
	}
}

func newIXOPAYUser(t *testing.T) *user {
	u := newUser(t).serve(nil).collection("signing: {scheme: ixopay}\nvariables: {username: shop}\nsecrets: [password, secret]").user
	u.write("debit.yaml", "name: Debit\nmethod: POST\nurl: '{{base_url}}/debit'\n")
	return u
}

func TestInboxKeepsTheOldPasswordApartFromTheOldSecret(t *testing.T) {
	s := newIXOPAYUser(t).open().sees("Debit").press("ctrl+r").keepsForThisRun("old-password")
	s.sees("enter confirm").answer("old-secret").sees("For this run only").press("r").sees("secrets in memory")
	s.press("ctrl+g").sees("password").press("enter", "r").answer("new-password").sees("Rotated").press("esc")
	s.press("ctrl+g").sees("secret").press("down", "enter", "r").answer("new-secret").sees("Rotated").press("esc")
	s.press("alt+i").sees("Press l to listen").press("l", "ctrl+u").answer("127.0.0.1:0").press("enter")
	url := s.captures(`listening on (http://[\d.:]+) `)
	for secret, want := range map[string]int{"new-secret": 200, "old-secret": 200, "old-password": 401} {
		if got := s.posts(url+"/hook", ixopayCallback(secret), "{}"); got != want {
			t.Errorf("signed with %s: answered %d, want %d", secret, got, want)
		}
	}
}

func TestPasteIsVerifiedAsACallback(t *testing.T) {
	var headers strings.Builder
	_ = ixopayCallback("old-secret").Write(&headers)
	u := newIXOPAYUser(t)
	u.env = append(u.env, "SIGPOST_VAR_PASSWORD=password", "SIGPOST_VAR_SECRET=old-secret")
	s := u.open().sees("Debit").do("verify").sees("Paste a request above")
	s.paste("POST /hook HTTP/1.1\r\nHost: shop.test\r\n" + headers.String() + "\r\n{}").sees("no Authorization")
	s.press("alt+c").sees("✓ Valid")
}

func TestLoggedRequestFillsTheComposer(t *testing.T) {
	u := newUser(t).serve(nil).collection("").user
	const log = "12:00:01 INFO --> PUT https://pay.test/v1/orders/7\n12:00:01 INFO X-Trace: abc\n12:00:01 INFO \n12:00:02 INFO {\"total\":5}\n12:00:02 INFO --> END PUT\n"
	u.open().sees("Shop").paste(log).sees("PUT 7").press("enter").sees("Filled in from a log", "pay.test/v1/orders/7", `{"total":5}`)
}
