package state

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"sync"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// newOpener returns a function that opens one checkout, as a new process would.
func newOpener(t *testing.T) func() *Store {
	root, dir := t.TempDir(), t.TempDir()
	return func() *Store { return Open(root, "id", dir) }
}

func wantKnown(t *testing.T, s *Store, environment, secret, host string, want bool) {
	t.Helper()
	if got, err := s.KnowsHost(environment, secret, host); got != want || err != nil {
		t.Errorf("KnowsHost(%q, %q, %q) = %v, %v", environment, secret, host, got, err)
	}
}

func wantLastUsed(t *testing.T, s *Store, want LastUsed) {
	t.Helper()
	if got, err := s.LastUsed(); got != want || err != nil {
		t.Errorf("LastUsed() = %q, %v; want %q", got, err, want)
	}
}

func TestReadingCreatesNothing(t *testing.T) {
	root := filepath.Join(t.TempDir(), "state")
	s := Open(root, "id", t.TempDir())
	wantLastUsed(t, s, LastUsed{})
	wantKnown(t, s, "", "secret", "pay.example", false)
	wantDrafts(t, s)
	must(t, s.RemoveDraft("a.yaml"))
	must(t, s.RenameDrafts("a.yaml", "b.yaml"))
	if !isMissing(root) {
		t.Error("the state directory was created")
	}
}

func TestFilesArePrivateAndStayUnderTheRoot(t *testing.T) {
	for _, hostile := range []string{"../../../out", "/abs", `..\..\x`, "\x00", ".", strings.Repeat("long", 999)} {
		outer := t.TempDir()
		root := filepath.Join(outer, "a", "b", "state")
		s := Open(root, hostile, t.TempDir())
		must(t, s.SetLastUsed(LastUsed{hostile, hostile}))
		must(t, s.RecordHost(hostile, hostile, hostile))
		must(t, s.PutDraft(hostile, "", nil))
		files := 0
		must(t, filepath.WalkDir(filepath.Join(outer, "a"), func(path string, entry fs.DirEntry, err error) error {
			must(t, err)
			want := fs.ModeDir | 0o700
			if !entry.IsDir() && strings.HasPrefix(path, root) {
				want = 0o600
				files++
			}
			info, err := entry.Info()
			if err == nil && info.Mode() != want && runtime.GOOS != "windows" {
				t.Errorf("%s has mode %v", path, info.Mode())
			}
			return err
		}))
		if files != 4 || !strings.HasPrefix(s.HistoryDir(), root) || !strings.HasPrefix(s.TrashDir(), root) {
			t.Errorf("ID %q: %d of 4 files are under the root; history is in %s", hostile, files, s.HistoryDir())
		}
	}
}

func TestCheckoutsShareOnlyKnownHosts(t *testing.T) {
	root := t.TempDir()
	first := Open(root, "id", t.TempDir())
	must(t, first.PutDraft("a.yaml", "", []byte("edit")))
	must(t, first.SetLastUsed(LastUsed{"live", "a\xff%.yaml"}))
	must(t, first.RecordHost("live", "secret", "API.example."))
	wantLastUsed(t, first, LastUsed{"live", "a\xff%.yaml"})

	second := Open(root, "id", t.TempDir())
	wantDrafts(t, second)
	wantLastUsed(t, second, LastUsed{})
	wantKnown(t, second, "live", "secret", "api.example", true)
	for _, other := range []string{"apİ.example", "api.example:8443", "x.api.example"} {
		wantKnown(t, second, "live", "secret", other, false)
	}
	wantKnown(t, second, "test", "secret", "api.example", false)
	wantKnown(t, second, "live", "api_key", "api.example", false)
	wantKnown(t, Open(root, "other", t.TempDir()), "live", "secret", "api.example", false)
}

func TestStateFollowsAMovedCollection(t *testing.T) {
	root, before, after := t.TempDir(), t.TempDir(), filepath.Join(t.TempDir(), "moved")
	must(t, Open(root, "id", before).PutDraft("a.yaml", "", []byte("edit")))
	must(t, os.Rename(before, after))
	wantDrafts(t, Open(root, "id", after), "a.yaml=edit")
	wantDrafts(t, Open(root, "id", t.TempDir()))
	t.Chdir(after)
	wantDrafts(t, Open(root, "id", "."), "a.yaml=edit")
}

func TestInstancesKeepEachOthersHosts(t *testing.T) {
	open := newOpener(t)
	var writers sync.WaitGroup
	for i := range 10 {
		writers.Go(func() {
			if err := open().RecordHost("", "secret", fmt.Sprint("host", i)); err != nil {
				t.Error(err)
			}
		})
	}
	writers.Wait()
	for i := range 10 {
		wantKnown(t, open(), "", "secret", fmt.Sprint("host", i), true)
	}
}

func TestDamagedFileIsReplacedAndNewerOneIsNot(t *testing.T) {
	s := newOpener(t)()
	for path, write := range map[string]func() error{
		s.lastUsedPath(): func() error { return s.SetLastUsed(LastUsed{Environment: "test"}) },
		s.hostsPath():    func() error { return s.RecordHost("", "secret", "host") },
	} {
		must(t, write())
		const newer = `{"uses":7,"request":7,"version":2}`
		must(t, os.WriteFile(path, []byte(newer), 0o600))
		err := write()
		if data, _ := os.ReadFile(path); err == nil || !strings.Contains(err.Error(), "upgrade") || string(data) != newer {
			t.Errorf("got %v, and the file has %s", err, data)
		}
		must(t, os.WriteFile(path, []byte(`{"vers`), 0o600))
		must(t, write())
	}
	wantLastUsed(t, s, LastUsed{Environment: "test"})
	wantKnown(t, s, "", "secret", "host", true)
}

// Every release must open this directory. Never write it again.
func TestVersion1StateOpens(t *testing.T) {
	root := t.TempDir()
	must(t, os.CopyFS(root, os.DirFS("testdata/v1")))
	s := Open(root, "5b0c1f6e", "/sigpost-fixture/payments")
	if runtime.GOOS != "windows" && isMissing(filepath.Join("testdata/v1", strings.TrimPrefix(s.dir, root))) {
		t.Errorf("the checkout's state is now looked for in %s", s.dir)
	}
	wantLastUsed(t, s, LastUsed{"test", "refunds/full refund.yaml"})
	wantKnown(t, s, "test", "secret", "pay.example", true)
	drafts, problems := s.Drafts()
	if len(drafts) != 1 || len(problems) > 0 {
		t.Fatalf("got %+v, %v", drafts, problems)
	}
	d, want := drafts[0], fullRequest()
	got, err := DecodeRequest(d.Content)
	if err != nil || !reflect.DeepEqual(got, want) || d.Path != want.Path || d.Base != want.Revision || d.Saved.IsZero() || d.Rival {
		t.Errorf("got %+v, %v from %+v", got, err, d)
	}
}
