package yamldoc

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"go.yaml.in/yaml/v3"
)

const everydayFile = `# Pay
name: Zoë's payment # the first
url: "{{base_url}}/v1/payments?a=b#c"
empty:
headers:
  - {name: Content-Type, value: application/json, on: [], off: {}}
  -   name: 'it''s'
      value: http://a.test:80/[x], {y}

body: |-
  {
    "amount": 10.00 # no comment

  }

expect:
- {status: [200, 2xx], json: $.id, equals: null}
- |
  text
auth:
  with:
    a.b-c: ~
`

// outline has all that a [Value] can tell of a node.
func outline(node *yaml.Node) string {
	text := fmt.Sprintf("%d:%d:%v:%q", node.Line, node.Kind, isNull(node), node.Value)
	if node.Tag == "!!merge" || node.Tag == "!!binary" {
		text += node.Tag
	}
	for _, child := range node.Content {
		text += " (" + outline(child) + ")"
	}
	return text
}

// readsAsTheLibrary reports whether the quick reader took the text at all.
func readsAsTheLibrary(t *testing.T, reader *quickReader, text string) bool {
	t.Helper()
	quick := reader.read([]byte(text))
	if quick == nil {
		return false
	}
	document, err := Parse([]byte(text))
	if err != nil {
		t.Fatalf("%q is read, though the library says: %v", text, err)
	}
	if got, want := outline(quick), outline(document.Content[0]); got != want {
		t.Fatalf("%q is read as\n%s\nand by the library as\n%s", text, got, want)
	}
	return true
}

func TestTheQuickReaderAgreesWithTheLibrary(t *testing.T) {
	reader := new(quickReader)
	if !readsAsTheLibrary(t, reader, everydayFile) {
		t.Fatal("an everyday file is left to the library")
	}
	pieces := []string{
		"", " ", "  ", "\n", "\n  ", "\n- ", "- ", "-", ":", ": ", "a: ", "#", " #", "'", `"`, `\`, ",", "?", "[", "]", "{", "}",
		"|", "|-\n", ">", "&a ", "*a", "!", "<<", "---", "...", "null", "\t", "\r", "é", "\u0085",
	}
	random := rand.New(rand.NewPCG(1, 2))
	taken := 0
	for range 3000 {
		text := everydayFile
		for range 1 + random.IntN(3) {
			at := random.IntN(len(text))
			text = text[:at] + pieces[random.IntN(len(pieces))] + text[min(len(text), at+random.IntN(4)):]
		}
		if readsAsTheLibrary(t, reader, text) {
			taken++
		}
	}
	if taken < 400 {
		t.Errorf("only %d files were compared", taken)
	}
}

func FuzzQuickRead(f *testing.F) {
	f.Add(everydayFile)
	f.Add("a:\n- b: |\n   c\n\n  d: [e, {f: 'g'}]\n")
	f.Fuzz(func(t *testing.T, text string) { readsAsTheLibrary(t, new(quickReader), text) })
}

func BenchmarkRead(b *testing.B) {
	data := []byte(everydayFile)
	for b.Loop() {
		document, err := Read(data)
		if err != nil {
			b.Fatal(err)
		}
		document.Release()
	}
}
