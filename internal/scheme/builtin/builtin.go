// Package builtin holds the scheme files that ship with sigpost. To add one,
// put NAME.yaml in this folder.
package builtin

import (
	"embed"
	"fmt"
	"slices"
	"strings"
)

//go:embed *.yaml
var files embed.FS

//go:embed samples/*.pem
var samples embed.FS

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

// SampleKey returns a private key that is public knowledge, for a scheme's tests.
// The RSA ones, client and server, come with their certificates.
func SampleKey(name string) (string, error) {
	key, err := samples.ReadFile("samples/" + name + ".pem")
	if err != nil {
		return "", fmt.Errorf("there is no sample key %q; use client, server, p256, p521 or ed25519", name)
	}
	return string(key), nil
}
