package syntax

import (
	"encoding/json"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
)

// The parser lists the keys of a place when it meets one that is like none of them.
func TestTheJSONSchemaHasTheParsersKeys(t *testing.T) {
	type object struct{ Properties map[string]json.RawMessage }
	var schema struct {
		object
		Defs map[string]object `json:"$defs"`
	}
	data, err := os.ReadFile("../../../docs/schemas/scheme.schema.json")
	if err == nil {
		err = json.Unmarshal(data, &schema)
	}
	if err != nil {
		t.Fatal(err)
	}
	schema.Defs["file"] = schema.object
	const stray, valid = "{zzzzzzzz: 1, name: n}", "name: n\nsteps: []\n"
	for place, source := range map[string]string{
		"file":     stray,
		"step":     "name: n\nsteps: [" + stray + "]",
		"part":     "name: n\nsteps: [{name: s, parts: [" + stray + "]}]",
		"variable": valid + "variables: {v: " + stray + "}",
		"option":   valid + "options: {o: " + stray + "}",
		"output":   valid + "headers: [" + stray + "]",
		"case":     "name: n\nsteps: [{name: s, cases: [" + stray + "]}]",
		"field":    valid + "headers: [{name: h, join: x, fields: [" + stray + "]}]",
		"encrypt":  valid + "encrypt: " + stray,
		"side":     "name: n\nextends: tokenpay\ncallback: " + stray,
		"rule":     valid + "rules: [" + stray + "]",
		"reply":    valid + "reply: " + stray,
		"error":    valid + "errors: [" + stray + "]",
		"test":     valid + "tests: [" + stray + "]",
		"request":  valid + "tests: [{request: " + stray + "}]",
		"want":     valid + "tests: [{request: {url: u}, want: " + stray + "}]",
	} {
		_, err := Parse([]byte(source))
		if err == nil {
			t.Fatalf("%s: the stray key was accepted", place)
		}
		_, list, _ := strings.Cut(err.Error(), "the keys here are ")
		got, want := slices.Sorted(maps.Keys(schema.Defs[place].Properties)), slices.Sorted(strings.SplitSeq(list, ", "))
		if !slices.Equal(got, want) {
			t.Errorf("%s: the schema has %v, and the parser says: %v", place, got, err)
		}
	}
}
