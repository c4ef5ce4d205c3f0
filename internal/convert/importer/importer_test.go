package importer

import (
	"encoding/json"
	"html"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sigpost/collections"
	"sigpost/internal/text/placeholder"
	"sigpost/keyring"
)

const signedCurl = "curl 'https://visa.test/vdp/helloworld?apikey=PLANTED-key-1' -H 'x-pay-token: xv2:1:stale'"

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		" \n":                                    "empty",
		"PK\x03\x04":                             "archive",
		"\x89PNG\r\n\x00\x01":                    "binary",
		"Dear Ann, hello.":                       "plain text",
		"<html></html>":                          "root <html>",
		soapUIProject("")[:80]:                   "cut short",
		strings.Repeat("<a>", 200):               "nested more than",
		`{"info":{},"item":[`:                    "cut short",
		"{\n\"a\" 1}":                            "line 2: not valid JSON",
		`{"a":1,"b":2}`:                          "keys [a, b]",
		`{"requests":[],"order":[]}`:             "export each collection as v2.1",
		"openapi: 3.0.0\npaths: [\n":             "not valid YAML",
		"{\"info\":\n\"caf\xe9\"}":               "line 2 is not UTF-8",
		"curl -s":                                "no URL",
		soapUIProject("<con:encryptedContent/>"): "encrypted",
	} {
		dir := filepath.Join(t.TempDir(), "out")
		_, err := Import(t.Context(), sourcesOf(signedCurl, text), Options{Dir: dir})
		if err == nil || !strings.HasPrefix(err.Error(), "file: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", text, err, want)
		}
		if _, err := os.Stat(dir); err == nil {
			t.Errorf("%.40q: a failed import wrote files", text)
		}
	}
}

func TestImportReadsFiles(t *testing.T) {
	source, err := ReadSource(filepath.Join("testdata", "shop-swagger.json"))
	if err != nil {
		t.Fatal(err)
	}
	report, err := Import(t.Context(), []Source{source}, Options{Dir: t.TempDir()})
	if err != nil || report.Requests != 2 {
		t.Errorf("got %+v, %v", report, err)
	}
	if _, err := ReadSource("testdata"); err == nil || !strings.Contains(err.Error(), "is a directory") {
		t.Errorf("a directory gave %v", err)
	}
}

func TestHostileNamesStayInside(t *testing.T) {
	var items []string
	for _, name := range []string{"..", "../../x", "/etc/x", `C:\x`, "sigpost", "_folder", "schemes", "CON", ".git", "", "a\x00\x1b[2J", "A", "a", strings.Repeat("é", 999)} {
		quoted, _ := json.Marshal(name)
		request := `{"name":` + string(quoted) + `,"request":{"url":"a.test","auth":{"type":"ntlm"}}}`
		items = append(items, request, `{"name":`+string(quoted)+`,"item":[`+request+`]}`)
	}
	parent := t.TempDir()
	i := runInto(t, filepath.Join(parent, "a", "out"), nil, `{"info":{},"item":[`+strings.Join(items, ",")+`]}`)
	same(t, "requests", len(i.Requests()), len(items))
	for name := range snapshot(t, parent) {
		if !strings.HasPrefix(name, "a/out/") {
			t.Errorf("%s was written", name)
		}
	}
	if strings.ContainsAny(i.report.String(), "\x00\x1b") {
		t.Error("the report has control characters")
	}
}

func TestWithoutAStoreTheCommandsAreListed(t *testing.T) {
	t.Chdir(t.TempDir())
	i := runInto(t, "my shop", nil, signedCurl, `{"name":"Ann's","values":[{"key":"a"}]}`)
	same(t, "pending", i.report.Pending, []Secret{
		{"api_key", "Ann's", true, `sigpost secret set api_key --collection 'my shop' --env "Ann's"`},
		{"secret", "Ann's", false, `sigpost secret set secret --collection 'my shop' --env "Ann's"`},
	})
	i.expectReported("were not stored")
}

