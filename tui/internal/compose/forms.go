package compose

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/scheme/eval"
	"sigpost/tui/internal/collectiondialogs"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/form"
	"sigpost/tui/internal/ui"
)

type forms struct {
	signing, auth, checks, options, file *form.Model
}

func (p *Pane) newForms() forms {
	f := forms{
		signing: form.New(p.shell, p.signingRows),
		auth:    form.New(p.shell, p.authRows),
		checks:  form.New(p.shell, p.checkRows),
		options: form.New(p.shell, p.optionRows),
		file: form.New(p.shell, func() []form.Row {
			row := p.textRow("File", "a path in the collection", func(r *collections.Request) *string { return &r.Body.File })
			row.Help = "Its bytes are sent as they are"
			return []form.Row{row}
		}),
	}
	f.signing.Known, f.auth.Known, f.file.Known = p.ws.Known, p.ws.Known, p.ws.Known
	return f
}

// later returns a way to edit the request on screen now from a dialog, by which
// time another may be on screen.
func (p *Pane) later() func(func(*collections.Request)) {
	buffer := p.buffer
	return func(change func(*collections.Request)) { p.ws.Rewrite(buffer, change) }
}

func (p *Pane) textRow(label, placeholder string, field func(*collections.Request) *string) form.Row {
	return form.Row{Label: label, Value: *field(p.request()), Placeholder: placeholder, Set: func(text string) {
		p.ws.Edit(func(r *collections.Request) { *field(r) = text })
	}}
}

func (p *Pane) pickScheme() {
	edit := p.later()
	p.dialogs.PickScheme(p.request().Signing.Scheme, func(name string) {
		edit(func(r *collections.Request) { collectiondialogs.SetScheme(&r.Signing, name) })
	})
}

func (p *Pane) signingRows() []form.Row {
	th := p.shell.Theme
	p.ws.Refresh()
	signer := p.ws.Preview.Resolved.Signer
	scheme := form.Row{Label: "Scheme", Value: signer.SchemeName, Placeholder: "none; enter picks one", Ink: th.Bold, Press: p.pickScheme}
	if p.request().Signing.Scheme == "" && signer.SchemeName != "" {
		scheme.Note = "inherited"
	}
	if signer.Scheme == nil {
		return []form.Row{scheme}
	}
	scheme.Help = signer.Scheme.Title()
	rows := []form.Row{scheme}
	for _, input := range signer.Inputs {
		row := form.Row{Label: input.Name, Help: input.About, Press: func() { p.dialogs.SetInput(input) }}
		row.Value, row.Note = p.dialogs.Describe(input.From)
		switch {
		case row.Value != "" && input.Key != "":
			row.Help = row.Value // the row has room only for its start
			row.Note = ""
		case row.Value != "":
		case input.Optional:
			row.Placeholder = "optional"
			row.Note = ""
			if declared, _ := signer.Scheme.Definition().Variable(input.Name); declared.Default != nil {
				row.Placeholder = "automatic"
			}
		default:
			row.Value, row.Ink, row.Note = cmp.Or(row.Note, "empty"), th.Warn, ""
		}
		if input.From.Name != input.Name {
			row.Note = "{{" + input.From.Name + "}}"
		}
		rows = append(rows, row)
	}
	for _, option := range signer.Scheme.Options() {
		rows = append(rows, p.schemeOptionRow(option, signer.Params.Options[option.Name]))
	}
	return append(rows, form.Button(th, "Take an input from a variable…", func() { p.mapInput(signer.Inputs) }))
}

func (p *Pane) schemeOptionRow(option eval.Option, value string) form.Row {
	set := func(value string) {
		p.ws.Edit(func(r *collections.Request) { collectiondialogs.SetOption(&r.Signing, option.Name, value) })
	}
	row := form.Row{Label: option.Name, Help: option.About, Note: "option"}
	if len(option.Values) == 0 {
		row.Placeholder, row.Set = cmp.Or(value, option.Default, "automatic"), set
		for _, own := range p.request().Signing.Options {
			if own.Name == option.Name {
				row.Value = own.Value
			}
		}
		return row
	}
	row.Value = cmp.Or(value, option.Default)
	row.Press = func() { set(option.Values[(slices.Index(option.Values, row.Value)+1)%len(option.Values)]) }
	row.Remove = func() { set("") }
	return row
}

func (p *Pane) mapInput(inputs []exchange.Input) {
	edit := p.later()
	var entries []dialog.Entry
	for _, input := range inputs {
		entries = append(entries, dialog.Entry{Label: input.Name, Detail: "{{" + input.From.Name + "}}", Run: func() {
			dialog.Ask(p.shell, dialog.Question{
				Title: "Variable that holds " + input.Name, Initial: input.From.Name, Selected: true, Check: collectiondialogs.CheckName,
				Answer: func(name string) {
					edit(func(r *collections.Request) {
						r.Signing.With = collectiondialogs.SetVariable(r.Signing.With, input.Name, name)
					})
				},
			})
		}})
	}
	dialog.Pick(p.shell, "Which input?", entries)
}

type choice[T comparable] struct {
	value         T
	label, detail string
}

