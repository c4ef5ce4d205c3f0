package httpsign

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"sigpost/internal/exchange/wire/wiretest"
	"sigpost/signing"
)

const framedScheme = `
name: framed
title: Signs the framing too
tolerance: 1m
variables: {secret: {secret: true}}
steps:
  - {name: time, value: now | unix}
  - {name: canonical, value: "'{url} {header(\"Host\")} {header(\"Content-Length\")} {time} {nonce} {body}'"}
  - {name: signature, value: canonical | hmac_sha256(secret) | hex}
headers:
  - {name: X-Time, value: "{time}"}
  - {name: X-Nonce, value: "{nonce}"}
  - {name: X-Signature, value: "{signature}"}
`

var (
	start  = time.Unix(1700000000, 0)
	params = signing.Params{Variables: map[string]signing.Text{"secret": signing.Secret("0a0b")}}
)

func framed(t *testing.T) *signing.Scheme {
	t.Helper()
	scheme, err := signing.Parse([]byte(framedScheme))
	if err != nil {
		t.Fatal(err)
	}
	return scheme
}

func mac(key []byte, text string) []byte {
	h := hmac.New(sha256.New, key)
	h.Write([]byte(text))
	return h.Sum(nil)
}

// byHand signs as the scheme above does, without the engine.
func byHand(r *http.Request, origin, body string) string {
	_, host, _ := strings.Cut(origin, "://")
	parts := []string{origin + r.RequestURI, host, strconv.Itoa(len(body)), r.Header.Get("X-Time"), r.Header.Get("X-Nonce"), body}
	return hex.EncodeToString(mac([]byte("0a0b"), strings.Join(parts, " ")))
}

func incoming(nonce, body string) *http.Request {
	r := httptest.NewRequest(http.MethodPost, "/pay?a=%7e", strings.NewReader(body))
	r.Header.Set("X-Time", fmt.Sprint(start.Unix()))
	r.Header.Set("X-Nonce", nonce)
	r.Header.Set("X-Signature", byHand(r, "https://shop.example", body))
	return r
}

func statusOf(handler http.Handler, r *http.Request) int {
	answer := httptest.NewRecorder()
	handler.ServeHTTP(answer, r)
	return answer.Code
}

func post(client *http.Client, url, body string) error {
	request, err := http.NewRequest(http.MethodPost, url, strings.NewReader(body))
	if err != nil {
		return err
	}
	request.Header.Set("Idempotency-Key", "1")
	response, err := client.Do(request)
	if err != nil {
		return err
	}
	if len(request.Header) != 1 {
		err = fmt.Errorf("the caller's request was changed: %v", request.Header)
	}
	return errors.Join(err, response.Body.Close())
}

func TestTransportSignsWhatArrives(t *testing.T) {
	var nonces sync.Map
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		if r.Header.Get("X-Signature") != byHand(r, "http://"+r.Host, string(body)) {
			t.Errorf("the signature over %q is wrong", body)
		}
		if _, used := nonces.LoadOrStore(r.Header.Get("X-Nonce"), true); used {
			t.Error("a nonce was used twice")
		}
	}))
	defer server.Close()
	client := &http.Client{Transport: &Transport{Scheme: framed(t), Params: params, MaxBody: 10}}
	for _, body := range []string{"", "Zoë\r\n", "Zoë\r\n"} {
		if err := post(client, server.URL+"/a%2Fb?ref=Zoë", body); err != nil {
			t.Error(err)
		}
	}
	if err := post(client, server.URL, "eleven long"); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}

func TestTransportSignsNothingForAnotherOrigin(t *testing.T) {
	other := wiretest.Always(t, wiretest.Response("200 OK", ""))
	server := wiretest.Always(t, wiretest.Response("307 Moved", "", "Location: http://"+other.Host))
	client := &http.Client{Transport: &Transport{Scheme: framed(t), Params: params}}
	if err := post(client, "http://"+server.Host, "x"); !errors.Is(err, errOtherOrigin) || other.Connections() > 0 {
		t.Errorf("got %v, and the other origin had %d connections", err, other.Connections())
	}
}

func TestTransportSendsNothingTwice(t *testing.T) {
	for _, body := range []string{"", "x"} {
		var count atomic.Int32
		server := wiretest.Answer(t, func(string) string {
			if count.Add(1) == 2 {
				return ""
			}
			return wiretest.Response("200 OK", "")
		})
		client := &http.Client{Transport: &Transport{Scheme: framed(t), Params: params}}
		first := post(client, "http://"+server.Host, body)
		second := post(client, "http://"+server.Host, body)
		if first != nil || second == nil || count.Load() != 2 {
			t.Errorf("with the body %q: %v, %v, and %d requests", body, first, second, count.Load())
		}
	}
}

