package document

import (
	"encoding/json"
	"encoding/xml"
	"net/url"
	"strings"
	"testing"
	"unicode/utf8"

	"sigpost/internal/secret/taint"
)

func TestSet(t *testing.T) {
	for _, c := range [][3]string{
		{`{}`, "a.b", `{"a":{"b":"<\"&"}}`},
		{"{\r\n\t\"x\" : 1 }", "a", "{\r\n\t\"x\" : 1,\r\n\t\"a\": \"<\\\"&\" }"},
		{"\ufeff{}", "a", "\ufeff" + `{"a":"<\"&"}`},
		{`{"l":[{"a":null}]}`, "l.0.a", `{"l":[{"a":"<\"&"}]}`},
		{`{"l":[]}`, "l.0.a", "has no object to put 0.a in"},
		{`{"a":1,"\u0061":2}`, "a", "has a more than once"},
		{`x=%7e&a&y=1`, "a", `x=%7e&a=%3C%22%26&y=1`},
		{"// note\n{}", "a", "is not JSON, XML or a form"},
		{"{\"a\":\"\xe9\"}", "a", "is not JSON in UTF-8"},
		{"{\n\"a\":1,}", "a", "is not JSON (line 2)"},
		{strings.Repeat("[", 101) + strings.Repeat("]", 101), "a", "is nested more than 100 levels deep"},
		{strings.Repeat("<a>", 101) + strings.Repeat("</a>", 101), "a", "is nested more than 100 levels deep"},
		{`<r/>`, "r.a", `<r><a>&lt;&quot;&amp;</a></r>`},
		{`<r a = 'x>' b="y"/>`, "r.@b", `<r a = 'x>' b="&lt;&quot;&amp;"/>`},
		{`<r><!-- c --><a /></r>`, "r.@n", `<r n="&lt;&quot;&amp;"><!-- c --><a /></r>`},
		{`<e:Envelope><e:Body/></e:Envelope>`, "Envelope.Header.a", `<e:Envelope><e:Header><e:a>&lt;&quot;&amp;</e:a></e:Header><e:Body/></e:Envelope>`},
		{`<r/>`, "other.a", "has no root element other"},
		{`<r><a></r></a>`, "r", "is not XML in UTF-8 (line 1)"},
		{`<!DOCTYPE r [<!ENTITY x "y">]><r>&x;</r>`, "r", "is not XML in UTF-8 (line 1)"},
	} {
		var got taint.Text
		d, err := Parse(taint.Plain(c[0]))
		if err == nil {
			got, err = d.Set(c[1], taint.Plain(`<"&`), Quoted)
		}
		if err != nil {
			got = taint.Plain(err.Error())
		}
		if got.Reveal() != c[2] {
			t.Errorf("%s at %s:\n got %s\nwant %s", c[0], c[1], got, c[2])
		}
	}
}

func TestASpliceKeepsSecretsWhereTheyAre(t *testing.T) {
	d, _ := Parse(taint.Concat(taint.Plain(`{"a":"x","k":"`), taint.Secret("hunter2"), taint.Plain(`"}`)))
	a, _ := d.Root.Find("a")
	k, _ := d.Root.Find("k")
	changed, _ := d.Set("n", taint.Secret("new"), Quoted)
	got := d.Value(a).String() + " " + d.Value(k).String() + " " + changed.String()
	if got != `x •••••• {"a":"x","k":"••••••","n":"••••••"}` {
		t.Error(got)
	}
}

// FuzzSet checks that a value which is set can be read back, also by the standard
// library, and that taking a new member out again leaves every byte as it was.
func FuzzSet(f *testing.F) {
	f.Add(`{"a": {"b": [1, {"c": null}]} }`, "a.d", "x\"y")
	f.Add(`a=1&&b=%zz&c`, "d", "x y")
	f.Add("<?xml version='1.0'?>\n<s:r a='1'>\n <b><![CDATA[x]]></b>\n <c/></s:r>", "r.d", "<")
	f.Add(`<r xmlns:a="b" a:c=">"/>`, "r.@c", "'")
	f.Fuzz(func(t *testing.T, body, path, value string) {
		d, err := Parse(taint.Plain(body))
		if err != nil {
			return
		}
		for _, node := range d.Root.FindAll("**." + path) {
			d.Value(node)
			d.Name(node)
			d.Remove(node)
		}
		changed, err := d.Set(path, taint.Plain(value), Quoted)
		names := strings.Split(path, ".")
		plain := func(name string) bool {
			return name != "" && strings.Trim(strings.TrimPrefix(name, "@"), "abcdrs") == "" && name != "@"
		}
		for _, name := range names {
			if err != nil || !plain(name) || len(names) > 50 || body == "" || !utf8.ValidString(value) || strings.ContainsFunc(value, isOdd) {
				return
			}
		}
		after, err := Parse(changed)
		if err != nil || after.Format != d.Format || !readByOthers(d.Format, body, changed.Reveal()) {
			t.Fatalf("%q: %v", changed, err)
		}
		node, _ := after.Root.Find(path)
		if node == nil || after.Value(node).Reveal() != value {
			t.Fatalf("%q lacks the value", changed)
		}
		parent, rest := d.deepest(path)
		isNew := len(parent.named(rest)) == 0 && !strings.Contains(rest, ".")
		if isNew && d.Format == JSON && after.Remove(node).Reveal() != body {
			t.Fatalf("%q becomes %q", changed, after.Remove(node))
		}
	})
}

func isOdd(r rune) bool { return r < ' ' || r >= 0xfffe }

// readByOthers reports whether the standard library reads after, if it read before.
func readByOthers(format Format, before, after string) bool {
	reads := func(text string) bool {
		switch format {
		case JSON:
			return json.Valid([]byte(text))
		case XML:
			return xml.Unmarshal([]byte(text), new(struct{})) == nil
		}
		_, err := url.ParseQuery(text)
		return err == nil
	}
	return !reads(before) || reads(after)
}
