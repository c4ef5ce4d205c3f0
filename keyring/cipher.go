package keyring

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"filippo.io/age"
)

const (
	fileVersion = 1
	// scryptCost is log2 of scrypt's N. It takes 128 MiB, which a small
	// container can spare; age's default takes twice that.
	scryptCost = 17
	// maxScryptCost keeps a damaged header from taking over 1 GiB.
	maxScryptCost = 20
)

// fileContent is what the encrypted file holds, as JSON.
type fileContent struct {
	Version int               `json:"version"`
	Secrets map[string][]byte `json:"secrets"`
}

// cipher turns secrets into the bytes of the encrypted file, and back.
type cipher struct {
	passphrase Secret
	cost       int
}

var errEmptyPassphrase = fmt.Errorf("%w: it must not be empty", ErrWrongPassphrase)

func (c cipher) seal(secrets accounts) ([]byte, error) {
	recipient, err := age.NewScryptRecipient(c.passphrase.Reveal())
	if err != nil {
		return nil, errEmptyPassphrase
	}
	recipient.SetWorkFactor(c.cost)
	content := fileContent{Version: fileVersion, Secrets: map[string][]byte{}}
	for account, secret := range secrets {
		content.Secrets[account] = []byte(secret.Reveal())
	}
	var sealed bytes.Buffer
	w, err := age.Encrypt(&sealed, recipient)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(json.NewEncoder(w).Encode(content), w.Close()); err != nil {
		return nil, err
	}
	return sealed.Bytes(), nil
}

func (c cipher) open(sealed []byte) (accounts, error) {
	identity, err := age.NewScryptIdentity(c.passphrase.Reveal())
	if err != nil {
		return nil, errEmptyPassphrase
	}
	identity.SetMaxWorkFactor(maxScryptCost)
	r, err := age.Decrypt(bytes.NewReader(sealed), identity)
	if mismatch := (*age.NoIdentityMatchError)(nil); errors.As(err, &mismatch) {
		return nil, ErrWrongPassphrase
	} else if err != nil {
		return nil, errDamaged
	}
	plain, err := io.ReadAll(r)
	if err != nil {
		return nil, errDamaged
	}
	return parseContent(plain)
}

// errDamaged leaves out the parser's own words, which quote the file.
var errDamaged = errors.New("the file is damaged or is not sigpost's; restore it, or move it away and set the secrets again")

func parseContent(plain []byte) (accounts, error) {
	var content fileContent
	err := json.Unmarshal(plain, &content)
	// A newer version may have another shape, so that comes before err.
	if content.Version > fileVersion {
		return nil, fmt.Errorf("the file has format version %d and this sigpost reads up to %d; upgrade sigpost",
			content.Version, fileVersion)
	}
	if err != nil || content.Version < 1 {
		return nil, errDamaged
	}
	secrets := accounts{}
	for account, value := range content.Secrets {
		secrets[account] = NewSecret(string(value))
	}
	return secrets, nil
}
