// Package auth gets OAuth 2 access tokens (RFC 6749): by client credentials, a
// password, a refresh token, or an authorisation code with PKCE (RFC 7636) on a
// loopback redirect (RFC 8252).
//
// It makes no connection of its own and keeps nothing. [Client.Fetch] posts
// through the caller's [Channel], and returns a [Token] for the caller to keep.
package auth

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"net/url"
	"time"

	"sigpost/collections"
)

// Client is a request's OAuth 2 settings, with their variables filled in. It
// holds secrets in plain strings.
type Client struct {
	collections.OAuth
	Username, Password string
}

// Channel is how a client reaches the token endpoint, and the user.
type Channel struct {
	// Post sends a form to the token URL, once. authorization may be empty.
	Post func(ctx context.Context, form, authorization string) (Reply, error)
	// SignIn takes the user to a web page. It waits until ctx ends, or returns
	// why the user will not go there.
	SignIn func(ctx context.Context, address string) error
}

// Reply is the answer of a token endpoint.
type Reply struct {
	Status int
	Body   string
}

// Key is the same for clients that may share a token. It is a digest, but keep
// it as a secret: a weak password could be guessed from it.
func (c *Client) Key() string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q", []string{
		string(c.grant()), c.TokenURL, c.ClientID, c.ClientSecret, c.Scope, c.Audience, c.Resource,
		c.Username, c.Password, c.RefreshToken, c.AuthURL,
	}))
	return hex.EncodeToString(sum[:16])
}

func (c *Client) grant() collections.Grant {
	return cmp.Or(c.Grant, collections.GrantClientCredentials)
}

// Check names the first setting that the grant lacks or cannot use.
func (c *Client) Check() error {
	lacks := ""
	switch grant := c.grant(); {
	case c.ClientID == "" && (grant == collections.GrantClientCredentials || grant == collections.GrantAuthorizationCode):
		lacks = "client_id"
	case grant == collections.GrantPassword && c.Username == "":
		lacks = "username"
	case grant == collections.GrantRefreshToken && c.RefreshToken == "":
		lacks = "refresh_token"
	case grant == collections.GrantAuthorizationCode && c.AuthURL == "":
		lacks = "auth_url"
	case grant == collections.GrantAuthorizationCode:
		_, err := parseRedirect(c.RedirectURL)
		return err
	default:
		return nil
	}
	return fmt.Errorf("the grant %s needs %s; give it in the auth settings", c.grant(), lacks)
}

// Fetch gets a new token. If old has a refresh token that is tried first, and
// the client's own grant only if the server refuses it.
func (c *Client) Fetch(ctx context.Context, old Token, channel Channel) (Token, error) {
	if old.Refresh != "" && old.Refresh != c.RefreshToken {
		token, err := c.refresh(ctx, old.Refresh, channel)
		if refusal, ok := errors.AsType[*Refusal](err); !ok || !refusal.Final() {
			return token, err
		}
	}
	form := url.Values{"grant_type": {string(c.grant())}}
	switch c.grant() {
	case collections.GrantRefreshToken:
		return c.refresh(ctx, c.RefreshToken, channel)
	case collections.GrantAuthorizationCode:
		return c.signIn(ctx, channel)
	case collections.GrantPassword:
		form.Set("username", c.Username)
		form.Set("password", c.Password)
	}
	c.addWishes(form)
	return c.post(ctx, form, channel)
}

func (c *Client) refresh(ctx context.Context, refreshToken string, channel Channel) (Token, error) {
	form := url.Values{"grant_type": {string(collections.GrantRefreshToken)}, "refresh_token": {refreshToken}}
	// Any other grant has had its answer, and to ask for more than that is an error.
	if c.grant() == collections.GrantRefreshToken {
		c.addWishes(form)
	}
	token, err := c.post(ctx, form, channel)
	if err == nil && token.Refresh == "" {
		token.Refresh = refreshToken
	}
	return token, err
}

// addWishes says what the token is to be good for.
func (c *Client) addWishes(form url.Values) {
	setUnlessEmpty(form, "scope", c.Scope)
	setUnlessEmpty(form, "audience", c.Audience)
	setUnlessEmpty(form, "resource", c.Resource)
}

func setUnlessEmpty(form url.Values, name, value string) {
	if value != "" {
		form.Set(name, value)
	}
}

// BasicCredentials returns what follows "Basic", or "" if the client names
// itself in the form. Each half is form-encoded first, as section 2.3.1 says.
func (c *Client) BasicCredentials() string {
	if c.ClientInBody || c.ClientSecret == "" {
		return ""
	}
	return base64.StdEncoding.EncodeToString([]byte(url.QueryEscape(c.ClientID) + ":" + url.QueryEscape(c.ClientSecret)))
}

func (c *Client) post(ctx context.Context, form url.Values, channel Channel) (Token, error) {
	authorization := ""
	if credentials := c.BasicCredentials(); credentials != "" {
		authorization = "Basic " + credentials
	} else {
		setUnlessEmpty(form, "client_id", c.ClientID)
		setUnlessEmpty(form, "client_secret", c.ClientSecret)
	}
	asked := time.Now()
	reply, err := channel.Post(ctx, form.Encode(), authorization)
	if err != nil {
		return Token{}, err
	}
	token, err := readReply(reply, asked)
	if refusal, ok := errors.AsType[*Refusal](err); ok {
		refusal.basic = authorization != ""
	}
	if c.grant() == collections.GrantClientCredentials {
		token.Refresh = "" // asking anew is as easy
	}
	return token, err
}
