//go:build unix

package e2e

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestStrangersCollectionReadsNothingOutside(t *testing.T) {
	u := newUser(t)
	s := u.serve(nil)
	const private = "name: private-text\nurl: http://private-text.test/\n"
	outside := t.TempDir()
	file := filepath.Join(outside, "private.yaml")
	u.must(os.WriteFile(file, []byte(private), 0o600))
	climbing, err := filepath.Rel(u.dir, file)
	u.must(err)
	for link, target := range map[string]string{"link.txt": file, "up.txt": climbing, "out": outside, "linked.yaml": file, "schemes/linked.yaml": file} {
		u.must(os.MkdirAll(filepath.Join(u.dir, "schemes"), 0o755))
		u.must(os.Symlink(target, filepath.Join(u.dir, link)))
	}
	u.env = append(u.env, "PRIVATE=private-text")
	refused := func(environment, fields string) {
		t.Helper()
		u.write("sigpost.yaml", "version: 1\nid: ../../../x\nenvironments: {test: {"+environment+"}}")
		u.write("r.yaml", "method: POST\nurl: "+s.url+"\n"+fields)
		if result := u.endsWith(2, []string{"send", "r.yaml"}); strings.Contains(result.stdout+result.stderr, "private-text") {
			t.Errorf("%s%s: %s", environment, fields, result.stderr)
		}
	}
	for _, path := range []string{file, climbing, "link.txt", "up.txt", "out/private.yaml", "schemes/linked.yaml"} {
		for _, fields := range []string{"body_file: %s", "variables: {f: %s}\nbody_file: '{{f}}'", "multipart: [{name: f, file: %s}]", "signing: %s"} {
			refused("", fmt.Sprintf(fields, path))
		}
	}
	for _, name := range []string{"PRIVATE", "$PRIVATE", "env.PRIVATE", "$env.PRIVATE"} {
		refused("", "body: '{{"+name+"}}'")
	}
	if len(s.requests) > 0 {
		t.Errorf("%q was sent", s.next().body)
	}
	for _, key := range []string{"ca", "cert", "pkcs12"} {
		u.write("r.yaml", "url: "+strings.Replace(s.url, "http:", "https:", 1))
		for path, cause := range map[string]string{climbing: "outside", "link.txt": "outside"} {
			u.write("sigpost.yaml", fmt.Sprintf("version: 1\nenvironments: {test: {tls: {%s: %s}}}", key, path))
			u.endsWith(2, []string{"sign", "r.yaml"}, cause)
		}
	}
	for _, args := range [][]string{{"list"}, {"schemes"}, {"export", ".", "--as", "postman"}} {
		if result := u.endsWith(2, args, "linked.yaml"); strings.Contains(result.stdout+result.stderr, "private-text") {
			t.Errorf("%q follows a link: %s", args, result.stdout)
		}
	}
}

func TestStrangersNamesWriteNothingOutside(t *testing.T) {
	u := newUser(t)
	s := u.serve(nil)
	outside := t.TempDir()
	u.must(os.WriteFile(filepath.Join(outside, "private"), []byte("private-text"), 0o600))
	before := contentsBelow(outside)
	climbing := strings.Repeat("../", 20) + outside
	u.write("shop/sigpost.yaml", fmt.Sprintf("version: 1\nid: %s/id\nname: %[1]s/name\nenvironments: {%[1]s/env: {}}", climbing))
	u.write("shop/pay.yaml", "url: "+s.url+"/pay")
	u.must(os.Symlink(outside, filepath.Join(u.dir, "shop", "folder")))
	u.must(os.Symlink(filepath.Join(outside, "made"), filepath.Join(u.dir, "shop", "request.yaml")))
	u.write("postman.json", fmt.Sprintf(`{"info":{"name":"%[1]s/c","schema":"v2.1.0"},"item":[{"name":"request","request":"%[2]s"},
		{"name":"folder","item":[{"name":"a","request":"%[2]s"}]}, {"name":"%[1]s","item":[{"name":"%[1]s/r","request":
		{"url":"%[2]s","method":"POST","body":{"mode":"file","file":{"src":"%[1]s/private"}}}}]}]}`, climbing, s.url))
	u.write("curl.txt", fmt.Sprintf("curl %s -o %s/made --data-binary @%[2]s/private", s.url, outside))
	u.piped("", "import", "postman.json", "curl.txt", "--out", "shop")
	u.endsWith(0, []string{"import", "postman.json", "curl.txt", "--out", "fresh"})
	u.piped("", "export", "shop", "--as", "postman", "-o", "exported/")
	u.open("shop").sees("pay").press("ctrl+o").answer("pay").editURL("/typed").press("ctrl+r").sees("200 OK").quit()
	if after := contentsBelow(outside); !maps.Equal(before, after) {
		t.Errorf("outside there is now %q", after)
	}
	for path, content := range contentsBelow(u.dir, u.home) {
		if strings.Contains(content, "private-text") {
			t.Errorf("%s holds a file from outside", path)
		}
	}
}

