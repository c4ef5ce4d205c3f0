package pretty

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"strings"
	"testing"

	"sigpost/internal/text/placeholder"
)

var layouts = []struct {
	name               string
	kind               Kind
	minified, indented string
}{
	{"numbers, escapes and order", JSON,
		`{"z":10.00,"a":[1E+2,-0,12345678901234567890123],"z":"\u00e9\/ é","e":{},"l":[]}`,
		"{\n  \"z\": 10.00,\n  \"a\": [\n    1E+2,\n    -0,\n    12345678901234567890123\n  ],\n  \"z\": \"\\u00e9\\/ é\",\n  \"e\": {},\n  \"l\": []\n}"},
	{"variables", JSON,
		`{{{key}}:{{ n }}.00,"a":[{{$uuid}}],"b":{{v}}}`,
		"{\n  {{key}}: {{ n }}.00,\n  \"a\": [\n    {{$uuid}}\n  ],\n  \"b\": {{v}}\n}"},
	{"byte-order mark and bad UTF-8", JSON, "\ufeff[\"\xff\"]", "\ufeff[\n  \"\xff\"\n]"},
	{"lone value", JSON, `"a"`, `"a"`},
	{"elements", XML,
		`<?xml version="1.0"?><!-- c --><s:a  x = '>'><b> 1 </b><c/><d></d><e><f><![CDATA[ <& ]]></f></e></s:a>`,
		"<?xml version=\"1.0\"?>\n<!-- c -->\n<s:a  x = '>'>\n  <b> 1 </b>\n  <c/>\n  <d></d>\n  <e>\n    <f><![CDATA[ <& ]]></f>\n  </e>\n</s:a>"},
	{"mixed content", XML, "<a><p>x <b><i/> </b>\n</p><q> </q></a>", "<a>\n  <p>x <b><i/> </b>\n</p>\n  <q> </q>\n</a>"},
	{"preserved space", XML, `<a xml:space="preserve"> <b/></a>`, `<a xml:space="preserve"> <b/></a>`},
	{"doctype", XML, `<!DOCTYPE a [<!ENTITY e ">"><!-- ' -->]><a>&e;</a>`, "<!DOCTYPE a [<!ENTITY e \">\"><!-- ' -->]>\n<a>&e;</a>"},
	{"variables", XML, `<a><{{t}} k="{{v}}">{{x}}</{{t}}></a>`, "<a>\n  <{{t}} k=\"{{v}}\">{{x}}</{{t}}>\n</a>"},
}

func TestIndentAndMinify(t *testing.T) {
	for _, c := range layouts {
		t.Run(c.kind.String()+" "+c.name, func(t *testing.T) {
			if got, err := Indent(c.kind, c.minified); got != c.indented || err != nil {
				t.Errorf("Indent = %q, %v", got, err)
			}
			if got, err := Minify(c.kind, c.indented); got != c.minified || err != nil {
				t.Errorf("Minify = %q, %v", got, err)
			}
		})
	}
}

func TestIndentKeepsCRLF(t *testing.T) {
	if got, _ := Indent(JSON, "[\r\n1,2]"); got != "[\r\n  1,\r\n  2\r\n]" {
		t.Errorf("got %q", got)
	}
}

// In each text, ^ marks where the error should be reported.
var mistakes = []struct {
	kind          Kind
	text, message string
}{
	{JSON, "{\"a\": 1^,\n}", "remove the comma"},
	{JSON, "{\"a\": 1\n^\"b\": 2}", "expected ',' or '}'"},
	{JSON, `{^a: 1}`, "key in double quotes"},
	{JSON, `{"a" ^1}`, "expected ':'"},
	{JSON, "{\"a\": ^\"b\n}", "no closing quote"},
	{JSON, `[^01]`, "not a number"},
	{JSON, `[^1.]`, "not a number"},
	{JSON, `["^\x"]`, "unknown escape"},
	{JSON, "[\"^\t\"]", `write \u0009`},
	{JSON, "[1^\n", "the text ends"},
	{JSON, "{} ^\x1b", "found '␛'"},
	{JSON, strings.Repeat("[", maxDepth) + "^[", "nested more than"},
	{XML, "<a>\n<b>^</a>", "expected </b>, found </a>"},
	{XML, "<a>^<b>", "<b> is never closed"},
	{XML, "<a>x ^& y</a>", "&amp;"},
	{XML, `<a u="?x^&y=1"/>`, "&amp;"},
	{XML, "<a>1 ^< 2</a>", "&lt;"},
	{XML, "<a b=^1/>", "value in quotes"},
	{XML, "<a/>^<b/>", "one root"},
	{XML, "<a/> ^x", "outside the root"},
	{XML, "<a>^<!-- </a>", "no closing -->"},
	{XML, strings.Repeat("<a>", maxDepth) + "^<a>", "nested more than"},
}

func TestCheck(t *testing.T) {
	for _, c := range mistakes {
		before, after, _ := strings.Cut(c.text, "^")
		err := Check(c.kind, before+after)
		if err == nil || err.Offset != len(before) || err.Line != strings.Count(before, "\n")+1 || !strings.Contains(err.Message, c.message) {
			t.Errorf("%.40q: got %#v, want %q", c.text, err, c.message)
		}
	}
	for _, kind := range []Kind{JSON, XML, Text} {
		if err := Check(kind, " \n"); err != nil {
			t.Errorf("blank %s: %v", kind, err)
		}
	}
}

