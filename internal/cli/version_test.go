package cli

import (
	"os"
	"os/exec"
	"runtime/debug"
	"strings"
	"testing"
	"time"
)

func TestTheVersionNamesTheStampedCommit(t *testing.T) {
	const commit = "0123456789abcdef0123456789abcdef01234567"
	for _, c := range []struct{ module, commit, modified, want string }{
		{"v1.2.3", "", "", "v1.2.3"},
		{"v1.2.3", commit, "false", "v1.2.3+0123456789ab"},
		{"(devel)", commit, "false", "devel+0123456789ab"},
		{"v0.0.0-20260102030405-0123456789ab+dirty", commit, "true", "devel+0123456789ab.dirty"},
		{"", "", "", "(devel)"},
	} {
		info := &debug.BuildInfo{
			Main:     debug.Module{Version: c.module},
			Settings: []debug.BuildSetting{{Key: "vcs.revision", Value: c.commit}, {Key: "vcs.modified", Value: c.modified}},
		}
		if got := stampedVersion(info); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestAnUnstampedBuildNamesTheCommitOfItsTime(t *testing.T) {
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip("git is not installed")
	}
	dir := t.TempDir()
	git := func(date string, args ...string) string {
		command := exec.Command("git", append([]string{"-C", dir, "-c", "user.name=test", "-c", "user.email=test@example.com"}, args...)...)
		command.Env = append(os.Environ(), "GIT_COMMITTER_DATE="+date+"T00:00:00Z", "GIT_CONFIG_GLOBAL="+os.DevNull)
		output, err := command.Output()
		if err != nil {
			t.Fatalf("git %v: %v", args, err)
		}
		return string(output)
	}
	built := time.Date(2024, 2, 1, 0, 0, 0, 0, time.UTC)
	if got := versionInClone(dir, built); got != unreleased {
		t.Errorf("with no clone the version is %q", got)
	}
	git("2024-01-01", "init")
	git("2024-01-01", "commit", "--allow-empty", "-m", "before")
	before := git("2024-01-01", "rev-parse", "HEAD")[:shortCommit]
	git("2024-03-01", "commit", "--allow-empty", "-m", "after")
	if got := versionInClone(dir, built); got != unreleased {
		t.Errorf("in a clone of something else the version is %q", got)
	}
	if err := os.WriteFile(dir+"/go.mod", []byte("module sigpost\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if got := versionInClone(dir, built); !strings.HasSuffix(got, before) {
		t.Errorf("got %q, want the commit %s", got, before)
	}
}
