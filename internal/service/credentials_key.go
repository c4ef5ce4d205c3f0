package service

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"sigpost/internal/scheme/keys"
	"sigpost/internal/store/safefile"
	"sigpost/internal/text/textfile"
	"sigpost/internal/vendors"
)

// IsKeyText reports whether text is a key itself, rather than the path of one.
func IsKeyText(text string) bool {
	const longestPath = 1024
	base64OfDER := strings.HasPrefix(text, "M") && len(text) > 60 && !strings.ContainsAny(text, `.\`)
	return strings.Contains(text, "-----BEGIN") || strings.HasPrefix(text, "{") || len(text) > longestPath || base64OfDER
}

// readKey returns the value to keep for a key that was given as text or as a path.
func readKey(given string) (string, error) {
	if IsKeyText(given) {
		return keys.FromFile([]byte(given))
	}
	content, err := textfile.ReadFile(given, keys.MaxSize)
	if err != nil {
		return "", fmt.Errorf("cannot read the file: %w", safefile.Cause(err))
	}
	return keys.FromFile(content)
}

// checkKey opens a key with the password among the values. A password that is
// missing or wrong is left for its own field to report.
func (c *Credentials) checkKey(field Credential, given string, values map[string]string) Checked {
	value, err := readKey(given)
	if err != nil {
		return Checked{Err: err}
	}
	checked := Checked{value: value}
	password := values[c.variableOf(field.need.Password)]
	bundle, err := keys.Load(value, password)
	if keys.IsPasswordError(err) && field.need.Password != "" {
		checked.Found = "a key file with a password"
		return checked
	}
	if err != nil {
		return Checked{Err: err}
	}
	checked.Found = bundle.String()
	if field.Secret {
		_, checked.Err = bundle.Private()
	}
	if checked.Err == nil {
		_, checked.Err = c.signWith(map[string]string{field.need.Name: value, field.need.Password: password})
	}
	if certificate, err := bundle.Certificate(); err == nil {
		if err := keys.CheckDates(certificate, time.Now()); err != nil {
			checked.Doubt = "As to the dates, " + err.Error() + "."
		}
	}
	return checked
}

// checkPassword opens each key that was given beside the password.
func (c *Credentials) checkPassword(field Credential, values map[string]string) Checked {
	password := values[field.Variable] // spaces may be part of it
	checked := Checked{value: password}
	for _, key := range c.Fields {
		given := strings.TrimSpace(values[key.Variable])
		if key.need.Password != field.need.Name || !key.Secret || given == "" || password == "" && field.Set {
			continue
		}
		value, err := readKey(given)
		if err == nil {
			_, err = keys.Load(value, password)
		}
		switch {
		case !keys.IsPasswordError(err):
		case password == "":
			checked.Err = errors.New("the key file has a password, so it is needed")
		default:
			checked.Err = errors.New("it does not open the key file")
		}
	}
	return checked
}

func (c *Credentials) variableOf(input string) string {
	for _, field := range c.Fields {
		if field.need.Name == input {
			return field.Variable
		}
	}
	return ""
}

func (c *Credentials) isPassword(need vendors.Need) bool {
	for _, field := range c.Fields {
		if field.need.Password == need.Name {
			return true
		}
	}
	return false
}
