//go:build darwin || windows

package keyring

// entrySize is the limit of Windows. That of macOS is a little higher.
const entrySize = 2560

// These systems always have a keyring.

func probe() error { return nil }

func whyAbsent() string { return "" }
