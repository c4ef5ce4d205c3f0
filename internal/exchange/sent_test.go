package exchange

import (
	"context"
	"slices"
	"testing"

	"sigpost/collections"
	"sigpost/internal/exchange/wire"
	"sigpost/internal/exchange/wire/wiretest"
	"sigpost/internal/scheme/eval"
	"sigpost/keyring"
)

func TestAValueCapturedAsSentIsSharedUntilItsRequestIsSentAgain(t *testing.T) {
	address := "http://" + wiretest.Always(t, wiretest.Response("200 OK", "")).Host
	first := post(address, "", "Order", "{{order}}")
	first.Variables = []collections.Variable{{Name: "order", Value: "{{$random 20 0-9}}"}}
	first.Captures = []collections.Capture{{Name: "order", Source: collections.FromSent}}
	later := post(address, "", "Order", "{{order}}")
	s := start(t, Config{Collection: open(t, "variables: {order: saved}")})

	drawn := header(send(t, s, first).Request, "Order")
	wantEqual(t, len(drawn), 20)
	wantEqual(t, header(prepare(t, s, later), "Order"), drawn)

	first.Variables[0].Value = "another"
	wantEqual(t, header(send(t, s, first).Request, "Order"), "another")
	wantEqual(t, header(prepare(t, s, later), "Order"), "another")
}

func TestBadArgumentsOfADynamicValueAreExplained(t *testing.T) {
	s := start(t, Config{Collection: open(t, "")})
	wantProblem(t, s, post("https://pay.test", "{{$randomInt 9 1}}"), UnknownVariable, "{{$randomInt 1 99}}")
}

func withStoredPin(t *testing.T) *Session {
	t.Helper()
	store := keyring.Memory()
	simulator := func(context.Context, *eval.Scheme, eval.Params, eval.Request) *wire.Response { return nil }
	s := start(t, Config{Collection: open(t, "secrets: [pin, secret]"), Store: store, Simulator: simulator})
	for _, name := range []string{"pin", "secret"} {
		if err := store.Set(t.Context(), s.SecretKey(name), keyring.NewSecret("stored-"+name)); err != nil {
			t.Fatal(err)
		}
	}
	return s
}

func TestAStoredSecretCannotBeCapturedAsSent(t *testing.T) {
	request := post("http://"+wiretest.Always(t, wiretest.Response("200 OK", "")).Host, "")
	request.Variables = []collections.Variable{{Name: "copy", Value: "x{{pin}}"}}
	request.Captures = []collections.Capture{{Name: "copy", Source: collections.FromSent}}
	capture := send(t, withStoredPin(t), request).Captures[0]
	if capture.Err == nil || capture.Value.Reveal() != "" {
		t.Errorf("captured %q, %v", capture.Value.Reveal(), capture.Err)
	}
}

func TestTheSimulationIsAReaderOnlyOfSecretsInTheRequest(t *testing.T) {
	for body, disclosures := range map[string]int{"plain": 0, "{{pin}}": 1} {
		request := post("https://simulation.invalid/pay", body)
		request.Signing.Scheme = "stripe-webhook"
		signed := prepare(t, withStoredPin(t), request)
		wantEqual(t, slices.Contains(signed.StoredSecrets(), "secret"), true)
		wantEqual(t, len(signed.Disclosures()), disclosures)
	}
}
