package funcs

import (
	"crypto/hmac"
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"hash"
	"strings"

	"sigpost/internal/secret/taint"
)

func hashFuncs() []*Func {
	var funcs []*Func
	for _, h := range []struct {
		name, does string
		create     func() hash.Hash
	}{
		{"md5", "MD5", md5.New},
		{"sha1", "SHA-1", sha1.New},
		{"sha256", "SHA-256", sha256.New},
		{"sha384", "SHA-384", sha512.New384},
		{"sha512", "SHA-512", sha512.New},
	} {
		funcs = append(funcs, &Func{
			Name: h.name, Kind: Hashing, Does: h.does, MinArgs: 1, MaxArgs: 1,
			Traits: Binary | EndsTaint,
			Apply:  infallible(func(in taint.Text, _ []taint.Text) taint.Text { return digest(h.create(), in) }),
		}, &Func{
			Name: "hmac_" + h.name, Kind: Keyed, Does: "HMAC-" + strings.ToUpper(h.name) + " with", MinArgs: 2, MaxArgs: 2,
			Traits: Binary | EndsTaint,
			Apply: infallible(func(in taint.Text, args []taint.Text) taint.Text {
				return digest(hmac.New(h.create, []byte(args[0].Reveal())), in)
			}),
		})
	}
	return funcs
}

// digest cannot be undone, so its result is not secret.
func digest(h hash.Hash, in taint.Text) taint.Text {
	// A hash takes bytes, so strings go through a buffer rather than be copied whole.
	buffer := make([]byte, max(h.Size(), min(taint.Len(in), 4<<10)))
	for span := range taint.All(in) {
		for text := span.Reveal(); text != ""; {
			size := copy(buffer, text)
			h.Write(buffer[:size])
			text = text[size:]
		}
	}
	return taint.Plain(string(h.Sum(buffer[:0])))
}

func encodingFuncs() []*Func {
	var funcs []*Func
	for _, e := range []struct {
		name, does, hint string
		encode           func([]byte) string
		decode           func(string) ([]byte, error)
	}{
		{"hex", "hex", "pairs of 0-9 and a-f", hex.EncodeToString, hex.DecodeString},
		{"base64", "Base64", "letters, digits, + and /, padded with =", base64.StdEncoding.EncodeToString, base64.StdEncoding.DecodeString},
		{"base64url", "Base64url", "letters, digits, - and _", base64.RawURLEncoding.EncodeToString, func(s string) ([]byte, error) {
			return base64.RawURLEncoding.DecodeString(strings.TrimRight(s, "="))
		}},
	} {
		funcs = append(funcs, &Func{
			Name: e.name, Kind: Encoding, Does: e.does, MinArgs: 1, MaxArgs: 1, Inverse: "from_" + e.name,
			Apply: infallible(func(in taint.Text, _ []taint.Text) taint.Text {
				return taint.Derive(in, e.encode([]byte(in.Reveal())))
			}),
		}, &Func{
			Name: "from_" + e.name, Kind: Decoding, Does: "decode " + e.does, MinArgs: 1, MaxArgs: 1,
			Traits: Binary | CanFail,
			Apply: func(in taint.Text, _ []taint.Text) (taint.Text, error) {
				data, err := e.decode(in.Reveal())
				if err != nil { // its text could quote a byte of a secret
					return taint.Text{}, errors.New("is not " + e.does + " (" + e.hint + "); copy it again, whole, as it was issued")
				}
				return taint.Derive(in, string(data)), nil
			},
		})
	}
	return funcs
}
