package sandbox

import (
	"context"
	"net/url"
	"sync"
	"time"

	"sigpost/internal/exchange/wire"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/vendors"
)

// Simulation is the sandbox with no port, for requests that sigpost itself signs.
// It sends no callbacks. The zero value is ready, and it is safe for concurrent use.
type Simulation struct {
	once    sync.Once
	gateway *gateway
	nonces  *recent[[16]byte, struct{}]
}

// Answer verifies a request and answers it. The sender's params say which ids and
// which key pair the account has, as if they had been registered with the vendor.
// Its shared secrets are always the made-up ones. The scheme may be nil.
func (s *Simulation) Answer(ctx context.Context, scheme *eval.Scheme, sender eval.Params, request eval.Request) *wire.Response {
	s.once.Do(func() {
		s.gateway, _ = newGateway(Config{Embedded: true}) // only a setting can be wrong
		s.nonces = newRecent[[16]byte, struct{}](rememberedNonces)
	})
	now := time.Now()
	path := ""
	if parsed, err := url.Parse(request.URL.Reveal()); err == nil {
		path = parsed.Path
	}
	var a *account
	if scheme == nil {
		a = s.gateway.accounts.recognise(request, path, now)
	} else {
		a = s.account(scheme, sender)
	}
	v := newVisit(request, path, now, a)
	response := v.respond(s.gateway.serve(ctx, v))
	response.Timing.FirstByte = time.Since(now)
	response.Timing.Total = response.Timing.FirstByte
	return response
}

func (s *Simulation) account(scheme *eval.Scheme, sender eval.Params) *account {
	config := Config{Embedded: true, Scheme: scheme, Options: sender.Options, Variables: map[string]eval.Text{}}
	standIns := vendors.StandIns(scheme)
	for _, input := range scheme.Variables() {
		if standIn := standIns[input.Name]; !standIn.Yields {
			config.Variables[input.Name] = eval.Plain(standIn.Value)
		} else {
			config.Variables[input.Name] = sender.Variables[input.Name]
		}
	}
	a := newAccount(scheme, config, s.gateway.accounts.simulator(vendors.Of(scheme.Name())))
	a.nonces = s.nonces
	return a
}
