package state

import (
	"bufio"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// wantDrafts takes "path=content" in any order, with " (rival)" after a rival.
func wantDrafts(t *testing.T, s *Store, want ...string) []Draft {
	t.Helper()
	drafts, problems := s.Drafts()
	var got []string
	for _, d := range drafts {
		got = append(got, d.Path+"="+string(d.Content))
		if d.Rival {
			got[len(got)-1] += " (rival)"
		}
	}
	slices.Sort(got)
	slices.Sort(want)
	if !slices.Equal(got, want) || problems != nil {
		t.Fatalf("got %q, %v; want %q", got, problems, want)
	}
	return drafts
}

func put(t *testing.T, s *Store, path, content string) {
	t.Helper()
	must(t, s.PutDraft(path, "rev", []byte(content)))
}

func TestDraftIsResumedReplacedAndRemoved(t *testing.T) {
	open := newOpener(t)
	s := open()
	put(t, s, "a.yaml", "one")
	put(t, s, "a.yaml", "two\r\n\x00\xff")
	s = open()
	wantDrafts(t, s, "a.yaml=two\r\n\x00\xff")
	put(t, s, "a.yaml", "three")
	wantDrafts(t, s, "a.yaml=three")
	must(t, s.RemoveDraft("a.yaml"))
	wantDrafts(t, open())
}

func TestTwoInstancesKeepADraftEach(t *testing.T) {
	open := newOpener(t)
	put(t, open(), "a.yaml", "start")
	left, right := open(), open()
	wantDrafts(t, left, "a.yaml=start")
	wantDrafts(t, right, "a.yaml=start")
	put(t, left, "a.yaml", "left")
	put(t, right, "a.yaml", "right")
	wantDrafts(t, left, "a.yaml=left", "a.yaml=right (rival)")

	must(t, left.RemoveDraft("a.yaml"))
	stale := wantDrafts(t, left, "a.yaml=right (rival)")[0]
	put(t, right, "a.yaml", "right again")
	must(t, left.RemoveDraft("a.yaml"))
	must(t, left.DiscardDraft(stale))
	must(t, left.DiscardDraft(wantDrafts(t, left, "a.yaml=right again (rival)")[0]))
	wantDrafts(t, left)
}

func TestSavingKeepsWhatAnotherInstanceTypedSince(t *testing.T) {
	open := newOpener(t)
	left, right := open(), open()
	put(t, left, "a.yaml", "left")
	wantDrafts(t, right, "a.yaml=left")
	put(t, right, "a.yaml", "left and more")
	must(t, left.RemoveDraft("a.yaml"))
	wantDrafts(t, open(), "a.yaml=left and more")
}

func TestNewestDraftIsResumed(t *testing.T) {
	open := newOpener(t)
	put(t, open(), "a.yaml", "new")
	s := open()
	_, err := writeDraft(filepath.Join(s.draftsDir(), "0.json"), Draft{Path: "a.yaml", Content: []byte("old")})
	must(t, err)
	wantDrafts(t, s, "a.yaml=new", "a.yaml=old (rival)")
}

func TestDraftsFollowARename(t *testing.T) {
	s := newOpener(t)()
	put(t, s, "pay/a.yaml", "a")
	put(t, s, "pay/b.yaml", "b")
	put(t, s, "payouts/c.yaml", "c")
	must(t, s.RenameDrafts("pay", "old/pay"))
	put(t, s, "old/pay/a.yaml", "a2")
	wantDrafts(t, s, "old/pay/a.yaml=a2", "old/pay/b.yaml=b", "payouts/c.yaml=c")
	must(t, s.RenameDrafts("old/pay/b.yaml", "payouts/c.yaml"))
	wantDrafts(t, s, "old/pay/a.yaml=a2", "payouts/c.yaml=b", "payouts/c.yaml=c (rival)")
}

func TestDamagedDraftIsReportedAndLeft(t *testing.T) {
	s := newOpener(t)()
	put(t, s, "a.yaml", "whole")
	damaged := filepath.Join(s.draftsDir(), "damaged.json")
	for _, content := range []string{"", `{"version":1,"path":"b","cont`, `{"version":1}`, `{"version":2,"path":"b"}`} {
		must(t, os.WriteFile(damaged, []byte(content), 0o600))
		drafts, problems := s.Drafts()
		if len(drafts) != 1 || len(problems) != 1 || !strings.Contains(problems[0].Error(), damaged) || isMissing(damaged) {
			t.Errorf("%q: got %v, %v", content, drafts, problems)
		}
	}
}

func TestDraftSurvivesBeingKilled(t *testing.T) {
	const size = 200_000
	if dir := os.Getenv("SIGPOST_TEST_STATE"); dir != "" {
		s := Open(dir, "id", dir)
		s.Drafts()
		for i := 0; ; i++ {
			must(t, s.PutDraft("a.yaml", "", bytes.Repeat([]byte{byte(i)}, size)))
			fmt.Println("kept")
		}
	}
	dir := t.TempDir()
	for range 3 {
		child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), "SIGPOST_TEST_STATE="+dir)
		out, err := child.StdoutPipe()
		must(t, err)
		must(t, child.Start())
		line, _ := bufio.NewReader(out).ReadString('\n')
		_ = child.Process.Kill()
		_ = child.Wait()
		drafts, problems := Open(dir, "id", dir).Drafts()
		if line != "kept\n" || len(drafts) != 1 || problems != nil {
			t.Fatalf("after %q, got %d drafts and %v", line, len(drafts), problems)
		}
		if content := drafts[0].Content; bytes.Count(content, content[:1]) != size {
			t.Fatal("the draft is not one whole write")
		}
	}
}

func FuzzReadDraft(f *testing.F) {
	f.Add([]byte(`{"version":1,"path":"a%20b.yaml","base":"r","saved":"2030-01-02T03:04:05Z","content":"QQ=="}`))
	f.Add([]byte(`{"version":1,"path":"%zz"}`))
	file := filepath.Join(f.TempDir(), "draft.json")
	f.Fuzz(func(t *testing.T, data []byte) {
		must(t, os.WriteFile(file, data, 0o600))
		if d, err := readDraft(file); err == nil && (d.Path == "" || !d.ref.unchanged()) {
			t.Fatalf("accepted %+v", d)
		}
	})
}
