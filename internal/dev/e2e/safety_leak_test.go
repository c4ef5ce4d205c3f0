//go:build unix

package e2e

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const (
	markedCard = "4539578763621486"
	markedCode = "7391"
)

// markedSecrets are by the way that each reaches sigpost.
var markedSecrets = map[string]string{
	"stored":   "Qz7vKx+2mWj/9pLr4TbYh8Nc=",
	"rotated":  "Hs3dFy+8gVn/5kRw1ZcXe6Ju=",
	"environ":  "Bw9tMq+4xCz/7hGs2DvPk5Ya=",
	"flag":     "Lk2nRj+6fXb/3yTq8WmZd4Vg=",
	"captured": "Yp5cJw+1sNh/8vBx6KtQr9Fz=",
	"password": "Gx8rDk+3zPm/6qYv9HjWb2Ts=",
	"imported": "Vf4hZt+9bLq/2wNk7XsCj3Rm=",
}

// leakTrial is a collection full of markers, and a server that repeats them.
type leakTrial struct {
	*server
	// given are the files that the test wrote, which may hold what it put there.
	given map[string]string
}

const markedRequest = `method: POST
url: "{{base_url}}/%s?e={{from_environ}}"
query: {f: "{{from_flag}}"}
headers: {X-Stored: "{{secret}}", X-Environ: "a {{from_environ}}", X-Flag: "{{from_flag}}"}
body: '{"s":"{{secret}}","e":"{{from_environ}}","f":"{{from_flag}}","card":{"number":"` + markedCard + `","cvv":"` + markedCode + `"},"amount":10}'
`

const failingChecks = `expect:
  - {json: $.plain, equals: "{{from_flag}}"}
  - {json: $.upper, matches: ^never}
  - {json: $.url, equals: never}
  - {json: $.base64, equals: never}
  - {header: X-Echo, equals: never}
  - {body: {equals: never}}
  - {xpath: //never}
`

func newLeakTrial(t *testing.T) *leakTrial {
	t.Helper()
	u := newUser(t)
	u.window.Width, u.window.Height = 160, 60
	l := &leakTrial{}
	l.server = u.serve(l.echo).collection(`secrets: [secret, from_environ, from_flag, password]
signing: rapyd
variables: {api_key: public-key, merchant_id: public-merchant}
auth: {type: basic, username: shop, password: "{{password}}"}`)
	u.sealSecrets(map[string]string{"e2e00001/test/secret": markedSecrets["stored"]})
	u.env = append(u.env, "SIGPOST_VAR_FROM_ENVIRON="+markedSecrets["environ"], "SIGPOST_VAR_PASSWORD="+markedSecrets["password"])
	u.write("a-login.yaml", "name: Login\n"+fmt.Sprintf(markedRequest, "login")+"capture: {token: {json: $.token, secret: true}, all: {json: $.plain}}\n")
	u.write("b-pay.yaml", "name: Pay\nsigning: worldpay-tms\n"+fmt.Sprintf(markedRequest, "pay")+failingChecks)
	u.write("c-refused.yaml", "name: Refused\n"+fmt.Sprintf(markedRequest, "refuse"))
	u.write("d-moved.yaml", "name: Moved\n"+fmt.Sprintf(markedRequest, "away"))
	u.write("e-followed.yaml", "name: Followed\nfollow_redirects: true\n"+fmt.Sprintf(markedRequest, "away"))
	u.write("f-garbled.yaml", "name: Garbled\n"+fmt.Sprintf(markedRequest, "garble"))
	u.write("g-cut.yaml", "name: Cut\n"+fmt.Sprintf(markedRequest, "cut"))
	u.write("h-token.yaml", "name: Token\nsigning: none\nurl: '{{base_url}}/refuse?n="+markedCard+"&cvv="+markedCode+"'\n"+
		"auth: {type: bearer, token: '{{token}}'}\nheaders: {X-All: '{{all}}', X-Card: '"+markedCard+"'}\n")
	u.write("i-query.yaml", "name: Query\nsigning: visa-xpay\nurl: '{{base_url}}/vdp/pay?n="+markedCard+"&cvv="+markedCode+"'\nheaders: {X-Card: '"+markedCard+"'}\n")
	u.write("j-bad-url.yaml", "name: Bad URL\nurl: '{{from_environ}}://{{secret}}:{{from_flag}}/'\n")
	u.write("k-bad-file.yaml", "name: Bad file\nurl: '{{base_url}}'\nmethod: '{{secret}}'\nbody_file: '{{from_environ}}'\n")
	l.given = contentsBelow(u.dir)
	return l
}

