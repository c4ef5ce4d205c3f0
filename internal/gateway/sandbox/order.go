package sandbox

import (
	"encoding/json"
	"errors"
	"net/http"
	"strings"

	"sigpost/internal/vendors"
)

const (
	minCardDigits = 12
	maxCardDigits = 19
)

// order is what the sandbox reads from a request's body. No field is required.
type order struct {
	amount    amount
	currency  label
	reference label
	parent    label
	// captured is "true", "false", or whatever else leaves it to the route.
	captured    string
	lastFour    string
	callbackURL string
	// unopened is set if there is a body, but only the real vendor could read it.
	unopened bool
}

type members = map[string]json.RawMessage

func readOrder(body string, fields vendors.Fields) (order, *refusal) {
	var o order
	root, refused := readObject(body)
	if refused != nil {
		return o, refused
	}
	var card label
	var captured json.RawMessage
	for _, field := range []struct {
		path string
		into any
	}{
		{fields.Amount, &o.amount},
		{fields.Currency, &o.currency},
		{fields.Reference, &o.reference},
		{fields.Parent, &o.parent},
		{fields.CallbackURL, &o.callbackURL},
		{fields.Captured, &captured},
		{fields.Card, &card},
	} {
		if refused := readField(root, field.path, field.into); refused != nil {
			return o, refused
		}
	}
	o.captured = strings.Trim(string(captured), `"`)
	o.lastFour, refused = lastFour(string(card), fields.Card)
	return o, refused
}

func readObject(body string) (members, *refusal) {
	if body == "" {
		return nil, nil
	}
	var root members
	err := json.Unmarshal([]byte(body), &root)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, refuse(http.StatusBadRequest, "The request is authentic, but its body is not JSON: %v, at byte %d.", syntax, syntax.Offset)
	}
	if err != nil {
		return nil, refuse(http.StatusBadRequest, "The body must be a JSON object.")
	}
	return root, nil
}

// readField decodes the member at a dotted path, if there is one.
func readField(object members, path string, into any) *refusal {
	if path == "" {
		return nil
	}
	names := strings.Split(path, ".")
	for i, name := range names {
		value := member(object, name)
		if value == nil {
			return nil
		}
		object = nil
		target := any(&object)
		if i == len(names)-1 {
			target = into
		}
		err := json.Unmarshal(value, target)
		if _, mismatch := errors.AsType[*json.UnmarshalTypeError](err); mismatch {
			return refuse(http.StatusBadRequest, "%s has the wrong JSON type.", strings.Join(names[:i+1], "."))
		}
		if err != nil {
			return refuse(http.StatusBadRequest, "In the body, %v.", err)
		}
	}
	return nil
}

// member finds a name in any case.
func member(object members, name string) json.RawMessage {
	if value, found := object[name]; found {
		return value
	}
	for other, value := range object {
		if strings.EqualFold(other, name) {
			return value
		}
	}
	return nil
}

// lastFour returns all that the sandbox keeps of a card number.
func lastFour(number, field string) (string, *refusal) {
	if number == "" {
		return "0000", nil
	}
	if len(number) < minCardDigits || len(number) > maxCardDigits || strings.Trim(number, "0123456789") != "" {
		return "", refuse(http.StatusBadRequest, "%s must have %d to %d digits and nothing else.", field, minCardDigits, maxCardDigits)
	}
	return strings.Clone(number[len(number)-4:]), nil
}
