package demo

import (
	"crypto/rand"
	"embed"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"sigpost/internal/gateway/sandbox"
	"sigpost/internal/store/safefile"
)

// What a collection from [WriteTo] expects to be running.
const (
	// SandboxAddr is for sigpost sandbox --addr.
	SandboxAddr = "127.0.0.1:8402"
	// InboxAddr and CallbackScheme are for sigpost listen.
	InboxAddr      = "127.0.0.1:8403"
	CallbackScheme = "ixopay"
)

// The environments of the collection.
const (
	SandboxEnvironment = "sandbox"
	LiveEnvironment    = "live"
)

const (
	manifest = "sigpost.yaml"
	// embeddedID stands in the embedded manifest for a fresh one.
	embeddedID = "demo0000"
)

//go:embed all:collection
var embedded embed.FS

// Secret is a value that the collection needs. Being the sandbox's, it is public.
type Secret struct {
	Environment, Name, Value string
}

// Secrets lists the collection's secrets, those of the sandbox environment first.
func Secrets() []Secret {
	var secrets []Secret
	for _, env := range []struct{ name, key string }{
		{SandboxEnvironment, sandbox.TokenPayTestKey},
		{LiveEnvironment, sandbox.TokenPayLiveKey},
	} {
		secrets = append(secrets,
			Secret{env.name, "tokenpay_key", env.key},
			Secret{env.name, "tokenpay_secret", sandbox.Credentials("tokenpay")["secret"]},
			Secret{env.name, "visa_secret", sandbox.Credentials("visa-xpay")["secret"]},
			Secret{env.name, "cybersource_secret", sandbox.Credentials("cybersource")["secret"]},
			Secret{env.name, "worldpay_secret", sandbox.Credentials("worldpay-tms")["secret"]},
			Secret{env.name, "ixopay_password", sandbox.Credentials("ixopay")["password"]},
			Secret{env.name, "ixopay_secret", sandbox.Credentials("ixopay")["secret"]},
		)
	}
	return secrets
}

// WriteTo writes the collection, with a fresh ID and no secrets, as a starting
// point. dir must be new or empty, apart from hidden files. It returns the
// [Secrets] that the user must set before it works with a sandbox on [SandboxAddr].
func WriteTo(dir string) ([]Secret, error) {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("cannot write the demo to %q: %w; name a new or empty directory", dir, safefile.Cause(err))
	}
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), ".") {
			return nil, fmt.Errorf("%q already holds %q; name a new or empty directory", dir, entry.Name())
		}
	}
	if _, err := write(dir, "http://"+SandboxAddr, "http://"+InboxAddr); err != nil {
		// What is left would stop the next try. None of these names was there before.
		ours, _ := embedded.ReadDir("collection")
		for _, entry := range ours {
			if !strings.HasPrefix(entry.Name(), ".") {
				_ = os.RemoveAll(filepath.Join(dir, entry.Name()))
			}
		}
		return nil, fmt.Errorf("cannot write the demo to %q: %w", dir, safefile.Cause(err))
	}
	return Secrets(), nil
}

// write copies the embedded files, overwriting none, and returns the new ID.
// The files are not synced: that would slow the demo's start, and they can be
// written again.
func write(dir, sandboxURL, inboxURL string) (id string, err error) {
	random := make([]byte, 8)
	_, _ = rand.Read(random) // never fails
	id = hex.EncodeToString(random)
	fill := strings.NewReplacer(embeddedID, id, "http://"+SandboxAddr, sandboxURL, "http://"+InboxAddr, inboxURL)

	files, err := fs.Sub(embedded, "collection")
	if err != nil {
		return "", err
	}
	if err := os.CopyFS(dir, files); err != nil {
		return "", err
	}
	text, err := fs.ReadFile(files, manifest)
	if err != nil {
		return "", err
	}
	return id, os.WriteFile(filepath.Join(dir, manifest), []byte(fill.Replace(string(text))), 0o666)
}
