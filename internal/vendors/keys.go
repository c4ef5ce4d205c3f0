package vendors

import (
	"embed"
	"strings"
)

// These keys were made for the sandbox. They are public, and guard nothing.
//
//go:embed keys
var keyFiles embed.FS

// The files of the sandbox's key pairs. Each holds a key and then its certificate.
const (
	merchantKey = "rsa"
	gatewayKey  = "gateway"
)

// P12Password opens the made-up P12 file.
const P12Password = "made-up-p12"

const certificateStart = "-----BEGIN CERTIFICATE-----"

func keyPair(name string) string {
	text, _ := keyFiles.ReadFile("keys/" + name + ".pem") // a test signs with each
	return string(text)
}

func certificateOf(pair string) string {
	_, rest, _ := strings.Cut(pair, certificateStart)
	return certificateStart + rest
}

// GatewayKey returns the sandbox's own private key and certificate, as PEM.
func GatewayKey() string { return keyPair(gatewayKey) }

// GatewayCertificate returns the public half of [GatewayKey].
func GatewayCertificate() string { return certificateOf(GatewayKey()) }

// P12 returns the merchant's made-up key in the form that Cybersource issues.
func P12() []byte {
	p12, _ := keyFiles.ReadFile("keys/merchant.p12") // embedded, so it is there
	return p12
}

// KeyFiles returns what other code needs to call the sandbox with its made-up keys.
func KeyFiles() []File {
	return []File{
		{Name: "merchant.pem", Data: []byte(keyPair(merchantKey))},
		{Name: "merchant.p12", Data: P12()},
		{Name: "merchant-p521.pem", Data: []byte(keyPair("p521"))},
		{Name: "sandbox.pem", Data: []byte(GatewayCertificate())},
	}
}

// KeyFileOf names the one of the [KeyFiles] that holds a made-up value.
func KeyFileOf(value string) string {
	for _, file := range KeyFiles() {
		if string(file.Data) == value {
			return file.Name
		}
	}
	return ""
}
