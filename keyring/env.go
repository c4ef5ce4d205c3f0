package keyring

import (
	"os"
	"strings"
)

// EnvName returns the environment variable that supplies a variable's value:
// SIGPOST_VAR_ and the name in upper case, with an underscore for each
// character that is not an ASCII letter or digit.
func EnvName(name string) string {
	return "SIGPOST_VAR_" + strings.Map(func(r rune) rune {
		switch {
		case 'a' <= r && r <= 'z':
			return r - 'a' + 'A'
		case 'A' <= r && r <= 'Z', '0' <= r && r <= '9':
			return r
		}
		return '_'
	}, name)
}

// FromEnv returns the value of the environment variable that [EnvName] gives,
// and whether it is set. It may be set and empty.
func FromEnv(name string) (Secret, bool) {
	value, found := os.LookupEnv(EnvName(name))
	return NewSecret(value), found
}
