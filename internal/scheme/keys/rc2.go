package keys

import (
	"crypto/ed25519"
	"crypto/sha1"
	"crypto/x509"
	"encoding/asn1"
	"strconv"
	"strings"

	"golang.org/x/crypto/cryptobyte"
	tags "golang.org/x/crypto/cryptobyte/asn1"
	"software.sslmate.com/src/go-pkcs12"
)

// oidRC2 is 40-bit RC2, with which OpenSSL 1, Java 8 and BouncyCastle protect certificates.
const oidRC2 = "1.2.840.113549.1.12.1.6"

// readRC2Certificates borrows the RC2 of go-pkcs12, which only reads whole files.
// So the certificates are put in a file of the one shape that it is sure to take,
// beside a key that means nothing.
func (l *loader) readRC2Certificates(parameters *element, sealed []byte) error {
	iterations := parameters.at(1).integer()
	if err := l.spend(iterations); err != nil {
		return err
	}
	filler, err := x509.MarshalPKCS8PrivateKey(ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize)))
	if err != nil {
		return err
	}
	algorithm := sequence(objectID(oidRC2), sequence(octetString(parameters.at(0).octets()), number(iterations)))
	encrypted := sequence(objectID(oidData), algorithm, tagged(tags.Tag(0).ContextSpecific(), sealed))
	content := sequence(
		wrapped(oidEncryptedData, sequence(number(0), encrypted)),
		wrapped(oidData, octetString(sequence(wrapped(oidKeyBag, filler)))),
	)
	salt := []byte("any salt")
	digest := sequence(sequence(objectID("1.3.14.3.2.26")), octetString(l.derivation(sha1.New, salt, 1).mac(content)))
	file := sequence(number(3), wrapped(oidData, octetString(content)), sequence(digest, octetString(salt), number(1)))

	_, first, rest, err := pkcs12.DecodeChain(file, l.password)
	if err != nil {
		return damaged(aPKCS12File)
	}
	for _, certificate := range append([]*x509.Certificate{first}, rest...) {
		if err := l.addCertificate("", certificate.Raw); err != nil {
			return err
		}
	}
	return nil
}

func tagged(tag tags.Tag, members ...[]byte) []byte {
	var b cryptobyte.Builder
	b.AddASN1(tag, func(b *cryptobyte.Builder) {
		for _, member := range members {
			b.AddBytes(member)
		}
	})
	return b.BytesOrPanic() // only a fixed-size builder fails
}

func sequence(members ...[]byte) []byte { return tagged(tags.SEQUENCE, members...) }

func octetString(content []byte) []byte { return tagged(tags.OCTET_STRING, content) }

// wrapped is a value under the identifier of its type.
func wrapped(oid string, value []byte) []byte {
	return sequence(objectID(oid), tagged(tags.Tag(0).ContextSpecific().Constructed(), value))
}

func number(n int) []byte {
	der, _ := asn1.Marshal(n) // every int has an encoding
	return der
}

// objectID encodes one of this package's constants.
func objectID(dotted string) []byte {
	var id asn1.ObjectIdentifier
	for arc := range strings.SplitSeq(dotted, ".") {
		n, _ := strconv.Atoi(arc)
		id = append(id, n)
	}
	der, _ := asn1.Marshal(id)
	return der
}
