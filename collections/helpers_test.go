package collections

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

type files map[string]string

// newDir returns a collection's directory, with a manifest unless content has one.
func newDir(t testing.TB, content files) string {
	t.Helper()
	dir := t.TempDir()
	write(t, dir, "sigpost.yaml", "version: 1\nid: test\n")
	for name, text := range content {
		write(t, dir, name, text)
	}
	return dir
}

func write(t testing.TB, dir, name, text string) {
	t.Helper()
	name = filepath.Join(dir, name)
	check(t, os.MkdirAll(filepath.Dir(name), 0o755))
	check(t, os.WriteFile(name, []byte(text), 0o644))
}

func read(t testing.TB, dir, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	check(t, err)
	return string(data)
}

func open(t testing.TB, dir string) *Collection {
	t.Helper()
	c, err := Open(dir)
	check(t, err)
	return c
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func same[T any](t testing.TB, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got\n%+v\nwant\n%+v", got, want)
	}
}

func fails(t testing.TB, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("error = %v, want one with %q", err, want)
	}
}

func paths(c *Collection) string {
	var names []string
	for _, r := range c.Requests() {
		names = append(names, r.Path)
	}
	return strings.Join(names, " ")
}
