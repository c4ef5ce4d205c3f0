//go:build unix

package e2e

import (
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"unicode"
)

const tillSecret = "till-secret-0451"

// openTill opens a collection of one request, whose scheme has its inputs from
// the process's environment. request is YAML for all but its name and URL.
func (s *server) openTill(scheme, request string, args ...string) *screen {
	s.t.Helper()
	s.collection("signing: {scheme: "+scheme+"}").write("pay.yaml", "name: Pay\nurl: '{{base_url}}/v1/pay'\n"+request+"\n")
	s.env = append(s.env, "SIGPOST_VAR_SECRET="+tillSecret, "SIGPOST_VAR_API_KEY=tp_test_till0451", "SIGPOST_VAR_MERCHANT_ID=till")
	return s.open(args...).sees("Shop", "Press ctrl+r")
}

func (u *user) roomy() *user {
	u.window.Width, u.window.Height = 160, 45
	return u
}

// tillHMAC signs without the engine.
func tillHMAC(secret, text string) string {
	mac := hmac.New(sha256.New, []byte(secret))
	mac.Write([]byte(text))
	return fmt.Sprintf("%x", mac.Sum(nil))
}

func tillCanonical(path, timestamp, body string) string {
	return fmt.Sprintf("POST\n%s\n%s\n%x", path, timestamp, sha256.Sum256([]byte(body)))
}

// captures waits for a pattern, and returns its first group.
func (s *screen) captures(pattern string) string {
	s.t.Helper()
	wanted := regexp.MustCompile(pattern)
	return wanted.FindStringSubmatch(s.until(pattern, wanted.MatchString))[1]
}

// seesWrapped is sees for texts that may be wrapped, in a pane as wide as the screen.
func (s *screen) seesWrapped(texts ...string) *screen {
	s.t.Helper()
	squeeze := func(text string) string {
		return strings.Map(func(r rune) rune {
			if unicode.IsSpace(r) || strings.ContainsRune("│┃▌", r) {
				return -1
			}
			return r
		}, text)
	}
	for _, text := range texts {
		s.until(text, func(screen string) bool { return strings.Contains(squeeze(screen), squeeze(text)) })
	}
	return s
}

// numberedAnswers lets a test tell one response from the last.
func numberedAnswers() http.HandlerFunc {
	var served atomic.Int32
	return func(w http.ResponseWriter, _ *http.Request) { _, _ = fmt.Fprintf(w, "answer %d", served.Add(1)) }
}

// sentNoMore fails if a request has arrived that next has not taken.
func (s *server) sentNoMore() {
	s.t.Helper()
	if n := len(s.requests); n > 0 {
		s.t.Fatalf("%d more requests were sent, the first to %s", n, s.next().target)
	}
}

func TestSignatureClockTicksUntilFrozen(t *testing.T) {
	gateway := newUser(t).serve(nil)
	s := gateway.openTill("tokenpay", "method: POST\nbody: x")
	first := s.captures(`timestamp (\d{10})`)
	s.gone(first).press("f8").sees("frozen")
	s.do("set the clock").press("ctrl+u").answer("soon").sees("type a time such as")
	s.press("ctrl+u").answer("2024-01-02T03:04:05Z").sees("frozen 03:04:05Z", "timestamp 1704164645")
	s.press("ctrl+r").sees("200 OK", "timestamp 1704164645")
	want := tillHMAC(tillSecret, tillCanonical("/v1/pay", "1704164645", "x"))
	if got := gateway.next().header.Get("X-TokenPay-Signature"); got != want {
		t.Errorf("the signature is %s, not %s", got, want)
	}
	s.press("alt+3", "y").answer("canonical").hasCopied(tillCanonical("/v1/pay", "1704164645", "x")).press("y").answer("signature").hasCopied(want)
	s.press("f8").gone("frozen").gone("1704164645")
}

func TestSignatureOnScreenIsSentAndKept(t *testing.T) {
	gateway := newUser(t).roomy().serve(numberedAnswers())
	s := gateway.openTill("worldpay-tms", "method: POST\nbody: 'ref={{$uuid}}'", "--time", "2024-01-02T03:04:05Z")
	var nonce, ref, signature string
	for _, answer := range []string{"answer 1", "answer 2"} {
		nonce, ref, signature = s.captures(`nonce: (\w{16})`), s.captures(`body +ref=([-\w]{36})`), s.captures(`signature: (\w{40})`)
		s.press("ctrl+r").sees(answer).gone(nonce).gone(ref).gone(signature)
		if got := gateway.next(); got.header.Get("nonce") != nonce || got.body != "ref="+ref || !strings.HasPrefix(got.header.Get("signature"), signature) {
			t.Fatalf("the screen had %s, %s and %s, but %+v was sent", nonce, ref, signature, got)
		}
	}
	s.types("edited").sees("unsaved").press("alt+4", "3", "z")
	s.sees("POST /v1/pay HTTP/1.1", "nonce: "+nonce, "signature: "+signature, "signed with worldpay-tms", "till|••••••|2024-01-02T03:04:05Z|"+nonce+"|v1/pay|POST|ref="+ref)
	s.gone("edited").picture("sent")
}

