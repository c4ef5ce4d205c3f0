package soapui

import (
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/script"
	"sigpost/internal/secret/detect"
)

// sharingKeys returns a script in which each key that the request has too is read from
// the same variable. Visa's scripts spell out the API key that is in the query, and
// apart, the two would be given different made-up values.
func (s *step) sharingKeys(source string) string {
	for _, l := range slices.Backward(script.Literals(source, script.Groovy)) {
		if l.Name == "" || l.Value == "" || imported.EscapeURL(l.Value) != l.Value || !l.IsCredential() && !detect.IsSecretName(l.Name) {
			continue
		}
		if name := s.variableHolding(l); name != "" {
			property := "literal " + strings.ToLower(name)
			s.scope.named("Project").variables[property] = name
			source = source[:l.Start] + `com.eviware.soapui.SoapUI.globalProperties.getPropertyValue('` + property + `')` + source[l.End:]
		}
	}
	return source
}

// variableHolding returns the variable that gives a parameter or a header a literal's
// value. It makes one if the request spells the value out.
func (s *step) variableHolding(l script.Literal) (name string) {
	share := func(text string) string {
		if other, isRef := imported.OnlyRef(text); isRef && s.scope.savedValue(other) == l.Value {
			name = other
		}
		if text != l.Value {
			return text
		}
		project := s.scope.named("Project")
		if project.sharedKeys[l.Value] == "" {
			project.sharedKeys[l.Value] = s.scope.unused(l.Name)
			project.taken[project.sharedKeys[l.Value]] = true
			imported.Define(&project.holder.Variables, project.sharedKeys[l.Value], l.Value)
		}
		name = project.sharedKeys[l.Value]
		return imported.Ref(name)
	}
	r := s.request
	r.URL = imported.RewriteQuery(r.URL, func(parameter string) string {
		if key, value, found := strings.Cut(parameter, "="); found {
			return key + "=" + share(value)
		}
		return parameter
	})
	for _, fields := range [][]collections.Field{r.Query, r.Headers} {
		for i := range fields {
			fields[i].Value = share(fields[i].Value)
		}
	}
	return name
}
