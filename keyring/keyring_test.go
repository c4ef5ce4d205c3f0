package keyring

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
)

var apiKey = Key{Collection: "5b0c1f6e", Environment: "test", Name: "api_key"}

func mustSet(t *testing.T, store Store, key Key, value string) {
	t.Helper()
	if err := store.Set(t.Context(), key, NewSecret(value)); err != nil {
		t.Fatalf("Set(%q): %v", key, err)
	}
}

func wantValue(t *testing.T, store Store, key Key, want string) {
	t.Helper()
	if got, err := store.Get(t.Context(), key); err != nil || got.Reveal() != want {
		t.Fatalf("Get(%q) = %q, %v; want %q", key, got.Reveal(), err, want)
	}
}

func wantError(t *testing.T, err, kind error, words string) {
	t.Helper()
	if !errors.Is(err, kind) || !strings.Contains(err.Error(), words) {
		t.Fatalf("got error %v; want %q, with %q", err, kind, words)
	}
}

// checkStore tests what every Store promises.
func checkStore(t *testing.T, store Store) {
	t.Helper()
	_, err := store.Get(t.Context(), apiKey)
	wantError(t, err, ErrNotSet, "not set")
	wantError(t, store.Delete(t.Context(), apiKey), ErrNotSet, "not set")

	var everyByte []byte
	for c := range 256 {
		everyByte = append(everyByte, byte(c))
	}
	for _, value := range []string{"plain", "", " spaced \n", "a\r\nb", "pässwörd", encodedPrefix + "QQ==", string(everyByte)} {
		mustSet(t, store, apiKey, value)
		wantValue(t, store, apiKey, value)
	}

	lookalikes := []Key{
		{"a/b", "c", "d"}, {"a", "b/c", "d"}, {"a", "b%2fc", "d"}, {"a", "", "d"}, {"", "a", "d"},
		{"a", "", "D"}, {"a", "", "^D"}, {"a", "", "\xff\x00"}, {"a", "", "\xfe\x00"},
	}
	for i, key := range lookalikes {
		mustSet(t, store, key, fmt.Sprint(i))
	}
	if err := store.Delete(t.Context(), apiKey); err != nil {
		t.Fatal(err)
	}
	_, err = store.Get(t.Context(), apiKey)
	wantError(t, err, ErrNotSet, "not set")
	for i, key := range lookalikes {
		wantValue(t, store, key, fmt.Sprint(i))
	}
}

func TestMemory(t *testing.T) { checkStore(t, Memory()) }

func TestSecretIsMaskedEverywhere(t *testing.T) {
	const marker = "marker-4711"
	secret := NewSecret(marker)
	type holder struct {
		Open   Secret
		hidden Secret
		behind *Secret
		store  Store
	}
	value := holder{secret, secret, &secret, File("unused", secret)}
	var out bytes.Buffer
	for _, verb := range strings.Fields("%v %+v %#v %s %q %x %d %10.3s") {
		fmt.Fprintf(&out, strings.Repeat(verb, 4), secret, value, &value, value.store)
	}
	slog.New(slog.NewTextHandler(&out, nil)).Info("", "s", secret, "v", value)
	slog.New(slog.NewJSONHandler(&out, nil)).Info("", "s", secret, "v", value)
	if err := errors.Join(json.NewEncoder(&out).Encode(value), yaml.NewEncoder(&out).Encode(value)); err != nil {
		t.Fatal(err)
	}
	text := out.String()
	if strings.Contains(text, marker[:3]) || strings.Contains(text, hex.EncodeToString([]byte(marker))) {
		t.Errorf("the secret shows in:\n%s", text)
	}
	if !strings.Contains(text, `{"Open":"••••••"}`) {
		t.Errorf("no mask in:\n%s", text)
	}
}

func TestEnv(t *testing.T) {
	for name, want := range map[string]string{"api_key": "API_KEY", "x-Pay.2": "X_PAY_2", "clé ı": "CL___", "a=b": "A_B"} {
		if got := EnvName(name); got != "SIGPOST_VAR_"+want {
			t.Errorf("EnvName(%q) = %q", name, got)
		}
	}
	t.Setenv("SIGPOST_VAR_SHARED_SECRET", " value\n")
	if secret, found := FromEnv("shared-secret"); !found || secret.Reveal() != " value\n" {
		t.Errorf("got %q, %v", secret.Reveal(), found)
	}
	if _, found := FromEnv("never set by anyone"); found {
		t.Error("found a variable that is not set")
	}
}
