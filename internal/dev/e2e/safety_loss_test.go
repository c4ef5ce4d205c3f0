//go:build unix

package e2e

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"maps"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

const preciousRequest = "# Keep this comment.\nname: Pay\nmethod: POST\nurl: '{{base_url}}/pay'\nbody: first\n"

func withPreciousRequest(t *testing.T, handler http.HandlerFunc) *server {
	t.Helper()
	u := newUser(t)
	u.window.Width = 160
	u.write("pay.yaml", preciousRequest)
	return u.serve(handler).collection("")
}

// editURL adds to the end of the open request's URL.
func (s *screen) editURL(more string) *screen {
	s.t.Helper()
	return s.sees("/pay").press("ctrl+l", "end").types(more).sees(more)
}

func TestSignalsRestoreTheTerminalAndKeepTheDraft(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGHUP, syscall.SIGINT} {
		t.Run(signal.String(), func(t *testing.T) {
			u := withPreciousRequest(t, nil)
			s := u.open().editURL("/typed")
			u.must(s.Process.Signal(signal))
			if code := s.ended(); code != 0 || s.AltScreen() {
				t.Errorf("exit code %d, with the screen:\n%s", code, s.Screen())
			}
			u.open().sees("/pay/typed")
		})
	}
}

func TestKillAmidSavesLeavesAWholeFile(t *testing.T) {
	u := withPreciousRequest(t, nil)
	for round := 1; round <= 3; round++ {
		before := u.read("pay.yaml")
		s := u.open().sees("/pay").press("ctrl+l", "end")
		s.press(strings.Fields(strings.Repeat("z ctrl+s ", 20))...)
		s.until("a save", func(string) bool { return u.read("pay.yaml") != before })
		u.must(s.Process.Kill())
		s.ended()
		if after := u.read("pay.yaml"); strings.ReplaceAll(after, "z", "") != preciousRequest || len(after) <= len(before) {
			t.Fatalf("after kill %d the file is %q", round, after)
		}
		u.must(os.RemoveAll(filepath.Join(u.home, ".local"))) // or a draft may be in conflict with the last save
	}
}

// onFullDisk is a command that can make files, but put no byte in them.
func (u *user) onFullDisk(args ...string) *exec.Cmd {
	command := exec.Command("sh", append([]string{"-c", `ulimit -f 0 && exec "$0" "$@"`, binary}, args...)...)
	command.Dir, command.Env = u.dir, u.env
	return command
}

func TestComposerOnAFullDiskSaysWhatIsAtRisk(t *testing.T) {
	u := withPreciousRequest(t, nil)
	before := contentsBelow(u.dir)
	s := u.inTerminal(u.onFullDisk()).editURL("/typed").sees("cannot be kept as a draft")
	s.press("ctrl+s").sees("pay.yaml", "too large", "/pay/typed")
	s.press("ctrl+r").sees("200 OK")
	s.press("ctrl+c").sees("Quit?")
	u.must(s.Process.Signal(syscall.SIGTERM))
	if s.ended(); strings.Contains(s.Screen(), "are kept as drafts") {
		t.Errorf("the last words are untrue:\n%s", s.Screen())
	}
	if after := contentsBelow(u.dir); !maps.Equal(before, after) {
		t.Errorf("the collection is now %q", after)
	}
}

func TestCommandsOnAFullDiskKeepWhatWasThere(t *testing.T) {
	u := withPreciousRequest(t, nil)
	u.sealSecrets(map[string]string{"e2e00001/test/secret": "the-only-copy"})
	u.write("pay.sh", "an earlier export")
	before := contentsBelow(u.dir, u.home)
	for _, args := range [][]string{
		{"secret", "set", "secret"}, {"export", "pay.yaml", "--as", "curl", "-o", "pay.sh"}, {"import", "-", "--out", "."}, {"demo", "--out", "sample"},
	} {
		command := u.onFullDisk(args...)
		command.Stdin = strings.NewReader("curl " + u.url)
		output, err := command.CombinedOutput()
		if u.exitCodeOf(err) != 2 || !strings.Contains(string(output), "too large") {
			t.Errorf("%q: %v: %s", args, err, output)
		}
		after := contentsBelow(u.dir, u.home)
		maps.DeleteFunc(after, func(path, _ string) bool { return strings.HasSuffix(path, "lock") })
		if !maps.Equal(before, after) {
			t.Fatalf("after %q the files are %q", args, after)
		}
	}
}

func TestSecondInstanceCannotOverwriteTheFirst(t *testing.T) {
	u := withPreciousRequest(t, nil)
	first, second := u.open().sees("/pay"), u.open().sees("/pay")
	second.editURL("/second")
	first.editURL("/first").press("ctrl+s").until("the save", func(string) bool { return strings.Contains(u.read("pay.yaml"), "/first") })
	second.sees("conflict").press("ctrl+s").sees("Keep both").press("b")
	second.until("both edits to be in files", func(string) bool {
		for _, content := range contentsBelow(u.dir) {
			if strings.Contains(content, "/pay/second") {
				return true
			}
		}
		return false
	})
	if want := strings.Replace(preciousRequest, "/pay", "/pay/first", 1); u.read("pay.yaml") != want {
		t.Errorf("the first edit is now %q", u.read("pay.yaml"))
	}
}

