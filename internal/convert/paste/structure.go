package paste

import (
	"cmp"
	"encoding/base64"
	"net/url"
	"slices"
	"strings"

	"sigpost/internal/convert/paste/literal"
	"sigpost/internal/text/jsondoc"
)

// draftsIn finds the requests in a structure: each map that has headers, and is
// no response. outer has what the maps around it say of the method and the URL.
func draftsIn(value *literal.Value, outer draft) []*draft {
	d := &draft{form: formStructure, method: outer.method, target: outer.target}
	d.readAddress(value)
	isResponse := value.Get("status") != nil || value.Get("statusCode") != nil
	if d.readContent(value) && (!isResponse || d.method != "") {
		return []*draft{d}
	}
	var drafts []*draft
	for _, m := range value.Members {
		if r := roleOf(m.Name); r == responseRole || r == headersRole || len(m.Value.Members) == 0 {
			continue
		}
		around := draft{method: d.method, target: d.target}
		if line, found := findRequestLine(m.Name); found {
			around = draft{method: line.method, target: line.target}
		}
		drafts = append(drafts, draftsIn(m.Value, around)...)
	}
	return drafts
}

// readAddress takes the method and the URL from the members of a map.
func (d *draft) readAddress(value *literal.Value) {
	target := ""
	for _, m := range value.Members {
		text := cmp.Or(m.Value.Scalar(), m.Value.Get("raw").Scalar(), m.Value.Get("href").Scalar())
		switch r := roleOf(m.Name); {
		case r == methodRole && isMethod(strings.TrimPrefix(text, ":")):
			d.method = strings.ToUpper(strings.TrimPrefix(text, ":"))
		case r == urlRole && isTarget(text) && len(text) > len(target):
			target = text
		}
	}
	if base := value.Get("baseURL").Scalar(); isAbsolute(base) && !isAbsolute(target) {
		target = strings.TrimSuffix(base, "/") + "/" + strings.TrimPrefix(value.Get("url").Scalar(), "/")
	}
	d.target = cmp.Or(target, d.target)
	d.method = cmp.Or(d.method, value.Get("requestContext").Get("http").Get("method").Scalar())
	d.authority = cmp.Or(value.Get("hostname").Scalar(), value.Get("host").Scalar())
}

// readContent takes the headers, the query and the body, and reports whether
// there are headers.
func (d *draft) readContent(value *literal.Value) bool {
	headers := memberWithRole(value, headersRole)
	switch {
	case headers.Value != nil:
		d.addHeaders(headers.Value)
	case value.Get("REQUEST_METHOD") != nil:
		d.addHeaders(value)
	}
	if len(d.fields) == 0 && (headers.Value == nil || d.target == "") {
		return false
	}
	d.addParams(memberWithRole(value, queryRole).Value)
	body := memberWithRole(value, bodyRole)
	if body.Value == nil {
		return true
	}
	d.setBody(body.Value)
	if value.Get("isBase64Encoded").Scalar() == "true" {
		decoded, _ := base64.StdEncoding.DecodeString(d.body.text) // Content-Length shows a failure
		d.body.text = string(decoded)
	}
	return true
}

// memberWithRole prefers text to parsed data, as rawBody is better than body.
func memberWithRole(value *literal.Value, wanted role) (best literal.Member) {
	for _, m := range value.Members {
		if roleOf(m.Name) != wanted {
			continue
		}
		if best.Value.IsNull() || m.Value.Kind == literal.Text && best.Value.Kind != literal.Text {
			best = m
		}
	}
	return best
}

// addHeaders reads a map, a list of pairs or of lines, or PHP's $_SERVER.
func (d *draft) addHeaders(value *literal.Value) {
	if value.Kind == literal.Call && len(value.Members) == 1 {
		value = value.Members[0].Value
	}
	if value.Kind == literal.Text {
		if inner, _ := literal.Read(value.Text); inner != nil && inner.Kind == literal.List {
			d.addHeaders(inner)
		} else {
			d.addHeaderLines(value.Text)
		}
		return
	}
	if value.Get("REQUEST_METHOD") != nil || value.Get("HTTP_HOST") != nil {
		d.addServerVariables(value)
		return
	}
	for i := 0; i < len(value.Members) && len(d.fields) <= maxHeaders; i++ {
		m := value.Members[i]
		name := cmp.Or(m.Value.Get("name").Scalar(), m.Value.Get("key").Scalar())
		switch {
		case m.Name != "":
			d.addHeaderValue(m.Name, m.Value)
		case name != "":
			d.addHeaderValue(name, m.Value.Get("value"))
		case len(m.Value.Members) == 2:
			d.addHeaderValue(m.Value.Members[0].Value.Scalar(), m.Value.Members[1].Value)
		case isHeaderName(m.Value.Scalar()) && i+1 < len(value.Members):
			i++ // Node's rawHeaders has names and values in turn
			d.addHeaderValue(m.Value.Scalar(), value.Members[i].Value)
		default:
			d.addHeaderLines(m.Value.Scalar())
		}
	}
}

