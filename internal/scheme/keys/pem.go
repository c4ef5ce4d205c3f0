package keys

import (
	"crypto/x509"
	"encoding/pem"
	"strings"
)

const (
	pemDashes = "-----"
	pemBegin  = pemDashes + "BEGIN "
	pemEnd    = pemDashes + "END "
)

// readPEM is more lenient than encoding/pem, because a key that went through a
// web form or an environment variable has lost its line breaks. It goes by a
// block's content and not by its label, which people put on by hand.
func (l *loader) readPEM(text string) error {
	for _, block := range strings.Split(text, pemBegin)[1:] {
		label, rest, _ := strings.Cut(block, pemDashes)
		body, _, whole := strings.Cut(rest, pemEnd)
		if !whole {
			return damaged("a PEM block")
		}
		if err := l.readBlock(label, body); err != nil {
			return err
		}
	}
	return nil
}

func (l *loader) readBlock(label, body string) error {
	switch {
	case strings.HasSuffix(label, "PARAMETERS"), strings.HasSuffix(label, "CRL"):
		return nil
	case strings.HasSuffix(label, "CERTIFICATE REQUEST"):
		return failf(Unreadable, "it is a certificate request; give the key that it was made from, or the certificate that was issued for it")
	case strings.HasPrefix(label, "OPENSSH"):
		return sshKey()
	case strings.HasPrefix(label, "PGP"):
		return failf(Unsupported, "it is a PGP key, which no scheme uses")
	}
	if _, rest, encrypted := strings.Cut(body, "DEK-Info:"); encrypted {
		return l.readOldEncrypted(rest)
	}
	der, ok := decodeBase64(body)
	if !ok {
		return damaged("a PEM block")
	}
	return l.readDER(der)
}

// readOldEncrypted opens OpenSSL's traditional form, from just after "DEK-Info:".
func (l *loader) readOldEncrypted(text string) error {
	fields := strings.Fields(strings.NewReplacer(`\r`, " ", `\n`, " ").Replace(text))
	if len(fields) < 2 {
		return damaged("a PEM block")
	}
	sealed, ok := decodeBase64(strings.Join(fields[1:], ""))
	if !ok {
		return damaged("a PEM block")
	}
	block := &pem.Block{Headers: map[string]string{"DEK-Info": fields[0]}, Bytes: sealed}
	der, err := x509.DecryptPEMBlock(block, []byte(l.password)) //nolint:staticcheck // users have such files, and this only reads them
	if err != nil && strings.Contains(err.Error(), "unknown encryption mode") {
		return failf(Unsupported, "it is encrypted with a cipher that sigpost does not know; convert it with `openssl pkcs8 -topk8`")
	}
	if err != nil || parseBER(der) == nil {
		return l.wrongPassword()
	}
	return l.addPrivate("", der)
}
