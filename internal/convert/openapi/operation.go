package openapi

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/tree"
	"sigpost/internal/secret/detect"
	"sigpost/internal/text/placeholder"
)

var pathParameter = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\{+[^{}/]+\}+`) })

func (r *reader) request(path string, item, operation *tree.Node, inherited collections.Auth) *collections.Request {
	request := &collections.Request{
		Name:        cmp.Or(strings.Join(strings.Fields(operation.Text("summary")), " "), operation.Text("operationId"), r.where),
		Description: strings.TrimSpace(operation.Text("description")),
	}
	prefix := r.prefix
	if own := append(r.servers(operation), r.servers(item)...); len(own) > 0 && strings.Contains(own[0].address, "://") &&
		!slices.ContainsFunc(r.servers(r.document), func(s server) bool { return s.address == own[0].address }) {
		prefix = own[0].address
	}
	path, _, _ = strings.Cut(path, "#") // a fragment only tells apart operations on one path
	request.URL = prefix + pathParameter().ReplaceAllStringFunc(path, func(name string) string { return imported.Ref(imported.Spell(name)) })
	for _, parameter := range r.parameters(item, operation) {
		r.addParameter(request, parameter, operation)
	}
	if body := r.resolve(operation.Get("requestBody")); body != nil {
		mediaType := preferred(body.Get("content").Keys())
		r.setBody(request, mediaType, body.Get("content", mediaType))
	}
	imported.DefaultHeader(request, "Accept", r.accepted(operation))
	security := cmp.Or(operation.Get("security"), r.document.Get("security"))
	if auth := r.auth(security, request); auth != inherited {
		request.Auth = auth
		request.Auth.Type = cmp.Or(auth.Type, collections.AuthNone)
	}
	return request
}

// accepted returns the type of a successful response if it is a vendor's own,
// since such an API wants to be asked for it.
func (r *reader) accepted(operation *tree.Node) string {
	types := cmp.Or(operation.Get("produces"), r.document.Get("produces")).Texts()
	for status, response := range operation.Get("responses").Entries() {
		if strings.HasPrefix(status, "2") {
			types = append(types, cmp.Or(r.lookup(response.Text("$ref")), response).Get("content").Keys()...)
		}
	}
	if mediaType := preferred(types); strings.Contains(mediaType, "+json") {
		return placeholder.Escape(mediaType)
	}
	return ""
}

// parameters returns the path's and the operation's, which override them.
func (r *reader) parameters(item, operation *tree.Node) []*tree.Node {
	var parameters []*tree.Node
	for _, parameter := range append(item.Items("parameters"), operation.Items("parameters")...) {
		if parameter = r.resolve(parameter); parameter != nil {
			parameters = append(slices.DeleteFunc(parameters, func(old *tree.Node) bool {
				return old.Text("name") == parameter.Text("name") && old.Text("in") == parameter.Text("in")
			}), parameter)
		}
	}
	return parameters
}

func (r *reader) addParameter(request *collections.Request, parameter, operation *tree.Node) {
	name, in := placeholder.Escape(parameter.Text("name")), strings.ToLower(strings.TrimSpace(parameter.Text("in")))
	consumes := cmp.Or(operation.Get("consumes"), r.document.Get("consumes")).Texts()
	if in == "body" {
		r.setBody(request, preferred(consumes), withExample(parameter, operation))
		return
	}
	field := collections.Field{Name: name, Value: r.parameterValue(parameter), Disabled: !parameter.Is("required")}
	if in == "path" {
		if field.Value != "" {
			imported.Define(&request.Variables, imported.Spell(name), imported.EscapeURL(field.Value))
		}
		return
	}
	if field.Value == "" && !field.Disabled {
		field.Value = imported.Ref(variableFor(name))
	}
	switch in {
	case "query":
		field.Value = imported.EscapeURL(field.Value)
		request.Query = append(request.Query, field)
	case "cookie":
		field.Name, field.Value = "Cookie", name+"="+field.Value
		request.Headers = append(request.Headers, field)
	case "header":
		if strings.Contains(name, " ") {
			field.Name = strings.Join(strings.Fields(name), "-")
			r.Warn(r.where, "a header's name cannot have spaces, so %q became %s", name, field.Name)
		}
		// The body sets its own type. An Accept with a value often chooses the API's version.
		isAccept := strings.EqualFold(name, "Accept")
		if !strings.EqualFold(name, "Content-Type") && (!isAccept || field.Value != "" && !strings.Contains(field.Value, "{{")) {
			field.Disabled = field.Disabled && !isAccept
			request.Headers = append(request.Headers, field)
		}
	case "formdata":
		addField(&request.Body, field, slices.Contains(consumes, multipartType), parameter.Text("type") == "file")
	default:
		r.Skip(r.where, "the parameter %s, which is in %q", name, in)
	}
}

// variableFor names a parameter's variable. Every spelling of a credential gets
// one name, so that it is asked for once.
func variableFor(parameter string) string {
	if !detect.IsSecretName(parameter) {
		return imported.Spell(parameter)
	}
	return imported.Spell(strings.Replace(strings.TrimPrefix(strings.Join(detect.Words(parameter), "_"), "x_"), "apikey", "api_key", 1))
}

// parameterValue returns the value that the description offers, or "". An
// example of a credential is not one to send.
func (r *reader) parameterValue(parameter *tree.Node) string {
	if detect.IsSecretName(parameter.Text("name")) {
		return ""
	}
	value := cmp.Or(r.givenExample(parameter), stated(parameter), stated(r.resolve(parameter.Get("schema"))))
	if value.Kind() == tree.List {
		return placeholder.Escape(strings.Join(value.Texts(), ","))
	}
	return fieldText(value)
}

func fieldText(value *tree.Node) string {
	if value.Kind() == tree.Map || value.Kind() == tree.List {
		return placeholder.Escape(value.JSON())
	}
	return placeholder.Escape(value.Text())
}
