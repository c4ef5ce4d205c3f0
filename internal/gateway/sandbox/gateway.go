package sandbox

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	"sigpost/internal/exchange/wire"
	"sigpost/internal/gateway/receiver"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/text/printable"
	"sigpost/internal/vendors"
)

const (
	jsonType     = "application/json; charset=utf-8"
	maxDiagnosis = 2000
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
	// received is the request as it came; the event's has its credentials concealed.
	received eval.Request
	path     string
	caller   netip.Addr
	account  *account // nil if no scheme was recognised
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
	out, refused := v.account.simulator.serve(&call{
		request: v.received,
		path:    v.path,
		now:     v.Time,
		scheme:  v.Scheme,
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

// respond puts a reply in the form that goes on the wire.
func (v *visit) respond(out reply) *wire.Response {
	v.Status = out.status
	response := &wire.Response{
		Proto:  "HTTP/1.1",
		Status: out.status,
		Reason: http.StatusText(out.status),
		Body:   out.body,
		Headers: []wire.Header{
			{Name: "Content-Type", Value: jsonType},
			{Name: "Date", Value: v.Time.UTC().Format(http.TimeFormat)},
		},
	}
	notes := v.Notes
	if v.sender != nil && v.account.def.SignedResponses {
		if err := v.signResponse(response); err != nil {
			notes = append(slices.Clip(notes), "this response is not signed: "+err.Error())
		}
	}
	setHeader(response, "Content-Length", strconv.Itoa(len(response.Body)))
	setHeader(response, SimulationHeader, "simulation; no real gateway saw this request")
	if v.Diagnosis != "" {
		setHeader(response, DiagnosisHeader, headerText(v.Diagnosis))
	}
	if len(notes) > 0 {
		setHeader(response, NoteHeader, headerText(strings.Join(notes, ", ")))
	}
	return response
}

func setHeader(response *wire.Response, name, value string) {
	response.Headers = slices.DeleteFunc(response.Headers, func(h wire.Header) bool { return strings.EqualFold(h.Name, name) })
	response.Headers = append(response.Headers, wire.Header{Name: name, Value: value})
}

// signResponse signs the request's method and target with the response's body.
func (v *visit) signResponse(response *wire.Response) error {
	message := eval.Request{Method: v.Request.Method, URL: v.Request.URL, Body: eval.Plain(response.Body)}
	for _, h := range response.Headers {
		message.Headers = append(message.Headers, eval.Header{Name: h.Name, Value: eval.Plain(h.Value)})
	}
	signed, err := v.account.Scheme.Sign(message, *v.sender)
	if err != nil {
		return err
	}
	for _, added := range signed.Added {
		setHeader(response, added.Name, added.Value.String()) // masked, lest a scheme echo a secret
	}
	return nil
}

// callback signs a notice in the form that the request was signed in.
func (v *visit) callback(n *notice) Event {
	event := Event{Time: v.Time, Callback: true, Scheme: v.Scheme, Notes: v.Notes, Request: eval.Request{
		Method:  http.MethodPost,
		URL:     eval.Plain(n.url),
		Headers: []eval.Header{{Name: "Content-Type", Value: eval.Plain(jsonType)}},
		Body:    eval.Plain(n.body),
	}}
	if v.sender == nil {
		event.Diagnosis = "Not sent: only a signed request gets a callback."
	} else if signed, err := v.account.Scheme.Sign(event.Request, *v.sender); err != nil {
		event.Diagnosis = printable.Line("Not sent: " + err.Error())
	} else {
		event.Request = signed.Request
	}
	return event
}

// headerText makes text short and ASCII, which every client can read in a header.
func headerText(text string) string {
	var b strings.Builder
	for _, r := range text {
		switch {
		case b.Len() >= maxDiagnosis:
			return b.String() + "..."
		case r == '•':
			b.WriteByte('*')
		case r == '…':
			b.WriteString("...")
		case r < ' ' || r > '~':
			fmt.Fprintf(&b, `\u%04x`, r)
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}
