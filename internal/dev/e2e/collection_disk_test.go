//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"testing"
)

func TestDraftsSurviveQuitAndKill(t *testing.T) {
	d := deskOfThree(t)
	d.types("/before-quit").quit()
	d.reopen().sees("Restored unsaved edits to 1 request", "● unsaved").press("ctrl+o").answer("two").types("/before-kill")
	d.drafted("/two/before-kill")
	d.Close()
	d.reopen().sees("Restored unsaved edits to 2 requests").press("ctrl+o").answer("two")
	d.sendsTarget("/two/before-kill")
	d.do("Discard unsaved").press("y", "ctrl+o").answer("one")
	d.sendsTarget("/one/before-quit")
	d.press("ctrl+s").quit()
	d.write("one.yaml", deskRequest("Pulled"))
	d.reopen()
	d.sendsTarget("/pulled")
}

func TestChangeOnDiskIsReloaded(t *testing.T) {
	d := deskOfThree(t)
	d.write("one.yaml", deskRequest("Pulled")+"order: 10\n")
	d.write("sub/new.yaml", deskRequest("Fresh"))
	d.press("alt+1").sees("Pulled", "Fresh")
	d.sendsTarget("/pulled")
}

func TestRequestComesBackOnceItsFileIsMended(t *testing.T) {
	d := deskOfThree(t)
	d.press("ctrl+o").answer("two").sees("/two")
	d.write("two.yaml", "name: [\n")
	d.sees("two.yaml:").press("ctrl+r").sees("cannot be read", "{{base_url}}/two")
	d.api.sentNoMore()
	d.write("two.yaml", deskRequest("Mended")+"order: 20\n")
	d.sees("{{base_url}}/mended")
}

// inConflict has an edit to /one/mine, and this in the file.
func inConflict(t *testing.T, theirs string) *desk {
	t.Helper()
	d := openDesk(t, "", "one.yaml", deskRequest("One"))
	d.types("/mine").sees("● unsaved")
	if theirs == "" {
		d.must(os.Remove(filepath.Join(d.dir, "one.yaml")))
	} else {
		d.write("one.yaml", theirs)
	}
	d.sees("conflict", "ctrl+s to choose")
	return d
}

const deskTheirs = "name: One\nurl: '{{base_url}}/theirs'\n"

func TestConflictKeepBoth(t *testing.T) {
	d := inConflict(t, deskTheirs)
	d.picture("in-conflict").press("ctrl+s").sees("Keep both").picture("conflict").press("d").sees("-request: GET {{base_url}}/theirs", "+request: GET {{base_url}}/one/mine").picture("difference")
	d.press("esc", "b")
	d.onDisk("one-mine.yaml", "/one/mine")
	d.same("their file", d.read("one.yaml"), deskTheirs)
	d.gone("conflict").press("ctrl+o", "up", "enter")
	d.sendsTarget("/theirs")
}

func TestConflictKeepMineOverwritesOnlyWhatWasSeen(t *testing.T) {
	d := inConflict(t, deskTheirs)
	d.press("alt+1", "ctrl+s").sees("Keep mine")
	d.write("one.yaml", deskRequest("Later"))
	d.sees("GET  Later").press("m").sees("not saved")
	d.onDisk("one.yaml", "/later")
	d.press("ctrl+s", "m").gone("conflict")
	d.onDisk("one.yaml", "/one/mine")
}

func TestConflictTakeTheirs(t *testing.T) {
	d := inConflict(t, deskTheirs)
	d.press("ctrl+s", "t").gone("conflict")
	d.sendsTarget("/theirs")
}

func TestConflictSurvivesARestartAndKeepsCredentialsOutOfTheFile(t *testing.T) {
	d := inConflict(t, deskTheirs)
	d.quit()
	d.reopen().sees("conflict").do("headers tab").types("Authorization: Bearer typed-in-conflict").press("ctrl+s", "r").sees("Keep mine").press("m")
	d.onDisk("one.yaml", "/one/mine", "{{token}}")
	d.neverWritten("typed-in-conflict")
}

func TestFileDeletedUnderAnEditIsMadeAgain(t *testing.T) {
	d := inConflict(t, "")
	d.press("ctrl+s").sees("was deleted or moved").press("m")
	d.onDisk("one.yaml", "/one/mine")
}

func TestConflictMarkersUnderAnEditAreLeftAlone(t *testing.T) {
	const marked = "name: One\n<<<<<<< HEAD\nurl: a\n=======\nurl: b\n>>>>>>> other\n"
	d := inConflict(t, marked)
	d.press("ctrl+s").sees("cannot be read now", "one.yaml:2").picture("conflict-markers").press("b")
	d.onDisk("one-mine.yaml", "/one/mine")
	d.same("the marked file", d.read("one.yaml"), marked)
}

func TestDialogOutlivesItsRequest(t *testing.T) {
	d := openDesk(t, "", "one.yaml", deskRequest("One"))
	d.do("Variables in scope").sees("Variables in scope", "environment test")
	d.must(os.Remove(filepath.Join(d.dir, "one.yaml")))
	d.sees("no longer on disk").answer("base_url").press("esc", "ctrl+n").answer("Again")
	d.listed("again.yaml")
}

func TestTwoInstancesLoseNeitherEdit(t *testing.T) {
	first := openDesk(t, "", "one.yaml", deskRequest("One"))
	second := &desk{first.open().sees("{{base_url}}/one"), first.api}
	first.types("/a").press("ctrl+s")
	second.sees("/one/a").press("end").types("/second").sees("● unsaved")
	first.types("/first").quit()
	second.quit()
	first.reopen().sees("Another draft of One").picture("other-draft").press("down", "down", "enter")
	first.onDisk("one-recovered.yaml", "/one/a/first")
	first.press("ctrl+o", "up", "enter")
	first.sendsTarget("/one/a/second")
}

func TestDraftThatASecondInstanceDiscardsIsStillKeptByTheFirst(t *testing.T) {
	first := openDesk(t, "", "one.yaml", deskRequest("One"))
	first.types("/first-edit")
	first.drafted("/one/first-edit")
	first.open().sees("● unsaved").do("Discard unsaved").press("y").quit()
	first.quit()
	first.reopen()
	first.sendsTarget("/one/first-edit")
}