// chooserRow is a row whose value is one of a few.
func chooserRow[T comparable](p *Pane, label string, choices []choice[T], field func(*collections.Request) *T) form.Row {
	current := *field(p.request())
	row := form.Row{Label: label, Ink: p.shell.Theme.Bold}
	var entries []dialog.Entry
	edit := p.later()
	for _, c := range choices {
		if c.value == current {
			row.Value, row.Help = c.label, c.detail
		}
		entries = append(entries, dialog.Entry{Label: c.label, Detail: c.detail, Current: c.value == current, Run: func() {
			edit(func(r *collections.Request) { *field(r) = c.value })
		}})
	}
	row.Press = func() { dialog.Pick(p.shell, label, entries) }
	return row
}

func (p *Pane) authRows() []form.Row {
	rows := []form.Row{chooserRow(p, "Auth", []choice[collections.AuthType]{
		{collections.AuthInherit, "inherit", "from the folder or collection"},
		{collections.AuthNone, "none", "only what the scheme adds"},
		{collections.AuthBasic, "basic", "a user name and a password"},
		{collections.AuthBearer, "bearer", "a token"},
		{collections.AuthAPIKey, "api-key", "a header or a query parameter"},
		{collections.AuthOAuth2, "oauth2", "sigpost fetches a token"},
	}, func(r *collections.Request) *collections.AuthType { return &r.Auth.Type })}
	credential := func(label string, field func(*collections.Request) *string) form.Row {
		row := p.textRow(label, "{{a_secret}}", field)
		if row.Value != "" && !strings.HasPrefix(row.Value, "{") {
			row.Masked, row.Help = !p.shell.Privacy.Open(), "Saving makes this a secret"
		}
		return row
	}
	switch auth := p.request().Auth; auth.Type {
	case collections.AuthInherit:
		settings, _ := p.ws.Collection.Settings(p.request()) // a broken folder is reported beside the signature
		rows[0].Note = string(cmp.Or(settings.Auth.Type, collections.AuthNone))
	case collections.AuthBasic:
		rows = append(rows, p.textRow("User", "name", func(r *collections.Request) *string { return &r.Auth.Username }),
			credential("Password", func(r *collections.Request) *string { return &r.Auth.Password }))
	case collections.AuthOAuth2:
		rows = append(rows, p.oauthRows(credential)...)
	case collections.AuthBearer:
		rows = append(rows, credential("Token", func(r *collections.Request) *string { return &r.Auth.Token }))
	case collections.AuthAPIKey:
		rows = append(rows, p.textRow("Name", "X-API-Key", func(r *collections.Request) *string { return &r.Auth.Name }),
			credential("Key", func(r *collections.Request) *string { return &r.Auth.Value }),
			form.Switch("In query", auth.InQuery, func(on bool) { p.ws.Edit(func(r *collections.Request) { r.Auth.InQuery = on }) }))
	}
	return rows
}

func (p *Pane) oauthRows(credential func(string, func(*collections.Request) *string) form.Row) []form.Row {
	settings := p.request().Auth.OAuth
	edit := p.later()
	rows := []form.Row{collectiondialogs.GrantRow(p.shell, settings.Grant, func(grant collections.Grant) {
		edit(func(r *collections.Request) { r.Auth.OAuth.Grant = grant })
	})}
	for _, field := range collectiondialogs.OAuthFields(settings.Grant) {
		text := func(r *collections.Request) *string { return field.Text(&r.Auth) }
		row := p.textRow(field.Label, field.Placeholder, text)
		row.Help = field.Help
		if field.Secret != "" {
			row = credential(field.Label, text)
		}
		rows = append(rows, row)
	}
	return append(rows, collectiondialogs.ClientAuthRow(settings.ClientInBody, func(inBody bool) {
		p.ws.Edit(func(r *collections.Request) { r.Auth.OAuth.ClientInBody = inBody })
	}))
}

func (p *Pane) bodyKindRow() form.Row {
	return chooserRow(p, "Body type", []choice[collections.BodyKind]{
		{collections.BodyText, "text", "JSON, XML or any bytes"},
		{collections.BodyForm, "form", "URL-encoded fields"},
		{collections.BodyMultipart, "multipart", "fields and files"},
		{collections.BodyFile, "file", "a file in the collection"},
	}, func(r *collections.Request) *collections.BodyKind { return &r.Body.Kind })
}

func (p *Pane) optionRows() []form.Row {
	r := p.request()
	return []form.Row{
		{Label: "Method", Value: r.Method, Ink: ui.MethodInk(p.shell.Theme, r.Method), Press: p.pickMethod},
		p.bodyKindRow(),
		form.Switch("Redirects", r.FollowRedirects, func(on bool) { p.ws.Edit(func(r *collections.Request) { r.FollowRedirects = on }) }),
		form.Switch("Skip in runs", r.Skip, func(on bool) { p.ws.Edit(func(r *collections.Request) { r.Skip = on }) }),
		{Label: "Delay", Value: r.Delay.String(), Help: "A run waits this long first", Press: p.askDelay},
		p.textRow("Notes", "what it is for", func(r *collections.Request) *string { return &r.Description }),
	}
}

func (p *Pane) askDelay() {
	edit := p.later()
	var delay time.Duration
	dialog.Ask(p.shell, dialog.Question{
		Title: "Delay in a run", Initial: p.request().Delay.String(), Selected: true,
		Check: func(text string) (err error) {
			if delay, err = time.ParseDuration(cmp.Or(text, "0")); err != nil || delay < 0 {
				return errors.New("type a duration such as 500ms or 2s")
			}
			return nil
		},
		Answer: func(string) { edit(func(r *collections.Request) { r.Delay = delay }) },
	})
}
