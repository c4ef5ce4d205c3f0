package cookies

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"sigpost/internal/exchange/wire"
)

// maxAge is the longest life that a browser grants.
const maxAge = 400 * 24 * time.Hour

// Parse reads a Set-Cookie header that a site sent. Beside an error, which says
// why a browser would ignore the cookie, the result has its name if that is known.
func Parse(line string, from Site, now time.Time) (Cookie, error) {
	pair, attributes, _ := strings.Cut(line, ";")
	name, value, found := strings.Cut(pair, "=")
	name = trim(name)
	if !found || name == "" {
		return Cookie{}, errors.New("it has no name")
	}
	if len(line) > maxCookieBytes {
		return Cookie{}, fmt.Errorf("it is larger than the limit of %d KiB", maxCookieBytes>>10)
	}
	if !wire.IsHeaderValue(line) || !utf8.ValidString(name) {
		return Cookie{}, errors.New("it holds a character that a header cannot carry")
	}
	c := Cookie{Name: name, Value: []byte(trim(value)), Domain: from.Host, Path: defaultPath(from.Path)}
	domain := c.readAttributes(attributes, from, now)
	if domain != "" {
		c.Domain = domain
		c.Subdomains = !isPublicSuffix(domain) && net.ParseIP(domain) == nil
	}
	return c, c.check(from, domain != "")
}

// readAttributes returns the domain that the cookie asks for, if any.
func (c *Cookie) readAttributes(attributes string, from Site, now time.Time) (domain string) {
	hasMaxAge := false
	for attribute := range strings.SplitSeq(attributes, ";") {
		name, value, _ := strings.Cut(attribute, "=")
		value = trim(value)
		switch strings.ToLower(trim(name)) {
		case "domain":
			domain = cmp.Or(strings.ToLower(strings.TrimPrefix(value, ".")), domain)
		case "path":
			c.Path = value
			if !strings.HasPrefix(value, "/") {
				c.Path = defaultPath(from.Path)
			}
		case "secure":
			c.Secure = true
		case "max-age":
			seconds, err := strconv.ParseInt(value, 10, 64)
			if err == nil || errors.Is(err, strconv.ErrRange) {
				hasMaxAge = true
				c.Expires = now.Add(time.Duration(max(0, min(seconds, int64(maxAge.Seconds())))) * time.Second)
			}
		case "expires":
			if at, ok := parseDate(value); ok && !hasMaxAge {
				c.Expires = at
			}
		}
	}
	return domain
}

func (c *Cookie) check(from Site, namesDomain bool) error {
	name := strings.ToLower(c.Name)
	switch {
	case c.Domain != from.Host && (!c.Subdomains || !isBelow(from.Host, c.Domain)):
		return fmt.Errorf("this host may not set a cookie for %s", c.Domain)
	case c.Secure && !from.Secure:
		return errors.New("it is marked Secure, and came over plain HTTP")
	case strings.HasPrefix(name, "__secure-") && !c.Secure:
		return errors.New("a name that starts with __Secure- needs Secure")
	case strings.HasPrefix(name, "__host-") && (!c.Secure || namesDomain || c.Path != "/"):
		return errors.New("a name that starts with __Host- needs Secure, Path=/ and no Domain")
	}
	return nil
}

func trim(text string) string { return strings.Trim(text, " \t") }

func defaultPath(path string) string {
	if i := strings.LastIndexByte(path, '/'); i > 0 {
		return path[:i]
	}
	return "/"
}
