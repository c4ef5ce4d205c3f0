package language

import (
	"errors"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"text/template"

	"sigpost/internal/scheme/codegen/ir"
)

// lacking lists the forms that a language refuses, as docs/exporting.md does.
func lacking() map[string]string {
	return map[string]string{
		"csharp": "ed25519_sign ed25519_verify",
		"shell": "ed25519_sign ed25519_verify flat_members gcm_decrypt gcm_encrypt join_json json_items json_raw oaep_decrypt " +
			"oaep_encrypt pair_name pair_value random_bytes sort_json without_tag xml_add xml_field xml_set",
	}
}

func TestEachLanguageSpellsEveryForm(t *testing.T) {
	for _, info := range All() {
		l, err := Load(info.Name)
		if err != nil || l.Info != info || info.Title == "" || info.File == "" || info.VerifierFile == "" {
			t.Fatalf("%+v: %v", info, err)
		}
		var missing []string
		for _, name := range slices.Sorted(maps.Keys(ir.Forms())) {
			if !l.Has(name) && !ir.Forms()[name].Optional {
				missing = append(missing, name)
			}
		}
		if got := strings.Join(missing, " "); got != lacking()[info.Name] {
			t.Errorf("%s lacks %s", info.Name, got)
		}
	}
}

func TestEachSpellingIsOfAFormAndParses(t *testing.T) {
	for _, info := range All() {
		l, _ := Load(info.Name)
		funcs := (&printer{Language: l}).templateFuncs()
		for key, spelling := range l.Forms {
			if _, err := template.New(key).Funcs(funcs).Parse(spelling.Code); err != nil {
				t.Errorf("%s: %v", info.Name, err)
			}
			for name := range strings.SplitSeq(key, " | ") {
				general, _, _ := strings.Cut(name, " ")
				_, known := ir.Forms()[name]
				if !known && !slices.Contains([]string{"let", "let_checked", "set", "variable"}, general) {
					t.Errorf("%s spells %q, which is no form", info.Name, name)
				}
			}
		}
	}
}

// toy is a whole language, as small as one can be.
func toy(t *testing.T) *Language {
	t.Helper()
	var folder fs.FS = fstest.MapFS{
		"language.yaml": {Data: []byte(`
title: Toy
comment: "--"
indent: " "
locals: snake
strings: [{open: "<", close: ">", forbids: ">"}]
imports: {digest.: load digest}
forms:
  variable: "{{.name}}"
  let: "{{.name}} is {{.value}}"
  concat: '{{.pieces.Join " + "}}'
  upper: "{{.text}}.shout()"
  trim: tidy({{.text}})
  return_body: give {{.body}}
`)},
		"helpers.txtar": {Data: []byte("-- tidy --\ntidy uses digest.x\n-- unused --\nunused\n")},
		"program.tmpl":  {Data: []byte("{{range .Imports}}{{.}}\n{{end}}{{.Open.Body}}\n{{.Helpers}}")},
	}
	l, err := read("toy", folder)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func printToy(t *testing.T, value ir.Expr) (string, error) {
	t.Helper()
	v := &ir.Var{Name: "The Result"}
	body := []ir.Stmt{&ir.Let{Var: v, Value: value}, &ir.Do{Call: ir.Apply("return_body", v)}}
	printed, err := toy(t).Print(&ir.Program{Open: &ir.Function{Body: body}})
	return printed.Source, err
}

func TestALanguageIsOnlyItsFiles(t *testing.T) {
	// The user's text names a helper and an operator, and neither counts.
	got, err := printToy(t, ir.Apply("upper", ir.Cat(ir.Apply("trim", ir.Literal("a || unused")), ir.Literal("("))))
	const want = "load digest\nthe_result is (tidy(<a || unused>) + <(>).shout()\ngive the_result\ntidy uses digest.x"
	if got != want || err != nil {
		t.Errorf("got %v and\n%s", err, got)
	}
}

func TestAMissingFormIsARefusalAndNeverACall(t *testing.T) {
	for want, value := range map[string]ir.Expr{
		"the function clean_path cannot be exported as Toy":   ir.Apply("clean_path", ir.Literal("/")),
		"the function no_such_form cannot be exported as Toy": ir.Apply("no_such_form"),
		"text with bytes that a string cannot hold":           ir.Literal("a>b"),
	} {
		got, err := printToy(t, value)
		if _, refused := errors.AsType[*Refusal](err); !refused || !strings.HasPrefix(err.Error(), want) || got != "" {
			t.Errorf("got %q and %v, want %s", got, err, want)
		}
	}
}

func TestBracketsGoWhereTheyAreNeeded(t *testing.T) {
	l, _ := Load("node")
	for _, c := range []struct{ before, source, after, want string }{
		{"f(", "a ? b : c", ")", "a ? b : c"},
		{"", "a + b", ".length", "(a + b)"},
		{"", `(a ?? "").trim()`, ".length", `(a ?? "").trim()`},
		{"!", "a === b", "", "(a === b)"},
		{"", "a === b", " && ", "a === b"},
		{" && ", "a || b", "", "(a || b)"},
		{" || ", "a && b", "", "(a && b)"},
		{" + ", "a + b", "", "a + b"},
		{" - ", "a + b", "", "(a + b)"},
		{" : ", "a ? b : c", "", "(a ? b : c)"},
		{"", `f("a || b")`, ".x", `f("a || b")`},
	} {
		if got := l.operand(c.before, c.source, c.after); got != c.want {
			t.Errorf("between %q and %q, got %s, want %s", c.before, c.after, got, c.want)
		}
	}
}
