package demo

import (
	"cmp"
	_ "embed" // for the manifest
	"encoding/base64"
	"fmt"
	"path"
	"strconv"
	"strings"

	"sigpost/internal/vendors"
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

//go:embed manifest.yaml
var manifest string

// Secret is a value that the collection needs. Being the sandbox's, it is public.
type Secret struct {
	Environment, Name, Value string
}

// Secrets lists the collection's secrets, those of the sandbox environment first.
func Secrets() []Secret {
	var sandbox, live []Secret
	for _, vendor := range vendors.InDemo() {
		for _, credential := range vendor.Credentials {
			name := credential.DemoSecret
			if name == "" {
				continue
			}
			sandbox = append(sandbox, Secret{SandboxEnvironment, name, credential.MadeUp})
			live = append(live, Secret{LiveEnvironment, name, cmp.Or(credential.MadeUpLive, credential.MadeUp)})
		}
	}
	return append(sandbox, live...)
}

// WriteTo writes the collection, with a fresh ID and no secrets, as a starting
// point. dir must be new or empty, apart from hidden files. It returns the
// [Secrets] that the user must set before it works with a sandbox on [SandboxAddr].
func WriteTo(dir string) ([]Secret, error) {
	if _, err := write(dir, "http://"+SandboxAddr, "http://"+InboxAddr); err != nil {
		return nil, err
	}
	return Secrets(), nil
}

// write makes the collection out of the vendors' folders, and returns its new ID.
func write(dir, sandboxURL, inboxURL string) (id string, err error) {
	id = vendors.NewID()

	var secrets strings.Builder
	for _, secret := range Secrets() {
		if secret.Environment == SandboxEnvironment {
			fmt.Fprintf(&secrets, "  - %s\n", secret.Name)
		}
	}
	fill := strings.NewReplacer(
		"{{id}}", id,
		"{{secrets}}", secrets.String(),
		"{{sandbox}}", sandboxURL,
		"{{inbox}}", inboxURL,
		"{{p12_password}}", vendors.P12Password,
		"{{p12}}", base64.StdEncoding.EncodeToString(vendors.P12()),
		"{{certificate}}", strconv.Quote(vendors.GatewayCertificate()),
	)
	files := []vendors.File{{Name: "sigpost.yaml", Data: []byte(fill.Replace(manifest))}}
	for _, vendor := range vendors.InDemo() {
		for _, file := range vendor.Demo() {
			file.Name = path.Join(vendor.Folder, file.Name)
			files = append(files, file)
		}
	}
	return id, vendors.Write(dir, files)
}
