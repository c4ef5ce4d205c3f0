package collections

import (
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
)

var awkward = []string{
	"\n", "\n", "\r\n", "\r", "\t", " ", "  ", "a", "word", "#", " #", ": ", "- ", "'", `"`, `\`, "{{x}}", "{", "]", ",", "|", ">", "&a", "*a",
	"!", "%", "?", "~", "null", "true", "10.00", "0x1F", "2026-01-02", "<<", "---", "...", "<<<<<<< a", "é", "😀", "\x00", "\x1b", "\x7f",
	"\u0085", "\u00a0", "\u2028", "\ufeff", "\ufffe", "\xff",
}

func awkwardText(random *rand.Rand) string {
	var text strings.Builder
	for range random.IntN(1 << random.IntN(5)) {
		text.WriteString(awkward[random.IntN(len(awkward))])
	}
	return text.String()
}

// survives checks that text can stand in each kind of place in the file old.
func survives(t *testing.T, old, text string) string {
	t.Helper()
	r, err := decodeRequest("r.yaml", []byte(old))
	check(t, err)
	r.Body, r.URL = Body{Text: text}, text
	r.Headers = append([]Field{{Name: text, Value: text}}, r.Headers[min(len(r.Headers), 1):]...)
	r.Variables = []Variable{{text, text}}
	data, err := requestFormat("r.yaml").content([]byte(old), r)
	if err != nil {
		t.Fatalf("saving %q into %q: %v", text, old, err)
	}
	if got, err := decodeRequest("r.yaml", data); err != nil || !got.Equal(r) {
		t.Fatalf("%q was saved as %q (%v)", text, data, err)
	}
	return string(data)
}

func TestAnyBytesSurviveWithTheComments(t *testing.T) {
	const commented = "# one\nurl: 'a' # two\n\n# three\nheaders:\n  A: a\nbody: | # four\n  text\n\n# five\n"
	random := rand.New(rand.NewPCG(1, 2))
	for range 400 {
		survives(t, "", awkwardText(random))
		saved := survives(t, commented, awkwardText(random)+"x")
		saved = survives(t, saved, "x"+awkwardText(random))
		for _, comment := range []string{"# one\n", "# two\n", "\n\n# three\n", "# four\n", "\n\n# five\n"} {
			if strings.Count(saved, comment) != 1 {
				t.Fatalf("%q is not in %q once", comment, saved)
			}
		}
	}
}

func FuzzRequest(f *testing.F) {
	for _, name := range []string{"payments/create.yaml", "payments/refunds/form.yml", "upload.yaml", "binary.yaml"} {
		f.Add(read(f, v1, name), "a\r\n\xff")
	}
	f.Add("url: &a x\nbody: *a\nheaders:\n-\n  name: a\n", " \n")
	f.Fuzz(func(t *testing.T, file, text string) {
		if _, err := decodeRequest("r.yaml", []byte(file)); err == nil {
			survives(t, file, text)
		}
	})
}

func FuzzManifest(f *testing.F) {
	f.Add(read(f, v1, "sigpost.yaml"))
	f.Fuzz(func(t *testing.T, file string) {
		m, err := decodeManifest([]byte(file))
		if err != nil {
			return
		}
		m.Name, m.Environments = "changed", append(m.Environments[:len(m.Environments)/2], Environment{Name: file + "+"})
		data, err := manifestFormat("dir").content([]byte(file), &m)
		check(t, err)
		got, err := decodeManifest(data)
		check(t, err)
		got.Revision = m.Revision
		same(t, got, m)
	})
}

// leaves calls visit on every string, number and boolean in v.
func leaves(v reflect.Value, visit func(reflect.Value)) {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			leaves(v.Field(i), visit)
		}
	case reflect.Slice:
		for i := range v.Len() {
			leaves(v.Index(i), visit)
		}
	default:
		visit(v)
	}
}

func TestEqualSeesEveryChangeThatASaveWould(t *testing.T) {
	for _, r := range open(t, v1).Requests() {
		clone, saved := r.Clone(), spelling{}.request(r)
		leaves(reflect.ValueOf(clone).Elem(), func(v reflect.Value) {
			was := reflect.ValueOf(v.Interface())
			switch v.Kind() {
			case reflect.String:
				v.SetString(v.String() + "x")
			case reflect.Bool:
				v.SetBool(!v.Bool())
			default:
				v.SetInt(v.Int() + 1)
			}
			if clone.Equal(r) && !reflect.DeepEqual(spelling{}.request(clone), saved) {
				t.Errorf("%s: the change from %v to %v went unseen", r.Path, was, v)
			}
			v.Set(was)
		})
		clone.Revision, clone.Query = "other", append([]Field{}, r.Query...)
		same(t, clone.Equal(r), true)
	}
}
