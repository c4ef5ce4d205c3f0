package funcs

import (
	"crypto/hmac"
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"hash"
	"hash/crc32"
	"slices"
	"strings"
	"sync"

	"sigpost/internal/secret/taint"
)

func hashFuncs() []*Func {
	// A checksum can be solved for a short secret, so it keeps the taint.
	checksum := infallible(func(in taint.Text, _ []taint.Text) taint.Text {
		return taint.Derive(in, digest(crc32.NewIEEE(), in))
	})
	return slices.Concat(
		hashAndHMAC("md5", "MD5", md5.New),
		hashAndHMAC("sha1", "SHA-1", sha1.New),
		hashAndHMAC("sha256", "SHA-256", sha256.New),
		hashAndHMAC("sha384", "SHA-384", sha512.New384),
		hashAndHMAC("sha512", "SHA-512", sha512.New),
		[]*Func{define("crc32", Editing, "CRC32", checksum).with(Binary | Extracts)},
	)
}

func hashAndHMAC(name, does string, create func() hash.Hash) []*Func {
	hashes := &sync.Pool{New: func() any { return create() }}
	plain := func(in taint.Text, _ []taint.Text) (taint.Text, error) {
		h := hashes.Get().(hash.Hash)
		defer hashes.Put(h)
		h.Reset()
		return taint.Plain(digest(h, in)), nil
	}
	macs := &sync.Pool{New: func() any { return new(keyedHash) }}
	keyed := func(in taint.Text, args []taint.Text) (taint.Text, error) {
		mac := macs.Get().(*keyedHash)
		defer macs.Put(mac)
		mac.use(create, args[0].Reveal())
		return taint.Plain(digest(mac.hash, in)), nil
	}
	return []*Func{
		define(name, Hashing, does, plain).with(Binary | EndsTaint),
		define("hmac_"+name, Keyed, "HMAC-"+strings.ToUpper(name)+" with", keyed).taking(1, 1).with(Binary | EndsTaint),
	}
}

// keyedHash is an HMAC that is kept while its key stays the same, since setting
// one up takes longer than signing a short text.
type keyedHash struct {
	hash hash.Hash
	key  []byte
}

func (k *keyedHash) use(create func() hash.Hash, key string) {
	if k.hash != nil && hmac.Equal(k.key, []byte(key)) {
		k.hash.Reset()
		return
	}
	k.key = []byte(key)
	k.hash = hmac.New(create, k.key)
}

type chunk [4 << 10]byte

// chunks carry strings to a hash, which takes only bytes, without copying them whole.
var chunks = sync.Pool{New: func() any { return new(chunk) }}

func digest(h hash.Hash, in taint.Text) string {
	buffer := chunks.Get().(*chunk)
	defer chunks.Put(buffer)
	filled := 0
	for span := range taint.All(in) {
		for text := span.Reveal(); text != ""; {
			size := copy(buffer[filled:], text)
			text = text[size:]
			filled += size
			if filled == len(buffer) {
				h.Write(buffer[:])
				filled = 0
			}
		}
	}
	h.Write(buffer[:filled])
	return string(h.Sum(buffer[:0]))
}
