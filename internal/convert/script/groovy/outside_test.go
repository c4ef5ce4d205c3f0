//go:build outside

package groovy

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sigpost/internal/convert/script/groovy/groovytest"
)

// The values in testdata/language.txt are real Groovy's.
func TestOutsideGroovyGivesTheFrozenValues(t *testing.T) {
	all := examples(t)
	var sources []string
	for _, e := range all {
		sources = append(sources, e.source)
	}
	path := filepath.Join(t.TempDir(), "scripts")
	if err := os.WriteFile(path, []byte(strings.Join(sources, "\x00")), 0o600); err != nil {
		t.Fatal(err)
	}
	for i, got := range groovytest.Lines(t, len(all), "testdata/Oracle.groovy", path) {
		if got != all[i].want {
			t.Errorf("%s\nGroovy gives %s", all[i].source, got)
		}
	}
}
