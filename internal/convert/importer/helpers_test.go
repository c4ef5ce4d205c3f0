package importer

import (
	"encoding/json"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/exchange/check"
	"sigpost/keyring"
)

// planted starts every secret in the fixtures.
const planted = "PLANTED"

// importResult is an import's outcome, as read back from the disk.
type importResult struct {
	*testing.T
	*collections.Collection
	report *Report
	store  keyring.Store
}

func fixture(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func sourcesOf(texts ...string) []Source {
	var sources []Source
	for _, text := range texts {
		sources = append(sources, Source{Name: "file", Data: []byte(text)})
	}
	return sources
}

func run(t *testing.T, texts ...string) importResult {
	t.Helper()
	return runInto(t, filepath.Join(t.TempDir(), "out"), keyring.Memory(), texts...)
}

// runInto also checks what holds for every import: it opens, and leaks nothing.
func runInto(t *testing.T, dir string, store keyring.Store, texts ...string) importResult {
	t.Helper()
	report, err := Import(t.Context(), sourcesOf(texts...), Options{Dir: dir, Store: store})
	if err != nil {
		t.Fatal(err)
	}
	c, err := collections.Open(dir)
	if err != nil || len(c.Problems) > 0 || len(c.Environments) == 0 {
		t.Fatalf("opening gave %v, %+v", err, c)
	}
	written := snapshot(t, dir)
	asJSON, _ := json.Marshal(report)
	written["the report"] = report.String() + string(asJSON)
	for name, content := range written {
		if strings.Contains(strings.ToUpper(name+content), planted) {
			t.Errorf("a secret is in %s:\n%s", name, content)
		}
	}
	return importResult{t, c, report, store}
}

func snapshot(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			data, err := os.ReadFile(filepath.Join(dir, name))
			files[name] = string(data)
			return err
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func (i importResult) request(name string) *collections.Request {
	i.Helper()
	for _, r := range i.Requests() {
		if r.Name == name {
			return r
		}
	}
	i.Fatalf("no request is called %q", name)
	return nil
}

func (i importResult) signing(name string) collections.Signing {
	i.Helper()
	settings, err := i.Settings(i.request(name))
	if err != nil {
		i.Fatal(err)
	}
	return settings.Signing
}

// value returns a variable as a request sees it in the first environment.
func (i importResult) value(request, name string) string {
	key := keyring.Key{Collection: i.ID, Environment: i.Environments[0].Name, Name: name}
	if secret, err := i.store.Get(i.Context(), key); err == nil {
		return secret.Reveal()
	}
	return exchange.Definitions(i.Collection, i.request(request), i.Environments[0])[name].Value
}

// input returns the value that a request's scheme is given.
func (i importResult) input(request, name string) string {
	for _, mapping := range i.signing(request).With {
		if mapping.Name == name {
			return i.value(request, mapping.Value)
		}
	}
	return i.value(request, name)
}

// expect compares a request, one line for each of its parts.
func (i importResult) expect(name string, want ...string) {
	i.Helper()
	r := i.request(name)
	got := []string{r.Method + " " + r.URL}
	add := func(kind string, fields []collections.Field) {
		for _, f := range fields {
			if !f.Disabled {
				got = append(got, kind+f.Name+": "+f.Value)
			}
		}
	}
	add("?", r.Query)
	add("", r.Headers)
	add("form ", r.Body.Form)
	for _, p := range r.Body.Multipart {
		got = append(got, "part "+p.Name+": "+p.Value+p.File)
	}
	if r.Body.Text != "" {
		got = append(got, r.Body.Text)
	}
	for _, c := range r.Captures {
		got = append(got, check.FormatCapture(c))
	}
	for _, c := range r.Checks {
		got = append(got, check.Format(c))
	}
	if !reflect.DeepEqual(got, want) {
		i.Errorf("%s:\ngot  %#q\nwant %#q", name, got, want)
	}
}

func (i importResult) expectReported(texts ...string) {
	i.Helper()
	for _, text := range texts {
		if !strings.Contains(i.report.String(), text) {
			i.Errorf("the report lacks %q:\n%s", text, i.report)
		}
	}
}

func same[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}
