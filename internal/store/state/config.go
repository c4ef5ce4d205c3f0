package state

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"sigpost/internal/store/userdir"
	"sigpost/internal/store/yamldoc"
)

const maxConfigSize = 1 << 20

// Theme says which colours the composer uses.
type Theme string

// The themes. ThemeAuto follows the terminal's background.
const (
	ThemeAuto  Theme = "auto"
	ThemeDark  Theme = "dark"
	ThemeLight Theme = "light"
)

// Config is the content of the user's config.yaml.
type Config struct {
	// Path is the file's, for messages about its lines.
	Path  string
	Theme Theme
	Mouse bool
	// Keys are in the order they are written.
	Keys []Binding
}

// Binding gives an action other keys. Neither has been checked against the
// composer's. With no keys, the action is left with none.
type Binding struct {
	Action string
	Keys   []string
	Line   int
}

// DefaultConfig returns the settings of a user with no file.
func DefaultConfig() Config { return Config{Theme: ThemeAuto, Mouse: true} }

// LoadConfig reads the user's file, which need not exist. With an error, which
// names the file and line, it returns the defaults.
func LoadConfig() (Config, error) {
	dir, err := userdir.Config()
	if err != nil {
		return DefaultConfig(), nil // no home, so no file
	}
	path := filepath.Join(dir, "config.yaml")
	if short := filepath.Join(dir, "config.yml"); isMissing(path) && !isMissing(short) {
		path = short
	}
	config, err := readConfig(path)
	if err != nil {
		config = DefaultConfig()
	}
	config.Path = path
	return config, err
}

func readConfig(path string) (Config, error) {
	data, err := readFile(path, maxConfigSize)
	if errors.Is(err, fs.ErrNotExist) {
		return DefaultConfig(), nil
	} else if err != nil {
		return Config{}, err
	}
	config, err := parseConfig(data)
	if err != nil {
		return Config{}, fmt.Errorf("%s: %w", path, err)
	}
	return config, nil
}

func parseConfig(data []byte) (Config, error) {
	document, err := yamldoc.Parse(data)
	if err != nil {
		return Config{}, err
	}
	root := yamldoc.Root(document)
	// First, since a newer version may have keys that this one does not know.
	for _, entry := range root.Entries() {
		if entry.Key == "version" && entry.Int() > formatVersion {
			return Config{}, newerVersion(entry.Int())
		}
	}
	file := root.Object("version", "theme", "mouse", "keys")
	config := DefaultConfig()
	if theme := file.Get("theme").OneOf(string(ThemeAuto), string(ThemeDark), string(ThemeLight)); theme != "" {
		config.Theme = Theme(theme)
	}
	if mouse := file.Get("mouse"); mouse.Present() {
		config.Mouse = mouse.Bool()
	}
	for _, entry := range file.Get("keys").Entries() {
		keys := entry.Texts()
		// YAML reads a bare #, ~ or ! as nothing, which must not unbind silently.
		if !entry.Present() || slices.Contains(keys, "") {
			entry.Fail(`%q has an empty key; put a key such as "#" in quotes, or write [] for none`, entry.Key)
		}
		config.Keys = append(config.Keys, Binding{Action: entry.Key, Keys: keys, Line: entry.Line()})
	}
	return config, root.Err()
}
