// Package builtin holds the scheme files that ship with sigpost. To add one,
// put NAME.yaml in this folder.
package builtin

import (
	"embed"
	"slices"
	"strings"
)

//go:embed *.yaml
var files embed.FS

// Names lists the schemes, sorted.
func Names() []string {
	entries, _ := files.ReadDir(".") // embedded, so it is there
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = strings.TrimSuffix(entry.Name(), ".yaml")
	}
	slices.Sort(names)
	return names
}

// Source returns the file of the named scheme.
func Source(name string) (source []byte, found bool) {
	source, err := files.ReadFile(name + ".yaml")
	return source, err == nil
}
