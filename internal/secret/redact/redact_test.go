package redact

import (
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"html"
	"math/rand/v2"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"

	"sigpost/internal/secret/taint"
)

// starred writes masks as "*", to keep expectations readable.
func starred(text string) string { return strings.ReplaceAll(text, taint.Mask, "*") }

func b64(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }

func jsonEscape(text string) string {
	quoted, _ := json.Marshal(text)
	return string(quoted[1 : len(quoted)-1])
}

func eachRune(format string) func(string) string {
	return func(text string) string {
		var b strings.Builder
		for _, r := range text {
			fmt.Fprintf(&b, format, r)
		}
		return b.String()
	}
}

func TestEverySpellingIsMasked(t *testing.T) {
	spellings := map[string]func(string) string{
		"plain":         func(s string) string { return s },
		"upper":         strings.ToUpper,
		"squeezed":      func(s string) string { return strings.ToUpper(strings.ReplaceAll(s, " ", "")) },
		"query":         url.QueryEscape,
		"path":          url.PathEscape,
		"lower query":   func(s string) string { return strings.ToLower(url.QueryEscape(s)) },
		"query twice":   func(s string) string { return url.QueryEscape(url.QueryEscape(s)) },
		"partial":       func(s string) string { return strings.ReplaceAll(s, "/", "%2f") },
		"json":          jsonEscape,
		"json twice":    func(s string) string { return jsonEscape(jsonEscape(s)) },
		"json slashes":  func(s string) string { return strings.ReplaceAll(jsonEscape(s), "/", `\/`) },
		"json in query": func(s string) string { return url.QueryEscape(jsonEscape(s)) },
		"unicode":       eachRune(`\u%04X`),
		"xml":           html.EscapeString,
		"xml numbers":   eachRune("&#x%x;"),
		"hex":           func(s string) string { return strings.ToUpper(hex.EncodeToString([]byte(s))) },
		"base64":        func(s string) string { return strings.TrimRight(b64(s), "=") },
		"base64url":     func(s string) string { return base64.RawURLEncoding.EncodeToString([]byte(s)) },
		"upper base64":  func(s string) string { return strings.ToUpper(strings.TrimRight(b64(s), "=")) },
	}
	for _, secret := range []string{"sk_live_9fQ2xT", `pä ss/w"o<r>d&1+2`, "+k3y/Zm9v+YmFy==", `50%41\name&amp;x`, "ends with +"} {
		r := New(secret)
		for name, spell := range spellings {
			if got := starred(r.Mask("(a%20b " + spell(secret) + ")")); got != "(a%20b *)" {
				t.Errorf("%q as %s: got %q", secret, name, got)
			}
		}
	}
}

func TestSecretInsideBase64(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		raw := make([]byte, 8+random.IntN(40))
		for i := range raw {
			raw[i] = byte(random.Uint32())
		}
		secret, shift := string(raw), random.IntN(60)
		encoded := b64(strings.Repeat("u", shift) + secret + "tail")
		ranges := New(secret).Ranges(encoded)
		if len(ranges) != 1 || ranges[0][0] > (shift*8+5)/6 || ranges[0][1] < (shift+len(raw))*8/6 {
			t.Fatalf("%q after %d bytes: %v of %q", secret, shift, ranges, encoded)
		}
	}
}

func TestNestedEncodings(t *testing.T) {
	const secret = `Marker/Secret"7`
	wrapped := b64(strings.Repeat("x", 50) + "4111111111111111 " + secret)
	for name, text := range map[string]string{
		"basic":            "Basic " + b64("user:"+secret),
		"short basic":      "Basic " + b64("user:pw1"),
		"upper then 64":    b64("k" + strings.ToUpper(secret)),
		"json in 64":       "/pay/" + b64(`{"k":"`+jsonEscape(secret)+`"}`),
		"64 twice":         b64("a" + b64("bc"+secret)),
		"64 in query":      url.QueryEscape(b64("??>" + secret)),
		"card in 64":       "x" + b64(`{"n":"4111111111111111"}`),
		"code in 64":       b64(`{"cvv":"737"}`),
		"card in MIME":     wrapped[:76] + "\r\n" + wrapped[76:92],
		"key's bytes, hex": "000102030405060708090a0b0c0d0e0f",
	} {
		if got := New(secret, "pw1", "AAECAwQFBgcICQoLDA0ODw==").WithCards().Mask(text); !strings.Contains(got, taint.Mask) {
			t.Errorf("%s: nothing masked in %q", name, got)
		}
	}
}

