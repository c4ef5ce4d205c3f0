package yamldoc

import (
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
