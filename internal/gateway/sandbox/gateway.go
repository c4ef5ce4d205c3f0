package sandbox

import (
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"strconv"
	"strings"
	"time"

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
	account *account // nil if no scheme was recognised
	// sender signs the response and the callback. It is set once the request is
	// admitted: signing for anyone else would hand out a valid signature.
	sender *eval.Params
}

func (g *gateway) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	request, unread := receiver.Read(w, r)
	v := &visit{Event: Event{Time: g.now()}}
	var scheme *eval.Scheme
	var shapes vendors.Refusals
	v.account = g.accounts.recognise(request, r.URL.Path, v.Time)
	if v.account != nil {
		scheme = v.account.Scheme
		shapes = v.account.simulator.Refusals
		v.Scheme = scheme.Name()
	}
	v.Request = receiver.Conceal(scheme, request)

	var out reply
	var refused *refusal
	if unread != nil {
		refused = &refusal{status: unread.Status, reason: unread.Reason}
	} else if refused = g.admit(v, r); refused == nil {
		out, refused = v.account.simulator.serve(&call{request: request, path: r.URL.Path, now: v.Time, scheme: v.Scheme})
	}
	if refused != nil {
		out = refused.in(shapes)
		v.Diagnosis = printable.Line(refused.reason)
	}
	v.Status = out.status
	g.onEvent(v.Event)
	v.write(w, out)
	if out.callback != nil {
		_ = http.NewResponseController(w).Flush() // the answer comes before its callback
		g.courier.send(v.callback(out.callback))
	}
}

func (v *visit) write(w http.ResponseWriter, out reply) {
	body := []byte(out.body)
	header := w.Header()
	header.Set(SimulationHeader, "simulation; no real gateway saw this request")
	header.Set("Date", v.Time.UTC().Format(http.TimeFormat))
	header.Set("Content-Type", jsonType)
	header.Set("Content-Length", strconv.Itoa(len(body)))
	if v.Diagnosis != "" {
		header.Set(DiagnosisHeader, headerText(v.Diagnosis))
	}
	if len(v.Notes) > 0 {
		header.Set(NoteHeader, headerText(strings.Join(v.Notes, ", ")))
	}
	if v.sender != nil && v.account.def.SignedResponses {
		v.signResponse(header, body)
	}
	w.WriteHeader(out.status)
	_, _ = w.Write(body) // the caller may have gone
}

// signResponse signs the request's method and target with the response's body.
func (v *visit) signResponse(header http.Header, body []byte) {
	response := eval.Request{Method: v.Request.Method, URL: v.Request.URL, Body: eval.Plain(string(body))}
	for _, name := range []string{"Content-Type", "Date"} {
		response.Headers = append(response.Headers, eval.Header{Name: name, Value: eval.Plain(header.Get(name))})
	}
	signed, err := v.account.Scheme.Sign(response, *v.sender)
	if err != nil {
		header.Add(NoteHeader, headerText("this response is not signed: "+err.Error()))
		return
	}
	for _, added := range signed.Added {
		header.Set(added.Name, added.Value.String()) // masked, lest a scheme echo a secret
	}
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
