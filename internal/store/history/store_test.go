package history

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

func open(t *testing.T, dir string) *Store {
	t.Helper()
	return Open(dir, filepath.Join(t.TempDir(), "history.key"))
}

// add stores entries that can be told apart by their status.
func add(t *testing.T, s *Store, path string, statuses ...int) {
	t.Helper()
	for _, status := range statuses {
		if err := s.put(path, Entry{Time: time.Unix(int64(status), 0), Status: status, Canonical: strings.Repeat("x", 1000)}); err != nil {
			t.Error(err)
		}
	}
}

func list(t *testing.T, s *Store, path string) []Entry {
	t.Helper()
	entries, err := s.List(path)
	if err != nil {
		t.Fatal(err)
	}
	return entries
}

func wantStatuses(t *testing.T, s *Store, path string, want ...int) {
	t.Helper()
	var got []int
	for _, entry := range list(t, s, path) {
		got = append(got, entry.Status)
	}
	if !slices.Equal(got, want) {
		t.Errorf("%s has %v, want %v", path, got, want)
	}
}

func plant(t *testing.T, s *Store, path, name, content string) {
	t.Helper()
	if err := os.MkdirAll(s.dirOf(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(s.dirOf(path), name), []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestBounds(t *testing.T) {
	s := open(t, t.TempDir())
	s.perRequest.entries, s.overall.bytes = 3, 5000
	add(t, s, "a.yaml", 1, 2, 3, 4)
	wantStatuses(t, s, "a.yaml", 4, 3, 2)
	add(t, s, "b.yaml", 5, 6)
	wantStatuses(t, s, "a.yaml", 4, 3)
	add(t, s, "b.yaml", 1) // the clock was put back
	wantStatuses(t, s, "b.yaml", 6, 5, 1)
}

func TestFilesArePrivateAndConfined(t *testing.T) {
	parent := t.TempDir()
	s := open(t, filepath.Join(parent, "history"))
	wantStatuses(t, s, "../../a.yaml")
	add(t, s, "../../a.yaml", 1)
	wantStatuses(t, s, "../../a.yaml", 1)
	err := filepath.Walk(parent, func(path string, info fs.FileInfo, err error) error {
		if err == nil && path != parent && (!strings.HasPrefix(path, s.dir) || runtime.GOOS != "windows" && info.Mode().Perm()&0o077 != 0) {
			t.Errorf("%s has mode %v", path, info.Mode())
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestDamagedAndNewerEntriesArePassedOver(t *testing.T) {
	s := open(t, t.TempDir())
	add(t, s, "a.yaml", 1)
	plant(t, s, "a.yaml", "1.json", `{"version":1,"ti`)
	plant(t, s, "a.yaml", "2.json", `{"version":2,"time":"2026-03-04T12:00:00Z"}`)
	plant(t, s, "a.yaml", "3.json", "")
	add(t, s, "a.yaml", 2)
	wantStatuses(t, s, "a.yaml", 2, 1)
}

func TestRenameAndClear(t *testing.T) {
	s := open(t, t.TempDir())
	add(t, s, "old/a.yaml", 1)
	add(t, s, "older/a.yaml", 2)
	add(t, s, "new/deep/a.yaml", 3)
	for _, move := range [][2]string{{"old", "new/deep"}, {"new/deep/a.yaml", "b.yaml"}, {"b.yaml", "b.yaml"}, {"none.yaml", "c.yaml"}} {
		if err := s.Rename(move[0], move[1]); err != nil {
			t.Fatal(err)
		}
	}
	wantStatuses(t, s, "old/a.yaml")
	wantStatuses(t, s, "older/a.yaml", 2)
	if err := s.Clear("older"); err != nil {
		t.Fatal(err)
	}
	wantStatuses(t, s, "older/a.yaml")
	wantStatuses(t, s, "b.yaml", 3, 1)
}

func TestTwoInstancesLoseNothing(t *testing.T) {
	dir := t.TempDir()
	var instances sync.WaitGroup
	for range 2 {
		instances.Go(func() { add(t, open(t, dir), "a.yaml", 1, 2, 3) })
	}
	instances.Wait()
	wantStatuses(t, open(t, dir), "a.yaml", 3, 3, 2, 2, 1, 1)
}

func TestVersion1StillOpens(t *testing.T) {
	entries := list(t, open(t, "testdata/v1"), "payments/create.yaml")
	if len(entries) != 1 || entries[0].Environment != "test" || entries[0].Duration != 84*time.Millisecond || entries[0].Time.Unix() != 1772625600 {
		t.Fatalf("got %+v", entries)
	}
	const want = `Request
POST https://pay.example/v1/payments
Authorization: ••••••

Request body
{
  "amount": 10.00,
  "card": "••••••1111"
}

Canonical string
POST↵
/v1/payments↵
1772625600

Response
201
Content-Type: image/png

Response body
(312 bytes of binary data, not kept)

Checks
FAIL  status 200: wanted 200, got 201
`
	if got := entries[0].Text(); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestAStoredEntrySaysWhetherItWasProduction(t *testing.T) {
	for dir, want := range map[string]bool{"testdata/production": true, "testdata/v1": false} {
		entries := list(t, open(t, dir), "payments/create.yaml")
		if len(entries) != 1 || entries[0].Production != want {
			t.Errorf("%s has %+v", dir, entries)
		}
	}
}

func TestDiff(t *testing.T) {
	before := Entry{Status: 200, Canonical: "POST\n/a", Request: Message{Body: `{"amount":10.00,"to":"x"}`}}
	after := before
	if after.Time = time.Unix(9, 0); Diff(before, after) != "" {
		t.Errorf("equal entries differ: %s", Diff(before, after))
	}
	after.Canonical, after.Request.Body = "POST\n/a\n", `{"amount":10.0,"to":"x"}`
	want := "--- " + before.Label() + "\n+++ " + after.Label() + `
@@ -1,4 +1,4 @@ Request body
 {
-  "amount": 10.00,
+  "amount": 10.0,
   "to": "x"
 }
@@ -1,2 +1,2 @@ Canonical string
 POST↵
-/a
+/a↵
`
	if got := Diff(before, after); got != want {
		t.Errorf("got\n%s", got)
	}
}
