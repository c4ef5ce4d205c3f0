package sandbox

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"sigpost/internal/scheme/eval"
)

// object is a JSON object in a vendor's shape, with its members in order.
type object []struct {
	name  string
	value any
}

func (o object) MarshalJSON() ([]byte, error) {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	b.WriteByte('{')
	for i, member := range o {
		if i > 0 {
			b.WriteByte(',')
		}
		b.WriteString(`"` + member.name + `":`)
		if err := encoder.Encode(member.value); err != nil {
			return nil, err
		}
	}
	return append(b.Bytes(), '}'), nil
}

// vendor is how one gateway answers.
type vendor struct {
	routes []route
	// refuse returns the body of a refusal.
	refuse func(*refusal) object
}

// route answers one method and path. The path matches in any case, and a * in it
// matches one segment.
type route struct {
	method, path string
	answer       func(*call) (reply, *refusal)
}

// call is an authentic request.
type call struct {
	request eval.Request
	scheme  string
	now     time.Time
	// id is the segment that the route's last * matched.
	id string
}

type reply struct {
	status   int
	body     object
	callback *notice
}

// notice is a callback that is still to be signed.
type notice struct {
	url  string
	body object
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

// code names the status as an error code, such as NOT_FOUND.
func (r *refusal) code() string {
	return strings.ToUpper(strings.ReplaceAll(http.StatusText(r.status), " ", "_"))
}

// message is what the body says. Like a real gateway's, it does not say why
// authentication failed.
func (r *refusal) message() string {
	if r.status == http.StatusUnauthorized {
		return "Authentication failed"
	}
	return r.reason
}

type vendors map[string]*vendor

func newVendors() vendors {
	cybersource := newCybersource()
	return vendors{
		"tokenpay":        newTokenPay(),
		"visa-xpay":       newVisa(),
		"cybersource":     cybersource,
		"cybersource-jwt": cybersource,
		"worldpay-tms":    newWorldpay(),
		"ixopay":          newIxopay(),
	}
}

func (vs vendors) of(scheme string) *vendor {
	if v, known := vs[scheme]; known {
		return v
	}
	return genericVendor()
}

func genericVendor() *vendor {
	return &vendor{refuse: func(r *refusal) object {
		return object{{"error", object{{"code", r.code()}, {"message", r.message()}}}}
	}}
}

// serve answers from the vendor's routes, which speak JSON, or else says only
// that the request is authentic.
func (v *vendor) serve(path string, c *call) (reply, *refusal) {
	contentType, _ := c.request.Header("Content-Type")
	isXML := strings.Contains(strings.ToLower(contentType.Reveal()), "xml") && strings.Contains(c.request.Body.Reveal(), "<")
	for _, r := range v.routes {
		if r.method != c.request.Method || isXML {
			continue
		}
		if id, found := r.match(path); found {
			c.id = id
			return r.answer(c)
		}
	}
	return reply{status: http.StatusOK, body: object{
		{"success", true}, {"scheme", c.scheme}, {"message", "Accepted. The sandbox simulates nothing more for this request."},
	}}, nil
}

func (r route) match(path string) (id string, found bool) {
	want, got := strings.Split(r.path, "/"), strings.Split(strings.TrimSuffix(path, "/"), "/")
	if len(want) != len(got) {
		return "", false
	}
	for i, segment := range want {
		if segment == "*" {
			id = got[i]
		} else if !strings.EqualFold(segment, got[i]) {
			return "", false
		}
	}
	return id, true
}

// decode reads the JSON body into a struct. An empty body leaves it as it is.
func (c *call) decode(into any) *refusal {
	body := c.request.Body.Reveal()
	if body == "" {
		return nil
	}
	err := json.Unmarshal([]byte(body), into)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return refuse(http.StatusBadRequest, "The request is authentic, but its body is not JSON: %v, at byte %d.", syntax, syntax.Offset)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		if mismatch.Field == "" {
			return refuse(http.StatusBadRequest, "The body must be a JSON object.")
		}
		return refuse(http.StatusBadRequest, "%s has the wrong JSON type.", mismatch.Field)
	}
	if err != nil {
		return refuse(http.StatusBadRequest, "In the body, %v.", err)
	}
	return nil
}

func (c *call) timestamp() string { return c.now.UTC().Format(time.RFC3339) }

// newID returns 20 random lower-case letters and digits.
func newID() string { return strings.ToLower(rand.Text()[:20]) }

// newNumber returns 22 random digits: too many to be taken for a card number.
func newNumber() string {
	digits := []byte(rand.Text()[:22])
	for i, c := range digits {
		digits[i] = '0' + c%10
	}
	digits[0] = '7'
	return string(digits)
}
