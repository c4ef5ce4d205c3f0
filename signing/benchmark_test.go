package signing_test

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	"sigpost/signing"
)

// BenchmarkSign500 sets Sign beside the plain code that a user would write for
// the same scheme, which ends with the same three headers.
func BenchmarkSign500(b *testing.B) {
	const apiKey, secret = "tp_test_0123456789abcdef", "0123456789abcdef0123456789abcdef"
	body := `{"note":"` + strings.Repeat("x", 489) + `"}`
	now := time.Unix(1704164645, 0)
	b.Run("sigpost", func(b *testing.B) {
		scheme := builtin(b, "tokenpay")
		request := signing.Request{
			Method:  http.MethodPost,
			URL:     signing.Plain("https://pay.test/v1/payments"),
			Headers: []signing.Header{{Name: "Content-Type", Value: signing.Plain("application/json")}},
			Body:    signing.Plain(body),
		}
		variables := map[string]signing.Text{"api_key": signing.Secret(apiKey), "secret": signing.Secret(secret)}
		b.ReportAllocs()
		for b.Loop() {
			if _, err := scheme.Sign(request, signing.Params{Variables: variables, Time: now}); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("by hand", func(b *testing.B) {
		content := []byte(body)
		b.ReportAllocs()
		for b.Loop() {
			timestamp := strconv.FormatInt(now.Unix(), 10)
			hash := sha256.Sum256(content)
			mac := hmac.New(sha256.New, []byte(secret))
			mac.Write([]byte("POST\n/v1/payments\n" + timestamp + "\n" + hex.EncodeToString(hash[:])))
			header := http.Header{}
			header.Set("Authorization", "Bearer "+apiKey)
			header.Set("X-TokenPay-Timestamp", timestamp)
			header.Set("X-TokenPay-Signature", hex.EncodeToString(mac.Sum(nil)))
		}
	})
}
