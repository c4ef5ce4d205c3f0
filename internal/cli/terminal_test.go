//go:build linux

package cli

import (
	"bytes"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
)

// terminal is a command on a pseudo-terminal.
type terminal struct {
	t      *testing.T
	cmd    *exec.Cmd
	keys   *os.File
	closed chan struct{}

	mu     sync.Mutex
	screen bytes.Buffer
}

func onTerminal(t *testing.T, cmd *exec.Cmd) *terminal {
	t.Helper()
	keys, err := pty.Start(cmd)
	must(t, err)
	t.Cleanup(func() { keys.Close() })
	term := &terminal{t: t, cmd: cmd, keys: keys, closed: make(chan struct{})}
	go func() {
		defer close(term.closed)
		for chunk := make([]byte, 4096); ; {
			n, err := keys.Read(chunk)
			if err != nil {
				return
			}
			term.mu.Lock()
			term.screen.Write(chunk[:n])
			term.mu.Unlock()
		}
	}()
	return term
}

func (term *terminal) text() string {
	term.mu.Lock()
	defer term.mu.Unlock()
	return term.screen.String()
}

func (term *terminal) echoes() bool {
	modes, err := unix.IoctlGetTermios(int(term.keys.Fd()), unix.TCGETS)
	must(term.t, err)
	return modes.Lflag&unix.ECHO != 0
}

// answer types keys once a hidden prompt is waiting.
func (term *terminal) answer(prompt, keys string) {
	term.t.Helper()
	for deadline := time.Now().Add(patience); !strings.Contains(term.text(), prompt) || term.echoes(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			term.t.Fatalf("no hidden prompt %q in %q", prompt, term.text())
		}
	}
	_, err := term.keys.WriteString(keys)
	must(term.t, err)
}

// finish checks the exit code and returns all that was shown.
func (term *terminal) finish(code int, wanted ...string) string {
	term.t.Helper()
	_ = term.cmd.Wait()
	<-term.closed
	if got := term.cmd.ProcessState.ExitCode(); got != code {
		term.t.Errorf("the exit code is %d, want %d: %q", got, code, term.text())
	}
	for _, text := range wanted {
		if !strings.Contains(term.text(), text) {
			term.t.Errorf("no %q in %q", text, term.text())
		}
	}
	return term.text()
}

// inCollection returns commands that share a collection and a home, with no keyring.
func inCollection(t *testing.T) func(args ...string) *exec.Cmd {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "sigpost.yaml"), []byte("version: 1\nid: abc\nsecrets: [key]\n"), 0o600))
	return func(args ...string) *exec.Cmd {
		cmd := command(t, args...)
		cmd.Dir, cmd.Env = dir, isolated(dir, "")
		return cmd
	}
}

func TestSecretPromptOffersTheEncryptedFile(t *testing.T) {
	t.Parallel()
	sigpost := inCollection(t)
	set := onTerminal(t, sigpost("secret", "set", "key"))
	set.answer("Value of key", "marker-value\n")
	set.answer("New passphrase", "marker-phrase\n")
	set.answer("The same again", "marker-phrase\n")
	shown := set.finish(0, "keyring unavailable", "Stored key in the encrypted file")

	list := onTerminal(t, sigpost("secret", "list"))
	list.answer("Passphrase of", "marker-wrong\n")
	list.answer("not the passphrase.\r\nPassphrase of", "marker-phrase\n")
	if shown += list.finish(0, "encrypted file"); strings.Contains(shown, "marker") {
		t.Errorf("a secret was shown: %q", shown)
	}

	sign := []string{"sign", "http://127.0.0.1/{{key}}", "--collection", ".", "--reveal"}
	onTerminal(t, sigpost(sign...)).finish(2, "locked", "SIGPOST_PASSPHRASE")
	unlocked := sigpost(sign...)
	unlocked.Env = append(unlocked.Env, "SIGPOST_PASSPHRASE=marker-phrase")
	onTerminal(t, unlocked).finish(0, "/marker-value")
}

func TestDifferingPassphrasesStoreNothing(t *testing.T) {
	cmd := inCollection(t)("secret", "set", "key")
	set := onTerminal(t, cmd)
	set.answer("Value of key", "value\n")
	set.answer("New passphrase", "one\n")
	set.answer("The same again", "two\n")
	set.finish(2, "the passphrases differ")
	if _, err := os.Stat(filepath.Join(cmd.Dir, "data", "sigpost", "secrets.age")); err == nil {
		t.Error("the file was created")
	}
}

func TestInterruptedPromptRestoresTheEcho(t *testing.T) {
	set := onTerminal(t, inCollection(t)("secret", "set", "key"))
	set.answer("Value of key", "\x03")
	if set.finish(3, "interrupted"); !set.echoes() {
		t.Error("the terminal was left without its echo")
	}
}

func TestResponseCannotControlTheTerminal(t *testing.T) {
	server := httptest.NewServer(oddServer(""))
	defer server.Close()
	for _, form := range []string{"--json=false", "--json"} {
		cmd := command(t, "send", server.URL+"/refuse", "--scheme", "tokenpay", form, "--data-binary", "a\x1b]0;title\x07\u009b2Jz")
		cmd.Env = append(cmd.Env, "NO_COLOR=1", "SIGPOST_VAR_API_KEY=tp_test_marker", "SIGPOST_VAR_SECRET=marker")
		if shown := onTerminal(t, cmd).finish(1, "0;title"); strings.ContainsAny(shown, "\x1b\x07\u009b") || strings.Contains(shown, "marker") {
			t.Errorf("with %s the terminal got %q", form, shown)
		}
	}
}

func TestTraceIsColouredOnATerminal(t *testing.T) {
	cmd := command(t, "sign", "https://pay.test/v1", "--scheme", "tokenpay", "--var", "api_key=k", "--var", "secret=s")
	onTerminal(t, cmd).finish(0, "\x1b[32mX-TokenPay-Signature:\x1b[0m")
}

func TestClosedPipeIsAnError(t *testing.T) {
	reader, writer, err := os.Pipe()
	must(t, err)
	reader.Close()
	defer writer.Close()
	var complaint strings.Builder
	cmd := command(t, "schemes")
	cmd.Stdout, cmd.Stderr = writer, &complaint
	if _ = cmd.Run(); cmd.ProcessState.ExitCode() != 2 || !strings.Contains(complaint.String(), "broken pipe") {
		t.Errorf("got %v and %q", cmd.ProcessState, complaint.String())
	}
}
