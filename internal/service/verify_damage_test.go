package service_test

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"sigpost/internal/service"
)

const damageSecret = "c2VjcmV0LW9mLXRoZS1kYW1hZ2UtdGVzdA=="

// sentRequest is a request that is signed here, without the engine.
type sentRequest struct {
	scheme, head, body string
}

func (r sentRequest) text() string { return r.head + "\n" + r.body }

func hmacOf(key, text string) []byte {
	mac := hmac.New(sha256.New, []byte(key))
	mac.Write([]byte(text))
	return mac.Sum(nil)
}

func randomBody(random *rand.Rand) string {
	names := []string{"Zoë O'Neil", "Tea & cake for two at the corner shop", "A-17", "x <y>"}
	data := map[string]any{
		"card":   map[string]any{"number": "4111111111111111", "holder": names[random.IntN(len(names))]},
		"amount": 1 + random.IntN(99999),
		"note":   names[random.IntN(len(names))],
	}
	var body strings.Builder
	encoder := json.NewEncoder(&body)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", []string{"", "", "  ", "    "}[random.IntN(4)])
	_ = encoder.Encode(data)
	return strings.TrimSpace(body.String())
}

func randomRequest(random *rand.Rand) sentRequest {
	const date, stamp = "Sun, 15 Mar 2026 12:00:00 GMT", "1773576000"
	r := sentRequest{scheme: []string{"visa-xpay", "cybersource", "stripe-webhook"}[random.IntN(3)]}
	method := "GET"
	if r.scheme == "stripe-webhook" || random.IntN(4) > 0 {
		method = "POST"
		r.body = randomBody(random)
	}
	query := fmt.Sprintf("apikey=KEY%d&reference=order-%d", random.Int64(), random.Int64())
	r.head = method + " /vdp/payments?" + query + " HTTP/1.1\nHost: pay.example\nContent-Type: application/json\n"
	switch r.scheme {
	case "visa-xpay":
		r.head += fmt.Sprintf("x-pay-token: xv2:%s:%x\n", stamp, hmacOf(damageSecret, stamp+"payments"+query+r.body))
	case "stripe-webhook":
		r.head += fmt.Sprintf("Stripe-Signature: t=%s,v1=%x\n", stamp, hmacOf(damageSecret, stamp+"."+r.body))
	default:
		r.head += cybersourceHeaders(method, "/vdp/payments?"+query, date, r.body)
	}
	if r.body != "" && random.IntN(3) > 0 {
		r.head += fmt.Sprintf("Content-Length: %d\n", len(r.body))
	}
	return r
}

func cybersourceHeaders(method, target, date, body string) string {
	headers := "v-c-merchant-id: shop\nDate: " + date + "\n"
	names := "host date request-target"
	text := "host: pay.example\ndate: " + date + "\nrequest-target: " + strings.ToLower(method) + " " + target
	if body != "" {
		sum := sha256.Sum256([]byte(body))
		digest := "SHA-256=" + base64.StdEncoding.EncodeToString(sum[:])
		headers += "Digest: " + digest + "\n"
		names += " digest"
		text += "\ndigest: " + digest
	}
	key, _ := base64.StdEncoding.DecodeString(damageSecret)
	signature := base64.StdEncoding.EncodeToString(hmacOf(string(key), text+"\nv-c-merchant-id: shop"))
	return headers + fmt.Sprintf("Signature: keyid=\"k\", algorithm=\"HmacSHA256\", headers=\"%s v-c-merchant-id\", signature=%q\n", names, signature)
}

// damage is one thing that happens to a request on its way to whoever verifies it.
type damage struct {
	name string
	// loses is set if something is gone for good, so that the verdict may be unknown.
	loses bool
	apply func(r sentRequest, random *rand.Rand) string
}

func toEachLine(text string, change func(string) string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = change(line)
	}
	return strings.Join(lines, "\n")
}

func hardWrap(line string, width int) string {
	var pieces []string
	for piece := range slices.Chunk([]rune(line), width) {
		pieces = append(pieces, string(piece))
	}
	return strings.Join(pieces, "\n")
}

func wordWrap(line string, width int) string {
	out := []byte(line)
	start, gap := 0, -1
	for i, c := range out {
		if c == ' ' && strings.TrimSpace(line[start:i]) != "" {
			gap = i
		}
		if i-start >= width && gap > start {
			out[gap] = '\n'
			start = gap + 1
		}
	}
	return string(out)
}

func replacingIn(pattern, with string) func(sentRequest, *rand.Rand) string {
	compiled := regexp.MustCompile(pattern)
	return func(r sentRequest, _ *rand.Rand) string { return compiled.ReplaceAllString(r.text(), with) }
}

func wrapping(wrap func(string, int) string) func(sentRequest, *rand.Rand) string {
	return func(r sentRequest, random *rand.Rand) string {
		width := 60 + random.IntN(20)
		return toEachLine(r.text(), func(line string) string { return wrap(line, width) })
	}
}

