package wire

import (
	"crypto/tls"
	"encoding/base64"
	"os"
	"strings"
	"testing"
	"time"

	"sigpost/internal/exchange/wire/wiretest"
)

func keyFile(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile("../../scheme/keys/testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestKeystoresPresentTheKeysOwnCertificateFirst(t *testing.T) {
	host := wiretest.NewIdentity(t, "server", time.Hour).ServeTLS(t, &tls.Config{ClientAuth: tls.RequireAnyClientCert})
	for want, settings := range map[string]TLS{
		"hello merchant Int Root":  {PKCS12: keyFile(t, "rootfirst.p12")},
		"hello merchant Int Root ": {PKCS12: keyFile(t, "ks.jks")},
		"hello merchant":           {Cert: keyFile(t, "cli.pem"), Key: keyFile(t, "enc.key")},
	} {
		settings.Password = "secret1"
		settings.Insecure = true
		if got := mustDo(t, newClient(t), post("https", host, "x"), Options{TLS: settings}); got.Body != strings.TrimSpace(want) {
			t.Errorf("got %q, want %q", got.Body, want)
		}
	}
}

func TestAnExpiredClientCertificateIsNamed(t *testing.T) {
	user := wiretest.NewIdentity(t, "user", -time.Hour)
	host := wiretest.NewIdentity(t, "server", time.Hour).ServeTLS(t, user.Mutual())
	_, err := newClient(t).Do(t.Context(), post("https", host, "x"), Options{TLS: TLS{Insecure: true, Cert: user.Cert, Key: user.Key}})
	wantError(t, err, Certificate, false, "the certificate for user expired on")
}

func TestAHangUpAfterAWholeHandshakeMayHaveBeenProcessed(t *testing.T) {
	identity := wiretest.NewIdentity(t, "server", time.Hour)
	server := wiretest.Listen(t, func(c *wiretest.Conn) {
		stream := tls.Server(c.Conn, &tls.Config{Certificates: []tls.Certificate{identity.Pair}, ClientAuth: tls.RequestClientCert})
		_, _ = stream.Read(make([]byte, 1024))
	})
	_, err := newClient(t).Do(t.Context(), post("https", server.Host, "x"), Options{TLS: TLS{Insecure: true}})
	wantError(t, err, Dropped, true, "wants a client certificate")
}

func TestOldCipherSuitesAreNamedAndCanBeAllowed(t *testing.T) {
	pair, err := TLS{PKCS12: keyFile(t, "rootfirst.p12"), Password: "secret1"}.identity()
	if err != nil {
		t.Fatal(err)
	}
	for suite, words := range map[uint16]string{
		tls.TLS_RSA_WITH_AES_256_GCM_SHA384:       "only RSA key exchange",
		tls.TLS_ECDHE_RSA_WITH_AES_128_CBC_SHA256: "only CBC with SHA-256",
	} {
		host := wiretest.Identity{Pair: pair[0]}.ServeTLS(t, &tls.Config{MaxVersion: tls.VersionTLS12, CipherSuites: []uint16{suite}})
		_, err := newClient(t).Do(t.Context(), post("https", host, "x"), Options{TLS: TLS{Insecure: true}})
		wantError(t, err, Handshake, false, words)
		wantError(t, err, Handshake, false, "tls.legacy")
		mustDo(t, newClient(t), post("https", host, "x"), Options{TLS: TLS{Insecure: true, Legacy: true}})
	}
}

func TestAnHTTP2OnlyServerIsNamed(t *testing.T) {
	const settingsFrame = "\x00\x00\x00\x04\x00\x00\x00\x00\x00"
	server := wiretest.Listen(t, func(c *wiretest.Conn) {
		c.Send(settingsFrame)
		c.Stall()
	})
	_, err := newClient(t).Do(t.Context(), post("http", server.Host, "x"), Options{})
	wantError(t, err, NotHTTP, false, "speaks only HTTP/2")
}

func TestBrotliAndZstandard(t *testing.T) {
	const want = `{"status":"AUTHORIZED","status":"AUTHORIZED","status":"AUTHORIZED"}`
	// Written by Node's zlib and by the zstd command.
	for coding, encoded := range map[string]string{
		"br":   "G0IA+I2ULhNmpYjOXrH0tSKUOIONrKCEnZzJp1uJ",
		"zstd": "KLUv/QRY/QAAwHsic3RhdHVzIjoiQVVUSE9SSVpFRCIsfQEASXM2AUpE2QI=",
	} {
		body, _ := base64.StdEncoding.DecodeString(encoded)
		if got, err := Decompress(string(body), coding); err != nil || got != want {
			t.Errorf("%s gave %q, %v", coding, got, err)
		}
		if _, err := Decompress(string(body[:len(body)-4]), coding); err == nil {
			t.Errorf("%s data that is cut short passed for whole", coding)
		}
	}
}
