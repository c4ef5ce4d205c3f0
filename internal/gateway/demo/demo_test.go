package demo_test

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/exchange/runner"
	"sigpost/internal/gateway/demo"
	"sigpost/internal/gateway/sandbox"
	"sigpost/keyring"
)

func start(t *testing.T) (*demo.Demo, *collections.Collection) {
	t.Helper()
	d, err := demo.Start()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = d.Close() })
	return d, open(t, d.Dir)
}

func open(t *testing.T, dir string) *collections.Collection {
	t.Helper()
	c, err := collections.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	if len(c.Problems) > 0 || len(c.Root.Items) != 5 {
		t.Fatalf("%d folders opened, with the problems %v", len(c.Root.Items), c.Problems)
	}
	return c
}

// sender returns a function that sends requests in one session.
func sender(t *testing.T, config exchange.Config) func(*collections.Request) *exchange.Exchange {
	t.Helper()
	session, err := exchange.NewSession(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(session.Close)
	return func(request *collections.Request) *exchange.Exchange {
		signed, err := session.Prepare(t.Context(), request, exchange.TimeAndSeed{})
		if err != nil {
			t.Fatalf("%s: %v", request.Path, err)
		}
		return session.Send(t.Context(), signed, nil)
	}
}

func TestEachFolderIsAChainWhoseStepsButAVoidCanBeRepeated(t *testing.T) {
	d, c := start(t)
	for _, environment := range []string{"", demo.LiveEnvironment} {
		for _, folder := range c.Root.Items {
			send := sender(t, exchange.Config{Collection: c, Store: d.Vault, Environment: environment})
			for _, item := range folder.Folder.Items {
				for range timesItCanBeSent(item.Request) {
					e := send(item.Request)
					if !e.Passed() || len(e.Checks) == 0 || e.Request.Unsigned || len(e.Request.Warnings) > 0 {
						t.Errorf("%s: %v %v %s %v", item.Request.Path, e.Err, e.Checks, e.Text, e.Request.Warnings)
					}
					if e.Request.Production != (environment == demo.LiveEnvironment) {
						t.Errorf("%s: production is %v in %q", item.Request.Path, e.Request.Production, environment)
					}
				}
			}
		}
	}
	for range 4 { // one for each debit
		if event := <-d.InboxEvents; !event.Valid {
			t.Error(event)
		}
	}
}

func timesItCanBeSent(request *collections.Request) int {
	if request.Name == "Void" {
		return 1
	}
	return 2
}

func TestAChangedSecretIsRefusedInTheVendorsShape(t *testing.T) {
	d, c := start(t)
	for _, s := range demo.Secrets() {
		if strings.HasSuffix(s.Name, "_secret") {
			key := keyring.Key{Collection: c.ID, Environment: s.Environment, Name: s.Name}
			if err := d.Vault.Set(t.Context(), key, keyring.NewSecret("Y2hhbmdlZA==")); err != nil {
				t.Fatal(err)
			}
		}
	}
	send := sender(t, exchange.Config{Collection: c, Store: d.Vault})
	for i, want := range []string{`"UNAUTHORIZED"`, `"9159"`, `"rmsg"`, `"statusCode":"401"`, `"errorCode":1004`} {
		e := send(c.Root.Items[i].Folder.Items[0].Request)
		if diagnosis := e.Response.Header(sandbox.DiagnosisHeader); !strings.Contains(e.Text, want) || e.Response.Status != 401 || diagnosis == "" {
			t.Errorf("the answer is %d %s, want %s; the diagnosis is %q", e.Response.Status, e.Text, want, diagnosis)
		}
	}
}

func TestItFitsASmallScreen(t *testing.T) {
	_, c := start(t)
	first := c.Root.Items[0].Folder.Items[0].Request
	if first.Name != "Create payment" {
		t.Errorf("the first request is %q", first.Name)
	}
	for line := range strings.SplitSeq(first.Body.Text, "\n") {
		if len(line) >= 34 {
			t.Errorf("%q is too wide for the editor", line)
		}
	}
	for _, folder := range c.Root.Items {
		for _, item := range folder.Folder.Items {
			if len(item.Request.Name) > 14 {
				t.Errorf("%q is too wide for the tree", item.Request.Name)
			}
		}
	}
}

func TestCloseLeavesNothing(t *testing.T) {
	home := t.TempDir()
	for _, name := range []string{"HOME", "TMPDIR", "TMP", "XDG_STATE_HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"} {
		t.Setenv(name, home)
	}
	d, c := start(t)
	sender(t, exchange.Config{Collection: c, Store: d.Vault})(c.Root.Items[4].Folder.Items[0].Request)
	<-d.InboxEvents // the debit's callback
	if err := d.Close(); err != nil {
		t.Fatal(err)
	}
	if left, _ := os.ReadDir(home); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
	if _, open := <-d.InboxEvents; open {
		t.Error("the inbox's events go on")
	}
}

func TestWriteToGivesAWorkingStartingPoint(t *testing.T) {
	dir, other := filepath.Join(t.TempDir(), "new", "payments"), t.TempDir()
	secrets, err := demo.WriteTo(dir)
	if _, otherErr := demo.WriteTo(other); err != nil || otherErr != nil {
		t.Fatal(err, otherErr)
	}
	c := open(t, dir)
	if c.ID == open(t, other).ID {
		t.Errorf("two copies share the ID %s", c.ID)
	}
	text := contents(t, dir)
	if !strings.Contains(text, "base_url: http://"+demo.SandboxAddr) || !strings.Contains(text, demo.InboxAddr) {
		t.Error("the collection does not point at the suggested addresses")
	}
	store := keyring.Memory()
	for _, s := range secrets {
		if strings.Contains(text, s.Value) {
			t.Errorf("the value of %s was written", s.Name)
		}
		_ = store.Set(t.Context(), keyring.Key{Collection: c.ID, Environment: s.Environment, Name: s.Name}, keyring.NewSecret(s.Value))
	}

	d, _ := start(t)
	session, err := exchange.NewSession(exchange.Config{Collection: c, Store: store, Vars: map[string]string{"base_url": d.SandboxURL, "callback_url": d.InboxURL}})
	if err != nil {
		t.Fatal(err)
	}
	defer session.Close()
	if report := runner.Run(t.Context(), session, runner.Plan{Requests: c.Root.Requests()}); report.Count(runner.Passed) != len(c.Requests()) || len(c.Requests()) < 30 {
		t.Errorf("the run ended with %s", report.Summary())
	}

	for _, taken := range []string{dir, filepath.Join(dir, "sigpost.yaml")} {
		if _, err := demo.WriteTo(taken); !strings.Contains(fmt.Sprint(err), "new or empty directory") || contents(t, dir) != text {
			t.Errorf("writing over %s gave %v", taken, err)
		}
	}
}

func contents(t *testing.T, dir string) string {
	t.Helper()
	var all strings.Builder
	err := filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(path)
		all.Write(data)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return all.String()
}
