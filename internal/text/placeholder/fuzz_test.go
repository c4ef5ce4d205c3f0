package placeholder

import (
	"strings"
	"testing"
)

func FuzzEscape(f *testing.F) {
	for _, seed := range []string{`{"a":{"b":"{{ c }}"}}`, "{{{x}}}", "{{$braces}}x}}", "{{{{a}}b}}", "{{é"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var expanded strings.Builder
		escaped, done := Escape(text), 0
		for ref := range All(escaped) {
			if ref.Name != LiteralBraces {
				t.Fatalf("%q still refers to %s", escaped, ref.Name)
			}
			expanded.WriteString(escaped[done:ref.Start] + "{{")
			done = ref.End
		}
		if got := expanded.String() + escaped[done:]; got != text {
			t.Fatalf("%q expands to %q", escaped, got)
		}
	})
}
