package cli

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"time"
)

const (
	unreleased  = "(devel)"
	shortCommit = 12
)

// builtVersion names a build that was given no version of its own.
func builtVersion() string {
	info, _ := debug.ReadBuildInfo()
	if version := stampedVersion(info); version != unreleased {
		return version
	}
	// go run and -buildvcs=false stamp nothing, but the clone may still be here.
	_, source, _, _ := runtime.Caller(0)
	program, _ := os.Executable()
	built, err := os.Stat(program)
	if err != nil {
		return unreleased
	}
	clone := filepath.Dir(program) // with -trimpath, that is the only place to look
	if filepath.IsAbs(source) {
		clone = filepath.Join(source, "..", "..", "..")
	}
	return versionInClone(clone, built.ModTime())
}

// stampedVersion is what the go command recorded.
func stampedVersion(info *debug.BuildInfo) string {
	if info == nil {
		return unreleased
	}
	version := cmp.Or(info.Main.Version, unreleased)
	var commit, edits string
	for _, setting := range info.Settings {
		if setting.Key == "vcs.revision" {
			commit = setting.Value[:min(len(setting.Value), shortCommit)]
		}
		if setting.Key == "vcs.modified" && setting.Value == "true" {
			edits = ".dirty"
		}
	}
	if commit == "" {
		return version
	}
	if version == unreleased || strings.Contains(version, commit) {
		version = "devel" // Go's made-up version only repeats the commit
	}
	return strings.TrimSuffix(version, "+dirty") + "+" + commit + edits
}

// versionInClone asks git which commit a clone was at when the program was built.
func versionInClone(dir string, built time.Time) string {
	module, _ := os.ReadFile(filepath.Join(dir, "go.mod"))
	_, err := os.Stat(filepath.Join(dir, ".git"))
	if err != nil || !strings.HasPrefix(string(module), "module sigpost") {
		return unreleased
	}
	then := "HEAD@{" + built.UTC().Format("2006-01-02 15:04:05 +0000") + "}"
	commit, err := exec.Command("git", "-C", dir, "rev-parse", "--verify", "--quiet", then).Output()
	if err != nil || len(commit) < shortCommit {
		return unreleased
	}
	return "devel+" + string(commit[:shortCommit])
}
