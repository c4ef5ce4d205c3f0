package service_test

import (
	"cmp"
	"crypto/ed25519"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"path/filepath"
	"strings"
	"testing"
)

func TestASecretIsReadFromAFile(t *testing.T) {
	k := newTill(t, "signing: tokenpay", "keyed.yaml", "signing: {scheme: mastercard-oauth1, with: {private_key: ours}}")
	der, err := x509.MarshalPKCS8PrivateKey(ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize)))
	k.must(err)
	armoured := string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: der}))
	public, err := x509.MarshalPKIXPublicKey(ed25519.PublicKey(make([]byte, ed25519.PublicKeySize)))
	k.must(err)
	svc := k.open("")
	for about, c := range map[string]struct{ name, content, value, found, failure string }{
		"PEM":                       {name: "signer", content: armoured, value: strings.TrimSpace(armoured), found: "Ed25519"},
		"DER":                       {name: "signer", content: string(der), value: base64.StdEncoding.EncodeToString(der), found: "Ed25519"},
		"a password":                {name: "pin", content: "hunter2\r\n", value: "hunter2"},
		"the bytes of an HMAC key":  {name: "secret", content: "\x00\xff\x01", value: "\x00\xff\x01"},
		"PEM that is cut":           {name: "signer", content: armoured[:60], failure: "value: "},
		"DER that is cut":           {name: "signer", content: string(der[:20]), failure: "value: "},
		"words for a key":           {name: "private_key", content: "see the portal", failure: "value: "},
		"a scheme's key":            {name: "ours", content: string(der), value: base64.StdEncoding.EncodeToString(der), found: "Ed25519"},
		"words for a scheme's key":  {name: "ours", content: "see the portal", failure: "not a key"},
		"the wrong half":            {name: "ours", content: string(public), failure: "public key"},
		"a password from Notepad":   {name: "pin", content: "\xff\xfep\x00\xe4\x00\r\x00\n\x00", value: "pä"},
		"a password in a code page": {name: "pin", content: "p\xe4\n", failure: "not UTF-8"},
		"nothing":                   {name: "pin", content: "\n", failure: "empty"},
	} {
		k.write("value", c.content)
		value, err := svc.SecretFromFile(t.Context(), c.name, filepath.Join(k.dir, "value"))
		k.says("the error of "+about, err, cmp.Or(c.failure, "<nil>"))
		k.same("the value of "+about, value.Reveal(), c.value)
		k.says("what was found in "+about, value.Found, c.found)
	}
}
