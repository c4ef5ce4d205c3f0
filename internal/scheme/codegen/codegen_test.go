package codegen

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"sigpost/internal/scheme/codegen/language"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
)

// coveringSet names the schemes that even the slow languages run. Between them
// they use every function, and every stage of a message.
func coveringSet() []string {
	return []string{
		"text", "lists", "nested", "ciphers", "keys", "lazy",
		"adyen-notification", "cybersource-mle", "globalpayments", "redsys", "rfc9421", "stripe-webhook",
		"truelayer", "trustly", "visa-fle", "visa-xpay", "wsse-usernametoken",
	}
}

// untranslated names the functions that no language has, each in a step that uses it.
func untranslated() map[string]string {
	return map[string]string{
		"aes_ecb":       "body | aes_ecb(secret)",
		"from_aes_ecb":  "body | from_aes_ecb(secret)",
		"from_des3_cbc": "body | from_des3_cbc(secret, '')",
		"cert_issuer":   "private_key | cert_issuer",
		"certificate":   "private_key | certificate('x')",
	}
}

func TestTheCoveringSetUsesEveryFunction(t *testing.T) {
	used := map[string]bool{"key_type": true} // it is worked out in advance, for rfc9421
	for _, s := range specimens(t) {
		if !slices.Contains(coveringSet(), s.scheme.Name()) {
			continue
		}
		note := func(e syntax.Expr) bool {
			if call, is := e.(*syntax.Call); is {
				used[call.Func.Name] = true
			}
			return false
		}
		folded, err := Fold(s.scheme.Definition(), s.settings(s.received))
		if err != nil {
			t.Fatal(err)
		}
		uses(&folded.Definition, note)
		if s.scheme.Name() == "text" {
			uses(s.scheme.Definition(), note) // with the tests of a body's format, which are decided in advance
		}
	}
	for _, f := range funcs.All() {
		if _, refused := untranslated()[f.Name]; !used[f.Name] && !refused {
			t.Errorf("no scheme of the covering set uses %s, so nothing shows that it translates", f.Name)
		}
	}
}

func schemeSigning(t *testing.T, value string) specimen {
	t.Helper()
	scheme, err := eval.Parse(fmt.Appendf(nil, `
name: odd
variables: {secret: {secret: true}, private_key: {key: private}}
steps: [{name: canonical, value: %q}, {name: signature, value: canonical | hmac_md5(secret) | hex}]
headers: [{name: X-Sig, value: "{signature}"}]`, value))
	if err != nil {
		t.Fatal(err)
	}
	return specimen{scheme: scheme}
}

func TestWhatHasNoTranslationIsRefusedByName(t *testing.T) {
	for name, value := range untranslated() {
		_, err := schemeSigning(t, value).generate("python", false)
		if _, refused := errors.AsType[*language.Refusal](err); !refused || !strings.Contains(err.Error(), name+" cannot") && !strings.Contains(err.Error(), name+"(") {
			t.Errorf("%s gives %v", name, err)
		}
	}
	for value, want := range map[string]string{
		"body | sha256 | upper":                     "bytes which are not UTF-8",
		"body | sha256 | decimal":                   "the function decimal",
		"body | field(path)":                        "a path into the body that varies",
		"body | sort_params_by('name, natural')":    "name, natural",
		"private_key | key_type":                    "the key's type",
		"private_key | cert_subject('O')":           `cert_subject("O")`,
		"body | split(path, 1)":                     "split with an argument that varies",
		"body | pad_left(9, '0')":                   "pad_left",
		"body | aes_cbc(secret, '', 'iso10126')":    "iso10126",
		"body | raw_field('a.*.b') | sha1 | base64": "with a * in it",
	} {
		if _, err := schemeSigning(t, value).generate("java", false); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, which does not say %q", value, err, want)
		}
	}
}

// refusals lists every scheme that some language refuses, as docs/exporting.md does.
func refusals() map[string]string {
	const every = "csharp go shell"
	known := map[string]string{
		"adyen-notification sender":   every,
		"adyen-notification verifier": "shell",
	}
	for _, name := range []string{
		"cybersource-mle", "keys", "mastercard-jwe", "nested", "payfort", "trustly", "visa-fle", "visa-mle", "wsse-usernametoken",
	} {
		known[name+" sender"] = "shell"
		known[name+" verifier"] = "shell"
	}
	return known
}

// The evaluator skips an arm that is not chosen, so a program must too. Go has no
// conditional expression, and json_field fails on a form.
func TestGoEvaluatesOnlyTheChosenArm(t *testing.T) {
	printed, err := schemeSigning(t, "if(query, body | json_field('a'), 'none')").generate("go", false)
	_, branch, found := strings.Cut(printed.Source, "\tif u.RawQuery != \"\" {\n")
	branch, _, _ = strings.Cut(branch, "\n\t}\n")
	if err != nil || !found || !strings.Contains(branch, "jsonScalar(") {
		t.Errorf("%v:\n%s", err, printed.Source)
	}
}

func TestASchemeThatDoublesIsRefusedOrStaysSmall(t *testing.T) {
	value := "body" + strings.Repeat(" | replace(path, 'x') | starts_with('a', 'b')", 40)
	for _, l := range language.All() {
		if printed, err := schemeSigning(t, value).generate(l.Name, false); len(printed.Source) > 100_000 {
			t.Errorf("%s has %d bytes: %v", l.Name, len(printed.Source), err)
		}
	}
}

func TestEverySchemeTranslatesOrIsKnownNotTo(t *testing.T) {
	got := map[string][]string{}
	seen := map[string]bool{}
	for _, s := range specimens(t) {
		if seen[s.scheme.Name()] || s.received && s.scheme.Definition().Batch == "" && len(s.scheme.Definition().Tests) > 0 {
			continue
		}
		seen[s.scheme.Name()] = true
		for side, verifier := range map[string]bool{"sender": false, "verifier": true} {
			// These two lack some forms, and Go's output is parsed. Package language checks the rest.
			for _, name := range []string{"csharp", "go", "shell"} {
				_, err := s.generate(name, verifier)
				if _, refused := errors.AsType[*language.Refusal](err); refused {
					key := s.scheme.Name() + " " + side
					got[key] = append(got[key], name)
				} else if err != nil {
					t.Errorf("%s as a %s %s: %v", s.name, name, side, err)
				}
			}
		}
	}
	want := refusals()
	for _, key := range slices.Sorted(maps.Keys(got)) {
		if languages := strings.Join(got[key], " "); languages != want[key] {
			t.Errorf("%q: %q, are refused; the list has %q", key, languages, want[key])
		}
		delete(want, key)
	}
	if len(want) > 0 || len(seen) != len(schemes(t)) {
		t.Errorf("%d schemes were tried, and these are not refused after all: %v", len(seen), want)
	}
}
