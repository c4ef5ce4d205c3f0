package collectiondialogs

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"sigpost/collections"
	"sigpost/internal/exchange/check"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/viewer"
	"sigpost/tui/internal/workspace"
)

// resolveConflict lets the user choose between an edit and its changed file.
// Until they do, both stay as they are.
func (m *Dialogs) resolveConflict(buffer *workspace.Buffer) {
	mine := buffer.Request
	theirs := m.ws.Collection.Request(mine.Path)
	asCopy := dialog.Option{Key: "b", Label: "Keep both: save mine as a copy", Run: func() {
		m.ws.SaveCopy(mine, mine.Name+" (mine)", func() { m.ws.Revert(buffer) })
	}}
	discard := dialog.Option{Key: "t", Label: "Take theirs, and discard my edit", Run: func() { m.ws.Revert(buffer) }}
	overwrite := dialog.Option{Key: "m", Label: "Keep mine, and overwrite the file", Run: func() { m.ws.KeepMine(buffer, theirs) }}
	choice := dialog.Choice{Title: "Conflict in " + mine.Name}
	fault := m.ws.Fault(mine.Path)
	switch {
	case theirs != nil:
		choice.Message = mine.Path + " changed on disk while you were editing it."
		choice.Options = []dialog.Option{asCopy, overwrite, discard, {Key: "d", Label: "Show the difference", Run: func() {
			m.resolveConflict(buffer)
			m.showDifference(theirs, mine, "mine")
		}}}
	case fault != nil:
		choice.Message = fmt.Sprintf("The file changed, and cannot be read now: %v", fault)
		discard.Label = "Discard my edit"
		choice.Options = []dialog.Option{asCopy, {Key: "w", Label: "Wait: keep my edit while I mend the file"}, discard}
	default:
		choice.Message = mine.Path + " was deleted or moved while it was open here."
		overwrite.Label = "Keep mine, and make the file again"
		discard.Label = "Let it go, and close the request"
		choice.Options = []dialog.Option{overwrite, discard}
	}
	dialog.Choose(m.shell, choice)
}

// ResolveRival offers a draft that another sigpost left of a request that this
// one has a draft of too.
func (m *Dialogs) ResolveRival() {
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
				mine := &collections.Request{Path: draft.Path}
				if buffer := m.ws.Buffer(draft.Path); buffer != nil {
					mine = buffer.Request
				}
				m.showDifference(mine, request, "the other draft")
			}},
			{Label: "Save it as a copy", Run: func() {
				m.ws.SaveCopy(request, request.Name+" (recovered)", func() { m.ws.DiscardRival(draft) })
			}},
			{Label: "Discard it", Run: func() { m.ws.DiscardRival(draft) }},
		},
	})
}

func (m *Dialogs) showDifference(before, after *collections.Request, afterName string) {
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
	say := func(label, value string) {
		if value != "" {
			fmt.Fprintf(&b, "%s: %s\n", label, value)
		}
	}
	flag := func(on bool, words string) string { return ui.Unless(!on, words) }
	fields := func(kind string, list []collections.Field) {
		for _, f := range list {
			say(kind, f.Name+" = "+f.Value+flag(f.Disabled, " (disabled)"))
		}
	}
	variables := func(kind string, list []collections.Variable) {
		for _, v := range list {
			say(kind, v.Name+" = "+v.Value)
		}
	}
	say("name", r.Name)
	say("notes", r.Description)
	say("request", r.Method+" "+r.URL)
	fields("query", r.Query)
	fields("header", r.Headers)
	variables("variable", r.Variables)
	say("scheme", r.Signing.Scheme)
	variables("option", r.Signing.Options)
	variables("input", r.Signing.With)
	a := r.Auth
	say("auth", strings.Join(strings.Fields(fmt.Sprintln(a.Type, a.Username, a.Password, a.Token, a.Name, a.Value, flag(a.InQuery, "in the query"))), " "))
	if a.Type == collections.AuthOAuth2 {
		say("grant", string(a.OAuth.Grant)+flag(a.OAuth.ClientInBody, " with the client in the form"))
		for _, field := range OAuthFields(a.OAuth.Grant) {
			say(strings.ToLower(field.Label), *field.Text(&a))
		}
	}
	for _, c := range r.Captures {
		say("capture", check.FormatCapture(c))
	}
	for _, c := range r.Checks {
		say("check", check.Format(c))
	}
	say("redirects", flag(r.FollowRedirects, "followed"))
	say("in runs", flag(r.Skip, "skipped"))
	say("held back", r.HeldBack)
	say("delay", flag(r.Delay != 0, r.Delay.String()))
	fields("form", r.Body.Form)
	for _, part := range r.Body.Multipart {
		say("part", part.Name+" = "+part.Value+flag(part.File != "", "@"+part.File)+flag(part.ContentType != "", ";type="+part.ContentType)+flag(part.Disabled, " (disabled)"))
	}
	say("body file", r.Body.File)
	say("body", flag(r.Body.Text != "", "\n"+r.Body.Text))
	return b.String()
}
