package app

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
)

// payments returns a JSON array of about size bytes.
func payments(size int, lineBreak string) string {
	var b strings.Builder
	b.WriteString("[")
	for i := 0; b.Len() < size; i++ {
		fmt.Fprintf(&b, `{"id": "pay_%07d", "amount": %d.50, "currency": "AUD", "paid": true},%s`, i, i, lineBreak)
	}
	return b.String() + "{}]"
}

// replace selects all the text that has the cursor, and pastes over it.
func (d *driver) replace(text string) {
	d.Update(ctrl('a'))
	d.Update(tea.PasteMsg{Content: text})
}

// BenchmarkKeystroke goes from a key in the body to the finished frame. The
// targets are 4 ms for an ordinary request and 16 ms for a megabyte.
func BenchmarkKeystroke(b *testing.B) {
	for _, request := range [][2]string{
		{"tokenpay", "tokenpay/create-payment.yaml"}, {"visa-xpay", "visa/create-sale.yaml"}, {"worldpay-tms", "worldpay/tokenise-card.yaml"},
	} {
		for _, body := range [][2]string{{"ordinary", ""}, {"1MB-lines", payments(1<<20, "\n")}, {"1MB-one-line", payments(1<<20, "")}} {
			b.Run(request[0]+"/"+body[0], func(b *testing.B) {
				d := startDemo(b)
				ws := d.composer.ws
				ws.Select(request[1])
				d.sync()
				d.until(func() bool { return len(ws.Preview.Needs) == 0 })
				d.composer.editor.FocusContent()
				if d.View(); body[1] != "" {
					d.replace(body[1])
				}
				keys, edits := [...]tea.KeyPressMsg{letter('7'), {Code: tea.KeyBackspace}}, ws.Edits
				b.ReportAllocs()
				for i := 0; b.Loop(); i++ {
					d.frame(keys[i%2])
				}
				if ws.Edits-edits != b.N || len(ws.Preview.Problems) > 0 || len(ws.Preview.Trace.Canonical().Reveal()) == 0 {
					b.Fatalf("%d keys made %d edits, with the problems %v", b.N, ws.Edits-edits, ws.Preview.Problems)
				}
			})
		}
	}
}

// largeResponse returns a composer whose request is answered with 10 MB of JSON.
func largeResponse(b *testing.B) (d *driver, fetch func()) {
	b.Helper()
	body := payments(10_000_000, "")
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_, _ = io.WriteString(w, body)
	}))
	b.Cleanup(server.Close)
	d = startDemo(b)
	c := d.composer
	c.editor.FocusURL()
	d.replace(server.URL)
	return d, func() {
		sent := c.sender.Sent
		d.press("ctrl+r")
		d.until(func() bool { return !d.shell.Held() })
		if len(d.shell.Dialogs()) > 0 { // the first send asks about the host
			d.frame(tea.KeyPressMsg{Code: 'y', Text: "y"})
		}
		d.until(func() bool { return c.sender.Sent > sent && strings.Contains(d.View().Content, "pay_0000001") })
	}
}

// BenchmarkLargeResponse goes from ctrl+r to the frame that shows the response,
// checks and history included. The targets are 0.3 s and 100 MiB.
func BenchmarkLargeResponse(b *testing.B) {
	_, fetch := largeResponse(b)
	b.ReportAllocs()
	for b.Loop() {
		fetch()
	}
}

func BenchmarkScrollLargeResponse(b *testing.B) {
	d, fetch := largeResponse(b)
	fetch()
	d.runByID("focus-response")
	d.runByID("zoom")
	keys := [...]tea.KeyPressMsg{{Code: tea.KeyEnd}, {Code: tea.KeyPgUp}, {Code: tea.KeyHome}, {Code: tea.KeyPgDown}}
	last := ""
	for i := 0; b.Loop(); i++ {
		frame := d.frame(keys[i%len(keys)])
		if frame == last {
			b.Fatal("the view did not move")
		}
		last = frame
	}
}
