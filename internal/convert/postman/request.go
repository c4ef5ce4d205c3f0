package postman

import (
	"cmp"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/tree"
	"sigpost/internal/secret/detect"
	"sigpost/internal/text/jsondoc"
	"sigpost/internal/text/placeholder"
)

func (r *reader) request(item *tree.Node, inherited inheritance) *collections.Request {
	source := item.Get("request")
	description := cmp.Or(source.Get("description"), item.Get("description"))
	request := &collections.Request{
		Name:            item.Text("name"),
		Description:     cmp.Or(description.Text(), description.Text("content")),
		Method:          strings.ToUpper(cmp.Or(source.Text("method"), "GET")),
		FollowRedirects: item.Is("protocolProfileBehavior", "followRedirects"),
		Skip:            inherited.disabled || isDisabled(source),
	}
	request.Variables, request.Auth = r.variables(item.Items("variable")), r.auth(source.Get("auth"))
	request.Headers = r.headers(source.Items("header"))
	if source.Kind() == tree.String {
		r.readURL(request, source)
	} else {
		r.readURL(request, source.Get("url"))
	}
	if body := source.Get("body"); !isDisabled(body) {
		pruned := !inherited.keepBody && slices.Contains([]string{"GET", "HEAD", "COPY", "PURGE", "UNLOCK"}, request.Method)
		if !pruned {
			r.readBody(request, body)
		} else if content := body.Get(body.Text("mode")); strings.TrimSpace(content.Text()) != "" || content.First().Kind() == tree.Map {
			r.Skip(r.where, "the body, which Postman does not send with %s", request.Method)
		}
	}
	for _, setting := range []string{"proxy", "certificate"} {
		if source.Get(setting) != nil {
			r.Skip(r.where, "the request's %s; set it in the environment", setting)
		}
	}
	r.signAsAuth(request, inherited.auth)
	r.readSigning(request, item.Get(extensionKey))
	return request
}

// headers reads a list of objects, or lines of text.
func (r *reader) headers(list []*tree.Node) []collections.Field {
	var headers []collections.Field
	for _, h := range list {
		for line := range strings.Lines(h.Text()) {
			line, disabled := strings.CutPrefix(strings.TrimSpace(line), "//")
			if name, value, ok := strings.Cut(line, ":"); ok {
				headers = append(headers, collections.Field{Name: r.Expand(strings.TrimSpace(name)), Value: r.Expand(strings.TrimSpace(value)), Disabled: disabled})
			}
		}
		if h.Text("key") != "" {
			headers = append(headers, r.field(h))
		}
	}
	return headers
}

func (r *reader) field(n *tree.Node) collections.Field {
	return collections.Field{Name: r.Expand(n.Text("key")), Value: r.Expand(valueText(n.Get("value"))), Disabled: isDisabled(n)}
}

// readURL prefers the parts to the raw text, as Postman does when it sends.
func (r *reader) readURL(request *collections.Request, source *tree.Node) {
	raw, _, _ := strings.Cut(strings.TrimSpace(cmp.Or(source.Text(), source.Text("raw"))), "#")
	address, query, hasQuery := strings.Cut(raw, "?")
	if host := strings.Join(source.Texts("host"), "."); host != "" {
		address = joinURL(source, host)
	}
	if address != "" && !strings.Contains(address, "://") && !strings.HasPrefix(address, "{{") && !strings.HasPrefix(address, "/") {
		address = "http://" + address
	}
	request.URL = r.pathVariables(r.Expand(address), source.Items("variable"))
	if source.Get("query") == nil && hasQuery {
		request.URL += "?" + r.Expand(query)
	}
	var enabled []string
	for _, parameter := range source.Items("query") {
		switch f := r.field(parameter); {
		case f.Name+f.Value == "":
		case isExportedRow(parameter):
			request.Query = append(request.Query, r.exportedRow(parameter))
		case f.Disabled:
			request.Query = append(request.Query, f)
		case parameter.Get("value") == nil:
			enabled = append(enabled, f.Name)
		default:
			enabled = append(enabled, f.Name+"="+strings.NewReplacer("&", "%26", "#", "%23").Replace(f.Value))
		}
	}
	request.URL = imported.AppendQuery(request.URL, enabled)
}

func joinURL(source *tree.Node, address string) string {
	if user := source.Text("auth", "user"); user != "" {
		address = user + ":" + source.Text("auth", "password") + "@" + address
	}
	if protocol := source.Text("protocol"); protocol != "" {
		address = strings.TrimSuffix(protocol, "://") + "://" + address
	}
	if port := source.Text("port"); port != "" {
		address += ":" + port
	}
	for _, segment := range source.Items("path") {
		address += "/" + strings.TrimPrefix(cmp.Or(segment.Text(), segment.Text("value")), "/")
	}
	return address
}

