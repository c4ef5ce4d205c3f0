package manage

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"sigpost/collections"
	"sigpost/internal/check"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/viewer"
	"sigpost/tui/internal/workspace"
)

// ResolveConflict lets the user choose between an edit and its changed file.
// Until they do, both stay as they are.
func (m *Manager) ResolveConflict(buffer *workspace.Buffer) {
	mine := buffer.Request
	theirs := m.ws.Collection.Request(mine.Path)
	asCopy := dialog.Option{Key: "b", Label: "Keep both: save mine as a copy", Run: func() {
		m.ws.SaveCopy(mine, mine.Name+" (mine)", func() { m.ws.Revert(buffer) })
	}}
	discard := dialog.Option{Key: "t", Label: "Take theirs, and discard my edit", Run: func() { m.ws.Revert(buffer) }}
	overwrite := dialog.Option{Key: "m", Label: "Keep mine, and overwrite the file", Run: func() { m.ws.KeepMine(buffer) }}
	choice := dialog.Choice{Title: "Conflict in " + mine.Name}
	broken := slices.IndexFunc(m.ws.Collection.Problems, func(p *collections.FileError) bool { return p.Path == mine.Path })
	switch {
	case theirs != nil:
		choice.Message = mine.Path + " changed on disk while you were editing it."
		choice.Options = []dialog.Option{asCopy, overwrite, discard, {Key: "d", Label: "Show the difference", Run: func() {
			m.ResolveConflict(buffer)
			m.showDifference(theirs, mine, "mine")
		}}}
	case broken >= 0:
		choice.Message = fmt.Sprintf("The file changed, and cannot be read now: %v", m.ws.Collection.Problems[broken])
		choice.Options = []dialog.Option{asCopy, discard}
	default:
		choice.Message = mine.Path + " was deleted or moved while you were editing it."
		overwrite.Label = "Keep mine, and make the file again"
		choice.Options = []dialog.Option{overwrite, discard}
	}
	dialog.Choose(m.shell, choice)
}

// ResolveRival offers a draft that another sigpost left of a request that this
// one has a draft of too.
func (m *Manager) ResolveRival() {
	draft := m.ws.Rivals[0]
	request, err := workspace.DraftRequest(draft)
	if m.shell.Failed(err) {
		return
	}
	dialog.Choose(m.shell, dialog.Choice{
		Title:   "Another draft of " + request.Name,
		Message: "A second sigpost left its own unsaved edit of " + draft.Path + ", on " + draft.Saved.Local().Format("2 January at 15:04") + ".",
		Options: []dialog.Option{
			{Label: "Decide later"},
			{Label: "Show how it differs from mine", Run: func() {
				m.ResolveRival()
				m.showDifference(m.ws.Buffer(draft.Path).Request, request, "the other draft")
			}},
			{Label: "Save it as a copy", Run: func() {
				m.ws.SaveCopy(request, request.Name+" (recovered)", func() { m.ws.DiscardRival(draft) })
			}},
			{Label: "Discard it", Run: func() { m.ws.DiscardRival(draft) }},
		},
	})
}

func (m *Manager) showDifference(before, after *collections.Request, afterName string) {
	before, after = before.Clone(), after.Clone()
	m.shell.Hold(func() ui.Then {
		diff := udiff.Unified(before.Path, afterName, outline(before), outline(after))
		return func() {
			dialog.Show(m.shell, dialog.Page{Title: "Difference", Text: cmp.Or(diff, "They say the same."), Format: viewer.Diff, FileName: "request.diff"})
		}
	})
}

// outline writes a request one fact to a line, to be compared.
func outline(r *collections.Request) string {
	var b strings.Builder
	fmt.Fprintf(&b, "name: %s\ndescription: %s\n%s %s\n", r.Name, r.Description, r.Method, r.URL)
	fields := func(kind string, list []collections.Field) {
		for _, f := range list {
			fmt.Fprintf(&b, "%s %s: %s%s\n", kind, f.Name, f.Value, map[bool]string{true: " (disabled)"}[f.Disabled])
		}
	}
	fields("query", r.Query)
	fields("header", r.Headers)
	fields("form", r.Body.Form)
	for _, v := range r.Variables {
		fmt.Fprintf(&b, "variable %s: %s\n", v.Name, v.Value)
	}
	for _, part := range r.Body.Multipart {
		fmt.Fprintf(&b, "part %+v\n", part)
	}
	for _, c := range r.Captures {
		fmt.Fprintf(&b, "capture %s\n", check.FormatCapture(c))
	}
	for _, c := range r.Checks {
		fmt.Fprintf(&b, "expect %s\n", check.Format(c))
	}
	fmt.Fprintf(&b, "signing: %+v\nauth: %+v\nfollow redirects: %v\ndelay: %v\nbody: %s\n%s\n", r.Signing, r.Auth, r.FollowRedirects, r.Delay, r.Body.File, r.Body.Text)
	return b.String()
}
