package diagnose

import (
	"bytes"
	"cmp"
	"crypto"
	"crypto/ecdsa"
	"crypto/rsa"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"math/big"
	"net/url"
	"strings"
	"time"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
)

// keyCheck tells whether a signature that was made with a key pair is that of a
// message. Such a signature cannot be made again, only checked.
type keyCheck struct {
	matches func(message taint.Text) bool
	// cost is roughly what one check takes, beyond hashing the message.
	cost time.Duration
	// given are the mistakes in how the signature itself was made and written.
	given []*mistake
	// rightKey is set if it was made with the verifier's key. strangersKey says
	// how it shows that it was not.
	rightKey     bool
	strangersKey string
}

// decoding is the bytes of a signature, if it is written in some way.
type decoding struct {
	bytes []byte
	// how is empty for the scheme's own encoding.
	how string
}

func given(kind Kind, format string, args ...any) *mistake {
	return &mistake{kind: kind, message: func() string { return fmt.Sprintf(format, args...) }}
}

// newKeyCheck finds how the signature is written, and with which algorithm it was
// made. message is the right text.
func (q *inquiry) newKeyCheck(a *attempt, claim syntax.Claim, message taint.Text) keyCheck {
	key := a.reading.Signature
	var args []taint.Text
	for _, arg := range key.Call.Args[2:] {
		args = append(args, a.reading.Value(arg))
	}
	for _, d := range decodings(key, claim) {
		check, found := q.openRSA(key, d.bytes)
		if !found {
			check, found = q.otherAlgorithm(key, d, message, args)
		}
		if found && d.how != "" {
			check.given = append(check.given, given(Output,
				"The signature was written as %s, which is not what %s expects. Change how its bytes are encoded.", d.how, q.vendor))
		}
		if found {
			return check
		}
	}
	if len(key.Values) == 0 {
		return keyCheck{}
	}
	if reason := strangersKey(key, key.Values[0]); reason != "" {
		return keyCheck{strangersKey: reason}
	}
	return keyCheck{
		cost: costOfVerifying(key.Public),
		matches: func(guess taint.Text) bool {
			return key.Call.Func.Signature.Verify(key.Public, guess, key.Values[0], args)
		},
	}
}

func decodings(key *syntax.KeySignature, claim syntax.Claim) []decoding {
	var list []decoding
	for _, value := range key.Values[:min(len(key.Values), 2)] {
		list = append(list, decoding{bytes: value})
	}
	add := func(how string, data []byte, err error) {
		if err == nil && len(data) > 0 && (len(key.Values) == 0 || !bytes.Equal(data, key.Values[0])) {
			list = append(list, decoding{bytes: data, how: how})
		}
	}
	text := claim.Values[0].Reveal()
	data, err := hex.DecodeString(text)
	add("hex", data, err)
	inner, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(text, "="))
	add("Base64", inner, err)
	data, err = hex.DecodeString(string(inner))
	add("Base64 of the hex text", data, err)
	data, err = base64.StdEncoding.DecodeString(string(inner))
	add("Base64 twice over", data, err)
	data, err = base64.RawURLEncoding.DecodeString(strings.TrimRight(text, "="))
	add("Base64url", data, err)
	data, err = base64.StdEncoding.DecodeString(strings.ReplaceAll(text, " ", "+"))
	add("Base64 with a space for each +, as URL-decoding leaves it", data, err)
	unescaped, _ := url.PathUnescape(text) // if it is not escaped, there is nothing to decode
	data, err = base64.StdEncoding.DecodeString(unescaped)
	add("URL-encoded Base64", data, err)
	return list
}

// rsaBlock undoes the private-key operation. It returns nil for another size of key.
func rsaBlock(public crypto.PublicKey, signature []byte) []byte {
	key, isRSA := public.(*rsa.PublicKey)
	if !isRSA || len(signature) != key.Size() {
		return nil
	}
	opened := new(big.Int).Exp(new(big.Int).SetBytes(signature), big.NewInt(int64(key.E)), key.N)
	return opened.FillBytes(make([]byte, key.Size()))
}

