package check

import (
	"math/rand/v2"
	"strings"
	"testing"

	"sigpost/collections"
)

func TestParse(t *testing.T) {
	for line, want := range map[string]collections.Check{
		"status 201":                  {Source: "status", Comparison: "equals", Want: "201"},
		" Status equals 200, 3xx ":    {Source: "status", Comparison: "equals", Want: "200, 3xx"},
		"status {{wanted}}":           {Source: "status", Comparison: "equals", Want: "{{wanted}}"},
		"time under 500ms":            {Source: "time", Comparison: "under", Want: "500ms"},
		"not body contains an  error": {Source: "body", Comparison: "contains", Want: "an  error", Not: true},
		`body equals " a\n"`:          {Source: "body", Comparison: "equals", Want: " a\n"},
		"json count count 2":          {Source: "json", Path: "count", Comparison: "count", Want: "2"},
		"json $[?@.a == 'x equals y'] equals b contains c": {
			Source: "json", Path: "$[?@.a == 'x equals y']", Comparison: "equals", Want: "b contains c",
		},
	} {
		if got, err := Parse(line); got != want || err != nil {
			t.Errorf("%s: got %+v, %v", line, got, err)
		}
	}
}

func TestBadLinesNameTheCure(t *testing.T) {
	for line, want := range map[string]string{
		"":                      "such as",
		"stauts 200":            `did you mean "status"`,
		"status 20":             "not a status",
		"status xx1":            "not a status",
		"status":                "not a status",
		"time under 500":        "500ms",
		"json $.a":              "follow the path",
		"json $.a equals":       "needs a value",
		"json $.a count many":   "not a count",
		"json $.a exists false": `use "not"`,
		"body contain x":        `did you mean "contains"`,
		"body matches (":        "regular expression",
		"header A: b exists":    "not a header's name",
		"xpath //a[ exists":     "not an XPath",
	} {
		if _, err := Parse(line); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", line, err, want)
		}
	}
	for line, want := range map[string]string{"id": "such as", "a b = body": "cannot name", "a = status": "not one of", "a = json": "$.data.id"} {
		if _, err := ParseCapture(line); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", line, err, want)
		}
	}
}

func TestLinesRoundTrip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(options ...string) string { return options[random.IntN(len(options))] }
	awkward := func() string {
		var text strings.Builder
		for range 1 + random.IntN(5) {
			text.WriteString(pick(" ", " equals ", " exists", "count", "not", `"`, "'", `\`, "[", "]", "(", "\n", "\xff", "é", "a", "=", "\u00a0"))
		}
		return text.String()
	}
	// Validation is beside the point, so only what was read is compared.
	for range 20_000 {
		c := collections.Check{Source: collections.Source(pick(captureSources()...)), Not: random.IntN(2) == 0}
		if hasPath(c.Source) {
			c.Path = awkward()
		}
		if c.Comparison = collections.Comparison(pick(comparisonsFor(c.Source)...)); c.Comparison != collections.Exists {
			c.Want = pick("", awkward(), awkward())
		}
		if got, _ := Parse(Format(c)); got != c {
			t.Fatalf("%s: read %#v, want %#v", Format(c), got, c)
		}
		capture := collections.Capture{Name: pick("id", "secret"), Source: c.Source, Path: c.Path, Secret: c.Not}
		if got, _ := ParseCapture(FormatCapture(capture)); got != capture {
			t.Fatalf("%s: read %#v, want %#v", FormatCapture(capture), got, capture)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, line := range []string{"status 2xx", `not json "$['a b']" equals " x"`, "xpath count(//a) equals 1", "time 1s", "secret a = regex (b)"} {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		if c, err := Parse(line); err == nil {
			if again, err := Parse(Format(c)); again != c || err != nil {
				t.Errorf("%#v came back as %#v, %v", c, again, err)
			}
		}
		if c, err := ParseCapture(line); err == nil {
			if again, err := ParseCapture(FormatCapture(c)); again != c || err != nil {
				t.Errorf("%#v came back as %#v, %v", c, again, err)
			}
		}
	})
}
