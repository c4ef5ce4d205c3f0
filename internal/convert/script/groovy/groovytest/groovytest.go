// Package groovytest runs real Groovy, for the tests that compare with it.
package groovytest

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// codec is where Debian's libcommons-codec-java puts the library, which SoapUI comes with.
const codec = "/usr/share/java/commons-codec.jar"

// Lines runs a script, and returns the lines that it prints, of which there must be count.
func Lines(t *testing.T, count int, script string, args ...string) []string {
	t.Helper()
	command := exec.CommandContext(t.Context(), "groovy", append([]string{"-cp", codec, script}, args...)...)
	command.Env = append(os.Environ(), "JAVA_OPTS=-Duser.timezone=UTC -Duser.language=en -Dfile.encoding=UTF-8 "+
		"-XX:TieredStopAtLevel=1 -Dgroovy.json.faststringutils.disable=true")
	var problems strings.Builder
	command.Stderr = &problems
	output, err := command.Output()
	lines := strings.Split(strings.TrimSuffix(string(output), "\n"), "\n")
	if err != nil || len(lines) != count {
		t.Fatalf("groovy printed %d lines of %d: %v\n%s", len(lines), count, err, problems.String())
	}
	return lines
}
