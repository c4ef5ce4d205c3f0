package export

import (
	"slices"
	"strings"

	"sigpost/internal/scheme/codegen"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

// typedField finds what a request has in the place of one of a scheme's outputs.
func typedField(request eval.Request, output syntax.Output) (name string, value taint.Text, found bool) {
	url, _ := weburl.Split(request.URL) // the pipeline has checked it
	for _, name := range output.Names() {
		if value, found := request.Header(name); found && !output.InQuery {
			return name, value, true
		}
		for _, p := range weburl.Params(url.Query) {
			if output.InQuery && p.Is(name) {
				return name, weburl.Decode(p.Value), true
			}
		}
	}
	return "", taint.Text{}, false
}

// withoutField removes an output from a request, under any of its names.
func withoutField(request eval.Request, output syntax.Output) eval.Request {
	if !output.InQuery {
		request.Headers = withoutHeaders(request.Headers, output.Names()...)
		return request
	}
	url, _ := weburl.Split(request.URL)
	params := slices.DeleteFunc(weburl.Params(url.Query), func(p weburl.Param) bool { return slices.ContainsFunc(output.Names(), p.Is) })
	url.Query, url.HasQuery = weburl.Query(params), len(params) > 0
	request.URL = url.Text()
	return request
}

func withoutHeaders(headers []eval.Header, names ...string) []eval.Header {
	return slices.DeleteFunc(slices.Clone(headers), func(h eval.Header) bool {
		return slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(h.Name, name) })
	})
}

// goesStale reports whether a typed value would be wrong on the next run.
func goesStale(def *syntax.Definition, output syntax.Output) bool {
	return def.CarriesSignature(output.Value) || !output.Default && codegen.Varies(def, output)
}

// holdsSecret reports whether an output is made from a secret variable.
func holdsSecret(def *syntax.Definition, output syntax.Output) bool {
	return def.Reaches(output.Value, func(e syntax.Expr) bool {
		name, _ := e.(syntax.VariableRef)
		variable, _ := def.Variable(string(name))
		return variable.Secret
	})
}

// hasDefaultPort reports whether a client would leave the port out of Host.
func hasDefaultPort(url weburl.URL) bool {
	return strings.HasSuffix(url.Host.Reveal(), map[string]string{"http": ":80", "https": ":443"}[url.Scheme])
}
