package keys

import (
	"bytes"
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/rsa"
	"crypto/x509"
	"fmt"
	"slices"
	"strings"
	"time"

	"sigpost/internal/text/phrase"
	"sigpost/internal/text/printable"
)

// Bundle is all that one value holds. It is shared, and what it returns must
// not be changed.
type Bundle struct {
	// Behind a pointer, fmt cannot reach the keys.
	*contents
}

type contents struct {
	private      []named[crypto.Signer]
	public       []named[crypto.PublicKey]
	certificates []named[*x509.Certificate]
}

// named carries a keystore's alias, a friendly name or a JWK's kid.
type named[T any] struct {
	name string
	item T
}

// HasPrivate reports whether there is a private key.
func (b *Bundle) HasPrivate() bool { return len(b.private) > 0 }

// Private returns the one private key: *rsa.PrivateKey, *ecdsa.PrivateKey or ed25519.PrivateKey.
func (b *Bundle) Private() (crypto.Signer, error) {
	switch {
	case len(b.private) == 1:
		return b.private[0].item, nil
	case len(b.private) > 1:
		return nil, failf(Ambiguous, "it holds %d private keys%s; export the one that you need, "+
			"as with `keytool -importkeystore -srcalias NAME`", len(b.private), listNames(b.private))
	case len(b.certificates) > 0:
		return nil, failf(NotPrivate, "it is a certificate, which holds only a public key, and the private key is needed")
	}
	return nil, failf(NotPrivate, "it is a public key, and the private key is needed")
}

// Public returns the public half of the private key, or else the public key or
// that of the certificate.
func (b *Bundle) Public() (crypto.PublicKey, error) {
	switch {
	case b.HasPrivate():
		key, err := b.Private()
		if err != nil {
			return nil, err
		}
		return key.Public(), nil
	case len(b.public) == 1:
		return b.public[0].item, nil
	case len(b.public) > 1:
		return nil, failf(Ambiguous, "it holds %d public keys%s; give only the one that is needed", len(b.public), listNames(b.public))
	}
	return b.endOfChain().PublicKey, nil
}

// PublicKeys returns every key that a signature may be checked with: each key of
// a JWK set, or else the one that [Bundle.Public] gives.
func (b *Bundle) PublicKeys() []crypto.PublicKey {
	var all []crypto.PublicKey
	for _, key := range b.private {
		all = append(all, key.item.Public())
	}
	for _, key := range b.public {
		all = append(all, key.item)
	}
	if len(all) == 0 {
		all = append(all, b.endOfChain().PublicKey)
	}
	return all
}

// Certificate returns the key's own certificate, wherever it stands in the file.
// With no key, it is the first that issued none of the others.
func (b *Bundle) Certificate() (*x509.Certificate, error) {
	if len(b.certificates) == 0 {
		return nil, failf(NoCertificate, "it holds a key but no certificate")
	}
	key, err := b.Public()
	if err != nil {
		return nil, err
	}
	return b.CertificateFor(key)
}

// CertificateFor returns the certificate of a key, which may be from another
// bundle. Of a renewed one it returns the latest.
func (b *Bundle) CertificateFor(key crypto.PublicKey) (*x509.Certificate, error) {
	if len(b.certificates) == 0 {
		return nil, failf(NoCertificate, "it holds a key but no certificate")
	}
	var latest *x509.Certificate
	for _, certificate := range b.Certificates() {
		if Same(key, certificate.PublicKey) && (latest == nil || certificate.NotAfter.After(latest.NotAfter)) {
			latest = certificate
		}
	}
	if latest == nil {
		return nil, failf(Mismatch, "the key does not match the certificate for %s; give the pair that was issued together", Subject(b.endOfChain()))
	}
	return latest, nil
}

// Certificates returns every certificate, in the file's order.
func (b *Bundle) Certificates() []*x509.Certificate {
	all := make([]*x509.Certificate, len(b.certificates))
	for i, certificate := range b.certificates {
		all[i] = certificate.item
	}
	return all
}