// pathVariables replaces each :name segment with its value, or with a variable
// if it has none. A variable with a value could be overridden by a capture.
func (r *reader) pathVariables(address string, definitions []*tree.Node) string {
	segments := strings.Split(address, "/")
	for i, segment := range segments {
		key, ok := strings.CutPrefix(segment, ":")
		key, extension, hasExtension := strings.Cut(key, ".")
		if !ok || i == 0 || !placeholder.IsName(key) {
			continue
		}
		value := ""
		for _, d := range definitions {
			if cmp.Or(d.Text("key"), d.Text("id")) == key {
				value = r.Expand(d.Text("value"))
			}
		}
		if segments[i] = value; detect.IsStandIn(value) {
			segments[i] = imported.Ref(r.Name(key))
		}
		r.Conceal(key, value)
		if hasExtension {
			segments[i] += "." + extension
		}
	}
	return strings.Join(segments, "/")
}

func (r *reader) readBody(request *collections.Request, source *tree.Node) {
	body := &request.Body
	switch mode := strings.ToLower(strings.TrimSpace(source.Text("mode"))); mode {
	case "", "raw":
		r.readRaw(request, source)
	case "urlencoded":
		if text := source.Text(mode); text != "" {
			body.Text = r.Expand(text)
			imported.DefaultHeader(request, "Content-Type", "application/x-www-form-urlencoded")
			return
		}
		for _, field := range source.Items(mode) {
			body.Kind, body.Form = collections.BodyForm, append(body.Form, r.field(field))
		}
	case "formdata":
		for _, field := range source.Items(mode) {
			body.Kind, body.Multipart = collections.BodyMultipart, append(body.Multipart, r.parts(field)...)
		}
	case "file":
		if body.Text = r.Expand(source.Text(mode, "content")); body.Text == "" {
			body.Kind, body.File = collections.BodyFile, cmp.Or(source.Text(mode, "src"), "body")
		}
	case "graphql":
		body.Text = `{"query":` + jsondoc.Quote(r.Expand(source.Text(mode, "query")))
		if variables := strings.TrimSpace(valueText(source.Get(mode, "variables"))); variables != "" {
			body.Text += `,"variables":` + r.Expand(variables)
		}
		body.Text += "}"
		imported.DefaultHeader(request, "Content-Type", "application/json")
	case "none":
	default:
		r.Skip(r.where, "a body of the kind %q", mode)
	}
}

func (r *reader) readRaw(request *collections.Request, source *tree.Node) {
	text := valueText(source.Get("raw"))
	if text == "" {
		return
	}
	switch language := source.Text("options", "raw", "language"); language {
	case "json", "xml", "javascript":
		imported.DefaultHeader(request, "Content-Type", "application/"+language)
	case "html":
		imported.DefaultHeader(request, "Content-Type", "text/html")
	case "text":
		imported.DefaultHeader(request, "Content-Type", "text/plain")
	}
	if source.Text("options", "raw", "language") == "json" {
		if bare := withoutComments(text); bare != text {
			text = bare
			r.Skip(r.where, "the comments in the JSON body, which Postman removes before it sends")
		}
	}
	request.Body.Text = r.Expand(text)
}

func (r *reader) parts(field *tree.Node) []collections.Part {
	f := r.field(field)
	part := collections.Part{Name: f.Name, Value: f.Value, Disabled: f.Disabled, ContentType: field.Text("contentType")}
	part.FileName = field.Text("fileName")
	if field.Text("type") != "file" {
		return []collections.Part{part}
	}
	files := field.Texts("src")
	if len(files) == 0 {
		files = []string{""}
	}
	var parts []collections.Part
	for _, file := range files {
		part.Value, part.File = "", cmp.Or(file, imported.Spell(f.Name))
		parts = append(parts, part)
	}
	return parts
}

// withoutComments removes // and /* */ comments that are outside JSON strings.
func withoutComments(text string) string {
	var b strings.Builder
	inString := false
	for i := 0; i < len(text); i++ {
		switch rest := text[i:]; {
		case inString && text[i] == '\\' && len(rest) > 1:
			b.WriteString(rest[:2])
			i++
		case !inString && strings.HasPrefix(rest, "//"):
			if end := strings.IndexAny(rest, "\r\n"); end >= 0 {
				i += end - 1
			} else {
				i = len(text)
			}
		case !inString && strings.HasPrefix(rest, "/*"):
			_, after, _ := strings.Cut(rest[2:], "*/")
			i = len(text) - len(after) - 1
		default:
			inString = inString != (text[i] == '"')
			b.WriteByte(text[i])
		}
	}
	return b.String()
}
