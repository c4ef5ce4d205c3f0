package state

import (
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"sigpost/collections"
)

// fullRequest sets every field. It is the draft in testdata/v1.
func fullRequest() *collections.Request {
	fields := []collections.Field{{Name: "a", Value: "b", Disabled: true}}
	variables := []collections.Variable{{Name: "c", Value: "d"}}
	return (&collections.Request{
		Path: "refunds/full refund.yaml", Name: "Refund", Description: "In full", Order: 2, Method: "POST", URL: "{{base_url}}/", Query: fields,
		Defaults: collections.Defaults{
			Variables: variables, Headers: fields, Signing: collections.Signing{Scheme: "acme", Options: variables, With: variables},
			Auth: collections.Auth{Type: collections.AuthBasic, Username: "u", Password: "p", Token: "t", Name: "n", Value: "v", InQuery: true},
		},
		Body: collections.Body{
			Kind: collections.BodyMultipart, Text: "é\r\n\xff", Form: fields, File: "body.txt",
			Multipart: []collections.Part{{Name: "e", Value: "f", File: "g", ContentType: "text/csv", Disabled: true}},
		},
		Captures:        []collections.Capture{{Name: "id", Source: collections.FromJSON, Path: "$.id", Secret: true}},
		Checks:          []collections.Check{{Source: collections.FromHeader, Path: "X", Comparison: collections.Equals, Want: "1", Not: true}},
		FollowRedirects: true, Delay: 5, Skip: true, Revision: "rev-1",
	}).Clone()
}

func TestDraftHoldsAnyEdit(t *testing.T) {
	pieces := []string{"a", "\r\n", "\x00", "\xff", "\xc3", "é", "😀", "\u2028", "\ufffd", `"`, `\`, "<"}
	random := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		r := fullRequest()
		mapStrings(reflect.ValueOf(r).Elem(), func(string) (text string) {
			for range random.IntN(6) {
				text += pieces[random.IntN(len(pieces))]
			}
			return text
		})
		if got, err := DecodeRequest(EncodeRequest(r)); err != nil || !reflect.DeepEqual(got, r) {
			t.Fatalf("got %#v, %v; want %#v", got, err, r)
		}
	}
	if _, err := DecodeRequest([]byte(`{"Name":`)); err == nil || !strings.Contains(err.Error(), "damaged") {
		t.Errorf("half a draft: got %v", err)
	}
}
