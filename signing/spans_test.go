package signing_test

import (
	"fmt"
	"strings"
	"testing"

	"sigpost/keyring"
	"sigpost/signing"
)

func TestChangingASpanUnmasksNothing(t *testing.T) {
	changes := map[string]func(*signing.Span){
		"not secret": func(s *signing.Span) { s.Secret = false },
		"unknown":    func(s *signing.Span) { s.Unknown = true },
		"replaced":   func(s *signing.Span) { *s = signing.Plain("other").Spans()[0] },
	}
	for name, change := range changes {
		text := signing.Secret("hunter2")
		spans := text.Spans()
		change(&spans[0])
		printed := fmt.Sprintf("%v %v %+v %#v %s", text, spans, spans[0], spans[0], text.Spans())
		if strings.Contains(printed, "hunter2") || text.Reveal() != "hunter2" {
			t.Errorf("%s: the text is %q and prints as %s", name, text.Reveal(), printed)
		}
	}
}

func TestASecretMadeFromPlainTextIsMasked(t *testing.T) {
	secret := keyring.Secret(signing.Plain("hunter2"))
	if printed := fmt.Sprint(secret, secret.String()); strings.Contains(printed, "hunter2") {
		t.Errorf("it prints as %s", printed)
	}
}
