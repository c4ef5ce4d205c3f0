// Package demo is a sample collection, with a sandbox for it to talk to. It
// needs no account, keyring, home directory or network.
package demo

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"sigpost/internal/gateway/inbox"
	"sigpost/internal/gateway/sandbox"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/vault"
	"sigpost/keyring"
)

// Demo is a running demo.
type Demo struct {
	// Dir holds the collection, and StateDir stands in for the user's state
	// directory. Both are temporary.
	Dir, StateDir string
	// Vault holds the demo secrets of every environment, in memory.
	Vault *vault.Vault
	// SandboxURL and InboxURL are where the servers listen.
	SandboxURL, InboxURL string
	// InboxEvents drops its oldest event when it is full. [Demo.Close] closes it.
	InboxEvents <-chan inbox.Event

	root    string
	closers []func()
}

// Start writes the collection to a private temporary directory, and starts a
// sandbox and an inbox for IXOPAY's callbacks.
func Start() (*Demo, error) {
	root, err := os.MkdirTemp("", "sigpost-demo-")
	if err != nil {
		return nil, fmt.Errorf("the demo needs a temporary directory; set TMPDIR to one that can be written: %w", err)
	}
	d := &Demo{root: root, Dir: filepath.Join(root, "demo"), StateDir: filepath.Join(root, "state"), Vault: vault.NewMemory()}
	if err := d.start(); err != nil {
		_ = d.Close() // the first error says more
		return nil, err
	}
	return d, nil
}

func (d *Demo) start() error {
	if err := os.Mkdir(d.StateDir, 0o700); err != nil {
		return err
	}
	if err := d.startInbox(); err != nil {
		return err
	}
	if err := d.startSandbox(); err != nil {
		return err
	}
	id, err := write(d.Dir, d.SandboxURL, d.InboxURL)
	for _, s := range Secrets() {
		d.Vault.Keep(keyring.Key{Collection: id, Environment: s.Environment, Name: s.Name}, keyring.NewSecret(s.Value))
	}
	return err
}

func (d *Demo) startSandbox() error {
	server, err := sandbox.Start(sandbox.Config{Embedded: true})
	if err != nil {
		return err
	}
	d.SandboxURL = server.URL
	d.closers = append(d.closers, server.Close)
	return nil
}

func (d *Demo) startInbox() error {
	scheme, err := eval.Builtin(CallbackScheme)
	if err != nil {
		return err
	}
	events := newFeed()
	secret := eval.Secret(sandbox.Credentials(CallbackScheme)["secret"])
	server, err := inbox.Start(inbox.Config{
		Scheme:  scheme,
		Params:  eval.Params{Variables: map[string]eval.Text{"secret": secret}},
		OnEvent: events.push,
	})
	if err != nil {
		return err
	}
	d.InboxURL, d.InboxEvents = server.URL, events.events
	d.closers = append(d.closers, events.close, server.Close)
	return nil
}

// Close stops the servers and removes the directories. It may be called again,
// but not from two goroutines at once.
func (d *Demo) Close() error {
	for _, stop := range slices.Backward(d.closers) {
		stop()
	}
	d.closers = nil
	return os.RemoveAll(d.root)
}
