//go:build unix

package e2e

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

// dependOnSources shows Go's test cache what the binary is made of. The cache sees
// only the files that a running test looks at, and none that `go build` reads.
var dependOnSources = sync.OnceValue(func() error {
	_ = os.Getenv("SIGPOST_TEST_BINARY")
	return filepath.WalkDir("../../..", func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.Name() == ".git" || entry.Name() == ".ci" {
			if entry.IsDir() {
				return filepath.SkipDir
			}
			return nil
		}
		_, err = os.Lstat(path)
		return err
	})
})

func TestTheTestCacheSeesTheBinarysSources(t *testing.T) {
	u := newUser(t)
	if os.Getenv("SIGPOST_TEST_CHILD") != "" {
		return // having a user is all that the parent watches for
	}
	log := filepath.Join(u.home, "log")
	child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$", "-test.testlogfile="+log)
	child.Env = append(os.Environ(), "SIGPOST_TEST_BINARY="+binary, "SIGPOST_TEST_CHILD=1")
	if out, err := child.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	seen, err := os.ReadFile(log)
	if err != nil {
		t.Fatal(err)
	}
	for _, source := range []string{"tui/tui.go", "internal/scheme/builtin/visa-xpay.yaml", "go.mod"} {
		if !strings.Contains(string(seen), "stat ../../../"+source) {
			t.Errorf("a change to %s would leave a cached result standing", source)
		}
	}
}
