package phrase

import "testing"

func TestPhrases(t *testing.T) {
	for _, test := range []struct{ got, want string }{
		{Count(0, "check"), "0 checks"},
		{Count(1, "check"), "1 check"},
		{Clip("café", 5), "café"},
		{Clip("café", 4), "caf…"},
		{Shell("--env", "test"), "--env test"},
		{Shell("", "a b", "$(x)"), `'' 'a b' '$(x)'`},
		{Shell("a\nb\xff"), `$'a\nb\xff'`},
		{Shell("a\x00; b"), "'a␀; b'"},
	} {
		if test.got != test.want {
			t.Errorf("got %s, want %s", test.got, test.want)
		}
	}
}
