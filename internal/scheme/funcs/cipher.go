package funcs

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/des"
	"errors"
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/secret/taint"
)

var errUndecryptable = errors.New("was encrypted with another key, or changed on the way")

// blockMode is a block cipher in CBC mode, or in ECB mode if it takes no IV.
type blockMode struct {
	create  func(key []byte) (cipher.Block, error)
	takesIV bool
}

// transform encrypts or decrypts. args[0] is the key.
type transform func(data []byte, args []taint.Text) ([]byte, error)

func cipherFuncs() []*Func {
	aesCBC := blockMode{newAES, true}
	aesECB := blockMode{newAES, false}
	des3CBC := blockMode{newTripleDES, true}
	return slices.Concat(
		cipherPair("aes_cbc", "AES-CBC", "key IV padding", aesCBC.encrypt, aesCBC.decrypt),
		cipherPair("aes_ecb", "AES-ECB", "key padding", aesECB.encrypt, aesECB.decrypt),
		cipherPair("aes_gcm", "AES-GCM", "key nonce data", encryptGCM, decryptGCM),
		cipherPair("des3_cbc", "3DES-CBC", "key IV padding", des3CBC.encrypt, des3CBC.decrypt),
	)
}

// cipherPair takes a word for each argument. The last may be left out.
func cipherPair(name, title, arguments string, encrypt, decrypt transform) []*Func {
	// Ciphertext hides a secret only as well as its key is hidden.
	seal := func(in taint.Text, args []taint.Text) (taint.Text, error) {
		data, err := encrypt([]byte(in.Reveal()), args)
		if taint.HasSecret(args[0]) {
			return taint.Plain(string(data)), err
		}
		return taint.Derive(in, string(data)), err
	}
	open := func(in taint.Text, args []taint.Text) (taint.Text, error) {
		data, err := decrypt([]byte(in.Reveal()), args)
		return taint.Derive(in, string(data)), err
	}
	words := strings.Fields(arguments)
	cipherFunc := func(name, does string, apply Apply) *Func {
		phrase := func(args []string) string {
			named := make([]string, len(args))
			for i, arg := range args {
				named[i] = words[i] + " " + arg
			}
			return does + " " + strings.Join(named, ", ")
		}
		return define(name, Ciphering, does, apply).taking(len(words)-1, len(words)).with(Binary | CanFail).phrased(phrase)
	}
	return []*Func{
		cipherFunc(name, title+" with", seal).undoneBy("from_" + name),
		cipherFunc("from_"+name, "decrypt "+title+" with", open),
	}
}

func newAES(key []byte) (cipher.Block, error) {
	block, err := aes.NewCipher(key)
	if err != nil {
		return nil, &ArgumentError{0, fmt.Sprintf("is %d bytes long, and an AES key has 16, 24 or 32", len(key))}
	}
	return block, nil
}

func newTripleDES(key []byte) (cipher.Block, error) {
	if len(key) == 2*des.BlockSize {
		key = append(key, key[:des.BlockSize]...)
	}
	block, err := des.NewTripleDESCipher(key)
	if err != nil {
		return nil, &ArgumentError{0, fmt.Sprintf("is %d bytes long, and a 3DES key has 16 or 24", len(key))}
	}
	return block, nil
}

type blockSettings struct {
	block   cipher.Block
	iv      []byte
	padding string
}

// settings takes an empty IV for one of zeros.
func (m blockMode) settings(args []taint.Text) (blockSettings, error) {
	block, err := m.create([]byte(args[0].Reveal()))
	if err != nil {
		return blockSettings{}, err
	}
	s := blockSettings{block: block}
	next := 1
	if m.takesIV {
		s.iv = []byte(args[next].Reveal())
		if len(s.iv) == 0 {
			s.iv = make([]byte, block.BlockSize())
		}
		if len(s.iv) != block.BlockSize() {
			return s, &ArgumentError{next, fmt.Sprintf("is %d bytes long, and this IV has %d", len(s.iv), block.BlockSize())}
		}
		next++
	}
	s.padding = strings.ToLower(optional(args, next))
	if !slices.Contains([]string{"", "pkcs7", "zero", "none"}, s.padding) {
		return s, &ArgumentError{next, "is no padding; use 'pkcs7', 'zero' or 'none'"}
	}
	return s, nil
}

func (m blockMode) encrypt(data []byte, args []taint.Text) ([]byte, error) {
	s, err := m.settings(args)
	if err != nil {
		return nil, err
	}
	size := s.block.BlockSize()
	gap := size - len(data)%size
	switch s.padding {
	case "zero":
		data = append(data, make([]byte, gap%size)...)
	case "none":
		if gap != size {
			return nil, fmt.Errorf("is not a multiple of %d bytes long, and no padding was asked for", size)
		}
	default:
		data = append(data, bytes.Repeat([]byte{byte(gap)}, gap)...)
	}
	if m.takesIV {
		cipher.NewCBCEncrypter(s.block, s.iv).CryptBlocks(data, data)
		return data, nil
	}
	for block := range slices.Chunk(data, size) {
		s.block.Encrypt(block, block)
	}
	return data, nil
}

func (m blockMode) decrypt(data []byte, args []taint.Text) ([]byte, error) {
	s, err := m.settings(args)
	if err != nil {
		return nil, err
	}
	size := s.block.BlockSize()
	if len(data)%size != 0 {
		return nil, errUndecryptable
	}
	if m.takesIV {
		cipher.NewCBCDecrypter(s.block, s.iv).CryptBlocks(data, data)
	} else {
		for block := range slices.Chunk(data, size) {
			s.block.Decrypt(block, block)
		}
	}
	switch s.padding {
	case "zero":
		return bytes.TrimRight(data, "\x00"), nil
	case "none":
		return data, nil
	}
	return unpadPKCS7(data, size)
}

func unpadPKCS7(data []byte, blockSize int) ([]byte, error) {
	if len(data) == 0 {
		return nil, errUndecryptable
	}
	gap := int(data[len(data)-1])
	if gap == 0 || gap > blockSize || !bytes.HasSuffix(data, bytes.Repeat([]byte{byte(gap)}, gap)) {
		return nil, errUndecryptable
	}
	return data[:len(data)-gap], nil
}

func newGCM(args []taint.Text) (cipher.AEAD, error) {
	block, err := newAES([]byte(args[0].Reveal()))
	if err != nil {
		return nil, err
	}
	aead, err := cipher.NewGCMWithNonceSize(block, taint.Len(args[1]))
	if err != nil {
		return nil, &ArgumentError{1, "is empty, and AES-GCM needs a nonce"}
	}
	return aead, nil
}

func encryptGCM(data []byte, args []taint.Text) ([]byte, error) {
	aead, err := newGCM(args)
	if err != nil {
		return nil, err
	}
	return aead.Seal(nil, []byte(args[1].Reveal()), data, []byte(optional(args, 2))), nil
}

func decryptGCM(data []byte, args []taint.Text) ([]byte, error) {
	aead, err := newGCM(args)
	if err != nil {
		return nil, err
	}
	data, err = aead.Open(nil, []byte(args[1].Reveal()), data, []byte(optional(args, 2)))
	if err != nil {
		return nil, errUndecryptable
	}
	return data, nil
}