// echo repeats a request in every encoding, wherever a response has room for it.
func (l *leakTrial) echo(w http.ResponseWriter, r *http.Request) {
	request := l.next()
	user, password, _ := r.BasicAuth()
	plain := fmt.Sprint(request.body, " ", r.Header, " ", request.target, " ", user, ":", password)
	encoded := base64.StdEncoding.EncodeToString
	echoes := map[string]string{
		"plain": plain, "upper": strings.ToUpper(plain), "url": url.QueryEscape(plain),
		"base64": encoded([]byte(plain)), "base64+1": encoded([]byte(" " + plain)), "base64+2": encoded([]byte("  " + plain)),
	}
	if r.URL.Path == "/login" {
		echoes["token"] = markedSecrets["captured"]
	}
	body, _ := json.Marshal(echoes)
	head := "HTTP/1.1 200 OK"
	switch r.URL.Path {
	case "/refuse":
		head = "HTTP/1.1 401 " + request.body
	case "/away":
		head = "HTTP/1.1 307 Moved\r\nLocation: /refuse?" + url.QueryEscape(request.body)
	case "/garble":
		head = request.body[max(0, strings.Index(request.body, `"f"`)):]
	case "/cut":
		head += "\r\nContent-Length: 99999"
	}
	conn, _, err := http.NewResponseController(w).Hijack()
	if err == nil {
		_, _ = fmt.Fprintf(conn, "%s\r\nContent-Type: application/json\r\nX-Echo: %s\r\nX-Echo: %s\r\n\r\n%s", head, plain, echoes["base64"], body)
		_ = conn.Close()
	}
}

func (l *leakTrial) flags(args ...string) []string {
	return append(args, "--var", "from_flag="+markedSecrets["flag"])
}

func (l *leakTrial) noSecrets(where, output string) {
	l.t.Helper()
	if leak := findLeak(output, slices.Collect(maps.Values(markedSecrets))...); leak != "" {
		l.t.Errorf("%s leaks %s", where, leak)
	}
}

func (l *leakTrial) nothing(where, output string) {
	l.t.Helper()
	l.noSecrets(where, output)
	if leak := findCardLeak(output); leak != "" {
		l.t.Errorf("%s leaks %s", where, leak)
	}
}

// searchFiles reads all that sigpost wrote. Card data may be in the files that
// the user typed it into, and so in their drafts.
func (l *leakTrial) searchFiles() {
	l.t.Helper()
	for path, content := range contentsBelow(l.home, l.dir) {
		_, typed := l.given[path]
		switch {
		case l.given[path] == content:
		case typed || filepath.Base(filepath.Dir(path)) == "drafts":
			l.noSecrets(path, content)
		default:
			l.nothing(path, path+" "+content)
		}
		if info, err := os.Stat(path); err == nil && strings.HasPrefix(path, l.home) && info.Mode().Perm() != 0o600 {
			l.t.Errorf("%s has mode %v", path, info.Mode())
		}
	}
}

