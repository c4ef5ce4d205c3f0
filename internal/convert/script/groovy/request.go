package groovy

import (
	"net/url"
	"slices"
	"strings"

	"sigpost/internal/convert/script/world"
	"sigpost/internal/text/weburl"
)

// request is the request of a step.
type request struct{ *step }

func (r *request) className() string { return "TestRequest" }

// address returns the endpoint, and the path's segments after it. The first is empty.
func (r *request) address(m *machine) (endpoint string, segments []string) {
	whole := m.run.Expand(r.message.URL)
	scheme, rest, found := strings.Cut(whole, "://")
	if !found {
		return "", strings.Split(whole, "/")
	}
	segments = strings.Split(rest, "/")
	endpoint = scheme + "://" + segments[0]
	segments[0] = ""
	return endpoint, segments
}

// split returns the endpoint and the path as SoapUI has them. Only a REST step has a path.
func (r *request) split(m *machine) (endpoint, path string) {
	endpoint, segments := r.address(m)
	own := len(segments)
	if r.Kind == "restrequest" {
		own = min(own, 1+r.EndpointSegments)
	}
	return endpoint + strings.Join(segments[:own], "/"), strings.Join(append([]string{""}, segments[own:]...), "/")
}

func (r *request) invoke(c *call) value {
	endpoint, path := r.split(c.machine)
	switch c.name {
	case "getName":
		return r.Name
	case "getTestStep", "getParent", "getModelItem":
		return r.step
	case "getTestCase":
		return c.holder(CaseScope)
	case "getMethod":
		return r.message.Method
	case "setMethod":
		r.message.Method = c.show(c.arg(0))
		return nil
	case "getRequestContent":
		return r.content()
	case "setRequestContent":
		r.message.Body = c.expandProperties(c.show(c.notNull(0)))
		return nil
	case "getEndpoint":
		return endpoint
	case "setEndpoint":
		r.setAddress(c.expand(c.text(0)) + path)
		return nil
	case "getPath", "getFullPath", "getResourcePath":
		if r.Kind != "restrequest" {
			return endpoint
		}
		return path
	case "getResource", "getRestMethod", "getOperation":
		if r.Kind == "restrequest" {
			return r
		}
	case "getMediaType":
		kind, _ := r.message.Header("Content-Type")
		return kind
	case "getRequestHeaders":
		return r.headers(c.machine)
	case "setRequestHeaders":
		r.setHeaders(c.machine, argument[*dict](c, 0))
		return nil
	case "getParams":
		return &parameters{r}
	case "getResponse":
		return &helper{"Response", r.onResponse}
	case "getResponseContent", "getResponseContentAsString":
		return c.response(r.Name, "")
	}
	return r.properties(c.machine).invoke(c)
}

// content is the body as it is typed. A form that the step does not make is typed too.
func (r *request) content() string {
	if r.message.Kind != world.Form || r.PostsQuery {
		return r.message.Body
	}
	var pairs []string
	for _, f := range r.message.Form {
		pairs = append(pairs, url.QueryEscape(f.Name)+"="+url.QueryEscape(f.Value))
	}
	return strings.Join(pairs, "&")
}

func (r *request) onResponse(c *call) value {
	if c.name != "getContentAsString" && c.name != "getResponseContent" {
		return unknown
	}
	return c.response(r.Name, "")
}

func (r *request) setAddress(address string) {
	place, query, _ := strings.Cut(address, "?")
	r.message.URL = place
	r.message.Query = append(world.SplitQuery(query), r.message.Query...)
}

func (r *request) isImplied(header world.Field) bool {
	return slices.ContainsFunc(r.Implied, func(name string) bool { return strings.EqualFold(name, header.Name) })
}

func (r *request) headers(m *machine) *dict {
	headers := &dict{order: hashed, isMultiple: true}
	for _, h := range r.message.Headers {
		if !r.isImplied(h) {
			m.put(headers, h.Name, h.Value)
		}
	}
	return headers
}

// setHeaders replaces the request's own. Those that stay keep their places.
func (r *request) setHeaders(m *machine, headers *dict) {
	var wanted []world.Field
	for _, e := range headers.list {
		values := []value{e.value}
		if several, ok := e.value.(*list); ok {
			values = several.items
		}
		for _, v := range values {
			wanted = append(wanted, world.Field{Name: m.show(e.key), Value: m.expandProperties(m.show(v))})
		}
	}
	var kept []world.Field
	for _, old := range r.message.Headers {
		at := slices.IndexFunc(wanted, func(h world.Field) bool { return strings.EqualFold(h.Name, old.Name) })
		switch {
		case at >= 0:
			kept = append(kept, wanted[at])
			wanted = slices.Delete(wanted, at, at+1)
		case r.isImplied(old):
			kept = append(kept, old)
		}
	}
	r.message.Headers = slices.Concat(kept, wanted)
}

// properties are a request's parameters, and the ones that every step has.
func (r *request) properties(m *machine) properties {
	p := properties{
		get: func(name string) value { return r.get(m, name) },
		set: func(name string, v value) { r.set(m, name, v) },
	}
	for _, parameter := range r.parameters() {
		isSent := slices.ContainsFunc(*r.fields(), func(f world.Field) bool { return f.Name == parameter.Name })
		if isSent || parameter.IsEmpty || parameter.Style != "QUERY" { // or else it has been taken out of the request
			p.names = append(p.names, parameter.Name)
		}
	}
	return p
}

