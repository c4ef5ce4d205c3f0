//go:build outside

package sdks

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"reflect"
	"strings"
	"testing"
	"time"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/vendors"
)

const offlineCases = 25

// marker is in a signed part of every plain body, for a test to alter.
const marker = "7654321"

type message struct {
	Method  string            `json:"method"`
	URL     string            `json:"url"`
	Headers map[string]string `json:"headers"`
	Body    string            `json:"body"`
}

func (m message) request() eval.Request {
	request := eval.Request{Method: m.Method, URL: eval.Plain(m.URL), Body: eval.Plain(m.Body)}
	for name, value := range m.Headers {
		request.Headers = append(request.Headers, eval.Header{Name: name, Value: eval.Plain(value)})
	}
	return request
}

func messageOf(request eval.Request) message {
	m := message{Method: request.Method, URL: request.URL.Reveal(), Headers: map[string]string{}, Body: request.Body.Reveal()}
	for _, h := range request.Headers {
		m.Headers[h.Name] = h.Value.Reveal()
	}
	return m
}

// altered changes the marker, or else a character inside the longest JSON string.
func (m message) altered() message {
	if strings.Contains(m.Body, marker) {
		at := strings.LastIndex(m.Body, marker)
		m.Body = m.Body[:at] + "8" + m.Body[at+1:]
		return m
	}
	longest := ""
	for piece := range strings.SplitSeq(m.Body, `"`) {
		if len(piece) > len(longest) {
			longest = piece
		}
	}
	at := strings.Index(m.Body, longest) + len(longest) - 10
	other := "A"
	if m.Body[at] == 'A' {
		other = "B"
	}
	m.Body = m.Body[:at] + other + m.Body[at+1:]
	return m
}

type object = map[string]any

func plainBody(p payment, _ int) object {
	return object{"amount": p.Amount, "note": p.Text, "order": marker}
}

func adyenBody(p payment, i int) object {
	var items []object
	for n := range 1 + i%3 {
		items = append(items, object{"NotificationRequestItem": object{
			"amount":              object{"value": 100*i + n, "currency": "EUR"},
			"pspReference":        marker,
			"merchantAccountCode": "Shop",
			"merchantReference":   p.Text,
			"eventCode":           "AUTHORISATION",
			"success":             "true",
		}})
	}
	return object{"live": "false", "notificationItems": items}
}

// redsysBody has orders of every length, since the key's padding depends on it.
func redsysBody(p payment, i int) object {
	return object{"DS_MERCHANT_ORDER": "1234" + strings.Repeat("a", i%9), "DS_MERCHANT_PRODUCTDESCRIPTION": p.Text + marker}
}

func visaFieldBody(p payment, i int) object {
	return object{"locale": "en_US", "encPaymentInstrument": plainBody(p, i)}
}

// library is an entry of testdata/offline.js.
type library struct {
	scheme string
	body   func(payment, int) object
	// signs is false for a library that only reads.
	signs    bool
	callback bool
	query    bool
	options  map[string]string
	// without lists the inputs that are left out.
	without []string
}

func TestOutsideLibrariesAgreeOffline(t *testing.T) {
	for _, l := range []library{
		{scheme: "mastercard-oauth1", body: plainBody, signs: true, query: true},
		{scheme: "mastercard-jwe", body: plainBody, signs: true, without: []string{"consumer_key"}},
		{scheme: "adyen-notification", body: adyenBody, signs: true},
		{scheme: "worldline", body: plainBody, callback: true},
		{scheme: "standard-webhooks", body: plainBody, signs: true},
		{scheme: "truelayer", body: plainBody, signs: true},
		{scheme: "rfc9421", body: plainBody, signs: true, query: true, options: map[string]string{"alg": "rsa-v1_5-sha256"}},
		{scheme: "redsys", body: redsysBody, signs: true},
		{scheme: "visa-mle", body: plainBody, signs: true, without: []string{"api_key", "secret"}},
		{scheme: "visa-fle", body: visaFieldBody},
		{scheme: "cybersource-mle", body: plainBody, query: true},
		{scheme: "uk-open-banking", body: plainBody, signs: true},
	} {
		t.Run(l.scheme, func(t *testing.T) {
			t.Parallel()
			l.agree(t)
		})
	}
}

func (l library) cases(t *testing.T) []message {
	var cases []message
	for i, p := range payments(offlineCases) {
		m := message{
			Method:  []string{"POST", "PUT", "PATCH"}[i%3],
			URL:     fmt.Sprintf("https://api.example.com/v1/payments/%d", i),
			Headers: map[string]string{"Content-Type": "application/json", "Idempotency-Key": p.Amount},
			Body:    toJSON(t, l.body(p, i)),
		}
		if l.query {
			m.URL += "?z=" + p.Amount + "&note=" + strings.ReplaceAll(url.QueryEscape(p.Text), "+", "%20") + "&a=2&a=1"
		}
		cases = append(cases, m)
	}
	return cases
}

func (l library) agree(t *testing.T) {
	scheme := builtin(t, l.scheme)
	variables := vendors.GatewayValues(scheme)
	for _, name := range l.without {
		delete(variables, name)
	}
	params := eval.Params{Variables: texts(variables), Options: l.options, Time: time.Now(), Callback: l.callback}
	cases := l.cases(t)
	var ours []message
	for _, m := range cases {
		params.Nonce, _ = scheme.Nonce(rand.Reader) // that reader never fails
		signed, err := scheme.Sign(m.request(), params)
		if err != nil {
			t.Fatal(err)
		}
		ours = append(ours, messageOf(signed.Request), messageOf(signed.Request).altered())
	}
	var theirs struct {
		Signed []message
		Read   []struct{ Body, Refusal string }
	}
	node(t, "offline.js", object{"scheme": l.scheme, "variables": variables, "cases": cases, "ours": ours}, &theirs)
	if len(theirs.Read) != len(ours) || l.signs != (len(theirs.Signed) == len(cases)) {
		t.Fatalf("the library read %d and signed %d of %d", len(theirs.Read), len(theirs.Signed), len(cases))
	}

	for i, m := range cases {
		whole, altered := theirs.Read[2*i], theirs.Read[2*i+1]
		if whole.Refusal != "" || !sameJSON(whole.Body, m.Body) && !sameJSON(whole.Body, ours[2*i].Body) {
			t.Errorf("the library read %+v as %+v", ours[2*i], whole)
		}
		if altered.Refusal == "" {
			t.Errorf("the library took the altered %+v", ours[2*i+1])
		}
	}
	params.Time = time.Now()
	params.Nonce = ""
	for i, m := range theirs.Signed {
		verified, err := scheme.Verify(m.request(), params)
		if !accepted(err) {
			t.Fatalf("sigpost refused %+v: %v", m, err)
		}
		if opened := verified.Opened; (opened.Encrypted || opened.Wrapped) && !sameJSON(opened.Body.Reveal(), cases[i].Body) {
			t.Errorf("sigpost opened %s as %s", cases[i].Body, opened.Body.Reveal())
		}
		if _, err := scheme.Verify(m.altered().request(), params); accepted(err) {
			t.Errorf("sigpost took the altered %+v", m.altered())
		}
	}
}

func accepted(err error) bool { return err == nil || errors.Is(err, eval.ErrOnlyEncrypted) }

func sameJSON(a, b string) bool {
	var first, second any
	return json.Unmarshal([]byte(a), &first) == nil && json.Unmarshal([]byte(b), &second) == nil && reflect.DeepEqual(first, second)
}
