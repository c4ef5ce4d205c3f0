package taint

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestEveryVerbMasks(t *testing.T) {
	text := Concat(Plain("a"), Secret("hunter2"))
	holder := struct {
		text  Text
		spans []Span
	}{text, text.Spans()}
	for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%q", "%x", "%d"} {
		got := fmt.Sprintf(verb+verb+verb, text, holder, text.Spans())
		if strings.Contains(got, "hunter2") || strings.Contains(got, "68756e74657232") {
			t.Errorf("%s gives %s", verb, got)
		}
	}
}

// Secret bytes are upper-case here, so any that loses its mark shows.
func TestCuttingKeepsBytesAndMarks(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		var text Text
		for range random.IntN(6) {
			text = Concat(text, Plain("a,b "[:random.IntN(5)]), Secret("X,Y "[:random.IntN(5)]))
		}
		raw := text.Reveal()
		to := random.IntN(len(raw) + 1)
		from := random.IntN(to + 1)
		for want, got := range map[string]Text{
			raw[from:to]:                      Slice(text, from, to),
			strings.ReplaceAll(raw, ",", ";"): Join(Split(text, ","), ";"),
			strings.Trim(raw, "a "):           Trim(text, "a "),
		} {
			if got.Reveal() != want || strings.ContainsAny(got.String(), "XY") {
				t.Fatalf("from %q: got %q shown as %q, want %q", raw, got.Reveal(), got, want)
			}
		}
	}
}
