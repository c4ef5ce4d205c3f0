package wire

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"strings"

	"software.sslmate.com/src/go-pkcs12"
)

// TLS holds the contents, not the names, of certificate files.
type TLS struct {
	// CA holds roots to trust beside the system's, as PEM or one DER certificate.
	CA string
	// Cert and Key are a PEM client certificate. Key may be left in Cert.
	Cert, Key string
	// PKCS12 is a client certificate bundle, and Password opens it.
	PKCS12, Password string
	// Insecure accepts any certificate from the server.
	Insecure bool
}

func (t TLS) config() (*tls.Config, error) {
	config := &tls.Config{MinVersion: tls.VersionTLS12, InsecureSkipVerify: t.Insecure, NextProtos: []string{"http/1.1"}}
	var err error
	if t.CA != "" {
		if config.RootCAs, err = t.roots(); err != nil {
			return nil, err
		}
	}
	switch {
	case t.PKCS12 != "":
		config.Certificates, err = t.bundle()
	case t.Cert != "" || t.Key != "":
		config.Certificates, err = t.pair()
	}
	return config, err
}

func unusable(message string) error { return &Error{Kind: Invalid, message: message} }

// pemText drops a byte-order mark, which hides the first block from the parser.
func pemText(text string) []byte { return []byte(strings.TrimPrefix(text, "\ufeff")) }

func (t TLS) roots() (*x509.CertPool, error) {
	pool, err := x509.SystemCertPool()
	if err != nil {
		pool = x509.NewCertPool()
	}
	if pool.AppendCertsFromPEM(pemText(t.CA)) {
		return pool, nil
	}
	root, err := x509.ParseCertificate([]byte(t.CA))
	if err != nil {
		return nil, unusable("the tls.ca file holds no certificate; give a PEM file with BEGIN CERTIFICATE in it")
	}
	pool.AddCert(root)
	return pool, nil
}

func (t TLS) pair() ([]tls.Certificate, error) {
	key := cmp.Or(t.Key, t.Cert)
	certificate, err := tls.X509KeyPair(pemText(t.Cert), pemText(key))
	switch {
	case err == nil:
		return []tls.Certificate{certificate}, nil
	case strings.Contains(key, "ENCRYPTED"):
		return nil, unusable("the client key is encrypted; put it in a PKCS#12 bundle and set tls.pkcs12 and tls.password")
	}
	return nil, unusable("the client certificate cannot be used (" + strings.TrimPrefix(err.Error(), "tls: ") +
		"); tls.cert and tls.key must be a matching PEM pair")
}

func (t TLS) bundle() ([]tls.Certificate, error) {
	key, leaf, issuers, err := pkcs12.DecodeChain([]byte(t.PKCS12), t.Password)
	if errors.Is(err, pkcs12.ErrIncorrectPassword) {
		return nil, unusable("the password does not open the PKCS#12 bundle; check tls.password")
	}
	if err != nil {
		return nil, unusable("the tls.pkcs12 file is not a PKCS#12 bundle with one key and its certificate; export it again")
	}
	certificate := tls.Certificate{PrivateKey: key, Leaf: leaf, Certificate: [][]byte{leaf.Raw}}
	for _, issuer := range issuers {
		certificate.Certificate = append(certificate.Certificate, issuer.Raw)
	}
	return []tls.Certificate{certificate}, nil
}
