package cli

import (
	"bufio"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"sigpost/internal/text/placeholder"
)

// command returns sigpost in a directory and a home of its own.
func command(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "sigpost", args...)
	cmd.Dir = t.TempDir()
	cmd.Env = isolated(cmd.Dir, t.TempDir())
	return cmd
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type vector struct {
	ID, Scheme, Time, Nonce string
	Variables, Options      map[string]string
	Request                 struct {
		Method, URL, Body string
		Headers           map[string]string
	}
	Want struct {
		Canonical string
		Headers   map[string]string
	}
}

func (v vector) args() []string {
	args := []string{"sign", v.Request.URL, "--json", "--reveal", "--scheme", v.Scheme, "--time", v.Time, "--nonce", v.Nonce, "-X", v.Request.Method}
	if v.Request.Body != "" {
		args = append(args, "--data-binary", v.Request.Body)
	}
	for name, value := range v.Request.Headers {
		args = append(args, "-H", name+": "+value)
	}
	for name, value := range v.Variables {
		args = append(args, "--var", name+"="+value)
	}
	for name, value := range v.Options {
		args = append(args, "--option", name+"="+value)
	}
	return args
}

func TestSignMatchesTheVectors(t *testing.T) {
	data, err := os.ReadFile("../../signing/testdata/vectors.json")
	must(t, err)
	var vectors []vector
	must(t, json.Unmarshal(data, &vectors))
	if len(vectors) == 0 {
		t.Fatal("there are no vectors")
	}
	for _, v := range vectors {
		t.Run(v.ID, func(t *testing.T) {
			t.Parallel()
			output, err := command(t, v.args()...).Output()
			must(t, err)
			var got struct {
				Canonical string
				Headers   []struct{ Name, Value string }
			}
			must(t, json.Unmarshal(output, &got))
			if v.Want.Canonical != "" && got.Canonical != v.Want.Canonical {
				t.Errorf("the canonical string is %q, want %q", got.Canonical, v.Want.Canonical)
			}
			headers := http.Header{}
			for _, h := range got.Headers {
				headers.Add(h.Name, h.Value)
			}
			for name, want := range v.Want.Headers {
				if got := strings.Join(headers.Values(name), ","); got != want {
					t.Errorf("%s is %q, want %q", name, got, want)
				}
			}
		})
	}
}

func TestExposedServerDrawsAWarning(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "output"))
	must(t, err)
	defer file.Close()
	a := &app{out: newStream(file), err: newStream(file)}
	must(t, a.announce(serverJSON{URL: "http://127.0.0.1:1"}, "Listening", false))
	must(t, a.announce(serverJSON{URL: "http://0.0.0.0:1"}, "Listening", true))
	output, err := os.ReadFile(file.Name())
	must(t, err)
	if text := string(output); strings.Count(text, "warning") != 1 || !strings.Contains(text, "warning: http://0.0.0.0:1 can be reached") {
		t.Errorf("got %q", text)
	}
}

func TestSandboxAnswersWhileNobodyReadsItsLog(t *testing.T) {
	cmd := command(t, "sandbox")
	log, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	defer func() { _, _ = cmd.Process.Kill(), cmd.Wait() }()
	first, err := bufio.NewReader(log).ReadString('\n')
	must(t, err)
	words := strings.Fields(first)
	client := http.Client{Timeout: patience}
	for range sandboxBacklog + 500 { // enough to fill the pipe as well
		response, err := client.Get(words[len(words)-1] + "/" + strings.Repeat("x", 200))
		must(t, err)
		_, _ = io.Copy(io.Discard, response.Body)
		response.Body.Close()
	}
}

func FuzzReadPairs(f *testing.F) {
	for _, seed := range []string{"a=b", "a==", "=b", "bare-secret", "a b=c", "a=\x00\xff", ""} {
		f.Add(seed)
	}
	_, refusal := readPairs("--var", []string{""})
	f.Fuzz(func(t *testing.T, arg string) {
		pairs, err := readPairs("--var", []string{arg})
		if err != nil && err.Error() != refusal.Error() {
			t.Fatalf("the error depends on the argument: %v", err)
		}
		for name, value := range pairs {
			if name+"="+value != arg || !placeholder.IsName(name) {
				t.Fatalf("%q was read as %q and %q", arg, name, value)
			}
		}
	})
}
