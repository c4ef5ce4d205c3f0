package cli

import (
	"strings"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/runner"
	"sigpost/internal/state"
)

// recordHost notes the host that a request took stored secrets to, so that the
// composer does not ask about it. If that fails, the composer asks once more.
func recordHost(c *collections.Collection, signed *exchange.Signed) {
	names := signed.StoredSecrets()
	if len(names) == 0 {
		return
	}
	root, err := state.Root()
	if err != nil {
		return
	}
	store, environment, host := state.Open(root, c.ID, c.Dir), signed.Resolved.Environment, signed.Host.String()
	for _, name := range names {
		if known, _ := store.KnowsHost(environment, name, host); !known {
			_ = store.RecordHost(environment, name, host)
		}
	}
}

// recordRunHosts is recordHost for the requests that a run sent. It resolves them
// again, so it leaves out any whose host has changed since, with a row or a capture.
func recordRunHosts(c *collections.Collection, session *exchange.Session, report *runner.Report) {
	sentTo := map[string]string{}
	for _, result := range report.Results {
		if result.Sent {
			sentTo[result.Path] = result.URL + "/"
		}
	}
	recorded := map[string]bool{}
	for _, request := range c.Requests() {
		_, address, sent := strings.Cut(sentTo[request.Path], "://")
		if !sent {
			continue
		}
		signed := session.Preview(request, exchange.Draw{})
		host := signed.Host.String()
		use := host + " " + strings.Join(signed.StoredSecrets(), " ")
		if strings.HasPrefix(address, host+"/") && !recorded[use] {
			recorded[use] = true
			recordHost(c, signed)
		}
	}
}
