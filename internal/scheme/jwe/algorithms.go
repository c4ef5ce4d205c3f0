package jwe

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha1"
	"crypto/sha256"
	"fmt"
	"hash"
	"slices"
	"strconv"
	"strings"

	josecipher "github.com/go-jose/go-jose/v4/cipher"

	"sigpost/internal/text/jsondoc"
)

const (
	gcmIV  = 12
	gcmTag = 16
	longIV = 16
)

// Check returns an error unless both algorithms are supported.
func Check(alg, enc string) error {
	algs := []string{"RSA-OAEP-256", "RSA-OAEP", "A128KW", "A192KW", "A256KW", "A128GCMKW", "A192GCMKW", "A256GCMKW", "dir"}
	if !slices.Contains(algs, alg) {
		return fmt.Errorf("alg is %q; use one of %s", alg, strings.Join(algs, ", "))
	}
	encs := []string{"A128GCM", "A192GCM", "A256GCM", "A128CBC-HS256", "A192CBC-HS384", "A256CBC-HS512"}
	if !slices.Contains(encs, enc) {
		return fmt.Errorf("enc is %q; use one of %s", enc, strings.Join(encs, ", "))
	}
	return nil
}

// UsesKeyPair reports whether alg takes a public and a private key, and not shared bytes.
func UsesKeyPair(alg string) bool { return strings.HasPrefix(alg, "RSA") }

// aesSize reads the bytes of the AES key from a name such as A256GCM.
func aesSize(name string) int {
	bits, _ := strconv.Atoi(name[1:4]) // Check has passed the name
	return bits / 8
}

func isGCM(name string) bool { return strings.Contains(name, "GCM") }

func contentKeySize(enc string) int {
	if isGCM(enc) {
		return aesSize(enc)
	}
	return 2 * aesSize(enc)
}

func ivSize(enc string) int {
	if isGCM(enc) {
		return gcmIV
	}
	return aes.BlockSize
}

func tagSize(enc string) int {
	if isGCM(enc) {
		return gcmTag
	}
	return aesSize(enc)
}

func contentCipher(enc string, key []byte, ivSize int) (cipher.AEAD, error) {
	if !isGCM(enc) {
		return josecipher.NewCBCHMAC(key, aes.NewCipher)
	}
	block, err := aes.NewCipher(key)
	if err != nil {
		return nil, err
	}
	return cipher.NewGCMWithNonceSize(block, ivSize)
}

func oaepHash(alg string) hash.Hash {
	if alg == "RSA-OAEP" {
		return sha1.New()
	}
	return sha256.New()
}

func checkShared(alg string, contentSize int, key Key) error {
	size := contentSize
	if alg != "dir" {
		size = aesSize(alg)
	}
	if len(key.Shared) != size {
		return &KeyError{fmt.Sprintf("it is %d bytes long, and %s needs %d here", len(key.Shared), alg, size)}
	}
	return nil
}

// wrappedKey is a content key and what a token carries of it.
type wrappedKey struct {
	contentKey, encrypted []byte
	// iv and tag go in the header, if GCM wrapped the key.
	iv, tag []byte
}

func wrapKey(alg string, size int, key Key) (wrappedKey, error) {
	w := wrappedKey{contentKey: random(size)}
	var err error
	if UsesKeyPair(alg) {
		public, isRSA := key.Public.(*rsa.PublicKey)
		if !isRSA {
			return w, &KeyError{"it is not an RSA key, which " + alg + " needs"}
		}
		w.encrypted, err = rsa.EncryptOAEP(oaepHash(alg), rand.Reader, public, w.contentKey, nil)
		return w, err
	}
	if err := checkShared(alg, size, key); err != nil {
		return w, err
	}
	if alg == "dir" {
		return wrappedKey{contentKey: key.Shared}, nil
	}
	block, _ := aes.NewCipher(key.Shared) // its size is right
	if !isGCM(alg) {
		w.encrypted, err = josecipher.KeyWrap(block, w.contentKey)
		return w, err
	}
	aead, err := cipher.NewGCM(block)
	if err != nil {
		return w, err
	}
	w.iv = random(gcmIV)
	sealed := aead.Seal(nil, w.iv, w.contentKey, nil)
	w.encrypted = sealed[:size]
	w.tag = sealed[size:]
	return w, nil
}

// unwrapKey returns a random key in place of one that does not unwrap, so that
// every failure looks and lasts alike (RFC 7516, section 11.5).
func unwrapKey(alg string, size int, encrypted []byte, header *jsondoc.Value, key Key) ([]byte, error) {
	var contentKey []byte
	if UsesKeyPair(alg) {
		private, isRSA := key.Private.(*rsa.PrivateKey)
		if !isRSA {
			return nil, &KeyError{"it is not an RSA key, which " + alg + " needs"}
		}
		contentKey, _ = rsa.DecryptOAEP(oaepHash(alg), nil, private, encrypted, nil)
	} else {
		if err := checkShared(alg, size, key); err != nil {
			return nil, err
		}
		contentKey = unwrapShared(alg, encrypted, header, key.Shared)
	}
	if len(contentKey) != size {
		return random(size), nil
	}
	return contentKey, nil
}

// unwrapShared returns nil if the key does not unwrap.
func unwrapShared(alg string, encrypted []byte, header *jsondoc.Value, shared []byte) []byte {
	if alg == "dir" && len(encrypted) == 0 {
		return shared
	}
	if alg == "dir" || len(encrypted) < aes.BlockSize {
		return nil
	}
	block, _ := aes.NewCipher(shared) // its size is right
	if !isGCM(alg) {
		contentKey, _ := josecipher.KeyUnwrap(block, encrypted)
		return contentKey
	}
	iv, _ := decode(textOf(header, "iv"))
	tag, _ := decode(textOf(header, "tag"))
	aead, err := cipher.NewGCM(block)
	if err != nil || len(iv) != gcmIV {
		return nil
	}
	contentKey, _ := aead.Open(nil, iv, slices.Concat(encrypted, tag), nil)
	return contentKey
}
