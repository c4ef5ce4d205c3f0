package service_test

import (
	"crypto"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/schemetest"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/service"
	"sigpost/keyring"
)

// vendorCall is a callback made from an example in a built-in scheme's file.
type vendorCall struct {
	scheme  *eval.Scheme
	request eval.Request
	params  eval.Params
}

func vendorCallOf(t *testing.T, name string) vendorCall {
	t.Helper()
	scheme, err := eval.Builtin(name)
	if err != nil {
		t.Fatal(err)
	}
	def := scheme.Definition()
	rank := func(test syntax.Test) int {
		switch {
		case test.WantInvalid || test.Response:
			return 0
		case test.Callback:
			return 3
		case test.Body != "":
			return 2
		}
		return 1
	}
	tests := slices.Concat(def.Tests, def.OtherTests)
	test := slices.MaxFunc(tests, func(a, b syntax.Test) int { return rank(a) - rank(b) })
	call := vendorCall{scheme: scheme}
	call.request, call.params = schemetest.Inputs(test)
	if test.WantOpened != "" {
		call.request.Body = eval.Plain(test.WantOpened)
	}
	if name == "trustly" { // its examples are requests, and a callback's names are in lower case
		call.request.Body = eval.Plain(`{"method":"credit","params":{"data":{"amount":"10.50"}}}`)
	}
	if test.Received {
		call.request.Headers = nil
	}
	if call.params.Variables[syntax.PublicKeyVariable].Reveal() == "" {
		call.params.Variables[syntax.PublicKeyVariable] = call.params.Variables["private_key"]
	}
	call.params.Callback = true
	call.params.Time = noon
	return call
}

// receiverVars has only the public half of each key, unless one must decrypt.
func (c vendorCall) receiverVars(t *testing.T) map[string]string {
	t.Helper()
	vars := map[string]string{}
	for _, variable := range c.scheme.Definition().Variables {
		value := c.params.Variables[variable.Name].Reveal()
		if variable.Key != "" && value != "" && c.scheme.Definition().Encrypt == nil {
			value = publicHalf(t, value)
		}
		if value != "" {
			vars[variable.Name] = value
		}
	}
	return vars
}

func publicHalf(t *testing.T, text string) string {
	t.Helper()
	for block, rest := pem.Decode([]byte(text)); block != nil; block, rest = pem.Decode(rest) {
		if key, err := x509.ParsePKCS8PrivateKey(block.Bytes); err == nil {
			public, _ := x509.MarshalPKIXPublicKey(key.(crypto.Signer).Public())
			return string(pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: public}))
		}
	}
	return text
}

// deliver sends a request to a listener that has only vars, and returns what it made of it.
func (c vendorCall) deliver(t *testing.T, vars map[string]string, request eval.Request) service.Callback {
	t.Helper()
	user := service.NewUser(service.UserOptions{Keyring: keyring.Memory(), StateRoot: os.DevNull})
	svc, err := user.Open(nil, service.Settings{Vars: vars, SchemeOptions: c.params.Options})
	if err != nil {
		t.Fatal(err)
	}
	defer svc.Close()
	verifier, err := svc.Verifier(t.Context(), service.VerifierOptions{Scheme: c.scheme.Name()})
	if err != nil {
		t.Fatal(err)
	}
	arrived := make(chan service.Callback, 1)
	listener, err := verifier.Listen(service.ListenOptions{
		Public:     request.URL.Reveal(),
		Now:        func() time.Time { return noon },
		OnCallback: func(callback service.Callback) { arrived <- callback },
	})
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	out, _ := http.NewRequestWithContext(t.Context(), request.Method, listener.URL, strings.NewReader(request.Body.Reveal()))
	for _, header := range request.Headers {
		out.Header.Add(header.Name, header.Value.Reveal())
	}
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(out)
	if err != nil {
		t.Fatal(err)
	}
	response.Body.Close()
	return <-arrived
}

func TestEveryBuiltinIsReceivedWithOnlyPublicKeys(t *testing.T) {
	for _, name := range eval.BuiltinNames() {
		t.Run(name, func(t *testing.T) {
			call := vendorCallOf(t, name)
			signed, err := call.scheme.Sign(call.request, call.params)
			if err != nil {
				t.Fatal(err)
			}
			got := call.deliver(t, call.receiverVars(t), signed.Request)
			if !got.Valid && !got.OnlyEncrypted || got.Status >= http.StatusBadRequest {
				t.Errorf("answered %d: %s", got.Status, got)
			}
		})
	}
}

func TestEncryptedBodyIsOpenedAndMasked(t *testing.T) {
	const card = "4111111111111111"
	call := vendorCallOf(t, "visa-mle")
	call.request.Body = eval.Plain(`{"cardNumber":"` + card + `","amount":"10.50"}`)
	signed, err := call.scheme.Sign(call.request, call.params)
	if err != nil {
		t.Fatal(err)
	}
	text := fmt.Sprintf("POST %s HTTP/1.1\n", signed.Request.URL.Reveal())
	for _, header := range signed.Request.Headers {
		text += header.Name + ": " + header.Value.Reveal() + "\n"
	}
	options := service.VerifyOptions{Callback: true}
	options.Scheme = "visa-mle"
	found := verifyAll(t, text+"\n"+signed.Request.Body.Reveal(), call.receiverVars(t), options)[0]
	encoded, _ := json.Marshal(found)
	for _, shown := range []string{found.String(), string(encoded)} {
		if !strings.Contains(shown, "10.50") || strings.Contains(shown, card) {
			t.Errorf("want the body with its card masked:\n%s", shown)
		}
	}
}
