package paste

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"sigpost/internal/text/weburl"
)

const plain = "POST /v1/pay?a=%2F HTTP/1.1\nHost: a.test\nX-Sig: one two\nContent-Length: 7\n\n{\"a\":1}\n"

func parse(t *testing.T, text string) *Paste {
	t.Helper()
	p, err := Parse([]byte(text), nil)
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return p
}

func header(p *Paste, name string) string {
	value, _ := p.Request.Header(name)
	return value.Reveal()
}

func utf16LE(text string) string {
	out := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(text)) {
		out = append(out, byte(unit), byte(unit>>8))
	}
	return string(out)
}

func sameRequests() map[string]string {
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(plain) }
	return map[string]string{
		"plain":            plain,
		"CRLF":             with("\n", "\r\n"),
		"CR":               with("\n", "\r"),
		"byte-order mark":  "\ufeff" + plain,
		"UTF-16":           utf16LE(with("\n", "\r\n")),
		"lower case":       with("POST", "post", "HTTP", "http", "Host", "host"),
		"absolute":         with("/v1", "https://a.test/v1", "Host: a.test\n", ""),
		"no version":       with(" HTTP/1.1", ""),
		"HTTP/2":           with("1.1", "2"),
		"folded":           with("one two", "one\n\t two"),
		"blank lines":      "\n \r\n" + plain + "\n\n",
		"trailing spaces":  with("\n", "  \n"),
		"in a log":         "12:00:01 DEBUG sending\n" + plain + "HTTP/1.1 401 Unauthorized\n",
		"in Markdown":      "```http\n" + plain + "```\n",
		"indented":         "    " + with("\n", "\n    "),
		"quoted":           "> " + with("\n\n", "\n>\n> ", "\n", "\n> "),
		"curl -v":          "$ curl -v https://a.test\n* Trying\n> " + with("\n\n", "\r\n> \r\n", "}\n", "}\n* upload sent\n< HTTP/1.1 401\n", "\n", "\r\n> "),
		"no empty line":    with("\n\n", "\n"),
		"chunked":          with("Content-Length: 7", "Transfer-Encoding: chunked", `{"a":1}`, "3;x=y\r\n{\"a\r\n4\r\n\":1}\r\n0\r\n\r"),
		"chunked, LF":      with("Content-Length: 7", "Transfer-Encoding: chunked", `{"a":1}`, "3\n{\"a\n4\n\":1}\n0"),
		"chunks joined":    with("Content-Length: 7", "Transfer-Encoding: chunked"),
		"curl":             "curl -X post 'https://a.test/v1/pay?a=%2F' \\\n -H 'X-Sig: one two' --data-binary '{\"a\":1}'\n",
		"curl after a gap": "\n\n$ curl 'https://a.test/v1/pay?a=%2F' -H 'X-Sig: one two' -d '{\"a\":1}'",
	}
}

func TestFormsOfOneRequest(t *testing.T) {
	for name, text := range sameRequests() {
		t.Run(name, func(t *testing.T) {
			p := parse(t, text)
			got := strings.Join([]string{p.Request.Method, p.Request.URL.Reveal(), header(p, "x-sig"), p.Request.Body.Reveal()}, "|")
			if got != `POST|https://a.test/v1/pay?a=%2F|one two|{"a":1}` {
				t.Errorf("got %q", got)
			}
		})
	}
}

func TestReadingsOfTheBody(t *testing.T) {
	for _, c := range []struct {
		header, text string
		want         []string
		says         string
	}{
		{"Content-Length: 3", "ab\n", []string{"ab\n"}, ""},
		{"Content-Length: 0", "\n", []string{""}, ""},
		{"Content-Length: 4", "a\nb", []string{"a\r\nb", "a\nb\n"}, "changed them to LF"},
		{"Content-Length: 3", "a\r\nb\r\n", []string{"a\nb"}, "changed them to CRLF"},
		{"Content-Length: 4", "a\nb\n", []string{"a\nb\n", "a\r\nb"}, ""},
		{"Content-Length: 3", "ab", []string{"ab\n"}, "final line ending"},
		{"Content-Length: 3", "abcdef", []string{"abcdef"}, "has 6 bytes where Content-Length says 3"},
		{"Content-Length: 90", "abc", []string{"abc"}, "says 90"},
		{"Content-Length: -1", "abc", []string{"abc"}, "not a number"},
		{"Content-Length: 3", "\xff\x00\r", []string{"\xff\x00\r"}, ""},
		{"A: b", "ab", []string{"ab"}, ""},
		{"A: b", "ab\r\n\n", []string{"ab", "ab\r\n", "ab\r\n\n"}, "ends in a line break"},
		{"A: b", "\n\n", []string{""}, "shows no body"},
		{"Transfer-Encoding: chunked", "4\na\nb\n0\n", []string{"a\r\nb"}, ""},
		{"Transfer-Encoding: chunked", "ff\nab", []string{"ff\nab"}, ""},
	} {
		p := parse(t, "PUT / HTTP/1.1\nHost: a.test\n"+c.header+"\n\n"+c.text)
		var bodies []string
		for _, reading := range p.Readings {
			if body := reading.Request.Body.Reveal(); !slices.Contains(bodies, body) {
				bodies = append(bodies, body)
			}
		}
		said := strings.Join(slices.Concat(p.Notes, p.Readings[0].Notes, p.Cautions()), "")
		if !slices.Equal(bodies, c.want) || !strings.Contains(said, c.says) || c.says == "" && said != "" {
			t.Errorf("%s, %q: got %q and %q", c.header, c.text, bodies, said)
		}
	}
}

