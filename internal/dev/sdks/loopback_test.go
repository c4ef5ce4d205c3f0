//go:build outside

package sdks

import (
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"sigpost/internal/gateway/sandbox"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/vendors"
)

const (
	loopbackCases = 8
	madeUpP12     = "../../vendors/keys/merchant.p12"
)

// gateway is a plain sandbox that keeps what it was sent.
type gateway struct {
	url    string
	mu     sync.Mutex
	events []sandbox.Event
}

func startGateway(t *testing.T) *gateway {
	t.Helper()
	g := &gateway{}
	server, err := sandbox.Start(sandbox.Config{OnEvent: func(event sandbox.Event) {
		g.mu.Lock()
		defer g.mu.Unlock()
		g.events = append(g.events, event)
	}})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(server.Close)
	g.url = server.URL
	return g
}

// wantSameSignatures signs each request again, with its own time and nonce, and
// expects the library's header byte for byte. So sigpost sends what the library does.
func (g *gateway) wantSameSignatures(t *testing.T, name, header string, count int) {
	t.Helper()
	g.mu.Lock()
	defer g.mu.Unlock()
	if len(g.events) != count {
		t.Errorf("the sandbox saw %d requests, want %d", len(g.events), count)
	}
	for _, event := range g.events {
		if event.Scheme != name {
			t.Errorf("%s was not taken for %s", event, name)
		}
		scheme := builtin(t, event.Scheme)
		params := eval.Params{Variables: texts(vendors.GatewayValues(scheme)), Time: time.Now()}
		verified, err := scheme.Verify(event.Request, params)
		if err != nil {
			t.Fatalf("%s: %v", event, err)
		}
		params.Time = verified.Time
		params.Nonce = verified.Nonce
		params.Options = verified.Options
		unsigned := event.Request
		unsigned.Headers = slices.DeleteFunc(slices.Clone(unsigned.Headers), func(h eval.Header) bool {
			return strings.EqualFold(h.Name, header) || h.Name == "Digest"
		})
		signed, err := scheme.Sign(unsigned, params)
		if err != nil {
			t.Fatalf("%s: %v", event, err)
		}
		theirs, _ := event.Request.Header(header)
		ours, _ := signed.Request.Header(header)
		if ours.Reveal() != theirs.Reveal() {
			t.Errorf("%s:\n sigpost %s\n library %s", event, ours.Reveal(), theirs.Reveal())
		}
	}
}

// cybersourceAccount is how testdata/cybersource.js sets up the SDK for a scheme.
func cybersourceAccount(t testing.TB, scheme, url string) object {
	t.Helper()
	return object{"url": url, "mode": scheme, "variables": sandbox.Credentials(scheme), "p12": absolute(t, madeUpP12)}
}

func TestOutsideCybersourcesSDKIsAcceptedAndParsesTheAnswers(t *testing.T) {
	t.Parallel()
	gateways := map[string]*gateway{}
	var accounts []object
	for _, name := range []string{"cybersource", "cybersource-jwt", "cybersource-jwt-rs256", "cybersource-mle"} {
		gateways[name] = startGateway(t)
		accounts = append(accounts, cybersourceAccount(t, name, gateways[name].url))
	}
	// No built-in scheme signs like this, but the SDK can.
	const mixed = "shared-secret-mle"
	gateways[mixed] = startGateway(t)
	variables := sandbox.Credentials("cybersource-jwt")
	variables["server_cert"] = vendors.GatewayCertificate()
	accounts = append(accounts, object{"url": gateways[mixed].url, "mode": mixed, "variables": variables})

	cases := payments(loopbackCases)
	var parsed map[string][][]string
	node(t, "cybersource.js", object{"accounts": accounts, "cases": cases}, &parsed) // the SDK is slow to load
	for name, g := range gateways {
		for i, p := range cases {
			want := []string{
				"TransactionRequestClass",
				"AUTHORIZED", p.Text, p.Amount,
				"true", p.Amount,
				"PENDING", p.Amount,
				"1.00",
				"VOIDED", "1.00",
				"REVERSED", p.Amount,
			}
			if !slices.Equal(parsed[name][i], want) {
				t.Errorf("%s: the SDK parsed %q, want %q", name, parsed[name][i], want)
			}
		}
		header := "Authorization"
		if name == "cybersource" {
			header = "Signature"
		}
		g.wantSameSignatures(t, strings.Replace(name, mixed, "cybersource-jwt", 1), header, 8*len(cases))
	}
}

func TestOutsideWorldlinesSDKIsAccepted(t *testing.T) {
	t.Parallel()
	g := startGateway(t)
	cases := payments(loopbackCases)
	var statuses [][]string
	node(t, "worldline.js", object{"url": g.url, "variables": sandbox.Credentials("worldline"), "cases": cases}, &statuses)
	for i := range cases {
		if want := []string{"OK", "200", "200", "200", "200"}; !slices.Equal(statuses[i], want) {
			t.Errorf("%q gave %q", cases[i].Text, statuses[i])
		}
	}
	g.wantSameSignatures(t, "worldline", "Authorization", 4*len(cases))
}
