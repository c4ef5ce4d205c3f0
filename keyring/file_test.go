package keyring

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
)

// quickFile is File with a cost that suits tests.
func quickFile(path, passphrase string) *fileStore {
	return &fileStore{path: path, cipher: cipher{passphrase: NewSecret(passphrase), cost: 2}}
}

func newFilePath(t *testing.T) string { return filepath.Join(t.TempDir(), "sigpost", "secrets.age") }

func contentOf(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestFile(t *testing.T) { checkStore(t, quickFile(newFilePath(t), "pw")) }

func TestFileIsPrivateAndMadeByTheFirstSet(t *testing.T) {
	path := newFilePath(t)
	store := quickFile(path, "pw")
	wantError(t, store.Delete(t.Context(), apiKey), ErrNotSet, "")
	if _, err := os.Stat(filepath.Dir(path)); err == nil {
		t.Fatal("the directory was made before a write")
	}
	mustSet(t, store, apiKey, "marker-4711")
	data := contentOf(t, path)
	if bytes.Contains(data, []byte("api_key")) || bytes.Contains(data, []byte("marker")) {
		t.Errorf("plain text in %q", data)
	}
	if cost := File(path, Secret{}).(*fileStore).cipher.cost; cost < 17 || cost > maxScryptCost {
		t.Errorf("users' files have a scrypt cost of %d", cost)
	}
	for name, want := range map[string]os.FileMode{path: 0o600, filepath.Dir(path): 0o700} {
		if info, err := os.Stat(name); err != nil || runtime.GOOS != "windows" && info.Mode().Perm() != want {
			t.Errorf("%s: %v, %v; want mode %v", name, info, err, want)
		}
	}
}

func TestWrongPassphraseChangesNothing(t *testing.T) {
	path := newFilePath(t)
	mustSet(t, quickFile(path, "right"), apiKey, "kept")
	for _, passphrase := range []string{"wrong", ""} {
		store := quickFile(path, passphrase)
		_, err := store.Get(t.Context(), apiKey)
		wantError(t, err, ErrWrongPassphrase, path)
		wantError(t, store.Set(t.Context(), apiKey, NewSecret("x")), ErrWrongPassphrase, path)
	}
	wantValue(t, quickFile(path, "right"), apiKey, "kept")
}

func TestDamagedFileIsNotOverwritten(t *testing.T) {
	path := newFilePath(t)
	mustSet(t, quickFile(path, "pw"), apiKey, "value")
	whole := contentOf(t, path)
	tooCostly := bytes.Replace(whole, []byte(" 2\n"), []byte(" 30\n"), 1)
	for _, data := range [][]byte{{}, []byte("secret=plain\n"), whole[:40], whole[:len(whole)-1], tooCostly} {
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
		wantError(t, quickFile(path, "pw").Set(t.Context(), apiKey, NewSecret("x")), errDamaged, path)
		if !bytes.Equal(contentOf(t, path), data) {
			t.Errorf("%q was overwritten", data)
		}
	}
}

func TestNewerFileIsRefused(t *testing.T) {
	_, err := parseContent([]byte(`{"secrets":["another shape"],"version":2}`))
	if err == nil || !strings.Contains(err.Error(), "upgrade sigpost") {
		t.Fatalf("got %v", err)
	}
}

func TestFileIsDecryptedOnlyWhenItChanges(t *testing.T) {
	path := newFilePath(t)
	writer, reader := quickFile(path, "pw"), quickFile(path, "pw")
	mustSet(t, writer, apiKey, "one")
	wantValue(t, reader, apiKey, "one")
	mustSet(t, writer, apiKey, "two")
	wantValue(t, reader, apiKey, "two")
	reader.cipher.passphrase = NewSecret("would fail if used")
	wantValue(t, reader, apiKey, "two")
}

func TestWritersKeepEachOthersSecrets(t *testing.T) {
	path := newFilePath(t)
	var writers sync.WaitGroup
	for i := range 12 {
		writers.Go(func() {
			if err := quickFile(path, "pw").Set(t.Context(), Key{Name: fmt.Sprint(i)}, NewSecret("v")); err != nil {
				t.Error(err)
			}
		})
	}
	writers.Wait()
	for i := range 12 {
		wantValue(t, quickFile(path, "pw"), Key{Name: fmt.Sprint(i)}, "v")
	}
}

// Every release must open this file. Never write it again.
func TestVersion1FileOpens(t *testing.T) {
	store := File("testdata/v1.age", NewSecret("fixture passphrase"))
	wantValue(t, store, apiKey, "made-up-key")
	wantValue(t, store, Key{Collection: "5b0c1f6e", Name: "Raw bytes/é"}, "\x00\xff\r\n")
}

func FuzzParseContent(f *testing.F) {
	for _, seed := range []string{`{"version":1,"secrets":{"a/b/c":"QQ=="}}`, `{"version":1}`, `{"version":9}`, `null`, `[`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, plain []byte) {
		if secrets, err := parseContent(plain); (secrets == nil) == (err == nil) {
			t.Fatalf("got %v and %v", secrets, err)
		}
	})
}

func BenchmarkOpenFile(b *testing.B) {
	path := filepath.Join(b.TempDir(), "secrets.age")
	if err := File(path, NewSecret("pw")).Set(b.Context(), apiKey, NewSecret("v")); err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		if _, err := File(path, NewSecret("pw")).Get(b.Context(), apiKey); err != nil {
			b.Fatal(err)
		}
	}
}