func TestConflictMarkersAndAnEditBothSurvive(t *testing.T) {
	u := withPreciousRequest(t, nil)
	s := u.open().editURL("/typed")
	conflicted := preciousRequest + "<<<<<<< HEAD\norder: 1\n=======\norder: 2\n>>>>>>> theirs\n"
	u.write("pay.yaml", conflicted)
	s.sees("conflict").press("ctrl+s").sees("Conflict in Pay").press("esc").quit()
	u.endsWith(2, []string{"send", "pay.yaml"}, "pay.yaml:6", "conflict")
	if u.read("pay.yaml") != conflicted || len(u.requests) > 0 {
		t.Errorf("%d requests went out, and the file is %q", len(u.requests), u.read("pay.yaml"))
	}
	u.write("pay.yaml", preciousRequest)
	u.open().sees("/pay/typed")
}

func TestComposerAnswersWhileTheKeyringHangs(t *testing.T) {
	u := withPreciousRequest(t, nil).collection("signing: stripe-webhook")
	dir, err := os.MkdirTemp("/tmp", "bus") // a socket's path must be short
	u.must(err)
	defer os.RemoveAll(dir)
	bus, err := net.Listen("unix", filepath.Join(dir, "bus"))
	u.must(err)
	defer bus.Close()
	u.env = append(u.env, "DBUS_SESSION_BUS_ADDRESS=unix:path="+bus.Addr().String())
	s := u.open().editURL("/typed")
	s.press("ctrl+s").until("the save", func(string) bool { return strings.Contains(u.read("pay.yaml"), "/typed") })
	s.press("ctrl+r").sees("Waiting for the system keyring").press("esc").sees("keyring unavailable")
	if len(u.requests) > 0 {
		t.Error("the request went out without its secret")
	}
}

func TestLostAnswerIsNeverAskedForAgain(t *testing.T) {
	t.Parallel()
	for name, misbehave := range map[string]func(*net.TCPConn){
		"stall": func(conn *net.TCPConn) { _, _ = io.Copy(io.Discard, conn) },
		"reset": func(conn *net.TCPConn) { _ = conn.SetLinger(0) },
		"half a body": func(conn *net.TCPConn) {
			_, _ = io.WriteString(conn, "HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nhalf")
		},
	} {
		t.Run(name, func(t *testing.T) {
			u := withPreciousRequest(t, func(w http.ResponseWriter, r *http.Request) {
				if r.Method == http.MethodPost {
					conn, _, _ := http.NewResponseController(w).Hijack()
					misbehave(conn.(*net.TCPConn))
					_ = conn.Close()
				}
			})
			// A retry is most tempting on a reused connection, with an idempotency key.
			u.write("before.yaml", "url: '{{base_url}}/warm'")
			u.write("pay.yaml", preciousRequest+"headers: {Idempotency-Key: k1}")
			u.endsWith(3, []string{"send", "pay.yaml", "--timeout", "2s"}, "may have been processed")
			u.endsWith(3, []string{"run", ".", "--timeout", "2s"}, "may have been processed")
			u.open("--timeout", "2s").sees("/warm").press("ctrl+o").answer("Pay").press("ctrl+r").sees("processed").quit()
			for _, want := range []string{"/pay", "/warm", "/pay", "/pay"} {
				if got := u.next().target; got != want {
					t.Errorf("%s arrived in place of %s", got, want)
				}
			}
			if len(u.requests) > 0 {
				t.Errorf("%s was sent again", u.next().target)
			}
		})
	}
}

func TestVersion1FilesOpenTogether(t *testing.T) {
	u := newUser(t)
	u.window.Width, u.window.Height = 160, 45
	u.must(os.CopyFS(u.dir, os.DirFS("../../../collections/testdata/v1")))
	sealed, err := os.ReadFile("../../../keyring/testdata/v1.age")
	u.must(err)
	u.installStore(sealed, "fixture passphrase")
	// The state was left by a checkout that has since moved here.
	state := filepath.Join(u.home, ".local", "state", "sigpost")
	u.must(os.CopyFS(state, os.DirFS("../../store/state/testdata/v1")))
	id, checkout := sha256.Sum256([]byte("5b0c1f6e")), sha256.Sum256([]byte("/sigpost-fixture/payments"))
	history := filepath.Join(state, "collections", hex.EncodeToString(id[:16]), hex.EncodeToString(checkout[:16]), "history")
	u.must(os.CopyFS(history, os.DirFS("../../store/history/testdata/v1")))

	u.write("key.yaml", "url: http://127.0.0.1/\nsigning: none\nauth: {type: bearer, token: '{{api_key}}'}")
	u.endsWith(0, []string{"sign", "key.yaml", "--reveal"}, "Bearer made-up-key")
	u.write("own-scheme.yaml", "url: http://127.0.0.1/\nauth: none")
	u.endsWith(0, []string{"sign", "own-scheme.yaml", "--var", "acme_secret=fixture"}, "7ddec790317e3b9fc202e990640524e1f3ca634a7a6b816ec85257d6f7e50b9c")
	u.endsWith(0, []string{"list"}, "payments/refunds/form.yml")
	s := u.open().sees("Payments ▸ test", "POST Refund", "@g;type=text/csv") // the draft
	s.press("ctrl+o").answer("payments create").press("alt+h").sees("https://pay.example/v1/payments", "••••••1111")
}
