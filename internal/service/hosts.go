package service

import (
	"fmt"
	"slices"

	"sigpost/internal/exchange"
	"sigpost/internal/exchange/wire"
	"sigpost/internal/secret/taint"
)

// hostUse is a stored secret going to a host.
type hostUse struct {
	environment, secret string
	host                string
	// shownHost has its secrets masked.
	shownHost string
}

// newUses returns what the request does with stored secrets for the first time,
// one by one and as the user is told of it.
func (s *Service) newUses(signed *exchange.Signed) (uses []hostUse, told []NewUse) {
	for _, disclosure := range signed.Disclosures() {
		readers := slices.DeleteFunc(disclosure.Readers, func(host taint.Text) bool {
			return host.Reveal() == s.settings.TrustedHost || exchange.IsSimulation(host.Reveal())
		})
		var use NewUse
		for _, secret := range disclosure.Secrets {
			unknown := s.unknownUses(signed.Resolved.Environment, secret, readers)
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

func (s *Service) unknownUses(environment, secret string, hosts []taint.Text) []hostUse {
	var unknown []hostUse
	for _, host := range hosts {
		use := hostUse{environment: environment, secret: secret, host: host.Reveal(), shownHost: host.String()}
		if !s.isAllowed(use) {
			unknown = append(unknown, use)
		}
	}
	return unknown
}

func (s *Service) isAllowed(use hostUse) bool {
	if _, allowed := s.allowed.Load(use); allowed {
		return true
	}
	store, err := s.state()
	if err != nil {
		return false
	}
	known, _ := store.KnowsHost(use.environment, use.secret, use.host) // with an error, ask
	if known {
		s.allowed.Store(use, true)
	}
	return known
}

// allow notes uses for good, so that neither front end asks about them again.
func (s *Service) allow(uses []hostUse) {
	store, err := s.state()
	for _, use := range uses {
		s.allowed.Store(use, true)
		if err == nil {
			_ = store.RecordHost(use.environment, use.secret, use.host) // if this fails, the next sigpost asks
		}
	}
}

// allowUnattended stands in for the question about a new host.
func (s *Service) allowUnattended(uses []hostUse) error {
	if len(uses) == 0 {
		return nil
	}
	home := ""
	if store, err := s.state(); err == nil {
		home = store.OtherHome()
	}
	if home == "" {
		s.allow(uses)
		return nil
	}
	for _, use := range uses {
		if !wire.IsLoopback(use.host) {
			return fmt.Errorf("the stored secret %s belongs to the collection in %s, which has the same id, "+
				"and has never been used for %s; if you trust that host, send this once from the composer", use.secret, home, use.shownHost)
		}
	}
	return nil
}
