package state

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"

	"sigpost/internal/store/safefile"
)

const (
	formatVersion = 1
	maxRecordSize = 128 << 20
)

var errDamaged = errors.New("the file is damaged; delete it if it holds nothing that you need")

// header starts every state file.
type header struct {
	Version int `json:"version"`
}

func currentHeader() header { return header{formatVersion} }

func (h header) version() int { return h.Version }

// record is the content of a state file.
type record interface{ version() int }

// load reads a state file, and returns a digest of its bytes.
func load(path string, into record) (sum string, err error) {
	data, err := readFile(path, maxRecordSize)
	if err != nil {
		return "", err
	}
	err = json.Unmarshal(data, into)
	// A newer version may have another shape, so that comes before err.
	if into.version() > formatVersion {
		return "", fmt.Errorf("%s: %w", path, newerVersion(into.version()))
	}
	if err != nil || into.version() < 1 {
		return "", fmt.Errorf("%s: %w", path, errDamaged)
	}
	return digest(data), nil
}

func newerVersion(version int) error {
	return fmt.Errorf("the file has format version %d and this sigpost reads up to %d; upgrade sigpost", version, formatVersion)
}

// replaceable reports whether a file may be written after load returned err.
func replaceable(err error) bool {
	return err == nil || errors.Is(err, fs.ErrNotExist) || errors.Is(err, errDamaged)
}

// save writes a state file atomically, and returns a digest of its bytes.
func save(path string, content record) (sum string, err error) {
	data, err := json.Marshal(content)
	if err != nil {
		return "", err
	}
	data = append(data, '\n')
	if len(data) > maxRecordSize {
		return "", fmt.Errorf("%s: too much to keep; a state file may have %d MiB", path, maxRecordSize>>20)
	}
	return digest(data), safefile.Write(path, data, 0o600)
}

// readFile follows a symbolic link, which is how many people keep dotfiles.
func readFile(path string, limit int64) ([]byte, error) {
	target := canonical(path)
	root, err := os.OpenRoot(filepath.Dir(target))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, safefile.Cause(err))
	}
	defer root.Close()
	data, err := safefile.ReadIn(root, filepath.Base(target), limit)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, safefile.Cause(err))
	}
	return data, nil
}

// exactText is percent-encoded in a file, because JSON would alter a file name
// that is not UTF-8.
type exactText string

func (t exactText) MarshalText() ([]byte, error) {
	return []byte((&url.URL{Path: string(t)}).EscapedPath()), nil
}

func (t *exactText) UnmarshalText(data []byte) error {
	text, err := url.PathUnescape(string(data))
	*t = exactText(text)
	return err
}