// openRSA reads the hash out of a PKCS #1 signature, so that a guess costs only
// one hash. Nothing is ever found valid this way.
func (q *inquiry) openRSA(key *syntax.KeySignature, signature []byte) (keyCheck, bool) {
	padding, found := bytes.CutPrefix(rsaBlock(key.Public, signature), []byte("\x00\x01\xff\xff\xff\xff\xff\xff\xff\xff"))
	_, info, _ := bytes.Cut(padding, []byte{0})
	// Each hash has a DigestInfo of its own length.
	bySize := map[int]crypto.Hash{34: crypto.MD5, 35: crypto.SHA1, 47: crypto.SHA224, 51: crypto.SHA256, 67: crypto.SHA384, 83: crypto.SHA512}
	hash := bySize[len(info)]
	own := key.Call.Func.Signature
	if !found {
		return keyCheck{}, false
	}
	check := keyCheck{rightKey: true}
	switch {
	case hash == 0:
		hash = own.Hash
		check.given = append(check.given, given(Layout, "The bare hash was encrypted with the private key. Use the library's signing function."))
	case own.Family != funcs.RSAPKCS1:
		check.given = append(check.given, given(Layout, "The signature has PKCS #1 v1.5 padding; %s expects PSS. Change the padding.", q.vendor))
	case hash != own.Hash:
		check.given = append(check.given, given(Layout,
			"The signature was made with %s; %s expects %s. Change the algorithm.", hash, q.vendor, own.Hash))
	}
	check.matches = func(guess taint.Text) bool {
		h := hash.New()
		h.Write([]byte(guess.Reveal()))
		return bytes.HasSuffix(info, h.Sum(nil))
	}
	return check, true
}

// otherAlgorithm tries the right message with each way to sign with this key.
func (q *inquiry) otherAlgorithm(key *syntax.KeySignature, d decoding, message taint.Text, args []taint.Text) (keyCheck, bool) {
	own := key.Call.Func
	found := keyCheck{rightKey: true, matches: func(guess taint.Text) bool { return guess.Reveal() == message.Reveal() }}
	if d.how != "" && own.Signature.Verify(key.Public, message, d.bytes, args) {
		return found, true
	}
	for _, other := range funcs.All() {
		worthTrying := other.Kind == funcs.Signing && (other != own || own.Signature.Family == funcs.RSAPSS)
		if !worthTrying || !verifiesLoosely(other.Signature, key.Public, message, d.bytes) {
			continue
		}
		found.given = []*mistake{given(Layout, "The signature was made with %s; %s expects %s. Change the algorithm.",
			strings.TrimSuffix(other.Does, " with"), q.vendor, strings.TrimSuffix(own.Does, " with"))}
		if other == own {
			salt := fmt.Sprint(own.Signature.Hash.Size())
			if len(args) > 0 {
				salt = args[0].String()
			}
			found.given = []*mistake{given(Layout,
				"The PSS salt has another length than the %s bytes that %s expects. Set the salt's length.", salt, q.vendor)}
		}
		if other == own && own.Signature.Verify(key.Public, message, d.bytes, args) {
			found.given = nil
		}
		return found, true
	}
	return keyCheck{}, false
}

// verifiesLoosely takes a PSS salt of any length.
func verifiesLoosely(s *funcs.Signature, public crypto.PublicKey, message taint.Text, signature []byte) bool {
	key, isRSA := public.(*rsa.PublicKey)
	if s.Family != funcs.RSAPSS || !isRSA {
		return s.Verify(public, message, signature, nil)
	}
	h := s.Hash.New()
	h.Write([]byte(message.Reveal()))
	return rsa.VerifyPSS(key, s.Hash, h.Sum(nil), signature, nil) == nil
}

// strangersKey says how an RSA signature shows that another key made it, if it does.
func strangersKey(key *syntax.KeySignature, signature []byte) string {
	const cure = " Check that the public key or certificate here belongs to the sender's private key, and to this environment."
	public, isRSA := key.Public.(*rsa.PublicKey)
	if !isRSA {
		return ""
	}
	if len(signature) > 0 && len(signature) != public.Size() && len(signature)%128 == 0 {
		return fmt.Sprintf("The signature was made with a key of %d bits, and the key here has %d.", 8*len(signature), 8*public.Size()) + cure
	}
	if len(signature) != public.Size() {
		return fmt.Sprintf("The signature has %d bytes, where this key gives %d. Check that nothing cuts it or turns its bytes into text.",
			len(signature), public.Size())
	}
	const pssTrailer = 0xbc
	block := rsaBlock(public, signature)
	if key.Call.Func.Signature.Family == funcs.RSAPSS && block[len(block)-1] == pssTrailer {
		return ""
	}
	return "The signature does not open with this key, so another key made it or it was changed on the way." + cure
}

// costOfVerifying is a fixed estimate, so that a busy machine tries the same guesses.
func costOfVerifying(public crypto.PublicKey) time.Duration {
	const usual = 120 * time.Microsecond
	switch key := public.(type) {
	case *rsa.PublicKey:
		size := time.Duration(key.Size()/256 + 1)
		return size * size * 25 * time.Microsecond
	case *ecdsa.PublicKey:
		return cmp.Or(map[int]time.Duration{384: 800 * time.Microsecond, 521: 2 * time.Millisecond}[key.Params().BitSize], usual)
	}
	return usual
}
