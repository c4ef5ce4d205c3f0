package collectiondialogs

import (
	"sigpost/collections"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/form"
	"sigpost/tui/internal/ui"
)

// grantChoice is an OAuth 2 grant as the forms offer it.
type grantChoice struct {
	Grant         collections.Grant
	Label, Detail string
}

// grants lists the grants, the default first.
func grants() []grantChoice {
	return []grantChoice{
		{Label: "client credentials", Detail: "the client's id and secret"},
		{Grant: collections.GrantPassword, Label: "password", Detail: "a user's name and password"},
		{Grant: collections.GrantRefreshToken, Label: "refresh token", Detail: "one that you were given"},
		{Grant: collections.GrantAuthorizationCode, Label: "authorisation code", Detail: "sign in with a browser"},
	}
}

// GrantRow offers the grants.
func GrantRow(shell *ui.Shell, current collections.Grant, set func(collections.Grant)) form.Row {
	chosen := grants()[0]
	for _, choice := range grants() {
		if choice.Grant == current {
			chosen = choice
		}
	}
	return form.Row{Label: "Grant", Value: chosen.Label, Help: chosen.Detail, Press: func() {
		var entries []dialog.Entry
		for _, choice := range grants() {
			entries = append(entries, dialog.Entry{
				Label:   choice.Label,
				Detail:  choice.Detail,
				Current: choice == chosen,
				Run:     func() { set(choice.Grant) },
			})
		}
		dialog.Pick(shell, "Grant", entries)
	}}
}

// ClientAuthRow switches where the client's id and secret go.
func ClientAuthRow(inBody bool, set func(bool)) form.Row {
	row := form.Row{Label: "Client goes", Value: "as Basic auth", Help: "Some servers want it in the form", Press: func() { set(!inBody) }}
	if inBody {
		row.Value = "in the form"
		row.Help = "Most servers want it as Basic auth"
	}
	return row
}

// AuthField is a text of the OAuth 2 settings.
type AuthField struct {
	Label, Placeholder, Help string
	// Secret is a name for the secret that should hold it, or empty if it is none.
	Secret string
	Text   func(*collections.Auth) *string
}

// OAuthFields lists what a grant asks for, in the order of a form.
func OAuthFields(grant collections.Grant) []AuthField {
	type auth = collections.Auth
	fields := []AuthField{
		{Label: "Token URL", Placeholder: "https://…/token", Text: func(a *auth) *string { return &a.OAuth.TokenURL }},
		{Label: "Client id", Placeholder: "from the vendor", Text: func(a *auth) *string { return &a.OAuth.ClientID }},
		{Label: "Client secret", Secret: "client_secret", Text: func(a *auth) *string { return &a.OAuth.ClientSecret }},
	}
	switch grant {
	case collections.GrantPassword:
		fields = append(fields,
			AuthField{Label: "User", Placeholder: "name", Text: func(a *auth) *string { return &a.Username }},
			AuthField{Label: "Password", Secret: "password", Text: func(a *auth) *string { return &a.Password }})
	case collections.GrantRefreshToken:
		fields = append(fields,
			AuthField{Label: "Refresh token", Secret: "refresh_token", Text: func(a *auth) *string { return &a.OAuth.RefreshToken }})
	case collections.GrantAuthorizationCode:
		fields = append(fields,
			AuthField{Label: "Sign-in URL", Placeholder: "https://…/authorize", Text: func(a *auth) *string { return &a.OAuth.AuthURL }},
			AuthField{
				Label:       "Redirect URL",
				Placeholder: "any port of 127.0.0.1",
				Help:        "As registered, on this machine",
				Text:        func(a *auth) *string { return &a.OAuth.RedirectURL },
			})
	}
	return append(fields,
		AuthField{Label: "Scope", Placeholder: "optional", Help: "With spaces between", Text: func(a *auth) *string { return &a.OAuth.Scope }},
		AuthField{Label: "Audience", Placeholder: "optional", Text: func(a *auth) *string { return &a.OAuth.Audience }},
		AuthField{Label: "Resource", Placeholder: "optional", Text: func(a *auth) *string { return &a.OAuth.Resource }})
}

func (m *Dialogs) oauthRows(auth collections.Auth, change func(func(*collections.Defaults))) []form.Row {
	rows := []form.Row{GrantRow(m.shell, auth.OAuth.Grant, func(grant collections.Grant) {
		change(func(d *collections.Defaults) { d.Auth.OAuth.Grant = grant })
	})}
	for _, field := range OAuthFields(auth.OAuth.Grant) {
		set := func(value string) { change(func(d *collections.Defaults) { *field.Text(&d.Auth) = value }) }
		if field.Secret != "" {
			rows = append(rows, m.credentialRow(field.Label, field.Secret, *field.Text(&auth), set))
			continue
		}
		rows = append(rows, form.Row{Label: field.Label, Value: *field.Text(&auth), Placeholder: field.Placeholder, Help: field.Help, Press: func() {
			dialog.Ask(m.shell, dialog.Question{
				Title:       field.Label,
				Message:     field.Help,
				Initial:     *field.Text(&auth),
				Placeholder: field.Placeholder,
				Selected:    true,
				Answer:      set,
			})
		}})
	}
	return append(rows, ClientAuthRow(auth.OAuth.ClientInBody, func(inBody bool) {
		change(func(d *collections.Defaults) { d.Auth.OAuth.ClientInBody = inBody })
	}))
}
