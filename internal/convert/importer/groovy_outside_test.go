//go:build outside

package importer

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sigpost/internal/convert/script/groovy/groovytest"
	"sigpost/internal/convert/script/world"
)

// The frozen requests in testdata/groovy are what real Groovy makes.
func TestOutsideGroovyMakesTheFrozenSignatures(t *testing.T) {
	type job struct {
		Script, Method, Path, Body string
		Query, Headers             []world.Field
		Properties                 map[string]string
	}
	const milliseconds = "1704164645678L"
	fixed := strings.NewReplacer(
		"System.currentTimeMillis()", milliseconds,
		"new Date()", "new Date("+milliseconds+")",
		"Instant.now()", "Instant.ofEpochMilli("+milliseconds+")",
		"UUID.randomUUID()", "UUID.fromString('"+groovyNonce+"')",
	)
	signers := groovySigners(t)
	var jobs []job
	for _, s := range signers {
		jobs = append(jobs, job{
			Script:     fixed.Replace(s.script),
			Method:     s.edited.Method,
			Path:       s.edited.URL,
			Body:       s.edited.Body,
			Query:      slices.Concat(s.edited.Query, s.request.Query),
			Headers:    s.request.Headers,
			Properties: groovyProperties(t),
		})
	}
	input, _ := json.Marshal(jobs)
	path := filepath.Join(t.TempDir(), "jobs.json")
	if err := os.WriteFile(path, input, 0o600); err != nil {
		t.Fatal(err)
	}
	for i, line := range groovytest.Lines(t, len(jobs), "testdata/groovy/SoapUI.groovy", path) {
		var sent string
		if err := json.Unmarshal([]byte(line), &sent); err != nil || sent != signers[i].sent {
			t.Errorf("%s: Groovy gives %s", signers[i].name, line)
		}
	}
}
