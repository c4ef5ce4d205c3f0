package wire

import (
	"crypto/tls"
	"strings"
	"testing"
	"time"

	"sigpost/internal/exchange/wire/wiretest"
)

func TestTLS(t *testing.T) {
	server, expired := wiretest.NewIdentity(t, "server", time.Hour), wiretest.NewIdentity(t, "old", -time.Hour)
	user, stranger := wiretest.NewIdentity(t, "user", time.Hour), wiretest.NewIdentity(t, "stranger", time.Hour)
	open, mutual := server.ServeTLS(t, &tls.Config{}), server.ServeTLS(t, user.Mutual())
	only12 := user.Mutual()
	only12.MaxVersion = tls.VersionTLS12
	mutual12 := server.ServeTLS(t, only12)
	bundle := user.PKCS12(t, marker)
	// One client for all, so that a connection shared across settings would show.
	client := newClient(t)
	for _, c := range []struct {
		name, host string
		settings   TLS
		kind       Kind
		want       string
	}{
		{"custom CA", open, TLS{CA: "\ufeff" + server.Cert}, "", "hello"},
		{"DER CA", open, TLS{CA: string(server.Pair.Leaf.Raw)}, "", "hello"},
		{"insecure", open, TLS{Insecure: true}, "", "hello"},
		{"untrusted", open, TLS{}, Certificate, "tls.ca"},
		{"other name", strings.Replace(open, "127.0.0.1", "localhost", 1), TLS{CA: server.Cert}, Certificate, "another name"},
		{"expired", expired.ServeTLS(t, &tls.Config{}), TLS{CA: expired.Cert}, Certificate, "expired"},
		{"TLS 1.1", server.ServeTLS(t, &tls.Config{MinVersion: tls.VersionTLS10, MaxVersion: tls.VersionTLS11}), TLS{Insecure: true}, Handshake, "1.2 or later"},
		{"plain server", wiretest.Listen(t, func(c *wiretest.Conn) { c.Send(fine); c.Stall() }).Host, TLS{}, Handshake, "try http://"},
		{"PEM", mutual, TLS{CA: server.Cert, Cert: user.Cert, Key: user.Key}, "", "hello user"},
		{"one PEM file", mutual12, TLS{CA: server.Cert, Cert: user.Key + user.Cert}, "", "hello user"},
		{"PKCS#12", mutual, TLS{CA: server.Cert, PKCS12: bundle, Password: marker}, "", "hello user"},
		{"no certificate", mutual, TLS{CA: server.Cert}, Certificate, "wants a client certificate"},
		{"no certificate in 1.2", mutual12, TLS{CA: server.Cert}, Certificate, "wants a client certificate"},
		{"wrong certificate", mutual, TLS{CA: server.Cert, Cert: stranger.Cert, Key: stranger.Key}, Certificate, "refused the client"},
		{"wrong password", mutual, TLS{PKCS12: bundle, Password: marker + "x"}, Invalid, "tls.password"},
		{"not a bundle", mutual, TLS{PKCS12: user.Cert}, Invalid, "tls.pkcs12 file cannot be used: it is a certificate"},
		{"mismatched key", mutual, TLS{Cert: user.Cert, Key: stranger.Key}, Invalid, "does not match the certificate for user"},
		{"not a CA", open, TLS{CA: "text"}, Invalid, "tls.ca file cannot be used"},
	} {
		t.Run(c.name, func(t *testing.T) {
			response, err := client.Do(t.Context(), post("https", c.host, "x"), Options{TLS: c.settings})
			if c.kind != "" {
				wantError(t, err, c.kind, false, c.want)
			} else if err != nil || response.Body != c.want {
				t.Errorf("got %+v, %v", response, err)
			}
		})
	}
}

func TestTLSConnectionSurvivesTheIdleCheck(t *testing.T) {
	host, client := wiretest.NewIdentity(t, "server", time.Hour).ServeTLS(t, &tls.Config{}), newClient(t)
	for range 10 {
		if mustDo(t, client, post("https", host, "x"), Options{TLS: TLS{Insecure: true}}).Timing.Reused {
			return
		}
	}
	t.Error("no connection was reused")
}