// Named finds a certificate by its common name, its alias, or a cn= in its
// friendly name, ignoring case.
func (b *Bundle) Named(name string) (certificate *x509.Certificate, found bool) {
	name = strings.ToLower(name)
	for _, c := range b.certificates {
		alias := strings.ToLower(c.name)
		names := append(strings.Split(strings.ReplaceAll(alias, ", ", ","), ","), "cn="+strings.ToLower(c.item.Subject.CommonName))
		if name != "" && (alias == name || slices.Contains(names, "cn="+name)) {
			return c.item, true
		}
	}
	return nil, false
}

// Chain returns leaf and then its issuers in order. Certificates that are no part
// of its chain are left out.
func (b *Bundle) Chain(leaf *x509.Certificate) []*x509.Certificate {
	chain := []*x509.Certificate{leaf}
	rest := slices.DeleteFunc(b.Certificates(), leaf.Equal)
	for {
		last := chain[len(chain)-1]
		i := slices.IndexFunc(rest, func(c *x509.Certificate) bool { return issued(c, last) })
		if i < 0 {
			return chain
		}
		chain = append(chain, rest[i])
		rest = slices.Delete(rest, i, i+1)
	}
}

func (b *Bundle) endOfChain() *x509.Certificate {
	all := b.Certificates()
	for _, candidate := range all {
		if !slices.ContainsFunc(all, func(other *x509.Certificate) bool { return issued(candidate, other) }) {
			return candidate
		}
	}
	return all[0]
}

func issued(issuer, c *x509.Certificate) bool {
	return bytes.Equal(issuer.RawSubject, c.RawIssuer) && !bytes.Equal(c.RawSubject, c.RawIssuer)
}

// String describes the bundle in one printable line, and gives nothing away.
func (b *Bundle) String() string {
	key, err := b.Public()
	if err != nil {
		return phrase.Count(len(b.private)+len(b.public), "key")
	}
	certificate, _ := b.Certificate() // a key alone is described alone
	what := " public key"
	switch {
	case b.HasPrivate():
		what = " private key"
	case certificate != nil:
		what = " certificate"
	}
	if certificate != nil {
		what += " for " + Subject(certificate) + ", until " + certificate.NotAfter.Format(time.DateOnly)
	}
	return Algorithm(key) + what
}

// Algorithm names a public key's type and size, such as RSA-2048 or EC P-256.
func Algorithm(key crypto.PublicKey) string {
	switch key := key.(type) {
	case *rsa.PublicKey:
		return fmt.Sprintf("RSA-%d", key.N.BitLen())
	case *ecdsa.PublicKey:
		return "EC " + key.Curve.Params().Name
	case ed25519.PublicKey:
		return "Ed25519"
	}
	return "unknown"
}

// Same reports whether two public keys are one.
func Same(a, b crypto.PublicKey) bool {
	key, ok := a.(interface{ Equal(crypto.PublicKey) bool })
	return ok && key.Equal(b)
}

// Subject names a certificate's holder in printable text.
func Subject(certificate *x509.Certificate) string {
	name := certificate.Subject.CommonName
	if name == "" {
		name = certificate.Subject.String()
	}
	return printable.Line(phrase.Clip(name, 80))
}

// CheckDates returns an error if the certificate is not valid at a time.
func CheckDates(certificate *x509.Certificate, now time.Time) error {
	switch {
	case now.After(certificate.NotAfter):
		return failf(Expired, "the certificate for %s expired on %s; get a new one",
			Subject(certificate), certificate.NotAfter.Format(time.DateOnly))
	case now.Before(certificate.NotBefore):
		return failf(Expired, "the certificate for %s is not valid until %s; check this computer's clock",
			Subject(certificate), certificate.NotBefore.Format(time.RFC3339))
	}
	return nil
}

func listNames[T any](items []named[T]) string {
	var names []string
	for _, item := range items {
		if item.name != "" {
			names = append(names, item.name)
		}
	}
	if len(names) == 0 {
		return ""
	}
	return " (" + printable.Line(phrase.Clip(strings.Join(names, ", "), 120)) + ")"
}
