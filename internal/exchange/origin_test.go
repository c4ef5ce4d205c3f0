package exchange

import (
	"maps"
	"testing"

	"sigpost/collections"
)

func TestTheNearestDefinitionWins(t *testing.T) {
	c, err := collections.Open("../../collections/testdata/v1")
	if err != nil {
		t.Fatal(err)
	}
	live := c.Environments[1]
	want := map[string]Definition{
		"amount":   {"12.50", FromRequest, "Create payment"},
		"currency": {"EUR", FromFolder, "Card payments"},
		"base_url": {"https://api.example.com", FromEnvironment, "live"},
	}
	if got := Definitions(c, c.Request("payments/create.yaml"), live); !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := Definitions(c, nil, live)["amount"]; got != (Definition{"10.00", FromCollection, "Payments"}) {
		t.Errorf("with no request: got %v", got)
	}
}
