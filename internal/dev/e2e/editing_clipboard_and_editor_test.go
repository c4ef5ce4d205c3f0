//go:build unix

package e2e

import (
	"encoding/base64"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sigpost/collections"
)

// desk is a user at work on a collection whose requests go to their own server.
type desk struct {
	*screen
	api *server
}

const (
	deskGet  = "name: Pay\nurl: '{{base_url}}/pay'\n"
	deskPost = deskGet + "method: POST\n"
)

// openDesk opens a collection of these files, given as name, content, name, ...
func openDesk(t *testing.T, manifest string, files ...string) *desk {
	t.Helper()
	return newUser(t).sitDown(manifest, files...)
}

func (u *user) sitDown(manifest string, files ...string) *desk {
	u.t.Helper()
	api := u.serve(nil).collection(manifest)
	for i := 0; i < len(files); i += 2 {
		u.write(files[i], files[i+1])
	}
	return &desk{u.open().sees("Shop ▸ test"), api}
}

func (d *desk) reopen() *screen {
	d.t.Helper()
	d.screen = d.open()
	return d.sees("Shop ▸")
}

// sent sends the request on screen, answering any question with these keys. It
// returns what arrived, once the composer is ready for another.
func (d *desk) sent(answers ...string) received {
	d.t.Helper()
	d.press("ctrl+r").press(answers...)
	request := d.api.next()
	// The palette's echo shows that the frames from before the send have gone.
	d.press("ctrl+p").types("settled?").sees("settled?").press("esc").gone("settled?").sees("ctrl+r send")
	return request
}

func (d *desk) same(what, got, want string) {
	d.t.Helper()
	if got != want {
		d.t.Fatalf("%s is\n%q, want\n%q\n%s", what, got, want, d.Screen())
	}
}

func (d *desk) sendsBody(want string) {
	d.t.Helper()
	d.same("the body", d.sent().body, want)
}

func (d *desk) sendsTarget(want string) {
	d.t.Helper()
	d.same("the target", d.sent().target, want)
}

// onDisk waits until a file holds all the texts.
func (d *desk) onDisk(name string, texts ...string) {
	d.t.Helper()
	d.until(fmt.Sprintf("%s to hold %q", name, texts), func(string) bool {
		content := d.read(name)
		for _, text := range texts {
			if !strings.Contains(content, text) {
				return false
			}
		}
		return content != ""
	})
}

func (d *desk) notInFile(name, text string) {
	d.t.Helper()
	if content := d.read(name); strings.Contains(content, text) {
		d.t.Fatalf("%s holds %q:\n%s", name, text, content)
	}
}

// listed waits until the collection's requests are these, in run order.
func (d *desk) listed(paths ...string) {
	d.t.Helper()
	d.until(fmt.Sprintf("the files %q", paths), func(string) bool {
		c, err := collections.Open(d.dir)
		if err != nil {
			return false
		}
		var got []string
		for _, r := range c.Requests() {
			got = append(got, r.Path)
		}
		return fmt.Sprint(got) == fmt.Sprint(paths)
	})
}

// written reports whether any file of the user's holds a text, as it is or in the
// Base64 that a draft may keep it in.
func (d *desk) written(text string) (found bool) {
	spellings := []string{text}
	for skip := range 3 {
		whole := text[skip:]
		spellings = append(spellings, base64.StdEncoding.EncodeToString([]byte(whole[:len(whole)/3*3])))
	}
	for _, dir := range []string{d.home, d.dir} {
		_ = filepath.WalkDir(dir, func(path string, _ fs.DirEntry, _ error) error {
			data, _ := os.ReadFile(path) // a directory, or a file that has just been replaced
			for _, spelling := range spellings {
				found = found || strings.Contains(string(data), spelling) && !strings.HasPrefix(filepath.Base(path), ".")
			}
			return nil
		})
	}
	return found
}

func (d *desk) drafted(text string) {
	d.t.Helper()
	d.until("a draft with "+text, func(string) bool { return d.written(text) })
}

func (d *desk) neverWritten(texts ...string) {
	d.t.Helper()
	for _, text := range texts {
		if d.written(text) {
			d.t.Fatalf("%q is in a file", text)
		}
	}
}

// enterSecret adds a secret for this run.
func (d *desk) enterSecret(name, value string) {
	d.t.Helper()
	d.press("ctrl+g", "end", "enter").answer(name).answer(value).press("r").sees("{{" + name + "}} is kept").press("esc")
}