func TestSendingLeaksNothing(t *testing.T) {
	l := newLeakTrial(t)
	for file, code := range map[string]int{
		"a-login": 0, "b-pay": 1, "c-refused": 1, "d-moved": 0, "e-followed": 1, "f-garbled": 3, "g-cut": 3, "i-query": 0, "j-bad-url": 2, "k-bad-file": 2,
	} {
		args := l.flags("send", file+".yaml")
		l.nothing("send "+file, l.endsWith(code, args).stderr) // standard output is the body, byte for byte
		result := l.endsWith(code, append(args, "--json"))
		l.nothing("send --json "+file, result.stdout+result.stderr)
		s := l.inTerminal(l.command(args...))
		s.ended()
		l.nothing("send "+file+" on a terminal", s.Output())
	}
	for _, args := range [][]string{l.flags("run", ".", "--junit", "report.xml"), l.flags("run", ".", "--json")} {
		result := l.endsWith(2, args, "Token", "401")
		l.nothing(strings.Join(args[:3], " "), result.stdout+result.stderr)
	}
	l.searchFiles()
}

func TestIntendedExceptionsShowWhatTheSearchLooksFor(t *testing.T) {
	l := newLeakTrial(t)
	for _, args := range [][]string{
		{"send", "a-login.yaml"}, {"send", "a-login.yaml", "--json", "--reveal"}, {"sign", "b-pay.yaml", "--reveal"}, {"export", "b-pay.yaml", "--as", "curl", "--reveal"},
	} {
		output := l.endsWith(0, l.flags(args...)).stdout
		for _, source := range []string{"stored", "environ", "flag", "password"} {
			if findLeak(output, markedSecrets[source]) == "" || findCardLeak(output) == "" {
				t.Errorf("%q does not show the %s secret and the card", args, source)
			}
		}
	}
}

func TestSigningAndExportingLeakNoSecret(t *testing.T) {
	l := newLeakTrial(t)
	for file, code := range map[string]int{"a-login.yaml": 0, "b-pay.yaml": 0, "j-bad-url.yaml": 2, "k-bad-file.yaml": 2} {
		for _, args := range [][]string{{"sign", file}, {"sign", file, "--json"}} {
			result := l.endsWith(code, l.flags(args...))
			l.noSecrets(strings.Join(args, " "), result.stdout+result.stderr)
		}
		for _, format := range []string{"curl", "http", "go", "python", "node", "java", "php", "csharp", "ruby", "groovy", "shell", "markdown"} {
			result := l.piped("", l.flags("export", file, "--as", format)...)
			if l.noSecrets("export "+file+" as "+format, result.stdout+result.stderr); code == 0 && result.code != 0 {
				t.Errorf("export %s as %s: %s", file, format, result.stderr)
			}
		}
	}
	for _, args := range [][]string{
		{"export", ".", "--as", "postman"}, {"list"}, {"list", "--json"}, {"schemes"}, {"schemes", "--json"},
		{"schemes", "show", "rapyd"}, {"schemes", "check", "rapyd", "--json"}, {"secret", "list"}, {"secret", "list", "--json"},
	} {
		result := l.endsWith(0, l.flags(args...))
		l.noSecrets(strings.Join(args, " "), result.stdout+result.stderr)
	}
	l.searchFiles()
}

func TestStoringAndImportingLeakNothing(t *testing.T) {
	l := newLeakTrial(t)
	curl := fmt.Sprintf("curl '%[1]s/pay?api_key=%[2]s' -H 'Authorization: Bearer %[3]s' -d '{\"password\":\"%[3]s\"}' --frobnicate",
		l.url, url.QueryEscape(markedSecrets["imported"]), markedSecrets["imported"])
	postman := fmt.Sprintf(`{"info":{"name":"P","schema":"v2.1.0"},"variable":[{"key":"client_secret","value":"%[1]s"}],"item":[{"name":"R",
		"event":[{"listen":"prerequest","script":{"exec":["var secret = '%[1]s'; frobnicate(secret)"]}}],
		"request":{"url":"%[2]s","auth":{"type":"basic","basic":[{"key":"username","value":"u"},{"key":"password","value":"%[1]s"}]}}}]}`, markedSecrets["imported"], l.url)
	for _, step := range []struct {
		stdin string
		args  []string
	}{
		{markedSecrets["rotated"], []string{"secret", "rotate", "secret"}},
		{markedSecrets["flag"], []string{"secret", "set", "another"}},
		{"", []string{"secret", "rm", "another"}},
		{curl, []string{"import", "-", "--out", "from-curl"}},
		{"", []string{"run", "from-curl"}},
		{postman, []string{"import", "-", "--out", "from-postman", "--json"}},
		{"", []string{"demo", "--out", filepath.Join(t.TempDir(), "demo")}},
	} {
		if step.args[0] != "run" { // the last step left a file that takes a second to open
			l.searchFiles()
			l.sealSecrets(map[string]string{"e2e00001/test/secret": markedSecrets["stored"], "e2e00001/test/another": markedSecrets["flag"]})
		}
		result := l.piped(step.stdin, step.args...)
		if l.nothing(strings.Join(step.args, " "), result.stdout+result.stderr); result.code != 0 {
			t.Errorf("%q: %s", step.args, result.stdout+result.stderr)
		}
	}
	l.searchFiles()
}