func TestHost(t *testing.T) {
	if p := parse(t, "GET /a"); p.Request.URL.Reveal() != "https://unknown.invalid/a" || !p.Lacks(Host) {
		t.Errorf("%+v", p)
	}
	if p := parse(t, "GET /a b HTTP/1.1\nHost: 127.0.0.1:80"); p.Request.URL.Reveal() != "http://127.0.0.1:80/a b" {
		t.Errorf("%+v", p)
	}
}

func TestBodyFromAFile(t *testing.T) {
	command := []byte("curl https://a.test --data-binary @body.json")
	p, err := Parse(command, func(name string) ([]byte, error) { return []byte(name + "\n"), nil })
	if err != nil || p.Request.Body.Reveal() != "body.json\n" {
		t.Errorf("got %+v, %v", p, err)
	}
	p, err = Parse(command, func(string) ([]byte, error) { return nil, errors.New("gone") })
	if err != nil || !p.Lacks(Body) {
		t.Errorf("with no such file: %+v, %v", p, err)
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		" \n":               "there is no request",
		"Hello,\nit fails.": "found no request",
		"HTTP/1.1 200 OK\nContent-Type: text/plain\n": "found no request",
		"GET /\nHost: a b":                            "the host",
		"GET /\n" + strings.Repeat("A: b\n", 1001):    "more than 1000 headers",
		strings.Repeat("GET /a\nA: b\n\n", 501):       "more than 500 requests",
		strings.Repeat("a", MaxSize+1):                "limit of 16 MiB",
	} {
		if _, err := Parse([]byte(text), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v", text, err)
		}
	}
}

func TestWhatIsNotShownIsInDoubt(t *testing.T) {
	const head = "POST /a HTTP/1.1\nHost: a.test\n"
	for text, want := range map[string]Doubt{
		head + "Content-Length: 5\n\n":                     {Part: Body, State: Absent},
		head + "\nThanks,\nPayments team":                  {Part: Body, State: Absent},
		head + "\n{\"a\":\"b":                              {Part: Body, State: Altered},
		head + "\n{\"pan\":\"411111******1111\"}":          {Part: Body, State: Masked},
		head + "\n{\"a\":\"[FILTERED]\"}":                  {Part: Body, State: Masked},
		head + "Authorization: ██\nContent-Length: 0\n":    {Part: Header, State: Masked},
		head + "X-Sig: ab12…\nContent-Length: 0\n":         {Part: Header, State: Masked},
		head + "X-Key: <your key>\nContent-Length: 0\n":    {Part: Header, State: Masked},
		head + "...\nContent-Length: 0\n":                  {Part: Headers, State: Masked},
		"GET https://a.test/?apikey=xxxx HTTP/1.1\nA: b":   {Part: URL, State: Masked},
		"curl https://a.test -d @f":                        {Part: Body, State: Absent},
		"curl https://a.test -F a=b":                       {Part: Body, State: Absent},
		`curl https://a.test -H "A: $B"`:                   {Part: Header, State: Absent},
		`fetch("https://a.test", {headers: {"X-A": sig}})`: {Part: Header, State: Absent},
	} {
		doubts := parse(t, text).Doubts
		if len(doubts) != 1 || doubts[0].Part != want.Part || doubts[0].State != want.State || doubts[0].Ask == "" {
			t.Errorf("%q: got %+v", text, doubts)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range sameRequests() {
		f.Add([]byte(text))
	}
	for _, text := range imitations() {
		f.Add([]byte(text))
	}
	for _, text := range toolOutputs(f) {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		p, err := Parse(data, nil)
		if err != nil {
			return
		}
		if _, err := weburl.Split(p.Request.URL); err != nil || p.Request.Method == "" || p.Request.Body.Reveal() != p.Readings[0].Request.Body.Reveal() {
			t.Errorf("got %+v, %v", p, err)
		}
	})
}

func TestAnExportedReferenceDrawsANote(t *testing.T) {
	p, err := Parse([]byte("GET / HTTP/1.1\nHost: a.test\nA: ${SIGPOST_VAR_B}\n\n"), nil)
	if err != nil || !strings.Contains(strings.Join(p.Notes, " "), "--reveal") {
		t.Errorf("got %+v, %v", p, err)
	}
}
