package service

import (
	"fmt"
	"slices"
	"sync"

	"sigpost/internal/exchange"
	"sigpost/internal/exchange/wire"
	"sigpost/internal/secret/taint"
	"sigpost/internal/store/state"
)

// hostUse is a stored secret going to a host.
type hostUse struct {
	environment, secret string
	host                string
	// shownHost has its secrets masked.
	shownHost string
}

// hostBook says where the secrets that are stored under one collection id have gone.
type hostBook struct {
	// store is nil if the user has no state directory.
	store func() *state.Store
	// allowed holds each [hostUse] that is known to be approved.
	allowed sync.Map
}

// hostBookOf goes by the request's own id, which a change on disk may have made
// another than the one that was opened.
func (s *Service) hostBookOf(signed *exchange.Signed) *hostBook {
	c := signed.Resolved.Collection()
	book, found := s.hostBooks.Load(c.ID)
	if !found {
		open := sync.OnceValue(func() *state.Store {
			store, _ := s.user.openState(c)
			return store
		})
		book, _ = s.hostBooks.LoadOrStore(c.ID, &hostBook{store: open})
	}
	return book.(*hostBook)
}

// newUses returns what the request does with stored secrets for the first time,
// one by one and as the user is told of it. The trusted host is never new.
func (b *hostBook) newUses(signed *exchange.Signed, trusted string) (uses []hostUse, told []NewUse) {
	for _, disclosure := range signed.Disclosures() {
		readers := slices.DeleteFunc(disclosure.Readers, func(host taint.Text) bool { return host.Reveal() == trusted })
		var use NewUse
		for _, secret := range disclosure.Secrets {
			unknown := b.unknownUses(signed.Resolved.Environment, secret, readers)
			if len(unknown) > 0 {
				uses = append(uses, unknown...)
				use.Secrets = append(use.Secrets, secret)
			}
		}
		if len(use.Secrets) == 0 {
			continue
		}
		for _, host := range readers {
			use.Hosts = append(use.Hosts, host.String())
		}
		told = append(told, use)
	}
	return uses, told
}

func (b *hostBook) unknownUses(environment, secret string, hosts []taint.Text) []hostUse {
	var unknown []hostUse
	for _, host := range hosts {
		use := hostUse{environment: environment, secret: secret, host: host.Reveal(), shownHost: host.String()}
		if !b.isAllowed(use) {
			unknown = append(unknown, use)
		}
	}
	return unknown
}

func (b *hostBook) isAllowed(use hostUse) bool {
	if _, allowed := b.allowed.Load(use); allowed {
		return true
	}
	if b.store() == nil {
		return false
	}
	known, _ := b.store().KnowsHost(use.environment, use.secret, use.host) // with an error, ask
	if known {
		b.allowed.Store(use, true)
	}
	return known
}

// allow notes uses for good, so that neither front end asks about them again.
func (b *hostBook) allow(uses []hostUse) {
	for _, use := range uses {
		b.allowed.Store(use, true)
		if b.store() != nil {
			_ = b.store().RecordHost(use.environment, use.secret, use.host) // if this fails, the next sigpost asks
		}
	}
}

// allowUnattended stands in for the question about a new host.
func (b *hostBook) allowUnattended(uses []hostUse) error {
	if len(uses) == 0 {
		return nil
	}
	if b.store() == nil || b.store().OtherHome() == "" {
		b.allow(uses)
		return nil
	}
	for _, use := range uses {
		if !wire.IsLoopback(use.host) {
			return fmt.Errorf("the stored secret %s belongs to the collection in %s, which has the same id, and has never been used for %s; "+
				"if you trust that host, send this once from the composer", use.secret, b.store().OtherHome(), use.shownHost)
		}
	}
	return nil
}
