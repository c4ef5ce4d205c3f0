package groovy

import (
	"net/url"
	"strconv"
	"strings"

	"sigpost/internal/convert/script/world"
	"sigpost/internal/text/weburl"
)

// address is a URL or a URI. Its parts are as they are written.
type address struct {
	class, text                     string
	scheme, authority, path, search string
}

func (m *machine) parseAddress(class, text string) *address {
	a := &address{class: class, text: text}
	rest, _, _ := strings.Cut(text, "#")
	if at := strings.IndexByte(rest, '?'); at >= 0 {
		a.search = rest[at:]
		rest = rest[:at]
	}
	if scheme, after, found := strings.Cut(rest, "://"); found {
		a.scheme = scheme
		a.authority, _, _ = strings.Cut(after, "/")
		rest = after[len(a.authority):]
	} else if class == "URL" {
		m.throw("MalformedURLException", "a URL has no protocol")
	}
	a.path = rest
	return a
}

func (c *call) newAddress(class string) value {
	const parts = 5 // the scheme, authority, path, query and fragment, none of them encoded
	if class != "URI" || len(c.args) != parts || c.arg(4) != nil {
		return c.parseAddress(class, c.text(0))
	}
	text := c.text(0) + "://" + c.text(1) + c.text(2)
	if c.arg(3) != nil {
		text += "?" + c.text(3)
	}
	return c.parseAddress(class, strings.ReplaceAll(text, " ", "%20"))
}

func (a *address) className() string { return a.class }

func (a *address) invoke(c *call) value {
	parts := &url.URL{Host: a.authority[strings.LastIndexByte(a.authority, '@')+1:]}
	decoded := func(text string) string {
		if a.class == "URI" && !strings.Contains(c.name, "Raw") {
			return weburl.Unescape(text)
		}
		return text
	}
	switch c.name {
	case "toString", "toExternalForm", "toASCIIString":
		return a.text
	case "toURL", "toURI":
		return c.parseAddress(strings.TrimPrefix(c.name, "to"), a.text)
	case "getProtocol", "getScheme":
		return a.scheme
	case "getAuthority", "getRawAuthority":
		return a.authority
	case "getHost":
		return parts.Hostname()
	case "getPort":
		port, err := strconv.Atoi(parts.Port())
		if err != nil {
			return int32(-1)
		}
		return int32(port)
	case "getDefaultPort":
		return map[string]int32{"http": 80, "https": 443}[a.scheme]
	case "getPath", "getRawPath":
		return decoded(a.path)
	case "getFile":
		return a.path + a.search
	case "getQuery", "getRawQuery":
		if a.search == "" {
			return nil
		}
		return decoded(a.search[1:])
	case "openConnection", "openStream", "getText", "getBytes", "getContent", "newInputStream", "newReader", "withReader",
		"withInputStream", "eachLine", "readLines":
		c.refuse(world.Network, a.class+"."+c.name)
	}
	return unknown
}

func (c *call) onAddressClass() value {
	switch c.name {
	case "create":
		return c.newAddress("URI")
	case "encode":
		plain := func(b byte) bool { return weburl.Unreserved(b) && b != '~' || b == '*' || b == ' ' }
		return strings.ReplaceAll(weburl.Escape(string(encodeText(c.text(0), c.charset(1))), plain), " ", "+")
	case "decode":
		text, err := url.QueryUnescape(c.text(0))
		if err != nil {
			c.throw("IllegalArgumentException", "a text has a stray %%")
		}
		return decodeText([]byte(text), c.charset(1))
	}
	return unknown
}
