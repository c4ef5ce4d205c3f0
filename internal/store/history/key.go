package history

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"sigpost/internal/store/safefile"
)

const (
	keySize = 32
	// fingerprintSize is enough to tell two digests apart, and no more.
	fingerprintSize = 4
)

// key is the user's own, and turns a digest into a fingerprint. Its file holds
// it in hex, on one line.
type key []byte

// fingerprint stands for a digest. Equal digests have equal fingerprints, so a
// diff still shows whether one changed, but a guess cannot be tried without the key.
func (k key) fingerprint(digest string) string {
	mac := hmac.New(sha256.New, k)
	mac.Write([]byte(strings.TrimRight(digest, "=")))
	return "‹keyed " + hex.EncodeToString(mac.Sum(nil)[:fingerprintSize]) + "›"
}

// readKey returns nil if the file is missing or damaged.
func readKey(file string) key {
	root, err := os.OpenRoot(filepath.Dir(file))
	if err != nil {
		return nil
	}
	defer root.Close()
	data, err := safefile.ReadIn(root, filepath.Base(file), 4*keySize)
	if err != nil {
		return nil
	}
	k, err := hex.DecodeString(strings.TrimSpace(string(data)))
	if err != nil || len(k) != keySize {
		return nil
	}
	return k
}

// ensureKey reads the key, or makes it. One that cannot be stored is used all the
// same: its fingerprints match no others, but they give nothing away.
func ensureKey(file string) key {
	if stored := readKey(file); stored != nil {
		return stored
	}
	fresh := make(key, keySize)
	_, _ = rand.Read(fresh) // it never fails
	line := []byte(hex.EncodeToString(fresh) + "\n")
	_ = os.MkdirAll(filepath.Dir(file), 0o700)
	if err := safefile.Create(file, line, 0o600); errors.Is(err, fs.ErrExist) {
		if stored := readKey(file); stored != nil {
			return stored // another process was first
		}
		_ = safefile.Write(file, line, 0o600)
	}
	return fresh
}
