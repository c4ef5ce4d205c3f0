package filetree

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"sigpost/internal/store/safefile"
)

// Each directory in the trash has a label beside it, with this after its name.
const (
	labelSuffix  = ".json"
	labelVersion = 1
	maxLabelSize = 128 << 20
)

// label says what the directory beside it was. Paths are bytes, because JSON would
// alter a file name that is not UTF-8.
type label struct {
	Version int       `json:"version"`
	Path    []byte    `json:"path"`
	Name    string    `json:"name"`
	Time    time.Time `json:"time"`
	// Edits are encoded requests, each with its path.
	Edits [][]byte `json:"edits,omitempty"`
}

func writeLabel(deleted Deleted, edits [][]byte) error {
	data, err := json.Marshal(label{
		Version: labelVersion,
		Path:    []byte(deleted.Path),
		Name:    deleted.Name,
		Time:    deleted.Time,
		Edits:   edits,
	})
	if err != nil {
		return err
	}
	return safefile.Create(deleted.Dir+labelSuffix, data, 0o600)
}

func readLabel(dir string) (label, error) {
	var l label
	trash, err := os.OpenRoot(filepath.Dir(dir))
	if err != nil {
		return l, err
	}
	defer trash.Close()
	data, err := safefile.ReadIn(trash, filepath.Base(dir)+labelSuffix, maxLabelSize)
	if err != nil {
		return l, err
	}
	if err := json.Unmarshal(data, &l); err != nil {
		return label{}, err
	}
	if l.Version != labelVersion || !fs.ValidPath(strings.ToValidUTF8(string(l.Path), "?")) {
		return label{}, fmt.Errorf("%s%s is not a label that this sigpost can read", dir, labelSuffix)
	}
	return l, nil
}

// Edits returns the unsaved edits that were given to [Delete].
func (d Deleted) Edits() [][]byte {
	l, _ := readLabel(d.Dir) // with no label there are none
	return l.Edits
}

// Trash lists what can be restored, the latest first. An item whose label is
// missing or unreadable is listed as having been at the top of the collection.
func Trash(trash string) []Deleted {
	var items []Deleted
	entries, _ := os.ReadDir(trash) // there is none until the first deletion
	for _, entry := range entries {
		dir := filepath.Join(trash, entry.Name())
		at, named := deletionTime(entry.Name())
		inside, err := os.ReadDir(dir)
		if !named || err != nil || len(inside) != 1 {
			continue
		}
		name := inside[0].Name()
		item := Deleted{Path: name, Name: name, Dir: dir, Time: at, IsFolder: inside[0].IsDir()}
		if l, err := readLabel(dir); err == nil && filepath.Base(string(l.Path)) == name {
			item.Path = string(l.Path)
			item.Name = l.Name
			item.Time = l.Time
		}
		items = append(items, item)
	}
	slices.SortFunc(items, func(a, b Deleted) int { return b.Time.Compare(a.Time) })
	return items
}

// deletionTime reads the start of a name in the trash.
func deletionTime(name string) (time.Time, bool) {
	at, err := time.Parse(stampLayout, name[:min(len(name), len(stampLayout))])
	return at, err == nil
}
