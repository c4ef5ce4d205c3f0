package service

import (
	"crypto/rand"
	"errors"
	"maps"
	"regexp"
	"strings"
	"time"
	"unicode"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
	"sigpost/internal/vendors"
)

// maxCredential is the size of the largest value that is not a key.
const maxCredential = 8 << 10

// Checked is what the look of a credential tells.
type Checked struct {
	// Err is set if it cannot work.
	Err error
	// Doubt is a sentence, if it may work but is not what the vendor usually issues.
	Doubt string
	// Found describes a key that was read.
	Found string

	value string
}

// Check judges the value of one field, among the values of all by variable. That of
// a key is its text or its file's path, so this waits for the disk. No message
// holds any of a value.
func (c *Credentials) Check(field Credential, values map[string]string) Checked {
	value := strings.TrimSpace(values[field.Variable])
	checked := Checked{value: value}
	switch {
	case c.isPassword(field.need):
		return c.checkPassword(field, values)
	case value == "" && (field.Set || field.Optional) && values[field.Variable] == "":
	case value == "":
		checked.Err = errors.New("it is needed")
	case field.Key:
		return c.checkKey(field, value, values)
	case len(value) > maxCredential:
		checked.Err = errors.New("it is over the limit of 8 KiB")
	case strings.Contains(value, "••") || strings.Contains(value, "****"):
		checked.Err = errors.New("it is masked; reveal it in the portal, and copy it again")
	case strings.ContainsFunc(value, invisible):
		checked.Err = errors.New("it holds a line break or an invisible character; copy it again")
	case field.need.Name == vendors.BaseURL:
		checked.value = strings.TrimRight(value, "/")
		_, checked.Err = weburl.Parse(taint.Plain(value))
	default:
		checked.Doubt, checked.Err = c.rehearse(field.need, value)
	}
	return checked
}

func invisible(r rune) bool { return !unicode.IsPrint(r) }

// rehearse has the scheme itself say what it cannot take, such as a secret that
// is not Base64.
func (c *Credentials) rehearse(need vendors.Need, value string) (doubt string, err error) {
	live, err := c.signWith(map[string]string{need.Name: value})
	switch {
	case err != nil:
		return "", err
	case live && !c.production:
		return "It is a live one, which moves real money, and this environment is not for production.", nil
	}
	return unusual(need, value), nil
}

// signWith signs with some inputs beside made-up ones. It reports only what they
// change: an error, or that the scheme takes the request for a live one.
func (c *Credentials) signWith(inputs map[string]string) (live bool, err error) {
	values := vendors.MadeUp(c.scheme)
	usual, usualErr := c.trySigning(values)
	if usualErr != nil {
		return false, nil // the scheme wants another kind of request
	}
	maps.Copy(values, inputs)
	signed, err := c.trySigning(values)
	if badKey, ok := errors.AsType[*eval.KeyError](err); ok {
		return false, badKey.Err // the field's label stands for the variable
	}
	return err == nil && signed.Production && !usual.Production, err
}

func (c *Credentials) trySigning(values map[string]string) (*eval.Signed, error) {
	params := eval.Params{Variables: map[string]eval.Text{}, Options: c.options, Time: time.Now()}
	params.Nonce, _ = c.scheme.Nonce(rand.Reader) // that reader never fails
	for _, input := range c.scheme.Variables() {
		if value, found := values[input.Name]; found {
			params.Variables[input.Name] = eval.Secret(value)
		}
	}
	request := eval.Request{Method: "POST", URL: eval.Plain("https://" + vendors.SimulationHost + "/a/b"), Body: eval.Plain("{}")}
	return c.scheme.Sign(request, params)
}

func unusual(need vendors.Need, value string) string {
	if last := len(value) - 1; last > 0 && value[0] == value[last] && strings.ContainsRune(`"'`, rune(value[0])) {
		return "It is in quotes, which are seldom part of the value."
	}
	if need.Pattern == "" || value == need.MadeUp {
		return ""
	}
	if matches, _ := regexp.MatchString("^(?:"+need.Pattern+")$", value); matches { // a test compiles each pattern
		return ""
	}
	return need.Shape
}
