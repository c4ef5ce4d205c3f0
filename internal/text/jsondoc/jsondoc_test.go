package jsondoc

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestValuesKeepTheirPlaceOrderAndSpelling(t *testing.T) {
	const text = ` {"b": 10.50, "a\u00e9": [[[[[{"deep" : "x\n"}]]]]], "b": null}`
	root, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	if first := root.Members()[0]; first.Raw != "10.50" || first.Start != 7 || first.NameStart != 2 {
		t.Errorf("the first member is %+v", first)
	}
	if last := root.Member("b"); last == nil || last.Kind() != Null {
		t.Errorf("of a repeated name, got %+v", last)
	}
	inner := root.Member("aé")
	for inner.Kind() == Array {
		inner = inner.Members()[0]
	}
	deep := inner.Member("deep")
	if deep.Text() != "x\n" || text[deep.NameStart:deep.End()] != `"deep" : "x\n"` {
		t.Errorf("the deepest member is %+v", deep)
	}
}

func TestASequenceNeedsItsDialect(t *testing.T) {
	const text = "{\"a\":1}\n{\"a\":2}"
	if _, err := Parse(text); err == nil || !strings.HasPrefix(err.Error(), "line 2: expected nothing after") {
		t.Errorf("got %v", err)
	}
	values, err := Dialect{Sequence: true}.Parse(text)
	if err != nil || len(values) != 2 || values[1].Member("a").Raw != "2" {
		t.Errorf("got %v, %v", values, err)
	}
}

// FuzzParse holds the reader to encoding/json.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		"", " ", "1", "-0.5e+3", "01", "1.", `"\ud83d\ude00"`, `"\x"`, "[1,]", `{"a":{}, "a":[ ]}`,
		`[[[[[1,{"a":[true,null]}]]]]]`, `{"a" 1}`, "nul", "[1 2]", "\"\t\"",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		text = strings.TrimLeft(text, "\ufeff")
		root, err := Parse(text)
		want := json.Valid([]byte(text))
		if (err == nil) != want || Valid(text) != want {
			t.Fatalf("encoding/json says %v, and we say %v", want, err)
		}
		if err != nil {
			return
		}
		var compact bytes.Buffer
		if json.Compact(&compact, []byte(text)) != nil || root.Compact() != compact.String() {
			t.Errorf("compacted to %q, want %q", root.Compact(), &compact)
		}
		checkPlaces(t, text, root)
	})
}

func checkPlaces(t *testing.T, text string, v *Value) {
	if text[v.Start:v.End()] != v.Raw || !json.Valid([]byte(v.Raw)) {
		t.Fatalf("%q is not a value at %d", v.Raw, v.Start)
	}
	if v.Kind() == String && utf8.ValidString(v.Raw) {
		var again string
		if json.Unmarshal([]byte(Quote(v.Text())), &again) != nil || again != v.Text() {
			t.Errorf("%s does not survive quoting", v.Raw)
		}
	}
	for _, member := range v.Members() {
		checkPlaces(t, text, member)
	}
}