func TestShortSecretsDoNotShred(t *testing.T) {
	got := starred(New("", " ", "1", "ab", "test", "a b c").Mask("1 tab, the latest TEST, te st, abc, a b c"))
	if want := "1 tab, the latest *, te st, abc, *"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestCardData(t *testing.T) {
	for text, want := range map[string]string{
		"4111111111111111":                          "*1111",
		"PAN5555555555554444END":                    "PAN*4444END",
		"12 4111 1111 1111 1111 123":                "12 * 1111 123",
		"3782-822463-10005":                         "*0005",
		"n=4111+1111+1111+1111&m=2223000048400011":  "n=*+1111&m=*0011",
		"n=4111%201111%201111%201111":               "n=*%201111",
		"a%3D6011111111111117":                      "a%3D*1117",
		"4222222222222,30569309025904":              "*2222,*5904",
		`{"n": 4111111111111111, "CVV2": 123}`:      `{"n": "*1111", "CVV2": "*"}`,
		`{"security_code" : "1234","cvc":"737`:      `{"security_code" : "*","cvc":"*`,
		`{"raw":"{\"cardCsc\":\"123\"}"}`:           `{"raw":"{\"cardCsc\":\"*\"}"}`,
		`{"name":"cvv","value":"123"}`:              `{"name":"cvv","value":"*"}`,
		`<c:cvNumber>123</c:cvNumber><a cvv='456'>`: `<c:cvNumber>*</c:cvNumber><a cvv='*'>`,
		`<cvc type="x"> 123</cvc>`:                  `<cvc type="x"> *</cvc>`,
		`<cvc><![CDATA[123]]></cvc>`:                `<cvc><![CDATA[*]]></cvc>`,
		"&lt;cvv&gt;123&lt;/cvv&gt;":                "&lt;cvv&gt;*&lt;/cvv&gt;",
		"card%5Bcvc%5D=123&amount=100":              "card%5Bcvc%5D=*&amount=100",
		"name=\"cvv\"\r\n\r\n123\r\n":               "name=\"cvv\"\r\n\r\n*\r\n",
		"AMOUNT100CVC123X":                          "AMOUNT100CVC*X",
	} {
		if got := starred(New().WithCards().Mask(text)); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
		if got := New("unrelated").Mask(text); got != text {
			t.Errorf("%s: masked with cards off", text)
		}
	}
}

func TestOrdinaryNumbersSurvive(t *testing.T) {
	texts := []string{
		"4111111111111112", "6461731521426399003473", "41111111111111110000", "0.4111111111111111",
		"e3fdfc4111111111111111f3e28209ab", "41111111-1111-1111-a111-111111111111", "2026-12-20 01:15:03",
		`{"cvv":"{{cvv}}","cvvResult":"M","cvv_response_code":"100","acid":123,"value":100}`, "<cvv/><n>123</n>",
	}
	for ms := range 50 {
		texts = append(texts, strconv.Itoa(1797768271000+ms), strconv.Itoa(1797768271000000000+ms))
	}
	for _, text := range texts {
		if got := New().WithCards().Mask(text); got != text {
			t.Errorf("%s became %s", text, got)
		}
	}
}

func TestIsCodeField(t *testing.T) {
	for name, want := range map[string]bool{
		"CVV": true, "$.card.cvc2": true, "$['security code']": true, "//p:csc/text()": true, "cvv_result": false, "code": false, "": false,
	} {
		if IsCodeField(name) != want {
			t.Errorf("%q: want %v", name, want)
		}
	}
}

func TestCodesWithoutALabel(t *testing.T) {
	r := New().WithCards()
	if got := starred(r.MaskNamed("$.card.cvv2", "737 (match 1 of 2)") + r.MaskNamed("$.amount", " 737")); got != "* (match 1 of 2) 737" {
		t.Errorf("got %q", got)
	}
	if got := starred(r.WithCodesIn(`{"cvc":"737","n":100}`).Mask("737 is wrong for 100 or 17370")); got != "* is wrong for 100 or 17370" {
		t.Errorf("got %q", got)
	}
}

func TestJSONStaysValid(t *testing.T) {
	got := starred(New("name-of-key", "123456").Mask(`{"a":"x\name-of-key","name-of-key":[91234567,"123456 123456"]}`))
	if want := `{"a":"x*","*":["9*7","* *"]}`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestTextKeepsBytesAndLabels(t *testing.T) {
	text := taint.Concat(taint.Label(taint.Plain("a hunter22 b "), "body"), taint.Secret("other"))
	got := New("hunter22").Text(text)
	if got.Reveal() != text.Reveal() || starred(got.String()) != "a * b *" || got.Spans()[1].Label != "body" {
		t.Errorf("got %q in %d spans", got, len(got.Spans()))
	}
}

func TestWithLeavesTheOriginalAlone(t *testing.T) {
	var none *Redactor
	first := none.With("first-secret")
	both := first.With("second-secret")
	const text = "first-secret, second-secret"
	got := []string{none.Mask(text), starred(first.Mask(text)), starred(both.Mask(text))}
	if !slices.Equal(got, []string{text, "*, second-secret", "*, *"}) {
		t.Errorf("got %q", got)
	}
}

func FuzzMask(f *testing.F) {
	f.Add("hunter22", `{"a":"hunter\u00322","cvv":123,"n":[4111111111111111]}`)
	f.Add("a+b c%41", "YStiIGMlNDE= &amp;%2 \\ud83d\\ude00 4111 1111 1111 1111")
	f.Fuzz(func(t *testing.T, secret, text string) {
		r := New(secret).WithCards()
		end := -1
		for _, hit := range r.Ranges(text) {
			if hit[0] <= end || hit[1] <= hit[0] || hit[1] > len(text) {
				t.Fatalf("bad range %v", hit)
			}
			end = hit[1]
		}
		r.Mask(text)
		if len(fold(secret)) >= minAnywhere && !strings.ContainsAny(secret, "\xe2\x80\xa2•\"") && len(strings.TrimSpace(secret)) >= minSecret {
			if got := r.Mask(text + secret + text); strings.Contains(got, secret) {
				t.Errorf("%q survives in %q", secret, got)
			}
		}
	})
}

func BenchmarkRanges(b *testing.B) {
	const record = `  {"id": "pay_8d1f03aa", "created": 1797768271000, "url": "https:\/\/example.test\/a%20b", "card": "4111111111111111"},` + "\n"
	r := New("sk_live_9fQ2xT0pLm", "+k3y/Zm9v+YmFyYmF6cXV4cXV1eA==").WithCards()
	for name, size := range map[string]int{"screen": 4 << 10, "1MB": 1 << 20, "10MB": 10 << 20} {
		text := strings.Repeat(record, size/len(record))
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				r.Ranges(text)
			}
		})
	}
}
