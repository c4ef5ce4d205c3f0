package funcs

import (
	"encoding/base64"
	"encoding/hex"
	"errors"
	"math/big"
	"strings"

	"sigpost/internal/secret/taint"
)

// maxDecimal bounds a conversion whose time grows faster than its input.
const maxDecimal = 1024

func encodingFuncs() []*Func {
	fromEither := decoder("Base64", "letters, digits, + and /", func(text string) ([]byte, error) {
		return decodeBase64URL(strings.NewReplacer("+", "-", "/", "_").Replace(text))
	})
	return []*Func{
		encoder("hex", "hex", hex.AppendEncode).undoneBy("from_hex"),
		decoding("from_hex", "hex", "pairs of 0-9 and a-f", hex.DecodeString),
		encoder("base64", "Base64", base64.StdEncoding.AppendEncode).undoneBy("from_base64").guessedBy(fromEither),
		decoding("from_base64", "Base64", "letters, digits, + and /, padded with =", base64.StdEncoding.DecodeString),
		encoder("base64url", "Base64url", base64.RawURLEncoding.AppendEncode).undoneBy("from_base64url").guessedBy(fromEither),
		encoder("base64url_padded", "padded Base64url", base64.URLEncoding.AppendEncode).undoneBy("from_base64url").guessedBy(fromEither),
		decoding("from_base64url", "Base64url", "letters, digits, - and _", decodeBase64URL),
		define("decimal", Editing, "as a decimal number", decimal).with(CanFail | Extracts),
	}
}

func decodeBase64URL(text string) ([]byte, error) {
	return base64.RawURLEncoding.DecodeString(strings.TrimRight(text, "="))
}

func encoder(name, does string, appendEncoded func(dst, src []byte) []byte) *Func {
	return define(name, Encoding, does, func(in taint.Text, _ []taint.Text) (taint.Text, error) {
		buffer := chunks.Get().(*chunk)
		defer chunks.Put(buffer)
		source := buffer[:0]
		source = append(source, in.Reveal()...)
		return taint.Derive(in, string(appendEncoded(source[len(source):], source))), nil
	})
}

func decoding(name, form, hint string, decode func(string) ([]byte, error)) *Func {
	return define(name, Decoding, "decode "+form, decoder(form, hint, decode)).with(Binary | CanFail)
}

func decoder(form, hint string, decode func(string) ([]byte, error)) Apply {
	return func(in taint.Text, _ []taint.Text) (taint.Text, error) {
		data, err := decode(in.Reveal())
		if err != nil { // its text could quote a byte of a secret
			return taint.Text{}, errors.New("is not " + form + " (" + hint + "); copy it again, whole, as it was issued")
		}
		return taint.Derive(in, string(data)), nil
	}
}

func decimal(in taint.Text, _ []taint.Text) (taint.Text, error) {
	if taint.Len(in) > maxDecimal {
		return taint.Text{}, errors.New("is too long to write as a number")
	}
	return taint.Derive(in, new(big.Int).SetBytes([]byte(in.Reveal())).String()), nil
}
