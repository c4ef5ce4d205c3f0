//go:build linux

package clipboard

import (
	"os"
	"path/filepath"
	"testing"
)

func TestTheFirstToolThatWorksIsUsed(t *testing.T) {
	dir := t.TempDir()
	const xsel = "#!/bin/sh\nif [ $1 = --input ]; then /bin/cat >\"$0.held\"; else /bin/cat \"$0.held\"; fi\n"
	if err := os.WriteFile(filepath.Join(dir, "xsel"), []byte(xsel), 0o755); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir)
	t.Setenv("DISPLAY", ":99")
	t.Setenv("SSH_TTY", "")
	if err := Write("é\r\n"); err != nil {
		t.Fatal(err)
	}
	if text, err := Read(); err != nil || text != "é\r\n" {
		t.Errorf("read %q, %v", text, err)
	}
	t.Setenv("SSH_TTY", "/dev/pts/1")
	if text, err := Read(); err == nil {
		t.Errorf("read %q from the remote machine", text)
	}
}
