package paste

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"sigpost/internal/exchange/wire"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/text/weburl"
)

// unknownHost stands in when the paste names none.
const unknownHost = "unknown.invalid"

// The forms, as a sentence names them.
const (
	formHTTP       = "raw HTTP"
	formLog        = "a log"
	formTable      = "a table of headers"
	formCurl       = "a curl command"
	formPowerShell = "a PowerShell command"
	formCall       = "a call in a program"
	formStructure  = "a data structure"
	formBody       = "a body alone"
)

// draft is a request as one of the readers found it.
type draft struct {
	form           string
	line           int
	method, target string
	// scheme and authority are those of HTTP/2's pseudo-headers.
	scheme, authority string
	fields            []field
	body              pastedBody
	// exact is set if the text has the very bytes, so that nothing needs repair.
	exact bool
	// verbose is set if curl's own remarks and the response may be among the lines.
	verbose bool
	notes   []string
	doubts  []Doubt
}

func (d *draft) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(d.notes, note) {
		d.notes = append(d.notes, note)
	}
}

func (d *draft) doubt(part Part, state State, reason string) {
	ask := map[Part]string{
		Method:  "the request's method",
		URL:     "the whole URL, as it was sent",
		Host:    "the whole URL, as it was sent",
		Headers: "all of the request's headers",
		Body:    "the body as it was sent, in an attached file, with its Content-Length",
	}[part]
	d.addDoubt(Doubt{Part: part, State: state, Reason: reason, Ask: ask})
}

func (d *draft) doubtHeader(name string, state State, reason string) {
	d.addDoubt(Doubt{
		Part:   Header,
		Name:   name,
		State:  state,
		Reason: "the " + name + " header " + reason,
		Ask:    "the " + name + " header as it was sent, from a test account if it holds a credential",
	})
}

// addDoubt keeps the gravest doubt about each part.
func (d *draft) addDoubt(doubt Doubt) {
	i := slices.IndexFunc(d.doubts, func(other Doubt) bool { return other.Part == doubt.Part && other.Name == doubt.Name })
	if i < 0 {
		d.doubts = append(d.doubts, doubt)
	} else if doubt.State > d.doubts[i].State {
		d.doubts[i] = doubt
	}
}

// addHeader also takes HTTP/2's pseudo-headers.
func (d *draft) addHeader(name, value string) {
	switch name {
	case ":method":
		d.method = strings.ToUpper(value)
	case ":path":
		d.target = cmp.Or(d.target, value)
	case ":scheme":
		d.scheme = value
	case ":authority":
		d.authority = value
	default:
		d.fields = append(d.fields, newField(name, value))
	}
}

func (d *draft) header(name string) string {
	for _, f := range d.fields {
		if strings.EqualFold(f.name, name) {
			return f.value()
		}
	}
	return ""
}

// setTarget prefers a whole URL to a path.
func (d *draft) setTarget(target string) {
	if d.target == "" || isAbsolute(target) && !isAbsolute(d.target) {
		d.target = target
	}
}

// statedLength returns the body's size by Content-Length, or -1.
func (d *draft) statedLength() int {
	stated, _, _ := strings.Cut(d.header("Content-Length"), ",")
	if stated == "" {
		return -1
	}
	length, err := strconv.Atoi(stated)
	if err != nil || length < 0 {
		d.note("Content-Length is not a number, and was ignored.")
		return -1
	}
	return length
}

func takesBody(method string) bool {
	return method == http.MethodPost || method == http.MethodPut || method == http.MethodPatch
}

// finish works out the readings and the doubts.
func (d *draft) finish() (*Paste, error) {
	if len(d.fields) > maxHeaders {
		return nil, fmt.Errorf("the request has more than %d headers; is the empty line before the body missing?", maxHeaders)
	}
	p := &Paste{Form: d.form, Line: d.line, Length: d.statedLength()}
	bodies := d.bodies(p.Length)
	if d.method == "" {
		d.method = http.MethodGet
		if bodies[0].text != "" || p.Length > 0 {
			d.method = http.MethodPost
		}
		d.doubt(Method, Absent, "the paste does not show the method")
	}
	heads := d.heads()
	if err := checkURL(heads[0].Request.URL.Reveal()); err != nil {
		return nil, err
	}
	p.Readings = combine(heads, bodies)
	p.Request = p.Readings[0].Request
	d.findMasks(p.Request)
	p.Notes = d.notes
	p.Doubts = d.doubts
	return p, nil
}

// combine pairs heads with bodies, the likelier of each first.
func combine(heads []Reading, bodies []version) []Reading {
	var readings []Reading
	for sum := 0; sum < len(heads)+len(bodies) && len(readings) < maxReadings; sum++ {
		for h := max(0, sum-len(bodies)+1); h <= min(sum, len(heads)-1); h++ {
			body := bodies[sum-h]
			request := heads[h].Request
			request.Body = eval.Plain(body.text)
			readings = append(readings, Reading{Request: request, Notes: slices.Concat(heads[h].Notes, body.notes)})
		}
	}
	return readings
}

// url makes the target whole. guessed is set if nothing shows its scheme.
func (d *draft) url() (url string, guessed bool) {
	if isAbsolute(d.target) {
		return d.target, false
	}
	if d.target == "" {
		d.doubt(URL, Absent, "the paste does not show the URL")
	}
	host, _, _ := strings.Cut(cmp.Or(d.header("Host"), d.authority), ",")
	host = strings.TrimSpace(host)
	if host == "" || hasMask(host) || strings.ContainsAny(host, "<>{}[") && checkURL("http://"+host) != nil {
		d.doubt(Host, Absent, "the paste does not show the host")
		host = unknownHost
	}
	scheme := cmp.Or(d.scheme, "https")
	if d.scheme == "" && wire.IsLoopback(host) {
		scheme = "http"
	}
	return scheme + "://" + host + cmp.Or(d.target, "/"), d.scheme == ""
}

func checkURL(url string) error {
	_, err := weburl.Split(eval.Plain(url))
	return err
}

func isAbsolute(target string) bool {
	start := strings.ToLower(target[:min(len(target), len("https://"))])
	return strings.HasPrefix(start, "http://") || start == "https://"
}

func isTarget(text string) bool { return strings.HasPrefix(text, "/") || isAbsolute(text) }

// originOf returns a whole URL up to its path, and "" for a path.
func originOf(url string) string {
	if !isAbsolute(url) {
		return ""
	}
	start := strings.Index(url, "://") + len("://")
	if end := strings.IndexAny(url[start:], "/?"); end >= 0 {
		return url[:start+end]
	}
	return url
}