func TestIndentLargeTexts(t *testing.T) {
	const n = growthSample / 2
	for _, c := range []struct {
		kind       Kind
		text, want string
	}{
		{JSON, "[" + strings.Repeat("[1],", n) + "2]", "[\n" + strings.Repeat("  [\n    1\n  ],\n", n) + "  2\n]"},
		{XML, "<a>" + strings.Repeat("<b>1</b>", n) + "</a>", "<a>\n" + strings.Repeat("  <b>1</b>\n", n) + "</a>"},
	} {
		if got, err := Indent(c.kind, c.text); got != c.want {
			t.Errorf("%s: got %d bytes, %v; want %d", c.kind, len(got), err, len(c.want))
		}
	}
}

func TestIndentRefusesToExplode(t *testing.T) {
	text := strings.Repeat("[", 900) + strings.Repeat("1,", 50_000) + "1" + strings.Repeat("]", 900)
	if _, err := Indent(JSON, text); err == nil || !strings.Contains(err.Error(), "too deeply") {
		t.Errorf("got %v", err)
	}
}

func TestDetect(t *testing.T) {
	for _, c := range []struct {
		contentType, body string
		want              Kind
	}{
		{"text/html", "\ufeff {\"a\":1}", JSON},
		{"", "[1]", JSON},
		{"", "[ERROR] refused", Text},
		{"", "{{payload}}", Text},
		{"Application/Problem+JSON; charset=utf-8", "{{payload}}", JSON},
		{"application/json", "<fault/>", XML},
		{"application/soap+xml", "", XML},
		{"text/plain", "caf\xe9 cr\xe8me br\xfbl\xe9e, s'il vous pla\xeet, merci", Text},
		{"application/json", "\x1f\x8b\x08\x00", Binary},
		{"", "\xff\xd8\xff\xe0\x01\x10JFIF", Binary},
	} {
		if got := Detect(c.contentType, c.body); got != c.want {
			t.Errorf("Detect(%q, %q) = %s, want %s", c.contentType, c.body, got, c.want)
		}
	}
}

func addSeeds(f *testing.F, kind Kind) {
	for _, c := range layouts {
		if c.kind == kind {
			f.Add(c.minified)
		}
	}
	for _, c := range mistakes {
		if c.kind == kind && len(c.text) < 100 {
			f.Add(strings.Replace(c.text, "^", "", 1))
		}
	}
}

// reformatBothWays checks what holds for either kind, and returns the indented text.
func reformatBothWays(t *testing.T, kind Kind, text string) (string, bool) {
	Locate(kind, text, len(text)/2)
	indented, err := Indent(kind, text)
	if syntax := Check(kind, text); syntax != nil {
		if err == nil || syntax.Offset > len(text) {
			t.Fatalf("Check says %#v, Indent says %v", syntax, err)
		}
		return "", false
	}
	direct, _ := Minify(kind, text)
	if back, err := Minify(kind, indented); err != nil || back != direct {
		t.Fatalf("minified %q, but after indenting %q, %v", direct, back, err)
	}
	return indented, true
}

func FuzzJSON(f *testing.F) {
	addSeeds(f, JSON)
	f.Fuzz(func(t *testing.T, text string) {
		indented, valid := reformatBothWays(t, JSON, text)
		for range placeholder.All(text) {
			return
		}
		if strings.HasPrefix(text, byteOrderMark) || strings.Trim(text, space) == "" || len(text) > maxDepth {
			return
		}
		var want bytes.Buffer
		err := json.Indent(&want, []byte(strings.Trim(text, space)), "", "  ")
		if valid != (err == nil) || valid && strings.ReplaceAll(indented, "\r", "") != want.String() {
			t.Fatalf("got %q (valid: %t); encoding/json gives %q, %v", indented, valid, want.String(), err)
		}
	})
}

func FuzzXML(f *testing.F) {
	addSeeds(f, XML)
	f.Fuzz(func(t *testing.T, text string) {
		indented, valid := reformatBothWays(t, XML, text)
		want, readable := xmlContent(text)
		if got, _ := xmlContent(indented); valid && readable && got != want {
			t.Fatalf("content was %q and is now %q", want, got)
		}
	})
}

// xmlContent lists the names and the text in elements, as encoding/xml reads them.
func xmlContent(text string) (string, bool) {
	var content strings.Builder
	decoder, depth := xml.NewDecoder(strings.NewReader(text)), 0
	for {
		next, err := decoder.Token()
		if err != nil {
			return content.String(), errors.Is(err, io.EOF)
		}
		switch t := next.(type) {
		case xml.StartElement:
			content.WriteString("<" + t.Name.Local + ">")
			depth++
		case xml.EndElement:
			depth--
		case xml.CharData:
			if depth > 0 && len(bytes.Trim(t, space)) > 0 {
				content.Write(t)
			}
		}
	}
}
