package exchange

import (
	"context"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/exchange/wire"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/taint"
	"sigpost/internal/vendors"
)

// FromSimulation is the origin of a credential that was made up.
const FromSimulation Origin = "simulation"

// Simulator answers a request to [vendors.SimulationHost] with no network. The
// scheme is nil for an unsigned request.
type Simulator func(ctx context.Context, scheme *eval.Scheme, params eval.Params, request eval.Request) *wire.Response

// IsSimulation reports whether a host is the one that sigpost answers itself.
func IsSimulation(host string) bool { return strings.EqualFold(host, vendors.SimulationHost) }

func simulationURL(url string) bool {
	_, rest, _ := strings.Cut(url, "://")
	host, _, _ := strings.Cut(rest, "/")
	return IsSimulation(host)
}

// Simulated reports whether the request's credentials are made up, because
// base_url is the simulation's, here or as the environment has it.
func (r *Resolved) Simulated() bool { return r.scope.standIns != nil }

// simulate has stand-ins take the place of a scheme's inputs, if this is a simulation.
func (sc *scope) simulate(scheme *eval.Scheme, settings collections.Signing) {
	inEnvironment := slices.ContainsFunc(sc.environment.Variables, func(v collections.Variable) bool {
		return v.Name == vendors.BaseURL && simulationURL(v.Value)
	})
	if !inEnvironment && !simulationURL(sc.findGiven(vendors.BaseURL).Value.Reveal()) {
		return
	}
	sc.standIns = map[string]vendors.StandIn{}
	if scheme == nil {
		return
	}
	for input, standIn := range vendors.StandIns(scheme) {
		sc.standIns[holder(settings, input)] = standIn
	}
}

// find returns what the user gave for a name, or its stand-in in a simulation.
// --var always wins, which is the way to see the simulation refuse a secret.
func (sc *scope) find(name string) source {
	standIn, replaceable := sc.standIns[name]
	if _, captured := sc.capturers[name]; sc.standIns != nil && !replaceable && !captured && sc.secrecy[name] == declared {
		standIn = vendors.StandIn{Value: "made-up-" + name}
		replaceable = true
	}
	if _, flagged := sc.config.Vars[name]; !replaceable || flagged {
		return sc.findGiven(name)
	}
	made := source{Variable: Variable{Name: name, Secret: sc.secrecy[name] != public}}
	if standIn.Yields {
		given := sc.findGiven(name)
		if given.pending || taint.Len(given.Value) > 0 {
			return given
		}
		made.Problem = given.Problem
	}
	if standIn.Value == "" {
		made.absent = true
		return made
	}
	made.Value = taint.Plain(standIn.Value)
	made.Origin = FromSimulation
	made.Problem = nil
	return made
}

// simulated answers a request that must not reach the network. If handled is
// false, it is an ordinary one.
func (s *Signed) simulated(ctx context.Context) (response *wire.Response, handled bool, err error) {
	r := s.Resolved
	simulator := r.scope.config.Simulator
	switch {
	case IsSimulation(s.Host.Reveal()) && simulator != nil:
		return simulator(ctx, r.Scheme, r.Params, s.Request), true, nil
	case r.Simulated() && !wire.IsLoopback(s.Host.Reveal()):
		return nil, true, newProblem(NotPermitted, "",
			"a simulation sends nothing to %s; start the URL with {{base_url}}, or choose another environment", s.Host)
	case r.Simulated() && s.proxy != nil && !wire.IsLoopback(s.proxy.Host):
		return nil, true, newProblem(NotPermitted, "",
			"a simulation sends nothing through a proxy on the network; take the proxy out of this environment")
	}
	return nil, false, nil
}
