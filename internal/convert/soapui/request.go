package soapui

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/text/weburl"
)

// parameter is a REST parameter with the value that one request gives it.
type parameter struct {
	name, value, style string
	required, encoded  bool
}

// restRequest converts a saved REST request, a REST step or an HTTP step. The
// overrides are the values that transfers give to its parameters.
func (s *scope) restRequest(m method, source *element, where string, overrides []collections.Variable) *collections.Request {
	r := s.baseRequest(source, where)
	r.Method = strings.ToUpper(cmp.Or(m.verb, source.attr("method"), "GET"))
	r.FollowRedirects = source.setting("@follow-redirects") == "true"
	address := joinPath(endpointOf(source, m.service), m.path)
	if strings.Contains(m.path, "://") {
		address = m.path
	}
	if r.URL = s.expand(address, where); !strings.Contains(r.URL, "://") && !strings.HasPrefix(r.URL, "{{") && !strings.HasPrefix(r.URL, "/") {
		r.URL = "http://" + r.URL
	}
	for _, p := range parametersOf(m, source) {
		transferred, _ := imported.Lookup(overrides, p.name)
		p.value = cmp.Or(transferred, s.expand(p.value, where))
		p.applyTo(r)
	}
	mediaType := source.attr("mediaType")
	switch {
	case r.Method == http.MethodGet || r.Method == http.MethodHead:
		if strings.TrimSpace(r.Body.Text) != "" {
			s.Skip(where, "the body, which SoapUI does not send with %s", r.Method)
		}
		r.Body.Text = ""
	case source.attr("postQueryString") == "true":
		moveQueryToBody(r, mediaType)
	case r.Body.Text != "":
		imported.DefaultHeader(r, "Content-Type", mediaType)
	}
	imported.DefaultHeader(r, "Accept", source.attr("accept"))
	return r
}

func parametersOf(m method, source *element) []parameter {
	var parameters []parameter
	for _, definition := range slices.Concat(m.parameters, source.all("parameters", "parameter")) {
		p := parameter{
			name: definition.word("name"), style: cmp.Or(definition.word("style"), "QUERY"),
			value:    cmp.Or(definition.text("value"), definition.text("default")),
			required: definition.attr("required") == "true", encoded: definition.attr("disableUrlEncoding") == "true",
		}
		parameters = append(slices.DeleteFunc(parameters, func(old parameter) bool { return old.name == p.name }), p)
	}
	for _, entry := range source.first("parameters").entries() {
		at := slices.IndexFunc(parameters, func(p parameter) bool { return p.name == entry.attr("key") })
		switch {
		case at >= 0:
			parameters[at].value = entry.attr("value")
		case m.source == nil: // the step's method is lost, and its styles with it
			parameters = append(parameters, parameter{name: entry.attr("key"), value: entry.attr("value"), style: "QUERY"})
		}
	}
	order := source.all("parameterOrder", "entry")
	rank := func(p parameter) uint { // the unlisted come last
		return uint(slices.IndexFunc(order, func(e *element) bool { return e.word() == p.name }))
	}
	slices.SortStableFunc(parameters, func(a, b parameter) int { return cmp.Compare(rank(a), rank(b)) })
	return parameters
}

func (p parameter) applyTo(r *collections.Request) {
	inURL := p.value
	if !p.encoded {
		inURL = imported.EscapeURL(p.value)
	}
	absent := p.value == "" && !p.required
	switch p.style {
	case "TEMPLATE":
		r.URL = imported.Rewrite(r.URL, func(text string) string {
			return strings.ReplaceAll(text, "{"+p.name+"}", cmp.Or(inURL, imported.Ref(imported.Spell(p.name))))
		}, imported.Ref)
	case "HEADER":
		if imported.Header(r, p.name) == nil {
			r.Headers = append(r.Headers, collections.Field{Name: p.name, Value: p.value, Disabled: absent})
		}
	case "MATRIX":
		if !absent {
			r.URL += ";" + p.name + "=" + inURL
		}
	case "QUERY":
		r.Query = append(r.Query, collections.Field{Name: p.name, Value: inURL, Disabled: absent})
	}
}

func moveQueryToBody(r *collections.Request, mediaType string) {
	fields := r.Query
	for i, f := range fields {
		fields[i].Value = weburl.Unescape(f.Value)
	}
	r.Query, r.Body = nil, collections.Body{Kind: collections.BodyForm, Form: fields}
	if !strings.HasPrefix(mediaType, "multipart/") {
		return
	}
	r.Body = collections.Body{Kind: collections.BodyMultipart}
	for _, f := range fields {
		part := collections.Part{Name: f.Name, Value: f.Value, Disabled: f.Disabled}
		if file, ok := strings.CutPrefix(f.Value, "file:"); ok {
			part.Value, part.File = "", file
		}
		r.Body.Multipart = append(r.Body.Multipart, part)
	}
}

func (s *scope) soapRequest(o operation, source *element, where string) *collections.Request {
	r := s.baseRequest(source, where)
	r.Method, r.URL = "POST", s.expand(endpointOf(source, o.service), where)
	action := `"` + s.expand(o.source.attr("action"), where) + `"`
	if encoding := source.word("encoding"); encoding != "" && !strings.EqualFold(encoding, "UTF-8") {
		s.Warn(where, "the body was sent as %s, and is now UTF-8", encoding)
	}
	switch {
	case o.service.attr("soapVersion") != "1_2":
		imported.DefaultHeader(r, "Content-Type", "text/xml;charset=UTF-8")
		imported.DefaultHeader(r, "SOAPAction", action)
	case action == `""`:
		imported.DefaultHeader(r, "Content-Type", "application/soap+xml;charset=UTF-8")
	default:
		imported.DefaultHeader(r, "Content-Type", "application/soap+xml;charset=UTF-8;action="+action)
	}
	if source.attr("outgoingWss") != "" || source.attr("wssPasswordType") != "" && source.attr("wssPasswordType") != "None" {
		s.lose(r, where, "the WS-Security header that SoapUI added")
	}
	if source.attr("useWsAddressing") == "true" {
		s.lose(r, where, "the WS-Addressing that SoapUI added")
	}
	return r
}

// baseRequest reads what every kind of request has.
func (s *scope) baseRequest(source *element, where string) *collections.Request {
	r := &collections.Request{Description: source.word("description")}
	body, err := s.body(source.first("request"))
	if err != nil {
		s.Skip(where, "the compressed body: %v", err)
		s.HoldBack(r, "its body cannot be unpacked")
	}
	r.Body.Text = s.expand(body, where)
	headers, err := headersOf(source)
	if err != nil {
		s.lose(r, where, "the damaged list of headers")
	}
	for _, entry := range headers {
		r.Headers = append(r.Headers, collections.Field{Name: s.expand(entry.attr("key"), where), Value: s.expand(entry.attr("value"), where)})
	}
	s.readCredentials(r, source.first("credentials"), where)
	for _, attachment := range source.all("attachment") {
		s.lose(r, where, fmt.Sprintf("the attachment %q", attachment.word("name")))
	}
	if source.attr("sslKeystore") != "" {
		s.useKeyStore(r, source.attr("sslKeystore"), where)
	}
	return r
}

// headersOf returns the entries of a request's own headers.
func headersOf(source *element) ([]*element, error) {
	setting := source.setting("WsdlRequest@request-headers")
	if setting == "" {
		return nil, nil
	}
	headers, err := parseXML([]byte(setting))
	return headers.entries(), err
}
