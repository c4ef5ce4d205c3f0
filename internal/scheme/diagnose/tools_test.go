package diagnose

import (
	"crypto/sha512"
	"encoding/hex"
	"slices"
	"strings"
	"testing"
	"time"

	"sigpost/internal/scheme/eval"
)

func unsigned() eval.Request {
	m := newSender("").sent
	r := eval.Request{Method: m.method, URL: eval.Plain("https://" + testHost + withQuery(m.path, m.query)), Body: eval.Plain(m.body)}
	setHeader(&r, "Content-Type", testType)
	setHeader(&r, "X-GCS-Note", "1")
	return r
}

func sign(t *testing.T, name string) *eval.Signed {
	t.Helper()
	signed, err := builtin(t, name).Sign(unsigned(), testParams())
	if err != nil {
		t.Fatal(err)
	}
	return signed
}

func TestBreakagesAreOnlyThoseThatMatter(t *testing.T) {
	titles := func(name string, earlier *eval.Signed) (list []string) {
		params := testParams()
		params.Tolerance = 0
		for _, b := range Breakages(builtin(t, name), unsigned(), params, earlier) {
			list = append(list, b.Title)
		}
		return list
	}
	// Worldpay ignores whitespace, and has no lines, Unix time or tolerance.
	want := []string{
		"Change the body after signing", "Sign the path without its first segment", "Leave the query out of the signature",
		"Base64-encode the secret", "Write the signature in upper-case hex", "Replay the last nonce",
	}
	if got := titles("worldpay-tms", sign(t, "worldpay-tms")); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	if got := titles("tokenpay", sign(t, "tokenpay")); slices.Contains(got, "Replay the last nonce") {
		t.Errorf("with no nonce: %q", got)
	}
}

func TestReplayKeepsTheNonce(t *testing.T) {
	params := testParams()
	params.Nonce = "fresh"
	list := Breakages(builtin(t, "worldpay-tms"), unsigned(), params, sign(t, "worldpay-tms"))
	signed, err := list[len(list)-1].Sign(unsigned(), params)
	if err != nil {
		t.Fatal(err)
	}
	if nonce, _ := signed.Request.Header("nonce"); nonce.Reveal() != testNonce {
		t.Errorf("the nonce is %q", nonce)
	}
}

func TestCompare(t *testing.T) {
	trace := sign(t, "tokenpay").Trace
	ours := trace.Canonical().Reveal()
	d := Compare(strings.Replace(ours, "/vdp", "/api", 1), trace, nil)
	if d.Same || d.Offset != 6 || d.Line != 2 || d.Column != 2 || d.Part != "path" || d.Before != "POST\n/" || !strings.HasPrefix(d.Theirs, "api/") {
		t.Errorf("%#v", d)
	}
	for theirs, want := range map[string]string{
		ours:                                   "the same",
		ours + "\n":                            "final newline",
		ours[:10]:                              "ends early",
		"":                                     "byte 1 (line 1, column 1)",
		strings.ToLower(ours):                  "wrong case",
		strings.ReplaceAll(ours, "\n", "\r\n"): "CRLF",
		`"` + strings.ReplaceAll(ours, "\n", `\n`) + "\"\n": "the same as the step \"canonical string\", byte for byte. Look at the key and at what is done next.\nThe quotes and escapes were undone",
	} {
		wantText(t, Compare(theirs, trace, nil).String(), strings.Replace(want, "canonical string", d.Step, 1))
	}
	if d := Compare("x", nil, nil); d.Same {
		t.Errorf("with no trace: %#v", d)
	}
}

func TestComparePicksTheClosestStep(t *testing.T) {
	trace := sign(t, "worldpay-tms").Trace
	for _, step := range trace[:4] {
		text := step.Value.Reveal()
		if d := Compare(text[:len(text)-1]+"!", trace, nil); d.Same || d.Step != step.Title {
			t.Errorf("want %s, got %#v", step.Title, d)
		}
	}
}

