package funcs

import (
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"encoding/pem"
	"fmt"
	"strings"

	"sigpost/internal/scheme/keys"
	"sigpost/internal/secret/taint"
)

// AbsentError says that a key's value lacks what was asked of it.
type AbsentError struct {
	// Lack completes a sentence about the key, as in "holds no certificate".
	Lack string
}

func (e *AbsentError) Error() string { return "it " + e.Lack }

func keyFuncs() []*Func {
	subject := func(c *x509.Certificate, args []taint.Text) (string, error) {
		return distinguishedName(c.RawSubject, optional(args, 0))
	}
	issuer := func(c *x509.Certificate, args []taint.Text) (string, error) {
		return distinguishedName(c.RawIssuer, optional(args, 0))
	}
	serial := func(c *x509.Certificate, _ []taint.Text) (string, error) { return string(c.SerialNumber.Bytes()), nil }
	whole := func(c *x509.Certificate, _ []taint.Text) (string, error) { return string(c.Raw), nil }
	return []*Func{
		keyReader("certificate", "the certificate named", namedCertificate).taking(1, 1),
		certificateReader("cert_subject", "the certificate's subject", subject).taking(0, 1),
		certificateReader("cert_issuer", "the certificate's issuer", issuer).taking(0, 1),
		certificateReader("cert_serial", "the certificate's serial number", serial).with(Binary),
		certificateReader("cert_der", "the certificate as DER", whole).with(Binary),
		keyReader("public_der", "the public key as DER", publicDER).with(Binary),
		keyReader("key_type", "the key's type", keyType),
	}
}

func keyReader(name, does string, read func(*keys.Bundle, []taint.Text) (string, error)) *Func {
	f := define(name, KeyReading, does, needsKey).with(CanFail | EndsTaint | Extracts)
	f.ReadKey = func(key *keys.Bundle, args []taint.Text) (taint.Text, error) {
		text, err := read(key, args)
		return taint.Plain(text), err
	}
	return f
}

func certificateReader(name, does string, read func(*x509.Certificate, []taint.Text) (string, error)) *Func {
	return keyReader(name, does, func(key *keys.Bundle, args []taint.Text) (string, error) {
		if len(key.Certificates()) == 0 {
			return "", &AbsentError{"holds no certificate"}
		}
		certificate, err := key.Certificate()
		if err != nil {
			return "", err
		}
		return read(certificate, args)
	})
}

func namedCertificate(key *keys.Bundle, args []taint.Text) (string, error) {
	certificate, found := key.Named(args[0].Reveal())
	if !found {
		return "", &AbsentError{fmt.Sprintf("holds no certificate named %s", args[0])}
	}
	return string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate.Raw})), nil
}

func publicDER(key *keys.Bundle, _ []taint.Text) (string, error) {
	public, err := key.Public()
	if err != nil {
		return "", err
	}
	der, err := x509.MarshalPKIXPublicKey(public)
	return string(der), err
}

func keyType(key *keys.Bundle, _ []taint.Text) (string, error) {
	public, err := key.Public()
	return keys.Algorithm(public), err
}

// distinguishedName gives one attribute, or the whole name as RFC 2253 writes it.
func distinguishedName(raw []byte, attribute string) (string, error) {
	var name pkix.RDNSequence
	if _, err := asn1.Unmarshal(raw, &name); err != nil {
		return "", &AbsentError{"has a certificate whose names cannot be read"}
	}
	if attribute == "" {
		return name.String(), nil
	}
	oid := attributeOID(attribute)
	for _, set := range name {
		for _, pair := range set {
			if pair.Type.String() == oid {
				return fmt.Sprint(pair.Value), nil
			}
		}
	}
	return "", &AbsentError{"has a certificate with no " + attribute + " in its name"}
}

// attributeOID takes an attribute's usual name, or its OID.
func attributeOID(attribute string) string {
	oid, known := map[string]string{
		"cn":                     "2.5.4.3",
		"serialnumber":           "2.5.4.5",
		"c":                      "2.5.4.6",
		"l":                      "2.5.4.7",
		"st":                     "2.5.4.8",
		"o":                      "2.5.4.10",
		"ou":                     "2.5.4.11",
		"organizationidentifier": "2.5.4.97",
		"uid":                    "0.9.2342.19200300.100.1.1",
	}[strings.ToLower(attribute)]
	if !known {
		return attribute
	}
	return oid
}
