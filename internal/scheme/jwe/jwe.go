// Package jwe makes and opens compact JSON Web Encryption tokens (RFC 7516).
//
// It puts together the ciphers of the standard library and of go-jose, because
// go-jose's own parser refuses what Mastercard's SDK sends: a 16-byte GCM IV, and
// a slash in Base64url. The caller fixes the algorithms; a token never chooses.
package jwe

import (
	"crypto"
	"crypto/rand"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/text/jsondoc"
)

// ErrUndecryptable is all that is said of a failure, so as to tell a sender nothing.
var ErrUndecryptable = errors.New("it was encrypted for another key, or changed on the way")

// KeyError says that a key does not suit the algorithm. Its message is a clause about "it".
type KeyError struct{ message string }

func (e *KeyError) Error() string { return e.message }

// Key holds the one of its fields that the algorithm and the direction call for.
type Key struct {
	Public  crypto.PublicKey
	Private crypto.PrivateKey
	Shared  []byte
}

// Encrypt returns a token and its protected header. extra is a JSON object of
// the header's members besides alg and enc.
func Encrypt(plaintext, alg, enc, extra string, key Key) (token, header string, err error) {
	if err := Check(alg, enc); err != nil {
		return "", "", err
	}
	wrapped, err := wrapKey(alg, contentKeySize(enc), key)
	if err != nil {
		return "", "", err
	}
	members := []string{`"alg":` + jsondoc.Quote(alg), `"enc":` + jsondoc.Quote(enc)}
	if inner := strings.TrimSuffix(strings.TrimPrefix(extra, "{"), "}"); inner != "" {
		members = append(members, inner)
	}
	if wrapped.iv != nil {
		members = append(members, `"iv":"`+encode(wrapped.iv)+`"`, `"tag":"`+encode(wrapped.tag)+`"`)
	}
	header = "{" + strings.Join(members, ",") + "}"
	protected := encode([]byte(header))

	iv := random(ivSize(enc))
	aead, err := contentCipher(enc, wrapped.contentKey, len(iv))
	if err != nil {
		return "", "", err
	}
	sealed := aead.Seal(nil, iv, []byte(plaintext), []byte(protected))
	cut := len(sealed) - tagSize(enc)
	segments := []string{protected, encode(wrapped.encrypted), encode(iv), encode(sealed[:cut]), encode(sealed[cut:])}
	return strings.Join(segments, "."), header, nil
}

// Resembles reports whether text is a token, or a damaged one.
func Resembles(text string) bool {
	dots := strings.Count(text, ".")
	return !strings.ContainsAny(text, " \n\"<&") && (dots >= 3 && strings.HasPrefix(text, "ey") || dots == 4 && len(text) > 80)
}

// Decrypt opens a token that uses alg and one of encs. The header is returned
// whenever it could be read. An error's message is a clause about "it".
func Decrypt(token, alg string, encs []string, key Key) (plaintext, header string, err error) {
	texts := strings.SplitN(token, ".", 6)
	if len(texts) != 5 {
		return "", "", errors.New("it is not a JWE, which has five parts joined by dots")
	}
	var segments [5][]byte
	for i, text := range texts {
		segments[i], err = decode(text)
		if err != nil {
			return "", "", fmt.Errorf("part %d of its five is not Base64url", i+1)
		}
	}
	header = string(segments[0])
	fields, err := readHeader(header, alg, encs)
	if err != nil {
		return "", header, err
	}
	enc := fields.Member("enc").Text()
	contentKey, err := unwrapKey(alg, contentKeySize(enc), segments[1], fields, key)
	if err != nil {
		return "", header, err
	}
	iv := segments[2]
	if len(iv) != ivSize(enc) && len(iv) != longIV || len(segments[4]) != tagSize(enc) {
		return "", header, ErrUndecryptable
	}
	aead, err := contentCipher(enc, contentKey, len(iv))
	if err != nil {
		return "", header, err
	}
	opened, err := aead.Open(nil, iv, slices.Concat(segments[3], segments[4]), []byte(texts[0]))
	if err != nil {
		return "", header, ErrUndecryptable
	}
	return string(opened), header, nil
}

func readHeader(header, alg string, encs []string) (*jsondoc.Value, error) {
	fields, err := jsondoc.Parse(header)
	if err != nil || fields.Kind() != jsondoc.Object {
		return nil, errors.New("its header is not a JSON object")
	}
	if got := textOf(fields, "alg"); got != alg {
		return nil, fmt.Errorf("its alg is %.40q, and the scheme calls for %s", got, alg)
	}
	enc := textOf(fields, "enc")
	if !slices.Contains(encs, enc) {
		return nil, fmt.Errorf("its enc is %.40q, and the scheme calls for %s", enc, strings.Join(encs, " or "))
	}
	for _, name := range []string{"zip", "crit"} {
		if fields.Member(name) != nil {
			return nil, fmt.Errorf("its header has %s, which sigpost does not support", name)
		}
	}
	return fields, Check(alg, enc)
}

// KeyID returns the kid of a header, if it has one.
func KeyID(header string) string {
	fields, _ := jsondoc.Parse(header) // nil has no members
	return textOf(fields, "kid")
}

func textOf(fields *jsondoc.Value, name string) string {
	if member := fields.Member(name); member != nil {
		return member.Text()
	}
	return ""
}

func encode(data []byte) string { return base64.RawURLEncoding.EncodeToString(data) }

// decode takes either alphabet, padded or not.
func decode(text string) ([]byte, error) {
	text = strings.ReplaceAll(strings.ReplaceAll(text, "/", "_"), "+", "-")
	return base64.RawURLEncoding.Strict().DecodeString(strings.TrimRight(text, "="))
}

func random(size int) []byte {
	data := make([]byte, size)
	rand.Read(data) // it never fails
	return data
}
