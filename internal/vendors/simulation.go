package vendors

import (
	"cmp"
	"net/http"
	"path"
	"strings"

	"sigpost/internal/store/yamldoc"
)

// Simulation is a vendor's sandbox.yaml: how its gateway answers.
type Simulation struct {
	// Paths are the roots under which a request is this vendor's, signed or not.
	Paths []string
	// SharedPaths are another vendor's, unless a request has this one's signature.
	SharedPaths []string
	// KeyPrefix starts the vendor's bearer keys, and TestKeyPrefix those for tests.
	KeyPrefix     string
	TestKeyPrefix string
	// EncryptOnClaim, if set, names the claim by which a bearer token asks for an
	// encrypted answer. Without it the answer is plain.
	EncryptOnClaim string
	Fields         Fields
	States         States
	Routes         []Route
	Refusals       Refusals
}

// Fields say where a JSON body holds each fact, as names joined by dots.
type Fields struct {
	Amount      string
	Currency    string
	Reference   string
	Card        string
	CallbackURL string
	// Parent is the id of an earlier record, where the path does not hold it.
	Parent string
	// Captured is true to capture a payment at once, and false only to reserve it.
	Captured string
}

// States are the vendor's words for what has since become of a payment.
type States struct {
	// Reserved replaces the state of a payment that was told not to capture.
	Reserved       string
	Captured       string
	PartlyRefunded string
	Refunded       string
	Voided         string
}

// Action is what a route does to the sandbox's records.
type Action string

// The actions. A route with none only answers.
const (
	Authorise Action = "authorise"
	Pay       Action = "pay"
	Capture   Action = "capture"
	Refund    Action = "refund"
	Void      Action = "void"
	Tokenise  Action = "tokenise"
	Fetch     Action = "fetch"
	Delete    Action = "delete"
)

// Route answers one method and path.
type Route struct {
	Method string
	// Path matches in any case. A * in it matches one segment, and {id} matches
	// the id of an earlier record.
	Path   string
	Action Action
	// ID is the form of a new record's id, such as pay_{{lower_12}}.
	ID string
	// Type and State are the vendor's words for a new record.
	Type  string
	State string
	// Status is that of the response.
	Status int
	// Reply and Callback are JSON with {{names}} in it; the sandbox lists them.
	Reply    string
	Callback string
}

// Refusals are the bodies of a vendor's errors, in the form of [Route.Reply].
type Refusals struct {
	Signature string
	// Key is for a key, id or password that is not the account's.
	Key string
	// Address is for a caller who is not on the allowlist.
	Address string
	Other   string
}

// Simulation reads how the vendor's gateway answers. It is empty for a vendor
// with no such file, and for a nil one.
func (v *Vendor) Simulation() (*Simulation, error) {
	if v == nil || !exists(v.Folder, "sandbox.yaml") {
		return &Simulation{}, nil
	}
	return decodeFile(path.Join(v.Folder, "sandbox.yaml"), decodeSimulation)
}

func decodeSimulation(root yamldoc.Value) *Simulation {
	file := root.Object("paths", "shared_paths", "key_prefix", "test_key_prefix", "encrypt_on_claim", "id", "fields", "states", "routes", "refusals")
	simulation := &Simulation{
		Paths:          file.Get("paths").Texts(),
		SharedPaths:    file.Get("shared_paths").Texts(),
		KeyPrefix:      file.Get("key_prefix").Text(),
		TestKeyPrefix:  file.Get("test_key_prefix").Text(),
		EncryptOnClaim: file.Get("encrypt_on_claim").Text(),
		Fields:         decodeFields(file.Get("fields")),
		States:         decodeStates(file.Get("states")),
		Refusals:       decodeRefusals(file.Get("refusals")),
	}
	for _, entry := range file.Get("routes").Entries() {
		route := decodeRoute(entry)
		route.ID = cmp.Or(route.ID, file.Get("id").Text())
		simulation.Routes = append(simulation.Routes, route)
	}
	return simulation
}

func decodeFields(value yamldoc.Value) Fields {
	fields := value.Object("amount", "currency", "reference", "card", "callback_url", "parent", "captured")
	return Fields{
		Amount:      fields.Get("amount").Text(),
		Currency:    fields.Get("currency").Text(),
		Reference:   fields.Get("reference").Text(),
		Card:        fields.Get("card").Text(),
		CallbackURL: fields.Get("callback_url").Text(),
		Parent:      fields.Get("parent").Text(),
		Captured:    fields.Get("captured").Text(),
	}
}

func decodeStates(value yamldoc.Value) States {
	states := value.Object("reserved", "captured", "partly_refunded", "refunded", "voided")
	return States{
		Reserved:       states.Get("reserved").Text(),
		Captured:       states.Get("captured").Text(),
		PartlyRefunded: states.Get("partly_refunded").Text(),
		Refunded:       states.Get("refunded").Text(),
		Voided:         states.Get("voided").Text(),
	}
}

func decodeRefusals(value yamldoc.Value) Refusals {
	bodies := value.Object("signature", "key", "address", "other")
	other := bodies.Get("other").Text()
	signature := cmp.Or(bodies.Get("signature").Text(), other)
	return Refusals{
		Signature: signature,
		Key:       cmp.Or(bodies.Get("key").Text(), signature),
		Address:   cmp.Or(bodies.Get("address").Text(), other),
		Other:     other,
	}
}

func decodeRoute(entry yamldoc.Entry) Route {
	fields := entry.Object("does", "id", "type", "state", "status", "reply", "callback")
	method, target, _ := strings.Cut(entry.Key, " ")
	if !strings.HasPrefix(target, "/") {
		entry.Fail("%q must be a method and a path, such as GET /payments/{id}", entry.Key)
	}
	action := fields.Get("does").OneOf("authorise", "pay", "capture", "refund", "void", "tokenise", "fetch", "delete")
	return Route{
		Method:   method,
		Path:     target,
		Action:   Action(action),
		ID:       fields.Get("id").Text(),
		Type:     fields.Get("type").Text(),
		State:    fields.Get("state").Text(),
		Status:   cmp.Or(fields.Get("status").Int(), http.StatusOK),
		Reply:    fields.Need("reply").Text(),
		Callback: fields.Get("callback").Text(),
	}
}
