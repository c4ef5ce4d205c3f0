package openapi

import (
	"cmp"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/tree"
	"sigpost/internal/text/placeholder"
)

// oauthOf takes the flow of a security scheme that asks least of the user. It
// names no scope, so the server grants the client's usual ones.
func oauthOf(definition *tree.Node) (collections.Auth, bool) {
	for _, choice := range []struct {
		openAPI, swagger string
		grant            collections.Grant
	}{
		{"clientCredentials", "application", ""},
		{"password", "password", collections.GrantPassword},
		{"authorizationCode", "accessCode", collections.GrantAuthorizationCode},
	} {
		flow := definition.Get("flows", choice.openAPI)
		if definition.Text("flow") == choice.swagger {
			flow = cmp.Or(flow, definition)
		}
		if flow.Text("tokenUrl") == "" {
			continue
		}
		auth := collections.Auth{Type: collections.AuthOAuth2, OAuth: collections.OAuth{
			Grant:        choice.grant,
			TokenURL:     absolute(flow.Text("tokenUrl")),
			ClientID:     imported.Ref("client_id"),
			ClientSecret: imported.Ref("client_secret"),
		}}
		switch choice.grant {
		case collections.GrantPassword:
			auth.Username = imported.Ref("username")
			auth.Password = imported.Ref("password")
		case collections.GrantAuthorizationCode:
			auth.OAuth.AuthURL = absolute(flow.Text("authorizationUrl"))
		}
		return auth, true
	}
	return collections.Auth{}, false
}

func absolute(address string) string {
	address = placeholder.Escape(address)
	if strings.Contains(address, "://") {
		return address
	}
	return imported.Ref(imported.BaseURL) + "/" + strings.TrimPrefix(address, "/")
}
