package weburl

import (
	"strings"
	"testing"

	"sigpost/internal/secret/taint"
)

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"https://pay.test/a%2Fb?x&x=1#f", "HTTP://[::1]:80?", " http://h/é y\t", "http://u:p@h", "http://[fe80::1%en0]/", "http://[fe80::1% ]/", "%4"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		plain := taint.Plain(text)
		if Decode(Encode(plain)).Reveal() != text || Query(Params(plain)).Reveal() != text {
			t.Fatal("the text does not survive encoding, or being split into parameters")
		}
		u, err := Parse(plain)
		if err != nil {
			return
		}
		whole := u.Text().Reveal()
		if strings.ContainsFunc(whole, func(r rune) bool { return r <= ' ' || r >= 0x7f || r == '#' }) {
			t.Fatalf("a request line cannot carry %q", whole)
		}
		if again, err := Parse(u.Text()); err != nil || again.Text().Reveal() != whole {
			t.Fatalf("%q is read again as %q, %v", whole, again.Text().Reveal(), err)
		}
	})
}
