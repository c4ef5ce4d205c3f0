package auth

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"sigpost/internal/text/jsondoc"
	"sigpost/internal/text/phrase"
)

const (
	maxTokenBytes = 64 << 10
	// A token is given up a tenth of its life early, and at most this much, so
	// that it does not expire on the way.
	maxMargin = 30 * time.Second
	// maxLifetime keeps a server's number within what a time can hold.
	maxLifetime = 10 * 365 * 24 * time.Hour
	// maxQuoted is how much of a server's words an error repeats.
	maxQuoted = 2000
)

// Token is what a token endpoint gave. Its JSON is a stored format.
type Token struct {
	Access  string `json:"access,omitempty"`
	Refresh string `json:"refresh,omitempty"`
	// Expires is when to stop using Access. It is zero if the server did not say.
	Expires time.Time `json:"expires,omitzero"`
}

// Usable reports whether the access token may still be sent.
func (t Token) Usable(now time.Time) bool {
	return t.Access != "" && (t.Expires.IsZero() || now.Before(t.Expires))
}

// Refusal is an answer with no token in it. It repeats the server's words, so mask it.
type Refusal struct {
	Status int
	// Code is OAuth's name for the error, such as invalid_client, or empty.
	Code        string
	Description string
	// basic is set if the client's secret went as Basic auth.
	basic bool
}

// Final reports whether the same question would get the same answer.
func (r *Refusal) Final() bool {
	return r.Status < http.StatusInternalServerError && r.Status != http.StatusTooManyRequests
}

func (r *Refusal) Error() string {
	text := fmt.Sprintf("it answered %d", r.Status)
	if r.Code != "" {
		text += " " + r.Code
	}
	if r.Description != "" {
		text += " (" + r.Description + ")"
	}
	return text + r.cure()
}

func (r *Refusal) cure() string {
	badClient := r.Code == "invalid_client" || r.Code == "" && r.Status == http.StatusUnauthorized
	switch {
	case badClient && r.basic:
		return "; check client_id and client_secret, or try client_auth: body"
	case badClient:
		return "; check client_id, client_secret and client_auth"
	case r.Code == "invalid_grant":
		return "; the password, code or refresh token is wrong or has expired"
	case r.Code == "invalid_scope":
		return "; check scope"
	case r.Code == "unsupported_grant_type", r.Code == "unauthorized_client":
		return "; check grant"
	case r.Code == "" && r.Status/100 == 3:
		return "; credentials follow no redirect, so give the final address as token_url"
	case r.Code == "" && r.Final(), r.Status == http.StatusNotFound:
		return "; check token_url"
	}
	return ""
}

// readReply counts the token's life from when it was asked for.
func readReply(reply Reply, asked time.Time) (Token, error) {
	field := fieldsOf(reply.Body)
	token := Token{Access: field("access_token", "accessToken"), Refresh: field("refresh_token", "refreshToken")}
	kind := strings.ToLower(field("token_type"))
	switch {
	case reply.Status/100 != 2 || token.Access == "":
		return Token{}, refusalIn(reply, field)
	case len(token.Access) > maxTokenBytes || len(token.Refresh) > maxTokenBytes:
		return Token{}, fmt.Errorf("its token is larger than the limit of %d KiB", maxTokenBytes>>10)
	case strings.ContainsFunc(token.Access, func(c rune) bool { return c < ' ' || c > '~' }):
		return Token{}, errors.New("its token holds a character that a header cannot carry")
	case kind == "dpop" || kind == "mac":
		return Token{}, fmt.Errorf("its token is of the type %s, and sigpost sends only bearer tokens", kind)
	}
	seconds, err := strconv.ParseFloat(field("expires_in", "expiresIn"), 64)
	if err == nil && seconds >= 0 {
		life := time.Duration(min(seconds, maxLifetime.Seconds()) * float64(time.Second))
		token.Expires = asked.Add(life - min(life/10, maxMargin))
	}
	return token, nil
}

// refusalIn quotes only the fields that are meant for people, since any other
// may be a token under a name that we do not know.
func refusalIn(reply Reply, field func(...string) string) *Refusal {
	refusal := &Refusal{
		Status:      reply.Status,
		Code:        phrase.Clip(field("error"), maxQuoted),
		Description: phrase.Clip(field("error_description", "message", "errorMessage"), maxQuoted),
	}
	if reply.Status/100 == 2 && refusal.Code+refusal.Description == "" {
		refusal.Description = "with no access_token"
	}
	return refusal
}

// fieldsOf reads JSON or, as some servers answer, a form. The result gives the
// first of the named fields that has text or a number.
func fieldsOf(body string) func(names ...string) string {
	get := func(string) string { return "" }
	if document, err := jsondoc.Parse(body); err == nil {
		get = func(name string) string {
			member := document.Member(name)
			if member == nil || member.Kind() != jsondoc.String && member.Kind() != jsondoc.Number {
				return ""
			}
			return member.Text()
		}
	} else if form, err := url.ParseQuery(strings.TrimSpace(body)); err == nil {
		get = form.Get
	}
	return func(names ...string) string {
		for _, name := range names {
			if value := get(name); value != "" {
				return value
			}
		}
		return ""
	}
}
