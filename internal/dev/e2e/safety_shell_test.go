//go:build unix

package e2e

import (
	"bytes"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"filippo.io/age"

	"sigpost/internal/dev/terminal"
)

// commandResult is how a command ended.
type commandResult struct {
	stdout, stderr string
	code           int
}

// piped runs a command to its end, with pipes for its streams.
func (u *user) piped(stdin string, args ...string) commandResult {
	u.t.Helper()
	var stdout, stderr strings.Builder
	command := u.command(args...)
	command.Stdin, command.Stdout, command.Stderr = strings.NewReader(stdin), &stdout, &stderr
	code := u.exitCodeOf(command.Run())
	return commandResult{stdout.String(), stderr.String(), code}
}

func (u *user) exitCodeOf(err error) int {
	u.t.Helper()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	}
	u.must(err)
	return 0
}

// endsWith runs a command, and expects an exit code and texts in its output.
func (u *user) endsWith(code int, args []string, texts ...string) commandResult {
	u.t.Helper()
	result := u.piped("", args...)
	if result.code != code {
		u.t.Errorf("%q: exit code %d, want %d\n%.2000s%.2000s", args, result.code, code, result.stdout, result.stderr)
	}
	for _, text := range texts {
		if !strings.Contains(result.stdout+result.stderr, text) {
			u.t.Errorf("%q does not say %q:\n%.2000s%.2000s", args, text, result.stdout, result.stderr)
		}
	}
	return result
}

// inTerminal starts a command on a terminal, without waiting for a full screen.
func (u *user) inTerminal(command *exec.Cmd) *screen {
	u.t.Helper()
	started, err := terminal.Start(command, u.window)
	u.must(err)
	u.t.Cleanup(started.Close)
	return &screen{u, started}
}

// ended waits for the program's exit code.
func (s *screen) ended() int {
	s.t.Helper()
	return s.exitCodeOf(s.Exited(patience))
}

// settled returns the screen once it has stood still for a moment.
func (s *screen) settled() string {
	last := s.Screen()
	for range 20 {
		next, changed := s.Wait(60*time.Millisecond, func(screen string) bool { return screen != last })
		if last = next; !changed {
			break
		}
	}
	return last
}

// sealSecrets makes the user's encrypted file, with a key that is cheap to derive.
// The names are ID/ENVIRONMENT/NAME.
func (u *user) sealSecrets(secrets map[string]string) {
	u.t.Helper()
	content := struct {
		Version int               `json:"version"`
		Secrets map[string][]byte `json:"secrets"`
	}{1, map[string][]byte{}}
	for name, value := range secrets {
		content.Secrets[name] = []byte(value)
	}
	recipient, err := age.NewScryptRecipient("open sesame")
	u.must(err)
	recipient.SetWorkFactor(4)
	var sealed bytes.Buffer
	writer, err := age.Encrypt(&sealed, recipient)
	u.must(err)
	u.must(errors.Join(json.NewEncoder(writer).Encode(content), writer.Close()))
	u.installStore(sealed.Bytes(), "open sesame")
}

func (u *user) installStore(sealed []byte, passphrase string) {
	u.t.Helper()
	dir := filepath.Join(u.home, ".local", "share", "sigpost")
	u.must(os.MkdirAll(dir, 0o700))
	u.must(os.WriteFile(filepath.Join(dir, "secrets.age"), sealed, 0o600))
	u.env = append(u.env, "SIGPOST_STORE=file", "SIGPOST_PASSPHRASE="+passphrase)
}

// contentsBelow returns the regular files below the directories, by path.
func contentsBelow(dirs ...string) map[string]string {
	files := map[string]string{}
	for _, dir := range dirs {
		_ = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
			if err == nil && entry.Type().IsRegular() {
				content, _ := os.ReadFile(path)
				files[path] = string(content)
			}
			return nil
		})
	}
	return files
}
