//go:build outside

package sdks

import (
	"encoding/base64"
	"os"
	"testing"
	"time"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/vendors"
)

const benchPayment = `{"clientReferenceInformation":{"code":"order-1003"},` +
	`"orderInformation":{"amountDetails":{"totalAmount":"102.21","currency":"USD"}},` +
	`"paymentInformation":{"card":{"number":"4111111111111111","expirationMonth":"12","expirationYear":"2035"}}}`

// Each side encrypts one payment and signs its token, from the same P12 file. Opening
// the file and starting Node are left out, and nothing is sent.
func BenchmarkCybersourceRS256WithMLE(b *testing.B) {
	b.Run("sigpost", func(b *testing.B) {
		p12, err := os.ReadFile(madeUpP12)
		if err != nil {
			b.Fatal(err)
		}
		scheme := builtin(b, "cybersource-mle")
		request := eval.Request{Method: "POST", URL: eval.Plain("http://127.0.0.1:9/pts/v2/payments"), Body: eval.Plain(benchPayment)}
		params := eval.Params{Time: time.Now(), Nonce: "11111111-2222-4333-8444-555555555555", Variables: texts(map[string]string{
			"merchant_id":  "demo_merchant",
			"private_key":  base64.StdEncoding.EncodeToString(p12),
			"key_password": vendors.P12Password,
		})}
		sign := func() {
			if signed, err := scheme.Sign(request, params); err != nil || !signed.Encrypted {
				b.Fatal("not encrypted: ", err)
			}
		}
		sign()
		for b.Loop() {
			sign()
		}
	})
	b.Run("cybersource-rest-client", func(b *testing.B) {
		var nanoseconds float64
		node(b, "cybersource.js", object{
			"accounts": []object{cybersourceAccount(b, "cybersource-mle", "http://127.0.0.1:9")},
			"bench":    object{"body": benchPayment, "rounds": b.N},
		}, &nanoseconds)
		b.ReportMetric(nanoseconds/float64(b.N), "ns/op")
	})
}
