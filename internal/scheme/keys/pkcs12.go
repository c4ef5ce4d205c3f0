package keys

import (
	"crypto/hmac"
	"encoding/binary"
	"unicode/utf16"
)

const (
	oidData          = "1.2.840.113549.1.7.1"
	oidEncryptedData = "1.2.840.113549.1.7.6"
	oidKeyBag        = "1.2.840.113549.1.12.10.1.1"
	oidShroudedBag   = "1.2.840.113549.1.12.10.1.2"
	oidCertBag       = "1.2.840.113549.1.12.10.1.3"
	oidFriendlyName  = "1.2.840.113549.1.9.20"
	oidPBMAC1        = "1.2.840.113549.1.5.14"
)

const aPKCS12File = "a PKCS#12 file"

// readPKCS12 reads the container itself, because go-pkcs12 refuses BER and a
// SHA-384 MAC, and drops the names by which Cybersource's certificates are found.
func (l *loader) readPKCS12(pfx *element) error {
	content := pfx.at(1).at(1).at(0).octets()
	if mac := pfx.at(2); mac != nil {
		if err := l.checkMAC(mac, content); err != nil {
			return err
		}
	}
	safes := parseBER(content)
	if safes == nil {
		return damaged(aPKCS12File)
	}
	for _, safe := range safes.all() {
		if err := l.readSafe(safe); err != nil {
			return err
		}
	}
	return nil
}

func (l *loader) checkMAC(mac *element, content []byte) error {
	want := mac.at(0).at(1).octets()
	got, err := l.computeMAC(mac, content)
	if err == nil && !hmac.Equal(got, want) && l.password == "" {
		l.passwordIsNull = true // as Windows writes an empty password
		got, err = l.computeMAC(mac, content)
	}
	if err == nil && !hmac.Equal(got, want) {
		return l.wrongPassword()
	}
	return err
}

func (l *loader) computeMAC(mac *element, content []byte) ([]byte, error) {
	algorithm := mac.at(0).at(0)
	if algorithm.at(0).oid() == oidPBMAC1 {
		return l.computePBMAC1(algorithm.at(1), content)
	}
	newHash := hashFor(algorithm.at(0).oid())
	if newHash == nil {
		return nil, unknownAlgorithm(algorithm.at(0).oid())
	}
	iterations := 1
	if mac.at(2) != nil {
		iterations = mac.at(2).integer()
	}
	if err := l.spend(iterations); err != nil {
		return nil, err
	}
	return l.derivation(newHash, mac.at(1).octets(), iterations).mac(content), nil
}

func (d derivation) mac(content []byte) []byte {
	h := hmac.New(d.newHash, d.derive(forMAC, d.newHash().Size()))
	h.Write(content)
	return h.Sum(nil)
}

// computePBMAC1 follows RFC 9579.
func (l *loader) computePBMAC1(parameters *element, content []byte) ([]byte, error) {
	kdf := parameters.at(0)
	oid := parameters.at(1).at(0).oid()
	newHash := hashFor(oid)
	if newHash == nil {
		return nil, unknownAlgorithm(oid)
	}
	size := kdf.at(1).at(2).integer()
	if size < 1 || size > newHash().BlockSize() {
		return nil, damaged(aPKCS12File)
	}
	key, err := l.pbkdf2Key(kdf, size)
	if err != nil {
		return nil, err
	}
	h := hmac.New(newHash, key)
	h.Write(content)
	return h.Sum(nil), nil
}

func (l *loader) readSafe(safe *element) error {
	body := safe.at(1).at(0)
	switch safe.at(0).oid() {
	case oidData:
		return l.readBags(body.octets())
	case oidEncryptedData:
		algorithm := body.at(1).at(1)
		sealed := body.at(1).at(2).octets()
		if algorithm.at(0).oid() == oidRC2 {
			return l.readRC2Certificates(algorithm.at(1), sealed)
		}
		bags, err := l.decrypt(algorithm, sealed)
		if err != nil {
			return err
		}
		return l.readBags(bags)
	}
	return unknownAlgorithm(safe.at(0).oid())
}

func (l *loader) readBags(content []byte) error {
	bags := parseBER(content)
	if bags == nil {
		return damaged(aPKCS12File)
	}
	for _, bag := range bags.all() {
		if err := l.readBag(bag); err != nil {
			return err
		}
	}
	return nil
}

// readBag passes over what is neither a key nor a certificate.
func (l *loader) readBag(bag *element) error {
	name := friendlyName(bag.at(2))
	value := bag.at(1).at(0)
	if value == nil {
		return damaged(aPKCS12File)
	}
	switch bag.at(0).oid() {
	case oidKeyBag:
		return l.addPrivate(name, value.raw)
	case oidShroudedBag:
		return l.addShrouded(name, value)
	case oidCertBag:
		return l.addCertificate(name, value.at(1).at(0).octets())
	}
	return nil
}

func friendlyName(attributes *element) string {
	var units []uint16
	for _, attribute := range attributes.all() {
		if attribute.at(0).oid() != oidFriendlyName {
			continue
		}
		for name := attribute.at(1).at(0).octets(); len(name) >= 2; name = name[2:] {
			units = append(units, binary.BigEndian.Uint16(name))
		}
	}
	return string(utf16.Decode(units))
}
