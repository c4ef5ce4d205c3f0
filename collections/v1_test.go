package collections

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"sigpost/internal/store/filenames"
)

const v1 = "testdata/v1"

func TestVersion1Manifest(t *testing.T) {
	c := open(t, v1)
	same(t, c.Problems, nil)
	same(t, paths(c), "payments/create.yaml payments/refunds/form.yml binary.yaml file.yaml upload.yaml")
	same(t, []string{c.ID, c.Name, c.Folder("payments").Name}, []string{"5b0c1f6e", "Payments", "Card payments"})
	same(t, c.Secrets, []string{"acme_secret", "password"})
	live, err := c.Environment("live")
	check(t, err)
	same(t, live, Environment{
		"live", true, []Variable{{"base_url", "https://api.example.com"}, {"currency", "NZD"}}, "http://proxy.example.com:3128",
		TLS{
			CA:       "files/ca.pem",
			Cert:     "files/client.pem",
			Key:      "files/client.key",
			PKCS12:   "files/client.p12",
			Password: "{{password}}",
			Insecure: true,
		},
	})
	_, err = c.Environment("liev")
	fails(t, err, "the collection has test, live")
	schemes, err := filenames.SchemeFiles(c.Dir)
	check(t, err)
	same(t, schemes, []string{"schemes/acme.yaml"})
	body, err := c.ReadFile("files/body.txt")
	check(t, err)
	same(t, string(body), "sent {{as is}}")
}

func TestVersion1Requests(t *testing.T) {
	c := open(t, v1)
	got := c.Request("payments/create.yaml")
	same(t, *got, Request{
		Path: "payments/create.yaml", Name: "Create payment", Description: "Charges a card.\nRun it first.\n",
		Order: 10, Method: "POST", URL: "{{base_url}}/v1/payments",
		Query: []Field{{"expand", "card", false}, {"debug", "1", true}},
		Defaults: Defaults{
			Variables: []Variable{{"amount", "12.50"}},
			Headers:   []Field{{"Content-Type", "application/json", false}, {"ACCEPT", "text/plain", false}},
			Signing:   Signing{With: []Variable{{"api_key", "acme_key"}}},
			Auth:      Auth{Type: AuthAPIKey, Name: "key", Value: "{{acme_key}}", InQuery: true},
		},
		Body: Body{Text: `{"amount":"{{amount}}"}`}, FollowRedirects: true, Skip: true, Delay: 1500 * time.Millisecond,
		Captures: []Capture{
			{"id", FromJSON, "$.id", false}, {"token", FromHeader, "X-Token", true}, {"code", FromXPath, "//code", false},
			{"ref", FromRegex, `ref=(\w+)`, false}, {"all", FromBody, "", false},
		},
		Checks: []Check{
			{FromStatus, "", Equals, "201", false}, {FromStatus, "", Equals, "200, 3xx", true},
			{FromJSON, "$.amount", Equals, "12.50", false}, {FromJSON, "$.error", Equals, "null", false},
			{FromJSON, "$.id", Exists, "", false}, {FromJSON, "$.pan", Exists, "", true},
			{FromHeader, "Content-Type", Contains, "json", false}, {FromXPath, "//item", Count, "2", false},
			{FromRegex, `id=(\d+)`, Matches, "^4", false},
			{FromBody, "", Contains, "approved", false}, {FromBody, "", Contains, "card", false},
			{FromBody, "", Matches, "^.+$", false}, {FromBody, "", Equals, "", true},
			{FromTime, "", Under, "500ms", false}, {FromTime, "", Under, "2s", false},
		},
		Revision: got.Revision,
	})
	for path, want := range map[string]Body{
		"binary.yaml":               {Text: "\xff\x00\x01"},
		"file.yaml":                 {Kind: BodyFile, File: "files/body.txt"},
		"payments/refunds/form.yml": {Kind: BodyForm, Form: []Field{{"amount", "1.10", false}, {"why", "late", false}}},
		"upload.yaml": {Kind: BodyMultipart, Multipart: []Part{
			{Name: "note", Value: "hello", Disabled: true}, {Name: "file", File: "files/body.txt", ContentType: "text/plain"},
		}},
	} {
		same(t, c.Request(path).Body, want)
	}
	same(t, []string{c.Request("binary.yaml").Name, c.Request("binary.yaml").Method}, []string{"binary", "GET"})
}

