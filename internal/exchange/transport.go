package exchange

import (
	"net/url"

	"sigpost/internal/exchange/wire"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

// transport is how the environment says that requests travel.
type transport struct {
	proxy taint.Text
	// tls is behind a pointer so that fmt cannot reach its key and password.
	tls *wire.TLS
}

// transport reads certificates, and their password, only if they may be used.
func (x *expander) transport(secure bool) transport {
	t := transport{proxy: x.expand("proxy", x.environment.Proxy), tls: new(wire.TLS)}
	if !secure {
		return t
	}
	content := func(name string) string {
		if name == "" {
			return ""
		}
		path := x.expand("tls", name)
		text := x.file(path).Reveal()
		if text == "" && taint.Len(path) > 0 {
			x.fail(BadFile, path.String(), "the certificate file %s is empty", path)
		}
		return text
	}
	settings := x.environment.TLS
	*t.tls = wire.TLS{
		CA:       content(settings.CA),
		Cert:     content(settings.Cert),
		Key:      content(settings.Key),
		PKCS12:   content(settings.PKCS12),
		Insecure: settings.Insecure,
		Legacy:   settings.Legacy,
		Only12:   settings.MaxVersion == "1.2",
	}
	if settings.PKCS12+settings.Key+settings.Cert+settings.CA != "" {
		t.tls.Password = x.expand("tls", settings.Password).Reveal()
	}
	return t
}

// proxyFor returns nil for a direct connection.
func (r *Resolved) proxyFor(to weburl.URL) (*url.URL, error) {
	if hasHole(r.transport.proxy) {
		return nil, nil
	}
	getenv := func(name string) string { return r.scope.environ[name] }
	return wire.ChooseProxy(r.transport.proxy.Reveal(), getenv, to.Scheme, to.Host.Reveal())
}