func TestCopiedIDDoesNotTakeStoredSecretsToANewHost(t *testing.T) {
	u := newUser(t)
	u.window.Width = 160
	u.sealSecrets(nil)
	// Every request goes to this proxy, so no host is ever looked up.
	proxy := u.serve(nil)
	for dir, host := range map[string]string{"mine": "gateway.test", "clone": "gateway.test", "strangers": "stranger.test"} {
		u.write(dir+"/sigpost.yaml", "version: 1\nid: e2e00001\nenvironments: {test: {proxy: '"+proxy.url+"'}}")
		u.write(dir+"/pay.yaml", "url: http://"+host+"/pay\nauth: {type: bearer, token: '{{token}}'}")
	}
	if result := u.piped("the-stored-token", "secret", "set", "token", "--collection", "mine"); result.code != 0 {
		t.Fatal(result.stderr)
	}
	u.sealSecrets(map[string]string{"e2e00001/test/token": "the-stored-token"}) // the same, and quicker to open
	u.endsWith(2, []string{"send", "strangers/pay.yaml"}, "same id", "stranger.test")
	for _, dir := range []string{"mine", "clone"} {
		u.endsWith(0, []string{"send", dir + "/pay.yaml"})
		proxy.next()
	}
	u.endsWith(2, []string{"run", "strangers"}, "same id", "stranger.test")
	s := u.open("strangers").sees("/pay").press("ctrl+r").sees("new host", "stranger.test").press("n").gone("new host")
	if len(proxy.requests) > 0 {
		t.Fatalf("the secret went to %s", proxy.next().target)
	}
	s.press("ctrl+r").sees("new host").press("y").sees("200 OK").quit()
	u.endsWith(0, []string{"send", "strangers/pay.yaml"})
	for path, content := range contentsBelow(u.home) {
		if filepath.Base(path) == "hosts.json" && strings.Contains(content, "stranger.test") {
			t.Errorf("a host, which may be a secret, is in %s", content)
		}
	}
}

func TestCredentialsOverPlainHTTPDrawAWarning(t *testing.T) {
	u := newUser(t)
	u.env = append(u.env, "SIGPOST_VAR_SECRET=a-secret-key", "SIGPOST_VAR_API_KEY=key")
	for _, credentials := range [][]string{{"--scheme", "tokenpay"}, {"--scheme", "visa-xpay"}, {"-H", "Authorization: Bearer typed"}} {
		for address, exposed := range map[string]bool{
			"http://pay.test": true, "http://localhost.pay.test": true, "http://127.0.0.1.pay.test": true,
			"https://pay.test": false, "http://localhost:8080": false, "http://[::1]": false,
		} {
			result := u.endsWith(0, append([]string{"sign", address + "/v1/pay"}, credentials...))
			if strings.Contains(result.stderr, "plain HTTP") != exposed {
				t.Errorf("%s with %q: %q", address, credentials, result.stderr)
			}
		}
	}
}

// doubling returns YAML entries from name1 on, each made by format from its own
// number and the one before.
func doubling(count int, format string) string {
	var text strings.Builder
	for i := 1; i <= count; i++ {
		fmt.Fprintf(&text, format+"\n", i, i-1)
	}
	return text.String()
}

