//go:build unix

package safefile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"
	"syscall"
	"testing"
	"testing/iotest"
)

func expect(t *testing.T, err error, path, content string, mode fs.FileMode) {
	t.Helper()
	data, readErr := os.ReadFile(path)
	info, statErr := os.Stat(path)
	if err := errors.Join(err, readErr, statErr); err != nil {
		t.Fatal(err)
	}
	if string(data) != content || info.Mode() != mode {
		t.Errorf("%s holds %q with mode %v, want %q with %v", path, data, info.Mode(), content, mode)
	}
}

func TestWriteKeepsModeAndLink(t *testing.T) {
	path := t.TempDir() + "/file"
	expect(t, Write(path, []byte("a"), 0o600), path, "a", 0o600)
	expect(t, errors.Join(os.Chmod(path, 0o666), os.Symlink(path, path+".link")), path, "a", 0o666)
	expect(t, Write(path+".link", []byte("b"), 0o600), path, "b", 0o666)
}

func TestCreateNeverOverwrites(t *testing.T) {
	path := t.TempDir() + "/file"
	expect(t, Create(path, []byte("a"), 0o600), path, "a", 0o600)
	if err := Create(path, []byte("b"), 0o644); !errors.Is(err, fs.ErrExist) {
		t.Errorf("error = %v", err)
	}
	expect(t, nil, path, "a", 0o600)
}

func TestFailuresLeaveNothingBehind(t *testing.T) {
	dir := t.TempDir()
	root, err := os.OpenRoot(dir)
	if err := errors.Join(err, syscall.Mkfifo(dir+"/pipe", 0o600), os.Symlink("../out", dir+"/link"), Write(dir+"/big", []byte("abc"), 0o600)); err != nil {
		t.Fatal(err)
	}
	defer root.Close()
	halfway := io.MultiReader(strings.NewReader("half"), iotest.ErrReader(syscall.ENOSPC))
	_, tooBig := ReadIn(root, "big", 2)
	for want, err := range map[string]error{
		"write new: no space":                  CopyIn(root, "new", halfway, 0o600),
		"write pipe: not a regular file":       WriteIn(root, "pipe", nil, 0o600),
		"write link: the path leads outside":   WriteIn(root, "link", nil, 0o600),
		"write ../out: the path leads outside": CreateIn(root, "../out", nil, 0o600),
		"read big: larger than":                tooBig,
	} {
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("error = %v, want %s", err, want)
		}
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 3 {
		t.Errorf("the directory holds %v", entries)
	}
}
