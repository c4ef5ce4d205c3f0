package placeholder

import (
	"slices"
	"testing"
)

func TestAll(t *testing.T) {
	for text, want := range map[string][]Ref{
		"{{a}}{{ $b }}":                 {{"a", 0, 5}, {"$b", 5, 13}},
		`{"x":{{{a.b-c}}}`:              {{"a.b-c", 6, 15}},
		`{{"a":1}} {{}} {{a b}} {{open`: nil,
	} {
		if got := slices.Collect(All(text)); !slices.Equal(got, want) {
			t.Errorf("%s: %v", text, got)
		}
	}
}

func TestEscape(t *testing.T) {
	if got := Escape(`{{a}} {{"b"}}`); got != `{{$braces}}a}} {{"b"}}` {
		t.Error(got)
	}
}