func damages() []damage {
	return []damage{
		{"none", false, func(r sentRequest, _ *rand.Rand) string { return r.text() }},
		{"double spacing", false, replacingIn(`\n`, "\n\n")},
		{"curly quotes", false, replacingIn(`"([^"\n]*)"`, "“$1”")},
		{"no-break spaces", false, replacingIn(` `, "\u00a0")},
		{"HTML escapes", false, func(r sentRequest, _ *rand.Rand) string {
			return strings.NewReplacer(`"`, "&quot;", "&", "&amp;", "<", "&lt;", ">", "&gt;").Replace(r.text())
		}},
		{"spaces at the ends", false, replacingIn(`\n`, "  \n")},
		{"indentation lost", false, replacingIn(`\n +`, "\n")},
		{"hard wrapping", true, wrapping(hardWrap)},
		{"word wrapping", true, wrapping(wordWrap)},
		{"a masked card", true, replacingIn(`411111111111`, "************")},
		{"a filtered member", true, replacingIn(`4111111111111111`, "[FILTERED]")},
		{"a redacted signature", true, replacingIn(`(xv2:|v1=|signature=")[^"\n]+`, "$1<redacted>")},
		{"a shortened signature", true, replacingIn(`((?:xv2:|v1=|signature=")[^"\n]{20})[^\n]+`, "$1...")},
		{"a redacted key", true, replacingIn(`KEY\d+`, "XXXXXXXX")},
		{"a body cut short", true, func(r sentRequest, random *rand.Rand) string {
			return r.head + "\n" + r.body[:random.IntN(len(r.body)+1)] + []string{"", "...", " [truncated]"}[random.IntN(3)]
		}},
		{"no body", true, func(r sentRequest, _ *rand.Rand) string { return r.head }},
		{"a viewer's layout", false, func(r sentRequest, _ *rand.Rand) string {
			var laidOut bytes.Buffer
			if !strings.Contains(r.head, "Content-Length") || json.Indent(&laidOut, []byte(r.body), "", "   ") != nil {
				return r.text() // it would show no sign
			}
			return r.head + "\n" + laidOut.String()
		}},
	}
}

// surroundings are what a request comes in.
func surroundings() []func(string) string {
	margin := func(margin string) func(string) string {
		return func(text string) string { return toEachLine(text, func(line string) string { return margin + line }) }
	}
	return []func(string) string{
		func(text string) string { return text },
		func(text string) string { return "Hi,\n\nthis gets a 401:\n\n" + text + "\n\nThanks,\nPayments team\n" },
		func(text string) string { return "```http\n" + text + "\n```\nAny idea?\n" },
		func(text string) string { return text + "\n\nHTTP/1.1 401 Unauthorized\nContent-Length: 2\n\n{}\n" },
		margin("> "),
		margin("    "),
		margin("2026-03-15 12:00:00.120 DEBUG [main] wire - "),
	}
}

func TestNoVisibleDamageMakesAValidRequestInvalid(t *testing.T) {
	const rounds = 136
	allDamages := damages()
	around := surroundings()
	vars := map[string]string{"secret": damageSecret}
	failures := 0
	for seed := uint64(0); seed < rounds && failures < 8; seed++ {
		random := rand.New(rand.NewPCG(seed, 14))
		request := randomRequest(random)
		d := allDamages[int(seed)%len(allDamages)]
		text := around[random.IntN(len(around))](d.apply(request, random))
		options := service.VerifyOptions{VerifierOptions: service.VerifierOptions{Scheme: request.scheme}}
		found := verifyAll(t, text, vars, options).Worst()
		if found.Verdict == service.VerdictInvalid || !d.loses && !found.Valid {
			failures++
			t.Errorf("seed %d, %s:\n%s\n-----\n%s", seed, d.name, text, found)
		}
	}
}

func TestNoRepairMakesAChangedRequestValid(t *testing.T) {
	const rounds = 51
	allDamages := damages()
	amount := regexp.MustCompile(`"amount": ?\d`)
	for seed := range uint64(rounds) {
		random := rand.New(rand.NewPCG(seed, 41))
		request := randomRequest(random)
		d := allDamages[int(seed)%len(allDamages)]
		request.body = amount.ReplaceAllStringFunc(request.body, func(text string) string { return text[:len(text)-1] + "0" })
		text := d.apply(request, random)
		if !strings.Contains(text, "amount") {
			continue
		}
		options := service.VerifyOptions{VerifierOptions: service.VerifierOptions{Scheme: request.scheme}}
		if found := verifyAll(t, text, map[string]string{"secret": damageSecret}, options).Worst(); found.Valid {
			t.Errorf("seed %d, %s:\n%s\n-----\n%s", seed, d.name, text, found)
		}
	}
}
