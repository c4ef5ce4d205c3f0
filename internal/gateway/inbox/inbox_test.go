package inbox_test

import (
	"crypto/hmac"
	"crypto/md5"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"sigpost/internal/gateway/inbox"
	"sigpost/internal/scheme/eval"
)

const payload = `{"result":"OK"}`

var noon = time.Date(2030, 5, 6, 12, 0, 0, 0, time.UTC)

func configFor(t *testing.T, name string) inbox.Config {
	t.Helper()
	scheme, err := eval.Builtin(name)
	if err != nil {
		t.Fatal(err)
	}
	return inbox.Config{
		Scheme: scheme,
		Params: eval.Params{Variables: map[string]eval.Text{"secret": eval.Secret("current-key"), "password": eval.Secret("unused")}},
		Now:    func() time.Time { return noon },
	}
}

// deliver posts the payload to a new inbox, and returns its event and answer.
func deliver(t *testing.T, config inbox.Config, target string, header http.Header) (inbox.Event, string) {
	t.Helper()
	events := make(chan inbox.Event, 1)
	config.OnEvent = func(e inbox.Event) { events <- e }
	server, err := inbox.Start(config)
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	if server.Exposed {
		t.Fatalf("the inbox listens on %s", server.URL)
	}
	request, _ := http.NewRequest(http.MethodPost, server.URL+target, strings.NewReader(payload))
	request.Header = header
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(response.Body)
	return <-events, fmt.Sprint(response.StatusCode, " ", string(body))
}

func ixopay(secret, bodyHash, target string) http.Header {
	date := noon.Format(http.TimeFormat)
	mac := hmac.New(sha512.New, []byte(secret))
	fmt.Fprintf(mac, "POST\n%s\napplication/json\n%s\n%s", bodyHash, date, target)
	return http.Header{"Content-Type": {"application/json"}, "Date": {date}, "X-Signature": {base64.StdEncoding.EncodeToString(mac.Sum(nil))}}
}

func sha512Of(body string) string { return fmt.Sprintf("%x", sha512.Sum512([]byte(body))) }

func TestCallbacksAreVerifiedAndAnswered(t *testing.T) {
	modern, legacy := sha512Of(payload), fmt.Sprintf("%x", md5.Sum([]byte(payload)))
	for _, tc := range []struct {
		secret, bodyHash string
		expires          time.Duration
		answer, line     string
	}{
		{"current-key", modern, 0, "200 OK", "POST /hook valid (body_hash=sha512)"},
		{"current-key", legacy, 0, "200 OK", "POST /hook valid (body_hash=md5)"},
		{"former-key", legacy, time.Second, "200 OK", "POST /hook valid (signed with the previous secret, body_hash=md5)"},
		{"former-key", modern, 0, "401 Unauthorized", "POST /hook: Not valid: it is signed with the previous secret, which expired"},
		{"a-guess", modern, time.Second, "401 Unauthorized", "POST /hook: Not valid. No known mistake"},
	} {
		config := configFor(t, "ixopay")
		config.Previous = inbox.Previous{Secret: eval.Secret("former-key"), Expires: noon.Add(tc.expires)}
		event, answer := deliver(t, config, "/hook?a=%2f", ixopay(tc.secret, tc.bodyHash, "/hook?a=%2f"))
		if answer != tc.answer || !strings.HasPrefix(event.String(), tc.line) || event.Previous != (tc.secret == "former-key") {
			t.Errorf("%+v: answered %q, with the event %q", tc, answer, event)
		}
		if !event.Time.Equal(noon) || event.Request.Body.Reveal() != payload {
			t.Errorf("the event has the time %v and the body %q", event.Time, event.Request.Body)
		}
	}
}

func TestTheDiagnosisGoesToTheEventOnly(t *testing.T) {
	event, answer := deliver(t, configFor(t, "ixopay"), "/hook", ixopay("current-key", sha512Of(payload+"\n"), "/hook"))
	if answer != "401 Unauthorized" || event.Report == nil || len(event.Report.Causes) == 0 || event.Report.Causes[0].Kind != "body" {
		t.Errorf("answered %q, with the report %v", answer, event.Report)
	}
}

func TestAPublicAddressUndoesATunnel(t *testing.T) {
	for _, tc := range []struct{ public, signed string }{
		{"", "/in?id=7"},
		{"/shop/hook", "/shop/hook?id=7"},
		{"/", "/?id=7"},
		{"/shop/hook?key=a/b", "/shop/hook?key=a/b"},
		{"https://shop.example", "/in?id=7"},
		{"https://shop.example/pay%2Fins", "/pay%2Fins?id=7"},
	} {
		config := configFor(t, "ixopay")
		config.Public = tc.public
		event, _ := deliver(t, config, "/in?id=7", ixopay("current-key", sha512Of(payload), tc.signed))
		if url := event.Request.URL.String(); !event.Valid || strings.HasPrefix(tc.public, "https") != strings.HasPrefix(url, "https://shop.example/") {
			t.Errorf("%q: verified as %s: %v", tc.public, url, event)
		}
	}
}

func TestASchemesToleranceHolds(t *testing.T) {
	for age, want := range map[time.Duration]string{time.Minute: "200 ", time.Hour: "401 Unauthorized"} {
		stamp := noon.Add(-age).Unix()
		mac := hmac.New(sha256.New, []byte("current-key"))
		fmt.Fprintf(mac, "%d.%s", stamp, payload)
		header := http.Header{"Stripe-Signature": {fmt.Sprintf("t=%d,v1=%x", stamp, mac.Sum(nil))}}
		if event, answer := deliver(t, configFor(t, "stripe-webhook"), "/", header); answer != want {
			t.Errorf("at %v old: answered %q, want %q: %v", age, answer, want, event)
		}
	}
}

func TestBadSettingsAreNamedAtTheStart(t *testing.T) {
	config := configFor(t, "ixopay")
	config.Public = "hook"
	if _, err := inbox.Start(config); err == nil || !strings.Contains(err.Error(), `"hook"`) {
		t.Errorf("a public address with no slash gave %v", err)
	}
	_, err := inbox.Start(inbox.Config{Scheme: config.Scheme})
	if _, missing := errors.AsType[*eval.MissingError](err); !missing {
		t.Errorf("no secret gave %v", err)
	}
	if _, err := inbox.Start(configFor(t, "cybersource-webhook")); err == nil || !strings.Contains(err.Error(), "Base64") {
		t.Errorf("a secret that is not Base64 gave %v", err)
	}
}
