package yamledit

import (
	"testing"

	"go.yaml.in/yaml/v3"

	"sigpost/internal/store/yamldoc"
)

func FuzzText(f *testing.F) {
	for _, seed := range []string{"", "10.00", "null", " a\r\n\tb\n\n", "\xff", "\ufeff#", "\n x", "a\u2028b\u0085"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := Render(&yaml.Node{Kind: yaml.MappingNode, Content: []*yaml.Node{Text("body"), Text(text)}})
		if err != nil {
			t.Fatal(err)
		}
		document, err := yamldoc.Parse(file)
		if err != nil {
			t.Fatalf("%q: %v", file, err)
		}
		if got := yamldoc.Root(document).Object("body").Get("body").Text(); got != text {
			t.Fatalf("%q is read as %q", file, got)
		}
	})
}
