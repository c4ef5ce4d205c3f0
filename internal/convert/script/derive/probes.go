package derive

import (
	"net/http"
	"slices"
	"strings"

	"sigpost/internal/convert/script/world"
	"sigpost/internal/scheme/document"
	"sigpost/internal/secret/detect"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/jsondoc"
)

// richness is how awkward the values of a probe are. A scheme is derived at the
// first level that can be explained.
type richness int

const (
	withEscapes richness = iota
	withNesting
	withLists
	withMarks
	withPunctuation
	plainValues
	// sameFields changes only the values of what the request has.
	sameFields
)

// bodyKind is the body that a probe has.
type bodyKind int

const (
	ownBody bodyKind = iota
	noBody
	jsonBody
	formBody
	textBody
)

// probe is a variation on the file's request, such as a user might make of it.
type probe struct {
	// about names it for people.
	about   string
	method  string
	body    bodyKind
	noQuery bool
	// without lists the headers that it lacks.
	without   []string
	otherHost bool
	roles     map[string]role
}

// sight is the parts of a request that the scripts read. A part that they spell
// out, or ignore, is left as it is in every probe, so that the text they spell is
// recognised as that part.
type sight struct{ method, path, query, body bool }

// prober makes the probes of one request.
type prober struct {
	*subject
	effect   *effect
	richness richness
	sight    sight
	// headers are those that the scripts ask for and do not write, and prefixes
	// start the names of those that they may list.
	headers, prefixes []string
}

func (s *subject) newProber(e *effect) (*prober, error) {
	p := &prober{subject: s, effect: e, richness: plainValues}
	for _, l := range s.cast.literals {
		prefix := strings.ToLower(l.text)
		if len(prefix) > 2 && strings.HasSuffix(prefix, "-") && strings.Trim(prefix, "abcdefghijklmnopqrstuvwxyz-") == "" && prefix[0] != '-' {
			p.prefixes = append(p.prefixes, prefix)
		}
	}
	p.prefixes = p.prefixes[:min(len(p.prefixes), 3)]
	if err := p.findSight(); err != nil {
		return nil, err
	}
	return p, nil
}

// findSight changes one part at a time, in a request with a body and in one without.
func (p *prober) findSight() error {
	all := sight{method: true, path: true, query: true, body: true}
	var seen sight
	for _, base := range []probe{{}, {method: http.MethodGet, body: noBody}, {method: http.MethodPost, body: jsonBody}, {method: http.MethodPost, body: formBody}} {
		p.sight = all
		one := p.request(base, firstTake)
		other := p.request(base, secondTake)
		usual, err := p.try(one, firstTake, nil)
		if err != nil {
			return err
		}
		p.noteHeaders(usual)
		for _, part := range []struct {
			isSeen *bool
			vary   func(*world.Request)
		}{
			{&seen.method, func(r *world.Request) { r.Method = otherMethod(r.Method) }},
			{&seen.path, func(r *world.Request) { r.URL = other.URL }},
			{&seen.query, func(r *world.Request) { r.Query = other.Query }},
			{&seen.body, func(r *world.Request) {
				r.Body = other.Body
				r.Form = other.Form
			}},
		} {
			if *part.isSeen {
				continue
			}
			varied := one.Clone()
			part.vary(&varied)
			tried, err := p.try(varied, firstTake, nil)
			if err != nil {
				return err
			}
			*part.isSeen = tried.outline() != usual.outline() || !slices.Equal(tried.operations, usual.operations)
		}
	}
	p.sight = seen
	return nil
}

func otherMethod(method string) string {
	if method == http.MethodGet {
		return http.MethodPost
	}
	return http.MethodGet
}

func (p *prober) noteHeaders(t *trial) {
	const most = 12
	for _, name := range t.result.Headers {
		if _, written := find(t.changes(), place{inHeader, name}); !written && !slices.Contains(p.headers, name) && len(p.headers) < most {
			p.headers = append(p.headers, name)
		}
	}
}

