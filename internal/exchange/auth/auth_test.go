package auth

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange/wire"
)

// endpoint answers in turn, and notes each question.
type endpoint struct {
	replies []Reply
	asked   []string
}

func (e *endpoint) post(_ context.Context, form, authorization string) (Reply, error) {
	e.asked = append(e.asked, strings.TrimSpace(form+" "+authorization))
	reply := e.replies[0]
	e.replies = e.replies[1:]
	return reply, nil
}

func granted(more string) Reply {
	return Reply{Status: http.StatusOK, Body: `{"access_token":"new"` + more + `}`}
}

func TestWhatEachGrantAsks(t *testing.T) {
	// The client and its Basic credentials are those of the examples in RFC 6749.
	const basic = " Basic czZCaGRSa3F0MzpnWDFmQmF0M2JW"
	refused := Reply{Status: http.StatusBadRequest, Body: `{"error":"invalid_grant"}`}
	for name, c := range map[string]struct {
		change      func(*Client)
		oldRefresh  string
		replies     []Reply
		asked       string
		wantRefresh string
	}{
		"client credentials": {
			change:  func(c *Client) { c.Scope = "pay refund" },
			replies: []Reply{granted(`,"refresh_token":"needless"`)},
			asked:   "grant_type=client_credentials&scope=pay+refund" + basic,
		},
		"the client in the body": {
			change:  func(c *Client) { c.ClientInBody = true },
			replies: []Reply{granted("")},
			asked:   "client_id=s6BhdRkqt3&client_secret=gX1fBat3bV&grant_type=client_credentials",
		},
		"a secret that needs encoding": {
			change:  func(c *Client) { c.ClientSecret = "a+b:c" },
			replies: []Reply{granted("")},
			asked:   "grant_type=client_credentials Basic " + base64.StdEncoding.EncodeToString([]byte("s6BhdRkqt3:a%2Bb%3Ac")),
		},
		"a refresh token that is not replaced": {
			change: func(c *Client) {
				c.Grant = collections.GrantRefreshToken
				c.RefreshToken = "seed"
			},
			oldRefresh:  "rotated",
			replies:     []Reply{granted("")},
			asked:       "grant_type=refresh_token&refresh_token=rotated" + basic,
			wantRefresh: "rotated",
		},
		"a password, once the refresh token is refused": {
			change: func(c *Client) {
				c.Grant = collections.GrantPassword
				c.Username = "johndoe"
				c.Password = "A3ddj3w"
			},
			oldRefresh:  "spent",
			replies:     []Reply{refused, granted(`,"refresh_token":"next"`)},
			asked:       "grant_type=refresh_token&refresh_token=spent" + basic + "\ngrant_type=password&password=A3ddj3w&username=johndoe" + basic,
			wantRefresh: "next",
		},
	} {
		client := &Client{OAuth: collections.OAuth{ClientID: "s6BhdRkqt3", ClientSecret: "gX1fBat3bV"}}
		c.change(client)
		server := &endpoint{replies: c.replies}
		token, err := client.Fetch(t.Context(), Token{Refresh: c.oldRefresh}, Channel{Post: server.post})
		if asked := strings.Join(server.asked, "\n"); err != nil || asked != c.asked || token.Refresh != c.wantRefresh {
			t.Errorf("%s: asked\n%s\nand got %+v, %v", name, asked, token, err)
		}
	}
}

func TestAServerFaultDoesNotSpendThePassword(t *testing.T) {
	server := &endpoint{replies: []Reply{{Status: http.StatusServiceUnavailable}}}
	client := &Client{OAuth: collections.OAuth{Grant: collections.GrantPassword}, Username: "u"}
	if _, err := client.Fetch(t.Context(), Token{Refresh: "good"}, Channel{Post: server.post}); err == nil || len(server.asked) != 1 {
		t.Errorf("asked %q, and got %v", server.asked, err)
	}
}

func TestHowLongATokenIsUsed(t *testing.T) {
	asked := time.Now()
	for body, want := range map[string]time.Duration{
		`{"access_token":"t","expires_in":3600}`: 3570 * time.Second,
		`{"access_token":"t","expires_in":"10"}`: 9 * time.Second,
		`{"accessToken":"t","expiresIn":"900"}`:  870 * time.Second,
		"access_token=t&expires_in=100\n":        90 * time.Second,
		`{"access_token":"t","expires_in":0}`:    0,
		`{"access_token":"t","expires_in":1e99}`: maxLifetime - maxMargin,
	} {
		token, err := readReply(Reply{Status: http.StatusOK, Body: body}, asked)
		if err != nil || token.Access != "t" || token.Expires.Sub(asked) != want {
			t.Errorf("%s gives %+v, %v", body, token, err)
		}
	}
	if token, _ := readReply(granted(`,"expires_in":null`), asked); !token.Usable(asked.AddDate(1, 0, 0)) {
		t.Error("a token with no stated life expires")
	}
}