func (d *draft) addHeaderLines(text string) {
	for line := range strings.Lines(text) {
		if name, value, ok := splitHeader(strings.TrimRight(line, "\r\n")); ok {
			d.addHeader(name, value)
		}
	}
}

func (d *draft) addHeaderValue(name string, value *literal.Value) {
	if value.IsNull() || !isHeaderName(name) {
		return
	}
	if value.Kind == literal.List {
		for _, m := range value.Members {
			if m.Name == "" {
				d.addHeaderValue(name, m.Value)
			}
		}
		return
	}
	d.addHeader(name, value.Text)
	if _, known := value.JSON(); !known {
		d.doubtHeader(name, Absent, "is a variable, whose value is not shown")
	}
}

func (d *draft) addServerVariables(value *literal.Value) {
	for _, m := range value.Members {
		name, isHeader := strings.CutPrefix(m.Name, "HTTP_")
		name = strings.ToLower(strings.ReplaceAll(name, "_", "-"))
		if (isHeader || strings.HasPrefix(m.Name, "CONTENT_")) && d.header(name) == "" && m.Value.Scalar() != "" {
			d.addHeader(name, m.Value.Scalar())
		}
	}
	d.method = cmp.Or(value.Get("REQUEST_METHOD").Scalar(), d.method)
	d.setTarget(value.Get("REQUEST_URI").Scalar())
}

// adoptAddress takes what another draft knows of the method and the URL.
func (d *draft) adoptAddress(other *draft) {
	d.method = cmp.Or(d.method, other.method)
	d.target = cmp.Or(d.target, other.target)
	d.scheme = cmp.Or(d.scheme, other.scheme)
	d.authority = cmp.Or(d.authority, other.authority)
	for _, doubt := range other.doubts {
		d.addDoubt(doubt)
	}
}

// addParams adds a query that is kept apart from the URL.
func (d *draft) addParams(params *literal.Value) {
	if params.IsNull() || d.target == "" || strings.Contains(d.target, "?") {
		return
	}
	query := strings.TrimPrefix(params.Scalar(), "?")
	if len(params.Members) > 0 {
		query = formOf(params)
		d.doubt(URL, Repaired, "the paste shows the query's parameters, and not how they were encoded")
	}
	if query != "" {
		d.target += "?" + query
	}
}

func formOf(value *literal.Value) string {
	var pairs []string
	for _, m := range value.Members {
		name := m.Name
		text := m.Value.Scalar()
		if name == "" {
			name = cmp.Or(m.Value.Get("name").Scalar(), m.Value.Get("key").Scalar())
			text = m.Value.Get("value").Scalar()
		}
		pairs = append(pairs, url.QueryEscape(name)+"="+url.QueryEscape(text))
	}
	return strings.Join(pairs, "&")
}

func (d *draft) setBody(value *literal.Value) {
	d.body.bounded = true
	wrapped := value.Get("mimeType") != nil || value.Get("mode") != nil && value.Get("raw") != nil
	switch {
	case value.IsNull():
	case value.Kind == literal.Text:
		d.body.text = value.Text
	case wrapped: // as HAR and Postman have it
		d.body.text = cmp.Or(value.Get("text").Scalar(), value.Get("raw").Scalar())
		d.body.bounded = d.body.text != ""
	case value.Kind == literal.Call && len(value.Members) > 0 && value.Members[0].Value.Kind == literal.Text:
		d.body.text = value.Members[0].Value.Text // such as Buffer.from("…")
	case value.Kind == literal.List && len(value.Members) == 0 && !takesBody(d.method):
	default:
		d.setParsedBody(value)
	}
}

// setParsedBody writes out a body of which only the data is shown.
func (d *draft) setParsedBody(value *literal.Value) {
	text, whole := value.JSON()
	if jsondoc.Valid(value.Source) {
		text = compact(value.Source)
	}
	if strings.Contains(d.header("Content-Type"), "urlencoded") {
		text = formOf(value)
	}
	d.body = pastedBody{bounded: true}
	if !whole {
		d.doubt(Body, Absent, "the paste does not show what the body held")
		return
	}
	d.body = pastedBody{text: text, bounded: true, viewed: true, parsed: true}
	d.note("The paste shows the body as parsed data. A signature covers the raw text, so verify that in your own code.")
}

// isPrintedData reports whether a body is data as a language other than JSON prints it.
func isPrintedData(value *literal.Value) bool {
	_, whole := value.JSON()
	inOtherSyntax := strings.Contains(value.Source, "=>") || strings.Contains(value.Source, "'") && !strings.Contains(value.Source, `":`)
	return value.Kind == literal.List && whole && inOtherSyntax && !jsondoc.Valid(value.Source)
}

// isQuotedData reports whether a map was printed with its strings marked, so that
// reading it as a literal is right.
func isQuotedData(value *literal.Value) bool {
	if value.Kind == literal.Call && len(value.Members) == 1 {
		value = value.Members[0].Value
	}
	hasBareText := func(m literal.Member) bool {
		_, known := m.Value.JSON()
		return !known
	}
	return len(value.Members) > 0 && !slices.ContainsFunc(value.Members, hasBareText)
}
