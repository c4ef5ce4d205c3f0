package service

import (
	"errors"
	"strings"

	"sigpost/internal/exchange"
	"sigpost/internal/scheme/keys"
)

// quickKey is the longest unprotected key text that is read on the spot.
const quickKey = 32 << 10

// DescribeKey says what a value is if it is a key or a certificate: its type and size,
// whose it is and until when. For any other value it returns "". It never waits, so of
// a protected file that has not been opened yet it says only that.
func DescribeKey(value, password string) string {
	text := strings.Contains(value, "-----BEGIN ") || strings.HasPrefix(value, "{") && strings.Contains(value, `"kty"`)
	const shortestBinary = 300 // a secret that happens to start like DER is shorter
	binary := len(value) >= shortestBinary && (strings.HasPrefix(value, "MI") || strings.HasPrefix(value, "/u3+7Q"))
	if !text && !binary {
		return ""
	}
	return describeKey(value, password, text && password == "" && len(value) <= quickKey)
}

func describeKey(value, password string, quick bool) string {
	if !quick && !keys.Cached(value, password) {
		return "a key file"
	}
	bundle, err := keys.Load(value, password)
	switch {
	case keys.IsPasswordError(err):
		return "a key file with a password"
	case err != nil:
		return "a key that cannot be read"
	}
	return bundle.String()
}

// DescribeKeys is [DescribeKey] for each key that a signer has, by the name of the
// variable that holds it.
func DescribeKeys(signer exchange.Signer) map[string]string {
	described := map[string]string{}
	for _, input := range signer.Inputs {
		value := input.From.Value.Reveal()
		if input.Key == "" || input.From.Problem != nil || value == "" {
			continue
		}
		declared, _ := signer.Scheme.Definition().Variable(input.Name)
		password := ""
		for _, other := range signer.Inputs {
			if other.Name == declared.Password && other.From.Problem == nil {
				password = other.From.Value.Reveal()
			}
		}
		described[input.From.Name] = describeKey(value, password, false)
	}
	return described
}

// ReadPublicKey returns the value to keep for a certificate or a public key that is
// given as text or as a path. It refuses a private key, which belongs in the secret
// store. It waits for the disk.
func ReadPublicKey(given string) (string, error) {
	value, err := readKey(given)
	if err != nil {
		return "", err
	}
	bundle, err := keys.Load(value, "")
	if keys.IsPasswordError(err) || err == nil && bundle.HasPrivate() {
		return "", errors.New("it holds a private key, which must not be saved as plain text; give the certificate alone")
	}
	return value, err
}
