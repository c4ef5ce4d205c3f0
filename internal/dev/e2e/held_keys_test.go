//go:build unix

package e2e

import (
	"testing"
	"time"
)

const paymentRequest = "method: POST\nurl: '{{base_url}}/pay'\nbody: amount=10\n"

func TestHoldingSendPaysOnce(t *testing.T) {
	gateway := newUser(t).serve(numberedAnswers()).collection("")
	gateway.write("pay.yaml", paymentRequest)
	s := gateway.open().sees("amount=10")
	s.must(s.Hold("ctrl+r", 500*time.Millisecond, 800*time.Millisecond))
	s.sees("answer 1", "ctrl+r is held down").types("7").sees("7amount=10")
	gateway.next()
	gateway.sentNoMore()
}

func TestReportedRepeatsPayNothing(t *testing.T) {
	const press, repeat, release = "\x1b[114;5u", "\x1b[114;5:2u", "\x1b[114;5:3u"
	gateway := newUser(t).serve(numberedAnswers()).collection("")
	gateway.write("pay.yaml", paymentRequest)
	s := gateway.open().sees("amount=10").types(press).sees("answer 1").types(repeat).sees("ctrl+r is held down")
	s.types(release + press).sees("answer 2")
	gateway.next()
	gateway.next()
	gateway.sentNoMore()
}
