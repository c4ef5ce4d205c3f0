package httpsign_test

import (
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"time"

	"sigpost/signing"
	"sigpost/signing/httpsign"
)

func ExampleTransport() {
	gateway := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		fmt.Println(r.URL, r.Header.Get("x-pay-token"))
	}))
	defer gateway.Close()

	scheme, err := signing.Builtin("visa-xpay")
	if err != nil {
		log.Panic(err)
	}
	client := &http.Client{Transport: &httpsign.Transport{
		Scheme: scheme,
		Params: signing.Params{Variables: map[string]signing.Text{
			"api_key": signing.Plain("DEMOAPIKEY123"),
			"secret":  signing.Secret("demo#shared/secret+1"),
		}},
		Now: func() time.Time { return time.Unix(1455716783, 0) }, // leave this out
	}}
	response, err := client.Get(gateway.URL + "/vdp/helloworld")
	if err != nil {
		log.Panic(err)
	}
	defer response.Body.Close()
	// Output:
	// /vdp/helloworld?apikey=DEMOAPIKEY123 xv2:1455716783:62fe8addae04ec8aee4a745e2c39f876eac0a2a1e41cb520d1fe31575332344c
}

func ExampleVerifier() {
	scheme, err := signing.Builtin("stripe-webhook")
	if err != nil {
		log.Panic(err)
	}
	verifier := httpsign.Verifier{
		Scheme: scheme,
		Params: signing.Params{Variables: map[string]signing.Text{"secret": signing.Secret("whsec_demo")}},
		Now:    func() time.Time { return time.Unix(1700000010, 0) }, // leave this out
	}
	handler := verifier.Wrap(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		event, _ := io.ReadAll(r.Body)
		fmt.Printf("handled %s\n", event)
	}))

	const genuine = `{"id":"evt_1","object":"event"}`
	for _, body := range []string{genuine, genuine, `{"id":"evt_2","object":"event"}`} {
		request := httptest.NewRequest(http.MethodPost, "/hook", strings.NewReader(body))
		request.Header.Set("Stripe-Signature", "t=1700000000,v1=74badbae176fbe5058261fff17f3c09a223b3a978c5950a14dc086affd2b3c37")
		answer := httptest.NewRecorder()
		handler.ServeHTTP(answer, request)
		fmt.Println(answer.Code)
	}
	// Output:
	// handled {"id":"evt_1","object":"event"}
	// 200
	// 409
	// 401
}
