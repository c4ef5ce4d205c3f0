package sandbox_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"sigpost/internal/gateway/sandbox"
)

func TestCreateFetchAndRefund(t *testing.T) {
	const flat = `{"amount":%s,"currency":"AUD"}`
	for _, v := range []struct {
		scheme, body          string
		create, fetch, refund string
		status                int
		id, refunded          string
	}{
		{"tokenpay", flat, "/v1/payments", "/v1/payments/ID", "/v1/payments/ID/refunds", 201, "data.id", "data.refunded"},
		{"visa-xpay", flat, "/cybersource/payments/v1/sales", "/cybersource/payments/v1/sales/ID", "/cybersource/payments/v1/sales/ID/refunds", 201, "id", "refundedAmount"},
		{
			"cybersource", `{"orderInformation":{"amountDetails":{"totalAmount":%s,"currency":"AUD"}}}`,
			"/pts/v2/payments/", "/tss/v2/transactions/ID", "/pts/v2/payments/ID/refunds", 201, "id", "orderInformation.amountDetails.refundedAmount",
		},
		{
			"ixopay", `{"referenceUuid":"ID","amount":%s,"currency":"AUD"}`,
			"/api/v3/transaction/k/debit", "/api/v3/status/k/getByUuid/ID", "/api/v3/transaction/k/refund", 200, "uuid", "refundedAmount",
		},
	} {
		t.Run(v.scheme, func(t *testing.T) {
			c, id := start(t, sandbox.Config{}), "unknown"
			post := func(path, amount string) *request {
				return c.signed(v.scheme, "POST", strings.Replace(path, "ID", id, 1), strings.Replace(fmt.Sprintf(v.body, amount), "ID", id, 1))
			}
			fetch := func() *request { return c.signed(v.scheme, "GET", strings.Replace(v.fetch, "ID", id, 1), "") }
			c.expect(fetch(), 404)
			c.expect(post(v.refund, "1"), 404)
			for _, bad := range []string{"", `"-1"`, "1e3", `"ten"`, `"1."`, "0.00001", "{}", "100000000000000000000"} {
				c.expect(post(v.create, bad), 400)
			}

			id = c.expect(post(v.create, `"0.30"`), v.status).field(v.id)
			c.expect(post(v.refund, "0.1"), v.status)
			c.expect(fetch(), 200, v.id, id, v.refunded, "0.10")
			wantText(t, c.expect(post(v.refund, `"0.21"`), 400).diagnosis(), "0.20 of the payment is left")
			c.expect(post(v.refund, "0"), 400)
			c.expect(post(v.refund, "0.2"), v.status) // more than is left in floating point
			c.expect(post(v.refund, "0.0001"), 400)
			c.expect(fetch(), 200, v.refunded, "0.30")
		})
	}
}

func TestRefundsNeverExceedThePayment(t *testing.T) {
	c := start(t, sandbox.Config{})
	post := func(path, body string) *request { return c.signed("tokenpay", "POST", path, body) }
	path := "/v1/payments/" + c.expect(post("/v1/payments", `{"amount":"10","currency":"AUD"}`), 201).field("data.id")
	c.expect(post(path+"/refunds", `{"amount":"1","currency":"USD"}`), 400)
	var senders sync.WaitGroup
	for range 10 {
		senders.Go(func() { c.send(post(path+"/refunds", `{"amount":"3"}`)) })
	}
	senders.Wait()
	c.expect(post(path+"/refunds", ""), 201, "data.amount", "1")
	c.expect(c.signed("tokenpay", "GET", path, ""), 200, "data.status", "refunded", "data.refunded", "10")
}

func TestTokeniseFetchAndDelete(t *testing.T) {
	c := start(t, sandbox.Config{})
	call := func(method, path, body string) *request { return c.signed("worldpay-tms", method, path, body) }
	c.expect(call("POST", "/api/tokens", `{"cardDetails":{"cardNumber":"4111 x"}}`), 400)
	c.expect(call("POST", "/api/tokens", `[]`), 400)
	c.expect(call("DELETE", "/api/tokens/unknown", ""), 404)
	created := c.expect(call("POST", "/api/tokens", `{"cardDetails":{"cardNumber":"5555555555554444"}}`), 200, "statusCode", "100")
	if strings.Contains(created.body, "555555555555") {
		t.Errorf("the card number came back: %s", created.body)
	}
	path := "/api/Tokens/" + created.field("token.value") + "?profileId=My%20Profile"
	c.expect(call("GET", path, ""), 200, "cardDetails.lastFour", "4444")
	c.expect(call("DELETE", path, ""), 200)
	c.expect(call("DELETE", path, ""), 200)
	c.expect(call("GET", path, ""), 404)
}

