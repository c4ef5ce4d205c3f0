//go:build darwin || windows

package keyring

// maxStored is the limit of Windows. That of macOS is a little higher.
const maxStored = 2560

// These systems always have a keyring.

func probe() error { return nil }

func whyAbsent() string { return "" }
