package keys

import (
	"bytes"
	"strings"

	"github.com/pavlo-v-chernykh/keystore-go/v4"
)

const (
	jksMagic   = "\xfe\xed\xfe\xed"
	jceksMagic = "\xce\xce\xce\xce"
)

func (l *loader) readJKS(data []byte) error {
	password, fits := latin1(l.password)
	if !fits {
		return failf(Unsupported, "a JKS password can hold only Latin-1 letters here; "+
			"convert the file with `keytool -importkeystore -deststoretype pkcs12`")
	}
	store := keystore.New(keystore.WithOrderedAliases(), keystore.WithCaseExactAliases())
	if err := store.Load(bytes.NewReader(data), password); err != nil {
		if strings.Contains(err.Error(), "invalid digest") {
			return l.wrongPassword()
		}
		return damaged("a Java keystore")
	}
	for _, alias := range store.Aliases() {
		if err := l.readJKSEntry(store, alias, password); err != nil {
			return err
		}
	}
	return nil
}

func (l *loader) readJKSEntry(store keystore.KeyStore, alias string, password []byte) error {
	if trusted, err := store.GetTrustedCertificateEntry(alias); err == nil {
		return l.addCertificate(alias, trusted.Certificate.Content)
	}
	entry, err := store.GetPrivateKeyEntry(alias, password)
	if err != nil {
		return failf(Unsupported, "the password opens the keystore but not its key %.40q; "+
			"give both the same password with `keytool -keypasswd`", alias)
	}
	if err := l.addPrivate(alias, entry.PrivateKey); err != nil {
		return err
	}
	for _, certificate := range entry.CertificateChain {
		if err := l.addCertificate(alias, certificate.Content); err != nil {
			return err
		}
		alias = "" // it names the first alone
	}
	return nil
}

// latin1 gives the password as the library wants it, which widens each byte to a Java char.
func latin1(text string) (narrow []byte, fits bool) {
	for _, r := range text {
		if r > 0xff {
			return nil, false
		}
		narrow = append(narrow, byte(r))
	}
	return narrow, true
}
