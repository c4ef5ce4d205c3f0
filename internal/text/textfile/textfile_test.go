package textfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestDecode(t *testing.T) {
	for saved, want := range map[string]string{
		"":                         "",
		"a\r\n\xe9":                "a\r\n\xe9",
		"\ufeff\ufeffa\ufeff":      "a\ufeff",
		"\xff\xfea\x00\xe9\x00":    "aé",
		"\xfe\xff\xd8\x3d\xdc\xb3": "💳",
		"a\x00b\x00\r\x00\n\x00":   "ab\r\n",
		"\x00a\x00b":               "ab",
	} {
		if got, err := Decode([]byte(saved)); string(got) != want || err != nil {
			t.Errorf("%q: got %q, %v; want %q", saved, got, err, want)
		}
	}
	for saved, want := range map[string]string{
		"\xff\xfe\x00\x00a\x00\x00\x00": "UTF-32",
		"\x00\x00\xfe\xff\x00\x00\x00a": "UTF-32",
		"\xff\xfea\x00b":                "half a character",
	} {
		if _, err := Decode([]byte(saved)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", saved, err, want)
		}
	}
}

func TestInvalidLine(t *testing.T) {
	for text, want := range map[string]int{"": 0, "é\n": 0, "\xe9": 1, "a\r\n\nb\xff\n\xff": 3} {
		if got := InvalidLine([]byte(text)); got != want {
			t.Errorf("%q: got %d, want %d", text, got, want)
		}
	}
}

func TestReadFileStopsPastItsLimit(t *testing.T) {
	name := filepath.Join(t.TempDir(), "file")
	if _, err := ReadFile(name, 1<<20); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("no file: got %v", err)
	}
	if err := os.WriteFile(name, make([]byte, 1<<20+1), 0o600); err != nil {
		t.Fatal(err)
	}
	if data, err := ReadFile(name, 1<<20+1); len(data) != 1<<20+1 || err != nil {
		t.Errorf("at the limit: got %d bytes, %v", len(data), err)
	}
	if _, err := ReadFile(name, 1<<20); err == nil || err.Error() != "larger than the limit of 1 MiB" {
		t.Errorf("past the limit: got %v", err)
	}
}
