package keys

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/des"
	"crypto/pbkdf2"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/binary"
	"hash"
	"slices"
	"unicode/utf16"
)

// maxIterations bounds the hashing that one file can ask for. NSS, the most
// demanding writer, asks for 1.8 million.
const maxIterations = 10_000_000

const (
	oidPBES2           = "1.2.840.113549.1.5.13"
	oidPBKDF2          = "1.2.840.113549.1.5.12"
	oidSHA1TripleDES   = "1.2.840.113549.1.12.1.3"
	oidSHA1TwoKeyDES   = "1.2.840.113549.1.12.1.4"
	oidTripleDESCBC    = "1.2.840.113549.3.7"
	oidAES128CBC       = "2.16.840.1.101.3.4.1.2"
	oidAES192CBC       = "2.16.840.1.101.3.4.1.22"
	oidAES256CBC       = "2.16.840.1.101.3.4.1.42"
	tripleDESKeyLength = 24
)

// What a PKCS#12 derivation is for (RFC 7292, B.3).
const (
	forKey byte = 1
	forIV  byte = 2
	forMAC byte = 3
)

// hashFor knows each hash by its own identifier and by that of its HMAC.
func hashFor(oid string) func() hash.Hash {
	switch oid {
	case "1.3.14.3.2.26", "1.2.840.113549.2.7":
		return sha1.New
	case "2.16.840.1.101.3.4.2.4", "1.2.840.113549.2.8":
		return sha256.New224
	case "2.16.840.1.101.3.4.2.1", "1.2.840.113549.2.9":
		return sha256.New
	case "2.16.840.1.101.3.4.2.2", "1.2.840.113549.2.10":
		return sha512.New384
	case "2.16.840.1.101.3.4.2.3", "1.2.840.113549.2.11":
		return sha512.New
	}
	return nil
}

// spend charges a derivation to the file's allowance.
func (l *loader) spend(iterations int) error {
	l.iterations += iterations
	if iterations < 1 || l.iterations > maxIterations {
		return failf(Unsupported, "its password must be hashed more than %d million times, or its settings are damaged", maxIterations/1_000_000)
	}
	return nil
}

// decrypt opens one ASN.1 value that is encrypted with the password.
func (l *loader) decrypt(algorithm *element, sealed []byte) ([]byte, error) {
	block, iv, err := l.cipherFor(algorithm.at(0).oid(), algorithm.at(1))
	if err != nil {
		return nil, err
	}
	if len(iv) != block.BlockSize() || len(sealed) == 0 || len(sealed)%len(iv) != 0 {
		return nil, damaged("an encrypted key")
	}
	padded := make([]byte, len(sealed))
	cipher.NewCBCDecrypter(block, iv).CryptBlocks(padded, sealed)
	value := parseBER(padded)
	if !value.is(tagSequence) {
		return nil, l.wrongPassword()
	}
	padding := padded[len(value.raw):]
	if len(padding) == 0 || bytes.Count(padding, []byte{byte(len(padding))}) != len(padding) {
		return nil, l.wrongPassword()
	}
	return value.raw, nil
}

func (l *loader) cipherFor(oid string, parameters *element) (block cipher.Block, iv []byte, err error) {
	if oid == oidPBES2 {
		return l.modernCipher(parameters.at(0), parameters.at(1))
	}
	if oid != oidSHA1TripleDES && oid != oidSHA1TwoKeyDES {
		return nil, nil, unknownAlgorithm(oid)
	}
	d := l.derivation(sha1.New, parameters.at(0).octets(), parameters.at(1).integer())
	if err := l.spend(d.iterations); err != nil {
		return nil, nil, err
	}
	key := d.derive(forKey, tripleDESKeyLength)
	if oid == oidSHA1TwoKeyDES {
		copy(key[16:], key[:8])
	}
	block, err = des.NewTripleDESCipher(key)
	return block, d.derive(forIV, des.BlockSize), err
}

func (l *loader) modernCipher(kdf, scheme *element) (block cipher.Block, iv []byte, err error) {
	newCipher := aes.NewCipher
	var size int
	switch oid := scheme.at(0).oid(); oid {
	case oidAES128CBC:
		size = 16
	case oidAES192CBC:
		size = 24
	case oidAES256CBC:
		size = 32
	case oidTripleDESCBC:
		size = tripleDESKeyLength
		newCipher = des.NewTripleDESCipher
	default:
		return nil, nil, unknownAlgorithm(oid)
	}
	key, err := l.pbkdf2Key(kdf, size)
	if err != nil {
		return nil, nil, err
	}
	block, err = newCipher(key)
	return block, scheme.at(1).octets(), err
}

func (l *loader) pbkdf2Key(kdf *element, size int) ([]byte, error) {
	if oid := kdf.at(0).oid(); oid != oidPBKDF2 {
		return nil, unknownAlgorithm(oid)
	}
	parameters := kdf.at(1)
	newHash := sha1.New
	for _, member := range parameters.all() {
		if member.is(tagSequence) {
			newHash = hashFor(member.at(0).oid())
		}
		if newHash == nil {
			return nil, unknownAlgorithm(member.at(0).oid())
		}
	}
	iterations := parameters.at(1).integer()
	if err := l.spend(iterations); err != nil {
		return nil, err
	}
	key, err := pbkdf2.Key(newHash, l.password, parameters.at(0).octets(), iterations, size)
	if err != nil {
		return nil, damaged("an encrypted key")
	}
	return key, nil
}

// derivation is PKCS#12's own way from a password to a key (RFC 7292, B.2), which
// no library exports.
type derivation struct {
	newHash        func() hash.Hash
	password, salt []byte
	iterations     int
}

func (l *loader) derivation(newHash func() hash.Hash, salt []byte, iterations int) derivation {
	var password []byte
	if !l.passwordIsNull {
		for _, unit := range utf16.Encode([]rune(l.password + "\x00")) {
			password = binary.BigEndian.AppendUint16(password, unit)
		}
	}
	return derivation{newHash, password, salt, iterations}
}

func (d derivation) derive(purpose byte, size int) []byte {
	h := d.newHash()
	width := h.BlockSize()
	input := slices.Concat(fill(d.salt, width), fill(d.password, width))
	var out []byte
	for len(out) < size {
		sum := slices.Concat(bytes.Repeat([]byte{purpose}, width), input)
		for range d.iterations {
			h.Reset()
			h.Write(sum)
			sum = h.Sum(sum[:0])
		}
		out = append(out, sum...)
		addend := fill(sum, width)
		for block := range slices.Chunk(input, width) {
			carry := 1
			for i := width - 1; i >= 0; i-- {
				carry += int(block[i]) + int(addend[i])
				block[i] = byte(carry)
				carry >>= 8
			}
		}
	}
	return out[:size]
}

// fill repeats data up to the next multiple of width.
func fill(data []byte, width int) []byte {
	filled := make([]byte, (len(data)+width-1)/width*width)
	for i := range filled {
		filled[i] = data[i%len(data)]
	}
	return filled
}
