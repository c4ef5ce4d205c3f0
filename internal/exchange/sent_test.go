package exchange

import (
	"testing"

	"sigpost/collections"
	"sigpost/internal/exchange/wire/wiretest"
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
