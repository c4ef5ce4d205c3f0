package yamldoc

import (
	"fmt"
	"testing"
)

// readEachType reads a key of each type, and prints what it got.
func readEachType(t *testing.T, text string) (string, error) {
	t.Helper()
	document, err := Parse([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	file := Root(document).Object("text", "flag", "number", "wait", "choice", "list")
	return fmt.Sprintf("%q %v %v %v %q %q", file.Need("text").Text(), file.Get("flag").Bool(), file.Get("number").Int(),
		file.Get("wait").Duration(), file.Get("choice").OneOf("one", "two"), file.Get("list").Texts()), file.Err()
}

func TestValuesAreReadAsWritten(t *testing.T) {
	for text, want := range map[string]string{
		"text: 10.00\nflag: Yes\nnumber: '7'\nwait: 2s\nchoice: TWO\nlist: [a, 0x1]": `"10.00" true 7 2s "two" ["a" "0x1"]`,
		"\ufefftext: &t true\r\nflag: ~\r\nlist: *t\r\n---\r\n":                      `"true" false 0 0s "" ["true"]`,
		"text: !!binary /w==": `"\xff" false 0 0s "" []`,
	} {
		if got, err := readEachType(t, text); got != want || err != nil {
			t.Errorf("%q: got %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestTheFirstFaultIsKeptWithItsLine(t *testing.T) {
	for text, want := range map[string]string{
		"":                            `line 1: the file needs "text"`,
		"- a":                         "line 1: the file must be a mapping of keys to values",
		"text: a\ntext: b":            `line 2: "text" appears twice`,
		"text: a\nflga: true":         `line 2: unknown key "flga" (did you mean "flag"?)`,
		"text: a\n<<: {flag: true}":   "line 2: merge keys (<<) are not supported; write the values out",
		"text:\n  a: b":               "line 1: text must be text; put it in quotes if it starts with { or [",
		"text: !!binary '?'":          "line 1: text is marked !!binary but is not Base64",
		"text: a\nflag: 2\nnumber: x": `line 2: flag must be true or false, not "2"`,
		"text: a\nnumber: 1.5":        `line 2: number must be a whole number, not "1.5"`,
		"text: a\nwait: -1s":          `line 2: wait must be a duration such as 500ms, 30s or 5m, not "-1s"`,
		"text: a\nchoice: three":      `line 2: choice is "three"; use one of one, two`,
	} {
		if _, err := readEachType(t, text); err == nil || err.Error() != want {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
