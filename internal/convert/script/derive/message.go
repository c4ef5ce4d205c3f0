package derive

import (
	"encoding/base64"
	"net/url"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/script/world"
	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/explain"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

// message is a request as it is sent.
type message struct {
	method string
	// address is the URL without its query.
	address string
	query   []world.Field
	headers []explain.Header
	body    string
}

// opaqueBody stands for a file or a multipart body, which a script cannot read.
const opaqueBody = "--content that no script can read--"

// messageOf fills in a request's variables, and adds its auth.
func (s *subject) messageOf(template world.Request, lookup func(string) (string, bool)) message {
	fill := func(text string) string { return world.Expand(text, lookup) }
	r := mapTexts(template, fill)
	authenticate(&r, s.job.Auth, fill)
	r.SetFullURL(weburl.Escape(strings.TrimSpace(r.FullURL()), func(c byte) bool { return c > ' ' && c < 0x7f }))
	m := message{method: r.Method, address: r.URL, query: r.Query, body: r.Body}
	if _, rest, _ := strings.Cut(m.address, "://"); !strings.Contains(rest, "/") {
		m.address += "/"
	}
	for _, h := range r.Headers { // of two with one name, the later is the script's
		m = m.without(place{inHeader, h.Name})
		m.headers = append(m.headers, explain.Header{Name: h.Name, Value: strings.TrimSpace(h.Value)})
	}
	switch r.Kind {
	case world.Form:
		pairs := make([]string, len(r.Form))
		for i, f := range r.Form {
			pairs[i] = url.QueryEscape(f.Name) + "=" + url.QueryEscape(f.Value)
		}
		m.body = strings.Join(pairs, "&")
	case world.Multipart:
		m.body = opaqueBody + world.JoinQuery(r.Form)
	case world.File:
		m.body = opaqueBody
	}
	return m
}

// authenticate adds what auth sends, unless the request has it.
func authenticate(r *world.Request, auth collections.Auth, fill func(string) string) {
	name := "Authorization"
	var value string
	switch auth.Type {
	case collections.AuthBasic:
		value = "Basic " + base64.StdEncoding.EncodeToString([]byte(fill(auth.Username)+":"+fill(auth.Password)))
	case collections.AuthBearer:
		value = "Bearer " + fill(auth.Token)
	case collections.AuthAPIKey:
		name = fill(auth.Name)
		value = fill(auth.Value)
	default:
		return
	}
	if auth.InQuery {
		r.Query = append(r.Query, world.Field{Name: name, Value: value})
	} else if _, typed := r.Header(name); !typed {
		r.SetHeader(name, value)
	}
}

func (m message) request() explain.Request {
	address := m.address
	if len(m.query) > 0 {
		address += "?" + world.JoinQuery(m.query)
	}
	return explain.Request{Method: m.method, URL: address, Headers: m.headers, Body: m.body}
}

// placeKind is a part of a request.
type placeKind int

const (
	inMethod placeKind = iota
	inAddress
	inQuery
	inHeader
	inMember
	// inBody is a whole body that has no members to compare.
	inBody
)

// place is somewhere in a request that holds a value.
type place struct {
	kind placeKind
	name string
}

func (p place) is(other place) bool {
	return p.kind == other.kind && (p.name == other.name || p.kind == inHeader && strings.EqualFold(p.name, other.name))
}

func (p place) String() string {
	return strings.TrimSpace([...]string{"the method", "the URL", "the parameter", "the header", "the member", "the body"}[p.kind] + " " + p.name)
}

// entry is a place and its value. That of a parameter is still encoded.
type entry struct {
	place
	value string
	// bare is set for a JSON member that has no quotes.
	bare bool
}

func find(entries []entry, p place) (entry, bool) {
	at := slices.IndexFunc(entries, func(e entry) bool { return e.is(p) })
	if at < 0 {
		return entry{}, false
	}
	return entries[at], true
}

// structured returns a body that has members, or nil.
func structured(body string) *document.Document {
	parsed, err := document.Parse(taint.Plain(body))
	if err != nil || len(parsed.Root.Members()) == 0 || strings.HasPrefix(body, opaqueBody) {
		return nil
	}
	if parsed.Format == document.Form && (!strings.Contains(body, "=") || strings.Contains(body, "\n")) {
		return nil
	}
	return parsed
}

// leaves calls visit for each value of a body.
func leaves(body *document.Document, visit func(path string, node *document.Node)) {
	var walk func(node *document.Node, prefix string)
	walk = func(node *document.Node, prefix string) {
		for _, member := range node.Members() {
			if len(member.Members()) > 0 {
				walk(member, prefix+member.Name+".")
			} else {
				visit(prefix+member.Name, member)
			}
		}
	}
	walk(body.Root, "")
}

// entries lists a request's values. A name that is there twice has both in one entry.
func (m message) entries() []entry {
	entries := []entry{{place: place{kind: inMethod}, value: m.method}, {place: place{kind: inAddress}, value: m.address}}
	index := map[place]int{}
	add := func(e entry) {
		if at, seen := index[e.place]; seen {
			entries[at].value += "\x00" + e.value
			return
		}
		index[e.place] = len(entries)
		entries = append(entries, e)
	}
	for _, f := range m.query {
		add(entry{place: place{inQuery, f.Name}, value: f.Value})
	}
	for _, h := range m.headers {
		add(entry{place: place{inHeader, h.Name}, value: h.Value})
	}
	if body := structured(m.body); body != nil {
		leaves(body, func(path string, node *document.Node) {
			e := entry{place: place{inMember, path}, value: body.Value(node).Reveal()}
			e.bare = body.Format == document.JSON && node.Kind != document.Text
			if e.bare {
				e.value = body.Raw(node).Reveal()
			}
			add(e)
		})
	} else if m.body != "" {
		add(entry{place: place{kind: inBody}, value: m.body})
	}
	return entries
}

// changedFrom returns the entries that another request lacks or has another value in.
func (m message) changedFrom(other message) []entry {
	if m.body == other.body {
		m.body = ""
		other.body = ""
	}
	old := other.entries()
	return slices.DeleteFunc(m.entries(), func(e entry) bool {
		was, found := find(old, e.place)
		return found && was.value == e.value
	})
}

// without returns the request less a header, a parameter or a member.
func (m message) without(p place) message {
	switch p.kind {
	case inHeader:
		m.headers = slices.DeleteFunc(slices.Clone(m.headers), func(h explain.Header) bool { return strings.EqualFold(h.Name, p.name) })
	case inQuery:
		m.query = slices.DeleteFunc(slices.Clone(m.query), func(f world.Field) bool { return f.Name == p.name })
	case inMember:
		m.body = withoutMember(m.body, p.name)
	}
	return m
}

func withoutMember(text, path string) string {
	body := structured(text)
	if body == nil {
		return text
	}
	node, _ := body.Root.Find(path)
	if node == nil {
		return text
	}
	return body.Remove(node).Reveal()
}

// difference names a place where a request is not what was wanted, or is empty.
// The order of parameters and members counts only through the signature.
func (m message) difference(want message, exactBody bool) string {
	decoded := func(m message) message {
		m.query = slices.Clone(m.query)
		for i, f := range m.query {
			m.query[i].Value = weburl.Unescape(f.Value)
		}
		return m
	}
	got := decoded(m)
	want = decoded(want)
	if changed := slices.Concat(want.changedFrom(got), got.changedFrom(want)); len(changed) > 0 {
		return changed[0].String()
	}
	if exactBody && got.body != want.body {
		return "the body"
	}
	return ""
}