func TestVerifyingLeaksNothing(t *testing.T) {
	l := newLeakTrial(t)
	for file, scheme := range map[string]string{"a-login.yaml": "rapyd", "b-pay.yaml": "worldpay-tms"} {
		raw := l.endsWith(0, l.flags("export", file, "--as", "http", "--reveal")).stdout
		theirs := filepath.Join(t.TempDir(), "theirs")
		l.must(os.WriteFile(theirs, []byte(raw), 0o600))
		verifier := l.flags("--scheme", scheme, "--collection", ".")
		for code, request := range []string{raw, strings.Replace(raw, `{"s"`, `{"t"`, 1)} {
			for _, more := range [][]string{{}, {"--json"}, {"--canonical", theirs}, {"--canonical", theirs, "--json"}} {
				result := l.piped(request, slices.Concat([]string{"verify", "-"}, verifier, more)...)
				if l.nothing(fmt.Sprint("verify ", scheme, more), result.stdout+result.stderr); result.code != code {
					t.Errorf("verify %s %q: exit code %d\n%s", scheme, more, result.code, result.stdout+result.stderr)
				}
			}
		}
		for _, command := range [][]string{{"listen"}, {"listen", "--json"}, {"sandbox"}, {"sandbox", "--json"}} {
			s := l.inTerminal(l.command(append(command, verifier...)...))
			address := s.announcedURL()
			l.piped("", l.flags("send", file, "--var", "base_url="+address)...)
			refusal := l.endsWith(1, l.flags("send", file, "--var", "base_url="+address, "--var", "secret=another-key"))
			l.nothing(fmt.Sprint("the refusal of ", command), refusal.stdout+refusal.stderr)
			s.until("two requests in the log", func(screen string) bool { return strings.Count(screen, "POST") >= 2 })
			s.quit()
			l.nothing(fmt.Sprint(command, scheme), s.Output())
		}
	}
	l.searchFiles()
}

func TestComposerLeaksNothing(t *testing.T) {
	t.Parallel()
	for name, mode := range map[string][]string{"normal": nil, "presenting": {"--present"}} {
		t.Run(name, func(t *testing.T) {
			l := newLeakTrial(t)
			search := l.noSecrets
			if mode != nil {
				search = l.nothing
			}
			s := l.open(l.flags(mode...)...).sees("Login", "signature:")
			s.press("ctrl+r").sees("new host").press("y").sees("200 OK")
			search("the first response", s.settled())
			for _, next := range [][2]string{
				{"Refused", "401"}, {"Moved", "307"}, {"Followed", "401"}, {"Garbled", "processed"}, {"Cut", "processed"}, {"Token", "401"},
				{"Query", "200 OK"}, {"Bad URL", "URL"}, {"Bad file", "method"}, {"Pay", "200 OK"},
			} {
				s.press("ctrl+o").answer(next[0]).sees("to send").press("ctrl+r").sees(next[1])
				search("the response to "+next[0], s.settled())
			}
			visitEveryScreen(s, search)
			s.quit()
			search("the composer's output", s.Output())
			l.searchFiles()
		})
	}
}
