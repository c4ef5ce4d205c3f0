package yamldoc

import (
	"errors"
	"testing"
)

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"", "a: &x [1, {b: 10.00}]\nc: *x\n<<: {d: !!binary /w==}", "&a [*a]", "<<<<<<< HEAD\na: 1", "a: 1\n---\nb", "? [a]\n: b", "\ta"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		document, err := Parse(data)
		if err == nil {
			root := Root(document)
			readAll(root)
			err = root.Err()
		}
		if fault, ok := errors.AsType[*Error](err); err != nil && (!ok || fault.Message == "" || fault.Line < 0) {
			t.Fatalf("the error %#v does not say what is wrong", err)
		}
	})
}

func readAll(v Value) {
	switch {
	case v.IsMap():
		for _, entry := range v.Entries() {
			readAll(entry.Value)
		}
	case v.IsList():
		for _, item := range v.List() {
			readAll(item)
		}
	default:
		v.Text()
	}
}
