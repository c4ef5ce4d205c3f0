package sandbox

import (
	"context"
	"io"
	"net"
	"net/http"
	"net/netip"
	"time"

	"sigpost/internal/gateway/receiver"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/text/printable"
	"sigpost/internal/vendors"
)

// gateway is the sandbox's HTTP handler.
type gateway struct {
	accounts  *accounts
	allow     []netip.Prefix
	now       func() time.Time
	onEvent   func(Event)
	courier   *courier
	explainer receiver.Explainer
}

func newGateway(config Config) (*gateway, error) {
	accounts, err := newAccounts(config)
	if err != nil {
		return nil, err
	}
	g := &gateway{accounts: accounts, allow: config.Allow, now: config.Now, onEvent: config.OnEvent, explainer: receiver.NewExplainer()}
	if g.now == nil {
		g.now = time.Now
	}
	if g.onEvent == nil {
		g.onEvent = func(Event) {}
	}
	g.courier = newCourier(new(net.Dialer).DialContext, g.onEvent)
	return g, nil
}

// visit is one request on its way through the gateway.
type visit struct {
	Event
	// received is the request as it came, and then with its body opened. The event's
	// stays as it came, with its credentials concealed.
	received eval.Request
	path     string
	caller   netip.Addr
	account  *account // nil if no scheme was recognised
	// opened is set once the scheme has opened the body.
	opened bool
	// unopened is set if the body is encrypted to a key that the sandbox lacks.
	unopened bool
	// sender signs the response and the callback. It is set once the request is
	// admitted: signing for anyone else would hand out a valid signature.
	sender *eval.Params
}

func (g *gateway) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	request, unread := receiver.Read(w, r)
	caller, _ := netip.ParseAddrPort(r.RemoteAddr)
	now := g.now()
	v := newVisit(request, r.URL.Path, now, g.accounts.recognise(request, r.URL.Path, now))
	v.caller = caller.Addr()

	var out reply
	if unread != nil {
		out = v.refuse(&refusal{status: unread.Status, reason: unread.Reason})
	} else {
		out = g.serve(r.Context(), v)
	}
	response := v.respond(out)
	g.onEvent(v.Event)
	for _, h := range response.Headers {
		w.Header().Add(h.Name, h.Value)
	}
	w.WriteHeader(response.Status)
	_, _ = io.WriteString(w, response.Body) // the caller may have gone
	if out.callback != nil {
		_ = http.NewResponseController(w).Flush() // the answer comes before its callback
		g.courier.send(v.callback(out.callback))
	}
}

func newVisit(request eval.Request, path string, now time.Time, a *account) *visit {
	v := &visit{received: request, path: path, account: a}
	v.Time = now
	var scheme *eval.Scheme
	if a != nil {
		scheme = a.Scheme
		v.Scheme = scheme.Name()
	}
	v.Request = receiver.Conceal(scheme, request)
	return v
}

// serve admits a request and answers it, or refuses it.
func (g *gateway) serve(ctx context.Context, v *visit) reply {
	if refused := g.admit(ctx, v); refused != nil {
		return v.refuse(refused)
	}
	if g.accounts.chosen == nil && !v.opened {
		v.received.Body = g.accounts.openAsSibling(v.account, v.received.Body)
	}
	out, refused := v.account.simulator.serve(&call{
		request:  v.received,
		path:     v.path,
		now:      v.Time,
		scheme:   v.Scheme,
		unopened: v.unopened,
	})
	if refused != nil {
		return v.refuse(refused)
	}
	return out
}

func (v *visit) refuse(refused *refusal) reply {
	v.Diagnosis = printable.Line(refused.reason)
	if v.account == nil {
		return refused.in(vendors.Refusals{})
	}
	return refused.in(v.account.simulator.Refusals)
}
