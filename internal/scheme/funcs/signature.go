package funcs

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/rsa"
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"time"

	"sigpost/internal/scheme/keys"
	"sigpost/internal/secret/taint"
)

// Family is a way to sign with a key pair.
type Family int

// The families.
const (
	RSAPKCS1 Family = iota
	RSAPSS
	ECDSADER
	// ECDSAPair is r and then s, each as long as the curve's order.
	ECDSAPair
	Ed25519
)

// Signature is the two halves of a signing function. Their args are those that
// follow the key.
type Signature struct {
	Family Family
	// Hash is 0 for Ed25519, which takes the message itself.
	Hash crypto.Hash
}

func signingFuncs() []*Func {
	funcs := []*Func{
		signing("rsa_sha1", "RSA-SHA1", Signature{RSAPKCS1, crypto.SHA1}),
		signing("ed25519", "Ed25519", Signature{Family: Ed25519}),
	}
	for _, hash := range []crypto.Hash{crypto.SHA256, crypto.SHA384, crypto.SHA512} {
		title := strings.ReplaceAll(hash.String(), "-", "")
		name := strings.ToLower(title)
		pss := signing("rsa_pss_"+name, "RSA-PSS-"+title, Signature{RSAPSS, hash}).taking(1, 2).with(Random)
		pss.Phrase = func(args []string) string { return pss.Does + " " + strings.Join(args, " and a salt of ") }
		funcs = append(funcs,
			signing("rsa_"+name, "RSA-"+title, Signature{RSAPKCS1, hash}),
			pss,
			signing("ecdsa_"+name, "ECDSA-"+title+" as DER", Signature{ECDSADER, hash}).with(Random),
			signing("ecdsa_rs_"+name, "ECDSA-"+title+" as r and s", Signature{ECDSAPair, hash}).with(Random),
		)
	}
	return funcs
}

func needsKey(taint.Text, []taint.Text) (taint.Text, error) {
	return taint.Text{}, errors.New("cannot be worked on without a loaded key")
}

func signing(name, does string, signature Signature) *Func {
	f := define(name, Signing, does+" with", needsKey).taking(1, 1).with(Binary | EndsTaint | CanFail)
	f.Signature = &signature
	f.Cost = usualCost
	return f
}

// usualCost is that of signing with RSA-2048, and more than any curve takes.
const usualCost = time.Millisecond

// Cost is roughly what signing with a key takes. For RSA it grows with the cube of the size.
func (s *Signature) Cost(key crypto.PublicKey) time.Duration {
	public, isRSA := key.(*rsa.PublicKey)
	if !isRSA {
		return usualCost
	}
	ratio := float64(public.N.BitLen()) / 2048
	return time.Duration(ratio * ratio * ratio * float64(usualCost))
}

// Suits returns an error if a key is of another type. It is a clause about "it".
func (s *Signature) Suits(key crypto.PublicKey) error {
	var suits bool
	var wanted string
	switch s.Family {
	case RSAPKCS1, RSAPSS:
		_, suits = key.(*rsa.PublicKey)
		wanted = "RSA"
	case ECDSADER, ECDSAPair:
		_, suits = key.(*ecdsa.PublicKey)
		wanted = "EC"
	default:
		_, suits = key.(ed25519.PublicKey)
		wanted = "Ed25519"
	}
	if !suits {
		return fmt.Errorf("it is an %s key, and the scheme signs with an %s key", keys.Algorithm(key), wanted)
	}
	return nil
}

func (s *Signature) hashed(message taint.Text) []byte {
	if s.Hash == 0 {
		return []byte(message.Reveal())
	}
	return []byte(digest(s.Hash.New(), message))
}

// pssOptions makes the salt as long as the hash, unless an argument gives its length.
func (s *Signature) pssOptions(args []taint.Text) (*rsa.PSSOptions, error) {
	options := &rsa.PSSOptions{Hash: s.Hash, SaltLength: s.Hash.Size()}
	if len(args) == 0 {
		return options, nil
	}
	salt, err := strconv.ParseUint(args[0].Reveal(), 10, 16)
	if err != nil || salt == 0 {
		return nil, &ArgumentError{1, "is no length for a salt; give a number of bytes from 1 up"}
	}
	options.SaltLength = int(salt)
	return options, nil
}

// Sign makes a signature, with fresh randomness if the family takes any.
func (s *Signature) Sign(key crypto.Signer, message taint.Text, args []taint.Text) ([]byte, error) {
	if err := s.Suits(key.Public()); err != nil {
		return nil, err
	}
	hashed := s.hashed(message)
	switch s.Family {
	case RSAPSS:
		options, err := s.pssOptions(args)
		if err != nil {
			return nil, err
		}
		return key.Sign(rand.Reader, hashed, options)
	case ECDSAPair:
		private := key.(*ecdsa.PrivateKey)
		first, second, err := ecdsa.Sign(rand.Reader, private, hashed)
		if err != nil {
			return nil, err
		}
		size := orderSize(&private.PublicKey)
		return append(first.FillBytes(make([]byte, size)), second.FillBytes(make([]byte, size))...), nil
	}
	return key.Sign(rand.Reader, hashed, s.Hash)
}

// Verify reports whether signature is the key's, for this message.
func (s *Signature) Verify(key crypto.PublicKey, message taint.Text, signature []byte, args []taint.Text) bool {
	if s.Suits(key) != nil {
		return false
	}
	hashed := s.hashed(message)
	switch s.Family {
	case RSAPKCS1:
		return rsa.VerifyPKCS1v15(key.(*rsa.PublicKey), s.Hash, hashed, signature) == nil
	case RSAPSS:
		options, err := s.pssOptions(args)
		return err == nil && rsa.VerifyPSS(key.(*rsa.PublicKey), s.Hash, hashed, signature, options) == nil
	case ECDSADER:
		return ecdsa.VerifyASN1(key.(*ecdsa.PublicKey), hashed, signature)
	case ECDSAPair:
		public := key.(*ecdsa.PublicKey)
		size := orderSize(public)
		return len(signature) == 2*size &&
			ecdsa.Verify(public, hashed, new(big.Int).SetBytes(signature[:size]), new(big.Int).SetBytes(signature[size:]))
	}
	return ed25519.Verify(key.(ed25519.PublicKey), hashed, signature)
}

func orderSize(key *ecdsa.PublicKey) int { return (key.Params().N.BitLen() + 7) / 8 }