func TestInheritance(t *testing.T) {
	c := open(t, v1)
	accept, trace := Field{"Accept", "application/json", false}, Field{"X-Trace", "on", false}
	for path, want := range map[string]Settings{
		"payments/create.yaml": {
			[]Field{{"Content-Type", "application/json", false}, {"ACCEPT", "text/plain", false}},
			Signing{"acme", []Variable{{"digest", "sha512"}, {"case", "upper"}}, []Variable{{"secret", "acme_secret"}, {"api_key", "acme_key"}}},
			Auth{Type: AuthAPIKey, Name: "key", Value: "{{acme_key}}", InQuery: true},
		},
		"payments/refunds/form.yml": {[]Field{accept}, Signing{Scheme: "other"}, Auth{Type: AuthBearer, Token: "{{token}}"}},
		"upload.yaml":               {Headers: []Field{accept, trace}},
		"file.yaml":                 {[]Field{accept, trace}, c.Signing, Auth{Type: AuthBasic, Username: "shop", Password: "{{password}}"}},
	} {
		got, err := c.Settings(c.Request(path))
		check(t, err)
		same(t, got, want)
	}
	same(t, c, open(t, v1))
}

func TestSavingWhatWasReadTouchesNothing(t *testing.T) {
	dir := t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS(v1)))
	c := open(t, dir)
	before, err := os.Stat(dir + "/payments/create.yaml")
	check(t, err)
	_, err = c.SaveManifest(c.Manifest)
	check(t, err)
	for _, path := range []string{"payments", "payments/refunds", "files"} {
		_, err = c.SaveFolder(c.Folder(path))
		check(t, err)
	}
	for _, r := range c.Requests() {
		revision, err := c.SaveRequest(r)
		check(t, err)
		same(t, revision, r.Revision)
	}
	same(t, open(t, dir), c)
	after, err := os.Stat(dir + "/payments/create.yaml")
	check(t, err)
	same(t, os.SameFile(before, after), true)
}

// added lists the frozen collections that hold the keys which version 1 has gained.
func added(t *testing.T, pattern string) []string {
	t.Helper()
	found, err := filepath.Glob("testdata/v1-added/" + pattern)
	check(t, err)
	return found
}

func TestEveryKeyIsWritten(t *testing.T) {
	for _, dir := range append(added(t, "*"), v1) {
		t.Run(filepath.Base(dir), func(t *testing.T) { checkEveryKeyIsWritten(t, open(t, dir)) })
	}
}

func checkEveryKeyIsWritten(t *testing.T, source *Collection) {
	same(t, len(source.Problems), 0)
	c, err := Create(t.TempDir(), source.Manifest)
	check(t, err)
	c.Revision = source.Revision
	same(t, c.Manifest, source.Manifest)
	for _, r := range source.Requests() {
		r.Revision = ""
		r.Revision, err = c.SaveRequest(r)
		check(t, err)
		same(t, open(t, c.Dir).Request(r.Path), r)
	}
}

func TestSchemasAndFixtureHaveTheDecodersKeys(t *testing.T) {
	type schema struct {
		Properties map[string]json.RawMessage
		Defs       map[string]schema `json:"$defs"`
	}
	var fixture string
	for _, name := range []string{"sigpost.yaml", "payments/_folder.yaml", "payments/create.yaml", "payments/refunds/form.yml", "file.yaml", "upload.yaml"} {
		fixture += read(t, v1, name)
	}
	for _, path := range added(t, "*/*.yaml") {
		fixture += read(t, ".", path)
	}
	for place, keys := range map[string][]string{
		"collection": manifestKeys, "collection environment": environmentKeys, "collection tls": tlsKeys,
		"collection signingSettings": signingKeys, "collection authSettings": authKeys, "collection field": fieldKeys,
		"folder": folderKeys, "request": requestKeys, "request part": partKeys,
		"request capture": captureKeys, "request check": checkKeys, "request bodyCheck": bodyCheckKeys,
	} {
		file, definition, nested := strings.Cut(place, " ")
		var s schema
		check(t, json.Unmarshal([]byte(read(t, "../docs/schemas", file+".schema.json")), &s))
		if nested {
			s = s.Defs[definition]
		}
		same(t, slices.Sorted(maps.Keys(s.Properties)), slices.Sorted(slices.Values(keys)))
		for _, key := range keys {
			if !strings.Contains(fixture, key+":") {
				t.Errorf("no fixture has %s's %q; freeze one in testdata/v1-added", place, key)
			}
		}
	}
}

func TestManualsExamplesOpen(t *testing.T) {
	blocks := strings.Split(read(t, "../docs", "collections.md"), "```yaml\n")
	manifest, _, _ := strings.Cut(blocks[1], "```")
	request, _, _ := strings.Cut(blocks[2], "```")
	same(t, paths(open(t, newDir(t, files{"sigpost.yaml": manifest, "r.yaml": request}))), "r.yaml")
}
