package workspace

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

// Literal is a credential that was typed into a request in place of a reference
// to a secret. It must reach no file, not even a draft.
type Literal struct {
	// Name is a fitting name for the secret, and Value what it must hold for the
	// same to be sent.
	Name, Value string

	// Replace puts text in the credential's place.
	Replace func(text string)
}

func secretName(name string) string { return strings.Join(detect.Words(name), "_") }

func whole(name string, field *string) Literal {
	return Literal{Name: secretName(name), Value: *field, Replace: func(text string) { *field = text }}
}

func (l Literal) real() bool { return l.Value != "" && !strings.Contains(l.Value, "{{") }

// InHeader returns the credential that is typed into a header, if there is one.
func InHeader(header *collections.Field) (Literal, bool) {
	literal := whole(header.Name, &header.Value)
	if strings.HasSuffix(literal.Name, "authorization") {
		literal.Name = "token"
		if kind, rest, found := strings.Cut(header.Value, " "); found {
			literal.Value, literal.Replace = rest, func(text string) { header.Value = kind + " " + text }
		}
	}
	return literal, literal.real() && detect.IsSecretName(header.Name)
}

// inPairs finds the credentials in a query or a URL-encoded body.
func inPairs(text string, store func(string)) (found []Literal) {
	pairs := strings.Split(text, "&")
	for i, pair := range pairs {
		if name, value, _ := strings.Cut(pair, "="); isSecretParameter(name) {
			found = append(found, Literal{Name: secretName(name), Value: value, Replace: func(text string) {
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

func (b *Buffer) literals(r *collections.Request) []Literal {
	var all []Literal
	for _, credential := range exchange.Credentials(&r.Auth) {
		all = append(all, whole(credential.Name, credential.Text))
	}
	for i := range r.Headers {
		if literal, found := InHeader(&r.Headers[i]); found {
			all = append(all, literal)
		}
	}
	for i, v := range r.Variables {
		if isSecretParameter(v.Name) {
			all = append(all, whole(v.Name, &r.Variables[i].Value))
		}
	}
	all = slices.Concat(all, inAddress(r), inBody(&r.Body))
	if b.Pasted && len(r.Body.Text) <= longestSearched {
		all = append(all, inJSON(&r.Body.Text)...)
	}
	return slices.DeleteFunc(all, func(l Literal) bool { return !l.real() })
}

func inAddress(r *collections.Request) []Literal {
	address, _, _ := strings.Cut(r.URL, "#")
	path, query, _ := strings.Cut(address, "?")
	fragment := r.URL[len(address):]
	found := inPairs(query, func(query string) { r.URL = path + "?" + query + fragment })
	for i, f := range r.Query {
		if isSecretParameter(f.Name) {
			literal := whole(f.Name, &r.Query[i].Value)
			literal.Value = weburl.Unescape(literal.Value) // here a variable's value is encoded
			found = append(found, literal)
		}
	}
	return found
}

// inBody looks at every kind of body, since a draft keeps those not chosen too.
func inBody(body *collections.Body) (found []Literal) {
	if text := body.Text; len(text) <= longestSearched && !strings.ContainsAny(text, " \r\n\"<") {
		found = inPairs(text, func(text string) { body.Text = text })
	}
	for i, f := range body.Form {
		if isSecretParameter(f.Name) {
			found = append(found, whole(f.Name, &body.Form[i].Value))
		}
	}
	for i, part := range body.Multipart {
		if isSecretParameter(part.Name) {
			found = append(found, whole(part.Name, &body.Multipart[i].Value))
		}
	}
	return found
}

func inJSON(text *string) (found []Literal) {
	for _, member := range jsonMember().FindAllStringSubmatch(*text, -1) {
		if all, opening, name, value := member[0], member[1], member[2], member[3]; isSecretParameter(name) {
			found = append(found, Literal{Name: secretName(name), Value: value, Replace: func(with string) {
				*text = strings.Replace(*text, all, opening+with+`"`, 1)
			}})
		}
	}
	return found
}

// NewCredentials finds the literals in an edit of b that its file does not have.
// One that the user wrote into the file is theirs to keep there.
func (b *Buffer) NewCredentials(edit *collections.Request) []Literal {
	var inFile []Literal
	if b.base != nil {
		inFile = b.literals(b.base)
	}
	return slices.DeleteFunc(b.literals(edit), func(typed Literal) bool {
		return slices.ContainsFunc(inFile, func(saved Literal) bool { return saved.Value == typed.Value })
	})
}

// forDraft returns a copy of the edit without the credentials that it added.
func (b *Buffer) forDraft() *collections.Request {
	edit := b.Request.Clone()
	for _, literal := range b.NewCredentials(edit) {
		literal.Replace("")
	}
	// What an auth type that is no longer chosen held is never saved.
	kept := edit.Auth
	kept.Password = ""
	kept.Token = ""
	kept.Value = ""
	kept.OAuth.ClientSecret = ""
	kept.OAuth.RefreshToken = ""
	inUse := exchange.Credentials(&edit.Auth)
	for i, credential := range exchange.Credentials(&kept) {
		*credential.Text = *inUse[i].Text
	}
	edit.Auth = kept
	return edit
}

// AtRisk reports whether quitting would lose any of the edit.
func (b *Buffer) AtRisk() bool { return b.draftLost || len(b.NewCredentials(b.Request)) > 0 }
