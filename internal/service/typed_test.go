package service_test

import (
	"fmt"
	"strings"
	"testing"

	"sigpost/collections"
	"sigpost/internal/service"
)

func TestDraftLosesOnlyTheCredentialsThatWereTyped(t *testing.T) {
	type fields = []collections.Field
	inFile := collections.Field{Name: "Cookie", Value: "mine=1"}
	request := func(url, authorization, body string) *collections.Request {
		return &collections.Request{URL: url, Body: collections.Body{Text: body}, Defaults: collections.Defaults{Headers: fields{
			inFile, {Name: "Authorization", Value: authorization}, {Name: "Idempotency-Key", Value: "k1"}, {Name: "X-API-Key", Value: "{{key}}"},
		}}}
	}
	for name, c := range map[string]struct{ typed, want *collections.Request }{
		"each place": {
			request("/p?n=1&api_key=k1#k1", "Bearer k1", "token=tok_1&password=p"),
			request("/p?n=1&api_key=#k1", "Bearer ", "token=tok_1&password="),
		},
		"one value begins another": {
			request("/p?secret=ab&client_secret=a&secret=abc", "k", ""),
			request("/p?secret=&client_secret=&secret=", "", ""),
		},
		"one name ends another": {
			request("/p?public_secret=ab&secret=a", "", ""),
			request("/p?public_secret=ab&secret=", "", ""),
		},
	} {
		edit := service.Edit{Request: c.typed, Saved: &collections.Request{Defaults: collections.Defaults{Headers: fields{inFile}}}}
		if got := edit.ForDraft(); !got.Equal(c.want) || len(edit.NewCredentials()) == 0 {
			t.Errorf("%s: the draft is %+v", name, got)
		}
	}
}

func TestDraftKeepsOAuthSettingsAndNoneOfTheirSecrets(t *testing.T) {
	for _, kind := range []collections.AuthType{collections.AuthOAuth2, collections.AuthBearer} {
		request := &collections.Request{}
		request.Auth = collections.Auth{Type: kind, Password: "typed-1", OAuth: collections.OAuth{
			Grant:        collections.GrantPassword,
			TokenURL:     "https://id.test",
			ClientSecret: "typed-2",
			RefreshToken: "typed-3",
		}}
		draft := fmt.Sprint(service.Edit{Request: request}.ForDraft().Auth)
		if strings.Contains(draft, "typed") || !strings.Contains(draft, "id.test") {
			t.Errorf("with %s the draft has %s", kind, draft)
		}
	}
}
