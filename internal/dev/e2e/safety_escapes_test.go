//go:build unix

package e2e

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// hostileText sets the title, starts a link, picks a colour in two ways, and
// turns the direction of writing.
const hostileText = "\x1b]0;owned\a\x1b]8;;owned\x1b\\\x1b[38;2;1;2;3m\u009b31m\u202e"

// findEscape returns a part of hostileText that is still live in output, or "".
func findEscape(output string) string {
	return regexp.MustCompile("(?s).{0,80}(\x1b][08];+owned|\x1b\\[[0-9;]*38;2;1;2;3[;m]|\u009b|\u202e).{0,20}").FindString(output)
}

// writeHostile puts hostileText for each § of a file, which must be in double quotes.
func (u *user) writeHostile(name, content string) {
	u.t.Helper()
	quoted := strconv.QuoteToASCII(hostileText)
	escaped := strings.NewReplacer(`\x1b`, `\u001b`, `\a`, `\u0007`).Replace(quoted[1 : len(quoted)-1])
	u.write(strings.ReplaceAll(name, "§", hostileText), strings.ReplaceAll(content, "§", escaped))
}

const hostileScheme = `name: odd
title: "T§"
about: "A§"
variables: {secret: {secret: true, about: "S§"}, spare: {optional: true, about: "V§"}}
options: {mode: {values: ["a§", b], about: "O§"}}
steps:
  - {name: canonical, title: "C§", about: "A§", join: "§", parts: [{label: "L§", value: body}, {label: m, text: "§{mode}"}, {label: p, value: path}]}
  - {name: signature, value: "canonical | hmac_sha256(secret) | hex"}
headers: [{name: X-Signature, value: "{signature}"}]
rules: [{when: method, warn: "W§"}]
errors: [{status: 401, meaning: "M§"}]
tests: [{name: "N§", variables: {secret: k}, request: {method: GET, url: "http://pay.test/"}, want: {canonical: "§", headers: {"H§": "§"}}}]
`

func hostileCollection(t *testing.T) *user {
	t.Helper()
	u := newUser(t)
	u.window.Width, u.window.Height = 160, 60
	u.env = append(u.env, "SIGPOST_VAR_SECRET=a-secret-key")
	s := u.serve(func(w http.ResponseWriter, _ *http.Request) {
		conn, _, _ := http.NewResponseController(w).Hijack()
		_, _ = fmt.Fprintf(conn, "HTTP/1.1 401 No\u009b31m\u202e\r\nX-Odd: \u009b31m\u202e\r\n\r\n{\"plain\":\"\u009b\u202e\\u001b]0;owned\\u0007\"}%s", hostileText)
		_ = conn.Close()
	})
	u.writeHostile("sigpost.yaml", `{version: 1, id: hostile, name: "N§", signing: odd, secrets: [secret], variables: {v: "§"},
environments: {"E§": {variables: {base_url: "`+s.url+`"}, tls: {insecure: true}}, "P§": {variables: {base_url: "https://localhost"}, proxy: "§", tls: {ca: "§"}}}}`)
	u.writeHostile("schemes/odd.yaml", hostileScheme)
	u.writeHostile("schemes/broken§.yaml", `{name: "§", "k§": 1}`)
	u.writeHostile("a§.yaml", `{name: "First§", description: "§", method: POST, url: "{{base_url}}/p", query: {"q§": "§"}, body: "§{{v}}",
headers: [{name: "H§", value: "§", disabled: true}, {name: X-Odd, value: "\u009b31m\u202e"}],
capture: {c: {regex: "§"}}, expect: [{json: $.plain, equals: "§"}, {header: X-Odd, equals: "§"}, {body: {equals: x}}]}`)
	u.writeHostile("f§/_folder.yaml", `{name: "F§"}`)
	for i, fields := range []string{
		`url: "§"`, `url: "{{base_url}}", method: "§"`, `url: "{{base_url}}", headers: {"§": "§"}`, `url: "{{base_url}}", body_file: "§"`, `"§": 1`,
		`url: "{{base_url}}", signing: "§"`, `url: "{{base_url}}", signing: {options: {"§": "§"}, with: {"§": "§"}}`, `url: "{{base_url}}", expect: [{json: "§"}]`,
	} {
		u.writeHostile(fmt.Sprintf("f§/%d.yaml", i), "{"+fields+"}")
	}
	return u
}

func TestHostileTextCannotControlTheTerminalThroughCommands(t *testing.T) {
	u := hostileCollection(t)
	if findEscape(hostileText) == "" {
		t.Fatal("the search finds nothing")
	}
	u.write("pasted.txt", "POST /p\u009b HTTP/1.1\nHost: pay.test\nX-Signature: \u009b\u202e\n\n"+hostileText)
	u.writeHostile("postman.json", `{"info":{"name":"§","schema":"v2.1.0"},"variable":[{"key":"secret§","value":"§"}],"item":[{"name":"§",
"event":[{"listen":"test","script":{"exec":["§"]}}],"request":{"method":"§","url":"§","auth":{"type":"§"},"body":{"mode":"§"}}}]}`)
	first := "a" + hostileText + ".yaml"
	commands := [][]string{
		{"list"}, {"sign", first}, {"send", first}, {"run", "."}, {"sign", first, "--env", "P" + hostileText}, {"sign", first, "--env", "x"},
		{"schemes"}, {"schemes", "show", "odd"}, {"schemes", "check", "odd"}, {"secret", "list"}, {"export", ".", "--as", "postman"},
		{"verify", "pasted.txt", "--collection", ".", "--canonical", "pasted.txt"}, {"import", "postman.json", "--out", t.TempDir()},
	}
	for _, args := range commands {
		commands = append(commands, slices.Concat(args, []string{"--json"}))
	}
	// The other languages' HTTP clients cannot send X-Odd, so their export is refused.
	for _, format := range []string{"curl", "http", "go", "python", "php", "ruby", "shell", "markdown"} {
		commands = append(commands, []string{"export", first, "--as", format})
	}
	for i := range 8 {
		commands = append(commands, []string{"sign", fmt.Sprintf("f%s/%d.yaml", hostileText, i)})
	}
	for _, args := range commands {
		s := u.inTerminal(u.command(args...))
		s.ended()
		if found := findEscape(s.Output()); found != "" || !regexp.MustCompile(`(?i)owned|control character`).MatchString(s.Output()) {
			t.Errorf("%q lets %q through, or shows none of it:\n%.400q", args, found, s.Output())
		}
	}
}

func TestHostileTextCannotControlTheTerminalThroughTheComposer(t *testing.T) {
	s := hostileCollection(t).open().sees("First", "X-Signature")
	s.press("ctrl+r").sees("401")
	visitEveryScreen(s, func(string, string) {})
	for i := range 8 {
		s.press("ctrl+o").answer(fmt.Sprintf("%d.yaml", i)).settled()
		s.press("esc")
	}
	s.quit()
	if found := findEscape(s.Output()); found != "" {
		t.Errorf("the terminal got %q", found)
	}
}
