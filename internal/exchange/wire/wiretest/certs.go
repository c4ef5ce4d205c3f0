package wiretest

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"software.sslmate.com/src/go-pkcs12"
)

// Identity is a self-signed certificate for 127.0.0.1, good for a client or a server.
type Identity struct {
	// Cert and Key are PEM.
	Cert, Key string
	Pair      tls.Certificate
}

// NewIdentity makes an identity that expires after the given time.
func NewIdentity(t testing.TB, name string, life time.Duration) Identity {
	t.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	must(t, err)
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: name}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		NotBefore: time.Now().Add(-48 * time.Hour), NotAfter: time.Now().Add(life),
		IsCA: true, BasicConstraintsValid: true,
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	must(t, err)
	private, err := x509.MarshalPKCS8PrivateKey(key)
	must(t, err)
	id := Identity{
		Cert: string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})),
		Key:  string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private})),
	}
	id.Pair, err = tls.X509KeyPair([]byte(id.Cert), []byte(id.Key))
	must(t, err)
	return id
}

// PKCS12 returns the identity as a bundle.
func (id Identity) PKCS12(t testing.TB, password string) string {
	t.Helper()
	bundle, err := pkcs12.Modern.Encode(id.Pair.PrivateKey, id.Pair.Leaf, nil, password)
	must(t, err)
	return string(bundle)
}

// Mutual is a server configuration that admits only this identity.
func (id Identity) Mutual() *tls.Config {
	pool := x509.NewCertPool()
	pool.AddCert(id.Pair.Leaf)
	return &tls.Config{ClientAuth: tls.RequireAndVerifyClientCert, ClientCAs: pool}
}

// ServeTLS starts a server that greets the client by its certificate's name,
// and returns its address and port.
func (id Identity) ServeTLS(t testing.TB, config *tls.Config) string {
	t.Helper()
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		greeting := "hello"
		for _, peer := range r.TLS.PeerCertificates {
			greeting += " " + peer.Subject.CommonName
		}
		_, _ = io.WriteString(w, greeting)
	}))
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.TLS = config
	server.TLS.Certificates = []tls.Certificate{id.Pair}
	server.StartTLS()
	t.Cleanup(server.Close)
	return server.Listener.Addr().String()
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
