package app

import (
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"strings"
	"testing"
)

func TestLearningEndsWithTheLivePaneShowingTheScheme(t *testing.T) {
	const body = `{"amount":250}`
	mac := hmac.New(sha256.New, []byte("PLANTED-secret"))
	mac.Write([]byte("1700000000.POST./v1/pay." + body))
	example := fmt.Sprintf("POST /v1/pay HTTP/1.1\nHost: acme.test\nAuthorization: Bearer PLANTED-token-1234\nX-Time: 1700000000\nX-Sig: %x\n\n%s", mac.Sum(nil), body)

	s := openShop(t, "pay.yaml", "url: '{{base_url}}'\n")
	s.command("Learn a scheme").paste(example).sees("The secret that signed the examples").answer("PLANTED-secret")
	s.sees("POST /v1/pay", "Found it", `time + "." + method`, "a request with a query").press("enter").answer("acme")
	s.sees("{{secret}} can be kept").press("r").sees("{{token}} can be kept").press("r")
	s.sees("Learnt acme", "X-Sig: ", "X-Time: ").lacks("1700000000").lacks("PLANTED")
	if written := s.read("schemes/acme.yaml") + s.read("sigpost.yaml") + s.read("post-v1-pay.yaml"); strings.Contains(written, "PLANTED") {
		t.Errorf("a secret was written:\n%s", written)
	}
}