func TestSignatureWithoutItsSecretAndAtANewHost(t *testing.T) {
	gateway := newUser(t).serve(numberedAnswers()).collection("signing: {scheme: visa-xpay}\nvariables: {api_key: KEY}")
	gateway.write("pay.yaml", "name: Pay\nurl: '{{base_url}}/vdp/hello'\n")
	s := gateway.open().sees("path      hello", "apikey=KEY", "ctrl+r to enter secret").picture("missing")
	s.press("ctrl+r").keepsForThisRun(tillSecret).gone("to enter secret").captures(`(xv2:\d+:[0-9a-f]{8})`)
	s.press("ctrl+r").sees("Send to a new host?", "{{secret}}", strings.TrimPrefix(gateway.url, "http://")).picture("new-host").press("enter").gone("new host")
	gateway.sentNoMore()
	s.press("ctrl+r", "y").sees("answer 1")
	s.press("ctrl+r").sees("answer 2") // it is not asked again

	other := gateway.serve(nil)
	gateway.write("pay.yaml", "name: Moved\nurl: '"+other.url+"/vdp/hello'\n")
	s.sees("Moved").press("ctrl+r").sees("Send to a new host?", strings.TrimPrefix(other.url, "http://")).press("esc").quit()
	other.sentNoMore()
}

// keepsForThisRun answers the prompt for a secret, where there is no keyring.
func (s *screen) keepsForThisRun(secret string) *screen {
	s.t.Helper()
	return s.sees("enter confirm").answer(secret).sees("For this run only").press("r").sees("is kept for this run only")
}

func TestSignatureRevealsSecretsOnlyWhenAsked(t *testing.T) {
	s := newUser(t).roomy().serve(nil).openTill("worldpay-tms", "method: POST\nbody: x")
	s.sees("shared key ••••••").press("ctrl+r").sees("200 OK").press("alt+4", "3", "G").sees("TILL|••••••|")
	if strings.Contains(strings.ToLower(s.Output()), tillSecret) {
		t.Error("the secret was drawn before it was asked for")
	}
	s.press("f9").sees("SECRETS SHOWN", "shared key "+tillSecret, strings.ToUpper(tillSecret))
	s.press("f9").gone("SECRETS SHOWN").gone(tillSecret).gone(strings.ToUpper(tillSecret))
}

func TestSignatureShowsInvisibleBytesAndWhatChanged(t *testing.T) {
	s := newUser(t).serve(nil).openTill("visa-xpay", `method: POST`+"\n"+`body: "a\tb  \r\nc d \n"`)
	s.sees("a⇥b··␍↵", "c d·↵")
	const changed = "#403a22"
	if strings.Contains(s.SVG(), changed) {
		t.Error("something is marked before any edit")
	}
	s.types("Z").sees("Za⇥b").until("the mark", func(string) bool { return strings.Contains(s.SVG(), changed) })
	s.picture("changed").press("ctrl+r").sees("200 OK").until("the mark to go", func(string) bool { return !strings.Contains(s.SVG(), changed) })
}

func TestSignatureShowsWorldpaysFiveSteps(t *testing.T) {
	atBothSizes(t, func(u *user) {
		s := u.open("demo").sees("Create payment").press("ctrl+o").answer("worldpay tokenise")
		s.sees("demo-merchant", "upper-case DEMO-MERCHANT|", "canonical  DEMO-MERCHANT|", "Base64     ••••••", "→ SHA-256 → hex", "signature: ").picture("worldpay")
	})
}

func TestSignatureNamesTheRequestThatCapturesAValue(t *testing.T) {
	s := newUser(t).open("demo").sees("Create payment").press("ctrl+o").answer("visa fetch").sees("Send Create sale first")
	s.press("ctrl+r").sees("Not sent", "Open Create sale").press("enter").sees("referenceId").press("ctrl+r").sees("201 Created")
	s.press("ctrl+o").answer("visa fetch").press("ctrl+r").sees("200 OK", "Checks ✓")
}

func TestSignatureIsNotSentTwiceByASecondKey(t *testing.T) {
	release := make(chan struct{})
	gateway := newUser(t).serve(func(_ http.ResponseWriter, r *http.Request) {
		select {
		case <-release:
		case <-r.Context().Done():
		}
	})
	s := gateway.openTill("tokenpay", "method: POST\nbody: x").press("ctrl+r", "ctrl+r", "ctrl+r").sees("a request is under way")
	gateway.next()
	close(release)
	s.sees("200 OK", "The response has no body.").gone("under way").quit()
	gateway.sentNoMore()
}
