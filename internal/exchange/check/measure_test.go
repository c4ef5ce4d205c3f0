package check

import "testing"

func TestTypesAndLengths(t *testing.T) {
	response := &Response{Body: `{"id":"é12","n":7,"none":null,"items":[{"a":1},{"a":"x"}]}`}
	for line, want := range map[string]bool{
		"json $.id type string":             true,
		"json $.n type string":              false,
		"json $.none type null":             true,
		"json $.items type array":           true,
		"not json $.items type object":      true,
		"json $.items[*].a type number":     false,
		"not json $.items[*].a type number": false,
		"json $.absent type null":           false,
		"not json $.absent type null":       false,
		"json $.id length 3":                true,
		"json $.items length 2":             true,
		"json $.items[0] length 1":          true,
		"json $.n length 1":                 false,
		"not json $.items length 0":         true,
	} {
		c, err := Parse(line)
		if got := response.Check(c); err != nil || got.Passed != want || Format(c) != line {
			t.Errorf("%s: %+v, %v", line, got, err)
		}
	}
	for _, line := range []string{"json $.a type list", "xpath //a type string", "json $.a length -1"} {
		if _, err := Parse(line); err == nil {
			t.Errorf("%s is taken", line)
		}
	}
}