// parameters adds those that the request has and its step does not declare.
func (r *request) parameters() []Parameter {
	all := slices.Clone(r.Parameters)
	for _, f := range *r.fields() {
		if !slices.ContainsFunc(all, func(p Parameter) bool { return p.Name == f.Name }) {
			all = append(all, Parameter{Name: f.Name, Style: "QUERY"})
		}
	}
	return all
}

func (r *request) parameter(name string) Parameter {
	all := r.parameters()
	if at := slices.IndexFunc(all, func(p Parameter) bool { return strings.EqualFold(p.Name, name) }); at >= 0 {
		return all[at]
	}
	return Parameter{Name: name}
}

// fields returns where the QUERY parameters go.
func (r *request) fields() *[]world.Field {
	if r.PostsQuery && (r.message.Kind == world.Form || r.message.Kind == world.Multipart) {
		return &r.message.Form
	}
	return &r.message.Query
}

func (r *request) get(m *machine, name string) value {
	p := r.parameter(name)
	_, segments := r.address(m)
	switch {
	case p.Style == "HEADER":
		text, _ := r.message.Header(p.Name)
		return text
	case p.Style == "QUERY":
		at := slices.IndexFunc(*r.fields(), func(f world.Field) bool { return f.Name == p.Name })
		if at < 0 {
			return ""
		}
		if r.fields() == &r.message.Form {
			return r.message.Form[at].Value
		}
		return weburl.Unescape(r.message.Query[at].Value)
	case p.Segment > 0 && p.Segment < len(segments):
		return weburl.Unescape(segments[p.Segment])
	}
	switch strings.ToLower(name) {
	case "request":
		return r.content()
	case "rawrequest":
		return m.expand(r.content())
	case "endpoint":
		return m.property(r, "endpoint")
	case "response":
		return m.response(r.Name, "")
	case "username", "password", "responseasxml":
	default:
		if p.Style == "" {
			return nil
		}
	}
	return m.lacks("a step's property %.30s", name)
}

func (r *request) set(m *machine, name string, v value) {
	p := r.parameter(name)
	text := ""
	if v != nil {
		text = m.expandProperties(m.show(v))
	}
	endpoint, segments := r.address(m)
	switch {
	case p.Style == "HEADER":
		r.message.SetHeader(p.Name, text)
	case p.Segment > 0 && p.Segment < len(segments):
		segments[p.Segment] = weburl.Escape(text, weburl.Unreserved)
		r.message.URL = endpoint + strings.Join(segments, "/")
	case p.Style == "QUERY":
		r.setField(p.Name, text)
	case strings.EqualFold(name, "Request"):
		r.message.Body = text
	case strings.EqualFold(name, "Endpoint"):
		m.setProperty(r, "endpoint", text)
	default:
		m.lacks("setting a step's property %.30s", name)
	}
}

// setField keeps the parameters in their step's order. An empty one is not sent.
func (r *request) setField(name, text string) {
	order := r.parameters()
	rank := func(f world.Field) int {
		return slices.IndexFunc(order, func(p Parameter) bool { return p.Name == f.Name })
	}
	fields := r.fields()
	field := world.Field{Name: name, Value: text}
	if fields == &r.message.Query {
		field.Value = weburl.Escape(text, weburl.Unreserved)
	}
	*fields = slices.DeleteFunc(*fields, func(f world.Field) bool { return f.Name == name })
	if text != "" {
		*fields = append(*fields, field)
	}
	slices.SortStableFunc(*fields, func(a, b world.Field) int { return rank(a) - rank(b) })
}

// parameters is what getParams gives: a map and a holder of properties at once.
type parameters struct{ request *request }

func (p *parameters) className() string { return "RestParamsPropertyHolder" }

func (p *parameters) byName(m *machine) *byName {
	store := p.request.properties(m)
	return &byName{store.names, func(name string) value {
		plain := store.named(name)
		return &helper{"RestParamProperty", func(c *call) value {
			if c.name == "getStyle" {
				return p.request.parameter(name).Style
			}
			return plain.(object).invoke(c)
		}}
	}}
}

func (p *parameters) all(m *machine) []value { return p.byName(m).all(m) }

func (p *parameters) invoke(c *call) value {
	if c.name == "addProperty" && p.request.parameter(c.text(0)).Style == "" {
		p.request.Parameters = append(p.request.parameters(), Parameter{Name: c.text(0), Style: "QUERY"})
	}
	switch c.name {
	case "getProperties":
		return p.byName(c.machine)
	case "getProperty":
		return p.byName(c.machine).make(c.text(0))
	}
	if result := p.request.properties(c.machine).invoke(c); result != unknown {
		return result
	}
	return p.byName(c.machine).invoke(c)
}

// outgoing is context.httpMethod: the request as an event handler finds it, ready to go.
func (r *request) outgoing() value {
	return &helper{"HttpRequestBase", func(c *call) value {
		switch c.name {
		case "getMethod":
			return r.message.Method
		case "getURI":
			return c.parseAddress("URI", c.expand(r.message.FullURL()))
		case "setHeader":
			r.message.SetHeader(c.text(0), c.text(1))
			return nil
		case "addHeader":
			r.message.Headers = append(r.message.Headers, world.Field{Name: c.text(0), Value: c.text(1)})
			return nil
		case "getFirstHeader":
			c.run.AskedForHeader(c.text(0))
			if text, found := r.message.Header(c.text(0)); found {
				return &entry{c.text(0), c.expand(text)}
			}
			return nil
		}
		return unknown
	}}
}
