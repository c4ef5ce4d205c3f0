package cli

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"sigpost/internal/exchange/check"
	"sigpost/internal/gateway/sandbox"
	"sigpost/internal/service"
	"sigpost/keyring"
)

// patience bounds a wait for something that is sure to happen.
const patience = time.Minute

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"sigpost": runAsSigpost,
		// sigpost-to FILE ARGS... has its standard output in FILE, to be read while it runs.
		"sigpost-to": func() {
			file, err := os.Create(os.Args[1])
			if err != nil {
				panic(err)
			}
			os.Stdout, os.Args = file, os.Args[1:]
			runAsSigpost()
		},
	})
}

func runAsSigpost() {
	var stores service.UserOptions
	if dir := os.Getenv("TEST_KEYRING"); dir != "" {
		stores.Keyring = directoryKeyring(dir)
	}
	os.Exit(execute(os.Getenv("TEST_VERSION"), stores))
}

// directoryKeyring stands in for the system's keyring, across processes.
type directoryKeyring string

func (d directoryKeyring) path(key keyring.Key) string {
	return filepath.Join(string(d), hex.EncodeToString(fmt.Append(nil, key)))
}

func (d directoryKeyring) Get(_ context.Context, key keyring.Key) (keyring.Secret, error) {
	value, err := os.ReadFile(d.path(key))
	return keyring.NewSecret(string(value)), notSet(err)
}

func (d directoryKeyring) Set(_ context.Context, key keyring.Key, secret keyring.Secret) error {
	return os.WriteFile(d.path(key), []byte(secret.Reveal()), 0o600)
}

func (d directoryKeyring) Delete(_ context.Context, key keyring.Key) error {
	return notSet(os.Remove(d.path(key)))
}

func notSet(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return keyring.ErrNotSet
	}
	return err
}

// isolated is an environment that reaches none of the user's files or keyring.
func isolated(home, keyringDir string) []string {
	return []string{
		"HOME=" + home, "XDG_STATE_HOME=" + filepath.Join(home, "state"), "XDG_DATA_HOME=" + filepath.Join(home, "data"),
		"XDG_CONFIG_HOME=" + filepath.Join(home, "config"), "XDG_RUNTIME_DIR=" + home,
		"DBUS_SESSION_BUS_ADDRESS=unix:path=" + filepath.Join(home, "no-bus"), "TEST_KEYRING=" + keyringDir,
		"GORACE=atexit_sleep_ms=0", "GOCOVERDIR=" + os.Getenv("GOCOVERDIR"),
	}
}

// TestScripts gives each script $SANDBOX, and $SERVER for answers that no gateway
// should give.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata", RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			gateway, err := sandbox.Start(sandbox.Config{})
			if err != nil {
				return err
			}
			env.Defer(gateway.Close)
			server := httptest.NewServer(oddServer(filepath.Join(env.WorkDir, "requests.log")))
			env.Defer(server.Close)
			env.Vars = append(env.Vars, isolated(filepath.Join(env.WorkDir, "home"), t.TempDir())...)
			env.Vars = append(env.Vars, "SANDBOX="+gateway.URL, "SERVER="+server.URL)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits, "expect": expect, "await": await, "write": write,
		},
	})
}

// oddServer notes each request in a file, if it is given one, and answers by its path.
func oddServer(log string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		if file, err := os.OpenFile(log, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600); err == nil {
			fmt.Fprintln(file, r.Method, r.RequestURI)
			file.Close()
		}
		switch r.URL.Path {
		case "/echo":
			_, _ = w.Write(body)
		case "/moved":
			http.Redirect(w, r, "/echo", http.StatusTemporaryRedirect)
		case "/token":
			fmt.Fprint(w, `{"access_token":"fetched-token","expires_in":600}`)
		case "/login":
			w.Header().Set("Set-Cookie", "session=c00kie-value")
			fmt.Fprintf(w, "%s|%s", r.Header.Get("Authorization"), r.Header.Get("Cookie"))
		case "/stall":
			<-r.Context().Done()
		case "/half":
			w.Header().Set("Content-Length", "100")
			fmt.Fprint(w, "the first half")
		case "/refuse":
			w.Header().Set("Date", time.Now().Add(time.Hour).UTC().Format(http.TimeFormat))
			w.Header().Set("X-Echo", r.Header.Get("Authorization"))
			w.WriteHeader(http.StatusUnauthorized)
			fmt.Fprintf(w, "%s %s", r.Header.Get("Authorization"), body)
		default:
			http.NotFound(w, r)
		}
	})
}

// exits CODE PROGRAM ARGS... is exec for a program that must end with that code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("got %v, want exit status %s", err, args[0])
	}
}

// expect PATH COMPARISON [VALUE] checks the JSON on standard output.
func expect(ts *testscript.TestScript, negated bool, args []string) {
	c, err := check.Parse("json " + strings.Join(args, " "))
	ts.Check(err)
	c.Not = negated
	if result := (&check.Response{Body: ts.ReadFile("stdout")}).Check(c); !result.Passed {
		ts.Fatalf("wanted %s, got %s", result.Wanted, result.Got)
	}
}

// await FILE PATTERN [VARIABLE] waits until the file matches, and keeps the match.
func await(ts *testscript.TestScript, _ bool, args []string) {
	pattern := regexp.MustCompile(args[1])
	for deadline := time.Now().Add(patience); ; time.Sleep(5 * time.Millisecond) {
		content, _ := os.ReadFile(ts.MkAbs(args[0]))
		if match := pattern.Find(content); match != nil {
			if len(args) > 2 {
				ts.Setenv(args[2], string(match))
			}
			return
		}
		if time.Now().After(deadline) {
			ts.Fatalf("%s never matched; it holds %q", args[0], content)
		}
	}
}

// write FILE TEXT makes a file of text with Go's escapes, and no final newline.
func write(ts *testscript.TestScript, _ bool, args []string) {
	text, err := strconv.Unquote(`"` + strings.ReplaceAll(args[1], `"`, `\"`) + `"`)
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(text), 0o600))
}
