package sandbox

import (
	"fmt"
	"maps"
	"slices"
	"sync"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/vendors"
)

// accounts are those of one sandbox. Each is opened by its first request, so that
// starting costs the same however many schemes there are.
type accounts struct {
	config Config
	// chosen, if set, is the only one.
	chosen *account
	// simulated lists the vendors that have routes or paths.
	simulated func() []*vendors.Vendor

	mu         sync.Mutex
	opened     map[string]*account
	simulators map[*vendors.Vendor]*simulator
}

func newAccounts(config Config) (*accounts, error) {
	as := &accounts{
		config:     config,
		simulated:  sync.OnceValue(vendors.Simulated),
		opened:     map[string]*account{},
		simulators: map[*vendors.Vendor]*simulator{},
	}
	if config.Scheme == nil {
		return as, checkOptions(config.Options)
	}
	as.chosen = newAccount(config.Scheme, config, as.simulator(vendors.Of(config.Scheme.Name())))
	return as, as.chosen.Check()
}

// builtin returns the account of a built-in scheme, or nil if there is none.
func (as *accounts) builtin(name string) *account {
	scheme, err := eval.Builtin(name)
	if err != nil {
		return nil
	}
	simulator := as.simulator(vendors.Of(name))

	as.mu.Lock()
	defer as.mu.Unlock()
	if a, found := as.opened[name]; found {
		return a
	}
	a := newAccount(scheme, as.config, simulator)
	// One secret cannot suit every scheme. A malformed one is left for that
	// scheme's requests to report, and a malformed previous one signed nothing.
	if a.Previous.Secret.Reveal() != "" && a.Check() != nil {
		a.Previous = Previous{}
	}
	as.opened[name] = a
	return a
}

// simulator returns a vendor's simulator. The vendor may be nil.
func (as *accounts) simulator(vendor *vendors.Vendor) *simulator {
	as.mu.Lock()
	defer as.mu.Unlock()
	if as.simulators[vendor] == nil {
		as.simulators[vendor] = newSimulator(vendor)
	}
	return as.simulators[vendor]
}

// checkOptions makes sure that each option is some scheme's, and suits it.
func checkOptions(options map[string]string) error {
	for _, name := range slices.Sorted(maps.Keys(options)) {
		if err := checkOption(name, options[name]); err != nil {
			return err
		}
	}
	return nil
}

func checkOption(name, value string) error {
	unsuited := fmt.Errorf("no built-in scheme has the option %q; sigpost schemes show NAME prints a scheme with its options", name)
	for _, builtin := range eval.BuiltinNames() {
		scheme, err := eval.Builtin(builtin)
		if err != nil || !hasOption(scheme, name) {
			continue
		}
		unsuited = newAccount(scheme, Config{Options: map[string]string{name: value}}, nil).Check()
		if unsuited == nil {
			break
		}
	}
	return unsuited
}
