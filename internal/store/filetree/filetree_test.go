package filetree

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"sigpost/collections"
)

// fixture is a collection on disk.
type fixture struct {
	*testing.T
	dir string
}

// newFixture takes pairs of a file's name and content.
func newFixture(t *testing.T, files ...string) fixture {
	f := fixture{t, t.TempDir()}
	for pair := range slices.Chunk(append([]string{"sigpost.yaml", "id: test\n"}, files...), 2) {
		f.write(pair[0], pair[1])
	}
	return f
}

func (f fixture) check(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

func (f fixture) write(name, text string) {
	name = filepath.Join(f.dir, name)
	f.check(errors.Join(os.MkdirAll(filepath.Dir(name), 0o755), os.WriteFile(name, []byte(text), 0o644)))
}

func (f fixture) open() *collections.Collection {
	c, err := collections.Open(f.dir)
	f.check(err)
	return c
}

func (f fixture) holds(name, want string) {
	f.Helper()
	if got, err := os.ReadFile(filepath.Join(f.dir, name)); string(got) != want {
		f.Errorf("%s holds %q (%v), want %q", name, got, err, want)
	}
}

func (f fixture) runs(want string) {
	f.Helper()
	var got []string
	for _, r := range f.open().Requests() {
		got = append(got, r.Path)
	}
	if strings.Join(got, " ") != want {
		f.Errorf("the run order is %v, want %s", got, want)
	}
}

// gives returns a check on an operation's result.
func (f fixture) gives(want string) func(string, error) {
	return func(got string, err error) {
		f.Helper()
		if got != want || err != nil {
			f.Fatalf("got %q (%v), want %q", got, err, want)
		}
	}
}

func TestNewItemsComeLast(t *testing.T) {
	f := newFixture(t, "z.yaml", "order: 7")
	f.gives("my-folder")(NewFolder(f.open(), "", "My folder"))
	for _, folder := range []string{"", "my-folder", ""} {
		_, err := NewRequest(f.open(), folder, &collections.Request{Name: "A"})
		f.check(err)
	}
	f.runs("z.yaml my-folder/a.yaml a.yaml a-2.yaml")
}

func TestRenameKeepsTheRunOrder(t *testing.T) {
	f := newFixture(t, "a.yaml", "# why\nurl: a\n", "m.yaml", "")
	f.gives("b.yaml")(Rename(f.open(), "a.yaml", "B"))
	f.gives("b.yaml")(Rename(f.open(), "b.yaml", "Z"))
	f.holds("b.yaml", "# why\nname: Z\nurl: a\n")
	f.runs("b.yaml m.yaml")
}

func TestReferencesFollowAFolder(t *testing.T) {
	f := newFixture(t, "sigpost.yaml", "id: a\nenvironments: {e: {tls: {ca: a/ca.pem}}}\n",
		"a/body", "x", "a/r.yaml", "body_file: a/body\n", "z/r.yaml", "multipart: [{name: n, file: ./a/body}]\n")
	f.gives("b")(Rename(f.open(), "a", "B"))
	f.gives("z/b")(Move(f.open(), "b", "z"))
	f.holds("z/b/r.yaml", "body_file: z/b/body\n")
	f.holds("z/r.yaml", "multipart: [{name: n, file: z/b/body}]\n")
	f.holds("sigpost.yaml", "id: a\nenvironments: {e: {tls: {ca: z/b/ca.pem}}}\n")
	if _, err := Move(f.open(), "z", "z/b"); err == nil {
		t.Error("a folder moved into itself")
	}
}

func TestMoveNeverOverwritesOrHides(t *testing.T) {
	f := newFixture(t, "R.yaml", "url: top\n", "a/r.yaml", "url: inner\n", "a/schemes/s.yaml", "")
	f.gives("r-2.yaml")(Move(f.open(), "a/r.yaml", ""))
	f.gives("schemes-2")(Move(f.open(), "a/schemes", ""))
	f.runs("R.yaml r-2.yaml schemes-2/s.yaml")
}

func TestDuplicate(t *testing.T) {
	f := newFixture(t, "a.yaml", "# why\nname: A\norder: 10\n", "b/_folder.yaml", "order: 20\n", "b/r.yaml", "", "b/data", "x")
	f.gives("a-copy.yaml")(Duplicate(f.open(), "a.yaml"))
	f.gives("b-copy")(Duplicate(f.open(), "b"))
	f.holds("a-copy.yaml", "# why\nname: A copy\norder: 15\n")
	f.holds("b-copy/data", "x")
	f.runs("a.yaml a-copy.yaml b/r.yaml b-copy/r.yaml")
}

func TestReorderTouchesOneFileWhereThereIsRoom(t *testing.T) {
	f := newFixture(t, "a.yaml", "order: 10", "b.yaml", "order: 20", "c.yaml", "order: 30", "d.yaml", "order: 40")
	f.check(Reorder(f.open(), "d.yaml", -2))
	f.runs("a.yaml d.yaml b.yaml c.yaml")
	for i, name := range []string{"a.yaml", "b.yaml", "c.yaml"} {
		f.holds(name, fmt.Sprint("order: ", 10*(i+1)))
	}
}

func TestReorderAnywhere(t *testing.T) {
	order := []string{"a.yaml", "b.yaml", "c.yaml", "d.yaml", "e.yaml"}
	f := newFixture(t)
	for _, name := range order {
		f.write(name, "")
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 80 {
		from, by := random.IntN(len(order)), random.IntN(7)-3
		name := order[from]
		f.check(Reorder(f.open(), name, by))
		order = slices.Insert(slices.Delete(order, from, from+1), min(max(from+by, 0), 4), name)
		f.runs(strings.Join(order, " "))
	}
}

func TestDeleteAndRestore(t *testing.T) {
	trashes := []string{t.TempDir() + "/trash"}
	if memory, err := os.MkdirTemp("/dev/shm", "trash"); err == nil { // another file system, on Linux
		defer os.RemoveAll(memory)
		trashes = append(trashes, memory)
	}
	for _, trash := range trashes {
		f := newFixture(t, "a/r.yaml", "# mine\n", "a/deep/.notes", "kept", "a/s.yaml", "")
		request, err := Delete(f.open(), "a/r.yaml", trash)
		f.check(err)
		f.write("a/r.yaml", "# theirs\n")
		folder, err := Delete(f.open(), "a", trash)
		f.check(err)
		f.runs("")
		fixture{t, folder.Dir}.holds("a/deep/.notes", "kept")

		f.gives("a")(Restore(f.open(), folder))
		f.gives("a/r-2.yaml")(Restore(f.open(), request))
		f.holds("a/deep/.notes", "kept")
		f.holds("a/r.yaml", "# theirs\n")
		f.holds("a/r-2.yaml", "# mine\n")
		if left, _ := os.ReadDir(trash); len(left) > 0 {
			t.Errorf("the trash still holds %v", left)
		}
	}
}

func TestDeleteDropsOldTrash(t *testing.T) {
	f, trash := newFixture(t, "r.yaml", ""), fixture{t, t.TempDir()}
	aged := func(days int) string { return time.Now().UTC().AddDate(0, 0, -days).Format(stampLayout) + "1/r.yaml" }
	old, recent := aged(31), aged(29)
	for _, name := range []string{old, recent, "notes/r.yaml"} {
		trash.write(name, "kept")
	}
	_, err := Delete(f.open(), "r.yaml", trash.dir)
	f.check(err)
	trash.holds(recent, "kept")
	trash.holds("notes/r.yaml", "kept")
	if _, err := os.Stat(trash.dir + "/" + old); err == nil {
		t.Error("an entry of 31 days is still in the trash")
	}
}

func TestDeleteStaysInside(t *testing.T) {
	f, outside := newFixture(t), newFixture(t, "r.yaml", "safe")
	if err := os.Symlink(outside.dir, f.dir+"/link"); err != nil {
		t.Skip("no symbolic links here:", err)
	}
	for _, path := range []string{"", "..", "sigpost.yaml", "link/r.yaml"} {
		if _, err := Delete(f.open(), path, t.TempDir()); err == nil {
			t.Errorf("deleted %q", path)
		}
	}
	outside.holds("r.yaml", "safe")
}

func TestWatcherFollowsNewAndRenamedDirectories(t *testing.T) {
	f := newFixture(t)
	w, err := Watch(f.dir)
	f.check(err)
	f.follows(w)
}

func TestPollingFollowsThemToo(t *testing.T) {
	f := newFixture(t)
	f.follows(poll(f.dir, 20*time.Millisecond))
}

func (f fixture) follows(w *Watcher) {
	t := f.T
	for i, change := range []func(){
		func() { f.write("a/b/r.yaml", "1") },
		func() { f.write("a/b/r.yaml", "22") },
		func() { f.check(os.Rename(f.dir+"/a", f.dir+"/c")) },
		func() { f.write("c/b/r.yaml", "3") },
	} {
		change()
		select {
		case <-w.Changes():
		case <-time.After(30 * time.Second):
			t.Fatalf("change %d went unnoticed", i)
		}
	}
	f.check(w.Close())
	for range w.Changes() {
		t.Log("a late change, before the channel closed")
	}
}

func TestTheTrashOfAnEarlierReleaseAndOfThisOneIsRestored(t *testing.T) {
	f := newFixture(t)
	trash := t.TempDir()
	f.check(os.CopyFS(trash, os.DirFS("testdata/trash-v1")))
	items := Trash(trash)
	if len(items) != 2 || items[0].Name != "Refund" || len(items[0].Edits()) != 1 || !items[1].IsFolder {
		t.Fatalf("the trash lists %+v", items)
	}
	f.gives("payments/refund.yaml")(Restore(f.open(), items[0]))
	f.gives("cards")(Restore(f.open(), items[1]))
	f.runs("cards/tokenise.yaml payments/refund.yaml")
}

func TestALabelCannotLeadOutOfTheCollection(t *testing.T) {
	f := newFixture(t)
	trash := fixture{t, t.TempDir()}
	trash.write("20260102-030405-1/r.yaml", "")
	f.check(writeLabel(Deleted{Path: "../r.yaml", Dir: trash.dir + "/20260102-030405-1"}, nil))
	f.gives("r.yaml")(Restore(f.open(), Trash(trash.dir)[0]))
}

func TestNamesHoldNoLineBreaks(t *testing.T) {
	f := newFixture(t, "r.yaml", "name: R\n")
	f.gives("pay-now.yaml")(Rename(f.open(), "r.yaml", "Pay\r\n now\n"))
	f.holds("pay-now.yaml", "name: Pay now\n")
	f.gives("a-b")(NewFolder(f.open(), "", "A\u2028B"))
	made, err := NewRequest(f.open(), "a-b", &collections.Request{Name: "C\nD"})
	f.check(err)
	if folder := f.open().Folder("a-b"); folder.Name != "A B" || made.Name != "C D" {
		t.Errorf("the names are %q and %q", folder.Name, made.Name)
	}
}

func TestCopyInOverwritesNothingAndMakesNoRequest(t *testing.T) {
	f := newFixture(t, "box/ca.pem", "ours")
	outside := newFixture(t, "ca.pem", "theirs", "body.yaml", "a: 1")
	f.gives("box/ca.pem")(Locate(f.dir, f.dir+"/box/ca.pem"))
	f.gives("")(Locate(f.dir, outside.dir+"/ca.pem"))
	f.gives("box/ca-2.pem")(CopyIn(f.open(), outside.dir+"/ca.pem", "box"))
	f.gives("body.yaml.txt")(CopyIn(f.open(), outside.dir+"/body.yaml", ""))
	f.holds("box/ca.pem", "ours")
	f.holds("box/ca-2.pem", "theirs")
	f.runs("")
	if _, err := CopyIn(f.open(), outside.dir, ""); err == nil {
		t.Error("a directory was copied in")
	}
}