func TestAReplyWithNoUsableTokenSaysWhy(t *testing.T) {
	for reply, want := range map[Reply]string{
		{Status: 401, Body: `{"error":"invalid_client","error_description":"Who?"}`}: "401 invalid_client (Who?); check client_id",
		{Status: 200, Body: `{"error":"bad_verification_code"}`}:                     "200 bad_verification_code",
		{Status: 200, Body: `{"jwt":"s3cret"}`}:                                      "200 (with no access_token); check token_url",
		{Status: 200, Body: `["access_token"]`}:                                      "with no access_token",
		{Status: 302, Body: ""}:                                                      "follow no redirect",
		{Status: 404, Body: "<html>"}:                                                "404; check token_url",
		{Status: 200, Body: `{"access_token":"a\r\nX: y"}`}:                          "a header cannot carry",
		granted(`,"token_type":"DPoP"`):                                              "only bearer tokens",
	} {
		if _, err := readReply(reply, time.Now()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", reply, err, want)
		}
	}
}

// browser comes back from a sign-in page with each of the queries in turn.
func browser(t *testing.T, page *url.Values, queries ...string) func(context.Context, string) error {
	return func(_ context.Context, address string) error {
		parsed, _ := url.Parse(address)
		*page = parsed.Query()
		for _, query := range queries {
			response, err := http.Get(page.Get("redirect_uri") + "?" + strings.Replace(query, "STATE", page.Get("state"), 1))
			if err != nil {
				t.Error(err)
				return err
			}
			response.Body.Close()
		}
		return nil
	}
}

func signingIn() *Client {
	return &Client{OAuth: collections.OAuth{Grant: collections.GrantAuthorizationCode, ClientID: "app", AuthURL: "https://id.test/in?tenant=7"}}
}

func TestOnlyTheAnswerToOurSignInCountsAndItsCodeGoesWithTheVerifier(t *testing.T) {
	var page url.Values
	server := &endpoint{replies: []Reply{granted("")}}
	channel := Channel{Post: server.post, SignIn: browser(t, &page, "code=stray&state=other", "code=stray", "code=ours&state=STATE")}
	if _, err := signingIn().Fetch(t.Context(), Token{}, channel); err != nil {
		t.Fatal(err)
	}
	form, _ := url.ParseQuery(server.asked[0])
	sum := sha256.Sum256([]byte(form.Get("code_verifier")))
	got := []string{form.Get("code"), form.Get("client_id"), form.Get("redirect_uri"), base64.RawURLEncoding.EncodeToString(sum[:]), "7"}
	want := []string{"ours", "app", page.Get("redirect_uri"), page.Get("code_challenge"), page.Get("tenant")}
	if !slices.Equal(got, want) || len(form.Get("code_verifier")) < 43 {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestASignInThatFailsAsksForNoToken(t *testing.T) {
	for want, signIn := range map[string]func(context.Context, string) error{
		"access_denied (No)": browser(t, new(url.Values), "error=access_denied&error_description=No&state=STATE"),
		"not now":            func(context.Context, string) error { return errors.New("not now") },
	} {
		if _, err := signingIn().Fetch(t.Context(), Token{}, Channel{SignIn: signIn}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestTheRedirectMustBeLoopback(t *testing.T) {
	client := signingIn()
	for address, fine := range map[string]bool{
		"": true, "http://localhost:8400": true, "http://[::1]:8400/in": true,
		"https://app.test/callback": false, "http://0.0.0.0:8400/": false, "app://back": false,
	} {
		client.RedirectURL = address
		if err := client.Check(); (err == nil) != fine {
			t.Errorf("%q: %v", address, err)
		}
	}
}

func FuzzReply(f *testing.F) {
	f.Add(`{"access_token":"t","expires_in":"1e400","refresh_token":7}`)
	f.Add("access_token=t&expires_in=NaN")
	f.Fuzz(func(t *testing.T, body string) {
		token, err := readReply(Reply{Status: http.StatusOK, Body: body}, time.Now())
		if err != nil {
			return
		}
		if _, err := json.Marshal(token); err != nil || token.Access == "" || !wire.IsHeaderValue(token.Access) {
			t.Errorf("%q gives %+v (%v)", body, token, err)
		}
	})
}
