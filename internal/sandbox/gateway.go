package sandbox

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	"sigpost/internal/printable"
	"sigpost/internal/sandbox/gate"
	"sigpost/signing"
)

const (
	jsonType     = "application/json; charset=utf-8"
	maxDiagnosis = 2000
)

// gateway is the sandbox's HTTP handler.
type gateway struct {
	accounts []*account
	allow    []netip.Prefix
	now      func() time.Time
	onEvent  func(Event)
	courier  *courier
	clinic   gate.Clinic
}

func newGateway(config Config) (*gateway, error) {
	accounts, err := newAccounts(config)
	if err != nil {
		return nil, err
	}
	g := &gateway{accounts: accounts, allow: config.Allow, now: config.Now, onEvent: config.OnEvent, clinic: gate.NewClinic()}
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
	sender *signing.Params
}

func (g *gateway) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	request, unread := gate.Read(w, r)
	v := &visit{Event: Event{Time: g.now(), Request: request}}
	vendor := genericVendor()
	if v.account = g.recognise(request, r.URL.Path, v.Time); v.account != nil {
		v.Scheme, vendor = v.account.def.Name, v.account.vendor
	}

	var out reply
	var refused *refusal
	if unread != nil {
		refused = &refusal{status: unread.Status, reason: unread.Reason}
	} else if refused = g.admit(v, r); refused == nil {
		out, refused = vendor.serve(r.URL.Path, &call{request: request, now: v.Time, scheme: v.Scheme})
	}
	if refused != nil {
		out = reply{status: refused.status, body: vendor.refuse(refused)}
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

// admit returns why a request is refused, or nil.
func (g *gateway) admit(v *visit, r *http.Request) *refusal {
	a := v.account
	if a == nil {
		return refuse(http.StatusUnauthorized, "The path is no vendor's, and the request has the signature header of no built-in scheme. Sign it, or start the sandbox with --scheme.")
	}
	verifier := a.verifierFor(v.Request)
	verdict := verifier.Verify(v.Request, v.Time)
	unsigned := a.excusesUnsigned(v.Request, verdict, v.Time)
	if !verdict.Valid() && !unsigned {
		refused := &refusal{status: http.StatusUnauthorized, wrongKey: verdict.Has(signing.FaultCredential)}
		refused.reason, v.Report = g.clinic.Explain(r.Context(), verifier, v.Request, verdict, v.Time)
		return refused
	}
	if caller, _ := netip.ParseAddrPort(r.RemoteAddr); !g.allows(caller.Addr()) {
		return refuse(http.StatusForbidden, "The request is authentic, but %s is not on the allowlist.", caller.Addr().Unmap())
	}
	if unsigned {
		v.Notes = []string{"not signed, which the scheme allows here"}
		return nil
	}
	if verdict.Nonce != "" && !a.spend(verdict.Nonce) {
		return refuse(http.StatusUnauthorized, "The signature is right, but its nonce was used before. Make a new nonce for every request.")
	}
	v.Notes = verdict.Notes()
	v.sender = &signing.Params{Variables: verifier.Params.Variables, Options: map[string]string{}, Time: v.Time, Nonce: newID(), Callback: true}
	maps.Copy(v.sender.Options, verifier.Params.Options)
	maps.Copy(v.sender.Options, verdict.Options)
	return nil
}

func (g *gateway) allows(caller netip.Addr) bool {
	caller = caller.Unmap().WithZone("")
	return len(g.allow) == 0 || slices.ContainsFunc(g.allow, func(p netip.Prefix) bool { return p.Contains(caller) })
}

func (v *visit) write(w http.ResponseWriter, out reply) {
	body, header := encode(out.body), w.Header()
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
	response := signing.Request{Method: v.Request.Method, URL: v.Request.URL, Body: signing.Plain(string(body))}
	for _, name := range []string{"Content-Type", "Date"} {
		response.Headers = append(response.Headers, signing.Header{Name: name, Value: signing.Plain(header.Get(name))})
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
	event := Event{Time: v.Time, Callback: true, Scheme: v.Scheme, Notes: v.Notes, Request: signing.Request{
		Method:  http.MethodPost,
		URL:     signing.Plain(n.url),
		Headers: []signing.Header{{Name: "Content-Type", Value: signing.Plain(jsonType)}},
		Body:    signing.Plain(string(encode(n.body))),
	}}
	params := cmp.Or(v.sender, &signing.Params{})
	if signed, err := v.account.Scheme.Sign(event.Request, *params); err != nil {
		event.Diagnosis = printable.Line("Not sent: " + err.Error())
	} else {
		event.Request = signed.Request
	}
	return event
}

func encode(body object) []byte {
	data, _ := json.Marshal(body) // it holds only what JSON can
	return data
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
