// Package cookies keeps cookies as RFC 6265 says, and as a browser does. Unlike
// net/http's jar, it can be listed and stored, and it takes any value that a
// browser takes, quotes and all.
package cookies

import (
	"bytes"
	"net"
	"net/url"
	"slices"
	"strings"
	"time"

	"golang.org/x/net/publicsuffix"

	"sigpost/internal/exchange/wire"
	"sigpost/internal/text/weburl"
)

// Limits, which are a browser's or above.
const (
	maxCookies     = 1000
	maxCookieBytes = 8 << 10
)

// Cookie is one cookie in a jar. Its JSON is a stored format.
type Cookie struct {
	Name string `json:"name"`
	// Value is bytes, since it need not be UTF-8.
	Value  []byte `json:"value"`
	Domain string `json:"domain"`
	// Subdomains is set if the cookie goes to the hosts below Domain too.
	Subdomains bool   `json:"subdomains,omitempty"`
	Path       string `json:"path"`
	Secure     bool   `json:"secure,omitempty"`
	// Expires is zero for a cookie that lasts until the jar is cleared.
	Expires time.Time `json:"expires,omitzero"`
}

// Jar holds cookies, oldest first. Its methods never change it.
type Jar []Cookie

// Site is where a request goes.
type Site struct {
	// Secure is set for https, and for loopback, which nobody can overhear.
	Secure bool
	// Host has no port, since cookies know none.
	Host string
	Path string
}

// SiteOf returns the site of a URL.
func SiteOf(u weburl.URL) Site {
	host := (&url.URL{Host: u.Host.Reveal()}).Hostname()
	return Site{
		Secure: u.Scheme == "https" || wire.IsLoopback(u.Host.Reveal()),
		Host:   strings.ToLower(strings.TrimSuffix(host, ".")),
		Path:   u.Path.Reveal(),
	}
}

func (c Cookie) expired(now time.Time) bool { return !c.Expires.IsZero() && !now.Before(c.Expires) }

// Site says where the cookie goes, as in "*.example.com/v1". That includes example.com itself.
func (c Cookie) Site() string {
	if c.Subdomains {
		return "*." + c.Domain + c.Path
	}
	return c.Domain + c.Path
}

// Is reports whether two cookies have the same place in a jar.
func (c Cookie) Is(other Cookie) bool {
	return c.Name == other.Name && c.Domain == other.Domain && c.Path == other.Path
}

// Equal reports whether two cookies are the same in every way.
func (c Cookie) Equal(other Cookie) bool {
	return c.Is(other) && bytes.Equal(c.Value, other.Value) &&
		c.Subdomains == other.Subdomains && c.Secure == other.Secure && c.Expires.Equal(other.Expires)
}

// Live returns the cookies that have not expired.
func (j Jar) Live(now time.Time) Jar {
	return slices.DeleteFunc(slices.Clone(j), func(c Cookie) bool { return c.expired(now) })
}

// For returns the cookies to send to a site, those of the longest path first.
func (j Jar) For(site Site, now time.Time) []Cookie {
	var chosen []Cookie
	for _, c := range j {
		here := c.Domain == site.Host || c.Subdomains && isBelow(site.Host, c.Domain)
		if here && pathMatches(site.Path, c.Path) && (site.Secure || !c.Secure) && !c.expired(now) {
			chosen = append(chosen, c)
		}
	}
	slices.SortStableFunc(chosen, func(a, b Cookie) int { return len(b.Path) - len(a.Path) })
	return chosen
}

// With returns the jar with cookies that [Parse] gave. One that has expired
// removes its namesake.
func (j Jar) With(now time.Time, cookies ...Cookie) Jar {
	next := slices.Clone(j)
	for _, c := range cookies {
		if i := slices.IndexFunc(next, c.Is); i >= 0 {
			next[i] = c
		} else {
			next = append(next, c)
		}
	}
	next = next.Live(now)
	return next[max(0, len(next)-maxCookies):]
}

func isBelow(host, domain string) bool {
	return strings.HasSuffix(host, "."+domain) && net.ParseIP(host) == nil
}

func isPublicSuffix(domain string) bool {
	suffix, _ := publicsuffix.PublicSuffix(domain)
	return suffix == domain
}

func pathMatches(path, prefix string) bool {
	rest, found := strings.CutPrefix(path, prefix)
	return found && (rest == "" || rest[0] == '/' || strings.HasSuffix(prefix, "/"))
}
