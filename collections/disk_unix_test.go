//go:build unix

package collections

import (
	"bufio"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"sigpost/internal/store/filenames"
)

const bigBody = 256 << 10

// child runs the calling test again in a process of its own, where childDir is set.
func child(t *testing.T, dir string) *exec.Cmd {
	cmd := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), "COLLECTION_TEST_DIR="+dir, "GORACE=atexit_sleep_ms=0")
	return cmd
}

func childDir() string { return os.Getenv("COLLECTION_TEST_DIR") }

func TestKillDuringSave(t *testing.T) {
	if childDir() != "" {
		c := open(t, childDir())
		r := c.Request("r.yaml").Clone()
		for i := range 1000 {
			r.Body.Text = strings.Repeat(fmt.Sprint(i%10), bigBody)
			var err error
			r.Revision, err = c.SaveRequest(r)
			check(t, err)
			fmt.Println("saved")
		}
		return
	}
	dir := newDir(t, files{"r.yaml": "# kept\nurl: a\n"})
	for round := range 4 {
		cmd := child(t, dir)
		out, err := cmd.StdoutPipe()
		check(t, err)
		check(t, cmd.Start())
		line, _ := bufio.NewReader(out).ReadString('\n')
		same(t, line, "saved\n") // so the last child's lock died with it
		// Aim for the moment when the temporary file is there.
		for end := time.Now().Add(300 * time.Millisecond); time.Now().Before(end); {
			if temps, _ := filepath.Glob(dir + "/.*.tmp"); len(temps) > round {
				break
			}
		}
		check(t, cmd.Process.Kill())
		fails(t, cmd.Wait(), "killed")
		c := open(t, dir)
		same(t, c.Problems, nil)
		body := c.Request("r.yaml").Body.Text
		same(t, strings.Count(body, body[:1]), bigBody)
	}
}

// failedSave saves in a child that sabotage has disabled, and expects the cause and no harm.
func failedSave(t *testing.T, cause error, sabotage func(dir string)) {
	if childDir() != "" {
		c := open(t, childDir())
		sabotage(c.Dir)
		for _, r := range []*Request{c.Request("r.yaml").Clone(), {Path: "new.yaml"}} {
			r.Body.Text = strings.Repeat("x", bigBody)
			_, err := c.SaveRequest(r)
			fails(t, err, r.Path+": not saved: ")
			same(t, errors.Is(err, cause), true)
		}
		fmt.Println("refused:", !t.Failed())
		return
	}
	dir := newDir(t, files{"r.yaml": "url: a\n"})
	check(t, os.Chmod(filepath.Dir(dir), 0o755))
	// The exit status is no guide: a sabotaged child cannot write coverage data.
	if out, _ := child(t, dir).CombinedOutput(); !strings.Contains(string(out), "refused: true") {
		t.Errorf("%s", out)
	}
	check(t, os.Chmod(dir, 0o755))
	same(t, read(t, dir, "r.yaml"), "url: a\n")
	entries, err := os.ReadDir(dir)
	check(t, err)
	same(t, len(entries), 2)
}

// A limit on file size stops a write part-way, as a full disk does.
func TestFullDisk(t *testing.T) {
	failedSave(t, syscall.EFBIG, func(string) {
		check(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: bigBody / 2, Max: bigBody / 2}))
	})
}

func TestReadOnlyDirectory(t *testing.T) {
	failedSave(t, fs.ErrPermission, func(dir string) {
		check(t, os.Chmod(dir, 0o555))
		if os.Geteuid() == 0 { // root ignores modes
			check(t, syscall.Setuid(65534))
		}
	})
}

func TestTwoWritersLoseNoUpdate(t *testing.T) {
	const each = 25
	if childDir() != "" {
		for saved := 0; saved < each; {
			c := open(t, childDir())
			r := c.Request("r.yaml").Clone()
			r.Order++
			if _, err := c.SaveRequest(r); !errors.Is(err, ErrConflict) {
				check(t, err)
				saved++
			}
		}
		return
	}
	dir := newDir(t, files{"r.yaml": "url: a\n"})
	first, second := child(t, dir), child(t, dir)
	check(t, errors.Join(first.Start(), second.Start()))
	check(t, errors.Join(first.Wait(), second.Wait()))
	same(t, open(t, dir).Request("r.yaml").Order, 2*each)
}

func TestLinksAndPipesLeadNowhere(t *testing.T) {
	outside := newDir(t, files{"secret.yaml": "url: secret"})
	dir := newDir(t, files{"real.yaml": "url: a\n"})
	relative, err := filepath.Rel(dir, outside)
	check(t, err)
	for name, target := range map[string]string{
		"absolute.yaml": outside + "/secret.yaml", "relative.yaml": relative + "/secret.yaml", "self.yaml": "self.yaml",
		"out": relative, "loop": ".", "schemes": relative, "inside.yaml": "real.yaml",
	} {
		check(t, os.Symlink(target, filepath.Join(dir, name)))
	}
	check(t, syscall.Mkfifo(dir+"/pipe.yaml", 0o644))

	c := open(t, dir)
	same(t, paths(c), "inside.yaml real.yaml")
	same(t, len(c.Problems), 6)
	for name, want := range map[string]string{
		"absolute.yaml": "outside", "relative.yaml": "outside", "out/secret.yaml": "outside", "pipe.yaml": "not a regular file",
	} {
		_, err := c.ReadFile(name)
		fails(t, err, want)
		_, err = c.SaveRequest(&Request{Path: name, Revision: revisionOf([]byte("url: secret"))})
		fails(t, err, want)
	}
	_, err = c.ReadFile(relative + "/secret.yaml")
	fails(t, err, "outside")
	_, err = c.SaveFolder(&Folder{Path: "out/new"})
	fails(t, err, "outside")
	_, err = filenames.SchemeFiles(c.Dir)
	fails(t, err, "outside")
	same(t, read(t, outside, "secret.yaml"), "url: secret")

	r := c.Request("inside.yaml").Clone()
	r.URL = "b"
	_, err = c.SaveRequest(r)
	check(t, err)
	same(t, read(t, dir, "real.yaml"), "url: b\n")
}
