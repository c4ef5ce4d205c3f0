//go:build unix

package e2e

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func deskRequest(name string) string {
	return fmt.Sprintf("name: %s\nurl: '{{base_url}}/%s'\n", name, strings.ToLower(name))
}

func deskOfThree(t *testing.T) *desk {
	t.Helper()
	return openDesk(t, "", "one.yaml", deskRequest("One")+"order: 10\n", "two.yaml", deskRequest("Two")+"order: 20\n", "three.yaml", deskRequest("Three")+"order: 30\n")
}

func TestRequestsAreMadeRenamedCopiedMovedAndReorderedWithTheirEdits(t *testing.T) {
	d := openDesk(t, "", "one.yaml", deskRequest("One"))
	d.press("ctrl+n").answer("Draft").types("edited").press("f2").answer("Final / 1")
	d.listed("one.yaml", "final-1.yaml")
	d.press("alt+1", "m").sees("There is no other folder").press("f").answer("Box").press("up", "m").sees("Move to").picture("move").answer("box")
	d.press("c", "K")
	d.listed("one.yaml", "box/final-1-copy.yaml", "box/final-1.yaml")
	d.picture("tree")
	d.sendsTarget("/edited")
	d.press("left", "f2").answer("Crate").press("K", "c")
	d.listed("crate/final-1-copy.yaml", "crate/final-1.yaml", "crate-copy/final-1-copy.yaml", "crate-copy/final-1.yaml", "one.yaml")
	d.notInFile("crate/final-1.yaml", "edited")
	d.quit()
	d.reopen().sees("Restored unsaved edits to 4 requests").do("Save all")
	for _, name := range []string{"crate/final-1.yaml", "crate/final-1-copy.yaml", "crate-copy/final-1.yaml"} {
		d.onDisk(name, "/edited")
	}
}

func TestDeleteMovesToTheNeighbourAndUndoBringsBackEdits(t *testing.T) {
	d := deskOfThree(t)
	d.press("ctrl+o").answer("two").types("/edited").press("alt+1", "d").sees("Deleted Two")
	d.sendsTarget("/three")
	d.press("d", "d").sees("No requests yet")
	d.listed()
	d.press("d", "c", "m", "K", "f2", "enter", "ctrl+r", "ctrl+s", "f3", "f4", "ctrl+t", "alt+1", "ctrl+o").sees("There are none yet").press("enter", "esc", "u", "u", "u")
	d.listed("one.yaml", "two.yaml", "three.yaml")
	d.sendsTarget("/two/edited")
}

func TestFolderIsDeletedAndRestoredWithItsEdits(t *testing.T) {
	d := openDesk(t, "", "box/in.yaml", deskRequest("In"), "box/notes.txt", "kept", "out.yaml", deskRequest("Out"))
	d.types("/edited").press("alt+1", "left", "left").sees("▸ box", "●").press("d").sees("Delete the folder box?")
	d.press("y").sees("and the 1 request in it")
	d.listed("out.yaml")
	d.quit()
	d.reopen().press("alt+1", "u").sees("Restore from the trash").press("enter").sees("Restored box").press("right", "down")
	d.sendsTarget("/in/edited")
	d.onDisk("box/notes.txt", "kept")
}

func TestNewFolderGoesBesideAFolderAndNewRequestInIt(t *testing.T) {
	d := openDesk(t, "", "box/in.yaml", deskRequest("In"))
	d.press("alt+1", "up", "f").answer("Next").press("ctrl+n").sees("It goes in the folder Next").answer("Inside")
	d.listed("box/in.yaml", "next/inside.yaml")
}

func TestFindMatchesLettersFoldersAndURLs(t *testing.T) {
	d := openDesk(t, "", "a.yaml", deskGet, "cards/b.yaml", deskRequest("Tokenise"), "c.yaml", "name: Undo\nurl: '{{base_url}}/void'\n")
	for _, find := range [][2]string{{"tknse", "/tokenise"}, {"void", "/void"}, {"cards tok", "/tokenise"}} {
		d.press("ctrl+o").answer(find[0])
		d.sendsTarget(find[1])
	}
	d.press("ctrl+o").answer("zzz").sees("Nothing matches")
}

func TestBrokenFileIsListedWhileTheRestOpen(t *testing.T) {
	d := openDesk(t, "", "bad.yaml", "name: Bad\nmetod: GET\n", "pay.yaml", deskGet)
	d.sees("bad.yaml:2", "method").press("alt+1", "down").sees("Requests", "GET  Pay", "✗ bad.yaml ").picture("broken-file")
	d.sendsTarget("/pay")
	d.write("bad.yaml", deskRequest("Mended"))
	d.sees("Mended").gone("✗ bad.yaml")
}

// The keys leave out those that send, run an editor or quit. With no ctrl+p or
// colon, the palette's other commands are out of reach too.
func TestRandomKeysInOddWindowsDoNotCrash(t *testing.T) {
	d := deskOfThree(t)
	keys := strings.Fields("up down left right home end enter enter enter esc esc esc delete backspace space pgdown shift+left " +
		"ctrl+t ctrl+t alt+1 alt+2 alt+2 ctrl+l ctrl+n ctrl+o ctrl+s ctrl+d ctrl+x ctrl+z ctrl+a ctrl+e ctrl+v alt+v alt+up alt+z f2 f3 d u c m K J s { { } = x")
	random := rand.New(rand.NewPCG(1, 2))
	for round, size := range [][2]int{{44, 12}, {300, 90}, {10, 3}, {80, 24}, {47, 40}, {200, 12}} {
		d.must(d.Resize(size[0], size[1]))
		for range 120 {
			d.press(keys[random.IntN(len(keys))])
		}
		d.write("one.yaml", deskRequest(fmt.Sprint("Round", round)))
		d.must(d.Resize(80, 24))
		d.press("esc", "esc", "esc", "esc", "ctrl+o").types(fmt.Sprint("alive", round)).sees(fmt.Sprint("alive", round)).press("esc")
	}
}
