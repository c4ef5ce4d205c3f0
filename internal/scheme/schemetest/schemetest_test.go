package schemetest

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/funcs"
)

func manual(t *testing.T) string {
	t.Helper()
	page, err := os.ReadFile("../../../docs/scheme-language.md")
	if err != nil {
		t.Fatal(err)
	}
	return string(page)
}

func TestTheManualsSchemesPassTheirVectors(t *testing.T) {
	examples := regexp.MustCompile("(?s)```yaml\n(name:.*?)```").FindAllStringSubmatch(manual(t), -1)
	if len(examples) != 7 {
		t.Fatalf("found %d schemes", len(examples))
	}
	for _, example := range examples {
		for source, pass := range map[string]bool{example[1]: true, strings.Replace(example[1], "canonical |", "canonical | upper |", 1): false} {
			scheme, err := eval.Parse([]byte(source))
			if err != nil {
				t.Fatal(err)
			}
			if results := Run(scheme); len(results) != 1 || (len(results[0].Failures) == 0) != pass {
				t.Errorf("%s: want pass %v, got %+v", scheme.Name(), pass, results)
			}
		}
	}
}

func TestTheManualNamesEveryFunction(t *testing.T) {
	page := manual(t)
	for _, f := range funcs.All() {
		if !regexp.MustCompile("[` ]" + f.Name + "[`( ]").MatchString(page) {
			t.Errorf("%s is not in the manual", f.Name)
		}
	}
}

func TestEveryBuiltinCarriesVectorsThatPass(t *testing.T) {
	for _, name := range eval.BuiltinNames() {
		scheme, err := eval.Builtin(name)
		if err != nil {
			t.Fatal(err)
		}
		results := Run(scheme)
		if len(results) == 0 {
			t.Errorf("%s has no vectors", name)
		}
		for _, result := range results {
			if len(result.Failures) > 0 {
				t.Errorf("%s: %+v", name, result)
			}
		}
	}
}
