package workspace

import (
	"slices"
	"strings"

	"sigpost/collections"
)

// Literal is a credential that was typed into a request in place of a reference
// to a secret. It must reach no file, not even a draft.
type Literal struct {
	// Name is a fitting name for the secret.
	Name   string
	field  *string
	prefix string
}

// Value returns the credential.
func (l Literal) Value() string { return strings.TrimPrefix(*l.field, l.prefix) }

// Replace puts text in the credential's place.
func (l Literal) Replace(text string) { *l.field = l.prefix + text }

func literals(r *collections.Request) []Literal {
	var all []Literal
	switch r.Auth.Type {
	case collections.AuthBasic:
		all = append(all, Literal{Name: "password", field: &r.Auth.Password})
	case collections.AuthBearer:
		all = append(all, Literal{Name: "token", field: &r.Auth.Token})
	case collections.AuthAPIKey:
		all = append(all, Literal{Name: "auth_key", field: &r.Auth.Value})
	}
	for i, h := range r.Headers {
		switch field := &r.Headers[i].Value; strings.ToLower(h.Name) {
		case "authorization", "proxy-authorization":
			literal := Literal{Name: "token", field: field}
			if kind, _, found := strings.Cut(h.Value, " "); found {
				literal.prefix = kind + " "
			}
			all = append(all, literal)
		case "x-api-key", "cookie":
			all = append(all, Literal{Name: strings.ReplaceAll(strings.ToLower(h.Name), "-", "_"), field: field})
		}
	}
	return slices.DeleteFunc(all, func(l Literal) bool { return l.Value() == "" || strings.Contains(l.Value(), "{{") })
}

// NewCredentials finds the literals in an edit of b that its file does not have.
// One that the user wrote into the file is theirs to keep there.
func (b *Buffer) NewCredentials(edit *collections.Request) []Literal {
	var inFile []Literal
	if b.base != nil {
		inFile = literals(b.base)
	}
	return slices.DeleteFunc(literals(edit), func(typed Literal) bool {
		return slices.ContainsFunc(inFile, func(saved Literal) bool { return saved.Value() == typed.Value() })
	})
}

// forDraft returns a copy of the edit without the credentials that it added.
func (b *Buffer) forDraft() *collections.Request {
	draft := b.Request.Clone()
	for _, literal := range b.NewCredentials(draft) {
		literal.Replace("")
	}
	// What an auth type that is no longer chosen held is never saved.
	kept := collections.Auth{Type: draft.Auth.Type, Username: draft.Auth.Username, Name: draft.Auth.Name, InQuery: draft.Auth.InQuery}
	switch kept.Type {
	case collections.AuthBasic:
		kept.Password = draft.Auth.Password
	case collections.AuthBearer:
		kept.Token = draft.Auth.Token
	case collections.AuthAPIKey:
		kept.Value = draft.Auth.Value
	}
	draft.Auth = kept
	return draft
}

// AtRisk reports whether quitting would lose any of the edit.
func (b *Buffer) AtRisk() bool { return b.draftLost || len(b.NewCredentials(b.Request)) > 0 }
