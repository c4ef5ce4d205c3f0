package syntax

import (
	"errors"
	"strings"
	"testing"
)

func TestAFaultHasItsLineAndQuotesNoString(t *testing.T) {
	for source, want := range map[string]string{
		"a = 1\nb = 'secret":            "line 2: a string is not closed",
		"/* a\nb */ f(1 'secret')":      "line 2: unexpected string",
		"\"\"\"\n${ ) }\"\"\"":          `line 2: unexpected ")"`,
		"if (a) {\n":                    "line 2: unexpected end",
		strings.Repeat("[", 1000):       "line 1: it is nested too deeply",
		strings.Repeat(`"${`, 1000):     "line 1: it is nested too deeply",
		"a" + strings.Repeat(".b", 1e4): "line 1: an expression is too long",
		strings.Repeat(" ", 2<<20):      "line 1: it is larger than 1 MiB",
	} {
		if _, err := Parse(source); err == nil || err.Error() != want {
			t.Errorf("%.40q: got %v, want %s", source, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("import static a.B.*\nclass C<T> extends D { static int[] n = {1}; C(x) { } }\nenum E { A(1), B }")
	f.Add("def (a, b) = [*c, /d$e/, \"${f -> g}\"]; x: for (int i : 0..<3) try { h 1, k: 2 } catch (A | B e) { continue x }")
	f.Add("switch ((long) a?.b*.c >>> 2) { case ~$/z/$: m.each { k, v = 1 -> v as Map<A, B> }; default: y -> y }")
	f.Fuzz(func(t *testing.T, source string) {
		file, err := Parse(source)
		if fault, ok := errors.AsType[*Error](err); ok && fault.Line > 0 {
			return
		}
		if err != nil {
			t.Fatal(err)
		}
		for node := range Walk(file) {
			if s, ok := node.(Statement); ok && (s.Line < 1 || s.LastLine < s.Line) {
				t.Fatalf("a statement covers the lines %d to %d", s.Line, s.LastLine)
			}
		}
	})
}
