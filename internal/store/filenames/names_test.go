package filenames

import (
	"os"
	"strings"
	"testing"
	"testing/fstest"
)

func TestNewPaths(t *testing.T) {
	top := t.TempDir()
	if err := os.CopyFS(top, fstest.MapFS{"Pay.YML": {}, "pay-2.yaml": {}}); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"Create payment!": "create-payment", "PAY": "pay-3", "../../etc/passwd": "etc-passwd", `C:\x`: "c-x", "..": "untitled",
		"sigpost": "sigpost-2", "_folder": "folder", "Schemes": "schemes-2", "CON": "con-2", "lpt1": "lpt1-2",
		"Cafe\u0301 支払い": "café-支払い", strings.Repeat("支", 200): strings.Repeat("支", 21), "a\x00\xffb": "a-b",
	} {
		if got, err := NewRequestPath(top, "", name); got != want+".yaml" || err != nil {
			t.Errorf("%q: got %q, %v; want %s.yaml", name, got, err, want)
		}
	}
	if _, err := NewFolderPath(top, "..", "a"); err == nil || !strings.Contains(err.Error(), "cannot be a folder") {
		t.Errorf("a folder above the collection: got %v", err)
	}
}
