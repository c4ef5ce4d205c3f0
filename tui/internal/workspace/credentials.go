package workspace

import (
	"sigpost/collections"
	"sigpost/internal/service"
)

// NewCredentials finds those that were typed into an edit of b, and that its file does not have.
func (b *Buffer) NewCredentials(edit *collections.Request) []service.TypedCredential {
	return b.edit(edit).NewCredentials()
}

func (b *Buffer) edit(request *collections.Request) service.Edit {
	return service.Edit{Request: request, Saved: b.base, Pasted: b.Pasted}
}

// AtRisk reports whether quitting would lose any of the edit.
func (b *Buffer) AtRisk() bool { return b.draftLost || len(b.NewCredentials(b.Request)) > 0 }
