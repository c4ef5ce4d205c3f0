package yamldoc

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

func TestWhatPastingBreaksIsNamed(t *testing.T) {
	for text, want := range map[string]string{
		"a: 1\nb:\u00a02\nc: 3\n": "line 2: not valid YAML: a no-break space",
		"a:\u00a01\nb: 2\n":       "line 1: not valid YAML: a no-break space",
		"```yaml\na: 1\n```\n":    "Markdown fence",
		"a:\n\tb: 1\n":            "indent with spaces",
	} {
		if _, err := Parse([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestWhatIsRefused(t *testing.T) {
	bomb := "a: &a [x, x, x, x, x, x, x, x]\n"
	for name := 'b'; name < 'j'; name++ {
		bomb += fmt.Sprintf("%c: &%[1]c [%s]\n", name, strings.Repeat(fmt.Sprintf("*%c, ", name-1), 8))
	}
	for text, want := range map[string]string{
		"a: 1\n<<<<<<< HEAD\nb: 2\n": "line 2: git conflict marker",
		"a: 1\nb: caf\xe9\n":         "line 2: this line is not UTF-8",
		"a: 1\n---\nb: 2\n":          "line 2: a second YAML document",
		"a: &a [*a]":                 "nested more than 100 deep",
		bomb:                         "too large once its aliases are expanded",
	} {
		_, err := Parse([]byte(text))
		if _, located := errors.AsType[*Error](err); !located || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
