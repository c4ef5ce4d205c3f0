package keyring

import (
	"fmt"

	"sigpost/internal/secret/taint"
)

// Secret is a value that prints, logs and marshals as a mask, even from an
// unexported field. Only Reveal gives its bytes. The zero value is empty.
type Secret taint.Text

// NewSecret returns value as a Secret.
func NewSecret(value string) Secret { return Secret(taint.Secret(value)) }

// text conceals again, because a conversion can make a Secret of any text.
func (s Secret) text() taint.Text { return taint.Conceal(taint.Text(s)) }

// Reveal returns the secret's bytes.
func (s Secret) Reveal() string { return taint.Text(s).Reveal() }

// String returns a mask of fixed length, or "" if the secret is empty.
func (s Secret) String() string { return s.text().String() }

// Format masks the secret under every fmt verb.
func (s Secret) Format(f fmt.State, verb rune) { s.text().Format(f, verb) }

// MarshalText masks the secret in JSON, YAML and structured logs.
func (s Secret) MarshalText() ([]byte, error) { return s.text().MarshalText() }
