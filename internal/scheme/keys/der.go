package keys

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/rsa"
	"crypto/x509"
	"strings"

	"sigpost/internal/text/printable"
)

const (
	// maxRSABits keeps a made-up key from taking minutes to check.
	maxRSABits = 8192
	// minRSABits is the least that Go's crypto/rsa works with.
	minRSABits = 1024
	maxItems   = 1000
)

const oidSignedData = "1.2.840.113549.1.7.2"

// readDER tells the structures apart by their first members.
func (l *loader) readDER(der []byte) error {
	root := parseBER(der)
	first := root.at(0)
	second := root.at(1)
	switch {
	case first == nil || second == nil:
		return damaged("a key or a certificate")
	case first.oid() == oidSignedData:
		return l.addCertificates(second.at(0).at(3))
	case first.is(tagInteger) && second.at(0).oid() == oidData:
		return l.readPKCS12(root)
	case first.is(tagInteger) && len(root.children) > 2, first.is(tagInteger) && second.is(tagOctets):
		return l.addPrivate("", root.raw)
	case second.is(tagOctets):
		return l.addShrouded("", root)
	case len(root.children) == 3:
		return l.addCertificate("", root.raw)
	}
	return l.addPublic(root.raw)
}

func (l *loader) addPrivate(name string, der []byte) error {
	if len(der) > maxRSABits*2/3 { // an RSA key takes about 4.5 times its modulus
		return unusableKey()
	}
	var parsed crypto.PrivateKey
	var err error
	switch second := parseBER(der).at(1); {
	case second.is(tagInteger):
		parsed, err = x509.ParsePKCS1PrivateKey(der)
	case second.is(tagOctets):
		parsed, err = x509.ParseECPrivateKey(der)
	default:
		parsed, err = x509.ParsePKCS8PrivateKey(der)
	}
	if err != nil {
		return keyError(err, "a private key")
	}
	key, signs := parsed.(crypto.Signer)
	if !signs {
		return unusableKey()
	}
	return l.keepPrivate(name, key)
}

func (l *loader) keepPrivate(name string, key crypto.Signer) error {
	for _, known := range l.private {
		if Same(known.item.Public(), key.Public()) {
			return nil
		}
	}
	l.private = append(l.private, named[crypto.Signer]{name, key})
	return l.check(key.Public())
}

// addShrouded opens an EncryptedPrivateKeyInfo.
func (l *loader) addShrouded(name string, info *element) error {
	der, err := l.decrypt(info.at(0), info.at(1).octets())
	if err != nil {
		return err
	}
	return l.addPrivate(name, der)
}

func (l *loader) addPublic(der []byte) error {
	var key crypto.PublicKey
	var err error
	if parseBER(der).at(0).is(tagInteger) {
		key, err = x509.ParsePKCS1PublicKey(der)
	} else {
		key, err = x509.ParsePKIXPublicKey(der)
	}
	if err != nil {
		return keyError(err, "a public key")
	}
	l.public = append(l.public, named[crypto.PublicKey]{item: key})
	return l.check(key)
}

func (l *loader) addCertificates(set *element) error {
	for _, certificate := range set.all() {
		if err := l.addCertificate("", certificate.raw); err != nil {
			return err
		}
	}
	return nil
}

func (l *loader) addCertificate(name string, der []byte) error {
	certificate, err := x509.ParseCertificate(der)
	if err != nil {
		cause := printable.Line(strings.TrimPrefix(err.Error(), "x509: "))
		return failf(Unreadable, "it holds a certificate that cannot be read (%.100s)", cause)
	}
	l.certificates = append(l.certificates, named[*x509.Certificate]{name, certificate})
	return l.checkCount()
}

func (l *loader) checkCount() error {
	if len(l.private)+len(l.public)+len(l.certificates) > maxItems {
		return failf(Unsupported, "it holds more than %d keys and certificates", maxItems)
	}
	return nil
}

func (l *loader) check(key crypto.PublicKey) error {
	switch key := key.(type) {
	case *rsa.PublicKey:
		if key.N.BitLen() < minRSABits || key.N.BitLen() > maxRSABits {
			return unusableKey()
		}
	case *ecdsa.PublicKey, ed25519.PublicKey:
	default:
		return unusableKey()
	}
	return l.checkCount()
}

func keyError(err error, what string) error {
	if text := err.Error(); strings.Contains(text, "unknown") || strings.Contains(text, "unsupported") {
		return unusableKey()
	}
	return damaged(what)
}

func unusableKey() error {
	return failf(Unsupported, "it is a kind of key that sigpost cannot use; it takes RSA of %d to %d bits, "+
		"EC on the NIST curves such as P-256, and Ed25519", minRSABits, maxRSABits)
}
