package groovy

import (
	"os"
	"strings"
	"testing"
	"time"

	"sigpost/internal/convert/script/world"
)

// example is a script and its value as real Groovy shows it.
type example struct{ source, want string }

func examples(t testing.TB) []example {
	t.Helper()
	data, err := os.ReadFile("testdata/language.txt")
	if err != nil {
		t.Fatal(err)
	}
	var all []example
	for rest := string(data); rest != ""; {
		var e example
		e.source, rest, _ = strings.Cut(rest, "\n=> ")
		e.want, rest, _ = strings.Cut(rest, "\n")
		all = append(all, e)
	}
	return all
}

// valueOf runs a script as an inline expression.
func valueOf(source string) (string, *world.Stop) {
	result := world.Watch(&world.World{
		Scripts: []world.Script{Place{Role: Inline, Result: "it", SortsJSON: true}.Script("test", source)},
		Names:   map[world.Key]string{{Scope: InlineScope, Name: "it"}: "it"},
		Time:    time.Date(2026, 3, 4, 12, 0, 0, 0, time.UTC),
	}, Interpret)
	return strings.NewReplacer("\r", `\r`, "\n", `\n`).Replace(result.Set["it"]), result.Stop
}

func TestScriptsHaveGroovysValues(t *testing.T) {
	for _, e := range examples(t) {
		if got, stop := valueOf(e.source); got != e.want || stop != nil {
			t.Errorf("%.150s\n got %s\nwant %s\nstop %v", e.source, got, e.want, stop)
		}
	}
}
