package sandbox

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"sigpost/internal/text/placeholder"
	"sigpost/internal/vendors"
)

// What is said for a vendor whose folder does not say.
const (
	plainAcceptance = `{"success": true, "scheme": "{{scheme}}", "message": "Accepted. The sandbox simulates nothing more for this request."}`
	plainRefusal    = `{"error": {"code": "{{code}}", "message": "{{message}}"}}`
)

type reply struct {
	status   int
	body     string
	callback *notice
}

// notice is a callback that is still to be signed.
type notice struct {
	url  string
	body string
}

// refusal is a "no" that has yet to be put in a vendor's shape.
type refusal struct {
	status int
	reason string
	// wrongKey is set if a key, id or password is not the account's.
	wrongKey bool
}

func refuse(status int, format string, args ...any) *refusal {
	return &refusal{status: status, reason: fmt.Sprintf(format, args...)}
}

// in puts the refusal in a vendor's shape. Like a real gateway's, the body does
// not say why authentication failed.
func (r *refusal) in(shapes vendors.Refusals) reply {
	shape := shapes.Other
	message := r.reason
	switch r.status {
	case http.StatusUnauthorized:
		message = "Authentication failed"
		shape = shapes.Signature
		if r.wrongKey {
			shape = shapes.Key
		}
	case http.StatusForbidden:
		shape = shapes.Address
	}
	names := facts{
		"status":  strconv.Itoa(r.status),
		"code":    strings.ToUpper(strings.ReplaceAll(http.StatusText(r.status), " ", "_")),
		"message": message,
	}
	return reply{status: r.status, body: names.json(cmp.Or(shape, plainRefusal))}
}

// facts are the values of the {{names}} in a vendor's reply.
type facts map[string]string

func (c *call) facts() facts {
	return facts{
		"scheme":      c.scheme,
		"live":        strconv.FormatBool(c.live),
		"now":         c.now.UTC().Format(time.RFC3339),
		"now_no_zone": c.now.UTC().Format("2006-01-02T15:04:05"),
	}
}

func (f facts) addRecord(r *record, states vendors.States) {
	f["id"] = r.id
	f["type"] = r.kind
	f["state"] = cmp.Or(laterState(r, states), r.state)
	f["amount"] = r.amount.String()
	f["currency"] = string(r.currency)
	f["reference"] = string(r.reference)
	f["last_four"] = r.lastFour
	f["refunded"] = r.refunded.plus(amount{places: r.amount.places}).String()
	f["created"] = r.created.UTC().Format(time.RFC3339)
	f["payment_id"] = r.payment().id
	f["day"] = r.payment().created.UTC().Format("20060102")
	f["parent_id"] = cmp.Or(r.parent, r).id
	if r.unopened {
		f["amount"] = ""
		f["refunded"] = ""
	}
}

// laterState is the vendor's word for what has become of a record, or "".
func laterState(r *record, states vendors.States) string {
	switch {
	case r.ended:
		return states.Voided
	case r.refunded.units > 0 && r.refunded.units == r.amount.units:
		return states.Refunded
	case r.refunded.units > 0:
		return states.PartlyRefunded
	case r.captured.units > 0:
		return states.Captured
	}
	return ""
}

// fill replaces each {{name}}, escaped as the inside of a JSON string. Besides the
// facts, digits_N, lower_N and upper_N are that many random characters.
func (f facts) fill(template string) string {
	var filled strings.Builder
	from := 0
	for ref := range placeholder.All(template) {
		value, known := f[ref.Name]
		if !known {
			value, known = random(ref.Name)
		}
		if known {
			filled.WriteString(template[from:ref.Start])
			filled.WriteString(escapeJSON(value))
			from = ref.End
		}
	}
	return filled.String() + template[from:]
}

// json fills a template, and takes out its layout.
func (f facts) json(template string) string {
	filled := f.fill(template)
	var compact bytes.Buffer
	if json.Compact(&compact, []byte(filled)) != nil {
		return filled // the vendor does not speak JSON
	}
	return compact.String()
}

func escapeJSON(text string) string {
	quoted, _ := json.Marshal(text) // a string never fails
	return string(quoted[1 : len(quoted)-1])
}

func random(name string) (text string, known bool) {
	kind, count, _ := strings.Cut(name, "_")
	length, err := strconv.Atoi(count)
	characters := []byte(rand.Text())
	if err != nil || length < 0 || length > len(characters) {
		return "", false
	}
	characters = characters[:length]
	switch kind {
	case "upper":
		return string(characters), true
	case "lower":
		return strings.ToLower(string(characters)), true
	case "digits":
		for i, c := range characters {
			characters[i] = '0' + c%10
		}
		return string(characters), true
	}
	return "", false
}
