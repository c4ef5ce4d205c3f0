package signing_test

import (
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"time"

	"sigpost/signing"
)

func ExampleScheme_Sign() {
	scheme, err := signing.Builtin("tokenpay")
	if err != nil {
		log.Fatal(err)
	}
	signed, err := scheme.Sign(signing.Request{
		Method: "POST",
		URL:    signing.Plain("https://api.tokenpayment.io/v1/payments"),
		Body:   signing.Plain(`{"amount":"10.00","currency":"AUD"}`),
	}, signing.Params{
		Variables: map[string]signing.Text{"api_key": signing.Secret("tp_live_demo"), "secret": signing.Secret("demo-secret")},
		Time:      time.Unix(1700000000, 0),
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%q\n", signed.Trace.Canonical())
	for _, header := range signed.Added {
		fmt.Printf("%s: %s\n", header.Name, header.Value) // send header.Value.Reveal()
	}
	// Output:
	// "POST\n/v1/payments\n1700000000\ne3fdfc207532f3e2820967c6cf19e2d99b4f84abfe10bc59a97548127f13342e"
	// Authorization: Bearer ••••••
	// X-TokenPay-Timestamp: 1700000000
	// X-TokenPay-Signature: 2676f6bacde53f5f76b7849d1cabcb46cc64de13842c27765058404e69f39f26
}

func ExampleScheme_SignHTTP() {
	scheme, err := signing.Builtin("visa-xpay")
	if err != nil {
		log.Fatal(err)
	}
	request, err := http.NewRequest(http.MethodGet, "https://sandbox.api.visa.com/vdp/helloworld", nil)
	if err != nil {
		log.Fatal(err)
	}
	_, err = scheme.SignHTTP(request, nil, signing.Params{
		Variables: map[string]signing.Text{"api_key": signing.Plain("DEMOAPIKEY123"), "secret": signing.Secret("demo#shared/secret+1")},
		Time:      time.Unix(1455716783, 0),
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(request.URL)
	fmt.Println(request.Header.Get("x-pay-token"))
	// Output:
	// https://sandbox.api.visa.com/vdp/helloworld?apikey=DEMOAPIKEY123
	// xv2:1455716783:62fe8addae04ec8aee4a745e2c39f876eac0a2a1e41cb520d1fe31575332344c
}

func ExampleScheme_VerifyHTTP() {
	scheme, err := signing.Builtin("stripe-webhook")
	if err != nil {
		log.Fatal(err)
	}
	body := []byte(`{"id":"evt_1","object":"event"}`)
	request := httptest.NewRequest(http.MethodPost, "/hook", nil)
	request.Header.Set("Stripe-Signature", "t=1700000000,v1=74badbae176fbe5058261fff17f3c09a223b3a978c5950a14dc086affd2b3c37")

	for _, now := range []time.Time{time.Unix(1700000010, 0), time.Unix(1700003600, 0)} {
		_, err := scheme.VerifyHTTP(request, body, signing.Params{
			Variables: map[string]signing.Text{"secret": signing.Secret("whsec_demo")},
			Time:      now,
		})
		fmt.Println(err)
	}
	// Output:
	// <nil>
	// the time in Stripe-Signature is 1h0m0s old, and the tolerance is 5m0s
}