func TestASecondImportOnlyAdds(t *testing.T) {
	dir, store := t.TempDir(), keyring.Memory()
	runInto(t, dir, store, signedCurl)
	before := snapshot(t, dir)
	i := runInto(t, dir, store, "curl https://other.test/b -H 'Api-Key: PLANTED-key-2'")
	after := snapshot(t, dir)
	for name, content := range before {
		if name != "sigpost.yaml" {
			same(t, name, after[name], content)
		}
	}
	same(t, "first key", i.input("GET helloworld", "api_key"), "PLANTED-key-1")
	same(t, "first endpoint", i.value("GET helloworld", "base_url"), "https://visa.test")
	i.expect("GET b", "GET {{base_url}}/b", "Api-Key: {{api_key_2}}")
	same(t, "second key", i.value("GET b", "api_key_2"), "PLANTED-key-2")
	same(t, "second endpoint", i.value("GET b", "base_url"), "https://other.test")
	same(t, "second scheme", i.Folder("file").Signing.Scheme, collections.NoScheme)
}

func TestAnEnvironmentCanFollowItsCollection(t *testing.T) {
	dir, store := t.TempDir(), keyring.Memory()
	runInto(t, dir, store, signedCurl)
	i := runInto(t, dir, store, `{"name":"default","values":[{"key":"sharedSecret","value":"PLANTED-2"},{"key":"api_key","value":"PLANTED-3"}]}`)
	same(t, "new secret", i.input("GET helloworld", "secret"), "PLANTED-2")
	same(t, "stored secret", i.input("GET helloworld", "api_key"), "PLANTED-key-1")
	i.expectReported("the store has another")
}

func TestEachEnvironmentKeepsItsSecrets(t *testing.T) {
	environment := func(name, value string) string {
		return `{"name":"` + name + `","values":[{"key":"password","value":"` + value + `"},{"key":"url","value":"https://me:` + value + `@a.test"}]}`
	}
	i := run(t, environment("Live", "PLANTED-live"), environment("test", "PLANTED-test"))
	same(t, "first", i.Environments[0].Name, "test")
	for name, want := range map[string]string{"Live": "PLANTED-live", "test": "PLANTED-test"} {
		secret, _ := i.store.Get(t.Context(), keyring.Key{Collection: i.ID, Environment: name, Name: "password"})
		same(t, name, secret.Reveal(), want)
	}
}

func TestSeveralFilesKeepTheirEndpoints(t *testing.T) {
	i := run(t, "curl https://a.test/one", "curl https://b.test/two")
	same(t, "one", i.value("GET one", "base_url"), "https://a.test")
	same(t, "two", i.value("GET two", "base_url"), "https://b.test")
}

func FuzzConvert(f *testing.F) {
	for _, name := range []string{"shop-soapui.xml", "shop-postman.json", "shop-environment.json", "shop-openapi.yaml", "shop-swagger.json"} {
		f.Add(fixture(f, name))
	}
	f.Add(signedCurl)
	f.Fuzz(func(t *testing.T, text string) { convertOnly(t, text) })
}

func FuzzScripts(f *testing.F) {
	f.Add(visaScript)
	f.Add("var a = pm.response.json(); pm.test('t', () => { pm.expect(a.b[0]).to.not.eql(`${a}` + /x/i) }); pm.globals.set('c', a.c)")
	f.Add(`def j = new JsonSlurper().parseText(context.response); assert j.a[0] != null : "m"; context.x = j.b; const {a, b: c} = j`)
	f.Fuzz(func(t *testing.T, script string) {
		convertOnly(t, soapUIProject(testCase("C", post("A", "", assertion("GroovyScriptAssertion", "scriptText", script))+groovyStep("G", script))))
		file := scripted("a.test", script, "")
		convertOnly(t, file)
		convertOnly(t, strings.Replace(file, "prerequest", "test", 1))
		convertOnly(t, soapUIProject(visaCase("c", "0\n"+html.EscapeString(script), "/", "", "")))
	})
}

// convertOnly does all of an import but the writing.
func convertOnly(t *testing.T, text string) {
	j := newJob(nil)
	if j.read(sourcesOf(text)) != nil {
		return
	}
	if err := j.finish(); err != nil {
		return
	}
	for name := range j.Defined() {
		if !placeholder.IsName(name) {
			t.Errorf("%q is no variable's name", name)
		}
	}
}
