package service

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/secret/detect"
	"sigpost/internal/text/weburl"
)

// longestSearched is the largest text body that is searched for credentials.
const longestSearched = 16 << 10

var jsonMember = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`("([\w-]+)"\s*:\s*")((?:[^"\\]|\\.)*)"`) })

// TypedCredential is a credential that was typed into a request in place of a reference
// to a secret. It must reach no file, not even a draft.
type TypedCredential struct {
	// Name is a fitting name for the secret, and Value what it must hold for the
	// same to be sent.
	Name, Value string

	// Replace puts text in the credential's place.
	Replace func(text string)
}

func asSecretName(name string) string { return strings.Join(detect.Words(name), "_") }

func wholeField(name string, field *string) TypedCredential {
	return TypedCredential{Name: asSecretName(name), Value: *field, Replace: func(text string) { *field = text }}
}

func (c TypedCredential) real() bool { return c.Value != "" && !strings.Contains(c.Value, "{{") }

// TypedInHeader returns the credential that is typed into a header, if there is one.
func TypedInHeader(header *collections.Field) (TypedCredential, bool) {
	typed := wholeField(header.Name, &header.Value)
	if strings.HasSuffix(typed.Name, "authorization") {
		typed.Name = "token"
		if kind, rest, found := strings.Cut(header.Value, " "); found {
			typed.Value = rest
			typed.Replace = func(text string) { header.Value = kind + " " + text }
		}
	}
	return typed, typed.real() && detect.IsSecretName(header.Name)
}

// typedInPairs finds the credentials in a query or a URL-encoded body.
func typedInPairs(text string, store func(string)) (found []TypedCredential) {
	pairs := strings.Split(text, "&")
	for i, pair := range pairs {
		if name, value, _ := strings.Cut(pair, "="); isSecretParameter(name) {
			found = append(found, TypedCredential{Name: asSecretName(name), Value: value, Replace: func(text string) {
				pairs[i] = name + "=" + text
				store(strings.Join(pairs, "&"))
			}})
		}
	}
	return found
}

// isSecretParameter leaves out the words that in a payment stand for a card or a hold.
func isSecretParameter(name string) bool {
	return detect.IsSecretName(name) && !strings.EqualFold(name, "token") && !strings.EqualFold(name, "authorization")
}

func (e Edit) credentialsIn(r *collections.Request) []TypedCredential {
	var all []TypedCredential
	for _, credential := range exchange.Credentials(&r.Auth) {
		all = append(all, wholeField(credential.Name, credential.Text))
	}
	for i := range r.Headers {
		if typed, found := TypedInHeader(&r.Headers[i]); found {
			all = append(all, typed)
		}
	}
	for i, v := range r.Variables {
		if isSecretParameter(v.Name) {
			all = append(all, wholeField(v.Name, &r.Variables[i].Value))
		}
	}
	all = slices.Concat(all, typedInAddress(r), typedInBody(&r.Body))
	if e.Pasted && len(r.Body.Text) <= longestSearched {
		all = append(all, typedInJSON(&r.Body.Text)...)
	}
	return slices.DeleteFunc(all, func(c TypedCredential) bool { return !c.real() })
}

func typedInAddress(r *collections.Request) []TypedCredential {
	address, _, _ := strings.Cut(r.URL, "#")
	path, query, _ := strings.Cut(address, "?")
	fragment := r.URL[len(address):]
	found := typedInPairs(query, func(query string) { r.URL = path + "?" + query + fragment })
	for i, f := range r.Query {
		if isSecretParameter(f.Name) {
			typed := wholeField(f.Name, &r.Query[i].Value)
			typed.Value = weburl.Unescape(typed.Value) // here a variable's value is encoded
			found = append(found, typed)
		}
	}
	return found
}

// typedInBody looks at every kind of body, since a draft keeps those not chosen too.
func typedInBody(body *collections.Body) (found []TypedCredential) {
	if text := body.Text; len(text) <= longestSearched && !strings.ContainsAny(text, " \r\n\"<") {
		found = typedInPairs(text, func(text string) { body.Text = text })
	}
	for i, f := range body.Form {
		if isSecretParameter(f.Name) {
			found = append(found, wholeField(f.Name, &body.Form[i].Value))
		}
	}
	for i, part := range body.Multipart {
		if isSecretParameter(part.Name) {
			found = append(found, wholeField(part.Name, &body.Multipart[i].Value))
		}
	}
	return found
}

func typedInJSON(text *string) (found []TypedCredential) {
	for _, member := range jsonMember().FindAllStringSubmatch(*text, -1) {
		if name := member[2]; isSecretParameter(name) {
			found = append(found, TypedCredential{Name: asSecretName(name), Value: member[3], Replace: func(with string) {
				*text = strings.Replace(*text, member[0], member[1]+with+`"`, 1)
			}})
		}
	}
	return found
}

// Edit is a request as the user has it, beside its file.
type Edit struct {
	Request *collections.Request
	// Saved is nil if the file is not known.
	Saved *collections.Request
	// Pasted is set if the body came from elsewhere, so that it is searched for
	// credentials too. One that is typed is the user's own test data.
	Pasted bool
}

// NewCredentials finds those that the edit has and its file does not. One that
// the user wrote into the file is theirs to keep there.
func (e Edit) NewCredentials() []TypedCredential {
	var inFile []TypedCredential
	if e.Saved != nil {
		inFile = e.credentialsIn(e.Saved)
	}
	return slices.DeleteFunc(e.credentialsIn(e.Request), func(typed TypedCredential) bool {
		return slices.ContainsFunc(inFile, func(saved TypedCredential) bool { return saved.Value == typed.Value })
	})
}

// ForDraft returns a copy of the request without the credentials that the edit added.
func (e Edit) ForDraft() *collections.Request {
	e.Request = e.Request.Clone()
	for _, typed := range e.NewCredentials() {
		typed.Replace("")
	}
	// What an auth type that is no longer chosen held is never saved.
	kept := e.Request.Auth
	kept.Password = ""
	kept.Token = ""
	kept.Value = ""
	kept.OAuth.ClientSecret = ""
	kept.OAuth.RefreshToken = ""
	inUse := exchange.Credentials(&e.Request.Auth)
	for i, credential := range exchange.Credentials(&kept) {
		*credential.Text = *inUse[i].Text
	}
	e.Request.Auth = kept
	return e.Request
}

// SoundsSecret reports whether a variable's name suggests that it belongs in the
// store, so that the user should be asked before it goes into a file.
func SoundsSecret(name string) bool { return detect.IsSecretName(name) }
