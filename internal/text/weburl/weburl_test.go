package weburl

import (
	"strings"
	"testing"

	"sigpost/internal/secret/taint"
)

func TestParseChangesOnlyWhatCannotBeSent(t *testing.T) {
	for typed, want := range map[string]string{
		"HTTP://Host":                 "http://Host/",
		" http://h:80/a%2fb/../{x}? ": "http://h:80/a%2fb/../{x}?",
		"http://h?a&a=&b=%zz+#c":      "http://h/?a&a=&b=%zz+",
		"https://[::1]:8/é b?q=\xff":  "https://[::1]:8/%C3%A9%20b?q=%FF",
	} {
		if u, err := Parse(taint.Plain(typed)); err != nil || u.Text().Reveal() != want {
			t.Errorf("%q: %v, %v", typed, u.Text(), err)
		}
	}
}

func TestParseNamesTheFaultAndNoSecret(t *testing.T) {
	for typed, want := range map[string]string{
		"example.com/": "must start with http",
		"http:///":     "no host",
		"http://h:x/":  "port",
		"http://u@h/":  "Basic auth",
		"http://a b/":  "only ASCII letters",
		"http://[zz]/": "IPv6",
		"http://h/\n":  "line break",
	} {
		_, err := Parse(taint.Concat(taint.Plain(typed), taint.Secret("hunter2")))
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%q: %v", typed, err)
		}
	}
}