// probes lists the variations. The first is the request itself, with other values.
func (p *prober) probes() []probe {
	list := []probe{{about: "a request like the imported one"}}
	if p.richness == sameFields {
		return list
	}
	post := probe{about: "a POST with a JSON body", method: http.MethodPost, body: jsonBody}
	if hasBody(p.template) {
		post.about = "a POST"
		post.body = ownBody
	}
	add := func(about string, base probe, change func(*probe)) {
		base.about = about
		change(&base)
		list = append(list, base)
	}
	get := probe{about: "a GET with a query", method: http.MethodGet, body: noBody}
	list = append(list, post, get)
	add("a GET with no query", get, func(v *probe) { v.noQuery = true })
	add("a POST with no query", post, func(v *probe) { v.noQuery = true })
	add("a PUT", post, func(v *probe) { v.method = http.MethodPut })
	add("a PATCH", post, func(v *probe) { v.method = http.MethodPatch })
	add("a DELETE", get, func(v *probe) { v.method = http.MethodDelete })
	add("a POST with no body", post, func(v *probe) { v.body = noBody })
	add("a DELETE with a body", post, func(v *probe) { v.method = http.MethodDelete })
	add("a GET with a body", post, func(v *probe) { v.method = http.MethodGet })
	if p.template.Kind != world.Text {
		add("a POST with a JSON body", post, func(v *probe) { v.body = jsonBody })
	}
	if p.template.Kind != world.Form {
		add("a POST with a form", post, func(v *probe) { v.body = formBody })
	}
	if p.sight.body {
		add("a POST with a body that is not JSON", post, func(v *probe) { v.body = textBody })
	}
	for _, name := range p.headers {
		add("a request with no "+name+" header", probe{}, func(v *probe) { v.without = []string{name} })
	}
	if len(p.headers) > 1 {
		for i, name := range p.headers {
			add("a request with only "+name, probe{}, func(v *probe) { v.without = slices.Delete(slices.Clone(p.headers), i, i+1) })
		}
		add("a request with few headers", probe{}, func(v *probe) { v.without = p.headers })
	}
	add("a request to another host", probe{}, func(v *probe) { v.otherHost = true })
	for _, name := range p.inputs(p.effect.own[0]) {
		if p.mayBeOptional(name) {
			add("a request without "+name, probe{}, func(v *probe) { v.roles = map[string]role{name: asUnset} })
		}
	}
	return list
}

// mayBeOptional reports whether a variable may be one that a user leaves unset.
func (p *prober) mayBeOptional(name string) bool {
	isNeeded := p.isCredential(name) && !detect.HasWord(detect.Words(name), "session security")
	return p.saved(name) == "" && !isNeeded && p.cast.literal(name) == nil &&
		!slices.Contains(p.cast.keys, name) && !slices.Contains(p.referenced(p.template), name)
}

func hasBody(r world.Request) bool { return r.Body != "" || r.Kind != world.Text }

// request returns a probe's request in a take.
func (p *prober) request(v probe, t take) world.Request {
	r := p.template.Clone()
	if v.method != "" && p.sight.method {
		r.Method = v.method
	}
	if p.sight.path && p.richness < sameFields {
		r.URL = strings.TrimSuffix(r.URL, "/") + strings.Repeat("/"+t.word("path", 8), 1+int(t)%2)
	}
	if v.otherHost {
		r.URL = p.atOtherHost(r.URL, t)
	}
	if p.sight.query {
		r.Query = p.varied(r.Query, inQuery, t, !v.noQuery)
	}
	if p.sight.body {
		p.varyBody(&r, v.body, t)
	}
	p.varyHeaders(&r, v, t)
	return r
}

func (p *prober) atOtherHost(address string, t take) string {
	if p.endpoint != "" {
		return address
	}
	protocol, rest, _ := strings.Cut(address, "://")
	_, path, _ := strings.Cut(rest, "/")
	return protocol + "://" + strings.ToLower(t.word("host", 8)) + ".example/" + path
}

// isWritten reports whether the scripts fill a place, so that a probe must keep it.
func (p *prober) isWritten(at place) bool {
	return slices.ContainsFunc(p.effect.changes, func(c change) bool { return c.is(at) && (c.isOwned() || c.template != c.value) })
}

// varied gives fields other values, and puts more in front of them, out of order.
// Without keep it leaves only those that the scripts fill.
func (p *prober) varied(fields []world.Field, kind placeKind, t take, keep bool) []world.Field {
	var list []world.Field
	if keep {
		list = p.extraFields(kind, t)
	}
	for _, f := range fields {
		if p.isWritten(place{kind, f.Name}) {
			list = append(list, f)
		} else if keep {
			list = append(list, world.Field{Name: f.Name, Value: t.like("field "+f.Name, f.Value)})
		}
	}
	return list
}

func (p *prober) extraFields(kind placeKind, t take) []world.Field {
	field := func(start, value string) world.Field {
		name := start + strings.ToLower(t.word(place{kind, start}.String(), 4))
		return world.Field{Name: name, Value: strings.ReplaceAll(value, "#", t.word(name, 8))}
	}
	if p.richness == sameFields {
		return nil
	}
	// These sort before and after any name that a script adds.
	fields := []world.Field{field("zz", "#"), field("aa", "#"), field("m", "#")}
	if p.richness <= withMarks {
		fields = append(fields, field("e", ""))
	}
	if p.richness <= withPunctuation {
		marks := "#@(a):b,c/d!*"
		if kind != inQuery {
			marks += " f"
		}
		if kind != inQuery && p.richness == withEscapes {
			marks += "é"
		}
		fields = append(fields, field("K", "#"), field("AA", "#"), field("d", marks))
	}
	if p.richness == withEscapes && kind == inQuery {
		fields = append(fields, field("p", "#%2Fa"))
	}
	return fields
}

