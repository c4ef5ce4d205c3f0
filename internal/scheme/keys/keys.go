// Package keys loads keys and certificates as people get them, for signing and
// for TLS alike: PEM (PKCS#1, PKCS#8, SEC1, encrypted or not), JWK, and DER,
// PKCS#12 or JKS, each as it is on disk or in Base64.
//
// [Load] tells the form from the content and gives a [Bundle], which is then
// asked for what the caller needs. Every failure is an [*Error], whose message
// holds nothing of a key or a password.
package keys

import (
	"bytes"
	"encoding/base64"
	"errors"
	"strings"
	"sync"

	"sigpost/internal/text/textfile"
)

// MaxSize is the largest key file, or value, that is read.
const MaxSize = 1 << 20

// maxCached bounds the cache, which a password fills as it is typed.
const maxCached = 64

type source struct{ value, password string }

type outcome struct {
	bundle *Bundle
	err    error
}

var cache struct {
	sync.Mutex
	outcomes map[source]outcome
}

// Load reads a key's value, or a key file's bytes. The outcome is cached, because
// opening a protected file is slow by design; see [Cached].
func Load(value, password string) (*Bundle, error) {
	from := source{value, password}
	if known, found := cached(from); found {
		return known.bundle, known.err
	}
	bundle, err := load(value, password)
	cache.Lock()
	defer cache.Unlock()
	if cache.outcomes == nil || len(cache.outcomes) >= maxCached {
		cache.outcomes = map[source]outcome{}
	}
	cache.outcomes[from] = outcome{bundle, err}
	return bundle, err
}

// Cached reports whether [Load] would answer at once.
func Cached(value, password string) bool {
	_, found := cached(source{value, password})
	return found
}

func cached(from source) (outcome, bool) {
	cache.Lock()
	defer cache.Unlock()
	known, found := cache.outcomes[from]
	return known, found
}

// FromFile turns a key file into a variable's value: PEM and JWK as text, and a
// binary file as Base64. It refuses what is no key, but needs no password.
func FromFile(content []byte) (string, error) {
	if _, err := Load(string(content), ""); err != nil && !IsPasswordError(err) {
		return "", err
	}
	if isBinary(content) {
		return base64.StdEncoding.EncodeToString(content), nil
	}
	text, err := textfile.Decode(content)
	return strings.TrimSpace(string(text)), err
}

// IsPasswordError reports whether the right password would cure err.
func IsPasswordError(err error) bool {
	failure, ok := errors.AsType[*Error](err)
	return ok && (failure.Kind == NeedsPassword || failure.Kind == WrongPassword)
}

func load(value, password string) (*Bundle, error) {
	if len(value) > MaxSize {
		return nil, failf(Unreadable, "it is over %d MiB, which is too large for a key or a certificate", MaxSize>>20)
	}
	l := loader{password: password}
	if err := l.read([]byte(value), true); err != nil {
		return nil, err
	}
	if len(l.private)+len(l.public)+len(l.certificates) == 0 {
		return nil, failf(Unreadable, "it holds no key or certificate")
	}
	return &Bundle{&l.contents}, nil
}

// loader collects what one value holds.
type loader struct {
	contents
	password string
	// passwordIsNull is set for a PKCS#12 file whose empty password lacks its terminator.
	passwordIsNull bool
	// iterations counts the work that the file has asked for so far.
	iterations int
}

func (l *loader) read(data []byte, mayBeBase64 bool) error {
	if isBinary(data) {
		return l.readBinary(data)
	}
	decoded, err := textfile.Decode(data)
	if err != nil {
		return notAKey()
	}
	text := strings.Trim(string(decoded), " \t\r\n\"'")
	switch {
	case text == "":
		return failf(Unreadable, "it is empty")
	case strings.HasPrefix(text, "{"):
		return l.readJWK(text)
	case strings.Contains(text, pemBegin):
		return l.readPEM(text)
	case strings.HasPrefix(text, "ssh-"), strings.HasPrefix(text, "ecdsa-sha2-"), strings.HasPrefix(text, "PuTTY-"):
		return sshKey()
	case looksLikePath(text):
		return failf(Unreadable, "it is a file's name, and the key itself is needed; give it with `sigpost secret set NAME --file FILE`")
	}
	inner, ok := decodeBase64(text)
	if !ok || !mayBeBase64 {
		return notAKey()
	}
	return l.read(inner, false)
}

func (l *loader) readBinary(data []byte) error {
	switch {
	case bytes.HasPrefix(data, []byte(jksMagic)):
		return l.readJKS(data)
	case bytes.HasPrefix(data, []byte(jceksMagic)):
		return failf(Unsupported, "it is a JCEKS keystore; convert it with `keytool -importkeystore -deststoretype pkcs12`")
	}
	return l.readDER(data)
}

// isBinary knows ASN.1 by its opening SEQUENCE, whose tag is the digit 0 in text.
func isBinary(data []byte) bool {
	if bytes.HasPrefix(data, []byte(jksMagic)) || bytes.HasPrefix(data, []byte(jceksMagic)) {
		return true
	}
	return len(data) > 4 && data[0] == tagSequence|constructed && (data[1] >= 0x80 || data[2] < '\t' || data[4] < '\t')
}

func looksLikePath(text string) bool {
	dot := strings.LastIndexByte(text, '.')
	return dot >= 0 && len(text)-dot <= len(".keystore") && len(text) < 512 && !strings.Contains(text, "\n")
}

// decodeBase64 takes either alphabet, and the line breaks that an environment
// variable spells as \n.
func decodeBase64(text string) ([]byte, bool) {
	plain := strings.NewReplacer(`\r`, "", `\n`, "", `\/`, "/", "-", "+", "_", "/", "=", "").Replace(text)
	data, err := base64.RawStdEncoding.DecodeString(strings.Join(strings.Fields(plain), ""))
	return data, err == nil && len(data) > 0
}
