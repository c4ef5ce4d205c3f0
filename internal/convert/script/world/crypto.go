package world

import (
	"crypto"
	"crypto/hmac"
	_ "crypto/md5" // the hashes that scripts ask for
	"crypto/rsa"
	_ "crypto/sha1" // as above
	_ "crypto/sha256"
	_ "crypto/sha512"
	"crypto/x509"
	"encoding/base64"
	"encoding/hex"
	"strings"
	"sync"
)

// Limits on the record of one run.
const (
	maxOperations = 2000
	maxRecorded   = 32 << 20
)

// Encoding is a way to spell bytes.
type Encoding string

// The encodings that are recorded.
const (
	Base64 Encoding = "base64"
	Hex    Encoding = "hex"
)

// hashNamed finds the hash in any spelling of an algorithm, such as SHA-256,
// HmacSHA256 or SHA256withRSA.
func (r *Run) hashNamed(algorithm string) (crypto.Hash, string, error) {
	name := strings.ToLower(algorithm)
	for _, noise := range []string{"-", "_", "hmac", "with", "rsa"} {
		name = strings.ReplaceAll(name, noise, "")
	}
	switch name {
	case "md5":
		return crypto.MD5, name, nil
	case "sha", "sha1":
		return crypto.SHA1, "sha1", nil
	case "sha256":
		return crypto.SHA256, name, nil
	case "sha384":
		return crypto.SHA384, name, nil
	case "sha512":
		return crypto.SHA512, name, nil
	}
	return 0, "", r.Refuse(Unsupported, "the algorithm "+algorithm)
}

func (r *Run) record(function string, key, input, output []byte) ([]byte, error) {
	r.recorded += len(key) + len(input) + len(output)
	if len(r.result.Operations) >= maxOperations || r.recorded > maxRecorded {
		return nil, r.Refuse(TooLarge, "it hashes or encodes too much")
	}
	r.result.Operations = append(r.result.Operations, Operation{
		Function: function,
		Key:      string(key),
		Input:    string(input),
		Output:   string(output),
	})
	return output, nil
}

func sum(hash crypto.Hash, input []byte) []byte {
	h := hash.New()
	h.Write(input)
	return h.Sum(nil)
}

// Hash returns the hash of the whole input. Gather a script's updates first.
func (r *Run) Hash(algorithm string, input []byte) ([]byte, error) {
	hash, name, err := r.hashNamed(algorithm)
	if err != nil {
		return nil, err
	}
	return r.record(name, nil, input, sum(hash, input))
}

// HMAC returns the HMAC of the whole input.
func (r *Run) HMAC(algorithm string, key, input []byte) ([]byte, error) {
	hash, name, err := r.hashNamed(algorithm)
	if err != nil {
		return nil, err
	}
	mac := hmac.New(hash.New, key)
	mac.Write(input)
	return r.record("hmac_"+name, key, input, mac.Sum(nil))
}

// SignRSA returns a PKCS#1 v1.5 signature. Parse no key: pass whatever text or
// bytes the script made its key from. They are a marker, which shows the variable
// that holds the key, and the world's own key signs in its place.
func (r *Run) SignRSA(algorithm string, keyMaterial, input []byte) ([]byte, error) {
	hash, name, err := r.hashNamed(algorithm)
	if err != nil {
		return nil, err
	}
	if r.world.PrivateKey == nil {
		r.result.NeedsKey = true
		return r.record("rsa_"+name, keyMaterial, input, sum(hash, input))
	}
	key, err := parseKey(r.world.PrivateKey)
	if err != nil {
		return nil, err
	}
	signature, err := rsa.SignPKCS1v15(nil, key, hash, sum(hash, input))
	if err != nil {
		return nil, err
	}
	return r.record("rsa_"+name, keyMaterial, input, signature)
}

// parsedKeys saves checking the one key of an import in every run.
var parsedKeys sync.Map

func parseKey(der []byte) (*rsa.PrivateKey, error) {
	if key, found := parsedKeys.Load(string(der)); found {
		return key.(*rsa.PrivateKey), nil
	}
	key, err := x509.ParsePKCS1PrivateKey(der)
	if err == nil {
		parsedKeys.Store(string(der), key)
	}
	return key, err
}

// Encode returns padded standard Base64, or lower-case hex. Make any other
// flavour from this result. Decoding is not recorded, so do that directly.
func (r *Run) Encode(encoding Encoding, input []byte) (string, error) {
	text := hex.EncodeToString(input)
	if encoding == Base64 {
		text = base64.StdEncoding.EncodeToString(input)
	}
	_, err := r.record(string(encoding), nil, input, []byte(text))
	return text, err
}