func TestCompareShowsNoSecret(t *testing.T) {
	trace := sign(t, "worldpay-tms").Trace
	raw := trace[0].Value.Reveal()
	nearly := testSecret[:20] + "X" + testSecret[21:]
	for _, theirs := range []string{
		strings.Replace(raw, testSecret, nearly, 1),
		strings.Replace(strings.Replace(raw, testSecret, nearly, 1), "shop", "shoe", 1),
		strings.TrimPrefix(raw, "shop|"),
		strings.Replace(raw, "|2025", "|2024", 1),
		raw + testSecret,
	} {
		d := Compare(theirs, trace, nil)
		shown := strings.ToLower(d.String())
		for at := 0; at+4 <= len(testSecret); at++ {
			if strings.Contains(shown, strings.ToLower(testSecret[at:at+4])) {
				t.Fatalf("a piece of the secret is in:\n%s", d)
			}
		}
		if d.Same || d.Part == "shared key" && d.Offset != len("shop|") {
			t.Errorf("%#v", d)
		}
	}
}

func TestExplainRefusal(t *testing.T) {
	for _, c := range []struct {
		scheme     string
		status     int
		body, want string
	}{
		{"visa-xpay", 401, `{"responseStatus":{"code":"9159"}}`, "9159: The token does not match."},
		{"visa-xpay", 401, `{"id":"191590","code":"9201"}`, "9201: The API key"},
		{"visa-xpay", 200, `{"amount":9159}`, ""},
		{"visa-xpay", 500, ``, ""},
		{"tokenpay", 403, `{"error":{"code":"IP_NOT_WHITELISTED"}}`, "IP_NOT_WHITELISTED: The key is pinned"},
		{"ixopay", 401, `{"errorCode":1004}`, "1004: The signature is invalid."},
		{"ixopay", 401, `{"errorCode":10045}`, "The request was not authenticated."},
	} {
		if got := ExplainRefusal(builtin(t, c.scheme), c.status, c.body); !strings.HasPrefix(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s %s: got %q", c.scheme, c.body, got)
		}
	}
}

func TestClockDrift(t *testing.T) {
	for by, want := range map[time.Duration]string{
		time.Second:       "",
		90 * time.Second:  "This computer's clock is 1m30s ahead of the server's, within the 8m that Visa allows.",
		-10 * time.Minute: "This computer's clock is 10m behind the server's, and Visa allows 8m. Set the clock.",
	} {
		drift, known := ClockDrift("Fri, 14 Mar 2025 09:26:53 GMT", now.Add(by))
		if got := drift.Explain(builtin(t, "visa-xpay")); !known || got != want {
			t.Errorf("%s: got %q", by, got)
		}
	}
	if _, known := ClockDrift("", now); known {
		t.Error("no date gave a drift")
	}
}

func TestCheckResponse(t *testing.T) {
	s := newSender("ixopay")
	const body = `{"success":true}`
	text := strings.Join([]string{"POST", hex.EncodeToString(sum(sha512.New, body)), "application/json", s.sent.date(), withQuery(s.sent.path, s.sent.query)}, "\n")
	var response eval.Request
	setHeader(&response, "Content-Type", "application/json")
	setHeader(&response, "Date", s.sent.date())
	if got := CheckResponse(s.input(t), response.Headers, body); got != NotChecked {
		t.Errorf("with no signature: %q", got)
	}
	setHeader(&response, "X-Signature", s.mac(sha512.New, testSecret, text, b64))
	for body, want := range map[string]ResponseCheck{body: Verified, body + " ": NotVerified} {
		if got := CheckResponse(s.input(t), response.Headers, body); got != want {
			t.Errorf("%q: got %q", body, got)
		}
	}
}

// FuzzRun sends a stranger's bytes through every scheme's search.
func FuzzRun(f *testing.F) {
	f.Add(uint8(0), "/a/b?x=%zz&&=", `{"a":[1.50,"\`, uint8(0), "")
	f.Add(uint8(9), "/?", "\xff\r\n<a>", uint8(3), "xv2:99999999999999999:0")
	all := examples(f)
	f.Fuzz(func(t *testing.T, which uint8, target, body string, header uint8, value string) {
		e := all[int(which)%len(all)]
		request := e.signed
		request.URL = eval.Plain("https://" + testHost + "/" + target)
		request.Body = eval.Plain(body)
		request.Headers = append(slices.Clone(request.Headers), eval.Header{Name: "X-Other"})
		request.Headers[int(header)%len(request.Headers)].Value = eval.Plain(value)
		r, err := Run(t.Context(), Input{Scheme: e.scheme, Request: request, Params: e.params, Canonical: body})
		if err == nil && (r.String() == "" || r.Valid != (r.Verdict == Valid)) {
			t.Errorf("%s: %+v", e.name, *r)
		}
	})
}
