// Package weburl takes URLs apart without re-encoding them. net/url normalises
// escapes, which would change the bytes that a signature covers.
package weburl

import (
	"errors"
	"fmt"
	"net/netip"
	"strconv"
	"strings"

	"sigpost/internal/secret/taint"
)

// URL is an absolute http or https URL, less its fragment.
type URL struct {
	Scheme string
	// Host includes the port, if one was written.
	Host taint.Text
	// Path always starts with a slash.
	Path  taint.Text
	Query taint.Text
	// HasQuery is set if there is a "?", even with nothing after it.
	HasQuery bool
}

// Parse reads a URL that is about to be sent. It percent-encodes spaces and
// non-ASCII bytes, which a request line cannot carry, and nothing else.
func Parse(text taint.Text) (URL, error) {
	text = taint.Trim(text, " \t")
	raw := text.Reveal()
	if strings.ContainsFunc(raw, func(r rune) bool { return r < ' ' || r == 0x7f }) {
		return URL{}, errors.New("the URL holds a line break or another control character; remove it or percent-encode it")
	}
	u, err := Split(text)
	if err != nil {
		return URL{}, err
	}
	if strings.ContainsFunc(raw, func(r rune) bool { return r == ' ' || r > 0x7f }) {
		unsafe := func(s string) string { return Escape(s, func(c byte) bool { return c > ' ' && c < 0x7f }) }
		u.Path, u.Query = taint.Map(u.Path, unsafe), taint.Map(u.Query, unsafe)
	}
	return u, nil
}

// Split reads a URL and changes none of its path or query.
func Split(text taint.Text) (URL, error) {
	if taint.Len(text) == 0 {
		return URL{}, errors.New("the URL is empty; type one such as https://example.com/path")
	}
	whole, _, _ := strings.Cut(text.Reveal(), "#")
	scheme, rest, found := strings.Cut(whole, "://")
	u := URL{Scheme: strings.ToLower(scheme)}
	if !found || u.Scheme != "http" && u.Scheme != "https" {
		return URL{}, fmt.Errorf("the URL %q must start with http:// or https://", text)
	}
	place, _, hasQuery := strings.Cut(rest, "?")
	host, _, hasPath := strings.Cut(place, "/")
	start := len(whole) - len(rest)
	u.Host = taint.Slice(text, start, start+len(host))
	if hasPath {
		u.Path = taint.Slice(text, start+len(host), start+len(place))
	} else {
		u.Path = taint.Plain("/")
	}
	u.HasQuery = hasQuery
	if hasQuery {
		u.Query = taint.Slice(text, start+len(place)+1, len(whole))
	}
	return u, checkHost(u.Host)
}

func checkHost(host taint.Text) error {
	if _, hole := taint.FirstUnknown(host); hole {
		return nil
	}
	name := host.Reveal()
	if strings.Contains(name, "@") {
		return errors.New("the URL holds a user name or password; use Basic auth instead")
	}
	if i := strings.LastIndexByte(name, ':'); i > strings.LastIndexByte(name, ']') {
		if port, err := strconv.ParseUint(name[i+1:], 10, 16); err != nil || port == 0 {
			return fmt.Errorf("the port in %q must be a number from 1 to 65535", host)
		}
		name = name[:i]
	}
	if inner, bracketed := strings.CutPrefix(name, "["); bracketed {
		inner, closed := strings.CutSuffix(inner, "]")
		if address, err := netip.ParseAddr(inner); err != nil || !closed || !address.Is6() || Escape(address.Zone(), Unreserved) != address.Zone() {
			return fmt.Errorf("the host %q is not an IPv6 address in brackets", host)
		}
		return nil
	}
	if name == "" {
		return errors.New("the URL has no host; put one after the //")
	}
	if Escape(name, Unreserved) != name {
		return fmt.Errorf("the host %q may hold only ASCII letters, digits, dots and hyphens", host)
	}
	return nil
}

// Target returns the path and query as the request line has them.
func (u URL) Target() taint.Text {
	if !u.HasQuery {
		return u.Path
	}
	return taint.Concat(u.Path, taint.Plain("?"), u.Query)
}

// Text returns the whole URL.
func (u URL) Text() taint.Text {
	return taint.Concat(taint.Plain(u.Scheme+"://"), u.Host, u.Target())
}

// Spells reports whether text is what [URL.Text] would give, if u was read from it.
func (u URL) Spells(text taint.Text) bool {
	size := len(u.Scheme) + len("://") + taint.Len(u.Host) + taint.Len(u.Path) + taint.Len(u.Query)
	if u.HasQuery {
		size++
	}
	raw := text.Reveal()
	return len(raw) == size && strings.HasPrefix(raw, u.Scheme) && !strings.ContainsAny(raw, " \t#") &&
		strings.HasPrefix(raw[len(u.Scheme)+len("://")+taint.Len(u.Host):], u.Path.Reveal()) && strings.HasSuffix(raw, u.Query.Reveal())
}
