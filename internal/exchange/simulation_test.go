package exchange

import "testing"

// It only asks the guard, and sends nothing.
func TestASimulationGoesThroughNoProxyOnTheNetwork(t *testing.T) {
	for proxy, refused := range map[string]bool{"none": false, "127.0.0.1:3128": false, "proxy.invalid:3128": true} {
		manifest := "environments: {simulation: {proxy: '" + proxy + "', variables: {base_url: 'https://simulation.invalid'}}}"
		signed := prepare(t, start(t, Config{Collection: open(t, manifest)}), post("http://127.0.0.1:8400/pay", "{}"))
		_, handled, err := signed.simulated(t.Context())
		if handled != refused || (err != nil) != refused {
			t.Errorf("through %s: handled is %v, with the error %v", proxy, handled, err)
		}
	}
}
