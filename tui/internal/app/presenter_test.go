package app

import (
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"sigpost/collections"
	"sigpost/internal/secret/taint"
)

// Every credential here has "Zq" in it, so that a piece of one is noticed too.
const (
	loginBody   = `{"user":"me","password":"bodyZq1Zq1","note":"bodyZq1Zq1 again"}`
	loginAnswer = `{"access_token":"tokenZq2Zq2","id":"pay_3Nq8x2Lk","pin":"Zq","said":"tokenZq2Zq2 keyZq3Zq3 cookieZq4Zq4"}`
	idempotency = "order-0b0f3a52-6f0c"
)

// presentLogin opens a signed request that is full of undeclared credentials.
func presentLogin(t *testing.T) *driver {
	t.Helper()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Set-Cookie", "session=cookieZq4Zq4; Path=/")
		w.Header().Set("Content-Type", "application/json")
		_, _ = io.WriteString(w, loginAnswer)
	}))
	t.Cleanup(server.Close)
	d := startDemo(t)
	d.runByID("present")
	ws := d.composer.ws
	ws.Select("tokenpay/create-payment.yaml")
	d.sync()
	ws.Rewrite(ws.Current, func(r *collections.Request) {
		r.URL = server.URL + "/login?password=queryZq5Zq5"
		r.Body.Text = loginBody
		r.Headers = []collections.Field{
			{Name: "X-Api-Key", Value: "keyZq3Zq3"},
			{Name: "Proxy-Authorization", Value: "Bearer Zq6"},
			{Name: "Idempotency-Key", Value: idempotency},
		}
		r.Checks = []collections.Check{{Source: collections.FromJSON, Path: "$.pin", Comparison: collections.Equals, Want: "1"}}
		r.Captures = []collections.Capture{{Name: "got", Source: collections.FromJSON, Path: "$.access_token"}}
	})
	d.sync()
	d.until(func() bool { return len(ws.Preview.Needs) == 0 })
	return d
}

// audienceSees waits for a text, and fails if a credential is in any frame until then.
func (d *driver) audienceSees(text string) string {
	d.t.Helper()
	var screen string
	d.until(func() bool {
		screen = d.screen()
		if strings.Contains(screen, "Zq") {
			d.t.Fatalf("a credential is on the screen:\n%s", screen)
		}
		return strings.Contains(screen, text)
	})
	return screen
}

func TestPresenterModeHidesUndeclaredCredentials(t *testing.T) {
	d := presentLogin(t)
	trace := d.composer.ws.Preview.Trace
	d.audienceSees(trace[len(trace)-1].Value.Reveal()[:16])
	d.composer.editor.FocusContent()
	var tabs string
	for range 8 {
		d.press("ctrl+t")
		tabs += d.audienceSees("PRESENTING")
	}
	d.press("ctrl+r")
	d.audienceSees("new host")
	d.press("y")
	d.audienceSees("pay_3Nq8x2Lk")
	d.runByID("focus-response")
	for range 5 {
		d.press("ctrl+t")
		tabs += d.audienceSees("PRESENTING")
	}
	for _, shown := range []string{idempotency, "Set-Cookie: session=••", "{{got}} = ••"} {
		if !strings.Contains(tabs, shown) {
			t.Errorf("no tab shows %s", shown)
		}
	}
	d.runByID("filter")
	d.Update(tea.PasteMsg{Content: "$.pin"})
	d.press("enter")
	d.audienceSees("$.pin (1)")

	d.runByID("history")
	d.audienceSees("Request body")
	d.press("esc")
	d.runByID("verify")
	d.Update(tea.PasteMsg{Content: "POST /pay HTTP/1.1\nHost: pay.example\nAuthorization: Token pastedZq7\n\npassword=Zq8"})
	d.audienceSees("Authorization: Token ••")
	d.press("esc")
	d.runByID("walk")
	for range trace {
		d.audienceSees("step")
		d.press("right")
	}
}

func TestPresenterModeMasksExports(t *testing.T) {
	d := presentLogin(t)
	for _, format := range []string{"curl", "http", "python", "node", "java", "markdown"} {
		d.runByID("export")
		d.Update(tea.PasteMsg{Content: format})
		d.press("enter")
		d.audienceSees("s save")
		d.Update(letter('s'))
		d.replace("export-" + format)
		d.press("enter")
		d.audienceSees("export-" + format)
		var saved []byte
		d.until(func() bool {
			saved, _ = os.ReadFile("export-" + format)
			return len(saved) > 0
		})
		if strings.Contains(string(saved), "Zq") || !strings.Contains(string(saved), idempotency) {
			t.Errorf("%s was saved as:\n%s", format, saved)
		}
		d.press("esc")
	}
}

func TestPresenterModeMasksAPieceOfACopiedPassword(t *testing.T) {
	d := presentLogin(t)
	field := d.shell.NewField()
	field.SetText("/login?password=abcdef")
	field.Focus()
	field.Update(tea.KeyPressMsg{Code: tea.KeyEnd})
	field.Update(tea.KeyPressMsg{Code: tea.KeyLeft, Mod: tea.ModShift})
	if field.Selection() != "f" || field.ShownSelection() != taint.Mask {
		t.Errorf("%q would be copied as %q", field.Selection(), field.ShownSelection())
	}
}

// BenchmarkKeystrokePresenting is BenchmarkKeystroke in presenter mode.
func BenchmarkKeystrokePresenting(b *testing.B) {
	for name, size := range map[string]int{"ordinary": 400, "1MB": 1 << 20} {
		b.Run(name, func(b *testing.B) {
			d := startDemo(b)
			d.runByID("present")
			d.composer.ws.Select("tokenpay/create-payment.yaml")
			d.sync()
			d.until(func() bool { return len(d.composer.ws.Preview.Needs) == 0 })
			d.composer.editor.FocusContent()
			d.View()
			d.replace(payments(size, "\n"))
			keys := [...]tea.KeyPressMsg{letter('7'), {Code: tea.KeyBackspace}}
			for i := 0; b.Loop(); i++ {
				d.frame(keys[i%2])
			}
		})
	}
}
