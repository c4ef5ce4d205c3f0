package workspace

import (
	"testing"

	"sigpost/collections"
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
		b := &Buffer{Request: c.typed, base: &collections.Request{Defaults: collections.Defaults{Headers: fields{inFile}}}}
		if got := b.forDraft(); !got.Equal(c.want) || !b.AtRisk() {
			t.Errorf("%s: the draft is %+v", name, got)
		}
	}
}
