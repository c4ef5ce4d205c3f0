package curl

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"sigpost/collections"
)

const form = "|Content-Type: application/x-www-form-urlencoded"

// commands maps a command to its request line, headers and body.
var commands = []struct{ name, text, want string }{
	{"bare host", `curl a.test/x#top`, "GET http://a.test/x|"},
	{"joined flags", `curl -sSLXPUT -H'A: 1' https://a.test -da=1 -d b=2`, "PUT https://a.test|A: 1" + form + "|a=1&b=2"},
	{"browser bash", "curl 'https://a.test/?q=\\[1\\]' \\\n  -b 'k=v' \\\n  --data-raw $'it\\'s\\r\\n\\u00e9\\xff\\041%s' \\\n  --compressed",
		"POST https://a.test/?q=[1]|Cookie: k=v" + form + "|it's\r\né\xff!%s"},
	{"browser cmd", "curl ^\"https://a.test/?a=%^2F^&b=%^TEMP%^\" ^\r\n  -H ^\"A: b^\" ^\r\n  --data-raw ^\"^{^\\^\"k^\\^\":^\r\n\r\n1^}^\"",
		"POST https://a.test/?a=%2F&b=%TEMP%|A: b" + form + "|{\"k\":\n1}"},
	{"typed cmd", "curl -H \"K: %API_KEY%\" ^\n\"https://a.test/?a=%C3%A9&b\" | more", "GET https://a.test/?a=%C3%A9&b|K: ${API_KEY}|"},
	{"powershell", "curl.exe https://a.test `\n -I", "HEAD https://a.test|"},
	{"page", "$ curl –X POST https://a.test \\ \n> —header “A: b” \\\n\u00a0 -d ‘{“k”:1}’ | jq .", "POST https://a.test|A: b" + form + `|{"k":1}`},
	{"curly quotes in a body", `curl a.test --json '{"k":"“it’s”"}'`, `POST http://a.test|Content-Type: application/json|Accept: application/json|{"k":"“it’s”"}`},
	{"flattened", `curl a.test \   -A me \ -e r`, "GET http://a.test|User-Agent: me|Referer: r|"},
	{"no backslashes", "# it's a test\ncurl a.test/<your id>?a=1&b=2\n  -H 'A: b'", "GET http://a.test/<your id>?a=1&b=2|A: b|"},
	{"carriage return kept", "curl a.test \\\n --data-binary 'a\r\nb'", "POST http://a.test" + form + "|a\r\nb"},
	{"get", `curl -G 'a.test?x' --data-urlencode 'q=a b&é' -d n=1`, "GET http://a.test?x&q=a+b%26%C3%A9&n=1|"},
	{"removed and empty headers", `curl a.test -H 'Content-Type:' -H 'E;' -d x`, "POST http://a.test|E: |x"},
	{"user in URL", `curl https://me:p%40@a.test/@x`, "GET https://a.test/@x|Authorization: Basic bWU6cEA=|"},
	{"variables", "export A=1\nB=$(date)\ncurl \"$HOST/$A/$B\" -H \"X: \\$A $(id)\"", "GET ${HOST}/1/${B}|X: $A ${shell_1}|"},
	{"here-document", "curl a.test --data-binary @- <<'END'\n{\"it's\": \"$x\"}\n- 1\nEND\n", "POST http://a.test" + form + "|{\"it's\": \"$x\"}\n- 1\n"},
}

func TestParse(t *testing.T) {
	for _, test := range commands {
		t.Run(test.name, func(t *testing.T) {
			c, err := Parse(test.text)
			if err != nil {
				t.Fatal(err)
			}
			got := c.Method + " " + c.URL
			for _, h := range c.Headers {
				got += fmt.Sprintf("|%s: %s", h.Name, h.Value)
			}
			if got += "|" + c.Body; got != test.want {
				t.Errorf("got  %q\nwant %q", got, test.want)
			}
		})
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"wget a.test":            "no curl command",
		"curl -s":                "no URL",
		"curl a.test -H":         "--header has no value",
		"curl 'a.test":           "check its quotes",
		`curl ^"a.test`:          "never closed",
		"curl a -d @f -d x":      "joined from a file",
		strings.Repeat("(", 1e6): "too many brackets",
		"A=xx\n" + strings.Repeat("A=$A$A\n", 40) + "curl $A": "expand to more",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %v, want %q", text, err, want)
		}
	}
}

func TestBodyFileIsLeftToTheCaller(t *testing.T) {
	for flag, want := range map[string]string{"-d": "ab", "--data-binary": "a\r\nb\n"} {
		c, err := Parse("curl a.test " + flag + " @body.json")
		if err != nil || c.BodyFile != "body.json" {
			t.Fatalf("got %+v, %v", c, err)
		}
		if c.SetBodyFile([]byte("a\r\nb\n")); c.Body != want {
			t.Errorf("%s: got %q, want %q", flag, c.Body, want)
		}
	}
}

func TestRequest(t *testing.T) {
	c, err := Parse(`curl -Lk "$HOST/v1/files" -u "me:$PASS" -H 'Content-Length: 9' -F 'a="{{x}};"' -F 'f=@a.png;type=image/png' --pass hush`)
	if err != nil {
		t.Fatal(err)
	}
	want := &collections.Request{Name: "POST files", Method: "POST", URL: "{{HOST}}/v1/files", FollowRedirects: true}
	want.Auth = collections.Auth{Type: collections.AuthBasic, Username: "me", Password: "{{PASS}}"}
	want.Body = collections.Body{Kind: collections.BodyMultipart, Multipart: []collections.Part{
		{Name: "a", Value: "{{$braces}}x}};"}, {Name: "f", File: "a.png", ContentType: "image/png"},
	}}
	if got := c.Request(); !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
	if notes := strings.Join(c.Notes, "\n"); len(c.Notes) != 2 || strings.Contains(notes, "hush") {
		t.Errorf("notes: %s", notes)
	}
}

func TestDetect(t *testing.T) {
	for text, want := range map[string]bool{" $ curl x": true, "CURL.EXE x": true, "curl": false, "https://curl.se x": false} {
		if Detect(text) != want {
			t.Errorf("Detect(%q) = %v", text, !want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, test := range commands {
		f.Add(test.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if c, err := Parse(text); err == nil && c.Request().Method == "" {
			t.Error("a command without a method")
		}
	})
}