func TestSigningAgainRenewsAllButTheCallersOwn(t *testing.T) {
	for own, want := range map[string]string{"": "second", "mine": "mine"} {
		r, _ := http.NewRequest(http.MethodPost, "https://shop.example/pay", nil)
		if own != "" {
			r.Header.Set("X-Nonce", own)
		}
		for i, nonce := range []string{"first", "second"} {
			again := params
			again.Nonce = nonce
			again.Time = start.Add(time.Duration(i) * time.Hour)
			if _, err := framed(t).SignHTTP(r, []byte("x"), again); err != nil {
				t.Fatal(err)
			}
		}
		r.RequestURI = "/pay"
		renewed := r.Header.Get("X-Nonce") == want && r.Header.Get("X-Time") == "1700003600"
		if !renewed || r.Header.Get("X-Signature") != byHand(r, "https://shop.example", "x") {
			t.Errorf("got %v", r.Header)
		}
	}
}

func TestVerifier(t *testing.T) {
	now := start
	verifier := Verifier{Scheme: framed(t), Params: params, Origin: "https://shop.example", MaxBody: 10}
	verifier.Now = func() time.Time { return now }
	verifier.Memory = newLocalMemory(3, verifier.Now)
	down := true
	handler := verifier.Wrap(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if From(r).Nonce == "retried" && down {
			down = false
			w.WriteHeader(http.StatusBadGateway)
		}
	}))
	altered := incoming("b", "x")
	altered.Body = io.NopCloser(strings.NewReader("y"))
	for i, step := range []struct {
		request *http.Request
		want    int
	}{
		{incoming("a", "x"), 200},
		{incoming("a", "x"), 409},
		{altered, 401},
		{incoming("b", "x"), 200},
		{incoming("c", "eleven long"), 413},
		{incoming("retried", "x"), 502},
		{incoming("retried", "x"), 200},
		{incoming("retried", "x"), 409},
		{incoming("no room", "x"), 503},
	} {
		if got := statusOf(handler, step.request); got != step.want {
			t.Errorf("request %d got %d, want %d", i+1, got, step.want)
		}
	}
	now = start.Add(time.Hour)
	if got := statusOf(handler, incoming("a", "x")); got != 401 {
		t.Errorf("a replay that is too old to be remembered got %d", got)
	}
	verifier.Params.Variables = nil
	if got := statusOf(verifier.Wrap(handler), incoming("a", "x")); got != 500 {
		t.Errorf("with no secret, got %d", got)
	}
}

func TestOfConcurrentCopiesOneIsHandled(t *testing.T) {
	var handled atomic.Int32
	verifier := Verifier{Scheme: framed(t), Params: params, Origin: "https://shop.example", Now: func() time.Time { return start }}
	handler := verifier.Wrap(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { handled.Add(1) }))
	var copies sync.WaitGroup
	for range 20 {
		copies.Go(func() { statusOf(handler, incoming("a", "x")) })
	}
	copies.Wait()
	if handled.Load() != 1 {
		t.Errorf("%d were handled", handled.Load())
	}
}

func TestABatchIsAReplayOnlyIfEveryItemIs(t *testing.T) {
	scheme, err := signing.Builtin("adyen-notification")
	if err != nil {
		t.Fatal(err)
	}
	item := func(reference string) string {
		signature := base64.StdEncoding.EncodeToString(mac([]byte{10, 11}, reference+":::::::"))
		return `{"NotificationRequestItem":{"pspReference":"` + reference + `","additionalData":{"hmacSignature":"` + signature + `"}}}`
	}
	handler := Verifier{Scheme: scheme, Params: params}.Wrap(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	for _, step := range []struct {
		items string
		want  int
	}{
		{item("A"), 200},
		{" " + item("A"), 409},
		{item("A") + "," + item("B"), 200},
		{item("B") + "," + item("A"), 409},
	} {
		body := strings.NewReader(`{"notificationItems":[` + step.items + `]}`)
		if got := statusOf(handler, httptest.NewRequest(http.MethodPost, "/", body)); got != step.want {
			t.Errorf("%s got %d, want %d", step.items, got, step.want)
		}
	}
}
