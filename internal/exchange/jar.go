package exchange

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"sigpost/internal/exchange/cookies"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

// shortestHiddenCookie is the shortest value that is looked for alone in other
// text. A shorter one, such as "true", would hide ordinary words.
const shortestHiddenCookie = 8

// jar is what a request has to do with cookies. It is nil with no jar.
type jar struct {
	cookies cookies.Jar
	// typed is the Cookie header that the user gave, if any.
	typed taint.Text
}

func (x *expander) jar(request eval.Request) *jar {
	if !x.collection.Cookies {
		return nil
	}
	var typed []taint.Text
	for _, h := range request.Headers {
		if named("Cookie")(h) && taint.Len(h.Value) > 0 {
			typed = append(typed, h.Value)
		}
	}
	return &jar{cookies: x.logins().Cookies, typed: taint.Join(typed, "; ")}
}

// addTo gives a request one Cookie header: what was typed, and then the jar's
// cookies of other names.
func (j *jar) addTo(request eval.Request) eval.Request {
	if j == nil {
		return request
	}
	to, err := weburl.Parse(request.URL)
	if err != nil {
		return request // signing reports it
	}
	var pairs []taint.Text
	if taint.Len(j.typed) > 0 {
		pairs = append(pairs, j.typed)
	}
	for _, c := range j.cookies.For(cookies.SiteOf(to), time.Now()) {
		if !j.isTyped(c.Name) {
			pairs = append(pairs, taint.Concat(taint.Plain(c.Name+"="), taint.Secret(string(c.Value))))
		}
	}
	header := eval.Header{Name: "Cookie", Value: taint.Join(pairs, "; ")}
	at := indexOf(request.Headers, header.Name)
	if at >= 0 {
		header.Name = request.Headers[at].Name
	} else {
		at = len(request.Headers)
	}
	request.Headers = without(request.Headers, header.Name)
	if len(pairs) > 0 {
		request.Headers = slices.Insert(request.Headers, at, header)
	}
	return request
}

func (j *jar) isTyped(name string) bool {
	for pair := range strings.SplitSeq(j.typed.Reveal(), ";") {
		if strings.HasPrefix(strings.TrimSpace(pair), name+"=") {
			return true
		}
	}
	return false
}

// CookieValues returns what to mask in other text, lest it give a cookie away.
func (l Logins) CookieValues() []string { return appendCookieValues(nil, l.Cookies) }

func appendCookieValues(values []string, all []cookies.Cookie) []string {
	for _, c := range all {
		switch value := string(c.Value); {
		case len(value) >= shortestHiddenCookie:
			values = append(values, value, weburl.Unescape(strings.Trim(value, `"`)))
		case value != "":
			values = append(values, c.Name+"="+value)
		}
	}
	return values
}

// keepCookies puts a response's cookies in the jar, and returns the jar for any
// redirect that follows.
func (s *Session) keepCookies(ctx context.Context, e *Exchange, asked *Signed) *jar {
	before := asked.Resolved.jar
	if before == nil || e.Response == nil {
		return before
	}
	now := time.Now()
	given := e.readCookies(cookies.SiteOf(asked.url), now)
	if slices.EqualFunc(before.cookies, before.cookies.With(now, given...), cookies.Cookie.Equal) {
		return before
	}
	logins, err := s.UpdateLogins(ctx, asked.Resolved.Environment, func(logins Logins) Logins {
		logins.Cookies = logins.Cookies.With(now, given...)
		return logins
	})
	if s.origin == nil { // a run has its cookies for as long as it needs them
		s.warnUnkept(e, "the cookie jar", err)
	}
	return &jar{cookies: logins.Cookies, typed: before.typed}
}

func (e *Exchange) readCookies(from cookies.Site, now time.Time) []cookies.Cookie {
	var given []cookies.Cookie
	for _, h := range e.Response.Headers {
		if !strings.EqualFold(h.Name, "Set-Cookie") {
			continue
		}
		c, err := cookies.Parse(h.Value, from, now)
		if err == nil {
			given = append(given, c)
		} else {
			e.warn(fmt.Sprintf("%s was not kept: %v", strings.TrimSpace("the cookie "+c.Name), err))
		}
	}
	e.learnt = appendCookieValues(e.learnt, given)
	return given
}
