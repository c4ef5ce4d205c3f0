package cli

import (
	"fmt"
	"strings"
	"sync"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/exchange/wire"
	"sigpost/internal/store/state"
)

// hostGuard stands in for the composer's question about a new host, which the
// command line cannot ask. A collection's own directory may send its stored
// secrets anywhere; another that has its id, only where they have gone before.
type hostGuard struct {
	// store returns nil if the user has no state directory.
	store  func() *state.Store
	passed map[hostUse]bool
}

type hostUse struct{ secret, host string }

func newHostGuard(c *collections.Collection) *hostGuard {
	return &hostGuard{passed: map[hostUse]bool{}, store: sync.OnceValue(func() *state.Store { return openState(c) })}
}

func openState(c *collections.Collection) *state.Store {
	root, err := state.Root()
	if err != nil {
		return nil
	}
	return state.Open(root, c.ID, c.Dir)
}

// permit also notes the hosts, so that the composer does not ask about them.
func (g *hostGuard) permit(signed *exchange.Signed) error {
	store, environment := g.store(), signed.Resolved.Environment
	for _, secret := range signed.StoredSecrets() {
		for _, host := range signed.Readers() {
			use := hostUse{secret, host}
			if store == nil || g.passed[use] {
				continue
			}
			switch known, _ := store.KnowsHost(environment, secret, host); {
			case known:
			case store.OtherHome() == "":
				_ = store.RecordHost(environment, secret, host) // if this fails, the composer asks
			case !wire.IsLoopback(host):
				return fmt.Errorf("the stored secret %s belongs to the collection in %s, which has the same id, and has never been used for %s; "+
					"if you trust that host, send this once from the composer", secret, store.OtherHome(),
					strings.Replace(host, signed.Host.Reveal(), signed.Host.String(), 1))
			}
			g.passed[use] = true
		}
	}
	return nil
}
