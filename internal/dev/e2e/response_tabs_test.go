//go:build unix

package e2e

import (
	"io"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

func TestResponseShowsTimingAndChecks(t *testing.T) {
	s := newUser(t).serve(nil).openTill("none", "expect: [{status: 200}, {json: $.ok, equals: 'false'}]\ncapture: {fine: {json: $.ok}, id: {json: $.id}}")
	s.press("ctrl+r").sees("Checks ✗", "2 checks failed").press("alt+4", "4").sees("DNS", "Connect", "TLS", "First byte", "Total", "█").picture("timing")
	s.press("ctrl+t").sees("✓ status 200", "✗ json $.ok equals false", "wanted", "got    true", "{{fine}} = true", "id was not captured").picture("checks")
}

func TestResponseValueBecomesACheckAndACapture(t *testing.T) {
	s := newUser(t).answeredWith("application/json", `{"data":{"id":"pay_1","amount":10.00}}`).sees("pay_1")
	s.press("down", "down", "v").sees("› id = json $.data.id").press("enter")
	s.press("alt+4", "down", "x").sees("› json $.data.amount equals 10.00").press("enter", "ctrl+s").sees("Saved")
	s.press("ctrl+r").sees("Checks ✓").press("alt+4", "5").sees("✓ json $.data.amount equals 10.00", "{{id}} = pay_1")
	if saved := s.read("pay.yaml"); !strings.Contains(saved, "$.data.id") || !strings.Contains(saved, "10.00") {
		t.Errorf("the file is:\n%s", saved)
	}
}

func TestResponseShowsProgressAndIsCancelled(t *testing.T) {
	gateway := newUser(t).serve(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Length", "4000")
		_, _ = io.WriteString(w, strings.Repeat("half ", 400))
		_ = http.NewResponseController(w).Flush()
		<-r.Context().Done()
	})
	s := gateway.openTill("tokenpay", "method: POST\nbody: x").press("ctrl+r").sees("2.0 kB of 4.0 kB", "█░", "esc cancels").picture("progress")
	s.types("typed").sees("typedx").press("ctrl+c").sees("Quit?", "may still be processed").press("n")
	s.press("esc").sees("200, incomplete", "2000 bytes", "half half").picture("cancelled")
	s.press("alt+4", "/").sees("search ›").press("ctrl+r").sees("2.0 kB of 4.0 kB").press("esc").sees("200, incomplete")
	gateway.next()
	gateway.next()
	gateway.sentNoMore()
}

func TestResponseThatNeverCameIsExplainedOnAnyTab(t *testing.T) {
	var served atomic.Int32
	s := newUser(t).serve(func(http.ResponseWriter, *http.Request) {
		if served.Add(1) > 1 {
			panic(http.ErrAbortHandler)
		}
	}).openTill("tokenpay", "method: POST\nbody: x")
	s.press("ctrl+r").sees("200 OK").press("alt+4", "4").sees("First byte")
	s.press("ctrl+r").sees("No response").seesWrapped("may have been processed").press("3").sees("POST /v1/pay")
}

func TestResponseExplainsARefusalAndTheClocks(t *testing.T) {
	s := newUser(t).roomy().serve(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Date", time.Now().Add(-20*time.Minute-10*time.Second).UTC().Format(http.TimeFormat))
		w.WriteHeader(http.StatusUnauthorized)
		_, _ = io.WriteString(w, `{"error":{"code":"API_KEY_EXPIRED"}}`)
	}).openTill("tokenpay", "method: POST\nbody: x", "--time", "2024-01-02T03:04:05Z")
	s.press("ctrl+r").sees("401 Unauthorized", "The API key has expired", "20m", "ahead", "the clock is frozen", `"code": "API_KEY_EXPIRED"`).picture("drift")
	s.must(s.Resize(80, 24))
	s.sees("20m", "1 more note in Checks", `"error"`).press("alt+4", "5").sees("The API key has expired")
}

func TestResponseHistoryComparesTwoExchanges(t *testing.T) {
	s := newUser(t).roomy().serve(numberedAnswers()).openTill("visa-xpay", "method: POST\nbody: card=4111111111111111", "--time", "2024-01-02T03:04:05Z")
	s.press("alt+h").sees("It has not been sent yet").press("esc", "ctrl+r").sees("answer 1")
	s.types("more&").press("ctrl+r").sees("answer 2").quit()

	s = s.open().sees("Pay").press("alt+h").sees("History of Pay", "answer 2", "card=••••••1111")
	s.press("down").sees("answer 1").press("d").sees("Difference", "-answer 1", "+answer 2", "+1704164645pay").picture("history")
	s.press("enter").sees("y copy", "+answer 2").press("esc", "X", "y").gone("History of").press("alt+h").sees("It has not been sent yet")
}

func TestATestResponseIsNeverShownAsProductions(t *testing.T) {
	gateway := newUser(t).serve(numberedAnswers()).collection("")
	gateway.write("pay.yaml", paymentRequest)
	s := gateway.open().press("ctrl+r").sees("answer 1").press("ctrl+e").answer("live")
	if screen := s.sees("PRODUCTION", "ctrl+p commands").settled(); strings.Contains(screen, "answer 1") {
		t.Errorf("the test's answer is still there:\n%s", screen)
	}
	s.press("ctrl+e").answer("test").sees("answer 1").quit()
	gateway.open().sees("answer 1", "from the history")
}
