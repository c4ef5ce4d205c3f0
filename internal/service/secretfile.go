package service

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/scheme/keys"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/store/safefile"
	"sigpost/internal/text/textfile"
	"sigpost/keyring"
)

// SecretValue is a value that is ready to be stored.
type SecretValue struct {
	keyring.Secret
	// Found describes a key, and gives nothing away. It is empty for any other value.
	Found    string
	Warnings []string
}

// SecretFromText takes what was typed or piped, less one final line end.
func SecretFromText(text string) (SecretValue, error) {
	if strings.HasSuffix(text, "\n") {
		text = strings.TrimSuffix(text[:len(text)-1], "\r")
	}
	value := SecretValue{Secret: keyring.NewSecret(text)}
	switch {
	case text == "":
		return value, errors.New("the value is empty, so nothing was stored")
	case strings.HasPrefix(text, "\ufeff") || strings.HasPrefix(text, "\xff\xfe"):
		value.Warnings = []string{"the value starts with a byte-order mark, which is kept and will be signed with"}
	case strings.TrimSpace(text) != text:
		value.Warnings = []string{"the value starts or ends with white space, which is kept and will be signed with"}
	}
	return value, nil
}

// SecretFromFile reads a value for the named secret. A key file of any kind is
// taken as it is on disk, and refused if it is no key; any other file is text.
// A scheme of a request, saved or one of edits, may say which it must be.
func (s *Service) SecretFromFile(ctx context.Context, name, path string, edits ...*collections.Request) (SecretValue, error) {
	content, err := textfile.ReadFile(path, keys.MaxSize)
	if err != nil {
		return SecretValue{}, fmt.Errorf("cannot read %s: %w", path, safefile.Cause(err))
	}
	use, err := s.useOfSecret(ctx, name, edits)
	if err != nil {
		return SecretValue{}, err
	}
	text, err := keys.FromFile(content)
	var value SecretValue
	switch {
	case use.asText, err != nil && !use.asKey && !claimsToBeKey(name, content):
		value, err = secretFromTextFile(content)
	case err == nil:
		value, err = s.describeKey(ctx, text, use)
	}
	if err != nil {
		return SecretValue{}, fmt.Errorf("%s: %w", path, err)
	}
	return value, nil
}

// secretFromTextFile undoes what an editor did to text, and leaves raw bytes alone.
func secretFromTextFile(content []byte) (SecretValue, error) {
	text, err := textfile.Decode(content)
	switch {
	case err != nil || isBinary(text):
		return SecretValue{Secret: keyring.NewSecret(string(content))}, nil
	case !utf8.Valid(text):
		return SecretValue{}, errors.New("it is not UTF-8; save it as UTF-8, or pipe it to `sigpost secret set` to keep its bytes")
	}
	return SecretFromText(string(text))
}

func isBinary(content []byte) bool {
	return bytes.ContainsFunc(content, func(c rune) bool { return c < ' ' && !unicode.IsSpace(c) })
}

// secretUse is what the collection's schemes want of a variable.
type secretUse struct {
	asText, asKey bool
	// private is set if it must hold a private key.
	private bool
	// password is the variable that opens it.
	password string
}

func (s *Service) useOfSecret(ctx context.Context, name string, edits []*collections.Request) (secretUse, error) {
	use := secretUse{password: "key_password"}
	err := resolveEach(ctx, s.Collection(), s.Environment().Name, edits, func(resolved *exchange.Resolved) {
		for _, input := range resolved.Inputs {
			if input.From.Name != name {
				continue
			}
			use.asText = use.asText || input.Key == ""
			use.asKey = use.asKey || input.Key != ""
			use.private = use.private || input.Key == syntax.PrivateKey
			use.password = cmp.Or(passwordOf(resolved, input), use.password)
		}
	})
	use.asText = use.asText && !use.asKey
	return use, err
}

// passwordOf returns the variable that opens a key, or "".
func passwordOf(resolved *exchange.Resolved, key exchange.Input) string {
	declared, _ := resolved.Scheme.Definition().Variable(key.Name)
	for _, input := range resolved.Inputs {
		if input.Name == declared.Password {
			return input.From.Name
		}
	}
	return ""
}

// claimsToBeKey tells a damaged key from a file that holds a password.
func claimsToBeKey(name string, content []byte) bool {
	text, err := textfile.Decode(content)
	marked := func(marker string) bool { return bytes.Contains(text, []byte(marker)) }
	binary := err != nil || isBinary(text)
	named := slices.ContainsFunc([]string{"private_key", "public_key", "cert"}, func(end string) bool { return strings.HasSuffix(name, end) })
	return binary || named || slices.ContainsFunc([]string{"-----BEGIN", "---- BEGIN", `"kty"`, "PuTTY-User-Key-File"}, marked)
}

// describeKey opens the key with its password, if that has been given already.
func (s *Service) describeKey(ctx context.Context, text string, use secretUse) (SecretValue, error) {
	value := SecretValue{Secret: keyring.NewSecret(text)}
	bundle, err := keys.Load(text, "")
	advice := "it has a password; store that as " + use.password
	if keys.IsPasswordError(err) {
		if password, given := s.givenSecret(ctx, use.password); given {
			bundle, err = keys.Load(text, password)
			advice = use.password + " does not open it; store its password under that name"
		}
	}
	if keys.IsPasswordError(err) {
		value.Found = "a key file with a password"
		value.Warnings = []string{advice}
		return value, nil
	}
	if err == nil && use.private {
		_, err = bundle.Private()
	}
	if err != nil {
		return SecretValue{}, err
	}
	value.Found = bundle.String()
	if certificate, err := bundle.Certificate(); err == nil {
		if err := keys.CheckDates(certificate, time.Now()); err != nil {
			value.Warnings = []string{err.Error()}
		}
	}
	return value, nil
}

func (s *Service) givenSecret(ctx context.Context, name string) (string, bool) {
	for _, entry := range s.settings.Environ {
		if value, found := strings.CutPrefix(entry, keyring.EnvName(name)+"="); found {
			return value, true
		}
	}
	stored, err := s.user.vault.Get(ctx, s.session.SecretKey(name))
	return stored.Reveal(), err == nil
}
