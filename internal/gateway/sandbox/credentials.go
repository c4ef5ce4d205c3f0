package sandbox

import (
	"fmt"

	"sigpost/internal/gateway/receiver"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/vendors"
	"sigpost/keyring"
)

// Credentials returns the fixed demo values of a built-in scheme's inputs, or
// nil for any other name. They are public, and good for nothing but the sandbox.
func Credentials(name string) map[string]string {
	scheme, err := eval.Builtin(name)
	if err != nil {
		return nil
	}
	return vendors.MadeUp(scheme)
}

func adviceFor(scheme *eval.Scheme, config Config) string {
	secret := receiver.SigningSecret(scheme)
	if config.Embedded || config.Variables[secret].Reveal() != "" {
		return ""
	}
	return fmt.Sprintf(" This sandbox knows only its made-up credentials, which `sigpost sandbox --scheme %s` prints. "+
		"To give it yours, start it with --collection DIR, or with %s set.", scheme.Name(), keyring.EnvName(secret))
}

// WriteKeys writes the made-up keys and certificates into a new or empty directory.
func WriteKeys(dir string) error { return vendors.Write(dir, vendors.KeyFiles()) }

// variablesFor lays the caller's values over the demo's. A caller with a secret
// of their own has ids of their own too, so then the demo's are left out and the
// request's word is taken.
func variablesFor(scheme *eval.Scheme, supplied map[string]eval.Text) map[string]eval.Text {
	demo := Credentials(scheme.Name())
	if supplied[receiver.SigningSecret(scheme)].Reveal() != "" {
		demo = nil
	}
	variables := map[string]eval.Text{}
	for _, v := range scheme.Variables() {
		if value := supplied[v.Name]; value.Reveal() != "" {
			variables[v.Name] = value
		} else if value, found := demo[v.Name]; found {
			variables[v.Name] = eval.Plain(value)
		}
	}
	return variables
}
