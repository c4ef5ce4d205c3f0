package recognise

import (
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/secret/detect"
)

// compareFixedText warns where a script signed other text than its request sent.
func (s *Signers) compareFixedText(at site) {
	r := at.Request
	warn := func(part string) {
		s.draft.Warn(s.draft.Where(r), "the script signed a fixed %s that is not this request's; sigpost signs the %s that it sends", part, part)
	}
	if path, ok := at.script.named("uri", "resourcepath", "path", "resource"); ok && !isResourceOf(r, path) {
		warn("path")
	}
	if query, ok := at.script.named("qs", "query", "querystring", "queryparams"); ok {
		signed := &collections.Request{URL: "?" + query}
		if !slices.Equal(otherParameters(signed), otherParameters(r)) {
			warn("query")
		}
	}
	if body, ok := at.script.named("payload", "body", "requestbody", "postbody"); ok && body != r.Body.Text {
		if _, isLiteral := imported.Literal(body); isLiteral {
			warn("body")
		}
	}
}

// named returns the first known value with one of the names.
func (f *signingScript) named(names ...string) (string, bool) {
	for _, named := range f.names {
		if slices.Contains(names, strings.Join(detect.Words(named.Name), "")) {
			return named.Value, true
		}
	}
	return "", false
}

// isResourceOf reports whether resource is r's path, whole or without its first
// segment. A variable in either could be anything.
func isResourceOf(r *collections.Request, resource string) bool {
	path, _, _ := strings.Cut(strings.TrimPrefix(r.URL[len(imported.Endpoint(r.URL)):], "/"), "?")
	_, rest, _ := strings.Cut(path, "/")
	return resource == rest || resource == path && !strings.HasPrefix(path, "vdp/") || strings.Contains(path+resource, "{{")
}

// otherParameters returns a request's parameters but the API key, sorted.
func otherParameters(r *collections.Request) []string {
	var parameters []string
	for _, f := range queryOf(r) {
		if !isAPIKey(f.Name) {
			parameters = append(parameters, f.Name+"="+f.Value)
		}
	}
	slices.Sort(parameters)
	return parameters
}