func TestIxopaySignsItsResponseAndOneCallback(t *testing.T) {
	const secret, target = "ixopay-demo-secret", "/hooks/a%2fb|c?order=1&x"
	for _, bodyHash := range []string{"sha512", "md5"} {
		callbacks := make(chan string, 10)
		receiver := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			want := ixopaySignature(secret, bodyHash, r.Method, string(body), r.Header.Get("Content-Type"), r.Header.Get("Date"), target)
			if r.RequestURI != target || r.Header.Get("X-Signature") != want || r.Header.Get("Authorization") != "" {
				t.Errorf("%s: the callback came to %s with %v", bodyHash, r.RequestURI, r.Header)
			}
			callbacks <- string(body)
			http.Redirect(w, r, "/elsewhere", http.StatusTemporaryRedirect)
		}))
		t.Cleanup(receiver.Close)

		c := start(t, sandbox.Config{})
		debit := c.signed("ixopay", "POST", "/api/v3/transaction/k/debit", `{"amount":"5.00","callbackUrl":"`+receiver.URL+target+`"}`, "body_hash", bodyHash)
		got := c.expect(debit, 200)
		if want := ixopaySignature(secret, bodyHash, "POST", got.body, got.header.Get("Content-Type"), got.header.Get("Date"), debit.target); got.header.Get("X-Signature") != want {
			t.Errorf("%s: the response is signed %q, want %q", bodyHash, got.header.Get("X-Signature"), want)
		}
		<-c.events
		if event := <-c.events; !event.Callback || event.Status != 307 || event.Diagnosis == "" || len(callbacks) != 1 {
			t.Fatalf("%s: after %d callbacks, the event is %v", bodyHash, len(callbacks), event)
		}
		wantText(t, <-callbacks, `"uuid":"`+got.field("uuid")+`"`)
	}
}

func TestABadCallbackURLIsReported(t *testing.T) {
	c := start(t, sandbox.Config{})
	c.expect(c.signed("ixopay", "POST", "/api/v3/transaction/k/debit", `{"callbackUrl":"no URL"}`), 200)
	<-c.events
	wantText(t, (<-c.events).Diagnosis, "Not sent")
}

func TestCapturesAndVoidsKeepTheSums(t *testing.T) {
	c := start(t, sandbox.Config{})
	post := func(path, amount string) *request {
		body := fmt.Sprintf(`{"orderInformation":{"amountDetails":{"totalAmount":%s}}}`, amount)
		return c.signed("cybersource", "POST", "/pts/v2/"+path, body)
	}
	made := func(path, amount string, fields ...string) string {
		t.Helper()
		return c.expect(post(path, amount), 201, fields...).field("id")
	}
	refused := func(path, amount, why string) {
		t.Helper()
		wantText(t, c.expect(post(path, amount), 400).diagnosis(), why)
	}
	payment := "payments/" + made("payments", "10.00")
	first := "captures/" + made(payment+"/captures", "6")
	refused(payment+"/captures", "4.01", "4.00 of the payment is left")
	refused(payment+"/voids", "null", "6 has been captured")
	refused(first+"/refunds", "7", "6 of the payment is left")

	refund := made(first+"/refunds", "2")
	refused(first+"/voids", "null", "2 has been refunded")
	refused("payments/"+refund+"/refunds", "1", "this is a refund")
	made("refunds/"+refund+"/voids", "null", "voidAmountDetails.voidAmount", "2")
	refused("refunds/"+refund+"/voids", "null", "it has been voided")

	made(first+"/voids", "null")
	refused(first+"/refunds", "1", "it has been voided")
	second := "captures/" + made(payment+"/captures", "null", "orderInformation.amountDetails.totalAmount", "10.00")
	made(payment+"/refunds", "9")
	refused(second+"/refunds", "2", "1.00 of the payment is left")

	sale := c.signed("cybersource", "POST", "/pts/v2/payments", `{"processingInformation":{"capture":true}}`)
	refused("payments/"+c.expect(sale, 201).field("id")+"/captures", "1", "Only an authorisation")
	c.expect(post("payments/unknown/captures", "1"), 404)
}

func TestASendersTextStaysTextInAReply(t *testing.T) {
	c := start(t, sandbox.Config{})
	const body = `{"reference":"\"}{{id}}\\ \u0000é","currency":"{{lower_5}}"}`
	c.expect(c.signed("tokenpay", "POST", "/v1/payments", body), 201, "data.reference", "\"}{{id}}\\ \x00é", "data.currency", "{{lower_5}}")
}
