package jwe

import (
	"bytes"
	"crypto/rsa"
	"strings"
	"testing"

	"github.com/go-jose/go-jose/v4"

	"sigpost/internal/scheme/builtin"
	"sigpost/internal/scheme/keys"
)

func keyFor(t testing.TB, alg, enc string) (key Key, public, private any) {
	t.Helper()
	if !UsesKeyPair(alg) {
		size := contentKeySize(enc)
		if alg != "dir" {
			size = aesSize(alg)
		}
		shared := bytes.Repeat([]byte{7}, size)
		return Key{Shared: shared}, shared, shared
	}
	text, _ := builtin.SampleKey("server")
	bundle, err := keys.Load(text, "")
	if err != nil {
		t.Fatal(err)
	}
	signer, _ := bundle.Private()
	return Key{Public: signer.Public(), Private: signer}, signer.Public(), signer.(*rsa.PrivateKey)
}

func TestEveryAlgorithmAgreesWithGoJose(t *testing.T) {
	const plain = `{"note":"é"}`
	for _, alg := range strings.Fields("RSA-OAEP-256 RSA-OAEP A128KW A192KW A256KW A128GCMKW A192GCMKW A256GCMKW dir") {
		for _, enc := range strings.Fields("A128GCM A192GCM A256GCM A128CBC-HS256 A192CBC-HS384 A256CBC-HS512") {
			key, public, private := keyFor(t, alg, enc)
			ours, _, _ := Encrypt(plain, alg, enc, `{"kid":"k"}`, key)
			parsed, err := jose.ParseEncryptedCompact(ours, []jose.KeyAlgorithm{jose.KeyAlgorithm(alg)}, []jose.ContentEncryption{jose.ContentEncryption(enc)})
			if err != nil {
				t.Fatalf("%s %s: %v", alg, enc, err)
			}
			if opened, err := parsed.Decrypt(private); string(opened) != plain || parsed.Header.KeyID != "k" {
				t.Errorf("%s %s: go-jose opens ours as %q: %v", alg, enc, opened, err)
			}
			encrypter, _ := jose.NewEncrypter(jose.ContentEncryption(enc), jose.Recipient{Algorithm: jose.KeyAlgorithm(alg), Key: public}, nil)
			sealed, _ := encrypter.Encrypt([]byte(plain))
			theirs, _ := sealed.CompactSerialize()
			if opened, _, err := Decrypt(theirs, alg, []string{enc}, key); opened != plain {
				t.Errorf("%s %s: we open theirs as %q: %v", alg, enc, opened, err)
			}
		}
	}
}

func TestNoChangedTokenOpens(t *testing.T) {
	for _, pair := range [][2]string{{"A256GCMKW", "A256GCM"}, {"A128KW", "A128CBC-HS256"}, {"dir", "A128GCM"}} {
		alg := pair[0]
		encs := pair[1:]
		key, _, _ := keyFor(t, alg, encs[0])
		token, _, _ := Encrypt("pay 10", alg, encs[0], "{}", key)
		for at := range len(token) {
			for _, changed := range []string{token[:at], token[:at] + "A" + token[at+1:], token[:at] + "A" + token[at:]} {
				if opened, _, err := Decrypt(changed, alg, encs, key); err == nil && changed != token {
					t.Errorf("%s opens as %q", changed, opened)
				}
			}
		}
	}
}

func TestATokenDoesNotChooseItsAlgorithms(t *testing.T) {
	key, _, _ := keyFor(t, "A128KW", "A128GCM")
	for want, made := range map[string][3]string{
		`its alg is "dir"`:     {"dir", "A128GCM", "{}"},
		`its enc is "A256GCM"`: {"A128KW", "A256GCM", "{}"},
		"has zip":              {"A128KW", "A128GCM", `{"zip":"DEF"}`},
	} {
		token, _, _ := Encrypt("x", made[0], made[1], made[2], key)
		if _, _, err := Decrypt(token, "A128KW", []string{"A128GCM"}, key); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %s, got %v", want, err)
		}
	}
}

func FuzzDecrypt(f *testing.F) {
	algs := []string{"A128GCMKW", "A128KW", "dir"}
	encs := []string{"A128GCM", "A128CBC-HS256"}
	key, _, _ := keyFor(f, "A128KW", "A128GCM")
	for _, alg := range algs {
		for _, enc := range encs {
			token, _, _ := Encrypt("genuine", alg, enc, "{}", key)
			f.Add(token)
		}
	}
	f.Fuzz(func(t *testing.T, token string) {
		for _, alg := range algs {
			if opened, _, err := Decrypt(token, alg, encs, key); err == nil && opened != "genuine" {
				t.Errorf("it opens as %q", opened)
			}
		}
	})
}
