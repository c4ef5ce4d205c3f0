package export

import (
	"bufio"
	"errors"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/exchange/wire/wiretest"
	"sigpost/internal/text/printable"
	"sigpost/keyring"
)

var fine = wiretest.Response("200 OK", "fine")

// hostile is text that would end a string or a comment in some language or shell.
const hostile = "\"'\\ ${x} $(exit 9) `id` \"\"\" ''' */ \\u0022 \\u000a {a} %s %d !! $1 @1 «sign» é\\u0041 \u2028\u2029\u202e 😀"

func session(t *testing.T, config exchange.Config) *exchange.Session {
	t.Helper()
	s, err := exchange.NewSession(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

// collection opens one with the given lines in its manifest.
func collection(t *testing.T, manifest string) *collections.Collection {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "sigpost.yaml"), []byte("version: 1\nid: abc\nname: Shop\n"+manifest), 0o600); err != nil {
		t.Fatal(err)
	}
	c, err := collections.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func schemeFile(t *testing.T, source string) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), "scheme.yaml")
	if err := os.WriteFile(file, []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	return file
}

func post(url, body string, headers ...string) *collections.Request {
	request := &collections.Request{Name: "Pay", Method: "POST", URL: url, Body: collections.Body{Text: body}}
	for i := 0; i < len(headers); i += 2 {
		request.Headers = append(request.Headers, collections.Field{Name: headers[i], Value: headers[i+1]})
	}
	return request
}

func render(t *testing.T, s *exchange.Session, request *collections.Request, options Options) string {
	t.Helper()
	output, err := Render(t.Context(), s, request, options)
	if err != nil {
		t.Fatal(err)
	}
	if options.Format != "http" && printable.Block(output.Text) != output.Text {
		t.Errorf("the output has a control character:\n%s", printable.Block(output.Text))
	}
	return output.Text
}

func environ(values map[string]string) []string {
	var entries []string
	for name, value := range values {
		entries = append(entries, keyring.EnvName(name)+"="+value)
	}
	return entries
}

func require(t *testing.T, tool string) {
	t.Helper()
	if _, err := exec.LookPath(tool); err != nil && os.Getenv("SIGPOST_TEST_REQUIRE") == "1" {
		t.Fatalf("%s is required: %v", tool, err)
	} else if err != nil {
		t.Skipf("%s is not installed", tool)
	}
}

// cleanEnviron is the process's environment, less what would steer a program.
func cleanEnviron(dir string) []string {
	var kept []string
	for _, entry := range os.Environ() {
		name, _, _ := strings.Cut(strings.ToUpper(entry), "=")
		if !strings.HasPrefix(name, "SIGPOST_") && !strings.HasSuffix(name, "_PROXY") {
			kept = append(kept, entry)
		}
	}
	return append(kept, "LC_ALL=C.UTF-8", "CURL_HOME="+dir)
}

// execute runs a script with bash.
func execute(t *testing.T, source string, secrets map[string]string) (output string, ok bool) {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "exported.sh"), []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), "bash", "exported.sh")
	cmd.Dir = dir
	cmd.Env = append(cleanEnviron(dir), environ(secrets)...)
	out, err := cmd.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		t.Fatal(err)
	}
	return string(out), err == nil
}

func mustRun(t *testing.T, source string, secrets map[string]string) {
	t.Helper()
	output, ok := execute(t, source, secrets)
	if !ok {
		t.Fatalf("it failed:\n%.2000s\n%.12000s", output, source)
	}
}

// received is the one request that a server got.
type received struct {
	raw, target, body string
	header            http.Header
}

func only(t *testing.T, server *wiretest.Server) received {
	t.Helper()
	requests := server.Requests()
	if len(requests) != 1 {
		t.Fatalf("the server got %d requests, want 1", len(requests))
	}
	// net/http would refuse some of the targets.
	line, rest, _ := strings.Cut(requests[0], "\r\n")
	parsed, err := http.ReadRequest(bufio.NewReader(strings.NewReader("POST / HTTP/1.1\r\n" + rest)))
	if err != nil {
		t.Fatal(err)
	}
	body, _ := io.ReadAll(parsed.Body)
	parsed.Header.Set("Host", parsed.Host)
	return received{requests[0], strings.Fields(line)[1], string(body), parsed.Header}
}

func absent(t *testing.T, text string, secrets ...string) {
	t.Helper()
	for _, secret := range secrets {
		if strings.Contains(strings.ToLower(text), strings.ToLower(secret)) {
			t.Errorf("%q is in the output:\n%s", secret, text)
		}
	}
}

func everyByte() string {
	var all []byte
	for c := range 256 {
		all = append(all, byte(c))
	}
	return string(all)
}
