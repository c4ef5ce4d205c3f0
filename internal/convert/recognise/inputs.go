package recognise

import (
	"cmp"
	"encoding/base64"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/secret/detect"
	"sigpost/internal/text/placeholder"
	"sigpost/internal/text/weburl"
)

// site is a request that is being given a scheme.
type site struct {
	imported.Level
	vendor *vendor
	// donor is a signed request to take missing inputs from.
	donor *imported.Level
}

// variableFor returns the variable that holds an input. It makes one for a
// literal. A request that does not say shares the first one of its scheme.
func (s *Signers) variableFor(at site, in input) string {
	key := [2]string{at.vendor.scheme, in.name}
	name := cmp.Or(s.find(at, in), s.first[key])
	if name == "" {
		name = s.draft.Fresh(in.name)
	}
	s.first[key] = cmp.Or(s.first[key], name)
	return name
}

func (s *Signers) find(at site, in input) string {
	text := at.stated(in.carrier)
	if name, isRef := imported.OnlyRef(text); isRef {
		return name
	}
	if !detect.IsStandIn(text) {
		return s.draft.Hold(in.name, text)
	}
	for _, v := range s.visible(at.Level) {
		if in.isCalled(v.Name) {
			return v.Name
		}
	}
	return ""
}

func (in input) isCalled(name string) bool {
	return in.names.MatchString(strings.Join(detect.Words(name), ""))
}

// borrow returns the donor's variable, and copies its value if that is in a
// folder which this request is not in.
func (at site) borrow(name string) string {
	for _, folder := range slices.Backward(at.donor.Above) {
		if value, ok := imported.Lookup(folder.Variables, name); ok {
			if value != "" && !slices.Contains(at.Above, folder) {
				imported.Define(&at.Variables, name, value)
			}
			break
		}
	}
	return name
}

// visible returns the variables that a request can see, the nearest first.
func (s *Signers) visible(level imported.Level) []collections.Variable {
	variables := slices.Clone(level.Variables)
	for _, folder := range slices.Backward(level.Above[1:]) {
		variables = append(variables, folder.Variables...)
	}
	for _, env := range s.draft.Environments {
		variables = append(variables, env.Variables...)
	}
	return variables
}

// stated returns what the request says in a carrier, or "".
func (at site) stated(carrier string) string {
	switch auth := effectiveAuth(at.Level); carrier {
	case inQuery:
		return at.apiKeyParameter(auth)
	case inBearer:
		token, _ := strings.CutPrefix(at.authorization(), "Bearer ")
		return token
	case inUsername, inPassword:
		if pair, err := base64.StdEncoding.DecodeString(strings.TrimPrefix(at.authorization(), "Basic ")); err == nil && len(pair) > 0 {
			auth.Username, auth.Password, _ = strings.Cut(placeholder.Escape(string(pair)), ":")
		}
		if carrier == inUsername {
			return auth.Username
		}
		return auth.Password
	case inKeyID:
		_, after, _ := strings.Cut(at.header("Signature"), `keyid="`)
		id, _, _ := strings.Cut(after, `"`)
		return id
	}
	return at.header(carrier)
}

func (at site) apiKeyParameter(auth collections.Auth) string {
	parameters := append(queryOf(at.Request), collections.Field{Name: auth.Name, Value: auth.Value})
	if i := slices.IndexFunc(parameters, func(f collections.Field) bool { return isAPIKey(f.Name) }); i >= 0 {
		return parameters[i].Value
	}
	return ""
}

// queryOf returns the parameters that a request sends, decoded.
func queryOf(r *collections.Request) []collections.Field {
	var fields []collections.Field
	_, query, _ := strings.Cut(r.URL, "?")
	for parameter := range strings.FieldsFuncSeq(query, func(c rune) bool { return c == '&' }) {
		name, value, _ := strings.Cut(parameter, "=")
		fields = append(fields, collections.Field{Name: name, Value: value})
	}
	fields = slices.DeleteFunc(append(fields, r.Query...), func(f collections.Field) bool { return f.Disabled })
	for i, f := range fields {
		fields[i].Value = weburl.Unescape(f.Value)
	}
	return fields
}

func (at site) authorization() string { return at.header("Authorization") }

// header returns a header that the request has, or that its auth adds.
func (at site) header(name string) string {
	if h := imported.Header(at.Request, name); h != nil {
		return h.Value
	}
	if added, value := authHeader(effectiveAuth(at.Level)); strings.EqualFold(added, name) {
		return value
	}
	return ""
}

func authHeader(auth collections.Auth) (name, value string) {
	switch {
	case auth.Type == collections.AuthBasic:
		return "Authorization", "Basic"
	case auth.Type == collections.AuthBearer:
		return "Authorization", "Bearer " + auth.Token
	case auth.Type == collections.AuthAPIKey && !auth.InQuery:
		return auth.Name, auth.Value
	}
	return "", ""
}

func effectiveAuth(level imported.Level) collections.Auth {
	auth := level.Auth
	for _, folder := range slices.Backward(level.Above) {
		if auth.Type == collections.AuthInherit {
			auth = folder.Auth
		}
	}
	return auth
}
