package sandbox

import (
	"encoding/json"
	"strings"
	"testing"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/vendors"
)

// Whatever an authentic request holds, every route answers with JSON that has all
// its names filled in.
func FuzzRoutes(f *testing.F) {
	for _, seed := range []string{
		"", "{}", "[]", "null", `{"amount":"1.50","currency":"EUR","reference":"\"\\"}`, "{\"reference\":\"\xff\"}",
		`{"orderInformation":{"amountDetails":7}}`, `{"cardDetails":{"cardNumber":4111111111111111}}`, `{"callbackUrl":"x"}`,
	} {
		f.Add(seed)
	}
	var simulators []*simulator
	for _, vendor := range vendors.Simulated() {
		simulators = append(simulators, newSimulator(vendor))
	}
	f.Fuzz(func(t *testing.T, body string) {
		for _, s := range simulators {
			for _, route := range s.Routes {
				s.ledger = newLedger()
				s.ledger.records.add("earlier", &record{id: "earlier", made: vendors.Authorise, amount: amount{units: 50_000, given: true}})
				out, refused := s.answer(&call{request: eval.Request{Body: eval.Plain(body)}}, route, "earlier")
				if refused != nil {
					out = refused.in(s.Refusals)
				}
				if !json.Valid([]byte(out.body)) || strings.Contains(out.body, "{{") && !strings.Contains(body, "{{") && !strings.Contains(body, `\`) {
					t.Errorf("%s %s answered %s", route.Method, route.Path, out.body)
				}
			}
		}
	})
}
