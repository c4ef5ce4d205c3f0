package sandbox

import (
	"cmp"
	"net/http"
	"strings"
	"time"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/vendors"
)

// simulator answers as one vendor does, from the routes in its folder. The
// vendor's schemes share it, and so its records.
type simulator struct {
	*vendors.Simulation
	ledger *ledger
}

func newSimulator(vendor *vendors.Vendor) *simulator {
	simulation, err := vendor.Simulation()
	if err != nil {
		simulation = &vendors.Simulation{} // a test reads every folder
	}
	return &simulator{Simulation: simulation, ledger: newLedger()}
}

// call is an authentic request.
type call struct {
	request eval.Request
	path    string
	scheme  string
	now     time.Time
	// unopened is set if its body could not be read, and is left out.
	unopened bool
	// live is set unless the request has one of the vendor's test keys.
	live bool
}

// serve answers from the vendor's routes, which speak JSON, or else says only
// that the request is authentic.
func (s *simulator) serve(c *call) (reply, *refusal) {
	c.live = s.TestKeyPrefix == "" || !strings.HasPrefix(bearer(c.request), s.TestKeyPrefix)
	for _, route := range s.Routes {
		id, matches := match(route.Path, c.path)
		if matches && route.Method == c.request.Method && !isXML(c.request) {
			return s.answer(c, route, id)
		}
	}
	return reply{status: http.StatusOK, body: c.facts().json(plainAcceptance)}, nil
}

func isXML(request eval.Request) bool {
	contentType, _ := request.Header("Content-Type")
	return strings.Contains(strings.ToLower(contentType.Reveal()), "xml") && strings.Contains(request.Body.Reveal(), "<")
}

func match(pattern, path string) (id string, matches bool) {
	want := strings.Split(pattern, "/")
	got := strings.Split(strings.TrimSuffix(path, "/"), "/")
	if len(want) != len(got) {
		return "", false
	}
	for i, segment := range want {
		if segment == "{id}" {
			id = got[i]
		} else if segment != "*" && !strings.EqualFold(segment, got[i]) {
			return "", false
		}
	}
	return id, true
}

func (s *simulator) answer(c *call, route vendors.Route, id string) (reply, *refusal) {
	names := c.facts()
	if route.Action == "" {
		return reply{status: route.Status, body: names.json(route.Reply)}, nil
	}
	var asked order
	var refused *refusal
	if route.Action != vendors.Fetch && route.Action != vendors.Delete {
		asked, refused = readOrder(c.request.Body.Reveal(), s.Fields)
	}
	if refused != nil {
		return reply{}, refused
	}

	asked.unopened = c.unopened

	s.ledger.Lock()
	defer s.ledger.Unlock()
	subject, refused := s.act(route, asked, cmp.Or(id, string(asked.parent)), c.now)
	if refused != nil {
		return reply{}, refused
	}
	names.addRecord(subject, s.States)
	out := reply{status: route.Status, body: names.json(route.Reply)}
	if route.Callback != "" && asked.callbackURL != "" {
		out.callback = &notice{url: asked.callbackURL, body: names.json(route.Callback)}
	}
	return out, nil
}

// act does a route's action, and returns the record that the reply describes.
// id is that of the earlier record, for the actions that have one.
func (s *simulator) act(route vendors.Route, asked order, id string, now time.Time) (*record, *refusal) {
	if route.Action == vendors.Fetch || route.Action == vendors.Delete {
		return s.fetch(id, route.Action == vendors.Delete)
	}
	next := &record{
		id:        facts{"last_four": asked.lastFour}.fill(route.ID),
		made:      route.Action,
		kind:      route.Type,
		state:     route.State,
		amount:    asked.amount,
		currency:  asked.currency,
		reference: asked.reference,
		lastFour:  asked.lastFour,
		created:   now,
		unopened:  asked.unopened,
	}
	var refused *refusal
	switch route.Action {
	case vendors.Authorise, vendors.Pay:
		switch asked.captured {
		case "true":
			next.made = vendors.Pay
		case "false":
			next.made = vendors.Authorise
			next.state = cmp.Or(s.States.Reserved, next.state)
		}
	case vendors.Capture, vendors.Refund, vendors.Void:
		next.parent, refused = s.ledger.find(id, s.noun())
		if refused == nil {
			refused = follow(next)
		}
	}
	if refused != nil {
		return nil, refused
	}
	s.ledger.records.add(next.id, next)
	return next, nil
}

// fetch finds a record, and deletes it if asked. That may be repeated, as a
// DELETE should.
func (s *simulator) fetch(id string, remove bool) (*record, *refusal) {
	found, refused := s.ledger.find(id, s.noun())
	switch {
	case refused != nil:
		return nil, refused
	case remove:
		found.ended = true
	case found.ended && found.made == vendors.Tokenise:
		return nil, unknownID(s.noun())
	}
	return found, nil
}

func (s *simulator) noun() string {
	if s.Fields.Amount == "" {
		return "token"
	}
	return "payment"
}
