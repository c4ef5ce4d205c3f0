package wire

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"strings"

	"sigpost/internal/scheme/keys"
)

// TLS holds the contents, not the names, of certificate files.
type TLS struct {
	// CA holds roots to trust beside the system's.
	CA string
	// Cert and Key are a client certificate. Key may be left in Cert.
	Cert, Key string
	// PKCS12 is a client certificate in a PKCS#12 or JKS keystore.
	PKCS12 string
	// Password opens whichever of the files is protected.
	Password string
	// Insecure accepts any certificate from the server.
	Insecure bool
	// Legacy also offers RSA key exchange and CBC with SHA-256, and accepts a
	// certificate with a negative serial number.
	Legacy bool
	// Only12 does not offer TLS 1.3.
	Only12 bool
}

// Anonymous returns the settings without the client certificate.
func (t TLS) Anonymous() TLS {
	t.Cert = ""
	t.Key = ""
	t.PKCS12 = ""
	return t
}

// errNegativeSerial is ours, since go.mod has crypto/x509 read such certificates.
var errNegativeSerial = errors.New("negative serial number")

func (t TLS) config() (*tls.Config, error) {
	config := &tls.Config{
		MinVersion:         tls.VersionTLS12,
		InsecureSkipVerify: t.Insecure,
		NextProtos:         []string{"http/1.1"},
		// IIS and Azure API Management ask for the client certificate this way.
		Renegotiation: tls.RenegotiateFreelyAsClient,
	}
	if t.Only12 {
		config.MaxVersion = tls.VersionTLS12
	}
	if t.Legacy {
		config.CipherSuites = legacySuites()
	} else if !t.Insecure {
		config.VerifyConnection = refuseNegativeSerials
	}
	var err error
	if t.CA != "" {
		config.RootCAs, err = t.roots()
	}
	if err == nil && t.PKCS12+t.Cert+t.Key != "" {
		config.Certificates, err = t.identity()
	}
	return config, err
}

// legacySuites leaves out RC4 and 3DES, which curl refuses too.
func legacySuites() []uint16 {
	var ids []uint16
	for _, suite := range append(tls.CipherSuites(), tls.InsecureCipherSuites()...) {
		if !strings.Contains(suite.Name, "RC4") && !strings.Contains(suite.Name, "3DES") {
			ids = append(ids, suite.ID)
		}
	}
	return ids
}

func refuseNegativeSerials(state tls.ConnectionState) error {
	for _, certificate := range state.PeerCertificates {
		if certificate.SerialNumber.Sign() < 0 {
			return errNegativeSerial
		}
	}
	return nil
}

func unusable(setting string, err error) error {
	message := "the " + setting + " file cannot be used: " + err.Error()
	if keys.IsPasswordError(err) {
		message += "; check tls.password"
	}
	return &Error{Kind: Invalid, message: message}
}

func (t TLS) roots() (*x509.CertPool, error) {
	pool, err := x509.SystemCertPool()
	if err != nil {
		pool = x509.NewCertPool()
	}
	// A list of many roots may hold one that cannot be read, which this passes over.
	if pool.AppendCertsFromPEM([]byte(strings.TrimPrefix(t.CA, "\ufeff"))) {
		return pool, nil
	}
	bundle, err := keys.Load(t.CA, t.Password)
	if err != nil {
		return nil, unusable("tls.ca", err)
	}
	if len(bundle.Certificates()) == 0 {
		return nil, unusable("tls.ca", errors.New("it holds a key but no certificate"))
	}
	for _, root := range bundle.Certificates() {
		pool.AddCert(root)
	}
	return pool, nil
}

func (t TLS) identity() ([]tls.Certificate, error) {
	keySetting := "tls.key"
	certSetting := "tls.cert"
	switch {
	case t.PKCS12 != "":
		keySetting = "tls.pkcs12"
		certSetting = keySetting
	case t.Key == "":
		keySetting = certSetting
	case t.Cert == "":
		certSetting = keySetting
	}
	keyFile, err := keys.Load(cmp.Or(t.PKCS12, t.Key, t.Cert), t.Password)
	if err != nil {
		return nil, unusable(keySetting, err)
	}
	key, err := keyFile.Private()
	if err != nil {
		return nil, unusable(keySetting, err)
	}
	certFile, err := keys.Load(cmp.Or(t.PKCS12, t.Cert, t.Key), t.Password)
	if err != nil {
		return nil, unusable(certSetting, err)
	}
	leaf, err := certFile.CertificateFor(key.Public())
	if err != nil {
		return nil, unusable(certSetting, err)
	}
	identity := tls.Certificate{PrivateKey: key, Leaf: leaf}
	for _, certificate := range certFile.Chain(leaf) {
		identity.Certificate = append(identity.Certificate, certificate.Raw)
	}
	return []tls.Certificate{identity}, nil
}