func TestFilesThatBlowUpAreRefusedByName(t *testing.T) {
	u := newUser(t)
	u.env = append(u.env, "SIGPOST_VAR_SECRET=a-secret-key")
	u.write("sigpost.yaml", "version: 1")
	scheme := func(steps string) string {
		return "name: costly\nvariables: {secret: {secret: true}}\nheaders: [{name: S, value: '{signature}'}]\nsteps:\n- {name: s0, value: url}\n" + steps +
			"- {name: signature, value: canonical | hmac_sha256(secret) | hex}"
	}
	u.write("schemes/doubled.yaml", scheme(doubling(60, "- {name: s%d, text: '{s%d}{s%[2]d}'}")+"- {name: canonical, value: s60}\n"))
	u.write("schemes/hexed.yaml", scheme("- {name: canonical, value: s0"+strings.Repeat(" | hex", 38)+"}\n"))
	u.write("schemes/replaced.yaml", scheme("- {name: canonical, value: \"s0"+strings.Repeat(" | replace('t', '"+strings.Repeat("t", 500)+"')", 6)+"\"}\n"))
	for fields, cause := range map[string]string{
		"variables:\n  a0: &a0 x\n" + doubling(40, "  a%d: &a%[1]d [*a%[2]d, *a%[2]d]"):                   "aliases",
		"body: " + strings.Repeat("[", 5000) + strings.Repeat("]", 5000):                                  "100 deep",
		"body: '{{a}}'\nvariables: {a: '{{b}}', b: '{{a}}'}":                                              "a → b → a",
		"body: '{{a60}}'\nvariables:\n  a0: x\n" + doubling(60, "  a%d: '{{a%d}}{{a%[2]d}}'"):             "MiB",
		"body: '{{a60}}{{x}}'\nvariables:\n  a0: ''\n" + doubling(60, "  a%d: '{{a%d}}{{a%[2]d}}'"):       `"x"`,
		"body: '{{a60}}'\nvariables:\n  a0: '{{$uuid}}'\n" + doubling(60, "  a%d: '{{a%d}}{{a%[2]d}}'"):   "MiB",
		"body: '{{a60}}'\nvariables:\n  a0: '{{unknown}}'\n" + doubling(60, "  a%d: '{{a%d}}{{a%[2]d}}'"): "unknown",
		"body: '{{a99}}'\nvariables:\n  a0: x\n" + doubling(99, "  a%d: '{{a%d}}'"):                       "deep",
		"signing: doubled": "doubled", "signing: hexed": "MiB", "signing: replaced": "MiB",
	} {
		u.write("r.yaml", "url: http://localhost/t\n"+fields)
		u.endsWith(2, []string{"sign", "r.yaml"}, cause)
	}
}

func TestResponsesThatBlowUpAreRefusedByName(t *testing.T) {
	u := newUser(t)
	megabyte := make([]byte, 1<<20)
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, _ = packer.Write(megabyte)
	u.must(packer.Close())
	u.serve(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/gzip":
			w.Header().Set("Content-Encoding", "gzip")
			_, _ = w.Write(bytes.Repeat(packed.Bytes(), 4000))
		case "/json":
			_, _ = fmt.Fprint(w, strings.Repeat("[", 1e6), strings.Repeat("]", 1e6))
		case "/xml":
			_, _ = fmt.Fprint(w, strings.Repeat("<a>", 1e6), strings.Repeat("</a>", 1e6))
		default:
			for err := error(nil); err == nil; {
				_, err = w.Write(megabyte)
			}
		}
	}).collection("")
	for path, want := range map[string]struct {
		check, cause string
		code         int
	}{
		"gzip": {"body: x", "128 MiB", 1}, "endless": {"body: x", "128 MiB", 3}, "json": {"json: $..a", "deep", 1}, "xml": {"xpath: //b", "deep", 1},
	} {
		u.write("r.yaml", "url: '{{base_url}}/"+path+"'\nexpect: [{"+want.check+"}]")
		u.endsWith(want.code, []string{"run", "r.yaml"}, want.cause)
	}
}
