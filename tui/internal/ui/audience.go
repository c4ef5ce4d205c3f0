package ui

import (
	"slices"

	"sigpost/internal/secret/redact"
)

// maxRemembered bounds the credentials, and the signatures, that are kept from
// past exchanges, since every frame looks for each of them.
const maxRemembered = 128

// audience builds the redactor of presenter mode, again only when what it knows changes.
type audience struct {
	// past comes from exchanges. draft comes from the request being edited and is
	// replaced, or each beginning of a password would be masked as it is typed.
	past, draft redact.Findings

	// secrets is what withPast was built on, and withDraft is built on withPast.
	secrets, withPast, withDraft *redact.Redactor
}

func (a *audience) remember(found redact.Findings) {
	a.past.Credentials = newest(a.past.Credentials, found.Credentials)
	a.past.Signatures = newest(a.past.Signatures, found.Signatures)
	a.withPast = nil
}

func newest(old, added []string) []string {
	old = slices.DeleteFunc(old, func(value string) bool { return slices.Contains(added, value) })
	all := slices.Concat(old, added)
	return all[max(0, len(all)-maxRemembered):]
}

func (a *audience) follow(found redact.Findings) {
	a.draft = found
	a.withDraft = nil
}

func (a *audience) redactor(secrets *redact.Redactor) *redact.Redactor {
	if a.withPast == nil || a.secrets != secrets {
		a.secrets = secrets
		a.withPast = secrets.WithCards().WithCredentials(a.past)
		a.withDraft = nil
	}
	if a.withDraft == nil {
		a.withDraft = a.withPast.WithCredentials(a.draft)
	}
	return a.withDraft
}
