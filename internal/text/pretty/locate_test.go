package pretty

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/antchfx/xmlquery"
	"github.com/theory/jsonpath"
)

func TestLocate(t *testing.T) {
	const object = `{"data": {"id": "p\u0061y", "list": [7, [], {"it's": 10.00}], "9": null}}`
	const element = `<s:e xmlns:s="u"> <b>x</b> <c><b/></c> <b id="1">a &amp; <![CDATA[b]]></b> </s:e>`
	for _, c := range []struct {
		kind     Kind
		text, at string
		want     Location
	}{
		{JSON, object, `"id"`, Location{"$.data.id", "pay", true}},
		{JSON, object, ` "list"`, Location{"$.data.list", `[7,[],{"it's":10.00}]`, false}},
		{JSON, object, `7`, Location{"$.data.list[0]", "7", true}},
		{JSON, object, `10.00`, Location{`$.data.list[2]['it\'s']`, "10.00", true}},
		{JSON, object, `}]`, Location{"$.data.list[2]", `{"it's":10.00}`, false}},
		{JSON, object, `"9"`, Location{"$.data['9']", "null", true}},
		{XML, element, ` <b>x`, Location{"/s:e/b[1]", "x", true}},
		{XML, element, `<b/>`, Location{"/s:e/c/b", "", true}},
		{XML, element, `</c>`, Location{"/s:e/c", "", false}},
		{XML, element, `&amp;`, Location{"/s:e/b[2]", "a & b", true}},
		{XML, `<?xml version="1.0"?><a/>`, `<?`, Location{}},
		{XML, "<a>caf\xe9</a>", `<a>`, Location{}},
		{JSON, "[\"caf\xe9\"]", `"`, Location{}},
		{JSON, `{"a": }`, `"a"`, Location{}},
	} {
		got, ok := Locate(c.kind, c.text, strings.Index(c.text, c.at))
		if got != c.want || ok != (c.want != Location{}) {
			t.Errorf("at %q: got %+v, want %+v", c.at, got, c.want)
		}
	}
}

func TestLocatedJSONPathsSelectTheirValue(t *testing.T) {
	const text = `{"a b":[[1,2],{"":3,"\\\n'\"":4}],"é":{"_x1":"five","a.b":true}}`
	var document any
	if err := json.Unmarshal([]byte(text), &document); err != nil {
		t.Fatal(err)
	}
	for offset := range len(text) {
		found, _ := Locate(JSON, text, offset)
		path, err := jsonpath.Parse(found.Path)
		if err != nil {
			t.Fatalf("offset %d: %v", offset, err)
		}
		if nodes := path.Select(document); len(nodes) != 1 || found.Leaf && fmt.Sprint(nodes[0]) != found.Value {
			t.Errorf("%+v selects %v", found, nodes)
		}
	}
}

func TestLocatedXPathsSelectTheirValue(t *testing.T) {
	const text = `<s:e xmlns:s="u"><r xmlns="v"><i><n>1</n></i><j/><i><n>2</n><n>3</n></i></r><s:r>4</s:r></s:e>`
	document, err := xmlquery.Parse(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	for offset := range len(text) {
		found, _ := Locate(XML, text, offset)
		nodes, err := xmlquery.QueryAll(document, found.Path)
		if err != nil || len(nodes) != 1 || nodes[0].InnerText() != found.Value {
			t.Errorf("%+v selects %d nodes, %v", found, len(nodes), err)
		}
	}
}
