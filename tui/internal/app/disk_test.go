package app

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
)

func TestOnlyTheUserChangesWhichRequestIsOpen(t *testing.T) {
	for name, c := range map[string]struct {
		harm  func(*shop)
		badge string
	}{
		"broken":       {func(s *shop) { s.write("box/read.yaml", "name: [\n") }, "file broken"},
		"deleted":      {func(s *shop) { s.must(os.Remove(filepath.Join(s.dir, "box/read.yaml"))) }, "file gone"},
		"folder moved": {func(s *shop) { s.must(os.Rename(filepath.Join(s.dir, "box"), filepath.Join(s.dir, "crate"))) }, "file gone"},
	} {
		t.Run(name, func(t *testing.T) {
			s := openShop(t, "a-pay.yaml", payRequest, "box/read.yaml", readRequest)
			s.press("ctrl+o").answer("read")
			c.harm(s)
			s.sees(c.badge, "{{base_url}}/read").press("ctrl+r").sees("Send: the request's file")
			s.hasSent()
			s.write("box/read.yaml", readRequest)
			s.until(func() bool { return !strings.Contains(s.screen(), c.badge) })
			s.press("ctrl+r")
			s.hasSent("GET /read")
		})
	}
}

func TestARequestWhoseFileWentIsMadeAgainOrClosed(t *testing.T) {
	s := openShop(t, "a-pay.yaml", payRequest, "read.yaml", readRequest)
	remove := func() { s.must(os.Remove(filepath.Join(s.dir, "read.yaml"))) }
	s.press("ctrl+o").answer("read")
	remove()
	s.sees("file gone").press("ctrl+s", "m").sees("Saved read.yaml").lacks("file gone")
	remove()
	s.sees("file gone").press("ctrl+s", "t").sees("No request is open").press("ctrl+r")
	s.write("b.yaml", "name: Newcomer\n")
	s.sees("Newcomer", "No request is open")
	s.hasSent()
}

func TestDeletingAFolderAsksAndTheTrashOutlivesQuitting(t *testing.T) {
	s := openShop(t, "box/inner/read.yaml", readRequest, "box/inner/notes.txt", "kept", "pay.yaml", payRequest)
	s.Update(tea.PasteMsg{Content: "/edited"})
	s.press("alt+1", "left", "d").sees("Delete the folder inner?").press("enter")
	if s.read("box/inner/read.yaml") == "" {
		t.Fatal("the folder went without a yes")
	}
	s.press("d", "y").sees("Deleted inner")
	s.restart().lacks("Read").command("Trash").sees("Restore from the trash", "box/inner/").press("enter").sees("Restored box/inner")
	if s.read("box/inner/notes.txt") != "kept" {
		t.Error("the folder's other file is not back")
	}
	s.press("ctrl+o").answer("read").press("ctrl+r")
	s.hasSent("GET /read/edited")
	s.command("Trash").sees("The trash is empty")
}