func (p *prober) varyBody(r *world.Request, kind bodyKind, t take) {
	setType := func(value string) {
		r.Headers = slices.DeleteFunc(r.Headers, func(h world.Field) bool {
			return strings.EqualFold(h.Name, "Content-Type") && !p.isWritten(place{inHeader, h.Name})
		})
		if _, written := r.Header("Content-Type"); value != "" && !written {
			r.SetHeader("Content-Type", value)
		}
	}
	if kind != ownBody {
		r.Kind = world.Text
		r.Body = ""
		r.Form = nil
	}
	switch kind {
	case noBody:
		setType("")
	case jsonBody:
		r.Body = "{\n  \"amount\": 10\n}"
		setType("application/json")
	case formBody:
		r.Kind = world.Form
		setType(formType)
	case textBody:
		r.Body = "plain text"
		setType("text/plain")
	}
	if r.Kind == world.Form {
		r.Form = p.varied(r.Form, inMember, t, true)
	} else if r.Body != "" {
		r.Body = shielded(r.Body, func(text string) string { return p.variedText(text, t) })
		if p.richness <= withPunctuation { // which shows whether the scripts trim it
			r.Body += "\n"
		}
	}
}

// variedText gives a body other values and, if it is a JSON object, more members.
func (p *prober) variedText(text string, t take) string {
	body := structured(text)
	if body == nil && !jsondoc.Valid(text) {
		if strings.Contains(text, unsetMark) && p.isWritten(place{kind: inBody}) || text == "" {
			return text
		}
		return text + " " + t.word("body", 12)
	}
	if body != nil {
		var changes []document.Change
		leaves(body, func(path string, node *document.Node) {
			value := body.Value(node).Reveal()
			change := document.Change{Node: node, Value: taint.Plain(t.like("member "+path, strings.TrimPrefix(value, unsetMark)))}
			if node.Kind == document.Bare {
				change.Style = document.Unquoted
			}
			isWord := value == "true" || value == "false"
			if (node.Kind == document.Text || node.Kind == document.Bare && !isWord) && !p.isWritten(place{inMember, path}) {
				changes = append(changes, change)
			}
		})
		text = body.Replace(changes...).Reveal()
	}
	inner, isObject := strings.CutPrefix(strings.TrimSpace(text), "{")
	if !isObject || p.richness == sameFields {
		return text
	}
	members := p.extraMembers(t)
	if strings.TrimSpace(inner) != "}" {
		members += ","
	}
	return "{" + members + inner
}

func (p *prober) extraMembers(t take) string {
	var members []string
	for _, f := range p.extraFields(inMember, t) {
		members = append(members, jsondoc.Quote(f.Name)+": "+jsondoc.Quote(f.Value))
	}
	members = append(members, `"n`+t.digits("name", 2)+`": `+t.digits("number", 6))
	if p.richness <= withLists {
		members = append(members, `"yes": true`, `"items": ["`+t.word("item", 8)+`", "a"]`)
	}
	if p.richness <= withNesting {
		members = append(members, `"inner": {"y": "`+t.word("y", 8)+`", "c": [`+t.digits("c", 4)+`, 2] }`)
	}
	return "\r\n\t" + strings.Join(members, ",\r\n\t")
}

func (p *prober) varyHeaders(r *world.Request, v probe, t take) {
	for _, name := range p.headers {
		value, typed := r.Header(name)
		switch {
		case slices.Contains(v.without, name):
			r.Headers = slices.DeleteFunc(r.Headers, func(h world.Field) bool { return strings.EqualFold(h.Name, name) })
		case name != "content-type":
			r.SetHeader(name, t.like("header "+name, value))
		case typed && p.richness == withEscapes && !strings.Contains(value, "{{"):
			r.SetHeader(name, value+";v="+t.digits(name, 3))
		}
	}
	if p.richness > withMarks {
		return
	}
	for _, prefix := range append([]string{"x"}, p.prefixes...) {
		r.SetHeader(prefix+"b"+t.digits(prefix, 2), t.word(prefix+"b", 8))
		r.SetHeader(prefix+"z"+t.digits(prefix, 2), t.word(prefix+"z", 8))
	}
}
